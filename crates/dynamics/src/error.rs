//! The crate's error.

use crate::orbit_parameter::Parameter;

/// A result with this crate's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a flight or a search did not finish.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An argument or a file breaks a rule.
    #[error(transparent)]
    Astro(#[from] periapse_astro_core::Error),
    /// The integrator used all its steps.
    #[error("the integration used its {max_steps} steps by t = {time:?}, short of t = {end:?}")]
    StepCap {
        /// The cap.
        max_steps: usize,
        /// The time reached.
        time: f64,
        /// The time asked for.
        end: f64,
    },
    /// No step, however short, meets the tolerance.
    #[error(
        "the step size fell to nothing at t = {time:?}: the equations are singular or not finite \
         there, as in a collision"
    )]
    Stalled {
        /// The time reached.
        time: f64,
    },
    /// An iteration gave up.
    #[error("{operation} did not converge: {residual:.1e} is left after {iterations} iterations")]
    NoConvergence {
        /// What was being solved.
        operation: &'static str,
        /// The iterations made.
        iterations: usize,
        /// What should have been zero.
        residual: f64,
    },
    /// A family of orbits was followed as far as it would go.
    #[error("no orbit of the family has {wanted:?}: the nearest has {nearest:.6}, nondimensional")]
    NotInFamily {
        /// What was asked for.
        wanted: Parameter,
        /// The value of the member that came nearest.
        nearest: f64,
    },
    /// Something that a flight was waiting for did not happen.
    #[error("the trajectory did not reach {goal} by t = {time:?}")]
    NotReached {
        /// What was awaited.
        goal: &'static str,
        /// When the flight ended.
        time: f64,
    },
}
