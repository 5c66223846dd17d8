use std::f64::consts::PI;

use nalgebra::Complex;
use periapse_astro_core::Body;
use periapse_astro_core::constants::DAY;
use periapse_dynamics::integrate::{Event, Model, RungeKutta, Taylor};
use periapse_dynamics::three_body::{Bicircular, Cr3bp, Lagrange, Origin, RotatingFrame};

use crate::distance;

const SYSTEM: Cr3bp = Cr3bp::EARTH_MOON;

#[test]
fn lagrange_points_are_at_rest_for_any_mass_ratio() {
    // JPL's values.
    assert!((SYSTEM.lagrange_point(Lagrange::L1)[0] - 0.836_915_125_772_357).abs() < 1e-14);
    assert!((SYSTEM.lagrange_point(Lagrange::L2)[0] - 1.155_682_165_444_88).abs() < 1e-14);
    for mu in [1e-15, 3e-6, 0.2, 0.5] {
        let system = Cr3bp::new(mu).unwrap();
        for point in Lagrange::ALL.map(|point| system.lagrange_point(point)) {
            assert!(
                distance(&system.derivative(0.0, &point), &[0.0; 6]) < 1e-14,
                "{mu} {point:?}"
            );
        }
    }
    assert!(
        [0.0, 0.6, f64::NAN]
            .into_iter()
            .all(|mu| Cr3bp::new(mu).is_err())
    );
}

#[test]
fn small_motions_follow_the_linear_modes() {
    for (system, point) in [SYSTEM, Cr3bp::new(0.1).unwrap()]
        .into_iter()
        .flat_map(|s| Lagrange::ALL.map(|p| (s, p)))
    {
        let (centre, modes) = (system.lagrange_point(point), system.linear_modes(point));
        for mode in modes.planar {
            let state = |time: f64| {
                let [x, y, vx, vy] = mode
                    .shape
                    .map(|c| (c * (mode.eigenvalue * time).exp()).re * 1e-8);
                let (sin, cos) = (modes.vertical_frequency * time).sin_cos();
                [
                    centre[0] + x,
                    centre[1] + y,
                    1e-8 * cos,
                    vx,
                    vy,
                    -1e-8 * modes.vertical_frequency * sin,
                ]
            };
            let end = Taylor::new(1e-16)
                .integrate(&system, 0.0, state(0.0), 0.7)
                .unwrap();
            assert!(distance(&end, &state(0.7)) < 1e-11, "{point:?} {mode:?}");
        }
        // Routh's limit is 0.0385.
        let stable = centre[1] != 0.0 && system == SYSTEM;
        assert_eq!(modes.growth_rate() == 0.0, stable);
    }
    let oscillation = SYSTEM.linear_modes(Lagrange::L1).planar[2].eigenvalue;
    assert!((oscillation - Complex::new(0.0, 2.334_386)).norm() < 1e-6);
}

#[test]
fn the_jacobi_constant_is_kept() {
    let start = [0.6, 0.1, 0.05, -0.1, 0.55, 0.1];
    let path = Taylor::new(1e-15)
        .fly(&SYSTEM, 0.0, start, 100.0)
        .unwrap()
        .record()
        .unwrap();
    for time in 0..=100 {
        let state = path.state_at(time.into()).unwrap();
        assert!((SYSTEM.jacobi(&state) - SYSTEM.jacobi(&start)).abs() < 1e-12);
    }
}

#[test]
fn zero_velocity_curves_open_at_each_lagrange_point() {
    let [l1, l2, l3, l4, _] =
        Lagrange::ALL.map(|point| SYSTEM.jacobi(&SYSTEM.lagrange_point(point)));
    let between = |a: f64, b: f64| 0.5 * (a + b);
    for (jacobi, count) in [
        (50.0, 3),
        (l1 + 0.01, 3),
        (between(l1, l2), 2),
        (between(l2, l3), 1),
        (between(l3, l4), 2),
        (2.9, 0),
    ] {
        let curves = SYSTEM.zero_velocity_curves(jacobi, 300).unwrap();
        assert_eq!(curves.len(), count, "{jacobi}");
        for curve in curves {
            assert_eq!(curve.first(), curve.last());
            assert!(
                curve
                    .iter()
                    .all(|&[x, y]| (SYSTEM.jacobi(&[x, y, 0.0, 0.0]) - jacobi).abs() < 1e-9)
            );
        }
    }
    assert!(SYSTEM.zero_velocity_curves(3.1, 0).is_err());
}

