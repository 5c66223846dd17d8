//! One short run: perhaps some DE to choose a basin, then CMA-ES to reach the bottom of it.

use serde::{Deserialize, Serialize};

use super::pace::Pace;
use crate::cmaes::CmaState;
use crate::de::DeState;
use crate::{CmaEs, De, DeControl, DeStrategy, Fitness, Optimizer, Population, Rng, Space, Start};

/// The share of descents that begin with DE.
const DE_SHARE: f64 = 0.65;
/// CMA-ES starts at least this wide, however far DE has contracted.
const LEAST_RADIUS: f64 = 0.003;

#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Descent {
    stage: Stage,
    pub(super) best: Population,
}

#[derive(Debug, Serialize, Deserialize)]
enum Stage {
    Scouting {
        de: De,
        state: Box<DeState>,
        evaluations_left: usize,
    },
    Converging {
        cma: CmaEs,
        state: Box<CmaState>,
        pace: Pace,
    },
    Over,
}

/// A population of 16, 32 or 48, the smaller the likelier; more if the problem's batches are wider.
fn population(space: &Space, rng: &mut Rng) -> usize {
    space.fill_batches(16 * (rng.log_between(12.0, 52.0) / 16.0).round() as usize)
}

impl Stage {
    fn scouting(start: &Start<'_>, rng: &mut Rng) -> Self {
        let de = De::default().population(population(start.space(), rng));
        let dithered = DeControl::Dithered {
            min_weight: 0.4,
            max_weight: 0.9,
            crossover: 0.9,
        };
        let de = match rng.below(3) {
            0 => de,
            1 => de.control(dithered).strategy(DeStrategy::Best),
            _ => de.control(dithered).elite_fraction(0.2),
        };
        let evaluations_left = start.space().dimension() * rng.log_between(30.0, 200.0) as usize;
        Self::Scouting {
            state: Box::new(de.start(start, rng)),
            de,
            evaluations_left,
        }
    }

    fn converging(start: &Start<'_>, rng: &mut Rng) -> Self {
        let size = population(start.space(), rng);
        let cma = CmaEs::default().population(size).step(0.25);
        let pace = Pace::new(
            10 + 30 * start.space().dimension() / size,
            rng.log_between(8.0, 40.0),
        );
        Self::Converging {
            state: Box::new(cma.start(start, rng)),
            cma,
            pace,
        }
    }
}

impl Descent {
    pub(super) fn new(start: &Start<'_>, rng: &mut Rng) -> Self {
        let stage = if rng.chance(DE_SHARE) {
            Stage::scouting
        } else {
            Stage::converging
        };
        Self {
            stage: stage(start, rng),
            best: Population::new(start.space()),
        }
    }

    /// Adds no candidates once the descent is over.
    pub(super) fn ask(&mut self, space: &Space, candidates: &mut Population, rng: &mut Rng) {
        if let Stage::Scouting {
            de,
            state,
            evaluations_left,
        } = &mut self.stage
        {
            if *evaluations_left > 0 {
                de.ask(state, candidates, rng);
            }
            if candidates.is_empty() {
                let (centre, widening) = (self.best.point(0), rng.log_between(0.5, 3.0));
                let mut radii = state.members.spread_about(centre);
                radii
                    .iter_mut()
                    .for_each(|radius| *radius = (*radius * widening).clamp(LEAST_RADIUS, 0.5));
                self.stage = Stage::converging(&Start::near(space, centre, &radii), rng);
            }
        }
        if let Stage::Converging { cma, state, .. } = &mut self.stage {
            cma.ask(state, candidates, rng);
        }
    }

    /// `record` is the best fitness of all the descents that are over.
    pub(super) fn tell(&mut self, evaluated: &Population, record: Fitness, rng: &mut Rng) {
        self.best.keep_fittest(evaluated);
        match &mut self.stage {
            Stage::Scouting {
                de,
                state,
                evaluations_left,
            } => {
                de.tell(state, evaluated, rng);
                *evaluations_left = evaluations_left.saturating_sub(evaluated.len());
            }
            Stage::Converging { cma, state, pace } => {
                if pace.is_worth_more(evaluated, self.best.best_fitness(), record) {
                    cma.tell(state, evaluated, rng);
                } else {
                    self.stage = Stage::Over;
                }
            }
            Stage::Over => {}
        }
    }
}
