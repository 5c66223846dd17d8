//! Several objectives: the tools against brute force, and the optimisers against known fronts.

use periapse_optim::pareto::{crowding_distances, dominates, hypervolume, non_dominated_sort};
use periapse_optim::{
    Bounds, FnProblem, Leader, Mopso, Nsga2, Optimizer, Outputs, Problem, Rng, Runner, Search, Stop,
};

use crate::functions::{dtlz2, sphere, zdt, zdt_shape};
use crate::roster::{assert_none, parse, run};

/// Whole-numbered points, which tie often.
fn lattice_points(objectives: usize, rng: &mut Rng) -> Vec<Vec<f64>> {
    (0..rng.below(40))
        .map(|_| (0..objectives).map(|_| rng.below(6) as f64).collect())
        .collect()
}

#[test]
fn sorting_agrees_with_peeling_off_one_front_at_a_time() {
    let mut rng = Rng::new(1);
    for trial in 0..400 {
        let points = lattice_points(1 + trial % 4, &mut rng);
        let mut left: Vec<usize> = (0..points.len()).collect();
        for mut front in non_dominated_sort(&points).unwrap() {
            let (beaten, unbeaten): (Vec<usize>, Vec<usize>) = left
                .iter()
                .partition(|&&i| left.iter().any(|&j| dominates(&points[j], &points[i])));
            front.sort_unstable();
            assert_eq!(front, unbeaten);
            left = beaten;
        }
        assert!(left.is_empty());
    }
}

#[test]
fn hypervolume_agrees_with_counting_cells() {
    let mut rng = Rng::new(2);
    for trial in 0..200 {
        let objectives = 1 + trial % 5;
        let points = lattice_points(objectives, &mut rng);
        let is_covered = |cell: &u32| {
            let corner = |axis: usize| f64::from(cell / 5_u32.pow(axis as u32) % 5);
            points
                .iter()
                .any(|point| (0..objectives).all(|axis| point[axis] <= corner(axis)))
        };
        let cells = (0..5_u32.pow(objectives as u32)).filter(is_covered).count();
        assert_eq!(
            hypervolume(&points, &vec![5.0; objectives]).unwrap(),
            cells as f64
        );
    }
}

#[test]
fn crowding_by_hand_and_on_a_collapsed_front() {
    let distances = crowding_distances(&[[0.0, 8.0], [3.0, 2.0], [1.0, 4.0], [4.0, 0.0]]).unwrap();
    assert_eq!(
        distances,
        [f64::INFINITY, 0.75 + 0.5, 0.75 + 0.75, f64::INFINITY]
    );
    assert_eq!(crowding_distances(&[[1.0, 1.0]; 3]).unwrap(), [0.0; 3]);
}

#[test]
fn ragged_or_failed_points_are_refused() {
    assert!(non_dominated_sort(&[vec![1.0, 2.0], vec![1.0]]).is_err());
    assert!(crowding_distances(&[[1.0, f64::NAN]]).is_err());
    assert!(hypervolume(&[[1.0, 2.0]], &[3.0]).is_err());
    assert!(hypervolume(&[[1.0, 2.0]], &[3.0, f64::INFINITY]).is_err());
}

fn front(problem: &dyn Problem, optimizer: impl Optimizer) -> Vec<Vec<f64>> {
    let outcome = run(problem, optimizer, 1, Stop::evaluations(25_000)).unwrap();
    outcome
        .front
        .into_iter()
        .map(|solution| solution.objectives)
        .collect()
}

/// The hypervolume found over that of the true front.
fn zdt_share(number: u32, optimizer: impl Optimizer) -> f64 {
    let on_front = |step| {
        [
            step / 2000.0,
            zdt_shape(number, step / 2000.0, step / 2000.0),
        ]
    };
    let exact: Vec<_> = (0..=2000).map(f64::from).map(on_front).collect();
    hypervolume(&front(&zdt(number), optimizer), &[1.1, 1.1]).unwrap()
        / hypervolume(&exact, &[1.1, 1.1]).unwrap()
}

#[test]
fn both_optimisers_cover_the_zdt_fronts() {
    let nsga2 = (1..=4).map(|number| ("nsga2", number, zdt_share(number, Nsga2::default())));
    let nearest = (1..=3).map(|number| ("mopso", number, zdt_share(number, Mopso::default())));
    let sparse = (1..=3).map(|number| {
        (
            "sparse",
            number,
            zdt_share(number, Mopso::default().leader(Leader::Sparse)),
        )
    });
    let shares = nsga2
        .chain(nearest)
        .chain(sparse)
        .inspect(|share| println!("{share:?}"));
    assert_none(
        shares
            .filter(|share| share.2 < 0.98)
            .map(|share| format!("{share:?}")),
    );
}

#[test]
fn nsga2_finds_the_sphere_of_dtlz2() {
    let front = front(&dtlz2(), Nsga2::default());
    assert!(
        front.iter().map(|point| sphere(point).sqrt()).sum::<f64>() < 1.02 * front.len() as f64
    );
    let exact = 1.1_f64.powi(3) - std::f64::consts::FRAC_PI_6;
    assert!(hypervolume(&front, &[1.1; 3]).unwrap() > 0.86 * exact);
}

#[test]
fn a_constrained_front_is_feasible_and_bounded_in_size() {
    // Deb's CONSTR, whose front runs from f1 = 7/18 to 1.
    let bounds = Bounds::new([(0.1, 1.0), (0.0, 5.0)]).unwrap();
    let problem = FnProblem::with_outputs(
        bounds,
        Outputs::default().objectives(2).inequalities(2),
        |x, out| {
            out.copy_from_slice(&[
                x[0],
                (1.0 + x[1]) / x[0],
                6.0 - x[1] - 9.0 * x[0],
                1.0 + x[1] - 9.0 * x[0],
            ]);
        },
    );
    for settings in [
        "name = 'nsga2', population = 50",
        "name = 'mopso', archive = 50",
    ] {
        let front = run(&problem, parse(settings), 1, Stop::generations(200))
            .unwrap()
            .front;
        assert!(
            (45..=51).contains(&front.len()),
            "{settings}: {}",
            front.len()
        );
        assert!(
            front[0].objective() < 0.41 && front[front.len() - 1].objective() > 0.98,
            "{settings}"
        );
        for solution in &front {
            let [first, second] = solution.objectives[..] else {
                panic!()
            };
            let least = (7.0 - 9.0 * first).max(1.0) / first;
            assert!(
                solution.is_feasible() && second < 1.1 * least,
                "{settings}: {solution:?}"
            );
        }
    }
}

#[test]
fn islands_and_the_default_search_give_one_merged_front() {
    for text in ["", "optimizers = [{ name = 'nsga2' }, { name = 'mopso' }]"] {
        let search: Search = toml::from_str(text).unwrap();
        let outcome = Runner::new(&zdt(1))
            .stop(Stop::evaluations(30_000))
            .search(&search)
            .unwrap();
        let front: Vec<_> = outcome
            .front
            .iter()
            .map(|solution| &solution.objectives)
            .collect();
        assert_eq!(
            non_dominated_sort(&front).unwrap(),
            [Vec::from_iter(0..front.len())]
        );
        assert!(hypervolume(&front, &[1.1, 1.1]).unwrap() > 0.86);
    }
}
