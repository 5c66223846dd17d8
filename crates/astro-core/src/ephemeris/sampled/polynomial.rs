//! Polynomials through samples.

use nalgebra::Vector3;

use crate::State;

/// The highest degree that a file may ask for.
pub const MAX_DEGREE: usize = 31;

/// TDB seconds past J2000, and the state then.
pub type Sample = (f64, State);

/// A method, and the number of samples that it takes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Interpolation {
    /// One polynomial through positions and velocities.
    Hermite(usize),
    /// One polynomial through positions, and one through velocities.
    Lagrange(usize),
}

impl Interpolation {
    pub fn state(self, samples: &[(f64, State)], time: f64) -> State {
        let (Self::Hermite(count) | Self::Lagrange(count)) = self;
        let count = count.min(samples.len());
        let after = samples.partition_point(|sample| sample.0 <= time);
        let first = after.saturating_sub(count / 2).min(samples.len() - count);
        let near = &samples[first..first + count];
        match self {
            Self::Hermite(_) => newton(near, 2, time, |state| state.r),
            Self::Lagrange(_) => State {
                r: newton(near, 1, time, |state| state.r).r,
                v: newton(near, 1, time, |state| state.v).r,
            },
        }
    }
}

/// The value and slope of Newton's polynomial, with each sample taken `repeats` times. The divided
/// difference of a sample with itself is its velocity.
fn newton(
    samples: &[(f64, State)],
    repeats: usize,
    time: f64,
    value: fn(&State) -> Vector3<f64>,
) -> State {
    let count = samples.len() * repeats;
    let node = |index: usize| &samples[index / repeats];
    let mut differences = [Vector3::zeros(); MAX_DEGREE + 1];
    for (index, difference) in differences[..count].iter_mut().enumerate() {
        *difference = value(&node(index).1);
    }
    for order in 1..count {
        for index in (order..count).rev() {
            let interval = node(index).0 - node(index - order).0;
            differences[index] = if interval > 0.0 {
                (differences[index] - differences[index - 1]) / interval
            } else {
                node(index).1.v
            };
        }
    }
    (0..count).rev().fold(State::default(), |sum, index| {
        let offset = time - node(index).0;
        State {
            r: sum.r * offset + differences[index],
            v: sum.v * offset + sum.r,
        }
    })
}
