//! The files under `data/` stay valid.

use periapse_missions::{Inputs, RunOptions, Scenario};

#[test]
fn each_example_scenario_runs_to_a_verified_result() {
    let entries = std::fs::read_dir(crate::root().join("data/scenarios")).unwrap();
    let paths = entries.map(|entry| entry.unwrap().path());
    let scenarios: Vec<_> = paths
        .filter(|path| path.extension().is_some_and(|end| end == "toml"))
        .collect();
    assert!(!scenarios.is_empty());
    for path in scenarios {
        let scenario = Scenario::load(&path).unwrap();
        // One for a ranking is tried on a planet.
        let source = scenario.source().replace("\"*\"", "\"Mars\"");
        let mission = Scenario::parse(&source, scenario.name())
            .unwrap()
            .mission(&Inputs::default())
            .unwrap();
        assert!(
            mission.run(RunOptions::default()).unwrap().verified,
            "{path:?}"
        );
    }
}
