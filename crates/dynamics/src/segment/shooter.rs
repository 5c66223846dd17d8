//! Flies segments by the classical Runge-Kutta method, on Gauss's equations:
//!
//!   ẋ = √(p/μ) B(x) (T u / m + a) + (0, 0, 0, 0, 0, √(μ/p³) w²),   ṁ = −Γ q
//!
//! for the throttle u in the RSW axes, its size Γ, the full thrust T and flow q, any further
//! acceleration a, and w = p/r. Dual numbers give the derivatives of those very steps.

use nalgebra::{SMatrix, SVector};
use periapse_astro_core::conic::generic::gauss;
use periapse_astro_core::frame::generic::rsw;
use periapse_astro_core::simd::{Dual, LaneTask, Lanes, Real, dispatch};

use super::node::{Node, cartesian};
use crate::force::{Force, KM_PER_METRE, Point};

/// The start, the throttle, its size, the duration and the time.
const INPUTS: usize = 13;

/// An engine with its source of power. Mark the implementation `#[inline(always)]`.
pub trait Propulsion {
    /// The thrust in N and the flow in kg/s at full throttle, `distance` km from the centre.
    fn full<R: Real>(&self, distance: R) -> [R; 2];
}

/// The same thrust, N, and flow, kg/s, everywhere.
impl Propulsion for [f64; 2] {
    #[inline(always)]
    fn full<R: Real>(&self, distance: R) -> [R; 2] {
        [distance.constant(self[0]), distance.constant(self[1])]
    }
}

impl<E: Propulsion> Propulsion for &E {
    #[inline(always)]
    fn full<R: Real>(&self, distance: R) -> [R; 2] {
        (**self).full(distance)
    }
}

/// An arc over which the throttle is fixed in the radial, transverse and normal axes.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Segment {
    /// Where it starts.
    pub start: Node,
    /// When, in TDB seconds past J2000.
    pub time: f64,
    /// Seconds.
    pub duration: f64,
    /// A vector of at most unit length.
    pub throttle: [f64; 3],
}

impl Segment {
    /// From `start` at `time`.
    pub fn new(start: Node, time: f64, duration: f64, throttle: [f64; 3]) -> Self {
        Self {
            start,
            time,
            duration,
            throttle,
        }
    }

    fn inputs(&self) -> [f64; INPUTS] {
        let ([a, b, c, d, e, f, g], [x, y, z]) = (self.start.0, self.throttle);
        let size = (x * x + y * y + z * z).sqrt();
        [a, b, c, d, e, f, g, x, y, z, size, self.duration, self.time]
    }
}

/// The derivatives of the node at which a segment ends.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Jacobian {
    /// By the node at which it starts.
    pub by_start: SMatrix<f64, 7, 7>,
    /// By the throttle's three components, and then by its size, which alone burns propellant. With
    /// the size apart, they hold at zero throttle too.
    pub by_throttle: SMatrix<f64, 7, 4>,
    /// By its duration.
    pub by_duration: SVector<f64, 7>,
    /// By the time of its start.
    pub by_time: SVector<f64, 7>,
}

/// Flies segments about one centre, with one engine. Nothing is checked: bad input gives NaN.
#[derive(Clone, Copy, Debug)]
pub struct Shooter<E, F = ()> {
    mu: f64,
    engine: E,
    force: Option<F>,
    steps: u32,
}

impl<E: Propulsion> Shooter<E> {
    /// About a point mass of this `mu`, in one step a segment.
    pub fn new(mu: f64, engine: E) -> Self {
        Self {
            mu,
            engine,
            force: None,
            steps: 1,
        }
    }

    /// Adds a force, which must leave out the pull of that point mass.
    pub fn force<F: Force>(self, force: F) -> Shooter<E, F> {
        Shooter {
            mu: self.mu,
            engine: self.engine,
            force: Some(force),
            steps: self.steps,
        }
    }
}

