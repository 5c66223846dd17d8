use periapse_missions::{Inputs, RunResult, Scenario};
use rand::{Rng, SeedableRng};

use crate::{BASE, mission};

#[test]
fn every_preset_builds_under_its_own_name() {
    for preset in Scenario::presets() {
        let preset = preset.unwrap();
        assert_eq!(Scenario::preset(preset.name()).unwrap(), preset);
        assert!(!preset.description().is_empty());
        preset.mission(&Inputs::default()).unwrap();
    }
    let error = Scenario::preset("voyger2").unwrap_err().to_string();
    assert!(error.contains("the nearest is `voyager2`"), "{error}");
}

#[test]
fn spelling_does_not_change_a_scenario() {
    let bounds = |source: &str| mission(source).unwrap().problem().bounds().clone();
    for (from, to) in [
        ("1977-01-01", "\"1 Jan 1977\""),
        ("1977-01-01", "1977-01-01T00:00:00Z"),
        ("1977-01-01", "\"MJD 43144\""),
        ("1977-01-01", "\"1977-001T00:00:00\""),
        ("\"Jupiter\"", "\" JUPITER \""),
        ("tof_days", "TOF_Days"),
        ("[launch]", "Kind = \"MGA\"\n[Launch]"),
        ("1500", "1.5e3"),
        (
            "[launch]",
            "[Search]\noptimizer.name = \" CMA-ES\"\n[launch]",
        ),
    ] {
        assert_eq!(bounds(&BASE.replace(from, to)), bounds(BASE), "{to}");
    }
}

#[test]
fn a_mistake_is_named_with_its_line() {
    for (from, to, expected) in [
        (
            "[400, 1500]",
            "[1500, 30]",
            ":8: leg 2 (Jupiter to Saturn): shortest flight time, 1500 days, is above the longest, 30 days",
        ),
        (
            "[400, 1500]",
            "[nan, 30]",
            ":8: leg 2 (Jupiter to Saturn): the shortest flight time is NaN",
        ),
        (
            "[400, 1500]",
            "[400, 1e9]",
            "outside the ephemeris, which covers",
        ),
        (
            "[400, 1500]",
            "[1, 2, 3]",
            ":10: expected [lowest, highest]",
        ),
        (
            "Jupiter",
            "Jupitr",
            ":6: unknown body `Jupitr`; the nearest is `Jupiter`",
        ),
        (
            "Jupiter",
            "Moon",
            ":6: Moon is within the sphere of influence of Earth",
        ),
        (
            "tof_days = [300",
            "tof_day = [300",
            ":7: unknown key `tof_day`; the nearest is `tof_days`",
        ),
        (
            "1977-01-01",
            "\"03/04/1977\"",
            ":3: cannot read the date \"03/04/1977\": the order of day and month is ambiguous",
        ),
        (
            "1977-01-01",
            "1979-01-01",
            ":1: launch: the earliest date is after the latest",
        ),
        (
            "[launch]",
            "serach = 1\n[launch]",
            ":1: unknown key `serach`; the nearest is `search`",
        ),
        (
            "[launch]",
            "format_version = 2\nnew = 1\n[launch]",
            ":1: format_version is 2",
        ),
        (
            "[launch]",
            "kind = \"mga-1dsm\"\n[launch]",
            ":2: missing key `v_inf_km_s`",
        ),
        (
            "[launch]",
            "[launch]\nv_inf_km_s = 3",
            ":2: `v_inf_km_s` is for kind",
        ),
        (
            "[launch]",
            "[flybys]\nmin_radii = 0.5\n[launch]",
            "the lowest periapsis is 0.5",
        ),
        (
            "[launch]",
            "[arrival]\nkind = \"capture\"\n[launch]",
            ":1: an arrival of kind `capture` takes",
        ),
        (
            "[launch]",
            "[bodies.Jupitr]\nradius_km = 1\n[launch]",
            ":1: unknown body `Jupitr`",
        ),
        (
            "[launch]",
            "[search]\noptimizer = { name = \"dee\" }\n[launch]",
            ":2: unknown name `dee`; the nearest is `de`",
        ),
        (
            "[launch]",
            "[search]\noptimizer = { name = \"de\", population = 1 }\n[launch]",
            ":1: search: ",
        ),
        (
            "latest",
            "Earliest",
            ":4: the key `earliest` is given twice",
        ),
    ] {
        let message = mission(&BASE.replace(from, to)).expect_err(to).to_string();
        assert!(
            message.starts_with("test.toml:") && message.contains(expected),
            "{message}"
        );
    }
}

#[test]
fn a_damaged_scenario_is_read_or_refused() {
    let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
    let presets: Vec<_> = Scenario::presets().map(Result::unwrap).collect();
    let scraps = [
        "", "-", "0", "9e99", "nan", "inf", "\"", "[", "]", "\n", "#", "é", ".",
    ];
    let mut refused = 0;
    for _ in 0..2000 {
        let mut source = presets[rng.random_range(0..presets.len())]
            .source()
            .to_owned();
        let start = source.floor_char_boundary(rng.random_range(0..source.len()));
        let end = source.floor_char_boundary(start + rng.random_range(0..5));
        source.replace_range(start..end, scraps[rng.random_range(0..scraps.len())]);
        refused += usize::from(mission(&source).is_err());
    }
    assert!((500..1900).contains(&refused), "{refused}");
}

#[test]
fn a_result_of_version_1_opens_and_flies_again() {
    let stored = RunResult::load(concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/tests/samples/result-v1.json"
    ))
    .unwrap();
    let again = stored
        .scenario
        .mission(&Inputs::default())
        .unwrap()
        .replay(stored.clone())
        .unwrap();
    assert!(stored.verified && again.verified);
    assert!((again.objective - stored.objective).abs() < 1e-9 * stored.objective);
    assert_eq!(crate::of_events(&stored, "dv_km_s").len(), 6);
    assert_eq!(
        (again.evaluations, &again.x),
        (stored.evaluations, &stored.x)
    );
}
