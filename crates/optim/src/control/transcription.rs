//! Writes one phase into a program, in the separated Hermite-Simpson form.
//!
//! With `F` the rates by the fraction of the phase, an interval of width `h` has the constraints
//!
//! ```text
//! x(mid) - (x(0) + x(1)) / 2 - h (F(0) - F(1)) / 8 = 0
//! x(1) - x(0) - h (F(0) + 4 F(mid) + F(1)) / 6 = 0
//! ```
//!
//! and adds Simpson's rule for the running cost to the objective.

use super::assembly::{Affine, Assembly, Element, OBJECTIVE, Share};
use super::phase::{Interpolation, Limits, Phase, Range};
use super::trajectory::{Node, Trajectory};
use crate::error::Error;
use crate::nlp::clamp;

/// The weights of the rates at the start, middle and end of an interval in its two constraints.
const HERMITE: [f64; 3] = [1.0 / 8.0, 0.0, -1.0 / 8.0];
const SIMPSON: [f64; 3] = [1.0 / 6.0, 4.0 / 6.0, 1.0 / 6.0];

/// A node or a midpoint, in terms of the variables.
pub(super) struct Knot {
    pub time: Affine,
    pub state: Vec<Affine>,
    control: Vec<Affine>,
}

impl Knot {
    pub fn inputs(&self) -> impl Iterator<Item = &Affine> {
        [&self.time]
            .into_iter()
            .chain(&self.state)
            .chain(&self.control)
    }
}

pub(super) struct Transcription<'a> {
    phase: &'a Phase<'a>,
    pub limits: &'a Limits,
    guess: &'a Trajectory,
    duration: Affine,
    /// Nodes at even indices, midpoints at odd ones.
    knots: Vec<Knot>,
    /// The index in the assembly of the first knot's element. The others follow it.
    first_element: usize,
}

impl<'a> Transcription<'a> {
    /// Adds the phase's variables, constraints and cost to `assembly`.
    pub fn new(
        assembly: &mut Assembly<'a>,
        (phase, limits, guess): (&'a Phase<'a>, &'a Limits, &'a Trajectory),
        parameters: &[Affine],
        cost_weight: f64,
    ) -> Self {
        let times = &limits.times;
        let start = assembly.unknown(guess.nodes[0].time, &times.start, times.scale);
        let duration = assembly.unknown(guess.duration(), &times.duration, times.scale);
        if let Some(end) = &times.end {
            let sum = Affine::sum([(1.0 / times.scale, &start), (1.0 / times.scale, &duration)]);
            assembly.row(sum, end.start() / times.scale..=end.end() / times.scale);
        }
        let first_element = assembly.elements.len();
        let mut this = Self {
            phase,
            limits,
            guess,
            duration,
            knots: Vec::new(),
            first_element,
        };
        this.add_knots(assembly, &start);
        this.add_elements(assembly, parameters);
        for interval in 0..guess.midpoints.len() {
            this.add_interval(assembly, interval, cost_weight);
        }
        this
    }

    pub fn ends(&self) -> [&Knot; 2] {
        [&self.knots[0], &self.knots[self.knots.len() - 1]]
    }

