//! A whole mission on its way to being flyable.

use periapse_astro_core::Vector3;

use super::path::{Linearised, Path, Probe};
use super::schedule::Schedule;
use super::track;
use super::view::View;
use crate::Result;
use crate::gtoc8::model::design::{Design, PlannedObservation, Step};
use crate::gtoc8::model::rules::*;
use crate::gtoc8::model::score::Repeats;
use crate::gtoc8::problem::sweep::formation::Formation;
use crate::gtoc8::{Catalogue, Source};

/// The range is held at this many points of each arc that comes near the limit.
const RANGE_PROBES: usize = 3;
/// An arc whose ends are both lower cannot reach the limit in its 3.6 days.
const NEAR_THE_LIMIT: f64 = 0.9 * MAX_RANGE;
/// The most that the range can rise between two such points, km. That is r̈ Δt² / 8, for Δt = 1.2
/// days and the r̈ at the limit of full thrust and an eccentricity of 0.3.
pub const RANGE_MARGIN: f64 = 250.0;

#[derive(Clone)]
pub struct Reference {
    pub paths: [Path; 3],
    /// In order of time.
    pub observations: Vec<Scheduled>,
}

#[derive(Clone, Copy, Debug)]
pub struct Scheduled {
    pub planned: PlannedObservation,
    pub direction: Vector3<f64>,
    pub weight: f64,
    /// As scheduled. It fixes the order of a source's triangles by size, and so their weights.
    pub planned_height: f64,
}

/// A [`Reference`] as it stands, with the derivatives of all that is constrained.
pub struct Linearisation<'a> {
    pub reference: &'a Reference,
    pub paths: Vec<Linearised<'a>>,
    /// For each craft, where it is near the greatest range.
    pub far_points: Vec<Vec<Probe>>,
    /// For each observation.
    pub views: Vec<([Probe; 3], View)>,
}

impl Reference {
    pub fn new(formation: &Formation, schedule: &Schedule, catalogue: &Catalogue) -> Result<Self> {
        let rotation = schedule.rotation;
        let observation = |&(planned, planned_height): &(PlannedObservation, f64)| {
            let Source {
                direction, weight, ..
            } = catalogue.sources()[planned.source];
            Scheduled {
                planned,
                direction,
                weight,
                planned_height,
            }
        };
        Ok(Self {
            paths: [
                Path::from_climb(&formation.pair, 1.0, rotation)?,
                Path::from_climb(&formation.pair, -1.0, rotation)?,
                Path::from_climb(&formation.in_plane, 1.0, rotation)?,
            ],
            observations: schedule.observations.iter().map(observation).collect(),
        })
    }

    /// The latest time for the last observation.
    pub fn deadline(&self) -> f64 {
        let ends = self.paths.iter().flat_map(|path| {
            [
                path.times[0] + MAX_DURATION,
                path.times[path.throttles.len()],
            ]
        });
        ends.fold(f64::INFINITY, f64::min)
    }

    pub fn linearisation(&self) -> Result<Linearisation<'_>> {
        let paths: Vec<_> = self
            .paths
            .iter()
            .map(Path::linearised)
            .collect::<Result<_>>()?;
        let view = |observation: &Scheduled| {
            let [a, b, c] = [0, 1, 2].map(|craft| paths[craft].probe(observation.planned.time));
            let probes = [a?, b?, c?];
            let view = View::new(
                probes.each_ref().map(|probe| probe.state.r),
                &observation.direction,
            );
            Ok((probes, view))
        };
        Ok(Linearisation {
            reference: self,
            far_points: paths.iter().map(far_points).collect::<Result<_>>()?,
            views: self.observations.iter().map(view).collect::<Result<_>>()?,
            paths,
        })
    }

    /// The observations of each source, in order of time.
    pub fn repeats(&self) -> Vec<Vec<usize>> {
        let source = |index: &usize| self.observations[*index].planned.source;
        let mut order: Vec<_> = (0..self.observations.len()).collect();
        order.sort_by_key(source);
        order
            .chunk_by(|a, b| source(a) == source(b))
            .map(<[_]>::to_vec)
            .collect()
    }

    /// What each observation scores for a kilometre of height, if the triangles have these heights.
    pub fn weights(&self, height: impl Fn(usize) -> f64) -> Vec<f64> {
        let mut weights = vec![0.0; self.observations.len()];
        for repeats in self.repeats() {
            let mut seen = Repeats::default();
            for index in repeats {
                weights[index] = seen.weight(height(index)) * self.observations[index].weight;
                seen = seen.with(height(index));
            }
        }
        weights
    }
}

