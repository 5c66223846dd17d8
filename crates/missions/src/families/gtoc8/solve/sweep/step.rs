//! One step of successive convex programming, about the reference (x̄, ū, t̄).
//!
//! Arc k of each craft has the throttle uₖ and ends at the elements xₖ. Observation i is at the time
//! tᵢ, and scores wᵢ for a unit of its height Hᵢ. With every function linearised:
//!
//! ```text
//! maximise    Σ wᵢ Hᵢ − penalties on the slacks σ and on Σ Γₖ Δtₖ − ½ ρ ‖(δx, δu, δt)‖²
//! subject to  δxₖ = defectₖ + Aₖ δxₖ₋₁ + Bₖ δuₖ
//!             ‖ūₖ + δuₖ‖ ≤ Γₖ ≤ 1,   flow × Σ Γₖ Δtₖ ≤ the propellant
//!             the limits on range and perigee,   tᵢ₊₁ − tᵢ ≥ 15 days
//!             ‖tiltᵢ‖ ≤ the pointing tolerance + σ
//!             Hᵢ ≤ each altitude of triangle i,   Hᵢ + σ ≥ the least height
//!             Hⱼ + σ ≥ 3 × the height of i, where j is the next larger triangle of i's source
//! ```
//!
//! The proximal weight ρ keeps the step short, as a trust region would.

use periapse_astro_core::Vector3;
use periapse_optim::socp::{Affine, Socp};

use super::elements::Elements;
use super::path::{FLOW, Linearised, Probe, mass_after_impulse};
use super::reference::{Linearisation, RANGE_MARGIN, Reference};
use super::view::Measure;
use crate::gtoc8::model::rules::*;

/// The units of the variables, which keep them near one: of elements, and of lengths, which is also
/// that of the score.
const ELEMENT: f64 = 0.01;
const LENGTH: f64 = 1e6;

/// Each limit is kept with a margin for the last step's error, and for the regulator. A margin
/// costs score, and too little costs more closing steps. Empirical.
const THROTTLE: f64 = 0.999;
const SPARE_FUEL: f64 = 0.03;
const RANGE: f64 = MAX_RANGE - RANGE_MARGIN - 100.0;
const PERIGEE: f64 = MIN_RANGE + 150.0;
const POINTING: f64 = 0.94 * POINTING_TOLERANCE;
const HEIGHT: f64 = 1.005 * MIN_HEIGHT;
const RATIO: f64 = 1.001 * REPEAT_RATIO;
const SPACING: f64 = MIN_SPACING + 1.0;
/// A perigee is constrained only within this factor of its limit, to keep the programme small.
const NEAR_PERIGEE: f64 = 3.0;

