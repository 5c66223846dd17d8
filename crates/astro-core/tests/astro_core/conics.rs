use std::f64::consts::{FRAC_PI_2, PI, TAU};

use approx::assert_relative_eq;
use periapse_astro_core::conic::generic::{gauss, shape};
use periapse_astro_core::conic::{self, Elements, Equinoctial};
use periapse_astro_core::constants::{AU, DAY};
use periapse_astro_core::{Body, State, Vector3, frame};
use rand::Rng;

use crate::{EARTH_MU, assert_close, random_vector, seeded};

fn random_state(rng: &mut impl Rng) -> State {
    State::new(random_vector(rng, 2e4), random_vector(rng, 7.0))
}

#[track_caller]
fn assert_same_state(found: State, expected: State, relative: f64) {
    assert_close(found.r, expected.r, relative);
    assert_close(found.v, expected.v, relative);
}

#[test]
fn nearly_rectilinear_orbit() {
    let start = State::new([8000.0, 1000.0, 0.0], [-0.5, -0.5, 0.0]);
    let end = conic::propagate(EARTH_MU, &start, 3600.0).unwrap();
    assert_close(end.r, [3212.3228524, 69.5269752929, 0.0].into(), 1e-10);
}

#[test]
fn zero_time_is_the_same_state_and_negative_time_the_reverse() {
    let mut rng = seeded(1);
    for _ in 0..5000 {
        let (start, dt) = (random_state(&mut rng), rng.random_range(0.0..2e4));
        assert_eq!(conic::propagate(EARTH_MU, &start, 0.0).unwrap(), start);
        let end = conic::propagate(EARTH_MU, &start, dt).unwrap();
        assert_same_state(conic::propagate(EARTH_MU, &end, -dt).unwrap(), start, 1e-8);
    }
}

#[test]
fn a_lane_does_not_depend_on_its_neighbours() {
    let mut rng = seeded(2);
    let states: Vec<_> = (0..1003).map(|_| random_state(&mut rng)).collect();
    let dts: Vec<_> = (0..1003)
        .map(|_| 10f64.powf(rng.random_range(0.0..6.0)))
        .collect();
    let mut together = states.clone();
    conic::propagate_batch(EARTH_MU, &states, &dts, &mut together).unwrap();
    for ((state, dt), expected) in states.iter().zip(dts).zip(together) {
        let mut alone = [State::default()];
        conic::propagate_batch(EARTH_MU, &[*state], &[dt], &mut alone).unwrap();
        assert_eq!(alone[0], expected);
        assert_same_state(
            conic::propagate(EARTH_MU, state, dt).unwrap(),
            expected,
            1e-8,
        );
    }
}

#[test]
fn bad_input_is_named_and_spares_the_rest_of_a_batch() {
    let good = State::new([7000.0, 0.0, 0.0], [0.0, 8.0, 0.0]);
    let message = |mu, state, dt| conic::propagate(mu, &state, dt).unwrap_err().to_string();
    assert!(message(-1.0, good, 1.0).contains("mu is -1"));
    assert!(message(1.0, good, f64::NAN).contains("time step"));
    assert!(message(1.0, State::default(), 1.0).contains("distance"));
    assert!(message(1.0, good, 1e308).contains("no finite result"));

    let mut out = [State::default(); 2];
    let error = conic::propagate_batch(EARTH_MU, &[good; 2], &[f64::NAN, 9.0], &mut out);
    assert!(error.unwrap_err().to_string().contains("time step"));
    assert!(!out[0].is_finite() && out[1].is_finite());
    assert!(conic::propagate_batch(EARTH_MU, &[good], &[1.0], &mut out).is_err());
}

#[test]
fn elements_match_vallado_example_2_5() {
    let state = State::new(
        [6524.834, 6862.875, 6448.296],
        [4.901327, 5.533756, -1.976341],
    );
    let elements = Elements::from_state(EARTH_MU, &state).unwrap();
    assert_relative_eq!(elements.semi_major_axis(), 36127.343, max_relative = 1e-6);
    assert_relative_eq!(elements.eccentricity, 0.832853, epsilon = 1e-6);
    assert_relative_eq!(elements.inclination.to_degrees(), 87.870, epsilon = 1e-3);
    assert_relative_eq!(elements.node.to_degrees(), 227.898, epsilon = 1e-3);
    assert_relative_eq!(
        elements.argument_of_periapsis.to_degrees(),
        53.38,
        epsilon = 1e-2
    );
    assert_relative_eq!(elements.true_anomaly.to_degrees(), 92.335, epsilon = 1e-3);
}

