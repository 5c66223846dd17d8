//! Bad input is refused before anything is evaluated, with the value and the rule.

use periapse_optim::{Bounds, De, FnProblem, Outputs, Runner, Search, Stop};

use crate::functions::zdt;
use crate::roster::{everyone, parse, population_methods, run};

fn untouchable() -> FnProblem<'static> {
    FnProblem::new(Bounds::cube(2, 0.0, 1.0).unwrap(), |_| panic!("evaluated"))
}

#[track_caller]
pub fn assert_says<T: std::fmt::Debug>(result: Result<T, impl std::fmt::Display>, expected: &str) {
    let Err(error) = &result else {
        panic!("accepted; expected {expected:?}")
    };
    assert!(error.to_string().contains(expected), "{error}");
}

#[test]
fn bad_bounds() {
    assert_says(
        Bounds::new([(0.0, 1.0), (3.0, 2.0)]),
        "variable 1 has bounds 3 to 2: the lower must not",
    );
    assert_says(
        Bounds::new([(f64::NAN, 1.0)]),
        "NaN to 1: both must be finite",
    );
    assert_says(
        Bounds::new([(0.0, f64::INFINITY)]),
        "0 to inf: both must be finite",
    );
    assert_says(Bounds::new([]), "the number of variables is 0");
    assert_says(Bounds::cube(usize::MAX, 0.0, 1.0), "from 1 to 1000000");
    assert_says(
        Bounds::cube(1, 0.2, 0.8).unwrap().integers([0]),
        "needs a whole number",
    );
    assert_says(
        Bounds::cube(1, 0.0, 9.0).unwrap().integers([1]),
        "integer variable is 1",
    );
}

#[test]
fn a_population_too_small_or_too_large() {
    for size in [0, 1 << 40] {
        for optimizer in population_methods(Some(size)) {
            assert_says(
                run(&untouchable(), optimizer, 0, Stop::default()),
                &format!("is {size}: it must be from"),
            );
        }
    }
    let vast = FnProblem::new(Bounds::cube(99_999, 0.0, 1.0).unwrap(), |_| {
        panic!("evaluated")
    });
    assert_says(
        run(&vast, De::default().population(1_001), 0, Stop::default()),
        "from 4 to 1000",
    );
    let too_small = run(
        &untouchable(),
        De::default().population(3),
        0,
        Stop::default(),
    );
    assert_says(
        too_small,
        "de: population is 3: it must be from 4 to 100000",
    );
}

#[test]
fn a_start_outside_the_box() {
    for optimizer in everyone() {
        let from = |x: &[f64]| {
            Runner::new(&untouchable())
                .threads(1)
                .start(x)
                .run(optimizer.clone())
        };
        assert_says(
            from(&[0.5, 1.5]),
            "variable 1 of the point is 1.5: it must be within its bounds, 0 to 1",
        );
        assert_says(from(&[f64::NAN, 0.5]), "variable 0 of the point is NaN");
        assert_says(from(&[0.5]), "the problem has 2 variables");
    }
}

