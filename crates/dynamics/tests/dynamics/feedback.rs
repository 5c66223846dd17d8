use approx::assert_relative_eq;
use periapse_astro_core::simd::Vec3;
use periapse_dynamics::feedback::{
    Controller, Defuzzification, Fuzzy, Membership, Proportional, Thruster,
};
use rand::Rng;

#[test]
fn fuzzy_sets_have_their_shapes() {
    let truths = |set: Membership| [-9.0, 1.0, 2.0, 5.0, 99.0].map(|value: f64| set.truth(value));
    assert_eq!(
        truths(Membership::rising(0.0, 4.0).unwrap()),
        [0.0, 0.25, 0.5, 1.0, 1.0]
    );
    assert_eq!(
        truths(Membership::falling(0.0, 4.0).unwrap()),
        [1.0, 0.75, 0.5, 0.0, 0.0]
    );
    assert_eq!(
        truths(Membership::triangle(0.0, 2.0, 6.0).unwrap()),
        [0.0, 0.5, 1.0, 0.25, 0.0]
    );
    assert_eq!(
        truths(Membership::trapezoid([0.0, 1.0, 4.0, 6.0]).unwrap()),
        [0.0, 1.0, 1.0, 0.5, 0.0]
    );
    assert!(Membership::rising(1.0, 1.0).is_err() && Membership::triangle(0.0, 3.0, 2.0).is_err());
}

#[test]
fn the_papers_fuzzy_controllers_follow_their_equations() {
    let p = Fuzzy::proportional(0.2, 4.0).unwrap();
    let pd = Fuzzy::proportional_derivative(0.2, 4.0, 0.5).unwrap();
    let mut rng = crate::rng(2);
    for _ in 0..1000 {
        let (error, rate): (f64, f64) = (rng.random_range(-6.0..6.0), rng.random_range(-1.0..1.0));
        assert_relative_eq!(
            p.thrust_n(error, rate),
            0.2 * (error / 4.0).clamp(-1.0, 1.0)
        );
        let truth = (error / 4.0).abs().min((rate / 0.5).abs()).min(1.0);
        let expected = if error * rate > 0.0 {
            0.2 * truth.copysign(error)
        } else {
            0.0
        };
        assert_relative_eq!(pd.thrust_n(error, rate), expected);
    }
}

#[test]
fn an_average_of_no_true_rule_is_zero() {
    let system = Fuzzy::new(Defuzzification::WeightedAverage);
    let system = system
        .rule([Membership::rising(0.0, 1.0).ok()], 7.0)
        .unwrap();
    assert_eq!(
        [-1.0, 0.25].map(|input: f64| system.infer([input])),
        [0.0, 7.0]
    );
}

#[test]
fn a_thruster_keeps_its_dead_band_and_its_limit() {
    let thruster = Thruster::new(2.0, 10.0).unwrap().dead_band_m(4.0).unwrap();
    let (law, still) = (Proportional::new(1.0).unwrap(), Vec3::new(0.0, 0.0, 0.0));
    for (distance, size) in [(0.0, 0.0), (3.9, 0.0), (5.0, 1.0), (500.0, 2.0)] {
        let thrust = thruster.thrust_n(&law, Vec3::new(0.6, -0.8, 0.0) * distance, still);
        assert!(
            (thrust - Vec3::new(0.6, -0.8, 0.0) * size).norm() < 1e-12,
            "{thrust:?}"
        );
    }
}
