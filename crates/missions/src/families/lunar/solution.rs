//! A transfer that has been flown again.

use super::model::flight::Row;
use super::model::{Craft, Launch};
use super::problem::patch::Patched;
use super::verify::{Insertion, Verification};

/// A flight from the parking orbit to the Moon, and what the verifier found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Trajectory {
    /// From just after the launcher's impulse to the arrival, before any impulse there.
    pub rows: Vec<Row>,
    /// The flight time.
    pub days: f64,
    /// The impulse that leaves the parking orbit.
    pub launcher_impulse_km_s: f64,
    /// The Δv after that: the second impulse, none for a ballistic capture, or all the low thrust.
    pub dv_km_s: f64,
    /// Each reason why it cannot be flown as planned.
    pub failures: Vec<String>,
    pub(super) craft: Craft,
    pub(super) launch: Launch,
    pub(super) arrival: Arrival,
    pub(super) verification: Verification,
}

/// How each kind of transfer ends.
#[derive(Clone, Debug)]
pub(super) enum Arrival {
    Impulse(Insertion),
    Capture(Capture),
    Spiral(Descent),
}

/// A ballistic capture, and the patched path that was corrected to it.
#[derive(Clone, Debug)]
pub(super) struct Capture {
    pub altitude_km: f64,
    pub energy_km2_s2: f64,
    pub patched: Box<Patched>,
}

/// A spiral down to the target.
#[derive(Clone, Debug)]
pub(super) struct Descent {
    pub first_row: usize,
    pub revolutions: usize,
    /// Before the spiral, and in it.
    pub dv_km_s: [f64; 2],
    /// The final perilune and apolune.
    pub altitudes_km: [f64; 2],
}

impl Trajectory {
    pub(super) fn new(
        craft: Craft,
        launch: Launch,
        rows: Vec<Row>,
        arrival: Arrival,
        mut verification: Verification,
    ) -> Self {
        Self {
            rows,
            days: verification.days,
            launcher_impulse_km_s: verification.impulse_km_s,
            dv_km_s: match &arrival {
                Arrival::Impulse(insertion) => insertion.impulse_km_s,
                Arrival::Capture(_) => 0.0,
                Arrival::Spiral(descent) => descent.dv_km_s[0] + descent.dv_km_s[1],
            },
            failures: std::mem::take(&mut verification.failures),
            craft,
            launch,
            arrival,
            verification,
        }
    }

    pub(super) fn total_dv_km_s(&self) -> f64 {
        self.launcher_impulse_km_s + self.dv_km_s
    }
}
