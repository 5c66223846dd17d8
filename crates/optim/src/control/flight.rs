//! Flies each interval of a solution again, by a method that shares nothing with the collocation.

use super::phase::{Limits, Phase};
use super::trajectory::{Node, Trajectory};
use crate::nlp::worst;

/// An interval is flown in twice as many steps until the miss settles, or it has this many.
const MAX_STEPS: usize = 256;
/// A miss has settled when it changes by less than this share of itself, or by mere rounding.
const SETTLED: f64 = 0.05;
const ROUNDING: f64 = 1e-14;

pub(super) struct Flight<'a> {
    pub phase: &'a Phase<'a>,
    pub limits: &'a Limits,
    pub parameters: &'a [f64],
}

impl Flight<'_> {
    /// Fills in the slopes and the errors.
    pub fn measure(&self, trajectory: &mut Trajectory) {
        let duration = trajectory.duration();
        trajectory.slopes = (trajectory.nodes.iter())
            .map(|node| self.slopes(duration, node, &node.state))
            .collect();
        trajectory.errors = (0..trajectory.midpoints.len())
            .map(|interval| self.error(trajectory, interval))
            .collect();
    }

    /// The rates of `state` by the fraction of the phase, under the time and control of `node`.
    fn slopes(&self, duration: f64, node: &Node, state: &[f64]) -> Vec<f64> {
        let inputs = [
            &[duration, node.time],
            state,
            &node.control,
            self.parameters,
        ]
        .concat();
        let mut outputs = vec![f64::NAN; state.len() + 1];
        self.phase
            .function
            .evaluate(&[self.limits.sizes], &inputs, &mut outputs);
        outputs.truncate(state.len());
        outputs
    }

    fn error(&self, trajectory: &Trajectory, interval: usize) -> f64 {
        let distance = |a: &[f64], b: &[f64]| {
            (a.iter().zip(b).zip(&self.limits.state_scales))
                .map(|((a, b), scale)| (a - b).abs() / scale)
                .fold(0.0, worst)
        };
        let mut steps = 2;
        let mut coarse = self.fly(trajectory, interval, steps);
        loop {
            steps *= 2;
            let fine = self.fly(trajectory, interval, steps);
            let miss = distance(&fine, &trajectory.nodes[interval + 1].state);
            let doubt = distance(&fine, &coarse);
            if doubt < SETTLED * miss + ROUNDING {
                return miss;
            }
            if steps >= MAX_STEPS {
                return miss + doubt;
            }
            coarse = fine;
        }
    }

    /// The state at the end of an interval, by the classical Runge-Kutta method.
    fn fly(&self, trajectory: &Trajectory, interval: usize, steps: usize) -> Vec<f64> {
        let (duration, h) = (
            trajectory.duration(),
            trajectory.width(interval) / steps as f64,
        );
        let mut state = trajectory.nodes[interval].state.clone();
        for step in 0..steps {
            let [start, middle, end] = [0.0, 0.5, 1.0]
                .map(|share| trajectory.inside(interval, (step as f64 + share) / steps as f64));
            let stage = |node: &Node, reach: f64, slopes: &[f64]| {
                let ahead: Vec<f64> = state
                    .iter()
                    .zip(slopes)
                    .map(|(x, k)| x + reach * k)
                    .collect();
                self.slopes(duration, node, &ahead)
            };
            let k1 = self.slopes(duration, &start, &state);
            let k2 = stage(&middle, 0.5 * h, &k1);
            let k3 = stage(&middle, 0.5 * h, &k2);
            let k4 = stage(&end, h, &k3);
            for (i, x) in state.iter_mut().enumerate() {
                *x += h / 6.0 * (k1[i] + 2.0 * (k2[i] + k3[i]) + k4[i]);
            }
        }
        state
    }
}
