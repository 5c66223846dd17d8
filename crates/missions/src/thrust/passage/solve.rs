//! From a track that need not join to the rows of an optimal one.

use nalgebra::Rotation3;
use periapse_astro_core::Vector3;
use periapse_dynamics::segment::{Node, Segment};
use periapse_optim::Fitness;
use periapse_optim::scp::{Descent, Programme};

use super::mesh::{Passage, SPEED, Track, level};
use super::motion::MAX_IMPULSE;
use crate::thrust::{Effort, Row};

/// The first penalty, which lets each of a hundred nodes slip by 5 cm/s.
const PENALTY: f64 = 2000.0;
const TOLERANCE: f64 = 2e-4;
/// The evaluations of a pass, after which the arcs are cut afresh.
const PASS: u64 = 60;
/// The scaled violation of a track that can be closed, and of one that is.
const FEASIBLE: f64 = 5e-3;
const CLOSED: f64 = 1e-7;
/// The Runge-Kutta steps of a segment at the end, which is then good to a few centimetres.
const FINE_STEPS: u32 = 12;
/// An impulse below this, km/s, is left out.
const LEAST_IMPULSE: f64 = 2e-4;

/// A track on its way to a minimum.
#[derive(Clone)]
pub(crate) struct Draft {
    pub track: Track,
    /// Those of the passage's variables.
    pub values: Vec<f64>,
    /// The objective, in km/s.
    pub cost: f64,
    pub violation: f64,
}

impl Draft {
    pub fn new(track: Track, values: Vec<f64>) -> Self {
        Self {
            track,
            values,
            cost: f64::INFINITY,
            violation: f64::INFINITY,
        }
    }

    pub fn is_feasible(&self) -> bool {
        self.violation < FEASIBLE
    }

    pub fn fitness(&self) -> Fitness {
        Fitness::new(
            self.cost,
            if self.is_feasible() {
                0.0
            } else {
                self.violation
            },
        )
    }
}

impl Passage<'_> {
    /// Makes at most so many passes, and fewer if they gain little.
    pub fn improve(&self, draft: &mut Draft, passes: u32, effort: &Effort<'_>) {
        for _ in 0..passes {
            let before = (draft.cost, draft.violation);
            let is_over = self.pass(draft, (1, true), None, effort);
            let is_done =
                draft.is_feasible() && (before.0 - draft.cost).abs() < 10.0 * TOLERANCE * SPEED;
            let is_stuck = !draft.is_feasible() && !(draft.violation < 0.6 * before.1);
            if is_over || is_done || is_stuck {
                break;
            }
        }
    }

    /// One descent on fresh arcs, and then Newton's steps to any violation of `closed`.
    fn pass(
        &self,
        draft: &mut Draft,
        (steps, may_add): (u32, bool),
        closed: Option<f64>,
        effort: &Effort<'_>,
    ) -> bool {
        let (cuts, mut design) = self.lay(&draft.track, &draft.values, steps, may_add);
        let mut descent = Descent::default().penalty(PENALTY);
        let (report, left, spent) = design.with(&cuts, |programme, x| {
            let report = descent.run(programme, x, TOLERANCE, PASS);
            (
                report,
                closed.map(|it| Descent::restore(programme, x, it)),
                programme.evaluate(x).0,
            )
        });
        // Far from a solution the multipliers may promise anything.
        (draft.cost, draft.violation) = (
            report.objective.max(spent) * SPEED,
            left.unwrap_or(report.violation),
        );
        if draft.violation.is_finite() {
            draft.track = cuts.track(&design);
            draft.values = design.x.parameters[..self.variables.len()].to_vec();
        }
        effort.spend(report.evaluations)
    }

    /// The rows of a feasible draft, if it can be closed.
    pub fn rows(&self, draft: &mut Draft, effort: &Effort<'_>) -> Option<Vec<Row>> {
        for _ in 0..5 {
            let is_slight =
                |it: &Segment| it.length == 0.0 && level(it) * MAX_IMPULSE < LEAST_IMPULSE;
            // Two impulses on the way are the fewest that can steer to a point.
            if draft
                .track
                .segments
                .iter()
                .filter(|it| it.length == 0.0 && !is_slight(it))
                .count()
                > 2
            {
                draft.track.segments.retain(|it| !is_slight(it));
            }
            self.pass(draft, (FINE_STEPS, false), Some(CLOSED), effort);
            let (track, launch) = (&draft.track, draft.track.segments[0].start.time());
            let breaks_a_rule = |it: &Segment| level(it) > 0.0 && self.is_barred(it, launch, 0.0);
            if draft.violation < 30.0 * CLOSED && !track.segments.iter().any(breaks_a_rule) {
                return Some(self.rows_of(track));
            }
        }
        None
    }

    fn rows_of(&self, track: &Track) -> Vec<Row> {
        let full = if self.drive.is_impulsive() {
            0.0
        } else {
            self.drive.thrust
        };
        let row = |node: &Node, segment: &Segment| {
            let turn =
                Rotation3::from_axis_angle(&Vector3::z_axis(), self.world.spin * node.time());
            Row::new(node.craft(), turn * Vector3::from(segment.throttle) * full)
        };
        let mut rows = Vec::new();
        for (segment, end) in track.segments.iter().zip(track.nodes().skip(1)) {
            rows.extend([row(&segment.start, segment), row(end, segment)]);
        }
        rows.dedup();
        rows
    }
}
