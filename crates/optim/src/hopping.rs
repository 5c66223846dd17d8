//! Basin hopping around a local solver of your own, on points of any type.
//!
//! Each round makes several descents at once. Some start anywhere, and the others from a small change to one
//! of the best distinct minima so far. For a box and a plain objective there is
//! [`compose::BasinHopping`](crate::compose::BasinHopping).
//!
//! # References
//! - Englander and Conway (2017), "Automated solution of the low-thrust interplanetary trajectory problem".

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::{Fitness, Rng};

/// The minima that are kept.
const KEPT: usize = 8;
/// The share of descents that start anywhere, once there are minima.
const EXPLORATION: f64 = 0.4;

/// A problem with a local solver.
pub trait Landscape: Sync {
    /// Where a descent starts and ends.
    type Point: Clone + Send + Sync;

    /// A start anywhere. `count` is the number of descents before this one, for starts that are
    /// better dealt in turn than drawn.
    fn start(&self, count: u64, rng: &mut Rng) -> Self::Point;

    /// A start near the minimum `from`.
    fn hop(&self, from: &Self::Point, rng: &mut Rng) -> Self::Point;

    /// Moves `point` to a local minimum, and gives its fitness and the evaluations spent.
    fn descend(&self, point: &mut Self::Point) -> (Fitness, u64);
}

/// The state of a search. A seed fixes it to the bit, whatever the threads.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Hopping<P> {
    seed: u64,
    tolerance: f64,
    minima: Vec<(Fitness, P)>,
    descents: u64,
    idle: u64,
}

impl<P: Clone + Send + Sync> Hopping<P> {
    /// Minima whose objectives differ by less than `tolerance` count as one.
    pub fn new(seed: u64, tolerance: f64) -> Self {
        Self {
            seed,
            tolerance,
            minima: Vec::new(),
            descents: 0,
            idle: 0,
        }
    }

    /// Makes so many `descents` on the threads of the current `rayon` pool, and gives the evaluations spent.
    pub fn round(&mut self, landscape: &impl Landscape<Point = P>, descents: u64) -> u64 {
        let descend = |count: u64| {
            let mut rng = Rng::new(
                self.seed
                    .wrapping_mul(0x9e37_79b9_7f4a_7c15)
                    .wrapping_add(count),
            );
            let mut point = if self.minima.is_empty() || rng.chance(EXPLORATION) {
                landscape.start(count, &mut rng)
            } else {
                // The better of two draws.
                let rank = rng
                    .below(self.minima.len())
                    .min(rng.below(self.minima.len()));
                landscape.hop(&self.minima[rank].1, &mut rng)
            };
            let (fitness, evaluations) = landscape.descend(&mut point);
            (fitness, point, evaluations)
        };
        let counts: Vec<_> = (self.descents..self.descents + descents).collect();
        let found: Vec<_> = counts
            .into_par_iter()
            .with_max_len(1)
            .map(descend)
            .collect();
        let evaluations = found.iter().map(|it| it.2).sum();
        for (fitness, point, _) in found {
            self.keep(fitness, point);
        }
        evaluations
    }

    fn keep(&mut self, fitness: Fitness, point: P) {
        (self.descents, self.idle) = (self.descents + 1, self.idle + 1);
        if !fitness.is_finite() {
            return;
        }
        let is_same = |other: &(Fitness, P)| match (fitness.is_feasible(), other.0.is_feasible()) {
            (true, true) => (fitness.objective() - other.0.objective()).abs() < self.tolerance,
            (false, false) => (fitness.violation() / other.0.violation() - 1.0).abs() < 0.02,
            _ => false,
        };
        match self.minima.iter().position(is_same) {
            Some(same) if fitness < self.minima[same].0 => self.minima[same] = (fitness, point),
            Some(_) => {}
            None => {
                if self.minima.first().is_none_or(|best| fitness < best.0) {
                    self.idle = 0;
                }
                self.minima.push((fitness, point));
            }
        }
        self.minima.sort_by_key(|minimum| minimum.0);
        self.minima.truncate(KEPT);
    }

    /// The best distinct minima, the best first.
    pub fn minima(&self) -> &[(Fitness, P)] {
        &self.minima
    }

    /// The descents since one found a new best minimum.
    pub fn idle(&self) -> u64 {
        self.idle
    }
}
