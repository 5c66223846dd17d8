//! Multiple shooting, and the rotating frame of real bodies.

use std::f64::consts::TAU;

use periapse_astro_core::Body;
use periapse_astro_core::constants::DAY;
use periapse_astro_core::ephemeris::MoonOrbit;
use periapse_astro_core::time::Span;
use periapse_dynamics::force::{PointMass, ThirdBodies};
use periapse_dynamics::integrate::{Leg, RungeKutta, Taylor};
use periapse_dynamics::three_body::{Corrector, Cr3bp, Lagrange, Parameter, SynodicFrame};
use periapse_dynamics::{Error, MultipleShooting, Propagator};

use crate::{Kepler, distance};

const SYSTEM: Cr3bp = Cr3bp::EARTH_MOON;
const DATE: f64 = 8.5e8;

fn legs<const N: usize>(count: u32, time: f64, at: impl Fn(f64) -> [f64; N]) -> Vec<Leg<N>> {
    let when = |index: u32| time * f64::from(index) / f64::from(count);
    (0..count)
        .map(|it| Leg::new(when(it), at(when(it)), when(it + 1)))
        .collect()
}

/// Closes `legs`, and gives the period after a flight of Taylor's integrator has come back too.
fn closed(size: f64, mut legs: Vec<Leg<6>>) -> ([f64; 6], f64) {
    let shooting = MultipleShooting::new([size; 6]).tolerance(1e-12 / size);
    shooting.close(&SYSTEM, &mut legs).unwrap();
    let (start, period) = (legs[0].state, legs[legs.len() - 1].end);
    let end = Taylor::default()
        .integrate(&SYSTEM, 0.0, start, period)
        .unwrap();
    assert!(distance(&start, &end) < 1e-8);
    (start, period)
}

fn rough_circle(time: f64) -> [f64; 6] {
    let ((sin, cos), bump) = (time.sin_cos(), 0.02 * (7.3 * time).sin());
    [cos + bump, sin, bump, -sin, cos - bump, 0.0]
}

#[test]
fn a_hundred_rough_revolutions_are_joined_into_one_conic() {
    let mut legs = legs(500, 100.0 * TAU, rough_circle);
    MultipleShooting::new([1.0; 6])
        .join(&Kepler, &mut legs)
        .unwrap();
    for [leg, next] in legs.array_windows() {
        assert!(distance(&Kepler::exact(leg.state, leg.end - leg.time), &next.state) < 2e-10);
        assert!(distance(&leg.state, &rough_circle(leg.time)) < 0.1);
    }
}

#[test]
fn an_orbit_about_l4_has_the_short_period() {
    let [x, y, ..] = SYSTEM.lagrange_point(Lagrange::L4);
    let mut guess = legs(8, 6.4, |time| {
        let (sin, cos) = (time * TAU / 6.4).sin_cos();
        let along = |a: f64, b: f64| [0.007 * a + 0.002 * b, -0.004 * a + 0.0034 * b];
        let ([dx, dy], [vx, vy]) = (along(sin, cos), along(cos, -sin));
        [x + dx, y + dy, 0.0, vx, vy, 0.0]
    });
    let (start, period) = closed(0.008, guess.clone());
    // The faster root of ω⁴ − ω² + 27 μ (1 − μ) / 4.
    let mu = SYSTEM.mu();
    let rate = (0.5 + 0.5 * (1.0 - 27.0 * mu * (1.0 - mu)).sqrt()).sqrt();
    assert!((period - TAU / rate).abs() < 1e-4, "{period}");
    assert!((start[0] - x).hypot(start[1] - y) > 2e-3);

    let shrunk = MultipleShooting::new([1.0; 6]).close(&SYSTEM, &mut guess);
    assert!(shrunk.unwrap_err().to_string().contains("equilibrium"));
}

#[test]
fn an_axial_orbit_branches_off_the_lyapunov_family() {
    let corrector = Corrector::new(SYSTEM);
    let planar = (corrector.lyapunov(Lagrange::L1, Parameter::Jacobi(3.02))).unwrap();
    let mut lifted = planar.state();
    lifted[5] = 1e-8;
    let (start, period) = closed(
        0.2,
        legs(12, planar.period(), |time| {
            let [x, y, z, vx, vy, vz] =
                (Taylor::default().integrate(&SYSTEM, 0.0, lifted, time)).unwrap();
            [x, y, z * 1e7, vx, vy, vz * 1e7]
        }),
    );
    // The family runs from the planar orbit of C = 3.021 to the vertical one of 2.992.
    assert!(
        (2.992..3.0214).contains(&SYSTEM.jacobi(&start)),
        "{start:?}"
    );
    assert!(
        (3.95..4.07).contains(&period) && start[5] > 0.05,
        "{period} {start:?}"
    );
}

