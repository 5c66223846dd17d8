//! Forces on a spacecraft. A tuple, `Option`, `Vec` or reference of forces is a force.
//!
//! A force of your own gets transition matrices and SIMD batches, and is as fast as these:
//!
//! ```
//! use periapse_astro_core::simd::{Real, Vec3};
//! use periapse_astro_core::{Body, State};
//! use periapse_dynamics::force::{Force, Point, PointMass};
//! use periapse_dynamics::{Craft, Propagator};
//!
//! /// A steady pull towards the centre, km/s².
//! struct Anomaly(f64);
//!
//! impl Force for Anomaly {
//!     #[inline(always)]
//!     fn acceleration<R: Real>(&self, at: &Point<R>) -> Vec3<R> {
//!         at.r * (at.r.norm().recip() * -self.0)
//!     }
//! }
//!
//! let craft = Craft::new(0.0, State::new([3e9, 0.0, 0.0], [12.0, 1.0, 0.0]), 250.0);
//! let with = Propagator::new((PointMass::of(Body::SUN), Anomaly(8.7e-13)));
//! let without = Propagator::new(PointMass::of(Body::SUN));
//! let lag = without.propagate(&craft, 3e7)?.state.r - with.propagate(&craft, 3e7)?.state.r;
//! assert!((lag.norm() - 392.0).abs() < 1.0);
//! # Ok::<(), periapse_dynamics::Error>(())
//! ```

mod atmosphere;
mod compose;
mod drag;
mod gravity;
mod harmonics;
mod q_law;
mod sunlight;
mod third_bodies;
mod thrust;

use periapse_astro_core::State;
use periapse_astro_core::ephemeris::Ephemeris;
use periapse_astro_core::simd::{Real, Vec3};
use periapse_astro_core::time::Span;

use crate::Result;

pub use atmosphere::{Atmosphere, Exponential, Us1976};
pub use drag::Drag;
pub(crate) use gravity::pull;
pub use gravity::{J2, PointMass, Relativity};
pub use harmonics::{GravityField, Harmonics};
pub use q_law::QLaw;
pub use sunlight::{RadiationPressure, SolarWind};
pub use third_bodies::ThirdBodies;
pub use thrust::{Axes, LinearTangent, Steering, Thrust, Timed};

/// Forces are given in newtons and worked in kg km/s².
pub(crate) const KM_PER_METRE: f64 = 1e-3;

/// The craft that a force acts on.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Point<R> {
    /// TDB seconds past J2000.
    pub time: R,
    /// Position, km.
    pub r: Vec3<R>,
    /// Velocity, km/s.
    pub v: Vec3<R>,
    /// Mass, kg.
    pub mass: R,
}

impl<R: Real> Point<R> {
    /// A craft of `mass` at `r`, with velocity `v`, at `time`.
    #[inline(always)]
    pub fn new(time: R, r: Vec3<R>, v: Vec3<R>, mass: R) -> Self {
        Self { time, r, v, mass }
    }

    /// The state of a body at this point's time.
    #[inline(always)]
    pub fn locate(&self, body: &(impl Ephemeris + ?Sized)) -> State<Vec3<R>> {
        let [time, x, y, z, vx, vy, vz] = self.time.look_up(|time| {
            let State { r, v } = body.state_unchecked(time);
            [time, r.x, r.y, r.z, v.x, v.y, v.z]
        });
        let v = Vec3::new(vx, vy, vz);
        // This adds nothing, but gives a dual number the derivative in time.
        let r = v.mul_add(self.time - time, Vec3::new(x, y, z));
        State { r, v }
    }

    #[inline(always)]
    fn zero(&self) -> Vec3<R> {
        let zero = self.time.constant(0.0);
        Vec3::new(zero, zero, zero)
    }
}

/// Something that accelerates a craft. Mark the implementations `#[inline(always)]`.
pub trait Force {
    /// The acceleration, km/s².
    fn acceleration<R: Real>(&self, at: &Point<R>) -> Vec3<R>;

    /// The rate of change of the craft's mass, kg/s.
    #[inline(always)]
    fn mass_rate<R: Real>(&self, at: &Point<R>) -> R {
        at.mass.constant(0.0)
    }

    /// Refuses bad settings, or a flight over `span` that the force does not cover.
    ///
    /// # Errors
    /// By default, none.
    fn check(&self, span: Span) -> Result<()> {
        let _ = span;
        Ok(())
    }
}

fn check_covers(covered: Span, span: Span) -> Result<()> {
    covered.check(span.start)?;
    Ok(covered.check(span.end)?)
}
