use std::f64::consts::{PI, TAU};

use periapse_astro_core::conic::{self, Elements};
use periapse_astro_core::{State, Vector3};
use periapse_lambert::{Branch, Direction, Error, Izzo, Solution, Transfer};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

const MU: f64 = 398_600.441_8;

fn random_transfer(rng: &mut impl Rng) -> Transfer {
    let mut position = || Vector3::from_fn(|_, _| rng.random_range(-2e4..2e4));
    Transfer::new(
        position(),
        position(),
        10f64.powf(rng.random_range(3.0..5.3)),
    )
}

#[track_caller]
fn assert_closes(mu: f64, transfer: &Transfer, arc: &Solution, relative: f64) {
    let end = conic::propagate(mu, &State::new(transfer.r1, arc.v1), transfer.tof).unwrap();
    let miss = (end.r - transfer.r2).norm() / transfer.r2.norm();
    assert!(
        miss < relative,
        "{transfer:?} {:?} misses by {miss:e}",
        arc.branch
    );
    assert!((end.v - arc.v2).norm() < relative * (arc.v2.norm() + (mu / end.r.norm()).sqrt()));
}

#[test]
fn just_above_parabolic_time() {
    let transfer = Transfer::new(
        [-7.52669489e7, -3.72205805e8, -9.17950811e6],
        [-6.15200041e6, -3.91985660e8, -5.06520860e5],
        3489390.108265222,
    );
    let arc = Izzo::new(1.32712440018e11).solve(&transfer).unwrap();
    assert!((arc.v1 - Vector3::new(19.5911733717, -7.22478861982, 2.45951706284)).norm() < 1e-9);
}

#[test]
fn the_long_way() {
    let transfer = Transfer::new([10000.0, 0.0, 0.0], [8000.0, -5000.0, 0.0], 7200.0);
    let arc = Izzo::new(MU).solve(&transfer).unwrap();
    assert!((arc.v1 - Vector3::new(0.365913, 5.822881, 0.0)).norm() < 1e-6);
}

#[test]
fn a_polar_plane_is_prograde_the_short_way() {
    let transfer = Transfer::new([0.0, 0.0, 7000.0], [0.0, 9000.0, 0.0], 2000.0);
    let solve = |direction| Izzo::new(MU).direction(direction).solve(&transfer).unwrap();
    let (short, long) = (solve(Direction::ShortWay), solve(Direction::LongWay));
    assert!(short.v1.y > 0.0 && long.v1.y < 0.0);
    assert_eq!(
        (solve(Direction::Prograde), solve(Direction::Retrograde)),
        (short, long)
    );
    assert_eq!(solve(Direction::Normal(Vector3::x())), long);
    assert_closes(MU, &transfer, &short, 1e-13);
    assert_closes(MU, &transfer, &long, 1e-13);
}

#[test]
fn collinear_positions_need_a_normal() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    for _ in 0..1000 {
        let Transfer {
            r1,
            r2: normal,
            tof,
        } = random_transfer(&mut rng);
        let (plain, guided) = (
            Izzo::new(MU),
            Izzo::new(MU).direction(Direction::Normal(normal)),
        );
        let opposite = Transfer::new(r1, -1.3 * r1, tof);
        assert!(
            plain
                .solve(&opposite)
                .unwrap_err()
                .to_string()
                .contains("collinear")
        );
        let arc = guided.solve(&opposite).unwrap();
        assert_closes(MU, &opposite, &arc, 1e-9);
        assert!(r1.cross(&arc.v1).dot(&normal) > 0.0);
        let along = plain.direction(Direction::Normal(r1));
        assert_eq!(along.solve(&opposite), Err(Error::CollinearOpposite));
        for r2 in [r1, 1.7 * r1] {
            assert_eq!(
                guided.solve(&Transfer::new(r1, r2, tof)),
                Err(Error::CollinearAligned)
            );
        }
    }
}

#[test]
fn nearly_collinear_arcs_close() {
    for angle in [1e-9, PI - 1e-9, PI + 1e-9, TAU - 1e-9, 1e-13] {
        for (radius, tof) in [(7000.0, 5000.0), (7000.0, 30_000.0), (9100.0, 4000.0)] {
            let r2 = Vector3::new(f64::cos(angle), f64::sin(angle), 0.0) * radius;
            let transfer = Transfer::new([7000.0, 0.0, 0.0], r2, tof);
            for arc in Izzo::new(MU).solve_all(&transfer, u32::MAX).unwrap() {
                assert_closes(MU, &transfer, &arc, 1e-11);
            }
        }
    }
}

