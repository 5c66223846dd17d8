//! Equations of motion under a throttle u of size Γ, for the full thrust T and flow q.

use periapse_astro_core::conic::generic::gauss;
use periapse_astro_core::frame::generic::rsw;
use periapse_astro_core::simd::{Real, Vec3};

use super::node::cartesian;
use crate::force::{Force, KM_PER_METRE, Point};

/// How a [`Node`](super::Node) changes over a segment. Mark the implementation `#[inline(always)]`.
pub trait Motion {
    /// The rate of `node` by the share of the segment that has passed.
    ///
    /// `throttle` has its three components and then its size. `length` is the segment's, in any measure
    /// that the motion chooses: a time, an angle, or a regularised time.
    fn rates<R: Real>(&self, node: &[R; 8], throttle: &[R; 4], length: R) -> [R; 8];
}

/// An engine with its source of power. Mark the implementation `#[inline(always)]`.
pub trait Propulsion {
    /// The thrust in N and the flow in kg/s at full throttle, `distance` km from the centre.
    fn full<R: Real>(&self, distance: R) -> [R; 2];

    /// The share of those that is to be had at a point, as in an eclipse. By default `None`, for all.
    #[inline(always)]
    fn share<R: Real>(&self, at: &Point<R>) -> Option<R> {
        let _ = at;
        None
    }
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

    #[inline(always)]
    fn share<R: Real>(&self, at: &Point<R>) -> Option<R> {
        (**self).share(at)
    }
}

/// T/m in km/s², and q.
#[inline(always)]
fn available<R: Real>(engine: &impl Propulsion, distance: R, at: &Point<R>) -> [R; 2] {
    let [mut thrust, mut flow] = engine.full(distance);
    if let Some(share) = engine.share(at) {
        (thrust, flow) = (thrust * share, flow * share);
    }
    [thrust * KM_PER_METRE / at.mass, flow]
}

/// Gauss's equations in equinoctial elements x, with the throttle in the radial, transverse and normal axes:
///
///   ẋ = √(p/μ) B(x) (T u / m + a) + (0, 0, 0, 0, 0, √(μ p) / r²),   ṁ = −Γ q
///
/// for any further acceleration a. A segment's length is in seconds.
///
/// The elements change slowly and nearly linearly under thrust, so a linearisation holds over many revolutions.
/// One step for each 10° of longitude is good to about 10⁻⁵ of their change.
#[derive(Clone, Copy, Debug)]
pub struct Gauss<E, F = ()> {
    mu: f64,
    engine: E,
    force: Option<F>,
}

impl<E: Propulsion> Gauss<E> {
    /// About a point mass of this `mu`.
    pub fn new(mu: f64, engine: E) -> Self {
        let force = None;
        Self { mu, engine, force }
    }

    /// Adds a force, which must leave out the pull of that point mass.
    pub fn force<F: Force>(self, force: Option<F>) -> Gauss<E, F> {
        let Self { mu, engine, .. } = self;
        Gauss { mu, engine, force }
    }
}

impl<E: Propulsion, F: Force> Motion for Gauss<E, F> {
    #[inline(always)]
    fn rates<R: Real>(&self, node: &[R; 8], &[x, y, z, size]: &[R; 4], length: R) -> [R; 8] {
        let [ln_p, f, g, h, k, longitude, mass, time] = *node;
        let (root_p, (sin, cos)) = ((ln_p * 0.5).exp(), longitude.sin_cos());
        let distance = root_p.square() / (f * cos + g * sin + 1.0);
        let state = cartesian(self.mu, root_p.square(), [f, g, h, k], (sin, cos));
        let at = Point::new(time, state.r, state.v, mass);
        let [push, flow] = available(&self.engine, distance, &at);
        let (mut acceleration, mut mass_rate) = ([x * push, y * push, z * push], -size * flow);
        if let Some(force) = &self.force {
            let more = force.acceleration(&at);
            for (sum, axis) in acceleration.iter_mut().zip(rsw(state.r, state.v)) {
                *sum = *sum + more.dot(axis);
            }
            mass_rate = mass_rate + force.mass_rate(&at);
        }
        let (root_mu, mut rates) = (self.mu.sqrt(), [length; 8]);
        let scale = root_p * length * (1.0 / root_mu);
        let [radial, transverse, normal] = acceleration;
        let (radial, transverse, normal) = (radial * scale, transverse * scale, normal * scale);
        for (rate, row) in rates.iter_mut().zip(gauss([f, g, h, k], (sin, cos))) {
            *rate = row[0] * radial + row[1] * transverse + row[2] * normal;
        }
        // Past the asymptotes of a hyperbola the distance is negative, and the elements mean nothing.
        rates[5] = (rates[5] + root_p * length * root_mu / distance.square())
            .or_nan(distance.greater(0.0));
        rates[6] = mass_rate * length;
        rates
    }
}

/// Newton's equations in position and velocity, with the throttle in the same axes:
///
///   r̈ = a + T u / m,   ṁ = −Γ q
///
/// where a is the whole acceleration of a force. A segment's length is in seconds.
#[derive(Clone, Copy, Debug)]
pub struct Cowell<E, F> {
    engine: E,
    force: F,
}

impl<E: Propulsion, F: Force> Cowell<E, F> {
    /// With `engine`, under `force`.
    pub fn new(engine: E, force: F) -> Self {
        Self { engine, force }
    }
}

impl<E: Propulsion, F: Force> Motion for Cowell<E, F> {
    #[inline(always)]
    fn rates<R: Real>(&self, node: &[R; 8], throttle: &[R; 4], length: R) -> [R; 8] {
        let [x, y, z, vx, vy, vz, mass, time] = *node;
        let at = Point::new(time, Vec3::new(x, y, z), Vec3::new(vx, vy, vz), mass);
        let [push, flow] = available(&self.engine, at.r.norm(), &at);
        let a = Vec3::new(throttle[0], throttle[1], throttle[2])
            .mul_add(push, self.force.acceleration(&at));
        let mass_rate = self.force.mass_rate(&at) - throttle[3] * flow;
        let (dr, dv) = (at.v * length, a * length);
        [
            dr.x,
            dr.y,
            dr.z,
            dv.x,
            dv.y,
            dv.z,
            mass_rate * length,
            length,
        ]
    }
}
