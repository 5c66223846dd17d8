//! Local refinement, through argmin and BOBYQA.

mod oracle;
mod solvers;
mod worker;

use serde::{Deserialize, Serialize};

use crate::error::{Error, at_least_one, within};
use crate::evaluation::{Evaluator, Mapping};
use crate::setters::setters;
use crate::{Optimizer, Population, Problem, Rng, Solution, Space, Start};
use oracle::{Oracle, Source, merit};
pub use solvers::LocalMethod;
use worker::Worker;

/// The solvers keep matrices of this size squared.
const MAX_DIMENSION: usize = 2000;

/// A local search from one point. Integer variables keep their starting values.
///
/// Call [`Local::refine`], or use it as an [`Optimizer`]: last in a
/// [`Chain`](crate::compose::Chain), or inside [`BasinHopping`](crate::compose::BasinHopping).
/// As an optimiser the solver runs on a helper thread, at some microseconds an evaluation.
///
/// Constraint violation is priced at 10⁶ a unit, which makes a kink at an active constraint. Wrap
/// it in [`AugmentedLagrangian`](crate::compose::AugmentedLagrangian) to converge there.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Local {
    method: LocalMethod,
    radius: f64,
    tolerance: f64,
    evaluations: Option<u64>,
}

impl Default for Local {
    fn default() -> Self {
        Self::new(LocalMethod::Bobyqa)
    }
}

impl Local {
    /// A local search by `method`.
    pub fn new(method: LocalMethod) -> Self {
        Self {
            method,
            radius: 0.1,
            tolerance: 1e-9,
            evaluations: None,
        }
    }

    setters! {
        /// The first step, as a share of each variable's range; less if the start names a smaller
        /// region. Default: 0.1.
        radius: f64,
        /// The step, as a share of each variable's range, at which it has converged. Default: 1e-9.
        tolerance: f64,
        /// The most evaluations that the solver may make. Default: 5000 a variable.
        evaluations: u64,
    }

    /// The best point found by a local search from `x`, on this thread.
    ///
    /// # Errors
    /// A bad setting, a start outside the box, or no finite value found.
    pub fn refine(&self, problem: &(impl Problem + ?Sized), x: &[f64]) -> Result<Solution, Error> {
        let mapping = Mapping::new(problem)?;
        let space = &mapping.space;
        self.check(space)?;
        let task = self.task(&Start::at(space, &mapping.encode(x)?), &mut Rng::new(0));
        let mut evaluator = Evaluator::new(problem, &mapping, None);
        let (mut batch, mut record) = (Population::new(space), Population::new(space));
        let mut evaluations = 0;
        let mut evaluate = |points: Vec<f64>| {
            let count = points.len().checked_div(space.dimension()).unwrap_or(1);
            batch.clear();
            batch.add_many(count).copy_from_slice(&points);
            evaluator.evaluate(&mut batch, 0..count);
            record.keep_fittest(&batch);
            evaluations += count as u64;
            Some(merits(&batch))
        };
        task.solve(&mut evaluate);
        match record.best_fitness().is_finite() {
            true => Ok(mapping.solution(&record, 0)),
            false => Err(Error::NoFiniteValue { evaluations }),
        }
    }

    fn task(&self, start: &Start<'_>, rng: &mut Rng) -> Task {
        let steps = start.space().integer_steps();
        let varied: Vec<usize> = (0..steps.len()).filter(|&j| steps[j] == 0.0).collect();
        let region = varied
            .iter()
            .fold(self.tolerance, |widest, &j| start.radius(j).max(widest));
        Task {
            settings: self.radius(self.radius.min(region)),
            origin: start.sample(1, rng).point(0).to_vec(),
            varied,
        }
    }
}

fn merits(evaluated: &Population) -> Vec<f64> {
    evaluated.fitness().iter().copied().map(merit).collect()
}

/// All that fixes the course of a solver, but the objective.
#[derive(Clone, Debug, Serialize, Deserialize)]
struct Task {
    settings: Local,
    origin: Vec<f64>,
    varied: Vec<usize>,
}

impl Task {
    fn solve(&self, source: &mut Source<'_>) {
        if self.varied.is_empty() {
            source(self.origin.clone());
            return;
        }
        let Local {
            method,
            radius,
            tolerance,
            evaluations,
        } = self.settings;
        let budget = evaluations.unwrap_or(5000 * self.varied.len() as u64);
        let mut source = |points| source(points);
        let oracle = Oracle::new(&mut source, &self.origin, &self.varied, budget);
        solvers::minimise(method, &oracle, radius, tolerance);
    }
}

/// The state of [`Local`].
#[derive(Debug, Serialize, Deserialize)]
pub struct LocalState {
    task: Task,
    /// Every merit that the solver has been given.
    answers: Vec<f64>,
    #[serde(skip)]
    worker: Option<Worker>,
}

impl Optimizer for Local {
    type State = LocalState;

    fn check(&self, space: &Space) -> Result<(), Error> {
        space.require_one_objective("local")?;
        within(
            "local: the number of variables",
            space.dimension(),
            0..=MAX_DIMENSION,
        )?;
        within("local: radius", self.radius, 1e-15..=0.5)?;
        within("local: tolerance", self.tolerance, 1e-15..=0.5)?;
        at_least_one("local: evaluations", self.evaluations)
    }

    fn start(&self, start: &Start<'_>, rng: &mut Rng) -> LocalState {
        LocalState {
            task: self.task(start, rng),
            answers: Vec::new(),
            worker: None,
        }
    }

    fn ask(&self, state: &mut LocalState, candidates: &mut Population, _rng: &mut Rng) {
        let points = if state.answers.is_empty() {
            state.task.origin.clone()
        } else {
            let spawn = || {
                let task = state.task.clone();
                Worker::spawn(task.origin.len(), state.answers.clone(), move |source| {
                    task.solve(source)
                })
            };
            state.worker.get_or_insert_with(spawn).question()
        };
        candidates
            .add_many(points.len() / candidates.dimension())
            .copy_from_slice(&points);
    }

    fn tell(&self, state: &mut LocalState, evaluated: &Population, rng: &mut Rng) {
        if state.answers.is_empty() && !evaluated.best_fitness().is_finite() {
            // There is no slope to follow from a point that fails, so try another.
            state.task.origin.fill_with(|| rng.uniform());
            return;
        }
        let merits = merits(evaluated);
        state.answers.extend_from_slice(&merits);
        if let Some(worker) = &state.worker {
            worker.answer(merits);
        }
    }
}
