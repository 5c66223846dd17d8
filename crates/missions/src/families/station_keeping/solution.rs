//! What a study gives.

use periapse_astro_core::Vector3;
use periapse_dynamics::three_body::Lagrange;

/// Every controller, tuned and flown at every point, and the one that is chosen.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// The name of the chosen controller.
    pub controller: String,
    /// Its mean Δv over the points of tuning.
    pub dv_m_s: f64,
    /// Its largest error at any of them.
    pub largest_error_m: f64,
    /// The gains of every controller, in the plan's order.
    pub gains: Vec<TunedGain>,
    /// Each controller at each point, in the plan's order; then all again if the Sun is compared.
    pub flights: Vec<Flight>,
    /// Each flight that is not confirmed, and each point that the chosen controller loses.
    pub failures: Vec<String>,
}

/// One gain of one controller.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct TunedGain {
    /// The controller's name.
    pub controller: String,
    /// The gain's name and unit, such as `kp_n_per_m`.
    pub name: &'static str,
    /// Its value.
    pub value: f64,
}

/// One controller at one point, as the verifier flew it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Flight {
    /// The controller's name.
    pub controller: String,
    /// The point.
    pub point: Lagrange,
    /// Whether the Sun's tide acts.
    pub has_sun: bool,
    /// The end of the flight, with the peaks of all of it.
    pub whole: Sample,
    /// The flight in up to about 250 parts.
    pub samples: Vec<Sample>,
    /// The electric power at the peak of thrust.
    pub peak_power_w: f64,
    /// Whether it ends early, too far from the point.
    pub is_lost: bool,
    /// Whether rounding parts it from the search's flight, so that its figures are one sample.
    pub is_chaotic: bool,
    /// The share by which the search's flight differs in Δv, or in time held if the point is lost.
    pub dv_share: f64,
    /// The share by which that differs in the largest error.
    pub error_share: f64,
    /// The sum of that flight's hourly defects, as a share of its changes in velocity.
    pub defect_share: f64,
}

/// The end of a part of a flight, and the peaks within that part.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Sample {
    /// Seconds since the start.
    pub time: f64,
    /// The offset from the point, in the ecliptic axes of J2000.
    pub offset_m: Vector3<f64>,
    /// The Δv spent since the start.
    pub dv_m_s: f64,
    /// The largest distance from the point.
    pub largest_error_m: f64,
    /// The largest thrust.
    pub peak_thrust_n: f64,
}