impl<E: Propulsion, F: Force> Shooter<E, F> {
    /// Sets the steps of a segment. One for each 10° of longitude is good to about 10⁻⁵ of the change.
    #[must_use]
    pub fn steps(mut self, steps: u32) -> Self {
        self.steps = steps.max(1);
        self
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
    fn end<R: Real>(&self, inputs: [R; INPUTS]) -> [R; 7] {
        let [a, b, c, d, e, f, g, x, y, z, size, duration, mut time] = inputs;
        let (mut node, step) = (
            [a, b, c, d, e, f, g],
            duration * (1.0 / f64::from(self.steps)),
        );
        for _ in 0..self.steps {
            let (mut sum, mut stage, mut lead) = (node, node, 0.0);
            for (weight, next_lead) in [(1.0, 0.5), (2.0, 0.5), (2.0, 1.0), (1.0, 0.0)] {
                let rates = self.rates(time + step * lead, &stage, [x, y, z, size]);
                for index in 0..7 {
                    let change = rates[index] * step;
                    sum[index] = sum[index] + change * (weight / 6.0);
                    stage[index] = node[index] + change * next_lead;
                }
                lead = next_lead;
            }
            (node, time) = (sum, time + step);
        }
        node
    }

    #[inline(always)]
    fn rates<R: Real>(&self, time: R, node: &[R; 7], [x, y, z, size]: [R; 4]) -> [R; 7] {
        let [ln_p, f, g, h, k, longitude, mass] = *node;
        let (root_p, (sin, cos)) = ((ln_p * 0.5).exp(), longitude.sin_cos());
        let distance = root_p.square() / (f * cos + g * sin + 1.0);
        let [thrust, flow] = self.engine.full(distance);
        let push = thrust * KM_PER_METRE / mass;
        let (mut acceleration, mut mass_rate) = ([x * push, y * push, z * push], -size * flow);
        if let Some(force) = &self.force {
            let state = cartesian(self.mu, root_p.square(), [f, g, h, k], (sin, cos));
            let at = Point::new(time, state.r, state.v, mass);
            let more = force.acceleration(&at);
            for (sum, axis) in acceleration.iter_mut().zip(rsw(state.r, state.v)) {
                *sum = *sum + more.dot(axis);
            }
            mass_rate = mass_rate + force.mass_rate(&at);
        }
        let (root_mu, mut rates) = (self.mu.sqrt(), [mass_rate; 7]);
        let scale = root_p * (1.0 / root_mu);
        let [radial, transverse, normal] = acceleration;
        let (radial, transverse, normal) = (radial * scale, transverse * scale, normal * scale);
        for (rate, row) in rates.iter_mut().zip(gauss([f, g, h, k], (sin, cos))) {
            *rate = row[0] * radial + row[1] * transverse + row[2] * normal;
        }
        // Past the asymptotes of a hyperbola the distance is negative, and the elements mean nothing.
        rates[5] = (rates[5] + root_p * root_mu / distance.square()).or_nan(distance.greater(0.0));
        rates
    }
}

struct Batch<'a, E, F>(&'a Shooter<E, F>, &'a [Segment], &'a mut Vec<Jacobian>);

impl<E: Propulsion, F: Force> LaneTask for Batch<'_, E, F> {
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
            let mut partials = [[lanes.to_array(); INPUTS]; 7];
            for (row, value) in partials.iter_mut().zip(&end) {
                for (entry, partial) in row.iter_mut().zip(value.partials) {
                    *entry = partial.to_array();
                }
            }
            out.extend((0..block.len()).map(|lane| Jacobian {
                by_start: SMatrix::from_fn(|row, column| partials[row][column][lane]),
                by_throttle: SMatrix::from_fn(|row, column| partials[row][7 + column][lane]),
                by_duration: SVector::from_fn(|row, _| partials[row][11][lane]),
                by_time: SVector::from_fn(|row, _| partials[row][12][lane]),
            }));
        }
    }
}
