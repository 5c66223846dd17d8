//! Beam search on small travelling salesman problems.

use std::sync::atomic::AtomicBool;

use periapse_optim::Rng;
use periapse_optim::beam::{Beam, BeamSearch, Tree};

struct Salesman {
    cities: Vec<(f64, f64)>,
    /// The chance that a move is not offered.
    roadworks: f64,
}

impl Salesman {
    fn new(cities: usize, seed: u64) -> Self {
        let mut rng = Rng::new(seed);
        Self {
            cities: (0..cities)
                .map(|_| (rng.uniform(), rng.uniform()))
                .collect(),
            roadworks: 0.0,
        }
    }

    fn length(&self, path: &[usize]) -> f64 {
        let hop = |pair: &[usize]| {
            let (from, to) = (self.cities[pair[0]], self.cities[pair[1]]);
            (from.0 - to.0).hypot(from.1 - to.1)
        };
        path.windows(2).map(hop).sum()
    }

    fn shortest_by_trying_all(&self, path: &[usize]) -> f64 {
        let unvisited = (0..self.cities.len()).filter(|city| !path.contains(city));
        let lengths = unvisited.map(|city| self.shortest_by_trying_all(&[path, &[city]].concat()));
        lengths
            .reduce(f64::min)
            .unwrap_or_else(|| self.length(&[path, &[0]].concat()))
    }

    fn search(&self, search: BeamSearch<'_>) -> Beam<Vec<usize>> {
        let mut beam = Beam::new([vec![0]]);
        search.run(self, &mut beam).unwrap();
        beam
    }
}

impl Tree for Salesman {
    type Node = Vec<usize>;
    /// The cities visited, and the last of them.
    type Key = (u32, usize);

    fn expand(&self, path: &Vec<usize>, children: &mut Vec<Vec<usize>>, rng: &mut Rng) {
        let open = (0..self.cities.len())
            .filter(|city| !path.contains(city) && !rng.chance(self.roadworks));
        children.extend(open.map(|city| [&path[..], &[city]].concat()));
    }

    fn estimate(&self, path: &Vec<usize>) -> f64 {
        self.length(path)
    }

    fn key(&self, path: &Vec<usize>) -> (u32, usize) {
        (
            path.iter().map(|city| 1 << city).sum(),
            path[path.len() - 1],
        )
    }

    fn solution_cost(&self, path: &Vec<usize>) -> Option<f64> {
        (path.len() == self.cities.len()).then(|| self.length(&[&path[..], &[0]].concat()))
    }
}

#[test]
fn one_node_a_key_is_exact_where_a_plain_beam_is_not() {
    let mut plain_misses = 0;
    for seed in 0..8 {
        // With this key and room for all 280 keys of a depth, it is the Held-Karp algorithm.
        let salesman = Salesman::new(9, seed);
        let shortest = salesman.shortest_by_trying_all(&[0]);
        let excess = |search| salesman.search(search).solutions()[0].cost - shortest;
        assert!(excess(BeamSearch::new(280).per_key(1)).abs() < 1e-12);
        plain_misses += usize::from(excess(BeamSearch::new(280)) > 1e-9);
    }
    assert!(plain_misses > 0);
}

#[test]
fn threads_and_a_save_midway_change_nothing() {
    let salesman = Salesman {
        roadworks: 0.2,
        ..Salesman::new(12, 1)
    };
    let search = BeamSearch::new(600).per_key(2).solutions(5).seed(3);
    let unbroken = salesman.search(search.clone().threads(1));
    assert_eq!((unbroken.solutions().len(), unbroken.depth()), (5, 12));
    assert_ne!(salesman.search(search.clone().seed(4)), unbroken);

    let halfway = salesman.search(search.clone().threads(3).depth(6));
    assert_eq!(halfway.frontier().len(), 600);
    let mut resumed = serde_json::from_str(&serde_json::to_string(&halfway).unwrap()).unwrap();
    search.threads(2).run(&salesman, &mut resumed).unwrap();
    assert_eq!(resumed, unbroken);
}

#[test]
fn failed_nodes_an_interrupt_and_a_zero_width() {
    let mut salesman = Salesman::new(5, 1);
    assert!(
        BeamSearch::new(0)
            .run(&salesman, &mut Beam::new([vec![0]]))
            .is_err()
    );
    assert_eq!(
        salesman
            .search(BeamSearch::new(9).interrupt(&AtomicBool::new(true)))
            .depth(),
        0
    );
    salesman.cities[2].0 = f64::NAN;
    assert!(salesman.search(BeamSearch::new(9)).solutions().is_empty());
}
