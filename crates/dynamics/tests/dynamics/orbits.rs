use nalgebra::Matrix6;
use periapse_dynamics::Error;
use periapse_dynamics::integrate::{Event, Model, RungeKutta, Section, Taylor};
use periapse_dynamics::three_body::{Corrector, Cr3bp, Lagrange, Parameter, PeriodicOrbit, Side};

use crate::distance;

const SYSTEM: Cr3bp = Cr3bp::EARTH_MOON;

fn corrector() -> Corrector {
    Corrector::new(SYSTEM)
}

#[track_caller]
fn assert_closes(orbit: &PeriodicOrbit) {
    let rates = |time, state: &[f64; 6]| orbit.system().derivative(time, state);
    let end =
        RungeKutta::rkf78()
            .tolerance(1e-15)
            .integrate(rates, 0.0, orbit.state(), orbit.period());
    assert!(distance(&end.unwrap(), &orbit.state()) < 1e-9, "{orbit:?}");
}

#[test]
fn each_parameter_recovers_a_known_lyapunov_orbit() {
    let (known, period) = (
        [1.18, 0.0, 0.0, 0.0, -0.149_341_546_842_451_07, 0.0],
        3.411_564_746_713_903_4,
    );
    let guess = [1.1801, 0.0, 0.0, 0.0, -0.1492, 0.0];
    for hold in [
        Parameter::X(1.18),
        Parameter::Period(period),
        Parameter::Jacobi(SYSTEM.jacobi(&known)),
    ] {
        for orbit in [
            corrector().correct(&guess, 3.3, hold),
            corrector().lyapunov(Lagrange::L2, hold),
        ] {
            let orbit = orbit.unwrap();
            assert!(distance(&orbit.state(), &known) < 1e-10, "{hold:?}");
            assert!((orbit.period() - period).abs() < 1e-10);
        }
    }
}

#[test]
fn a_guess_that_is_thrown_off_within_half_a_period_is_recovered() {
    let corrector = Corrector::new(Cr3bp::SUN_EARTH);
    let halo = corrector.halo(Lagrange::L2, Parameter::Z(0.002)).unwrap();
    for (dx, dvy) in [(1e-4, 1e-4), (1e-4, -1e-4), (-1e-4, 1e-4), (-1e-4, -1e-4)] {
        let [x, _, z, _, vy, _] = halo.state();
        let found = corrector.correct(&[x + dx, 0.0, z, 0.0, vy + dvy, 0.0], 3.1, Parameter::Z(z));
        assert!(distance(&found.unwrap().state(), &halo.state()) < 1e-10);
    }
}

#[test]
fn halos_and_lyapunov_orbits_are_found_at_each_collinear_point() {
    for (system, size) in [
        (SYSTEM, 0.02),
        (Cr3bp::SUN_EARTH, 0.001),
        (Cr3bp::new(0.3).unwrap(), 0.02),
    ] {
        for point in [Lagrange::L1, Lagrange::L2, Lagrange::L3] {
            let x = system.lagrange_point(point)[0] + size;
            assert_closes(
                &Corrector::new(system)
                    .lyapunov(point, Parameter::X(x))
                    .unwrap(),
            );
            if point != Lagrange::L3 || system == SYSTEM {
                let halo = Corrector::new(system)
                    .halo(point, Parameter::Z(-size))
                    .unwrap();
                assert!((halo.state()[2] + size).abs() < 1e-12);
                assert_closes(&halo);
                assert_closes(&halo.mirrored());
            }
        }
    }
}

#[test]
fn multipliers_are_the_eigenvalues_of_a_symplectic_monodromy() {
    let first = corrector().halo(Lagrange::L2, Parameter::Z(0.02)).unwrap();
    let family = first
        .family(Parameter::Period(1.0), 0.01)
        .unwrap()
        .map(Result::unwrap);
    // The symplectic form, in velocities rather than momenta.
    let mut form = Matrix6::from_fn(|i, j| f64::from(j == i + 3) - f64::from(i == j + 3));
    (form[(0, 1)], form[(1, 0)]) = (-2.0, 2.0);
    let (mut stable, mut last_period) = (0, first.period());
    for orbit in family.take_while(|orbit| orbit.period() > 1.35) {
        assert!(orbit.period() < last_period);
        last_period = orbit.period();
        assert_closes(&orbit);
        let matrix = orbit.monodromy();
        assert!((matrix.transpose() * form * matrix - form).amax() < 1e-6);
        for multiplier in orbit.multipliers() {
            let gaps = matrix
                .complex_eigenvalues()
                .map(|value| (value - multiplier).norm());
            assert!(gaps.min() < 1e-5 * multiplier.norm().max(1.0));
        }
        if orbit.stability_index() < 1.0 + 1e-9 {
            stable += 1;
            assert!(orbit.unstable_manifold(Side::PositiveX).is_err());
        }
    }
    assert!(stable > 0 && last_period < 1.5);
}

