//! What a launch is for, and the limits that it must keep.

use periapse_astro_core::constants::G0;
use periapse_dynamics::ascent::Launch;

use super::Planet;
use periapse_dynamics::ascent::Turning;

/// On altitude, eccentricity, dynamic pressure, acceleration and thrust at ignition.
pub const LIMITS: usize = 5;

/// What is made as large as it can be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Goal {
    /// The final mass times the final speed, kg m/s.
    Momentum,
    /// The altitude of the periapsis of an orbit that is all but circular, km.
    Circular,
    /// C3, km²/s². It ranks flights as their speed at any one altitude does, and it also ranks
    /// those that never get there.
    Escape,
}

/// A limit that is not set is infinite.
#[derive(Clone, Copy)]
pub struct Requirements {
    pub goal: Goal,
    pub min_altitude: f64,
    pub max_eccentricity: f64,
    pub max_dynamic_pressure_pa: f64,
    pub max_acceleration: f64,
    pub thrust_above_weight: bool,
}

/// All of a plan but its vehicle and steering.
#[derive(Clone, Copy)]
pub struct Model {
    pub planet: Planet,
    pub turning: Turning,
    pub requirements: Requirements,
}

/// The vehicle as it is seen from the local horizon. Speeds are in km/s.
#[derive(Clone, Copy)]
pub struct LocalState {
    pub altitude: f64,
    pub ahead: f64,
    pub climb: f64,
    pub mass: f64,
}

/// The conic through the end of a flight, which may be a straight line.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Orbit {
    /// Twice its energy for each unit of mass, km²/s².
    pub c3: f64,
    /// Its eccentricity.
    pub eccentricity: f64,
    /// The altitude of its periapsis, km, which is negative underground.
    pub periapsis_altitude: f64,
    /// The altitude of its apoapsis, km, unless it escapes.
    pub apoapsis_altitude: Option<f64>,
}

impl LocalState {
    pub fn speed(&self) -> f64 {
        self.ahead.hypot(self.climb)
    }

    pub fn orbit(&self, &Planet { mu, radius, .. }: &Planet) -> Orbit {
        let distance = radius + self.altitude;
        let c3 = self.speed().powi(2) - 2.0 * mu / distance;
        let scale = distance * self.ahead / mu;
        let eccentricity = (scale * self.ahead - 1.0).hypot(scale * self.climb);
        let nearest = scale * self.ahead * distance / (1.0 + eccentricity);
        Orbit {
            c3,
            eccentricity,
            periapsis_altitude: nearest - radius,
            apoapsis_altitude: (c3 < 0.0).then(|| -2.0 * mu / c3 - nearest - radius),
        }
    }
}

/// All that a goal judges.
#[derive(Clone, Copy)]
pub struct Performance {
    pub end: LocalState,
    pub orbit: Orbit,
    pub peak_dynamic_pressure_pa: f64,
    pub peak_acceleration: f64,
    pub weakest_ignition: f64,
}

impl Performance {
    pub fn of(planet: &Planet, launch: &Launch) -> Self {
        let (sin, cos) = launch.end.flight_path_angle.sin_cos();
        let end = LocalState {
            altitude: launch.end.altitude,
            ahead: launch.end.speed * cos,
            climb: launch.end.speed * sin,
            mass: launch.end.mass,
        };
        Self {
            end,
            orbit: end.orbit(planet),
            peak_dynamic_pressure_pa: launch.peak_dynamic_pressure_pa,
            peak_acceleration: launch.peak_acceleration,
            weakest_ignition: launch.weakest_ignition,
        }
    }
}

impl Requirements {
    pub fn objective(&self, Performance { end, orbit, .. }: &Performance) -> f64 {
        match self.goal {
            Goal::Momentum => end.mass * end.speed() * 1e3,
            Goal::Circular => orbit.periapsis_altitude,
            Goal::Escape => orbit.c3,
        }
    }

    /// The search keeps a little inside the limits, so that the verifier's flight keeps them too.
    /// The margins are round figures above the two flights' usual differences; wider ones cost
    /// objective.
    pub fn with_margin(mut self) -> Self {
        self.min_altitude += 1e-3;
        self.max_eccentricity *= 0.99;
        self.max_dynamic_pressure_pa *= 1.0 - 1e-5;
        self
    }

    /// The altitude that `min_altitude` applies to: for an orbit, the lowest that is still to come.
    fn altitude(&self, Performance { end, orbit, .. }: &Performance) -> f64 {
        if self.goal == Goal::Momentum || (orbit.c3 >= 0.0 && end.climb >= 0.0) {
            end.altitude
        } else {
            orbit.periapsis_altitude
        }
    }

    /// By how much each limit is broken. Each is scaled to be at most about one, so that none
    /// outweighs a flight that fails: the altitude is in units of 10,000 km.
    pub fn violations(&self, performance: &Performance) -> [f64; LIMITS] {
        let over = |value: f64, limit: f64| (1.0 - limit / value).max(-1.0);
        // Throttled engines hold the limit itself, to within a rounding.
        let max_acceleration = self.max_acceleration * (1.0 + 1e-9);
        let lack_of_thrust = (-performance.weakest_ignition / G0).min(1.0);
        [
            (self.min_altitude - self.altitude(performance)) / 1e4,
            (performance.orbit.eccentricity - self.max_eccentricity).max(-1.0),
            over(
                performance.peak_dynamic_pressure_pa,
                self.max_dynamic_pressure_pa,
            ),
            over(performance.peak_acceleration, max_acceleration),
            if self.thrust_above_weight {
                lack_of_thrust
            } else {
                0.0
            },
        ]
    }

    /// Each limit that is broken, in words.
    pub fn failures(&self, performance: &Performance) -> Vec<String> {
        let altitude = self.altitude(performance);
        let too_low = if altitude < 0.0 {
            format!(
                "the vehicle comes down: its periapsis is {:.1} km underground",
                -altitude
            )
        } else {
            format!(
                "an altitude of {altitude:.3} km is below the limit, {} km",
                self.min_altitude
            )
        };
        let messages = [
            too_low,
            format!(
                "the eccentricity, {:.6}, is above the limit, {}",
                performance.orbit.eccentricity, self.max_eccentricity
            ),
            format!(
                "the dynamic pressure reaches {:.3} kPa, above the limit of {:.3} kPa",
                performance.peak_dynamic_pressure_pa / 1e3,
                self.max_dynamic_pressure_pa / 1e3
            ),
            format!(
                "the acceleration reaches {:.3} g, above the limit of {:.3} g",
                performance.peak_acceleration / G0,
                self.max_acceleration / G0
            ),
            "a stage is lit with less thrust than weight and drag".to_owned(),
        ];
        let judged = messages.into_iter().zip(self.violations(performance));
        judged
            .filter_map(|(message, excess)| (excess > 0.0).then_some(message))
            .collect()
    }
}
