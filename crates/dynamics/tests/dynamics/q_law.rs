//! Q-law against Edelbaum's formula, and on the cases of Petropoulos (2005).

use std::f64::consts::FRAC_PI_2;

use periapse_astro_core::constants::{DAY, G0};
use periapse_astro_core::{Body, State, Vector3, frame};
use periapse_dynamics::force::{Axes, PointMass, QLaw, Thrust};
use periapse_dynamics::integrate::{Event, RungeKutta};
use periapse_dynamics::{Craft, Propagator};

const MU: f64 = Body::EARTH.mu;

/// At the periapsis, which is on the x axis.
fn orbit(axis: f64, eccentricity: f64, degrees: f64) -> State {
    let periapsis = axis * (1.0 - eccentricity);
    let speed = (MU * (1.0 + eccentricity) / periapsis).sqrt();
    let axes = frame::perifocal(degrees.to_radians(), 0.0, 0.0);
    State::new(axes.column(0) * periapsis, axes.column(1) * speed)
}

/// The craft once `law` has only `left` km/s to go, with this thrust, specific impulse and mass.
fn fly(law: QLaw, from: State, [thrust, impulse, mass]: [f64; 3], left: f64) -> Craft {
    let engine = Thrust::new(thrust, impulse, Axes::Inertial, law);
    let flight = Propagator::new((PointMass::new(MU), engine))
        .integrator(RungeKutta::dop853().tolerance(1e-8));
    let mut flight = (flight.fly(&Craft::new(0.0, from, mass), 200.0 * DAY)).unwrap();
    let arrival =
        |time, state: &[f64; 7]| law.remaining_dv(&Craft::from_array(time, state).state) - left;
    assert!(
        flight
            .next_event(&[Event::falling(&arrival)])
            .unwrap()
            .is_some()
    );
    Craft::from_array(flight.time(), &flight.state())
}

/// a, e, and the inclination, node and argument of periapsis in degrees.
fn elements(State { r, v }: State) -> [f64; 5] {
    let normal = r.cross(&v).normalize();
    let apse = v.cross(&r.cross(&v)) / MU - r.normalize();
    let node = Vector3::z().cross(&normal);
    let argument = apse.dot(&normal.cross(&node)).atan2(apse.dot(&node));
    let [i, node, argument] = [normal.z.acos(), node.y.atan2(node.x), argument]
        .map(|it| it.to_degrees().rem_euclid(360.0));
    [
        1.0 / (2.0 / r.norm() - v.norm_squared() / MU),
        apse.norm(),
        i,
        node,
        argument,
    ]
}

#[test]
fn between_circles_it_costs_little_more_than_edelbaum_says() {
    for (degrees, excess) in [(0.0, 1.02), (28.5_f64, 1.1)] {
        let law = QLaw::new(MU).semi_major_axis(42_000.0).eccentricity(0.0);
        let end = fly(
            law.inclination(0.0),
            orbit(7000.0, 0.0, degrees),
            [1.0, 3100.0, 300.0],
            0.06,
        );
        let [first, last] = [7000.0, 42_000.0].map(|it| (MU / it).sqrt());
        let turn = (FRAC_PI_2 * degrees.to_radians()).cos();
        let edelbaum = (first * first + last * last - 2.0 * first * last * turn).sqrt();
        let share = 3100.0 * G0 * (300.0 / end.mass).ln() / edelbaum;
        assert!((0.98..excess).contains(&share), "{share}");
    }
}

/// The published days are recalled, so only a few percent are asked of them.
#[test]
fn it_takes_about_the_days_of_petropoulos_cases() {
    let to = |axis, eccentricity| (QLaw::new(MU).semi_major_axis(axis)).eccentricity(eccentricity);
    let geo = to(42_165.0, 0.001).inclination(0.05_f64.to_radians());
    for (law, from, craft, left, days) in [
        (
            to(42_000.0, 0.01),
            orbit(7000.0, 0.01, 0.05),
            [1.0, 3100.0, 300.0],
            0.06,
            14.6,
        ),
        (
            geo,
            orbit(24_505.9, 0.725, 7.05),
            [0.35, 2000.0, 2000.0],
            0.003,
            142.0,
        ),
        (
            to(30_000.0, 0.7),
            orbit(9222.7, 0.2, 0.573),
            [9.3, 3100.0, 300.0],
            0.01,
            1.41,
        ),
    ] {
        let share = fly(law, from, craft, left).time / DAY / days;
        assert!((0.97..1.03).contains(&share), "{share} of {days} days");
    }
}

#[test]
fn it_sets_all_five_elements_of_a_retrograde_molniya_orbit() {
    let [i, node, argument] = [116.0, 180.0, 270.0].map(f64::to_radians);
    let law = (QLaw::new(MU).semi_major_axis(26_500.0).eccentricity(0.7))
        .inclination(i)
        .node(node)
        .argument_of_periapsis(argument)
        .lowest_periapsis(6578.0);
    let end = fly(
        law,
        orbit(24_505.9, 0.725, 0.06),
        [2.0, 2000.0, 2000.0],
        0.01,
    );
    let wanted = [
        (26_500.0, 400.0),
        (0.7, 0.005),
        (116.0, 0.5),
        (180.0, 0.5),
        (270.0, 0.5),
    ];
    for (found, (value, within)) in elements(end.state).into_iter().zip(wanted) {
        assert!((found - value).abs() < within, "{found} for {value}");
    }
}
