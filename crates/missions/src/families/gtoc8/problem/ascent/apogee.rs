//! How high each way of steering takes a spacecraft.

use periapse_astro_core::check;
use periapse_astro_core::conic::{edelbaum, mass_fraction};
use periapse_dynamics::force::{Axes, PointMass, Thrust};
use periapse_dynamics::integrate::RungeKutta;
use periapse_dynamics::{Craft, Propagator};

use super::law::ApogeeLaw;
use super::steering::{self, LONGEST, launched};
use crate::Result;
use crate::gtoc8::model::rules::{
    ELECTRIC_ISP, INITIAL_MASS, MAX_THRUST, MOON_SEMI_MAJOR_AXIS, MU, NEWTON, PARKING_RADIUS,
};

/// How the engine is pointed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// By [`ApogeeLaw`].
    LocallyOptimal,
    /// In each of many short arcs, at the angle that Brent's method finds best for the apogee times
    /// the eccentricity to the power 0.07. It keeps the perigee low, and so meets the Moon fast.
    Eccentric,
    /// Likewise, but with a power that changes on the way, as is best for the final apogee.
    Numerical,
}

/// The spacecraft after the whole impulse at time zero and `duration` seconds of full thrust, up to
/// 380 days.
///
/// # Errors
/// A duration outside that range.
pub fn raise_apogee(method: Method, duration: f64) -> Result<Craft> {
    let holds = (0.0..=LONGEST).contains(&duration);
    check::that(holds, "the duration", duration, "from 0 to 380 days")?;
    match method {
        Method::LocallyOptimal => {
            let engine = Thrust::new(MAX_THRUST, ELECTRIC_ISP, Axes::Inertial, ApogeeLaw::new(MU));
            let propagator = Propagator::new((PointMass::new(MU), engine))
                .integrator(RungeKutta::dop853().tolerance(1e-12));
            Ok(propagator.propagate(&launched()?, duration)?)
        }
        Method::Eccentric => Ok(steering::climb(duration, steering::ECCENTRIC)?.end),
        Method::Numerical => Ok(steering::highest(duration)?.end),
    }
}

/// A spiral from the parking orbit to the Moon's distance, with no impulse.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Spiral {
    /// What it takes, km/s.
    pub dv: f64,
    /// How long that takes at the initial acceleration, s.
    pub duration: f64,
    /// What is left by the rocket equation, kg.
    pub final_mass: f64,
}

/// Edelbaum's estimate for low thrust alone, which shows that the impulse is needed.
///
/// # Errors
/// None with the competition's constants.
pub fn thrust_alone() -> Result<Spiral> {
    let dv = edelbaum(MU, PARKING_RADIUS, MOON_SEMI_MAJOR_AXIS, 0.0)?;
    Ok(Spiral {
        dv,
        duration: dv * INITIAL_MASS / (MAX_THRUST * NEWTON),
        final_mass: INITIAL_MASS * mass_fraction(dv, ELECTRIC_ISP)?,
    })
}