/// For a radian of pointing error and for a [`LENGTH`] of height that is lacking. They must exceed
/// the multipliers of their constraints, or a slack would stay; a height itself earns at most 7.2.
const POINTING_PENALTY: f64 = 300.0;
const HEIGHT_PENALTY: f64 = 200.0;
/// For a day at full thrust. It only makes idle arcs coast: three years cost 0.1% of the score.
const THRUST_PENALTY: f64 = 2e-4;
/// The norm's weights for a day of an arc, on its elements and on its throttle. The elements are
/// what is nonlinear, so they weigh more. Empirical.
const ELEMENT_WEIGHT: f64 = 2.0;
const THROTTLE_WEIGHT: f64 = 0.01;
/// A delay weighs as the angle that it moves a craft would, held for so many days: one spacing.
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
                Elements::from_column_slice(&change[variables.end..][..6]) * ELEMENT;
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
        let mut fuel = Affine::constant(mass_after_impulse() - MIN_MASS - SPARE_FUEL);
        for (index, arc) in model.arcs.iter().enumerate() {
            let days = model.path.duration(index) / DAY;
            let throttle = programme.proximal(3, self.proximal_weight * THROTTLE_WEIGHT * days);
            let end = programme.proximal(
                6,
                self.proximal_weight * ELEMENT_WEIGHT * ELEMENT * ELEMENT * days,
            );
            for row in 0..6 {
                let by_throttle =
                    (0..3).map(|axis| (throttle + axis, arc.by_throttle[(row, axis)] / ELEMENT));
                let by_node = arcs.last().into_iter().flat_map(|before| {
                    (0..6).map(|column| (before.end + column, arc.by_node[(row, column)]))
                });
                let defect = Affine::constant(arc.defect[row] / ELEMENT).plus(end + row, -1.0);
                programme.zero(defect.plus_all(by_throttle).plus_all(by_node));
            }
            let size = programme.variable(THRUST_PENALTY * days);
            let component = |axis: usize| {
                Affine::constant(model.path.throttles[index][axis]).plus(throttle + axis, 1.0)
            };
            programme.norm_at_most((0..3).map(component), Affine::variable(size));
            programme.non_negative(Affine::constant(THROTTLE).plus(size, -1.0));
            fuel = fuel.plus(size, -FLOW * days * DAY);
            arcs.push(ArcVariables { throttle, end });
        }
        programme.non_negative(fuel);
        self.arcs.push(arcs);
    }

    fn limit_range(&mut self, craft: usize) {
        let scale = ELEMENT * LENGTH;
        for probe in &self.linearisation.far_points[craft] {
            let inwards = -probe.state.r.normalize() / scale;
            let room = Affine::constant((RANGE - probe.state.r.norm()) / scale);
            self.programme
                .non_negative(room.plus_all(self.motion(craft, probe, &inwards)));
        }
        let nodes = &self.linearisation.reference.paths[craft].nodes;
        for (node, arc) in nodes[1..].iter().zip(&self.arcs[craft]) {
            // The limit is 1 − e ≥ perigee / a.
            let [log_axis, f, g, ..]: [f64; 6] = (*node).into();
            let (eccentricity, lowest) = (f.hypot(g), PERIGEE * (-log_axis).exp());
            if 1.0 - eccentricity < NEAR_PERIGEE * lowest {
                let gradient = [lowest, -f / eccentricity, -g / eccentricity];
                let room = Affine::constant((1.0 - eccentricity - lowest) / ELEMENT);
                self.programme
                    .non_negative(room.plus_all((arc.end..).zip(gradient)));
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
            let latest = match reference.observations.get(index + 1) {
                Some(next) => next.planned.time - SPACING,
                None => reference.deadline() - 1.0,
            };
            let room = Affine::constant((latest - observation.planned.time) / DAY)
                .plus(self.delays[index], -1.0);
            let next_delay = self.delays.get(index + 1).map(|&delay| (delay, 1.0));
            self.programme.non_negative(room.plus_all(next_delay));
        }
    }

    /// `factor` times a measure of an observation's triangle, after the step.
    fn after(&self, index: usize, measure: &Measure, factor: f64) -> Affine {
        let (mut value, mut rate) = (Affine::constant(measure.value * factor), 0.0);
        for (craft, probe) in self.linearisation.views[index].0.iter().enumerate() {
            let gradient = measure.gradients[craft] * factor;
            value = value.plus_all(self.motion(craft, probe, &gradient));
            rate += gradient.dot(&probe.state.v);
        }
        value.plus(self.delays[index], rate * DAY)
    }

    fn slack(&mut self, penalty: f64) -> usize {
        let variable = self.programme.variable(penalty);
        self.programme.non_negative(Affine::variable(variable));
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
                .norm_at_most(tilt, Affine::constant(POINTING / ELEMENT).plus(miss, 1.0));

            let height = self.programme.variable(-weights[index] * ELEMENT);
            for altitude in &view.altitudes {
                let room = self.after(index, altitude, 1.0 / (ELEMENT * LENGTH));
                self.programme.non_negative(room.plus(height, -1.0));
            }
            let slack = self.slack(HEIGHT_PENALTY * ELEMENT);
            let room = Affine::constant(-HEIGHT / (ELEMENT * LENGTH)).plus(height, 1.0);
            self.programme.non_negative(room.plus(slack, 1.0));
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
                let room = self.after(
                    lesser,
                    &views[lesser].1.altitudes[0],
                    -RATIO / (ELEMENT * LENGTH),
                );
                let slack = self.slack(HEIGHT_PENALTY * ELEMENT);
                self.programme
                    .non_negative(room.plus(heights[greater], 1.0).plus(slack, 1.0));
            }
        }
    }
}
