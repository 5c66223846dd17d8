//! Parallel beam search over any tree, with a key that keeps the beam diverse.
//!
//! ```
//! use periapse_optim::Rng;
//! use periapse_optim::beam::{Beam, BeamSearch, Tree};
//!
//! /// Pay 63 with the fewest coins.
//! struct Change;
//!
//! impl Tree for Change {
//!     type Node = Vec<u32>;
//!     type Key = u32;
//!
//!     fn expand(&self, coins: &Vec<u32>, children: &mut Vec<Vec<u32>>, _: &mut Rng) {
//!         let fitting = [1, 5, 21, 25].into_iter().filter(|coin| self.key(coins) + coin <= 63);
//!         children.extend(fitting.map(|coin| [&coins[..], &[coin]].concat()));
//!     }
//!     fn estimate(&self, coins: &Vec<u32>) -> f64 {
//!         f64::from(63 - self.key(coins))
//!     }
//!     fn key(&self, coins: &Vec<u32>) -> u32 {
//!         coins.iter().sum()
//!     }
//!     fn solution_cost(&self, coins: &Vec<u32>) -> Option<f64> {
//!         (self.key(coins) == 63).then_some(coins.len() as f64)
//!     }
//! }
//!
//! let mut beam = Beam::new([vec![]]);
//! BeamSearch::new(8).per_key(1).run(&Change, &mut beam)?;
//! assert_eq!(beam.solutions()[0].node, [21, 21, 21]);
//! # Ok::<(), periapse_optim::Error>(())
//! ```

use std::collections::HashMap;
use std::hash::Hash;
use std::sync::atomic::{AtomicBool, Ordering};

use rand::RngCore;
use rayon::ThreadPool;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::Rng;
use crate::error::{Error, within};
use crate::runner::drive::thread_pool;
use crate::setters::setters;

/// Nodes expanded between prunings, so that memory follows the width and not all the children.
const BATCH: usize = 256;

/// A tree to search.
pub trait Tree: Sync {
    /// A partial solution.
    type Node: Clone + Send + Sync;
    /// What makes two nodes alike. Use `()` for a plain beam.
    type Key: Eq + Hash;

    /// Appends the children of `node`; none if it is a leaf.
    fn expand(&self, node: &Self::Node, children: &mut Vec<Self::Node>, rng: &mut Rng);

    /// Ranks the nodes of one depth; lower is better. Nodes with no finite estimate are not kept.
    fn estimate(&self, node: &Self::Node) -> f64;

    /// The node's kind. The beam holds a limited number of each.
    fn key(&self, node: &Self::Node) -> Self::Key;

    /// The cost of `node` if it is a solution as it stands. It may still have children.
    fn solution_cost(&self, node: &Self::Node) -> Option<f64>;
}

/// A node, with its estimate or its cost as a solution.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Ranked<N> {
    /// The node.
    pub node: N,
    /// Lower is better.
    pub cost: f64,
}

/// The state of a beam search. Serialise it between runs to checkpoint the search.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Beam<N> {
    frontier: Vec<Ranked<N>>,
    solutions: Vec<Ranked<N>>,
    depth: usize,
}

impl<N> Beam<N> {
    /// A beam at depth zero. The roots are all expanded, and are not themselves solutions.
    pub fn new(roots: impl IntoIterator<Item = N>) -> Self {
        let frontier = roots
            .into_iter()
            .map(|node| Ranked { node, cost: 0.0 })
            .collect();
        Self {
            frontier,
            solutions: Vec::new(),
            depth: 0,
        }
    }

    /// The nodes still to be expanded, best first. Empty once the tree is exhausted.
    pub fn frontier(&self) -> &[Ranked<N>] {
        &self.frontier
    }

    /// The best solutions of any depth, best first.
    pub fn solutions(&self) -> &[Ranked<N>] {
        &self.solutions
    }

    /// The number of levels expanded.
    pub fn depth(&self) -> usize {
        self.depth
    }
}

/// The settings of a beam search. Its result does not depend on the thread count.
#[derive(Clone, Debug)]
pub struct BeamSearch<'a> {
    width: usize,
    per_key: Option<usize>,
    solutions: Option<usize>,
    depth: usize,
    seed: u64,
    threads: Option<usize>,
    interrupt: Option<&'a AtomicBool>,
}

impl<'a> BeamSearch<'a> {
    /// A search that keeps the best `width` nodes at each depth.
    pub fn new(width: usize) -> Self {
        Self {
            width,
            per_key: None,
            solutions: None,
            depth: 10_000,
            seed: 0,
            threads: None,
            interrupt: None,
        }
    }