fn far_points(model: &Linearised<'_>) -> Result<Vec<Probe>> {
    let is_far =
        |arc: &usize| model.range_at_node(*arc).max(model.range_at_node(arc + 1)) > NEAR_THE_LIMIT;
    let times = |arc: usize| {
        let step = model.path.duration(arc) / RANGE_PROBES as f64;
        (0..RANGE_PROBES).map(move |back| model.path.times[arc + 1] - back as f64 * step)
    };
    (0..model.arcs.len())
        .filter(is_far)
        .flat_map(times)
        .map(|time| model.probe(time))
        .collect()
}

impl Linearisation<'_> {
    /// The largest defect of any element.
    pub fn defect(&self) -> f64 {
        let arcs = self.paths.iter().flat_map(|path| &path.arcs);
        arcs.map(|arc| arc.defect.amax()).fold(0.0, f64::max)
    }

    /// The score, were every observation on target.
    pub fn score(&self) -> f64 {
        let height = |index: usize| self.views[index].1.height();
        (self.reference.weights(height).iter().enumerate())
            .map(|(index, weight)| weight * height(index))
            .sum()
    }

    /// Flies it in one piece, and gives the score and design of the observations that then keep the
    /// rules; `None` if the flight itself breaks one.
    pub fn fly(&self) -> Result<Option<(f64, Design)>> {
        let [a, b, c] = [0, 1, 2].map(|craft| track::fly(&self.paths[craft]));
        let (a, b, c) = (a?, b?, c?);
        let mut flown = Reference {
            paths: [a.0, b.0, c.0],
            observations: self.reference.observations.clone(),
        };
        let linearisation = flown.linearisation()?;
        let is_near = |probe: &Probe| probe.state.r.norm() < MAX_RANGE - RANGE_MARGIN;
        let has_fuel = |path: &Linearised<'_>| path.masses[path.arcs.len()] >= MIN_MASS;
        if !(linearisation.far_points.iter().flatten().all(is_near)
            && linearisation.paths.iter().all(has_fuel))
        {
            return Ok(None);
        }
        let (mut kept, mut earliest) = (Vec::new(), 0.0);
        for (observation, (_, view)) in flown.observations.iter().zip(&linearisation.views) {
            let is_on_target = view.pointing_error() < 0.99 * POINTING_TOLERANCE
                && view.height() > MIN_HEIGHT + 1.0;
            if is_on_target && (earliest..flown.deadline()).contains(&observation.planned.time) {
                earliest = observation.planned.time + MIN_SPACING;
                kept.push(*observation);
            }
        }
        flown.observations = kept;
        let Some(last) = flown.observations.last() else {
            return Ok(None);
        };
        let design = Design {
            craft: [a.1, b.1, c.1].map(|steps| ending_with(steps, last.planned.time)),
            observations: flown
                .observations
                .iter()
                .map(|observation| observation.planned)
                .collect(),
        };
        Ok(Some((flown.linearisation()?.score(), design)))
    }
}

/// The steps up to the arc that holds `time`.
fn ending_with(mut steps: Vec<Step>, time: f64) -> Vec<Step> {
    let holds_it = |step: &Step| matches!(step, Step::Arc { until, .. } if *until >= time);
    steps.truncate(
        steps
            .iter()
            .position(holds_it)
            .map_or(steps.len(), |last| last + 1),
    );
    steps
}