#[test]
fn every_branch_closes_with_its_own_revolutions() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(2);
    for _ in 0..3000 {
        let transfer = random_transfer(&mut rng);
        let solver = Izzo::new(MU).direction(Direction::Retrograde);
        let most = solver.max_revs(&transfer).unwrap();
        let arcs = solver.solve_all(&transfer, u32::MAX).unwrap();
        assert_eq!(arcs.len() as u32, 2 * most + 1);
        let period = |arc: &Solution| {
            let orbit = Elements::from_state(MU, &State::new(transfer.r1, arc.v1)).unwrap();
            orbit.period(MU).unwrap_or(f64::INFINITY)
        };
        for arc in &arcs {
            assert_closes(MU, &transfer, arc, 1e-8);
            assert!(transfer.r1.cross(&arc.v1).z < 0.0);
            assert_eq!((transfer.tof / period(arc)) as u32, arc.branch.revs());
        }
        assert!(
            arcs[1..]
                .chunks(2)
                .all(|pair| period(&pair[0]) < period(&pair[1]))
        );
        let beyond = solver.branch(Branch::LongPeriod(most + 1)).solve(&transfer);
        assert!(matches!(beyond, Err(Error::TooManyRevolutions { .. })));
    }
}

#[test]
fn both_branches_meet_at_the_least_time() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(3);
    for _ in 0..300 {
        let (transfer, revs) = (random_transfer(&mut rng), rng.random_range(1..6));
        let at = |tof| Transfer { tof, ..transfer };
        let (mut low, mut high) = (1.0, 1e6);
        for _ in 0..70 {
            let middle = 0.5 * (low + high);
            let fits = Izzo::new(MU).max_revs(&at(middle)).unwrap() >= revs;
            *if fits { &mut high } else { &mut low } = middle;
        }
        // Had any arc been lost, the two that appear first would already be apart.
        let arcs = Izzo::new(MU).solve_all(&at(high), revs).unwrap();
        let [.., short, long] = arcs[..] else {
            panic!()
        };
        assert!((short.v1 - long.v1).norm() < 1e-6 * short.v1.norm());
        assert_closes(MU, &at(high), &short, 1e-9);
    }
}

#[test]
fn parabolic_and_absurd_times_close_or_are_refused() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(4);
    for _ in 0..1000 {
        let transfer = random_transfer(&mut rng);
        let (sum, chord) = (
            transfer.r1.norm() + transfer.r2.norm(),
            (transfer.r2 - transfer.r1).norm(),
        );
        let euler = ((sum + chord).powf(1.5) - (sum - chord).powf(1.5)) / (6.0 * MU.sqrt());
        let solver = Izzo::new(MU).direction(Direction::ShortWay);
        let arc = solver
            .solve(&Transfer {
                tof: euler,
                ..transfer
            })
            .unwrap();
        assert!((arc.v1.norm_squared() * transfer.r1.norm() / (2.0 * MU) - 1.0).abs() < 1e-12);

        for (mu, time) in [
            (MU, 1e10),
            (MU, 1e-10),
            (MU * 1e10, 1.0),
            (MU * 1e-10, 1.0),
            (MU, 1e300),
        ] {
            let absurd = Transfer {
                tof: transfer.tof * time,
                ..transfer
            };
            match Izzo::new(mu).solve(&absurd) {
                Ok(arc) => assert_closes(mu, &absurd, &arc, 1e-4),
                Err(error) => assert!(matches!(error, Error::IllConditioned { .. })),
            }
        }
    }
}

#[test]
fn a_batch_matches_single_solutions_whatever_its_neighbours() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(5);
    let mut transfers: Vec<_> = (0..1001).map(|_| random_transfer(&mut rng)).collect();
    transfers[7].tof = f64::NAN;
    transfers[8].tof = -1.0;
    transfers[9].r2 = Vector3::zeros();
    for branch in [
        Branch::Direct,
        Branch::ShortPeriod(1),
        Branch::LongPeriod(2),
    ] {
        let solver = Izzo::new(MU).branch(branch);
        let mut arcs = vec![None; transfers.len()];
        solver.solve_batch(&transfers, &mut arcs).unwrap();
        for (transfer, arc) in transfers.iter().zip(arcs) {
            let mut alone = [None];
            solver.solve_batch(&[*transfer], &mut alone).unwrap();
            assert_eq!(alone[0], arc);
            match (solver.solve(transfer), arc) {
                (Ok(single), Some(arc)) => assert!((single.v1 - arc.v1).norm() < 1e-11),
                (single, arc) => assert!(single.is_err() && arc.is_none()),
            }
        }
    }
}

#[test]
fn bad_input_is_named() {
    let good = Transfer::new([1.0, 0.0, 0.0], [0.0, 1.0, 0.0], 1.0);
    for (solver, transfer, cause) in [
        (Izzo::new(0.0), good, "mu"),
        (
            Izzo::new(1.0),
            Transfer { tof: 0.0, ..good },
            "time of flight",
        ),
        (
            Izzo::new(1.0),
            Transfer {
                r1: Vector3::zeros(),
                ..good
            },
            "r1",
        ),
        (
            Izzo::new(1.0),
            Transfer {
                r2: Vector3::repeat(f64::NAN),
                ..good
            },
            "r2",
        ),
        (
            Izzo::new(1.0).direction(Direction::Normal(Vector3::zeros())),
            good,
            "normal",
        ),
    ] {
        let message = solver.solve(&transfer).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}
