//! The crate's error.

/// A result with this crate's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a Lambert problem was not solved.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An argument breaks a rule.
    #[error(transparent)]
    Astro(#[from] periapse_astro_core::Error),
    /// The positions are on opposite sides of the centre, and no plane was given.
    #[error(
        "r1 and r2 are collinear, 180° apart, so the plane of the transfer is undefined: \
         give a normal that is not along them"
    )]
    CollinearOpposite,
    /// The positions are on the same side of the centre.
    #[error("r1 and r2 are collinear, 0° apart, so no arc with angular momentum is defined")]
    CollinearAligned,
    /// The time is too short for the revolutions asked for.
    #[error("{tof} s is too short for {revs} revolutions; the most that fit is {max_revs}")]
    TooManyRevolutions {
        /// The time of flight, s.
        tof: f64,
        /// The count asked for.
        revs: u32,
        /// The largest feasible count.
        max_revs: u32,
    },
    /// The arc is so extreme that rounding its velocity to `f64` would make it miss.
    #[error(
        "the time of flight is {scaled_time:.1e} times the natural time of this geometry, too \
         extreme for an arc that closes in double precision: check the units of the time and of mu"
    )]
    IllConditioned {
        /// The time of flight over √(s³/2μ), where s is the semiperimeter of the triangle.
        scaled_time: f64,
    },
    /// A classical method has lost too many digits.
    #[error(
        "the arc from this classical method misses by {miss:.1e} of its radius: use Izzo's solver, \
         which copes with nearly collinear positions and extreme times"
    )]
    Inaccurate {
        /// The miss, over the larger radius.
        miss: f64,
    },
    /// A perturbed arc could not be flown.
    #[error(transparent)]
    Dynamics(#[from] periapse_dynamics::Error),
    /// The correction of a perturbed arc gave up.
    #[error(
        "the perturbed arc still misses by {miss:.3e} km after {flights} flights: it may pass \
         close to a body, or the miss allowed may be finer than the integrator"
    )]
    Missed {
        /// The least miss reached, km.
        miss: f64,
        /// The integrations made.
        flights: usize,
    },
}
