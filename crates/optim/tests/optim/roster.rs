//! Every optimiser and variant, as a scenario file would name it, and a short way to run one.

use periapse_optim::{Algorithm, Error, Optimizer, Outcome, Problem, Runner, Stop};

/// With `@` where the size of the population goes.
const POPULATION_METHODS: &[&str] = &[
    r#"name = "de" @population"#,
    r#"name = "de", strategy = "rand", control = "jde" @population"#,
    r#"name = "de", strategy = "rand", control.constant = { weight = 0.6, crossover = 0.9 } @population"#,
    r#"name = "de", strategy = "best", control.dithered = { min_weight = 0.5, max_weight = 1, crossover = 0.9 } @population"#,
    r#"name = "de", shrink_over = 20_000 @population"#,
    r#"name = "cma-es", restarts = "ipop" @population"#,
    r#"name = "cma-es", mirrored = true, active = false, restarts = "bipop" @population"#,
    r#"name = "ga" @population"#,
    r#"name = "ga", selection = "roulette", crossover.blend.alpha = 0.5, adaptive_mutation = true @population"#,
    r#"name = "ga", coding.gray.bits = 16, selection.truncation.fraction = 0.3 @population"#,
    r#"name = "pso" @population"#,
    r#"name = "pso", neighbourhood = "global", turbulence = 0.1 @population"#,
    r#"name = "graph-aco" @ants"#,
    r#"name = "continuous-aco" @archive"#,
    r#"name = "nsga2" @population"#,
    r#"name = "mopso" @population"#,
];

const OTHERS: &[&str] = &[
    r#"name = "coordinated""#,
    r#"name = "cma-es""#,
    r#"name = "local", method = "bobyqa""#,
    r#"name = "local", method = "nelder-mead""#,
    r#"name = "local", method = "lbfgs""#,
    r#"name = "local", method = "brent""#,
    r#"name = "chain", first.name = "de", until.evaluations = 500, then.name = "cma-es""#,
    r#"name = "restarts", optimizer.name = "cma-es""#,
    r#"name = "basin-hopping", optimizer.name = "cma-es", patience = 5"#,
    r#"name = "augmented-lagrangian", optimizer.name = "cma-es""#,
];

pub fn parse(settings: &str) -> Algorithm {
    let table: toml::Table = format!("optimizer = {{ {settings} }}").parse().unwrap();
    table["optimizer"].clone().try_into().unwrap()
}

pub fn population_methods(size: Option<usize>) -> Vec<Algorithm> {
    let sized = |line: &&str| match (line.split_once('@').unwrap(), size) {
        ((settings, key), Some(size)) => parse(&format!("{settings}, {key} = {size}")),
        ((settings, _), None) => parse(settings),
    };
    POPULATION_METHODS.iter().map(sized).collect()
}

pub fn everyone() -> Vec<Algorithm> {
    population_methods(None)
        .into_iter()
        .chain(OTHERS.iter().copied().map(parse))
        .collect()
}

pub fn run(
    problem: &dyn Problem,
    optimizer: impl Optimizer,
    seed: u64,
    stop: Stop,
) -> Result<Outcome, Error> {
    Runner::new(problem)
        .seed(seed)
        .threads(1)
        .stop(stop)
        .run(optimizer)
}

/// All of an outcome that must repeat to the bit. `Debug` prints each float exactly.
pub fn bits(outcome: &Outcome) -> String {
    format!(
        "{:?} {} {:?}",
        outcome.front, outcome.evaluations, outcome.history
    )
}

/// Fails with every entry of `faults`, so that one run shows all the optimisers that are wrong.
pub fn assert_none(faults: impl IntoIterator<Item = String>) {
    let faults: Vec<String> = faults.into_iter().collect();
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}
