//! One step of successive convexification: the change of every thrust and observation time that
//! gains most score in the linearised mission, held back by springs.

use periapse_astro_core::Vector3;

use super::elements::{self, LOG_AXIS};
use super::path::{FLOW, Linearised, Probe, mass_after_impulse};
use super::reference::{Linearisation, RANGE_MARGIN, Reference};
use super::view::Measure;
use crate::gtoc8::model::rules::*;
use periapse_optim::socp::Socp;

type Affine = (f64, Vec<(usize, f64)>);

/// The units of the variables: of elements, and of lengths, which is also that of the score.
const ELEMENT: f64 = 0.01;
const LENGTH: f64 = 1e6;

/// Each limit is kept with a margin for the last step's error, and for the regulator.
const THROTTLE: f64 = 0.999;
const SPARE_FUEL: f64 = 0.03;
const RANGE: f64 = MAX_RANGE - RANGE_MARGIN - 100.0;
const PERIGEE: f64 = MIN_RANGE + 150.0;
const POINTING: f64 = 0.94 * POINTING_TOLERANCE;
const HEIGHT: f64 = 1.005 * MIN_HEIGHT;
const RATIO: f64 = 1.001 * REPEAT_RATIO;
const SPACING: f64 = MIN_SPACING + 1.0;

/// The price of a radian of pointing error and of a [`LENGTH`] of height that is lacking.
const POINTING_PENALTY: f64 = 300.0;
const HEIGHT_PENALTY: f64 = 200.0;
/// The price of a day at full thrust, which only makes idle arcs coast.
const THRUST_PENALTY: f64 = 2e-4;
/// Spring constants a day, at a stiffness of one.
const ELEMENT_WEIGHT: f64 = 2.0;
const THROTTLE_WEIGHT: f64 = 0.01;
const TIME_WEIGHT_DAYS: f64 = 15.0;

/// The first variable of the change of each arc's throttle, and of its last node.
struct ArcVariables {
    throttle: usize,
    end: usize,
}

struct Builder<'a> {
    linearisation: &'a Linearisation<'a>,
    proximal_weight: f64,
    programme: Socp,
    arcs: Vec<Vec<ArcVariables>>,
    /// The change of each observation's time, in days.
    delays: Vec<usize>,
}

/// The reference after the step; `None` if the programme has no solution.
pub fn take(linearisation: &Linearisation<'_>, proximal_weight: f64) -> Option<Reference> {
    let mut builder = Builder {
        linearisation,
        proximal_weight,
        programme: Socp::default(),
        arcs: Vec::new(),
        delays: Vec::new(),
    };
    for (craft, path) in linearisation.paths.iter().enumerate() {
        builder.add_arcs(path);
        builder.limit_range(craft);
    }
    builder.add_times();
    builder.add_observations();
    let change = builder.programme.solve()?;

    let mut reference = linearisation.reference.clone();
    for (path, arcs) in reference.paths.iter_mut().zip(&builder.arcs) {
        for (arc, variables) in arcs.iter().enumerate() {
            path.throttles[arc] += Vector3::from_column_slice(&change[variables.throttle..][..3]);
            path.nodes[arc + 1] +=
                elements::Elements::from_column_slice(&change[variables.end..][..6]) * ELEMENT;
        }
    }
    for (observation, &delay) in reference.observations.iter_mut().zip(&builder.delays) {
        observation.planned.time += change[delay] * DAY;
    }
    Some(reference)
}

