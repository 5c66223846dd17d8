//! From Q-law's path to the rows of an optimal one, through ever finer meshes.

use periapse_astro_core::Vector3;
use periapse_optim::scp::{Descent, Report};
use rayon::prelude::*;

use super::guess::MAX_REVOLUTIONS;
use super::mesh::{Goal, Level, Turns};
use super::problem::{Path, Spiral};
use crate::thrust::shooting::Arcs;
use crate::thrust::{Effort, Row};

/// The first penalty, which lets each of a dozen nodes slip by 0.05% of the Δv.
const PENALTY: f64 = 2000.0;
/// The tolerance and the evaluations of a pass, after which the mesh is laid afresh; and the most passes.
const COARSE: (f64, u64, u32) = (1e-4, 60, 12);
const FINE: (f64, u64, u32) = (2e-5, 40, 8);
const ROWS: (f64, u64, u32) = (1e-5, 15, 4);
/// The evaluations of a pass fall in proportion above so many segments, where the coarse meshes have left little
/// to gain.
const MANY_SEGMENTS: f64 = 12_000.0;
/// The violation that is left at the end.
const CLOSED: f64 = 1e-8;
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
        self.violation < 1e-3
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
                (COARSE.0, FINE.1, 3),
                effort,
            );
        }
        // There is a minimum in each revolution or so. They differ less, the more revolutions there are.
        let (revolutions, standing) = (draft.path.revolutions(), |it: &Draft| match it.goal {
            Goal::Time => (
                !it.is_feasible(),
                it.path.seconds() * (1.0 + 100.0 * it.violation),
            ),
            Goal::Propellant => (
                !it.is_feasible(),
                it.path.dv(&self.drive) * (1.0 + 100.0 * it.violation),
            ),
        });
        let extras: &[f64] = match revolutions {
            ..10.0 => &[0.0, 0.25, -0.25, 0.5, -0.5, 0.75, 1.0, -1.0, 1.5, 2.0],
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
        let by_standing = |a: &Draft, b: &Draft| {
            standing(a)
                .0
                .cmp(&standing(b).0)
                .then(standing(a).1.total_cmp(&standing(b).1))
        };
        let mut draft = drafts.into_iter().min_by(by_standing).unwrap_or(draft);
        self.improve(&mut draft, Level::Rows, ROWS, effort);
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
        let mut is_compressed = false;
        for _ in 0..passes {
            let (turns, mut design) = Turns::lay(*self, &draft.path, draft.goal, level);
            let limit = (limit as f64
                * (MANY_SEGMENTS / design.x.controls.len() as f64).clamp(0.4, 1.0))
                as u64;
            let mut descent = draft.descent.clone().penalty(PENALTY);
            let Report {
                violation,
                evaluations,
                ..
            } = design.with(&turns, |programme, x| {
                descent.run(programme, x, tolerance, limit)
            });
            let (path, before) = (turns.path(&design), draft.path.clone());
            if !violation.is_finite() || path.revolutions() > 1.1 * MAX_REVOLUTIONS {
                break;
            }
            let gain = match draft.goal {
                Goal::Time => before.seconds() / path.seconds(),
                Goal::Propellant => before.dv(&self.drive) / path.dv(&self.drive),
            };
            let is_stuck = violation > (0.9 * draft.violation).max(0.01) && evaluations < limit;
            // The multipliers of a target that is out of reach mean nothing.
            let descent = if violation < 0.01 {
                descent
            } else {
                Descent::default()
            };
            (draft.path, draft.descent, draft.violation) = (path, descent, violation);
            is_compressed = turns.is_compressed;
            let is_done = violation < 10.0 * tolerance && (gain - 1.0).abs() < 10.0 * tolerance;
            if effort.spend(evaluations) || is_done || is_stuck {
                break;
            }
        }
        is_compressed
    }

    /// Makes the rows themselves meet the target.
    fn close(&self, mut draft: Draft, effort: &Effort<'_>) -> Option<Vec<Row>> {
        let (mut turns, mut design) = Turns::lay(*self, &draft.path, draft.goal, Level::Rows);
        let (mut left, mut arcs) = (f64::INFINITY, Vec::new());
        for _ in 0..8 {
            turns.is_exact = true;
            left = design.with(&turns, |programme, x| {
                let report = draft.descent.run(programme, x, ROWS.0, ROWS.1);
                effort.spend(report.evaluations);
                Descent::restore(programme, x, CLOSED)
            });
            turns.is_exact = false;
            arcs = design.fly(&turns);
            let nodes = arcs.iter().flat_map(|arc| &arc.segments);
            let is_low = nodes
                .map(|it| turns.clearance(0, &it.start.0))
                .any(|it| it < -BELOW);
            if !(left < 1e-2) || (left < CLOSED && !is_low) {
                break;
            }
        }
        (left < 100.0 * CLOSED).then_some(())?;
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