    fn state_bounds(&self, knot: usize) -> &'a [Range] {
        match knot {
            0 => &self.limits.initial,
            _ if knot == 2 * self.guess.midpoints.len() => &self.limits.last,
            _ => &self.limits.states,
        }
    }

    fn has_own_control(&self, knot: usize) -> bool {
        knot.is_multiple_of(2) || self.phase.interpolation == Interpolation::Quadratic
    }

    fn add_knots(&mut self, assembly: &mut Assembly, start: &Affine) {
        let (limits, guess) = (self.limits, self.guess);
        let mut unknowns = |values: &[f64], bounds: &[Range], scales: &[f64]| -> Vec<Affine> {
            (values.iter().zip(bounds).zip(scales))
                .map(|((&value, range), &scale)| assembly.unknown(value, range, scale))
                .collect()
        };
        for knot in 0..=2 * guess.midpoints.len() {
            let node = &[&guess.nodes, &guess.midpoints][knot % 2][knot / 2];
            let fraction = 0.5 * (guess.fractions[knot / 2] + guess.fractions[knot.div_ceil(2)]);
            let control = if self.has_own_control(knot) {
                &node.control[..]
            } else {
                &[]
            };
            self.knots.push(Knot {
                time: Affine::sum([(1.0, start), (fraction, &self.duration)]),
                state: unknowns(&node.state, self.state_bounds(knot), &limits.state_scales),
                control: unknowns(control, &limits.controls, &limits.control_scales),
            });
        }
        for knot in 0..self.knots.len() {
            if !self.has_own_control(knot) {
                let pairs = self.knots[knot - 1]
                    .control
                    .iter()
                    .zip(&self.knots[knot + 1].control);
                self.knots[knot].control = pairs
                    .map(|(a, b)| Affine::sum([(0.5, a), (0.5, b)]))
                    .collect();
            }
        }
    }

    /// Calls the dynamics at each knot, and holds the path constraints there.
    fn add_elements(&self, assembly: &mut Assembly<'a>, parameters: &[Affine]) {
        let first_path = self.limits.sizes.states + 1;
        for (index, knot) in self.knots.iter().enumerate() {
            let path = if self.has_own_control(index) {
                &self.phase.path_bounds[..]
            } else {
                &[]
            };
            let shares = (path.iter().zip(first_path..))
                .map(|(range, output)| Share {
                    output,
                    row: assembly.row(Affine::default(), range.clone()),
                    weight: 1.0,
                })
                .collect();
            let inputs = [&self.duration]
                .into_iter()
                .chain(knot.inputs())
                .chain(parameters);
            assembly.elements.push(Element {
                function: &*self.phase.function,
                sizes: std::slice::from_ref(&self.limits.sizes),
                inputs: inputs.cloned().collect(),
                outputs: first_path + path.len(),
                shares,
            });
        }
    }

    fn add_interval(&self, assembly: &mut Assembly, interval: usize, cost_weight: f64) {
        let width = self.guess.width(interval);
        let share = |assembly: &mut Assembly, output, row, factor: f64, weights: [f64; 3]| {
            let elements = &mut assembly.elements[self.first_element + 2 * interval..];
            for (element, weight) in elements
                .iter_mut()
                .zip(weights)
                .filter(|pair| pair.1 != 0.0)
            {
                element.shares.push(Share {
                    output,
                    row,
                    weight: factor * width * weight,
                });
            }
        };
        for (index, scale) in self.limits.state_scales.iter().enumerate() {
            let unit = 1.0 / scale;
            let [start, middle, end] =
                [0, 1, 2].map(|knot| &self.knots[2 * interval + knot].state[index]);
            let bulge = Affine::sum([(unit, middle), (-0.5 * unit, start), (-0.5 * unit, end)]);
            let rise = Affine::sum([(unit, end), (-unit, start)]);
            for (linear, weights) in [(bulge, HERMITE), (rise, SIMPSON)] {
                let row = assembly.row(linear, 0.0..=0.0);
                share(assembly, index, row, -unit, weights);
            }
        }
        share(
            assembly,
            self.limits.sizes.states,
            OBJECTIVE,
            cost_weight,
            SIMPSON,
        );
    }

    /// Names the first function that is not finite at `x`.
    pub fn check_at(&self, assembly: &Assembly, x: &[f64]) -> Result<(), Error> {
        let states = self.limits.sizes.states;
        for (knot, element) in self
            .knots
            .iter()
            .zip(&assembly.elements[self.first_element..])
        {
            let name = match element.fault(x) {
                None => continue,
                Some(output) if output < states => format!("the rate of state {output}"),
                Some(output) if output == states => "the running cost".to_owned(),
                Some(output) => format!("path constraint {}", output - states - 1),
            };
            return Err(not_finite(format!("{name} at time {}", knot.time.at(x))));
        }
        Ok(())
    }

    pub fn trajectory(&self, x: &[f64]) -> Trajectory {
        // Undoing the scales may round a value to just outside its bounds.
        let values = |forms: &[Affine], bounds: &[Range]| -> Vec<f64> {
            forms
                .iter()
                .zip(bounds)
                .map(|(form, range)| clamp(form.at(x), range))
                .collect()
        };
        let every_other = |first: usize| {
            let node = |(index, knot): (usize, &Knot)| Node {
                time: knot.time.at(x),
                state: values(&knot.state, self.state_bounds(index)),
                control: values(&knot.control, &self.limits.controls),
            };
            self.knots
                .iter()
                .enumerate()
                .skip(first)
                .step_by(2)
                .map(node)
                .collect()
        };
        Trajectory::new(every_other(0), self.guess.fractions.clone(), every_other(1))
    }
}

pub(super) fn not_finite(name: String) -> Error {
    let rule = "it must be written, and be finite with finite derivatives at the guess";
    Error::setting(name, "unusable", rule)
}
