use allocation_counter::measure;
use periapse_astro_core::{Body, State};
use periapse_dynamics::force::{J2, PointMass};
use periapse_dynamics::{Craft, Propagator};
use periapse_missions::{Inputs, Scenario};

#[test]
fn evaluating_an_objective_allocates_nothing() {
    for preset in Scenario::presets() {
        let mission = preset.unwrap().mission(&Inputs::default()).unwrap();
        let problem = mission.problem();
        let xs = problem.bounds().lower().repeat(20);
        let mut outputs = vec![0.0; 20 * problem.outputs().width()];
        assert_eq!(
            measure(|| problem.evaluate_batch(&xs, &mut outputs)).count_total,
            0
        );
    }
}

#[test]
fn integrating_allocates_nothing() {
    let propagator = Propagator::new((PointMass::of(Body::EARTH), J2::of(Body::EARTH)));
    let craft = Craft::new(0.0, State::new([7000.0, 0.0, 0.0], [0.0, 6.0, 5.0]), 100.0);
    let fly = || {
        assert!(
            propagator.propagate(&craft, 2e4).is_ok() && propagator.transition(&craft, 2e4).is_ok()
        )
    };
    assert_eq!(measure(fly).count_total, 0);
}
