use periapse_astro_core::constants::DAY;
use periapse_astro_core::ephemeris::{Ephemeris, MoonOrbit};
use periapse_astro_core::flyby::{self, BPlane};
use periapse_astro_core::time::Span;
use periapse_astro_core::{Body, State, Vector3};
use periapse_dynamics::flyby::{Flyby, Outcome};
use periapse_dynamics::force::{PointMass, ThirdBodies};
use periapse_dynamics::{Craft, Propagator, SolarSystem};

const JUPITER: Body = Body::JUPITER;
const SPHERE: f64 = 4.8e7;
const V_INF: f64 = 8.0;

fn approach(body: Body, periapsis: f64) -> BPlane {
    let aim = periapsis * (1.0 + 2.0 * body.mu / (periapsis * V_INF * V_INF)).sqrt();
    BPlane::new(
        &(Vector3::new(0.6, 0.8, 0.0) * V_INF),
        &Vector3::z(),
        0.8 * aim,
        0.6 * aim,
    )
    .unwrap()
}

fn two_body(periapsis: f64, burn: f64) -> (Craft, Outcome) {
    let flyby = Flyby::new(JUPITER, SPHERE, PointMass::of(JUPITER)).periapsis_burn(burn);
    let entry = flyby
        .conic_entry(&approach(JUPITER, periapsis), 1e7, 800.0)
        .unwrap();
    (entry, flyby.fly(&entry).unwrap())
}

#[test]
fn with_no_perturbation_it_is_the_hyperbola() {
    let (entry, Outcome::Exit { periapsis, exit }) = two_body(4e5, 0.0) else {
        panic!()
    };
    assert!((periapsis.time - 1e7).abs() < 1e-5 && (periapsis.state.r.norm() - 4e5).abs() < 1e-5);
    assert!(
        [entry, exit]
            .iter()
            .all(|craft| (craft.state.r.norm() - SPHERE).abs() < 1e-4)
    );
    assert!((exit.time + entry.time - 2e7).abs() < 1e-4);
    let reversed = State::new(exit.state.r, -exit.state.v);
    let v_out = -BPlane::from_state(JUPITER.mu, &reversed, &Vector3::z())
        .unwrap()
        .v_in;
    let turn = v_out.angle(&approach(JUPITER, 4e5).v_in);
    assert!((turn - flyby::turn_angle(JUPITER.mu, V_INF, 4e5).unwrap()).abs() < 1e-10);
}

#[test]
fn an_impact_is_an_outcome_however_shallow() {
    for depth in [5e4, 10.0, 1e-3] {
        let (_, outcome) = two_body(JUPITER.radius - depth, 0.0);
        let Outcome::Impact(craft) = outcome else {
            panic!("{depth}: {outcome:?}")
        };
        assert!((craft.state.r.norm() - JUPITER.radius).abs() < 1e-6 && craft.time < 1e7);
    }
    assert!(matches!(
        two_body(JUPITER.radius + 1e-3, 0.0).1,
        Outcome::Exit { .. }
    ));
}

#[test]
fn a_braking_burn_captures_or_crashes() {
    let burn = flyby::capture_dv(JUPITER.mu, V_INF, 4e5, 0.9).unwrap();
    let (_, Outcome::Capture { apoapsis, .. }) = two_body(4e5, -burn) else {
        panic!()
    };
    assert!((apoapsis.state.r.norm() / (19.0 * 4e5) - 1.0).abs() < 1e-9);
    assert!(matches!(two_body(4e5, -20.0).1, Outcome::Impact(_)));
}

