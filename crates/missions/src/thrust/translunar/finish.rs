//! From a passage to a whole flight, with its spirals.

use periapse_astro_core::conic::Elements;
use periapse_dynamics::segment::Node;
use rayon::prelude::*;

use super::budget::Budget;
use super::landscape::{Basins, Seed, at};
use super::problem::{Target, Transfer, orbit_of};
use crate::thrust::passage::Draft;
use crate::thrust::shooting::FREE;
use crate::thrust::spiral::{self, End, Spiral};
use crate::thrust::world::Frame;
use crate::thrust::{Effort, Row};

/// The further passes of a passage that is to be finished.
const PASSES: u32 = 6;
/// The seconds kept in hand at a limit of time, for what the rows differ from the arcs by.
const IN_HAND: f64 = 30.0;

/// A flight whose spirals are still averaged.
struct Sketch<'a> {
    budget: &'a Budget,
    passage: Draft,
    climb: Option<(Spiral<'a>, spiral::Draft)>,
    /// The date on which the spiral down to the target ends.
    arrival: Option<f64>,
    final_mass: f64,
}

/// The end of a spiral that is at `node`, about the centre.
fn held(frame: &Frame<'_>, node: &Node) -> Option<End> {
    let craft = frame.enter(&node.craft());
    let orbit = Elements::from_state(frame.globe().mu, &craft.state)
        .ok()?
        .into();
    Some(End {
        orbit,
        mass: [craft.mass; 2],
        time: [craft.time; 2],
    })
}

/// The averaged spiral of least propellant, if it can be flown in its time.
fn averaged(spiral: &Spiral<'_>, effort: &Effort<'_>) -> Option<spiral::Draft> {
    let quickest = spiral.quickest(spiral.guess()?, effort);
    (quickest.path.seconds() < spiral.allowance())
        .then(|| spiral.cheapest(&quickest, effort))
        .filter(spiral::Draft::is_feasible)
}

impl Transfer {
    /// Back in time from the start of `passage` to a launch.
    fn climb_to(&self, budget: &Budget, passage: &Draft) -> Option<Spiral<'_>> {
        let (frame, handover) = (self.world.frame(), passage.track.segments[0].start);
        let (climb, descent) = (
            budget.climb?.seconds,
            budget.descent.map_or(0.0, |it| it.seconds),
        );
        let share =
            (self.max_seconds - passage.values[at::SECONDS] - IN_HAND) * climb / (climb + descent);
        let earliest = (handover.time() - share).max(self.window.start + IN_HAND);
        let latest = (self.window.end - IN_HAND).min(handover.time());
        let from = End {
            mass: [0.8, 1.2].map(|it| it * handover.mass()),
            ..held(&frame, &handover)?
        };
        let to = End {
            orbit: self.launch_orbit(),
            mass: [self.mass; 2],
            time: [earliest.min(latest), latest],
        };
        let mut spiral = Spiral::new(frame, self.drive, [from, to], self.lowest()[0]);
        spiral.coast = self.coast;
        Some(spiral)
    }

    /// From the gate to the target, whose inclination is to the Moon's equator at about the time of `arrival`.
    fn descent_from(&self, gate: &Node, launch: f64, arrival: f64) -> Option<Spiral<'_>> {
        let Target::Orbit {
            apsides,
            inclination,
        } = self.target
        else {
            return None;
        };
        let frame = self.world.lunar_frame().turned(self.lunar_axes(arrival));
        let time = [gate.time(), launch + self.max_seconds - IN_HAND];
        let to = End {
            orbit: orbit_of(apsides, inclination),
            mass: FREE,
            time,
        };
        Some(Spiral::new(
            frame,
            self.drive,
            [held(&frame, gate)?, to],
            self.lowest()[1],
        ))
    }
}

impl<'a> Basins<'a> {
    /// The flight of each of `seeds` that can be finished, in about the order of their final masses.
    pub fn flights(&'a self, seeds: &[Seed]) -> impl Iterator<Item = Vec<Row>> + use<'a> {
        let mut sketches: Vec<_> = seeds
            .par_iter()
            .with_max_len(1)
            .filter_map(|seed| self.sketch(seed))
            .collect();
        sketches.sort_by(|a, b| b.final_mass.total_cmp(&a.final_mass));
        sketches.into_iter().filter_map(|sketch| self.fly(sketch))
    }

    fn sketch(&self, seed: &Seed) -> Option<Sketch<'a>> {
        let (transfer, budget, effort) = (self.transfer, &self.budgets[seed.budget], self.effort);
        let mut passage = self.draft(seed)?.0;
        transfer.with_passage(budget, &mut passage, |problem, draft| {
            problem.improve(draft, PASSES, effort)
        });
        passage.is_feasible().then_some(())?;
        let (start, gate) = (passage.track.segments[0].start, passage.track.end);
        let mut sketch = Sketch {
            budget,
            passage,
            climb: None,
            arrival: None,
            final_mass: gate.mass(),
        };
        let mut launch = start.time();
        if let Some(spiral) = transfer.climb_to(budget, &sketch.passage) {
            let draft = averaged(&spiral, effort)?;
            launch -= draft.path.seconds();
            sketch.final_mass *= draft.path.start().mass() / start.mass();
            sketch.climb = Some((spiral, draft));
        }
        if let Some(descent) = budget.descent {
            let arrival = gate.time() + descent.seconds * budget.leisure;
            let draft = averaged(&transfer.descent_from(&gate, launch, arrival)?, effort)?;
            sketch.final_mass *=
                (-draft.path.dv(&transfer.drive) / transfer.drive.exhaust_speed).exp();
            sketch.arrival = Some(gate.time() + draft.path.seconds());
        }
        Some(sketch)
    }

    fn fly(
        &self,
        Sketch {
            budget,
            mut passage,
            climb,
            arrival,
            ..
        }: Sketch<'_>,
    ) -> Option<Vec<Row>> {
        let (transfer, effort, mut rows) = (self.transfer, self.effort, Vec::new());
        if let Some((spiral, draft)) = climb {
            rows = spiral.rows(draft, effort)?;
            // The spiral has found the mass with which the passage starts.
            let factor = rows.last()?.mass / passage.track.segments[0].start.mass();
            passage
                .track
                .segments
                .iter_mut()
                .for_each(|it| it.start.0[6] *= factor);
            passage.values[at::FINAL_MASS] *= factor;
        }
        rows.extend(
            transfer.with_passage(budget, &mut passage, |problem, draft| {
                problem.rows(draft, effort)
            })?,
        );
        if let Some(arrival) = arrival {
            let spiral = transfer.descent_from(&passage.track.end, rows[0].time, arrival)?;
            // Closing the passage has moved the gate, and perhaps far.
            rows.extend(spiral.rows(averaged(&spiral, effort)?, effort)?);
        }
        // Where two parts meet, their rows differ by rounding.
        rows.dedup_by(|next, row| {
            let is_same = next.time == row.time && (next.state.v - row.state.v).norm() < 1e-8;
            if is_same {
                (next.state, next.mass) = (row.state, row.mass);
            }
            is_same && next.thrust == row.thrust
        });
        Some(rows)
    }
}
