//! Perturbed arcs, flown again by another integrator.

use periapse_astro_core::conic::Elements;
use periapse_astro_core::constants::DAY;
use periapse_astro_core::time::Span;
use periapse_astro_core::{Body, State, Vector3};
use periapse_dynamics::force::{Axes, Force, J2, PointMass, Thrust};
use periapse_dynamics::integrate::RungeKutta;
use periapse_dynamics::{Craft, Propagator, SolarSystem};
use periapse_lambert::{Branch, Error, Izzo, Perturbed, PerturbedSolution, Transfer};
use rand::{Rng, SeedableRng};

fn true_miss(force: impl Force, transfer: &Transfer, time: f64, arc: &PerturbedSolution) -> f64 {
    let integrator = RungeKutta::rkf78()
        .tolerance(1e-16)
        .max_step(transfer.tof / 5e3);
    let craft = Craft::new(time, State::new(transfer.r1, arc.v1), 1000.0);
    let end = Propagator::new(force)
        .integrator(integrator)
        .propagate(&craft, time + transfer.tof);
    (end.unwrap().state.r - transfer.r2).norm()
}

/// From the sphere of influence of Earth to that of `target`, along the conic's asymptotes.
fn between_spheres(system: &SolarSystem, target: Body, time: f64, tof: f64) -> Transfer {
    let ends = [(Body::EARTH, time), (target, time + tof)];
    let [from, to] = ends.map(|(body, time)| system.centre(body, time).unwrap());
    let [out, back] = ends.map(|(body, time)| system.sphere_of_influence(body, time).unwrap());
    let arc = Izzo::new(Body::SUN.mu)
        .solve(&Transfer::new(from.r, to.r, tof))
        .unwrap();
    let r1 = from.r + (arc.v1 - from.v).normalize() * out;
    Transfer::new(r1, to.r - (arc.v2 - to.v).normalize() * back, tof)
}

fn planets() -> SolarSystem {
    let (start, end) = (0.0, 6000.0 * DAY);
    SolarSystem::mean_elements(Span { start, end }).unwrap()
}

/// Legs to Jupiter, Mars and Venus in turn, each with its departure.
fn random_legs(system: &SolarSystem) -> impl Iterator<Item = (Transfer, f64)> {
    let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(3);
    let targets = [
        (Body::JUPITER, 900.0),
        (Body::MARS, 250.0),
        (Body::VENUS, 150.0),
    ];
    targets.into_iter().cycle().map(move |(target, days)| {
        let time = rng.random_range(0.0..4000.0) * DAY;
        let tof = rng.random_range(0.7..1.3) * days * DAY;
        (between_spheres(system, target, time, tof), time)
    })
}

fn perihelion_in_solar_radii(transfer: &Transfer) -> f64 {
    let conic = Izzo::new(Body::SUN.mu).solve(transfer).unwrap();
    let orbit = Elements::from_state(Body::SUN.mu, &State::new(transfer.r1, conic.v1));
    orbit.unwrap().periapsis() / Body::SUN.radius
}

#[test]
fn legs_under_eight_planets_close_within_a_metre() {
    let system = planets();
    let solver = Perturbed::new(Body::SUN.mu, system.cruise());
    for (index, (transfer, time)) in random_legs(&system).take(60).enumerate() {
        let arc = solver.solve(&transfer, time);
        if let Err(Error::Missed { .. }) = arc {
            // Double precision cannot carry a metre through the inside of the Sun.
            assert!(
                perihelion_in_solar_radii(&transfer) < 1.0,
                "{index}: {arc:?}"
            );
            continue;
        }
        let arc = arc.unwrap();
        let miss = true_miss(system.cruise(), &transfer, time, &arc);
        assert!(
            arc.first_miss > 100.0 && arc.miss <= 1e-3 && miss < 1e-3,
            "{index}: {miss} {arc:?}"
        );
    }
    let transfer = between_spheres(&system, Body::MARS, 0.0, 200.0 * DAY);
    let late = solver.solve(&transfer, 5900.0 * DAY).unwrap_err();
    assert!(late.to_string().contains("outside the ephemeris"), "{late}");
}

#[test]
fn legs_that_graze_the_sun_close_too() {
    let system = planets();
    let solver = Perturbed::new(Body::SUN.mu, system.cruise());
    let grazes = |leg: &(Transfer, f64)| (1.0..2.0).contains(&perihelion_in_solar_radii(&leg.0));
    for (transfer, time) in random_legs(&system).filter(grazes).take(20) {
        let arc = solver.solve(&transfer, time).unwrap();
        let miss = true_miss(system.cruise(), &transfer, time, &arc);
        assert!(miss < 1e-3, "{miss} {arc:?}");
    }
}

#[test]
fn the_integrated_matrix_takes_over_where_keplers_stalls() {
    let earth = Body::EARTH;
    let force = (
        PointMass::of(earth),
        J2::of(earth),
        Thrust::new(20.0, 3000.0, Axes::Ntw, Vector3::y()),
    );
    let transfer = Transfer::new([7000.0, 0.0, 0.0], [-3000.0, 6000.0, 4000.0], 30_000.0);
    let solver = Perturbed::new(earth.mu, force).branch(Branch::ShortPeriod(3));
    let arc = solver.solve(&transfer, 0.0).unwrap();
    assert!(arc.integrated_matrices > 0 && arc.mass < 1000.0, "{arc:?}");
    assert!(true_miss(force, &transfer, 0.0, &arc) < 1e-3);
    assert_eq!(
        solver.solve_from(&transfer, 0.0, arc.v1).unwrap().flights,
        2
    );
}

#[test]
fn a_miss_that_cannot_be_met_is_stated() {
    let earth = Body::EARTH;
    let solver = Perturbed::new(earth.mu, (PointMass::of(earth), J2::of(earth)));
    let transfer = Transfer::new([7000.0, 0.0, 0.0], [-3000.0, 6000.0, 4000.0], 3000.0);
    let outcome = solver.clone().max_miss(1e-300).solve(&transfer, 0.0);
    assert!(
        matches!(outcome, Err(Error::Missed { miss, .. }) if miss < 1e-8),
        "{outcome:?}"
    );
    assert!(
        solver
            .clone()
            .max_miss(f64::NAN)
            .solve(&transfer, 0.0)
            .is_err()
    );
    assert!(solver.clone().mass(0.0).solve(&transfer, 0.0).is_err());
    assert!(solver.solve(&transfer, f64::NAN).is_err());
}
