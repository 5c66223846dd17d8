//! From a track that need not join to the rows of an optimal one.

use nalgebra::Rotation3;
use periapse_astro_core::Vector3;
use periapse_dynamics::segment::{Node, Segment};
use periapse_optim::Fitness;
use periapse_optim::scp::Descent;

use super::mesh::{Cuts, Passage, SPEED, Track, level};
use super::motion::MAX_IMPULSE;
use crate::thrust::shooting::{Design, Outcome};
use crate::thrust::{Effort, Row};

/// The first penalty, which lets each of a hundred nodes slip by 5 cm/s.
const PENALTY: f64 = 2000.0;
/// It is this many times higher after a pass that left the track open.
const STRICTER: f64 = 30.0;
const TOLERANCE: f64 = 2e-4;
/// The evaluations of a pass.
const PASS: u64 = 50;
/// The scaled violation of a track that joins, and of one that is closed.
const FEASIBLE: f64 = 1e-4;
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
    /// Makes at most so many passes, and fewer if they gain little. The draft is left at the best that joins.
    pub fn improve(&self, draft: &mut Draft, passes: u32, effort: &Effort<'_>) {
        let ((mut cuts, mut design), mut descent) = (
            self.lay(&draft.track, &draft.values, 1, true),
            Descent::default(),
        );
        let mut before = f64::INFINITY;
        for _ in 0..passes {
            descent = descent.penalty(PENALTY * if before.is_finite() { STRICTER } else { 1.0 });
            let Some(next) = self.pass(
                (&cuts, &mut design),
                &mut descent,
                (PASS, 0.1 * FEASIBLE),
                effort,
            ) else {
                break;
            };
            let is_done = next.is_feasible()
                && draft.is_feasible()
                && next.cost > draft.cost - 10.0 * TOLERANCE * SPEED;
            let is_stuck = !next.is_feasible() && next.violation > 0.6 * before;
            if cuts.is_outgrown(&design) || next.violation > 0.05 {
                ((cuts, design), descent) = (
                    self.lay(&next.track, &next.values, 1, true),
                    Descent::default(),
                );
            }
            before = if next.is_feasible() {
                f64::INFINITY
            } else {
                next.violation
            };
            if next.fitness() < draft.fitness() {
                *draft = next;
            }
            if effort.spend(0) || is_done || is_stuck {
                break;
            }
        }
    }

    fn pass(
        &self,
        (cuts, design): (&Cuts<'_>, &mut Design),
        descent: &mut Descent,
        (limit, closed): (u64, f64),
        effort: &Effort<'_>,
    ) -> Option<Draft> {
        let Outcome {
            objective,
            violation,
            evaluations,
        } = design.descend(cuts, descent, (TOLERANCE, limit), closed);
        effort.spend(evaluations);
        (objective + violation).is_finite().then(|| Draft {
            track: cuts.track(design),
            values: design.x.parameters[..self.variables.len()].to_vec(),
            cost: objective * SPEED,
            violation,
        })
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
            let (cuts, mut design) = self.lay(&draft.track, &draft.values, FINE_STEPS, false);
            // It is at its minimum already, so Newton's steps alone may do.
            let left = design.with(&cuts, |programme, x| Descent::restore(programme, x, CLOSED));
            let limit = if left < CLOSED && !self.drive.is_impulsive() {
                1
            } else {
                PASS
            };
            *draft = self.pass(
                (&cuts, &mut design),
                &mut Descent::default().penalty(PENALTY),
                (limit, CLOSED),
                effort,
            )?;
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