#[test]
fn a_spoiled_halo_returns_to_its_family() {
    let halo = (Corrector::new(SYSTEM).halo(Lagrange::L2, Parameter::Z(0.1))).unwrap();
    let path = halo.trajectory().unwrap();
    let (start, period) = closed(
        0.2,
        legs(9, 0.99 * halo.period(), |time| {
            (path.state_at(time).unwrap()).map(|it| (it * 200.0).round() / 200.0)
        }),
    );
    let member = halo.continue_to(Parameter::Jacobi(SYSTEM.jacobi(&start)));
    assert!((member.unwrap().period() - period).abs() < 1e-8);
}

#[test]
fn bad_legs_are_refused_and_left_as_they_were() {
    let shooting = MultipleShooting::new([1.0; 6]);
    let refusal = |shooting: MultipleShooting<6>, spoil: fn(&mut Vec<Leg<6>>)| {
        let mut legs = legs(5, TAU, rough_circle);
        spoil(&mut legs);
        let before = format!("{legs:?}");
        let error = shooting.join(&Kepler, &mut legs).unwrap_err();
        assert_eq!(format!("{legs:?}"), before);
        error
    };
    let says = |error: Error, part: &str| assert!(error.to_string().contains(part), "{error}");
    says(
        refusal(shooting, |legs| legs[2].time += 0.1),
        "the end of the leg before",
    );
    says(
        refusal(shooting, |legs| legs[4].state[0] = f64::NAN),
        "finite",
    );
    says(refusal(MultipleShooting::new([0.0; 6]), |_| ()), "a unit");
    says(
        refusal(shooting.tolerance(1e-30), |_| ()),
        "did not converge",
    );
    says(
        shooting.close(&Kepler, &mut []).unwrap_err(),
        "from 1 to 2000",
    );
}

fn frame() -> (SynodicFrame<MoonOrbit>, MoonOrbit) {
    let moon = MoonOrbit::of(Body::MOON).unwrap();
    (
        SynodicFrame::new([Body::EARTH.mu, Body::MOON.mu], moon).unwrap(),
        moon,
    )
}

#[test]
fn the_frame_goes_there_and_back_and_carries_its_fixed_points() {
    let (frame, state) = (frame().0, [1.1, -0.2, 0.15, 0.03, -0.2, 0.1]);
    let inertial = frame.to_inertial(DATE, &state).unwrap();
    assert!(distance(&frame.to_rotating(DATE, &inertial).unwrap(), &state) < 1e-14);

    // The turning of the Moon's plane, which is left out, moves such a point by under 1 m/s.
    let fixed = |time| (frame.to_inertial(time, &[1.1, -0.2, 0.15, 0.0, 0.0, 0.0])).unwrap();
    let rate = (fixed(DATE + 10.0).r - fixed(DATE - 10.0).r) / 20.0;
    assert!((rate - fixed(DATE).v).norm() < 1e-3);
    assert!(frame.to_inertial(DATE, &[f64::NAN; 6]).is_err());
    assert!(frame.to_rotating(1e12, &inertial).is_err());
}

#[test]
fn a_carried_halo_is_continuous_and_stays_at_l1() {
    let (frame, moon) = frame();
    let halo = (Corrector::new(frame.system()).halo(Lagrange::L1, Parameter::Z(0.05))).unwrap();
    let force = (
        PointMass::of(Body::EARTH),
        ThirdBodies::new().with(Body::MOON.mu, moon),
    );
    let carry = |days: f64| {
        let span = Span {
            start: DATE,
            end: DATE + days * DAY,
        };
        frame.carry(&halo, DATE, (&force, 10.0), span)
    };
    let points = carry(60.0).unwrap();
    let flight = Propagator::new(&force).integrator(RungeKutta::rkf78().tolerance(1e-14));
    for [from, to] in points.array_windows() {
        assert!((flight.propagate(from, to.time).unwrap().state.r - to.state.r).norm() < 2e-4);
        let [x, ..] = frame.to_rotating(to.time, &to.state).unwrap();
        assert!((0.8..0.9).contains(&x) && to.mass == 10.0);
    }
    assert!(points[points.len() - 1].time > DATE + 57.0 * DAY);
    assert!(
        [-1.0, 0.0, 3.0, 1e9, f64::NAN]
            .map(carry)
            .iter()
            .all(Result::is_err)
    );
}
