//! The loop that solves a problem on finer and finer meshes.

use super::flight::Flight;
use super::phase::Phase;
use super::problem::ControlProblem;
use super::stage::{Stage, intervals};
use super::trajectory::Trajectory;
use super::transcription::Transcription;
use crate::error::Error;
use crate::nlp::{Solver, Status, clamp, worst};

/// The error of an interval goes as this power of its width.
const ERROR_ORDER: f64 = 5.0;
/// Intervals are cut to this share of the tolerance, since the next solve moves them.
const SAFETY: f64 = 0.3;
/// The most pieces of an interval in one refinement: a large error says little of the order.
const MAX_PIECES: usize = 5;
/// The largest first barrier parameter of a solve that starts from a coarser solution.
const WARM_BARRIER: f64 = 1e-4;

/// The last point of a solve. It is an optimum only if [`Status::is_solved`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ControlSolution {
    /// How the solve on this mesh ended.
    pub status: Status,
    /// The cost.
    pub cost: f64,
    /// The trajectory of each phase.
    pub phases: Vec<Trajectory>,
    /// The static parameters.
    pub parameters: Vec<f64>,
    /// The largest violation of a constraint.
    pub violation: f64,
    /// The largest of the [`Trajectory::errors`]. It is above the tolerance of
    /// [`ControlProblem::refine`] if a limit or a failure ended the refinement.
    pub error: f64,
    /// The solver's iterations, over all meshes.
    pub iterations: usize,
}

impl ControlProblem<'_> {
    /// Seeks a local optimum near the guess. If the solver fails on a finer mesh, the last solution
    /// is returned.
    ///
    /// # Errors
    /// If the problem is ill stated, or a function is not finite at the guess. A solve that does
    /// not converge is not an error: see [`ControlSolution::status`].
    pub fn solve(&self, solver: &Solver) -> Result<ControlSolution, Error> {
        solver.check()?;
        let mut stage = self.first_stage()?;
        let mut solution = self.solve_stage(&stage, solver)?;
        let warm = solver.barrier(solver.barrier.min(WARM_BARRIER));
        for _ in 0..self.max_refinements {
            let Some(finer) = self.finer(&solution) else {
                break;
            };
            stage.guesses = finer;
            stage.parameters.clone_from(&solution.parameters);
            let Ok(next) = self.solve_stage(&stage, &warm) else {
                break;
            };
            let iterations = solution.iterations + next.iterations;
            if !next.status.is_solved() {
                solution.iterations = iterations;
                if next.status == Status::Interrupted {
                    solution.status = next.status;
                }
                break;
            }
            solution = ControlSolution { iterations, ..next };
        }
        Ok(solution)
    }

    /// The next mesh, if one is wanted and allowed.
    fn finer(&self, solution: &ControlSolution) -> Option<Vec<Trajectory>> {
        let tolerance =
            (self.refine).filter(|&limit| solution.status.is_solved() && solution.error > limit)?;
        let pieces = |&error: &f64| {
            let wanted = (error / (SAFETY * tolerance))
                .powf(1.0 / ERROR_ORDER)
                .ceil();
            (wanted as usize).clamp(1, MAX_PIECES)
        };
        let finer: Vec<Trajectory> = (solution.phases.iter())
            .map(|phase| phase.split(&phase.errors.iter().map(pieces).collect::<Vec<_>>()))
            .collect();
        (intervals(&finer) <= self.max_intervals).then_some(finer)
    }

    fn solve_stage(&self, stage: &Stage, solver: &Solver) -> Result<ControlSolution, Error> {
        let written = self.write(stage)?;
        let assembly = &written.assembly;
        let start = solver.interior(&assembly.guess, &assembly.variables);
        self.check_at(&written, &start)?;
        let found = solver.solve(&assembly.program(&start), &start)?;

        let parameters: Vec<f64> = (written.parameters.iter().zip(&self.parameters))
            .map(|(parameter, (_, bounds))| clamp(parameter.at(&found.x), bounds))
            .collect();
        let flown = |(phase, transcription): (&Phase, &Transcription)| {
            let mut trajectory = transcription.trajectory(&found.x);
            let flight = Flight {
                phase,
                limits: transcription.limits,
                parameters: &parameters,
            };
            flight.measure(&mut trajectory);
            trajectory
        };
        let phases: Vec<Trajectory> = self.phases.iter().zip(&written.phases).map(flown).collect();
        Ok(ControlSolution {
            status: found.status,
            cost: (found.objective - assembly.damping_cost(&found.x)) / self.cost_weight(stage),
            error: phases
                .iter()
                .flat_map(|phase| phase.errors())
                .copied()
                .fold(0.0, worst),
            phases,
            parameters,
            violation: found.violation,
            iterations: found.iterations,
        })
    }
}
