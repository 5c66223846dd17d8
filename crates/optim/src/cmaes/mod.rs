//! The covariance matrix adaptation evolution strategy.

mod gaussian;
mod rates;
mod restart;

pub use restart::CmaRestarts;

use serde::{Deserialize, Serialize};

use crate::error::{Error, within};
use crate::fitness::Stall;
use crate::policy::Replacement;
use crate::setters::setters;
use crate::{Optimizer, Population, Rng, Space, Start};
use gaussian::Gaussian;
use restart::Schedule;

/// The covariance matrix of more variables takes minutes to factorise.
pub(crate) const MAX_DIMENSION: usize = 4096;

/// CMA-ES: samples a Gaussian, and adapts its mean, size and shape to the better samples.
///
/// The first choice for a problem that is ill-conditioned or not separable. Samples are folded
/// smoothly into the box. On an island it moves to a migrant that is better than all it has seen.
///
/// For speed, each normal variate is a sum of eight uniform ones, and the covariance is factorised
/// by Cholesky's method in place of an eigendecomposition. Neither costs evaluations.
///
/// # References
/// - Hansen (2016), The CMA evolution strategy: a tutorial.
/// - Auger, Brockhoff and Hansen (2011), Mirrored sampling in evolution strategies with weighted
///   recombination.
/// - Krause, Arbonès and Igel (2016), CMA-ES with optimal covariance update and storage complexity.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct CmaEs {
    population: Option<usize>,
    step: f64,
    active: bool,
    mirrored: bool,
    restarts: CmaRestarts,
    tolerance: f64,
    step_tolerance: f64,
}

impl Default for CmaEs {
    fn default() -> Self {
        Self {
            population: None,
            step: 0.2,
            active: true,
            mirrored: false,
            restarts: CmaRestarts::Never,
            tolerance: 1e-12,
            step_tolerance: 1e-13,
        }
    }
}

impl CmaEs {
    setters! {
        /// Samples a generation, at least 4. Default: `4 + 3 ln n` for `n` variables.
        population: usize,
        /// The first standard deviation, as a share of the starting region's width. Default: 0.2.
        step: f64,
        /// Whether the worse samples shrink the covariance along their directions. Default: yes.
        active: bool,
        /// Whether samples come in opposite pairs, of which only the better can be a parent.
        /// Default: no.
        mirrored: bool,
        /// What follows convergence. Default: the run ends.
        restarts: CmaRestarts,
        /// It has converged when whole generations agree to this relative difference, or their
        /// median long fails to improve by it. Default: 1e-12.
        tolerance: f64,
        /// It has converged when every deviation is below this share of the box. Default: 1e-13.
        step_tolerance: f64,
    }

    fn base_population(&self, space: &Space) -> usize {
        let usual = 4 + (3.0 * (space.dimension() as f64).ln()) as usize;
        self.population.unwrap_or(space.fill_batches(usual))
    }

    fn run(&self, start: &Start<'_>, population: usize, step: f64, rng: &mut Rng) -> Run {
        let space = start.space();
        let deviation = |j| {
            (2.0 * step * start.radius(j))
                .max(10.0 * self.step_tolerance)
                .max(1e-15)
        };
        let deviations = (0..space.dimension()).map(deviation).collect();
        let mut gaussian = Gaussian::new(
            start.sample(1, rng).point(0),
            deviations,
            population,
            self.active,
        );
        gaussian.limit_deviations(space.integer_steps());
        Run {
            gaussian,
            record: Population::new(space),
            median: Stall::NEW,
            flat_generations: 0,
        }
    }

    fn has_converged(&self, run: &Run) -> bool {
        let memory = (30 * run.record.dimension() / run.gaussian.population()) as u64;
        run.flat_generations >= 10
            || run.median.length >= 100 + 3 * memory
            || run.gaussian.has_collapsed(self.step_tolerance)
    }
}

/// The state of [`CmaEs`].
#[derive(Debug, Serialize, Deserialize)]
pub struct CmaState {
    space: Space,
    schedule: Schedule,
    run: Run,
}

#[derive(Debug, Serialize, Deserialize)]
struct Run {
    gaussian: Gaussian,
    record: Population,
    median: Stall,
    flat_generations: u32,
}

impl Optimizer for CmaEs {
    type State = CmaState;

    fn check(&self, space: &Space) -> Result<(), Error> {
        space.require_one_objective("cma-es")?;
        within(
            "cma-es: the number of variables",
            space.dimension(),
            0..=MAX_DIMENSION,
        )?;
        space.check_population("cma-es: population", self.population, 4)?;
        within("cma-es: step", self.step, 1e-12..=1.0)?;
        within("cma-es: tolerance", self.tolerance, 0.0..=1.0)?;
        within("cma-es: step_tolerance", self.step_tolerance, 0.0..=0.01)
    }

    fn start(&self, start: &Start<'_>, rng: &mut Rng) -> CmaState {
        CmaState {
            space: start.space().clone(),
            schedule: Schedule::default(),
            run: self.run(start, self.base_population(start.space()), self.step, rng),
        }
    }

    fn ask(&self, state: &mut CmaState, candidates: &mut Population, rng: &mut Rng) {
        if self.has_converged(&state.run) {
            let space = &state.space;
            let next = state
                .schedule
                .next(self.restarts, self.base_population(space), rng);
            let Some((population, step)) = next else {
                return;
            };
            state.run = self.run(
                &Start::anywhere(space),
                space.fill_batches(population),
                step * self.step,
                rng,
            );
        }
        let gaussian = &mut state.run.gaussian;
        gaussian.sample(
            self.mirrored,
            candidates.add_many(gaussian.population()),
            rng,
        );
    }

    fn tell(&self, state: &mut CmaState, evaluated: &Population, _rng: &mut Rng) {
        let run = &mut state.run;
        let mut ranking = evaluated.ranking();
        let at_rank = |rank: usize| evaluated.fitness()[ranking[rank]];
        let (best, worst) = (at_rank(0), at_rank(ranking.len() - 1));
        run.record.keep_fitter(evaluated, ranking[0]);
        run.median
            .record(at_rank(ranking.len() / 2), 1, self.tolerance);
        state.schedule.spend(evaluated.len());
        if !best.is_finite() {
            // Nothing was learnt, so the distribution stays as it is.
            return;
        }
        let is_flat = !best.improves_on(worst, self.tolerance);
        run.flat_generations = if is_flat { run.flat_generations + 1 } else { 0 };
        if self.mirrored {
            ranking = winners_of_pairs_first(&ranking);
        }
        run.gaussian.update(&ranking);
        run.gaussian.limit_deviations(state.space.integer_steps());
    }

    fn members<'s>(&self, state: &'s mut CmaState) -> Option<&'s mut Population> {
        Some(&mut state.run.record)
    }

    fn immigrate(&self, state: &mut CmaState, migrants: &Population, _: Replacement, _: &mut Rng) {
        let run = &mut state.run;
        if migrants.best_fitness() < run.record.best_fitness() {
            run.record.keep_fittest(migrants);
            run.gaussian.recentre(run.record.point(0));
        }
    }
}

/// Pairwise selection: if both of a mirrored pair were parents they would cancel, and shrink the
/// step.
fn winners_of_pairs_first(ranking: &[usize]) -> Vec<usize> {
    let mut has_winner = vec![false; ranking.len().div_ceil(2)];
    let (mut winners, losers): (Vec<usize>, Vec<usize>) = ranking
        .iter()
        .partition(|&&member| !std::mem::replace(&mut has_winner[member / 2], true));
    winners.extend(losers);
    winners
}
