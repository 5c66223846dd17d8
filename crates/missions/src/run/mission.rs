//! A scenario made ready to evaluate, search and verify.

use std::fmt;

use periapse_optim::{Problem, Search};
use toml::Spanned;

use super::front;
use super::result::{FORMAT_VERSION, OWN_FIELDS};
use crate::family::AnyFamily;
use crate::figure::Axis;
use crate::output::add_new;
use crate::search::job::{Found, Job};
use crate::{Error, Inputs, Registry, Result, RunOptions, RunResult, Scenario};

/// A [`Scenario`], checked and with its ephemerides loaded.
pub struct Mission {
    pub(crate) scenario: Scenario,
    pub(crate) inputs: Inputs,
    pub(crate) search: Search,
    pub(crate) family: Box<dyn AnyFamily>,
    pub(crate) warnings: Vec<String>,
}

impl Scenario {
    /// As [`Self::mission`], with the kinds of mission of `registry`.
    ///
    /// # Errors
    /// An unknown kind or key, a value that breaks a rule, or an input that cannot be read.
    pub fn mission_with(&self, registry: &Registry, inputs: &Inputs) -> Result<Mission> {
        let (document, header) = self.document()?;
        let family = registry.read(header.kind.as_ref(), &document, inputs)?;
        let span = header.search.as_ref().map(Spanned::span);
        let search = header.search.map(Spanned::into_inner).unwrap_or_default();
        (search.check(family.problem()))
            .map_err(|cause| document.error(span, format!("search: {cause}")))?;
        Ok(Mission {
            scenario: self.clone(),
            inputs: inputs.clone(),
            search,
            family,
            warnings: document.into_warnings(),
        })
    }
}

impl Mission {
    /// What the search minimises.
    pub fn problem(&self) -> &dyn Problem {
        self.family.problem()
    }

    /// The objective at a point of [`Self::problem`], or why it has none. The point may lie
    /// outside the bounds.
    ///
    /// # Errors
    /// If `x` has another length, or describes no trajectory.
    pub fn objective(&self, x: &[f64]) -> Result<f64> {
        self.family.objective(x)
    }

    /// What is doubtful in the scenario or its inputs, such as an epoch centuries from the mission.
    /// Each result has these too.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Searches as the scenario says, and verifies the best solution.
    ///
    /// # Errors
    /// A bad option, a checkpoint that is refused, or no point with a finite value. A solution that
    /// cannot be flown is a result, which is not `verified`.
    pub fn run(&self, options: RunOptions<'_>) -> Result<RunResult> {
        if let Some(cluster) = options.cluster {
            cluster.agree("their scenarios or ephemerides", &self.identity())?;
        }
        let seed = options.seed;
        let mut job = Job::new(
            options,
            self.search.clone(),
            self.identity(),
            self.family.maximises(),
        );
        let Found { x, front } = self.family.solve(&mut job)?;
        self.replay(RunResult {
            evaluations: job.evaluations,
            seconds: job.begun.elapsed().as_secs_f64(),
            seed,
            stopped_by: job.reason.to_string(),
            stop_rules: job.stop_rules(),
            front,
            warnings: job.warnings,
            convergence: job.recorder.finish(),
            ..RunResult::unflown(&self.scenario, x)
        })
    }

    /// Flies and verifies a decision vector that was found elsewhere, as by your own optimiser. The
    /// result counts no evaluations.
    ///
    /// `x` is as in [`RunResult::x`]. For gravity assists and launchers that is a point of
    /// [`Self::problem`]. The other kinds go on from such a point to a whole design, and store that.
    ///
    /// # Errors
    /// If `x` has another length, or describes no trajectory.
    pub fn fly(&self, x: &[f64]) -> Result<RunResult> {
        self.replay(RunResult::unflown(&self.scenario, x.to_vec()))
    }

    /// The typed solution at `x`, which is as in [`RunResult::x`], flown again. `S` is the
    /// [`Family::Solution`](crate::Family::Solution) of the scenario's kind.
    ///
    /// # Errors
    /// [`Error::Lookup`] if `S` is another type, and those of [`Self::fly`].
    pub fn solution<S: 'static>(&self, x: &[f64]) -> Result<S> {
        let solution = self.family.solution(x)?.downcast().map_err(|_| {
            let (name, wanted) = (self.scenario.name(), std::any::type_name::<S>());
            Error::Lookup(format!("the solution of `{name}` is not a `{wanted}`"))
        })?;
        Ok(*solution)
    }

    /// Flies and verifies a stored result again, trusting only its decision vectors. A result of
    /// another scenario becomes one of this, with a warning.
    ///
    /// # Errors
    /// Those of [`Self::fly`].
    pub fn replay(&self, mut result: RunResult) -> Result<RunResult> {
        if result.scenario.source() != self.scenario.source() {
            let (theirs, ours) = (result.scenario.name(), self.scenario.name());
            result.warnings.push(format!(
                "this solution was found for `{theirs}`, and flown under another scenario, `{ours}`"
            ));
            result.scenario = self.scenario.clone();
        }
        add_new(&mut result.warnings, self.warnings.iter().cloned());
        let mut report = self.family.report(&result.x)?;
        if let Some(name) = OWN_FIELDS
            .iter()
            .find(|name| report.fields.contains_key(**name))
        {
            let message =
                format!("a report may not set the field `{name}`, which every result has");
            return Err(Error::Family(message.into()));
        }
        if !report.objective.is_finite() {
            return Err(Error::Point(format!(
                "the objective is {}",
                report.objective
            )));
        }
        if report.objectives.is_empty() {
            report.name_objective("objective", Axis::OWN_UNIT);
        }
        report.search_plots = result.convergence.plots(&report.objectives[0]);
        result.front.retain(|point| self.family.can_fly(&point.x));
        for point in &mut result.front {
            let mut outputs = self.family.objectives(&point.x);
            outputs.truncate(point.objectives.len());
            if let Some(first) = outputs.first_mut().filter(|_| self.family.maximises()) {
                *first = -*first;
            }
            point.objectives = outputs;
        }
        if !result.front.is_empty() {
            self.family.describe_front(&result.front, &mut report)?;
            report.add_file("front.csv", front::csv(&result.front));
            let figure = front::figure(&*self.family, &result.front, &report.objectives);
            report.front = Some(figure);
        }
        Ok(RunResult {
            format_version: FORMAT_VERSION,
            objective: report.objective,
            verified: report.failures.is_empty(),
            kernel: self.inputs.kernels.last().cloned(),
            kernels: self.inputs.kernels.clone(),
            bodies: self.inputs.bodies.clone(),
            sources: self.inputs.sources.clone(),
            report,
            ..result
        })
    }

    /// Differs between any two objectives that a checkpoint must not pass between. The value at
    /// one point tells ephemerides apart, wherever their files lie.
    fn identity(&self) -> String {
        let bounds = self.problem().bounds();
        let inside = |index: usize| {
            let (lower, upper) = (bounds.lower()[index], bounds.upper()[index]);
            if bounds.is_integer(index) {
                lower
            } else {
                lower + 0.618 * (upper - lower)
            }
        };
        let probe: Vec<f64> = (0..bounds.dimension()).map(inside).collect();
        let value = self.family.fingerprint(&probe);
        format!(
            "{}\n{} {value:.9e}",
            self.scenario.source(),
            !self.inputs.kernels.is_empty()
        )
    }
}

impl fmt::Debug for Mission {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (f.debug_struct("Mission")
            .field("scenario", &self.scenario.name()))
        .field("inputs", &self.inputs)
        .finish_non_exhaustive()
    }
}
