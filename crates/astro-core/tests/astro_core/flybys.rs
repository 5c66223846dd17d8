use std::f64::consts::PI;

use approx::assert_relative_eq;
use periapse_astro_core::flyby::{self, BPlane};
use periapse_astro_core::{Vector3, conic};
use rand::Rng;

use crate::{EARTH_MU, assert_close, random_vector, seeded};

#[test]
fn an_aimed_approach_flies_the_predicted_turn() {
    let mut rng = seeded(1);
    let pole = Vector3::z();
    for _ in 0..1000 {
        let (v_in, aim) = (random_vector(&mut rng, 9.0), random_vector(&mut rng, 5e4));
        let plane = BPlane::new(&v_in, &pole, aim.x, aim.y).unwrap();
        let closest = plane.periapsis_state(EARTH_MU).unwrap();
        let fly = |dt| conic::propagate(EARTH_MU, &closest, dt).unwrap();
        assert_close(fly(-1e16).v, v_in, 1e-8);
        let radius = closest.r.norm();
        let turn = flyby::turn_angle(EARTH_MU, v_in.norm(), radius).unwrap();
        assert_relative_eq!(turn, v_in.angle(&fly(1e16).v), epsilon = 1e-8);
        let periapsis = flyby::periapsis(EARTH_MU, v_in.norm(), turn).unwrap();
        assert_relative_eq!(periapsis, radius, max_relative = 1e-9);

        let read = BPlane::from_state(EARTH_MU, &fly(-3e4), &pole).unwrap();
        assert_close(read.b, plane.b, 1e-9);
        assert_relative_eq!(read.b_r, aim.y, epsilon = 1e-4);
        // The B-plane's T and R are the flyby's b₂ and b₃, and the turn is away from the aim point.
        let angle = (-aim.y).atan2(-aim.x);
        let v_out = flyby::unpowered(EARTH_MU, &v_in, &pole, radius, angle).unwrap();
        assert_close(v_out, fly(1e16).v, 1e-8);
    }
}

#[test]
fn a_powered_flyby_solves_its_turn_equation() {
    let mut rng = seeded(2);
    for _ in 0..20_000 {
        let (p, q) = [(); 2]
            .map(|()| 10f64.powf(rng.random_range(-2.0..2.0)))
            .into();
        let small = 10f64.powf(rng.random_range(-4.0..0.0));
        let turn = [small, PI - small, rng.random_range(0.0..PI)][rng.random_range(0..3)];
        let v_out = Vector3::new(turn.cos(), turn.sin(), 0.0) * q;
        let burn = flyby::powered(EARTH_MU, &(Vector3::x() * p), &v_out).unwrap();
        let half = |speed| 0.5 * flyby::turn_angle(EARTH_MU, speed, burn.periapsis).unwrap();
        assert_relative_eq!(half(p) + half(q), turn, max_relative = 1e-10);
        let speed = |v: f64| (v * v + 2.0 * EARTH_MU / burn.periapsis).sqrt();
        assert_relative_eq!(
            burn.dv,
            (speed(p) - speed(q)).abs(),
            epsilon = 1e-14 * speed(p + q)
        );
    }
}

#[test]
fn powered_flybys_with_no_turn_or_a_full_one() {
    let burn = |q: f64| flyby::powered(EARTH_MU, &Vector3::x(), &(Vector3::x() * q));
    assert_eq!(
        (burn(3.0).unwrap().dv, burn(3.0).unwrap().periapsis),
        (2.0, f64::INFINITY)
    );
    assert_eq!(
        (burn(-3.0).unwrap().dv, burn(-3.0).unwrap().periapsis),
        (0.0, 0.0)
    );
    assert!(burn(0.0).unwrap_err().to_string().contains("outgoing"));
}

#[test]
fn the_turn_limited_cost_is_the_law_of_cosines() {
    let mut rng = seeded(3);
    for _ in 0..5000 {
        let (v_in, v_out) = (random_vector(&mut rng, 8.0), random_vector(&mut rng, 8.0));
        let (p, q) = (v_in.norm(), v_out.norm());
        let left = (v_in.angle(&v_out) - flyby::turn_angle(EARTH_MU, p, 6700.0).unwrap()).max(0.0);
        let expected = (p * p + q * q - 2.0 * p * q * left.cos()).sqrt();
        let passage = flyby::turn_limited(EARTH_MU, &v_in, &v_out, 6700.0).unwrap();
        assert_relative_eq!(passage.dv, expected, epsilon = 1e-9);
        let turn = flyby::turn_angle(EARTH_MU, p, passage.periapsis).unwrap();
        assert_relative_eq!(turn + left, v_in.angle(&v_out), epsilon = 1e-9);
    }
}

#[test]
fn escape_from_a_circle_costs_the_known_share_of_its_speed() {
    let dv = flyby::capture_dv(EARTH_MU, 0.0, 6678.0, 0.0).unwrap();
    assert_relative_eq!(
        dv,
        (2f64.sqrt() - 1.0) * (EARTH_MU / 6678.0).sqrt(),
        epsilon = 1e-14
    );
    // Curtis, example 8.4: leaving a 300 km orbit for Mars.
    let dv = flyby::capture_dv(EARTH_MU, 2.943, 6678.0, 0.0).unwrap();
    assert_relative_eq!(dv, 3.590, epsilon = 1e-3);
}
