//! The passages as a landscape of local minima.

use std::f64::consts::PI;

use periapse_astro_core::constants::DAY;
use periapse_dynamics::segment::Node;
use periapse_optim::hopping::Landscape;
use periapse_optim::{Bounds, Fitness, FnProblem, Rng};
use serde::{Deserialize, Serialize};

use super::budget::Budget;
use super::guess::Guess;
use super::law::GENES;
use super::problem::{Target, Transfer};
use crate::thrust::Effort;
use crate::thrust::passage::{Draft, Passage};
use crate::thrust::shooting::{FREE, Variable};

/// A start is the best of so many guesses anywhere, and then of so many near the best so far.
const DRAWS: [u32; 2] = [1200, 500];
/// The passes of a descent. The best few get more at the end.
const PASSES: u32 = 3;

/// What fixes a descent.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Seed {
    pub(super) budget: usize,
    genes: [f64; GENES],
}

pub(crate) struct Basins<'a> {
    pub transfer: &'a Transfer,
    pub budgets: &'a [Budget],
    pub effort: &'a Effort<'a>,
}

/// Where each variable of a passage's ends is.
pub(super) mod at {
    pub const START: usize = 0;
    pub const SECONDS: usize = 1;
    pub const FINAL_MASS: usize = 2;
    /// The launch's node, argument of perigee and impulse.
    pub const LAUNCH: usize = 3;
    /// The gate's node, argument of perilune, inclination and true anomaly.
    pub const GATE: usize = 6;
}

impl Transfer {
    /// Lends the problem of `draft` to `work`. One that comes from a spiral keeps its first node.
    pub(super) fn with_passage<T>(
        &self,
        budget: &Budget,
        draft: &mut Draft,
        work: impl FnOnce(&Passage<'_>, &mut Draft) -> T,
    ) -> T {
        let handover = budget.climb.map(|_| draft.track.segments[0].start);
        let held = |index: usize, is_held: bool, range| {
            if is_held {
                [draft.values[index]; 2]
            } else {
                range
            }
        };
        let (is_spiral, is_path) = (handover.is_some(), matches!(self.target, Target::Path(_)));
        let is_tilted = !matches!(
            self.target,
            Target::Orbit {
                inclination: None,
                ..
            }
        );
        // The units, found by trial, are about what changes the cost by 100 m/s.
        let ranges = [
            (
                held(at::START, is_spiral, [self.window.start, self.window.end]),
                10.0 * DAY,
            ),
            ([0.0, budget.seconds], 10.0 * DAY),
            (FREE, self.mass),
            (held(at::LAUNCH, is_spiral, FREE), 1.0),
            (held(at::LAUNCH + 1, is_spiral, FREE), 1.0),
            (
                held(at::LAUNCH + 2, is_spiral, [0.0, self.parking.max_impulse]),
                0.03,
            ),
            (held(at::GATE, is_path, FREE), 1.0),
            (held(at::GATE + 1, is_path, FREE), 1.0),
            (held(at::GATE + 2, is_tilted, [0.0, PI]), 1.0),
            (
                held(at::GATE + 3, is_path || !self.drive.is_impulsive(), FREE),
                0.3,
            ),
        ];
        let variables = ranges.map(|(range, unit)| Variable {
            range,
            unit,
            price: 0.0,
            arcs: Vec::new(),
        });
        let ends = |values: &[f64]| -> [Node; 2] {
            let (start, from) = (values[at::START], |first: usize| {
                move |index: usize| values[first + index]
            });
            let (time, angles) = (
                start + values[at::SECONDS],
                std::array::from_fn(from(at::GATE)),
            );
            [
                handover
                    .unwrap_or_else(|| self.launch(start, std::array::from_fn(from(at::LAUNCH)))),
                self.arrival(budget.gate, time, values[at::FINAL_MASS], angles),
            ]
        };
        let passage = Passage {
            world: &self.world,
            drive: self.drive,
            variables: &variables,
            ends: &ends,
            weights: [1.0, budget.price],
            lowest: self.lowest(),
            coast: if is_spiral { 0.0 } else { self.coast },
        };
        work(&passage, draft)
    }
}

impl Transfer {
    /// The cost of a guess in km/s, for a gate that is not tuned, as a problem on its genes.
    pub fn guesses(&self) -> periapse_optim::Result<FnProblem<'static>> {
        let (transfer, budget) = (self.clone(), self.rough_budget());
        let cost = move |x: &[f64]| {
            x.try_into()
                .ok()
                .and_then(|genes| transfer.cost(&budget, genes))
                .unwrap_or(f64::NAN)
        };
        Ok(FnProblem::new(Bounds::cube(GENES, 0.0, 1.0)?, cost))
    }
}

