//! The classical solvers against Izzo's, and Shepperd's matrix against dual numbers.

use nalgebra::Matrix6;
use periapse_astro_core::simd::{Dual, Vec3};
use periapse_astro_core::{State, Vector3, conic};
use periapse_lambert::{Branch, Classical, Direction, Error, Izzo, Transfer, kepler_transition};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

fn vector(rng: &mut impl Rng) -> Vector3<f64> {
    Vector3::from_fn(|_, _| rng.random_range(-1.0..1.0)).normalize() * rng.random_range(0.3..2.0)
}

fn both(mu: f64) -> [Classical; 2] {
    [
        Classical::universal_variable(mu),
        Classical::p_iteration(mu),
    ]
}

#[test]
fn both_methods_find_every_arc_that_izzo_does() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    for index in 0..10_000 {
        let tof = 10f64.powf(rng.random_range(-1.0..1.7));
        let transfer = Transfer::new(vector(&mut rng), vector(&mut rng), tof);
        let direction = [Direction::Prograde, Direction::Retrograde][index % 2];
        for arc in Izzo::new(1.0)
            .direction(direction)
            .solve_all(&transfer, 3)
            .unwrap()
        {
            for solver in both(1.0) {
                let solver = solver.direction(direction).branch(arc.branch);
                let ours = solver.solve(&transfer).unwrap();
                let gap = (ours.v1 - arc.v1).norm() + (ours.v2 - arc.v2).norm();
                assert!(gap < 1e-8 * arc.v1.norm(), "{solver:?} {transfer:?} {gap}");
            }
        }
    }
}

#[test]
fn hard_cases_are_solved_or_refused() {
    let mu = 398_600.441_8;
    let long_way = Transfer::new([10_000.0, 0.0, 0.0], [8_000.0, -5_000.0, 0.0], 7_200.0);
    let opposite = Transfer::new([7_000.0, 0.0, 0.0], [-9_100.0, 0.0, 0.0], 3_000.0);
    for solver in both(mu) {
        let v1 = solver.solve(&long_way).unwrap().v1;
        assert!((v1 - Vector3::new(0.365_913, 5.822_881, 0.0)).norm() < 1e-6);
        assert_eq!(solver.solve(&opposite), Err(Error::CollinearOpposite));
        let many = solver.branch(Branch::LongPeriod(9)).solve(&long_way);
        assert!(matches!(
            many,
            Err(Error::TooManyRevolutions { revs: 9, .. })
        ));
        for tof in [0.0, f64::NAN, 1e-30, 1e30] {
            assert!(
                solver.solve(&Transfer { tof, ..long_way }).is_err(),
                "{tof}"
            );
        }
    }
    let normal = Direction::Normal(Vector3::z());
    let [universal, by_p] = both(mu).map(|solver| solver.direction(normal).solve(&opposite));
    let izzo = Izzo::new(mu).direction(normal).solve(&opposite).unwrap();
    assert!((universal.unwrap().v1 - izzo.v1).norm() < 1e-10);
    assert!(matches!(by_p, Err(Error::Inaccurate { .. })));
}

#[test]
fn shepperds_matrix_matches_dual_numbers_on_every_conic() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(2);
    for index in 0..10_000 {
        let (r, mut v) = (vector(&mut rng), vector(&mut rng));
        if index % 4 == 0 {
            // Within 1e-2 to 1e-8 of a parabola.
            let excess = rng.random_range(-1.0..1.0) * 10f64.powf(rng.random_range(-8.0..-2.0));
            v = v.normalize() * (2.0 / r.norm()).sqrt() * (1.0 + excess);
        }
        let dt = rng.random_range(-1.0..1.0) * 10f64.powf(rng.random_range(-3.0..1.5));
        let (_, matrix) = kepler_transition(1.0, &State::new(r, v), dt).unwrap();

        let [x, y, z, vx, vy, vz] = Dual::variables([r.x, r.y, r.z, v.x, v.y, v.z]);
        let start = State {
            r: Vec3::new(x, y, z),
            v: Vec3::new(vx, vy, vz),
        };
        let State { r, v } = conic::generic::propagate(1.0, start, Dual::fixed(dt));
        let expected = Matrix6::from([r.x, r.y, r.z, v.x, v.y, v.z].map(|c| c.partials));
        let error = (matrix - expected.transpose()).amax() / expected.amax();
        assert!(error < 1e-7, "{index}: {error}");
    }
    let circle = State::new([1.0, 0.0, 0.0], [0.0, 1.0, 0.0]);
    assert_eq!(
        kepler_transition(1.0, &circle, 0.0),
        Ok((circle, Matrix6::identity()))
    );
    assert!(kepler_transition(-1.0, &circle, 1.0).is_err());
}
