//! Plans that are built in Rust.

use periapse_missions::gtoc8::{Beam, Campaign, Plan, Resonant, Sweep, Triangle};
use periapse_missions::optim::{Pso, Search};
use periapse_missions::{Error, RunOptions};

use super::searches::{BEAM, RESONANT, SWEEP};
use crate::mission;

fn resonant() -> Resonant {
    Resonant::default()
        .arrive_within_days(240.0)
        .max_months(2)
        .evaluations(500)
        .chains(2)
}

/// The plan's campaign, which is the scenario's to the bit.
fn same_as(source: &str, plan: Plan, options: fn() -> RunOptions<'static>) -> Campaign {
    let mission = mission(source).unwrap();
    let (from_file, solved) = (
        mission.run(options()).unwrap(),
        plan.solve(options()).unwrap(),
    );
    assert!(solved.result.x == from_file.x && solved.result.report.files == from_file.report.files);
    let replayed: Campaign = mission.solution(&from_file.x).unwrap();
    assert_eq!(replayed.verdict, solved.solution.verdict);
    solved.solution
}

#[test]
fn a_sweep_is_that_of_its_scenario_and_sees_sources_in_three_growing_triangles() {
    let sweep = Sweep::default()
        .pair_climb_km_s(2.3)
        .evaluations(3000)
        .max_declination_deg(5.0);
    let plan = Plan::sweep(sweep.rotations(1).beam_width(4).steps(2));
    let verdict = same_as(SWEEP, plan, || RunOptions::default().max_evaluations(3000)).verdict;
    let thirds = verdict
        .observations
        .iter()
        .filter(|it| it.repeat_weight == 6);
    assert!(thirds.count() > 5 && verdict.spacecraft.iter().all(|it| it.flybys == 0));
}

#[test]
fn a_beam_is_that_of_its_scenario() {
    let beam = Beam::default()
        .random_samples(2000)
        .swarm_evaluations(2000)
        .leg_evaluations(30);
    let plan = Plan::beam(beam.rounds(vec![(2, 1), (1, 3)]));
    same_as(BEAM, plan, || RunOptions::default().seed(3).target(5e6));
}

#[test]
fn a_chain_is_that_of_its_scenario_and_has_its_triangles() {
    let source = RESONANT.replace("\"nsga2\"", "\"nsga2\", mutation_rate = 0.7");
    let campaign = same_as(&source, Plan::resonant(resonant()), RunOptions::default);
    for seen in &campaign.verdict.observations {
        let corners = campaign.craft_at(seen.mjd).unwrap().map(|it| it.state.r);
        assert!((Triangle::of(&corners).height - seen.height_km).abs() < 1e-3);
    }
    for mjd in [58_848.0, 70_000.0, f64::NAN] {
        assert!(campaign.craft_at(mjd).is_none(), "{mjd}");
    }
}

#[test]
fn a_bad_plan_is_refused_by_name() {
    let (sweep, beam) = (Sweep::default, Beam::default);
    for (plan, expected) in [
        (Plan::sweep(sweep().rotations(0)), "`rotations` is 0"),
        (
            Plan::sweep(sweep().pair_climb_km_s(f64::NAN)),
            "`pair_climb_km_s` is NaN",
        ),
        (
            Plan::sweep(sweep().leeway_days(2.0..=1.0)),
            "the lowest leeway_days, 2,",
        ),
        (
            Plan::sweep(sweep().max_declination_deg(0.0)),
            "within `max_declination_deg`",
        ),
        (
            Plan::beam(beam().rounds(Vec::new())),
            "`rounds` lists no round",
        ),
        (
            Plan::beam(beam().rounds(vec![(2, 1), (3, 1)])),
            "`formations` is 3, but must be from 1 to 2",
        ),
        (Plan::resonant(resonant().chains(0)), "`chains` is 0"),
        (
            Plan::resonant(resonant().arrive_within_days(100.0)),
            "in 100 days",
        ),
    ] {
        match plan.solve(RunOptions::default()) {
            Err(Error::Plan { message, .. }) => assert!(message.contains(expected), "{message}"),
            other => panic!("{expected}: {:?}", other.err()),
        }
    }
    let swarm = RunOptions::default().search(Search::default().optimizer(Pso::default().into()));
    let refusal = Plan::resonant(resonant()).solve(swarm);
    assert!(matches!(refusal, Err(Error::Optim(_))));
}

#[test]
fn a_checkpoint_does_not_pass_to_another_plan() {
    let folder = tempfile::tempdir().unwrap();
    let options = || {
        RunOptions::default()
            .checkpoint(folder.path().join("c"))
            .target(1e6)
    };
    Plan::resonant(resonant()).solve(options()).unwrap();
    let resumed = |settings| Plan::resonant(settings).solve(options().resume(true));
    assert!(resumed(resonant()).is_ok());
    let message = resumed(resonant().chains(3)).unwrap_err().to_string();
    assert!(message.contains("another problem"), "{message}");
}
