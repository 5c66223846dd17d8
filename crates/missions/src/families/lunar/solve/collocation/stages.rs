//! The order of the stages, and what each may spend.

use periapse_optim::{De, Search};

use super::averaged::SpiralTable;
use super::capture::Capture;
use super::{join, tracking, transcription};
use crate::families::lunar::model::design::{Design, Transfer};
use crate::families::lunar::model::flight::Row;
use crate::families::lunar::problem::ballistic::Coast;
use crate::families::lunar::problem::low_thrust::{Guess, LowThrust};
use crate::family::Family;
use crate::search::job::Job;
use crate::{Error, Result};

// These are empirical. Larger counts trade run time for a little propellant.

/// The most evaluations of one search for a capture.
const CAPTURE_EVALUATIONS: u64 = 2500;
/// How many of the cheapest captures are optimised.
const OPTIMISED: usize = 2;
/// Each is solved so many times, from the last solution. The damping falls after a success and
/// rises after a failure.
const SOLVES: usize = 4;
const FIRST_DAMPING: f64 = 120.0;
const DAMPING_RATIO: f64 = 4.0;

/// The design that leaves the most mass.
pub(crate) fn search(mission: &LowThrust, job: &mut Job<'_>) -> Result<Design> {
    job.require_budget(4 * mission.attempts)?;
    let table = SpiralTable::new(mission)?;
    let mut designer = Designer {
        mission,
        job,
        table,
        best: None,
    };
    let mut captures = Vec::new();
    for _ in 0..mission.attempts {
        if !designer.job.is_over() {
            captures.extend(designer.attempt()?);
        }
    }
    captures.sort_by(|a, b| a.0.total_cmp(&b.0));
    for (_, rows) in captures.iter().take(OPTIMISED) {
        designer.optimise(rows)?;
    }
    let cause = if designer.job.is_over() {
        "the search was ended before it had a whole transfer"
    } else if captures.is_empty() {
        "no first guess could be captured in time to spiral down: search for longer, or allow more days, thrust or launcher's impulse"
    } else {
        "no spiral could be joined to a transfer: allow more days or thrust, or try another seed"
    };
    designer.best.ok_or_else(|| Error::Point(cause.to_owned()))
}

struct Designer<'a, 'b> {
    mission: &'a LowThrust,
    job: &'a mut Job<'b>,
    table: SpiralTable,
    /// It has been verified.
    best: Option<Design>,
}

impl Designer<'_, '_> {
    /// Searches for a first guess and its capture. Gives the estimated Δv, and the flight.
    fn attempt(&mut self) -> Result<Option<(f64, Vec<Row>)>> {
        let budget = self.job.budget() / self.mission.attempts;
        let for_capture = CAPTURE_EVALUATIONS.min(budget / 4);
        let Some(coast) = self.guess(budget - for_capture)? else {
            return Ok(None);
        };
        let Some(capture) = Capture::new(self.mission, &self.table, coast) else {
            return Ok(None);
        };
        let search = Search::default().optimizer(De::default().population(24).into());
        let found = self.job.auxiliary(&capture, search, for_capture)?.best;
        let Some(rows) = capture.rows(&found.x).filter(|_| found.is_feasible()) else {
            return Ok(None);
        };
        self.offer(tracking::transfer(self.mission, &rows));
        Ok(Some((found.objective(), rows)))
    }

    fn guess(&mut self, evaluations: u64) -> Result<Option<Coast>> {
        let outcome = match self
            .job
            .auxiliary_stage(self.mission.problem(), evaluations)
        {
            Err(Error::Optim(periapse_optim::Error::NoFiniteValue { .. })) => return Ok(None),
            outcome => outcome?,
        };
        Ok(match &self.mission.guess {
            Guess::TwoImpulse(shooting) => shooting.corrected(&outcome.front).first().copied(),
            Guess::Manifold(patching) => patching.corrected(&outcome.best.x),
        })
    }

    fn optimise(&mut self, rows: &[Row]) -> Result<()> {
        let mut rows = rows.to_vec();
        let mut damping = FIRST_DAMPING;
        for _ in 0..SOLVES {
            if self.job.advance(0, self.best_mass()) {
                break;
            }
            let stop = || self.job.is_cut_short();
            match transcription::optimise(self.mission, &self.table, &rows, damping, &stop) {
                Some(better) => {
                    self.offer(tracking::transfer(self.mission, &better));
                    (rows, damping) = (better, damping / DAMPING_RATIO);
                }
                None => damping *= DAMPING_RATIO,
            }
        }
        Ok(())
    }

    /// Completes a transfer, and keeps the design if it flies and is the best so far.
    fn offer(&mut self, transfer: Option<Transfer>) {
        let design = transfer.and_then(|transfer| join::join(self.mission, &self.table, transfer));
        let to_beat = self.best_mass().unwrap_or(0.0);
        let is_better = |design: &Design| {
            design.spiral.mass > to_beat && self.mission.can_fly(&design.values())
        };
        if let Some(design) = design.filter(is_better) {
            self.best = Some(design);
        }
        self.job.advance(0, self.best_mass());
    }

    fn best_mass(&self) -> Option<f64> {
        self.best.as_ref().map(|design| design.spiral.mass)
    }
}