#[test]
fn a_bad_setting_however_deeply_nested() {
    for (settings, expected) in [
        (
            r#"name = "chain", first.name = "de", then = { name = "cma-es", step = nan }"#,
            "step is NaN",
        ),
        (
            r#"name = "restarts", optimizer = { name = "pso", turbulence = 2 }"#,
            "turbulence is 2.0",
        ),
        (
            r#"name = "ga", coding.binary.bits = 10, crossover.sbx.eta = 2"#,
            "needs real genes",
        ),
        (r#"name = "ga", mutation = "flip""#, "needs a binary coding"),
        (r#"name = "ga", coding.gray.bits = 64"#, "bits is 64"),
        (r#"name = "ga", population = 4, elite = 4"#, "elite is 4"),
        (
            r#"name = "basin-hopping", optimizer.name = "local", until.evaluations = 0"#,
            "at least 1",
        ),
    ] {
        assert_says(
            run(&untouchable(), parse(settings), 0, Stop::default()),
            expected,
        );
    }
}

#[test]
fn a_bad_search_description() {
    for (text, expected) in [
        ("stop.evaluations = 0", "the evaluation limit is 0"),
        ("stop.seconds = -1", "the time limit in seconds is -1.0"),
        ("stop.target = nan", "the target is NaN"),
        ("islands = 0", "the number of islands is 0"),
        ("islands = 1025", "it must be from 1 to 1024"),
        (
            "islands = 1000\noptimizer = { name = 'de', population = 40_000 }",
            "40000: it must be from 4 to 33333, since the populations of all islands",
        ),
        (
            "islands = 1000\nmigration = { topology = 'full', migrants = 11 }",
            "the number of migrants is 11: it must be from 0 to 10",
        ),
        ("migration.interval = 0", "the migration interval is 0"),
        (
            "islands = 2\nmigration.topology.routes = [[0, 2]]",
            "0 to 2: it must join two",
        ),
        (
            "optimizer.name = 'de'\noptimizers = [{ name = 'ga' }]",
            "given twice",
        ),
    ] {
        let search: Search = toml::from_str(text).unwrap();
        assert_says(search.check(&untouchable()), expected);
        assert_says(Runner::new(&untouchable()).search(&search), expected);
    }
}

#[test]
fn letter_case_stray_spaces_and_whole_floats_change_nothing() {
    let plain = r#"
        optimizers = [
            { name = "restarts", optimizer = { name = "cma-es", restarts = "bipop", step = 1.0 } },
            { name = "ga", population = 100, coding.gray.bits = 12 },
        ]
        migration = { topology.routes = [[0, 1]], selection = "random" }
        stop = { evaluations = 1000000, target = -2.5 }
    "#;
    let loose = (plain.to_uppercase().replace("1000000", "1e6"))
        .replace("= 100,", "= 100.0,")
        .replace("CMA-ES", " Cma-Es ");
    let read = |text: &str| toml::from_str::<Search>(text);
    assert_eq!(read(&loose).unwrap(), read(plain).unwrap());
    assert_says(read("islands = 2.5"), "floating point `2.5`");
    assert_says(
        read("islands = 2\nIslands = 3"),
        "duplicate field `islands`",
    );
    assert_says(read("islands = 2\nmigration.topology = 'Rign'"), "line 2");
}

#[test]
fn an_unknown_key_in_any_optimiser() {
    assert_says(
        toml::from_str::<Search>("stop.evals = 5"),
        "unknown field `evals`",
    );
    assert_says(
        toml::from_str::<Search>("optimizer.name = 'annealing'"),
        "expected one of `coordinated`",
    );
    for optimizer in everyone() {
        let search = Search::default().optimizer(optimizer);
        let text = toml::to_string(&search).unwrap();
        assert_eq!(toml::from_str::<Search>(&text).unwrap(), search);
        assert_eq!(
            serde_json::from_str::<Search>(&serde_json::to_string(&search).unwrap()).unwrap(),
            search
        );
        let misspelt = text.replace("[optimizer]\n", "[optimizer]\npopsize = 9\n");
        assert_says(
            toml::from_str::<Search>(&misspelt),
            "unknown field `popsize`",
        );
    }
}

#[test]
fn a_bad_problem_or_thread_count() {
    assert_says(
        run(&zdt(1), De::default(), 0, Stop::default()),
        "use nsga2 or mopso",
    );
    assert_says(
        Runner::new(&untouchable()).threads(0).run(De::default()),
        "the number of threads is 0",
    );
    let aimless = FnProblem::with_outputs(
        Bounds::cube(1, 0.0, 1.0).unwrap(),
        Outputs::default().objectives(0),
        |_, _| {},
    );
    assert_says(
        run(&aimless, De::default(), 0, Stop::default()),
        "the number of objectives is 0",
    );
}