    setters! {
        /// The most nodes with one key, in the beam and among the solutions. Default: no limit.
        per_key: usize,
        /// How many solutions are kept. Default: the width.
        solutions: usize,
        /// The depth at which to stop. Raise it and run again to go on. Default: 10,000.
        depth: usize,
        /// The seed of the generators passed to [`Tree::expand`]. Default: 0.
        seed: u64,
        /// The number of threads. Default: every core.
        threads: usize,
        /// A flag that stops the search once raised, leaving the beam at its last whole depth.
        interrupt: &'a AtomicBool,
    }

    /// Deepens `beam` until it is empty, deep enough, or interrupted.
    ///
    /// # Errors
    /// If a setting is out of range.
    pub fn run<T: Tree>(&self, tree: &T, beam: &mut Beam<T::Node>) -> Result<(), Error> {
        within("the beam's width", self.width, 1..=100_000_000)?;
        within("the beam's per_key", self.per_key, 1..=100_000_000)?;
        within(
            "the beam's number of solutions",
            self.solutions,
            1..=100_000_000,
        )?;
        let pool = thread_pool(self.threads)?;
        while beam.depth < self.depth && !beam.frontier.is_empty() {
            match self.deepen(tree, beam, pool.as_ref()) {
                Some(deeper) => *beam = deeper,
                None => break,
            }
        }
        Ok(())
    }

    /// The beam one level down, unless interrupted.
    fn deepen<T: Tree>(
        &self,
        tree: &T,
        beam: &Beam<T::Node>,
        pool: Option<&ThreadPool>,
    ) -> Option<Beam<T::Node>> {
        let mut next = Beam {
            frontier: Vec::new(),
            solutions: beam.solutions.clone(),
            depth: beam.depth + 1,
        };
        let kept_solutions = self.solutions.unwrap_or(self.width);
        let mut seeds = Rng::new(
            Rng::new(self.seed)
                .next_u64()
                .wrapping_add(beam.depth as u64),
        );
        for parents in beam.frontier.chunks(BATCH) {
            if self
                .interrupt
                .is_some_and(|flag| flag.load(Ordering::Relaxed))
            {
                return None;
            }
            let tasks: Vec<_> = parents
                .iter()
                .map(|parent| (&parent.node, seeds.next_u64()))
                .collect();
            let expand = |&(parent, seed): &(&T::Node, u64)| children(tree, parent, seed);
            let families: Vec<_> = match pool {
                Some(pool) => pool.install(|| tasks.par_iter().map(expand).collect()),
                None => tasks.iter().map(expand).collect(),
            };
            for [open, solved] in families {
                next.frontier.extend(open);
                next.solutions.extend(solved);
            }
            for (nodes, size) in [
                (&mut next.frontier, self.width),
                (&mut next.solutions, kept_solutions),
            ] {
                if nodes.len() > 2 * size {
                    self.prune(tree, nodes, size);
                }
            }
        }
        self.prune(tree, &mut next.frontier, self.width);
        self.prune(tree, &mut next.solutions, kept_solutions);
        Some(next)
    }

    /// Keeps the best `size` nodes that the limit on each key allows. Equals keep their order.
    fn prune<T: Tree>(&self, tree: &T, nodes: &mut Vec<Ranked<T::Node>>, size: usize) {
        nodes.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        let mut counts = HashMap::new();
        let has_room = |ranked: &Ranked<T::Node>| {
            let count = counts.entry(tree.key(&ranked.node)).or_insert(0);
            *count += 1;
            self.per_key.is_none_or(|limit| *count <= limit)
        };
        *nodes = nodes.drain(..).filter(has_room).take(size).collect();
    }
}

/// The children of `parent` that may enter the beam, and those that are solutions.
fn children<T: Tree>(tree: &T, parent: &T::Node, seed: u64) -> [Vec<Ranked<T::Node>>; 2] {
    let (mut nodes, mut open, mut solved) = (Vec::new(), Vec::new(), Vec::new());
    tree.expand(parent, &mut nodes, &mut Rng::new(seed));
    for node in nodes {
        if let Some(cost) = tree.solution_cost(&node).filter(|cost| cost.is_finite()) {
            solved.push(Ranked {
                node: node.clone(),
                cost,
            });
        }
        let cost = tree.estimate(&node);
        if cost.is_finite() {
            open.push(Ranked { node, cost });
        }
    }
    [open, solved]
}
