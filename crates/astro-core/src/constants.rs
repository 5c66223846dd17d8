//! Units and defined constants.

/// Seconds in a day.
pub const DAY: f64 = 86_400.0;

/// Seconds in a Julian century.
pub const JULIAN_CENTURY: f64 = 36_525.0 * DAY;

/// The astronomical unit in km (IAU 2012, resolution B2).
pub const AU: f64 = 149_597_870.7;

/// Standard gravity in km/s², which turns a specific impulse into an exhaust speed.
pub const G0: f64 = 9.806_65e-3;

/// The speed of light in km/s.
pub const SPEED_OF_LIGHT: f64 = 299_792.458;