#[test]
fn singular_orbits_round_trip_through_both_sets_of_elements() {
    let mut rng = seeded(3);
    for _ in 0..20_000 {
        let mut pick =
            |special: &[f64], range| match special.get(rng.random_range(0..2 * special.len())) {
                Some(&value) => value,
                None => rng.random_range(range),
            };
        let eccentricity = pick(&[0.0, 1e-15, 1e-13, 1e-9, 1.0, 1.0 - 1e-12, 1e6], 0.0..3.0);
        let reach = if eccentricity < 0.9 { PI } else { 1.5 };
        let elements = Elements {
            semi_latus_rectum: 9000.0,
            eccentricity,
            inclination: pick(&[0.0, 1e-15, 1e-13, FRAC_PI_2, PI - 1e-13, PI], 0.0..PI),
            node: pick(&[0.0, PI], 0.0..TAU),
            argument_of_periapsis: pick(&[0.0, PI], 0.0..TAU),
            true_anomaly: pick(&[0.0, reach], -reach..reach),
        };
        let state = elements.to_state(EARTH_MU).unwrap();
        let classical = Elements::from_state(EARTH_MU, &state).unwrap();
        assert_same_state(classical.to_state(EARTH_MU).unwrap(), state, 1e-12);
        let equinoctial = Equinoctial::from_state(EARTH_MU, &state).unwrap();
        assert_same_state(equinoctial.to_state(EARTH_MU).unwrap(), state, 1e-12);
        let sense = if equinoctial.retrograde { -1.0 } else { 1.0 };
        let periapsis = elements.argument_of_periapsis + sense * elements.node;
        let error = equinoctial.g - eccentricity * periapsis.sin();
        assert!(error.abs() < 1e-12 * (1.0 + eccentricity));
    }
}

#[test]
fn undefined_angles_are_zero() {
    let elements = |v| Elements::from_state(EARTH_MU, &State::new([1e4, 0.0, 0.0], [0.0, v, 0.0]));
    let retrograde = elements(-8.0).unwrap();
    assert_eq!((retrograde.inclination, retrograde.node), (PI, 0.0));
    assert_eq!(
        (retrograde.argument_of_periapsis, retrograde.true_anomaly),
        (0.0, 0.0)
    );
    assert_eq!(elements(-5.0).unwrap().true_anomaly, PI);
    let circular = elements((EARTH_MU / 1e4).sqrt()).unwrap();
    assert_eq!(circular.argument_of_periapsis, 0.0);
    assert!(
        elements(0.0)
            .unwrap_err()
            .to_string()
            .contains("angular momentum")
    );
}

#[test]
fn anomalies_satisfy_keplers_equation_on_every_conic() {
    let mut rng = seeded(4);
    for e in [0.0, 0.3, 0.99, 1.0 - 1e-12, 1.0, 1.0 + 1e-12, 1.5, 1e6] {
        for _ in 0..1000 {
            let mean = rng.random_range(-1.0..1.0) * 10f64.powf(rng.random_range(-12.0..4.0));
            let x: f64 = conic::eccentric_from_mean(mean, e).unwrap();
            let textbook = match e {
                ..1.0 => x - e * x.sin(),
                1.0 => x + x.powi(3) / 3.0,
                _ => e * x.sinh() - x,
            };
            assert!(
                (textbook - mean).abs() < 1e-14 * (mean.abs() + x.abs()),
                "{e} {mean}"
            );
            let again = conic::mean_from_eccentric(x, e).unwrap();
            assert_relative_eq!(again, mean, max_relative = 1e-13);
        }
    }
}

