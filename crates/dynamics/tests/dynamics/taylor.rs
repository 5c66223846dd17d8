use periapse_astro_core::Vector3;
use periapse_astro_core::constants::G0;
use periapse_dynamics::integrate::{
    Crossing, Event, Leg, RungeKutta, Section, Taylor, TaylorModel,
};
use periapse_dynamics::three_body::{Bicircular, Cr3bp};
use periapse_dynamics::{ConstantThrust, Error};

use crate::{Kepler, assert_jacobian, distance};

const SPATIAL: [f64; 6] = [0.6, 0.1, 0.05, -0.1, 0.55, 0.1];
const PLANAR: [f64; 4] = [0.6, 0.1, -0.1, 0.55];

/// The series shares no formula with the derivative that Runge-Kutta uses.
fn agrees_with_runge_kutta<const N: usize>(model: &impl TaylorModel<N>, state: [f64; N]) {
    let (taylor, other) = (Taylor::new(1e-15), RungeKutta::dop853().tolerance(1e-15));
    let mut legs = [3.0, -2.0, 1.0, 2.5].map(|end| Leg::new(1.0, state, end));
    taylor.integrate_batch(model, &mut legs).unwrap();
    for Leg {
        state: on_lanes,
        end,
        ..
    } in legs
    {
        let expected = other.transition(model, 1.0, state, end).unwrap();
        let ours = taylor.transition(model, 1.0, state, end).unwrap();
        let fly = |state| taylor.integrate(model, 1.0, state, end).unwrap();
        for result in [on_lanes, ours.state, fly(state)] {
            assert!(distance(&result, &expected.state) < 1e-12);
        }
        assert!((ours.matrix - expected.matrix).amax() < 1e-11 * expected.matrix.amax());
        assert_jacobian(&ours.matrix, fly, state, [1e-6; N]);
    }
    assert_jacobian(
        &model.jacobian(1.0, &state),
        |y| model.derivative(1.0, &y),
        state,
        [1e-6; N],
    );
}

#[test]
fn every_model_agrees_with_runge_kutta_and_differences() {
    agrees_with_runge_kutta(&Cr3bp::EARTH_MOON, SPATIAL);
    agrees_with_runge_kutta(&Cr3bp::EARTH_MOON, PLANAR);
    agrees_with_runge_kutta(&Bicircular::SUN_EARTH_MOON.sun_phase(0.7), PLANAR);
    let thrust = ConstantThrust::new(1.0, Vector3::new(30.0, -50.0, 20.0), 0.5 / G0);
    agrees_with_runge_kutta(&thrust, [1.0, 0.0, 0.1, 0.1, 1.1, 0.2, 2.0]);
}

#[test]
fn the_error_falls_at_the_stated_order() {
    let (coast, start) = (
        ConstantThrust::new(1.0, Vector3::zeros(), 1.0),
        [1.0, 0.0, 0.0, 0.0, 1.0, 0.0],
    );
    for (tolerance, order) in [(1e-2, 4), (1e-4, 6), (1e-6, 8)] {
        let error = |step: f64| {
            let taylor = Taylor::new(tolerance).max_step(step);
            assert_eq!(taylor.order(), order);
            let end = taylor
                .integrate(&coast, 0.0, [1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 1.0], 2.0)
                .unwrap();
            distance(end.first_chunk().unwrap(), &Kepler::exact(start, 2.0))
        };
        let measured = (error(0.125) / error(0.0625)).log2();
        assert!((measured - order as f64).abs() < 0.3, "{order}: {measured}");
    }
}

#[test]
fn sections_on_lanes_match_events_one_by_one() {
    let (system, taylor) = (Cr3bp::EARTH_MOON, Taylor::new(1e-14));
    let leg = |index: i32| {
        let end = if index % 2 == 0 { 12.0 } else { -12.0 };
        Leg::new(
            0.0,
            [
                0.3 + 0.01 * f64::from(index),
                0.0,
                0.0,
                1.3 - 0.025 * f64::from(index),
            ],
            end,
        )
    };
    let legs: Vec<_> = (0..21).map(leg).collect();
    let section = Section::ray([0.0, 0.1], 0.0).crossing(Crossing::Rising);
    let mut total = 0;
    for (leg, points) in legs
        .iter()
        .zip(taylor.poincare(&system, &legs, &section, 6))
    {
        let mut flight = taylor.fly(&system, 0.0, leg.state, leg.end).unwrap();
        let mut expected = Vec::new();
        while flight
            .next_event(&[Event::rising(&|_, y| y[1] - 0.1)])
            .unwrap()
            .is_some()
        {
            expected.push((flight.time(), flight.state()));
        }
        expected.truncate(6);
        let points = points.unwrap();
        assert_eq!(points.len(), expected.len());
        for (ours, theirs) in points.iter().zip(&expected) {
            assert!((ours.0 - theirs.0).abs() < 1e-10 && distance(&ours.1, &theirs.1) < 1e-9);
        }
        total += points.len();
    }
    assert!((84..126).contains(&total), "{total}");

    let either_way = taylor.poincare(&system, &legs, &Section::ray([0.0, 0.1], 0.0), 100);
    assert!(
        either_way
            .into_iter()
            .flat_map(Result::unwrap)
            .all(|(_, y)| y[0] > 0.0 && y[3] > 0.0)
    );
    assert!(taylor.poincare(&system, &legs, &Section::plane([0.0; 4], 0.0), 1)[0].is_err());
}

#[test]
fn bad_input_and_collisions_are_errors() {
    let (system, taylor) = (Cr3bp::EARTH_MOON, Taylor::default());
    let at_earth = taylor.integrate(&system, 0.0, [-system.mu(), 0.0, 0.0, 0.0], 1.0);
    assert!(matches!(at_earth, Err(Error::Astro(_))));
    assert!(
        Taylor::new(-1.0)
            .integrate(&system, 0.0, PLANAR, 1.0)
            .is_err()
    );
    assert!(taylor.integrate(&system, 0.0, [1e200; 4], 1.0).is_err());
    assert!(
        taylor
            .transition(&system, 0.0, [0.5, 0.0, 1e200, 0.0], 1.0)
            .is_err()
    );
    let capped = taylor.max_steps(5).transition(&system, 0.0, PLANAR, 50.0);
    assert!(matches!(capped, Err(Error::StepCap { .. })));

    // Between equal masses the state stands exactly still, while the matrix grows without bound.
    let overflow = taylor
        .transition(&Cr3bp::new(0.5).unwrap(), 0.0, [0.0; 4], 1e3)
        .unwrap_err();
    assert!(
        overflow.to_string().contains("the transition matrix"),
        "{overflow}"
    );

    let engine = ConstantThrust::new(1.0, Vector3::x(), 1.0);
    let falling = [1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 1.0];
    assert!(matches!(
        taylor.integrate(&engine, 0.0, falling, 2.0),
        Err(Error::Stalled { .. })
    ));
    let dry = taylor.integrate(&engine, 0.0, falling, 100.0).unwrap_err();
    assert!(dry.to_string().contains("final mass"), "{dry}");
}
