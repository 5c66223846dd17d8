//! From the Earth to the Moon.

use periapse_astro_core::conic::Elements;
use periapse_astro_core::simd::Vec3;
use periapse_astro_core::{State, Vector3};
use periapse_dynamics::force::{Point, Steering};
use periapse_missions::gtoc8::ascent::{ApogeeLaw, Method, arrivals, raise_apogee, thrust_alone};
use rand::{Rng, SeedableRng};

use super::fixture::{DAY, MU, moon};

fn apogee(state: &State) -> f64 {
    Elements::from_state(MU, state).unwrap().apoapsis().unwrap()
}

#[test]
fn the_law_points_along_the_gradient_of_the_apogee() {
    let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(8);
    for _ in 0..200 {
        let mut vector = |size: f64| Vector3::from_fn(|_, _| rng.random_range(-size..size));
        let (r, v) = (vector(1e5), vector(1.0));
        let gradient = Vector3::from_fn(|axis, _| {
            let step = Vector3::ith(axis, 1e-6);
            apogee(&State::new(r, v + step)) - apogee(&State::new(r, v - step))
        });
        let point = Point::new(0.0, Vec3::from(r), Vec3::from(v), 1.0);
        let throttle = Vector3::from(ApogeeLaw::new(MU).throttle(&point));
        assert!((throttle - gradient.normalize()).norm() < 1e-5);
    }
}

#[test]
fn the_apogee_after_200_days_is_that_of_the_paper() {
    let after = |method| raise_apogee(method, 200.0 * DAY).unwrap();
    let (law, numerical) = (after(Method::LocallyOptimal), after(Method::Numerical));
    assert!((apogee(&law.state) - 413_395.0).abs() < 1.0);
    assert!(apogee(&numerical.state) > 428_840.0);
    let perigee = |state: &State| Elements::from_state(MU, state).unwrap().periapsis();
    assert!(perigee(&after(Method::Eccentric).state) < 0.6 * perigee(&law.state));
    let left =
        4000.0 * (-3.0_f64 / (450.0 * 9.80665e-3)).exp() - 200.0 * DAY * 0.1 / (5000.0 * 9.80665);
    assert!((law.mass - left).abs() < 1e-6 && (numerical.mass - left).abs() < 1e-6);
    for duration in [-1.0, f64::NAN, 381.0 * DAY] {
        let message = raise_apogee(Method::Numerical, duration)
            .unwrap_err()
            .to_string();
        assert!(message.contains("from 0 to 380 days"), "{message}");
    }
}

#[test]
fn ascents_leave_in_january_and_meet_the_moon_at_a_node() {
    assert!(arrivals().len() > 20 && arrivals().is_sorted_by_key(|it| it.time()));
    for arrival in arrivals().iter().step_by(5) {
        assert!((0.0..=31.0 * DAY).contains(&arrival.departure()));
        assert!(moon(arrival.time()).r.z.abs() < 1e-3 && arrival.miss().unwrap() < 1.0);
    }
}

#[test]
fn thrust_alone_takes_over_eight_years() {
    let spiral = thrust_alone().unwrap();
    assert!((spiral.duration / DAY - 3078.268).abs() < 0.01);
    assert!((spiral.final_mass - 3492.75).abs() < 0.01);
}