#[test]
fn manifolds_leave_and_arrive_at_the_rate_of_the_multiplier() {
    let taylor = Taylor::new(1e-15);
    for orbit in [
        corrector()
            .lyapunov(Lagrange::L1, Parameter::Jacobi(3.17))
            .unwrap(),
        corrector().halo(Lagrange::L2, Parameter::Z(0.05)).unwrap(),
    ] {
        let (period, path) = (orbit.period(), orbit.trajectory().unwrap());
        for manifold in [
            orbit.unstable_manifold(Side::PositiveX),
            orbit.stable_manifold(Side::PositiveX),
        ] {
            let manifold = manifold.unwrap().offset(1e-8);
            let legs = manifold.legs(8, period).unwrap();
            assert!(legs[0].state[0] > orbit.state()[0]);
            for (index, leg) in legs.iter().enumerate() {
                let phase = index as f64 / 8.0;
                assert!(distance(&leg.state, &manifold.leg(phase, period).unwrap().state) < 1e-11);
                let on_orbit = path.state_at(phase * period).unwrap();
                let end = taylor.integrate(&SYSTEM, 0.0, leg.state, leg.end).unwrap();
                let growth = distance(&end, &on_orbit) / distance(&leg.state, &on_orbit);
                assert!(
                    (growth / orbit.multipliers()[0].re - 1.0).abs() < 1e-2,
                    "{growth}"
                );
            }
        }
    }
}

#[test]
fn one_side_of_the_l1_tube_reaches_the_moon_and_the_other_does_not() {
    let orbit = corrector()
        .lyapunov(Lagrange::L1, Parameter::Jacobi(3.18))
        .unwrap();
    let section = Section::plane([1.0, 0.0, 0.0, 0.0, 0.0, 0.0], 0.95);
    for (side, expected) in [(Side::PositiveX, 1), (Side::NegativeX, 0)] {
        let legs = orbit
            .unstable_manifold(side)
            .unwrap()
            .legs(40, 7.0)
            .unwrap();
        for points in Taylor::default().poincare(&SYSTEM, &legs, &section, 1) {
            let points = points.unwrap();
            assert_eq!(points.len(), expected);
            assert!(
                points
                    .iter()
                    .all(|(_, state)| (SYSTEM.jacobi(state) - 3.18).abs() < 1e-9)
            );
        }
    }
}

#[test]
fn what_does_not_exist_is_an_error() {
    let above_l1 = corrector().lyapunov(Lagrange::L1, Parameter::Jacobi(3.5));
    assert!(
        matches!(above_l1, Err(Error::NotInFamily { nearest, .. }) if (nearest - 3.188).abs() < 1e-3),
        "{above_l1:?}"
    );
    assert!(corrector().halo(Lagrange::L4, Parameter::Z(0.1)).is_err());
    assert!(
        corrector()
            .lyapunov(Lagrange::L1, Parameter::Z(0.1))
            .is_err()
    );
    assert!(
        corrector()
            .halo(Lagrange::L1, Parameter::Z(f64::NAN))
            .is_err()
    );
    assert!(corrector().correct(&[f64::NAN; 6], 3.0, None).is_err());
    assert!(
        corrector()
            .correct(&[0.8, 0.0, 0.0, 0.0, 0.3, 0.0], 1e-3, None)
            .is_err()
    );
}

#[test]
fn kilometres_and_radians_are_not_taken_for_a_manifolds_arguments() {
    let halo = corrector().halo(Lagrange::L1, Parameter::Z(0.04)).unwrap();
    let manifold = halo.unstable_manifold(Side::PositiveX).unwrap();
    let said = |result: Result<_, Error>| result.unwrap_err().to_string();
    assert!(said(manifold.offset(50.0).leg(0.0, 1.0)).contains("nondimensional"));
    assert!(said(manifold.leg(3.0, 1.0)).contains("from 0 to 1"));
}

#[test]
fn a_recording_ends_at_its_event_in_either_direction_of_time() {
    let halo = corrector().halo(Lagrange::L1, Parameter::Z(0.04)).unwrap();
    let near_moon = |_: f64, state: &[f64; 6]| state[0] - 0.95;
    let ends = [
        halo.unstable_manifold(Side::PositiveX),
        halo.stable_manifold(Side::PositiveX),
    ]
    .map(|manifold| {
        let leg = manifold.unwrap().leg(0.0, 10.0).unwrap();
        let fly = || {
            Taylor::default()
                .fly(&SYSTEM, leg.time, leg.state, leg.end)
                .unwrap()
        };
        let (path, event) = fly().record_until(&[Event::either(&near_moon)]).unwrap();
        assert_eq!(event, Some(0));
        assert!((path.end().1[0] - 0.95).abs() < 1e-12);

        let (samples, mut again) = (path.samples(4).collect::<Vec<_>>(), fly());
        assert_eq!(samples.len(), 4 * path.nodes().len() - 3);
        for (time, state) in samples {
            assert_eq!(again.advance_to(time).unwrap(), state);
        }
        path.end().0
    });
    assert!(ends[0] > 0.0 && (ends[0] + ends[1]).abs() < 1e-6);
}

#[test]
fn the_built_in_frames_keep_keplers_third_law() {
    use periapse_astro_core::Body;
    use periapse_dynamics::three_body::RotatingFrame;

    let pair = Body::EARTH.mu + Body::MOON.mu;
    for (frame, mu) in [
        (RotatingFrame::EARTH_MOON, pair),
        (RotatingFrame::SUN_EARTH, Body::SUN.mu + pair),
    ] {
        let law = frame.length_unit().powi(3) / (mu * frame.time_unit().powi(2));
        assert!((law - 1.0).abs() < 1e-7, "{law}");
    }
    let swapped = RotatingFrame::of(Body::MOON, Body::EARTH, 384_400.0);
    assert!(swapped.unwrap_err().to_string().contains("heavier"));
}