impl Basins<'_> {
    fn cost(&self, seed: &Seed) -> f64 {
        (self.transfer.cost(&self.budgets[seed.budget], seed.genes)).unwrap_or(f64::INFINITY)
    }

    /// Evolution of one parent, with steps of every size from `widest` down.
    fn settle(&self, mut best: Seed, widest: f64, rng: &mut Rng) -> Seed {
        let mut least = self.cost(&best);
        for _ in 0..DRAWS[1] {
            let (size, mut next) = (widest * 1e-3_f64.powf(rng.uniform()), best.clone());
            for (index, gene) in next.genes.iter_mut().enumerate() {
                // The dates span many months, and a day counts as much as a tenth of a turn.
                let size = if index == 0 { 0.1 * size } else { size };
                *gene = (*gene + size * rng.normal()).clamp(0.0, 1.0);
            }
            let cost = self.cost(&next);
            if cost < least {
                (best, least) = (next, cost);
            }
        }
        best
    }

    /// The passage of `seed`, after a descent; and what its guess said of the spirals.
    pub(super) fn draft(&self, seed: &Seed) -> Option<(Draft, f64)> {
        let (transfer, budget) = (self.transfer, &self.budgets[seed.budget]);
        let Guess {
            track,
            launch,
            angles,
            cost,
        } = transfer.guess(budget, seed.genes)?;
        let (start, end) = (track.segments[0].start, track.end);
        let seconds = end.time() - start.time();
        let own = transfer.drive.dv(start.mass(), end.mass())
            + budget.price * seconds
            + transfer.tide_dv(budget, &end);
        let spirals =
            budget.climb.map_or(0.0, |_| cost - own) + budget.descent.map_or(0.0, |it| it.dv);
        let mut draft = Draft::new(
            track,
            [&[start.time(), seconds, end.mass()], &launch[..], &angles].concat(),
        );
        transfer.with_passage(budget, &mut draft, |passage, draft| {
            passage.improve(draft, PASSES, self.effort)
        });
        let tide = transfer.tide_dv(budget, &draft.track.end);
        Some((draft, spirals + tide))
    }
}

impl Landscape for Basins<'_> {
    type Point = Seed;

    fn start(&self, count: u64, rng: &mut Rng) -> Seed {
        let budget = count as usize % self.budgets.len();
        let mut best = (
            f64::INFINITY,
            Seed {
                budget,
                genes: [0.5; GENES],
            },
        );
        for _ in 0..DRAWS[0] {
            let seed = Seed {
                budget,
                genes: [(); GENES].map(|()| rng.uniform()),
            };
            let cost = self.cost(&seed);
            if cost < best.0 {
                best = (cost, seed);
            }
        }
        self.settle(best.1, 0.05, rng)
    }

    /// To a near date and shape. The flights are chaotic, so that is most often another basin.
    fn hop(&self, from: &Seed, rng: &mut Rng) -> Seed {
        let mut best = (f64::INFINITY, from.clone());
        for _ in 0..DRAWS[0] / 4 {
            let mut seed = from.clone();
            for (index, gene) in seed.genes.iter_mut().enumerate() {
                *gene =
                    (*gene + rng.normal() * if index == 0 { 0.01 } else { 0.08 }).clamp(0.0, 1.0);
            }
            let cost = self.cost(&seed);
            if cost < best.0 {
                best = (cost, seed);
            }
        }
        self.settle(best.1, 0.05, rng)
    }

    fn descend(&self, seed: &mut Seed) -> (Fitness, u64) {
        let fitness = |(mut draft, spirals): (Draft, f64)| {
            draft.cost += spirals;
            draft.fitness()
        };
        (
            self.draft(seed).map_or(Fitness::WORST, fitness),
            u64::from(DRAWS[0] + DRAWS[1]),
        )
    }
}