#[test]
fn true_anomaly_advances_as_the_propagator_says() {
    for e in [0.2, 1.0, 2.5] {
        let at = |true_anomaly| Elements {
            semi_latus_rectum: 1.0,
            eccentricity: e,
            inclination: 0.3,
            node: 1.0,
            argument_of_periapsis: 2.0,
            true_anomaly,
        };
        let rate = if e == 1.0 {
            2.0
        } else {
            at(0.0).semi_major_axis().abs().powf(-1.5)
        };
        let mean = conic::mean_from_true(-1.0, e).unwrap() + 9.0 * rate;
        let end = at(conic::true_from_mean(mean, e).unwrap())
            .to_state(1.0)
            .unwrap();
        let flown = conic::propagate(1.0, &at(-1.0).to_state(1.0).unwrap(), 9.0).unwrap();
        assert_same_state(flown, end, 1e-12);
    }
    assert!(conic::mean_from_true(3.0, 2.0).is_err());
}

#[test]
fn transfers_match_published_values() {
    // Vallado, example 6-1.
    let to_geo = conic::hohmann(EARTH_MU, 6378.137 + 191.34411, 6378.137 + 35781.34857).unwrap();
    assert_relative_eq!(
        to_geo.departure_dv + to_geo.arrival_dv,
        3.935224,
        epsilon = 1e-5
    );
    assert_relative_eq!(to_geo.tof / 3600.0, 5.256713, epsilon = 1e-5);
    // Kechichian's spiral from 7000 km and 28.5° to the geostationary orbit.
    let spiral = conic::edelbaum(EARTH_MU, 7000.0, 42166.0, 28.5_f64.to_radians()).unwrap();
    assert_relative_eq!(spiral, 5.7838, epsilon = 1e-4);
    let sphere = conic::sphere_of_influence(Body::EARTH.mu, Body::SUN.mu, AU).unwrap();
    assert_relative_eq!(sphere, 924_647.0, max_relative = 1e-4);
    let to_mars = conic::hohmann(Body::SUN.mu, AU, 1.523_7 * AU).unwrap();
    assert_relative_eq!(to_mars.tof / DAY, 258.9, epsilon = 0.1);
}

#[test]
fn one_exhaust_speed_leaves_one_part_in_e() {
    let fraction = conic::mass_fraction(2.941_995, 300.0).unwrap();
    assert_relative_eq!(fraction, (-1.0_f64).exp(), max_relative = 1e-14);
    assert_relative_eq!(
        conic::rocket_dv(fraction, 300.0).unwrap(),
        2.941_995,
        epsilon = 1e-14
    );
    assert!(conic::rocket_dv(1.5, 300.0).is_err());
}

#[test]
fn the_shape_and_gausss_equations_agree_with_the_elements() {
    let mut rng = seeded(31);
    for _ in 0..200 {
        let r = random_vector(&mut rng, 3000.0) + Vector3::new(9000.0, 0.0, 0.0);
        let v = random_vector(&mut rng, 3.0) + Vector3::new(0.0, 7.0, 0.0);
        let state = State::new(r, v);
        let (elements, found) = (
            Elements::from_state(EARTH_MU, &state).unwrap(),
            shape(EARTH_MU, state.into()),
        );
        assert!((found.periapsis() / elements.periapsis() - 1.0).abs() < 1e-12);
        let apoapsis = elements.apoapsis().unwrap_or(f64::INFINITY);
        assert!((found.apoapsis().recip() - apoapsis.recip()).abs() < 1e-16);

        let listed = |v: Vector3<f64>| {
            let it = Equinoctial::from_state(EARTH_MU, &State::new(r, v)).unwrap();
            [
                it.semi_latus_rectum.ln(),
                it.f,
                it.g,
                it.h,
                it.k,
                it.true_longitude,
            ]
        };
        let [_, f, g, h, k, longitude] = listed(v);
        let (rates, axes) = (
            gauss([f, g, h, k], longitude.sin_cos()),
            frame::rsw(&state).unwrap(),
        );
        let scale = (found.semi_latus_rectum / EARTH_MU).sqrt();
        for (column, axis) in axes.column_iter().enumerate() {
            let (ahead, behind) = (listed(v + axis * 1e-6), listed(v - axis * 1e-6));
            for (row, rate) in rates.iter().enumerate() {
                assert!(((ahead[row] - behind[row]) / 2e-6 - scale * rate[column]).abs() < 1e-7);
            }
        }
    }
}
