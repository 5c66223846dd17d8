//! From Q-law's path to the rows of an optimal one, through ever finer meshes.

use periapse_astro_core::Vector3;
use periapse_optim::Fitness;
use periapse_optim::scp::Descent;
use rayon::prelude::*;

use super::cutter::Level;
use super::guess::MAX_REVOLUTIONS;
use super::mesh::{Goal, Turns};
use super::problem::{Path, Spiral};
use crate::thrust::shooting::{Arcs, Outcome};
use crate::thrust::{Effort, Row};

/// The first penalty, which lets each of a dozen nodes slip by 0.05% of the Δv.
const PENALTY: f64 = 2000.0;
/// The tolerance and the evaluations of a pass, and the most passes. They end once one gains less than ten times
/// the tolerance.
const COARSE: (f64, u64, u32) = (2e-4, 50, 10);
const FINE: (f64, u64, u32) = (3e-5, 40, 5);
const ROWS: (f64, u64, u32) = (2e-5, 12, 8);
/// The violation of a path that meets its target.
const FEASIBLE: f64 = 1e-4;
/// The evaluations of a pass fall in proportion above so many segments, where the coarse meshes have left little
/// to gain.
const MANY_SEGMENTS: f64 = 12_000.0;
/// The violation that is left at the end.
const CLOSED: f64 = 1e-8;
/// With few revolutions, the counts about the best are tried again for as long as that moves, up to so many times.
const MAX_SHIFTS: u32 = 6;
/// The km by which a periapsis may be left below the lowest.
const BELOW: f64 = 0.5;
/// A slow spiral takes at most so many times the revolutions of the quickest, and no more than this number unless
/// the quickest does. Beyond either, more time saves little.
const SLOWEST: [f64; 2] = [40.0, 2500.0];

/// A path on its way to a minimum.
#[derive(Clone)]
pub(crate) struct Draft {
    pub path: Path,
    goal: Goal,
    descent: Descent,
    violation: f64,
}

impl Draft {
    pub fn is_feasible(&self) -> bool {
        self.violation < FEASIBLE
    }
}

