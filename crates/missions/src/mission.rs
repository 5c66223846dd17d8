//! A scenario made ready to evaluate, search and verify.

use std::fmt::Write;

use periapse_optim::{Problem, Search};

use crate::figure::{Axis, Scene};
use crate::job::{Found, Job};
use crate::report::FORMAT_VERSION;
use crate::{FrontPoint, Inputs, Report, Result, RunOptions, RunResult, Scenario, front};

/// What each kind of mission provides.
pub(crate) trait Family: Send + Sync {
    fn problem(&self) -> &dyn Problem;

    /// The objective at a point of [`Self::problem`], or why it has none.
    fn objective(&self, x: &[f64]) -> Result<f64>;

    /// Whether more of the objective is better. [`Self::problem`] then minimises its negative.
    fn maximises(&self) -> bool {
        false
    }

    fn solve(&self, job: &mut Job<'_>) -> Result<Found> {
        job.whole(self.problem())
    }

    /// Flies a reported `x` again.
    fn report(&self, x: &[f64]) -> Result<Report>;

    fn can_fly(&self, x: &[f64]) -> bool {
        self.report(x)
            .is_ok_and(|report| report.failures.is_empty())
    }

    /// The trajectory at each of these points of a front.
    fn front_scenes(&self, points: &[&[f64]]) -> Vec<Option<Scene>> {
        points.iter().map(|x| self.report(x).ok()?.scene).collect()
    }

    /// What a point of a front has in common with others, such as its route.
    fn group_of(&self, _x: &[f64]) -> String {
        String::new()
    }

    /// Adds the verified points of a front, of which there is at least one, to a report.
    fn describe_front(&self, front: &[FrontPoint], report: &mut Report) -> Result<()> {
        let ends = [front.first(), front.last()].into_iter().flatten();
        let ends: Vec<_> = ends
            .map(|point| format!("{:.3?}", point.objectives))
            .collect();
        let _ = writeln!(
            report.summary,
            "front      {} verified points, {}",
            front.len(),
            ends.join(" to ")
        );
        Ok(())
    }
}

/// A [`Scenario`], checked and with its ephemerides loaded.
pub struct Mission {
    pub(crate) scenario: Scenario,
    pub(crate) inputs: Inputs,
    pub(crate) search: Search,
    pub(crate) family: Box<dyn Family>,
}

impl Mission {
    /// What the search minimises.
    pub fn problem(&self) -> &dyn Problem {
        self.family.problem()
    }

    /// The objective at a point of [`Self::problem`], or why it has none. The point may lie
    /// outside the bounds.
    pub fn objective(&self, x: &[f64]) -> Result<f64> {
        self.family.objective(x)
    }

    /// Searches as the scenario says, and verifies the best solution.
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
            format_version: FORMAT_VERSION,
            objective: f64::NAN,
            x,
            evaluations: job.evaluations,
            seconds: job.begun.elapsed().as_secs_f64(),
            verified: false,
            seed,
            stopped_by: job.reason.to_string(),
            stop_rules: job.stop_rules(),
            scenario: self.scenario.clone(),
            kernel: None,
            sources: None,
            front,
            warnings: job.warnings,
            report: Report::default(),
            convergence: job.recorder.finish(),
        })
    }

    /// Flies and verifies a stored result again, trusting only its decision vectors.
    pub fn replay(&self, mut result: RunResult) -> Result<RunResult> {
        let mut report = self.family.report(&result.x)?;
        if report.objectives.is_empty() {
            report.name_objective("objective", Axis::OWN_UNIT);
        }
        report.search_plots = result.convergence.plots(&report.objectives[0]);
        result.front.retain(|point| self.family.can_fly(&point.x));
        for point in &mut result.front {
            let mut outputs = outputs_at(self.problem(), &point.x);
            outputs.truncate(point.objectives.len());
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
            kernel: self.inputs.kernel.clone(),
            sources: self.inputs.sources.clone(),
            report,
            ..result
        })
    }

    /// Differs between any two objectives that a checkpoint must not pass between. The value at
    /// one point tells ephemerides apart, wherever their files lie.
    fn identity(&self) -> String {
        let (problem, bounds) = (self.problem(), self.problem().bounds());
        let inside = |index: usize| {
            let (lower, upper) = (bounds.lower()[index], bounds.upper()[index]);
            if bounds.is_integer(index) {
                lower
            } else {
                lower + 0.618 * (upper - lower)
            }
        };
        let probe: Vec<f64> = (0..bounds.dimension()).map(inside).collect();
        let value = outputs_at(problem, &probe)[0];
        format!(
            "{}\n{} {value:.9e}",
            self.scenario.source(),
            self.inputs.kernel.is_some()
        )
    }
}

/// The row of outputs at one point.
pub(crate) fn outputs_at(problem: &dyn Problem, x: &[f64]) -> Vec<f64> {
    let mut outputs = vec![0.0; problem.outputs().width()];
    problem.evaluate(x, &mut outputs);
    outputs
}