impl Builder<'_> {
    /// The dynamics of one craft, its thrust limit and its fuel.
    fn add_arcs(&mut self, model: &Linearised<'_>) {
        let programme = &mut self.programme;
        let mut arcs: Vec<ArcVariables> = Vec::new();
        let mut fuel = (mass_after_impulse() - MIN_MASS - SPARE_FUEL, Vec::new());
        for (index, arc) in model.arcs.iter().enumerate() {
            let days = model.path.duration(index) / DAY;
            let throttle = programme.proximal(3, self.proximal_weight * THROTTLE_WEIGHT * days);
            let end = programme.proximal(
                6,
                self.proximal_weight * ELEMENT_WEIGHT * ELEMENT * ELEMENT * days,
            );
            for row in 0..6 {
                let mut terms = vec![(end + row, -1.0)];
                terms.extend(
                    (0..3).map(|axis| (throttle + axis, arc.by_throttle[(row, axis)] / ELEMENT)),
                );
                if let Some(before) = arcs.last() {
                    terms.extend(
                        (0..6).map(|column| (before.end + column, arc.by_node[(row, column)])),
                    );
                }
                programme.zero((arc.defect[row] / ELEMENT, terms));
            }
            let size = programme.variable(THRUST_PENALTY * days);
            let component = |axis: usize| {
                (
                    model.path.throttles[index][axis],
                    vec![(throttle + axis, 1.0)],
                )
            };
            programme.norm_at_most((0..3).map(component), (0.0, vec![(size, 1.0)]));
            programme.non_negative((THROTTLE, vec![(size, -1.0)]));
            fuel.1.push((size, -FLOW * days * DAY));
            arcs.push(ArcVariables { throttle, end });
        }
        programme.non_negative(fuel);
        self.arcs.push(arcs);
    }

    fn limit_range(&mut self, craft: usize) {
        let scale = ELEMENT * LENGTH;
        for probe in &self.linearisation.far_points[craft] {
            let inwards = -probe.state.r.normalize() / scale;
            let room = (RANGE - probe.state.r.norm()) / scale;
            self.programme
                .non_negative((room, self.motion(craft, probe, &inwards)));
        }
        let nodes = &self.linearisation.reference.paths[craft].nodes;
        for (node, arc) in nodes[1..].iter().zip(&self.arcs[craft]) {
            let eccentricity = node[1].hypot(node[2]);
            let lowest = PERIGEE * (-node[LOG_AXIS]).exp();
            if 1.0 - eccentricity < 3.0 * lowest {
                let slopes = [lowest, -node[1] / eccentricity, -node[2] / eccentricity];
                let room = (1.0 - eccentricity - lowest) / ELEMENT;
                self.programme
                    .non_negative((room, (arc.end..).zip(slopes).collect()));
            }
        }
    }

    /// The change of a craft's position at `probe`, along `direction`.
    fn motion(&self, craft: usize, probe: &Probe, direction: &Vector3<f64>) -> Vec<(usize, f64)> {
        let arcs = &self.arcs[craft];
        let by_throttle = probe.by_throttle.tr_mul(direction);
        let mut terms: Vec<_> = (arcs[probe.arc].throttle..)
            .zip(by_throttle.iter().copied())
            .collect();
        if let Some(before) = probe.arc.checked_sub(1) {
            let by_node = probe.by_node.tr_mul(direction) * ELEMENT;
            terms.extend((arcs[before].end..).zip(by_node.iter().copied()));
        }
        terms
    }

    fn add_times(&mut self) {
        let reference = self.linearisation.reference;
        for (probes, _) in &self.linearisation.views {
            let turn_rate = |probe: &Probe| probe.state.v.norm() / probe.state.r.norm() * DAY;
            let fastest = probes.iter().map(turn_rate).fold(0.0, f64::max);
            let weight =
                self.proximal_weight * ELEMENT_WEIGHT * TIME_WEIGHT_DAYS * fastest * fastest;
            self.delays.push(self.programme.proximal(1, weight));
        }
        for (index, observation) in reference.observations.iter().enumerate() {
            let mut terms = vec![(self.delays[index], -1.0)];
            let latest = match reference.observations.get(index + 1) {
                Some(next) => {
                    terms.push((self.delays[index + 1], 1.0));
                    next.planned.time - SPACING
                }
                None => reference.deadline() - 1.0,
            };
            self.programme
                .non_negative(((latest - observation.planned.time) / DAY, terms));
        }
    }

    /// `factor` times a measure of an observation's triangle, after the step.
    fn after(&self, index: usize, measure: &Measure, factor: f64) -> Affine {
        let (mut terms, mut rate) = (Vec::new(), 0.0);
        for (craft, probe) in self.linearisation.views[index].0.iter().enumerate() {
            let gradient = measure.gradients[craft] * factor;
            terms.extend(self.motion(craft, probe, &gradient));
            rate += gradient.dot(&probe.state.v);
        }
        terms.push((self.delays[index], rate * DAY));
        (measure.value * factor, terms)
    }

    fn slack(&mut self, multiplier: f64) -> usize {
        let variable = self.programme.variable(multiplier);
        self.programme.non_negative((0.0, vec![(variable, 1.0)]));
        variable
    }

    fn add_observations(&mut self) {
        let Linearisation {
            reference, views, ..
        } = self.linearisation;
        let weights = reference.weights(|index| reference.observations[index].planned_height);
        let mut heights = Vec::new();
        for (index, (_, view)) in views.iter().enumerate() {
            let miss = self.slack(POINTING_PENALTY * ELEMENT);
            let tilt = view
                .tilt
                .map(|slope| self.after(index, &slope, 1.0 / ELEMENT));
            self.programme
                .norm_at_most(tilt, (POINTING / ELEMENT, vec![(miss, 1.0)]));

            let height = self.programme.variable(-weights[index] * ELEMENT);
            for altitude in &view.altitudes {
                let mut room = self.after(index, altitude, 1.0 / (ELEMENT * LENGTH));
                room.1.push((height, -1.0));
                self.programme.non_negative(room);
            }
            let slack = self.slack(HEIGHT_PENALTY * ELEMENT);
            self.programme.non_negative((
                -HEIGHT / (ELEMENT * LENGTH),
                vec![(height, 1.0), (slack, 1.0)],
            ));
            heights.push(height);
        }
        for mut repeats in reference.repeats() {
            repeats.sort_by(|&a, &b| {
                reference.observations[a]
                    .planned_height
                    .total_cmp(&reference.observations[b].planned_height)
            });
            for &[lesser, greater] in repeats.array_windows() {
                // Any one altitude bounds the least from above.
                let mut room = self.after(
                    lesser,
                    &views[lesser].1.altitudes[0],
                    -RATIO / (ELEMENT * LENGTH),
                );
                let slack = self.slack(HEIGHT_PENALTY * ELEMENT);
                room.1.extend([(heights[greater], 1.0), (slack, 1.0)]);
                self.programme.non_negative(room);
            }
        }
    }
}