#[test]
fn a_perturbed_flyby_is_the_same_flown_about_the_sun() {
    // A planet that obeys the same forces as the craft, so that both frames describe one motion.
    let (venus, time) = (Body::VENUS, 100.0 * DAY);
    let start = State::new([1.08e8, 0.0, 0.0], [0.0, 35.0, 1.0]);
    let epoch = periapse_astro_core::time::from_seconds_past_j2000(0.0).unwrap();
    let path = periapse_astro_core::ephemeris::FixedConic::from_state(
        Body::SUN.mu + venus.mu,
        epoch,
        start,
    );
    let system = SolarSystem::default().with(venus, path.unwrap());
    let (planet, _, others, _) = system.encounter(venus, time).unwrap();
    let flyby = Flyby::new(
        venus,
        system.sphere_of_influence(venus, time).unwrap(),
        (planet, others),
    );
    let entry = flyby
        .conic_entry(&approach(venus, 7000.0), time, 1.0)
        .unwrap();
    let Outcome::Exit { periapsis, exit } = flyby.fly(&entry).unwrap() else {
        panic!()
    };
    assert!((periapsis.state.r.norm() - 7000.0).abs() > 5.0);

    let about_sun = |craft: Craft| {
        let State { r, v } = system.centre(venus, craft.time).unwrap();
        Craft {
            state: State::new(craft.state.r + r, craft.state.v + v),
            ..craft
        }
    };
    let planet = ThirdBodies::new().with(venus.mu, system.barycentre(venus).unwrap());
    let end =
        Propagator::new((PointMass::of(Body::SUN), planet)).propagate(&about_sun(entry), exit.time);
    assert!((end.unwrap().state.r - about_sun(exit).state.r).norm() < 1e-2);
}

#[test]
fn a_flyby_among_moons_can_be_flown_back_from_its_periapsis() {
    let system = SolarSystem::mean_elements(Span {
        start: -200.0 * DAY,
        end: 200.0 * DAY,
    })
    .unwrap();
    let flyby = Flyby::new(JUPITER, SPHERE, system.encounter(JUPITER, 0.0).unwrap());
    let wanted = Craft::new(
        0.0,
        approach(JUPITER, 7e5).periapsis_state(JUPITER.mu).unwrap(),
        1.0,
    );
    let entry = flyby.entry_before(&wanted).unwrap();
    let Outcome::Exit { periapsis, .. } = flyby.fly(&entry).unwrap() else {
        panic!()
    };
    assert!((periapsis.state.r - wanted.state.r).norm() < 1e-3);

    let too_late = flyby
        .fly(&Craft {
            time: 150.0 * DAY,
            ..entry
        })
        .unwrap_err();
    assert!(
        too_late.to_string().contains("outside the ephemeris"),
        "{too_late}"
    );
    assert!(
        flyby
            .fly(&Craft {
                state: State::new(entry.state.r, -entry.state.v),
                ..entry
            })
            .is_err()
    );
    assert!(
        flyby
            .conic_entry(&approach(JUPITER, 2.0 * SPHERE), 0.0, 1.0)
            .is_err()
    );
    assert!(system.encounter(Body::PLUTO, 0.0).is_err());
}

#[test]
fn moons_keep_to_keplers_laws_and_their_planets_equators() {
    for moon in Body::ALL.iter().filter(|body| body.planet().is_some()) {
        let (planet, orbit) = (moon.planet().unwrap(), MoonOrbit::of(*moon).unwrap());
        let State { r, v } = orbit.state_at(3e8).unwrap();
        assert!(
            (v.norm_squared() * r.norm() / (planet.mu + moon.mu) - 1.0).abs() < 0.07,
            "{}",
            moon.name
        );
        let tilt = r
            .cross(&v)
            .angle(&(planet.orientation.pole(3e8) * planet.orientation.spin_rate()));
        let expected = match moon.name {
            "Moon" => 18.0..29.0,
            "Iapetus" => 15.0..16.0,
            "Triton" => 156.0..158.0,
            _ => 0.0..0.7,
        };
        assert!(
            expected.contains(&tilt.to_degrees()),
            "{} {}",
            moon.name,
            tilt.to_degrees()
        );
    }
}
