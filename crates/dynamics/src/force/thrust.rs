//! An engine, and the laws that steer it.

use periapse_astro_core::constants::G0;
use periapse_astro_core::frame::generic::{ntw, rsw};
use periapse_astro_core::simd::{Real, Vec3};
use periapse_astro_core::time::Span;
use periapse_astro_core::{Vector3, check};

use super::{Force, KM_PER_METRE, Point};
use crate::Result;

/// The axes in which a [`Steering`] law speaks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Axes {
    /// Those of the state.
    Inertial,
    /// Radial, along the track, and the orbit's normal.
    Rsw,
    /// Outwards across the velocity, along the velocity, and the orbit's normal.
    Ntw,
}

/// A law for the direction and level of thrust. A `Vector3` is the law that never changes.
pub trait Steering {
    /// The thrust as a share of the engine's greatest. A length above 1 is cut to 1. Mark the
    /// implementation `#[inline(always)]`.
    fn throttle<R: Real>(&self, at: &Point<R>) -> Vec3<R>;
}

impl Steering for Vector3<f64> {
    #[inline(always)]
    fn throttle<R: Real>(&self, at: &Point<R>) -> Vec3<R> {
        Vec3::constant(at.time, self)
    }
}

/// Full thrust along a vector that changes steadily with time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LinearTangent {
    time: f64,
    direction: Vector3<f64>,
    rate: Vector3<f64>,
}

impl LinearTangent {
    /// Along `direction` + `rate` × (t − `time`).
    pub fn new(time: f64, direction: Vector3<f64>, rate: Vector3<f64>) -> Self {
        Self {
            time,
            direction,
            rate,
        }
    }
}

impl Steering for LinearTangent {
    #[inline(always)]
    fn throttle<R: Real>(&self, at: &Point<R>) -> Vec3<R> {
        let start = Vec3::constant(at.time, &self.direction);
        Vec3::constant(at.time, &self.rate)
            .mul_add(at.time - self.time, start)
            .unit()
    }
}

/// The throttle as any function of time. Where it jumps, end one flight and begin another: an
/// integrator can step over a short burn.
#[derive(Clone, Copy, Debug)]
pub struct Timed<F>(pub F);

impl<F: Fn(f64) -> Vector3<f64>> Steering for Timed<F> {
    #[inline(always)]
    fn throttle<R: Real>(&self, at: &Point<R>) -> Vec3<R> {
        let [x, y, z] = at.time.look_up(|time| self.0(time).into());
        Vec3::new(x, y, z)
    }
}

/// An engine of constant exhaust speed, which spends the craft's mass.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Thrust<S> {
    thrust_n: f64,
    specific_impulse: f64,
    axes: Axes,
    steering: S,
}

impl<S: Steering> Thrust<S> {
    /// At most `thrust_n`, at this specific impulse in seconds, steered in `axes`.
    pub fn new(thrust_n: f64, specific_impulse: f64, axes: Axes, steering: S) -> Self {
        Self {
            thrust_n,
            specific_impulse,
            axes,
            steering,
        }
    }

    /// At full throttle, kg km/s².
    #[inline(always)]
    pub(crate) fn force(&self) -> f64 {
        self.thrust_n * KM_PER_METRE
    }

    /// At full throttle, kg/s.
    #[inline(always)]
    pub(crate) fn flow(&self) -> f64 {
        self.force() / (self.specific_impulse * G0)
    }

    /// The throttle asked for, and its length, whose derivative is taken as zero at zero.
    #[inline(always)]
    fn demand<R: Real>(&self, at: &Point<R>) -> (Vec3<R>, R) {
        let throttle = self.steering.throttle(at);
        let square = throttle.norm_squared();
        (
            throttle,
            R::select(square.at_most(0.0), square, square.sqrt()),
        )
    }
}

impl<S: Steering> Force for Thrust<S> {
    #[inline(always)]
    fn acceleration<R: Real>(&self, at: &Point<R>) -> Vec3<R> {
        let (throttle, level) = self.demand(at);
        let push = throttle * (level.constant(self.force()) / (level.max(1.0) * at.mass));
        let [first, second, third] = match self.axes {
            Axes::Inertial => return push,
            Axes::Rsw => rsw(at.r, at.v),
            Axes::Ntw => ntw(at.r, at.v),
        };
        first.mul_add(push.x, second.mul_add(push.y, third * push.z))
    }

    #[inline(always)]
    fn mass_rate<R: Real>(&self, at: &Point<R>) -> R {
        self.demand(at).1.min(1.0) * -self.flow()
    }

    fn check(&self, _: Span) -> Result<()> {
        check::non_negative("the thrust", self.thrust_n)?;
        check::positive("the specific impulse", self.specific_impulse)?;
        Ok(())
    }
}