impl Spiral<'_> {
    /// The quickest averaged path from `guess`, however long it takes.
    pub fn quickest(&self, guess: Path, effort: &Effort<'_>) -> Draft {
        let mut unlimited = *self;
        unlimited.to.time = match self.sign() {
            1.0 => [self.from.time[0], f64::INFINITY],
            _ => [f64::NEG_INFINITY, self.from.time[0]],
        };
        let mut draft = Draft {
            path: guess,
            goal: Goal::Time,
            descent: Descent::default(),
            violation: f64::INFINITY,
        };
        unlimited.improve(&mut draft, Level::Coarse(1.0), COARSE, effort);
        draft
    }

    /// The most seconds that it may take.
    pub fn allowance(&self) -> f64 {
        let times = self.to.time.map(|it| (it - self.from.time[0]).abs());
        times[0].max(times[1])
    }

    /// The averaged path of least propellant, in the time allowed.
    pub fn cheapest(&self, quickest: &Draft, effort: &Effort<'_>) -> Draft {
        let (path, mut limited) = (&quickest.path, *self);
        let most = SLOWEST[0].min(SLOWEST[1] / path.revolutions()).max(1.1) * path.seconds();
        let (origin, [early, late]) = (self.from.time[0], self.to.time);
        limited.to.time = [
            (origin - most).max(early).min(late),
            (origin + most).min(late).max(early),
        ];
        let mut draft = Draft {
            path: path.stretched(limited.allowance() / path.seconds()),
            goal: Goal::Propellant,
            descent: Descent::default(),
            violation: f64::INFINITY,
        };
        limited.improve(&mut draft, Level::Coarse(1.0), COARSE, effort);
        draft
    }

    /// The rows of an averaged path, in the order of time, unless they cannot be made to meet the target.
    pub fn rows(&self, mut draft: Draft, effort: &Effort<'_>) -> Option<Vec<Row>> {
        let (mut share, mut is_compressed) = (1.0, true);
        while is_compressed && share > 1e-3 && draft.path.revolutions() < MAX_REVOLUTIONS {
            share /= 5.0;
            is_compressed = self.improve(
                &mut draft,
                Level::Coarse(share),
                (COARSE.0, FINE.1, 4),
                effort,
            );
        }
        // There is a minimum in each revolution or so. They differ less, the more revolutions there are.
        let standing = |it: &Draft| {
            Fitness::new(
                self.cost(&it.path, it.goal),
                it.violation * f64::from(!it.is_feasible()),
            )
        };
        for _ in 0..MAX_SHIFTS {
            let revolutions = draft.path.revolutions();
            let extras: &[f64] = match revolutions {
                ..10.0 => &[
                    0.0, 0.25, -0.25, 0.5, -0.5, 0.75, 1.0, -1.0, 1.5, -1.5, 2.0, -2.0,
                ],
                ..100.0 if self.frame.world.moon.is_none() => &[0.0, 0.5, -0.5, 1.0],
                _ => &[0.0],
            };
            let fine = |extra: &f64| {
                let mut draft = draft.clone();
                draft.path = draft.path.stretched((1.0 + extra / revolutions).max(0.5));
                self.improve(&mut draft, Level::Fine, FINE, effort);
                draft
            };
            let drafts: Vec<_> = extras.par_iter().map(fine).collect();
            draft = drafts.into_iter().min_by_key(standing).unwrap_or(draft);
            if revolutions > 10.0
                || (draft.path.revolutions() - revolutions).abs() < 0.5
                || effort.spend(0)
            {
                break;
            }
        }
        self.close(draft, effort)
    }

    /// Gives whether the last mesh was compressed.
    fn improve(
        &self,
        draft: &mut Draft,
        level: Level,
        (tolerance, limit, passes): (f64, u64, u32),
        effort: &Effort<'_>,
    ) -> bool {
        let ((mut turns, mut design), mut descent) = (
            Turns::lay(*self, &draft.path, draft.goal, level),
            draft.descent.clone(),
        );
        let limit = (limit as f64
            * (MANY_SEGMENTS / design.x.controls.len() as f64).clamp(0.4, 1.0))
            as u64;
        // The cost of the best path that meets the target, and the last violation.
        let (mut best, mut before) = (f64::INFINITY, f64::INFINITY);
        draft.violation = f64::INFINITY;
        for _ in 0..passes {
            descent = descent.penalty(PENALTY);
            let Outcome {
                violation,
                evaluations,
                ..
            } = design.descend(&turns, &mut descent, (tolerance, limit), 0.1 * FEASIBLE);
            let (path, is_feasible) = (turns.path(&design), violation < FEASIBLE);
            if !violation.is_finite() || path.revolutions() > 1.1 * MAX_REVOLUTIONS {
                break;
            }
            // The multipliers of a target that is out of reach mean nothing.
            descent = if violation < 0.01 {
                descent
            } else {
                Descent::default()
            };
            let (cost, is_outgrown) = (self.cost(&path, draft.goal), turns.is_outgrown(&design));
            let is_done = is_feasible && cost > best * (1.0 - 10.0 * tolerance);
            let is_stuck = !is_feasible && violation > 0.8 * before && !is_outgrown;
            if is_outgrown {
                (turns, design) = Turns::lay(*self, &path, draft.goal, level);
            }
            if best.is_infinite() || (is_feasible && cost < best) {
                (draft.path, draft.descent, draft.violation) = (path, descent.clone(), violation);
                best = if is_feasible { cost } else { best };
            }
            before = violation;
            let is_settled = is_feasible && evaluations < limit && !is_outgrown;
            if effort.spend(evaluations) || is_done || is_stuck || is_settled {
                break;
            }
        }
        turns.is_compressed
    }

    fn cost(&self, path: &Path, goal: Goal) -> f64 {
        match goal {
            Goal::Time => path.seconds(),
            Goal::Propellant => path.dv(&self.drive),
        }
    }

    /// Makes the rows themselves meet the target.
    fn close(&self, mut draft: Draft, effort: &Effort<'_>) -> Option<Vec<Row>> {
        let (mut turns, mut design) = Turns::lay(*self, &draft.path, draft.goal, Level::Rows);
        let (mut left, mut arcs) = (f64::INFINITY, Vec::new());
        for _ in 0..ROWS.2 {
            (turns.is_exact, draft.descent) = (true, draft.descent.penalty(PENALTY));
            let outcome = design.descend(&turns, &mut draft.descent, (ROWS.0, ROWS.1), CLOSED);
            effort.spend(outcome.evaluations);
            turns.is_exact = false;
            // A shadow that comes and goes makes a small step in the rows' flight, which nothing can close.
            let is_stalled = outcome.violation > 0.5 * left && left < FEASIBLE;
            (left, arcs) = (outcome.violation, design.fly(&turns));
            let nodes = arcs.iter().flat_map(|arc| &arc.segments);
            let is_low = nodes
                .map(|it| turns.clearance(0, &it.start.0))
                .any(|it| it < -BELOW);
            if left.is_nan() || left > 0.1 || ((left < 100.0 * CLOSED || is_stalled) && !is_low) {
                break;
            }
        }
        (left < FEASIBLE).then_some(())?;
        let mut row = self.row_at(&arcs[0].segments[0].start, Vector3::zeros());
        let mut rows = vec![row];
        for arc in &arcs {
            row = self
                .fly_rows(row, &arc.segments, &mut |row| rows.push(row))
                .0;
        }
        if self.sign() < 0.0 {
            rows.reverse();
        }
        Some(rows)
    }
}
