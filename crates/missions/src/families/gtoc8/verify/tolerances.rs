//! What the verifier allows for rounding and for integration.

use crate::gtoc8::model::rules::DAY;

/// Dates may differ by this many seconds through rounding to 16 digits.
pub const TIME_ROUNDING: f64 = 1e-10 * DAY;
/// A value may pass its limit by this share through rounding.
pub const ROUNDING: f64 = 1e-12;
/// How far a coast may end from its next row, as a share of the range and of the speed.
pub const COAST_TOLERANCE: f64 = 1e-6;
/// How far any other row may be from where the one before leads: km, km/s and kg.
pub const POSITION_TOLERANCE: f64 = 1e-3;
pub const VELOCITY_TOLERANCE: f64 = 1e-7;
pub const MASS_TOLERANCE: f64 = 1e-6;
