//! Flies segments by the classical Runge-Kutta method. Dual numbers give the derivatives of those very steps.

use nalgebra::{SMatrix, SVector};
use periapse_astro_core::simd::{Dual, LaneTask, Lanes, Real, dispatch};

use super::motion::Motion;
use super::node::Node;

/// The start, the throttle, its size and the length.
const INPUTS: usize = 13;

/// An arc over which the throttle is fixed.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Segment {
    /// Where it starts.
    pub start: Node,
    /// In the measure of the [`Motion`]. It may be negative.
    pub length: f64,
    /// A vector of at most unit length, in the axes of the [`Motion`].
    pub throttle: [f64; 3],
}

impl Segment {
    /// From `start`.
    pub fn new(start: Node, length: f64, throttle: [f64; 3]) -> Self {
        Self {
            start,
            length,
            throttle,
        }
    }

    fn inputs(&self) -> [f64; INPUTS] {
        let ([a, b, c, d, e, f, mass, time], [x, y, z]) = (self.start.0, self.throttle);
        let size = (x * x + y * y + z * z).sqrt();
        [a, b, c, d, e, f, mass, time, x, y, z, size, self.length]
    }
}

/// The derivatives of the node at which a segment ends.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Jacobian {
    /// By the node at which it starts.
    pub by_start: SMatrix<f64, 8, 8>,
    /// By the throttle's three components, and then by its size, which alone burns propellant. With
    /// the size apart, they hold at zero throttle too.
    pub by_throttle: SMatrix<f64, 8, 4>,
    /// By its length.
    pub by_length: SVector<f64, 8>,
}

/// Flies segments under one [`Motion`]. Nothing is checked: bad input gives NaN.
#[derive(Clone, Copy, Debug)]
pub struct Shooter<M> {
    motion: M,
    steps: u32,
}

impl<M: Motion> Shooter<M> {
    /// In so many equal steps a segment, and at least one.
    pub fn new(motion: M, steps: u32) -> Self {
        let steps = steps.max(1);
        Self { motion, steps }
    }

    /// Where `segment` ends.
    pub fn fly(&self, segment: &Segment) -> Node {
        Node(self.end(segment.inputs()))
    }

    /// Replaces `out` by the Jacobian of each of `segments`, which are flown together on SIMD lanes.
    pub fn linearise(&self, segments: &[Segment], out: &mut Vec<Jacobian>) {
        out.clear();
        dispatch(Batch(self, segments, out));
    }

    #[inline(always)]
    fn end<R: Real>(&self, inputs: [R; INPUTS]) -> [R; 8] {
        let [a, b, c, d, e, f, mass, time, x, y, z, size, length] = inputs;
        let (mut node, step) = ([a, b, c, d, e, f, mass, time], 1.0 / f64::from(self.steps));
        let throttle = [x, y, z, size];
        for _ in 0..self.steps {
            let (mut sum, mut stage) = ([length.constant(0.0); 8], node);
            for (weight, lead) in [(1.0, 0.5), (2.0, 0.5), (2.0, 1.0), (1.0, 0.0)] {
                let rates = length.outline(
                    #[inline(always)]
                    || self.motion.rates(&stage, &throttle, length),
                );
                for index in 0..8 {
                    sum[index] = sum[index] + rates[index] * weight;
                    stage[index] = node[index] + rates[index] * (step * lead);
                }
            }
            for (value, sum) in node.iter_mut().zip(sum) {
                *value = *value + sum * (step / 6.0);
            }
        }
        node
    }
}

struct Batch<'a, M>(&'a Shooter<M>, &'a [Segment], &'a mut Vec<Jacobian>);

impl<M: Motion> LaneTask for Batch<'_, M> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) {
        let Self(shooter, segments, out) = self;
        for block in segments.chunks(L::WIDTH) {
            let mut inputs = [lanes; INPUTS];
            for (index, input) in inputs.iter_mut().enumerate() {
                *input = lanes.gather(block, |segment| segment.inputs()[index]);
            }
            let end = shooter.end(Dual::variables(inputs));
            let mut partials = [[lanes.to_array(); INPUTS]; 8];
            for (row, value) in partials.iter_mut().zip(&end) {
                for (entry, partial) in row.iter_mut().zip(value.partials) {
                    *entry = partial.to_array();
                }
            }
            out.extend((0..block.len()).map(|lane| Jacobian {
                by_start: SMatrix::from_fn(|row, column| partials[row][column][lane]),
                by_throttle: SMatrix::from_fn(|row, column| partials[row][8 + column][lane]),
                by_length: SVector::from_fn(|row, _| partials[row][12][lane]),
            }));
        }
    }
}