#[test]
fn the_rotating_flight_is_the_inertial_one() {
    let frame = RotatingFrame::of(Body::EARTH, Body::MOON, 384_400.0)
        .unwrap()
        .phase(0.4);
    let (system, frame) = (frame.system(), frame.origin(Origin::Primary));
    let gravity = |seconds: f64, &[x, y, z, vx, vy, vz]: &[f64; 6]| {
        let (sin, cos) = (0.4 + seconds / frame.time_unit()).sin_cos();
        let (r, moon) = (
            nalgebra::Vector3::new(x, y, z),
            nalgebra::Vector3::new(cos, sin, 0.0) * 384_400.0,
        );
        let pull = |d: nalgebra::Vector3<f64>| -d / d.norm().powi(3);
        let a = pull(r) * Body::EARTH.mu + (pull(r - moon) + pull(moon)) * Body::MOON.mu;
        [vx, vy, vz, a.x, a.y, a.z]
    };
    let inertial = |time, state: &[f64; 6]| {
        let (seconds, periapse_astro_core::State { r, v }) =
            frame.to_inertial(time, state).unwrap();
        (seconds, [r.x, r.y, r.z, v.x, v.y, v.z])
    };
    let start = [0.6, 0.1, 0.05, -0.1, 0.55, 0.1];
    let end = Taylor::new(1e-15)
        .integrate(&system, 0.5, start, 3.0)
        .unwrap();
    let ((t0, y0), (t1, y1)) = (inertial(0.5, &start), inertial(3.0, &end));
    assert!(
        distance(
            &RungeKutta::rkf78()
                .tolerance(1e-15)
                .integrate(gravity, t0, y0, t1)
                .unwrap(),
            &y1
        ) < 1e-6
    );
    let (seconds, state) = frame.to_inertial(3.0, &end).unwrap();
    assert!(distance(&frame.to_rotating(seconds, &state).unwrap().1, &end) < 1e-14);
}

#[test]
fn with_a_massless_moon_the_bicircular_model_is_the_sun_earth_one() {
    let rate = (330_001.0 / 390_f64.powi(3)).sqrt() - 1.0;
    let model = Bicircular::new(Cr3bp::new(1e-18).unwrap(), 330_000.0, 390.0, rate)
        .unwrap()
        .sun_phase(1.0);
    let [inner, outer] = model
        .frames(Bicircular::LENGTH_UNIT, Bicircular::TIME_UNIT)
        .unwrap();
    let start = [1.008, 0.002, 0.001, 0.012];
    let end = Taylor::default()
        .integrate(&outer.system(), 0.0, start, 0.5)
        .unwrap();
    let [(t0, y0), (t1, y1)] =
        [(0.0, start), (0.5, end)].map(|(t, y)| outer.convert(&inner, t, &y).unwrap());
    let flown = Taylor::default().integrate(&model, t0, y0, t1).unwrap();
    let without_sun = Taylor::default()
        .integrate(&model.primaries(), t0, y0, t1)
        .unwrap();
    assert!(distance(&flown, &y1) < 1e-8 && distance(&without_sun, &y1) > 0.3);
}

/// Agüera's two-impulse guess, which an independent calculation brought within 3,300 km on day 63.
#[test]
fn agueras_transfer_reaches_the_moon() {
    let (model, unit) = (Bicircular::SUN_EARTH_MOON, Bicircular::LENGTH_UNIT);
    let (mu, radius) = (model.primaries().mu(), 42_164.0 / unit);
    let (sin, cos) = (308.03 * PI / 180.0).sin_cos();
    let speed = 1.3449 * ((1.0 - mu) / radius).sqrt() - radius;
    let start = [radius * cos - mu, radius * sin, -speed * sin, speed * cos];
    let mut flight = Taylor::default().fly(&model, 0.0, start, 16.0).unwrap();
    let mut nearest = (f64::INFINITY, 0.0);
    let perilune = |_, y: &[f64; 4]| (y[0] - 1.0 + mu) * y[2] + y[1] * y[3];
    while flight
        .next_event(&[Event::rising(&perilune)])
        .unwrap()
        .is_some()
    {
        let km = (flight.state()[0] - 1.0 + mu).hypot(flight.state()[1]) * unit;
        if km < nearest.0 {
            nearest = (km, flight.time() * Bicircular::TIME_UNIT / DAY);
        }
    }
    assert!(
        nearest.0 < 3300.0 && (62.0..64.0).contains(&nearest.1),
        "{nearest:?}"
    );
}
