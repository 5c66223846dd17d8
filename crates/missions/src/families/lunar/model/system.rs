//! The units, the two bodies, and orbits about them.

use std::f64::consts::TAU;

use periapse_astro_core::conic::generic::shape;
use periapse_astro_core::constants::{DAY, G0};
use periapse_astro_core::simd::Vec3;
use periapse_dynamics::integrate::Model;
use periapse_dynamics::three_body::Bicircular;

pub(crate) const MODEL: Bicircular = Bicircular::SUN_EARTH_MOON;
const MU: f64 = MODEL.primaries().mu();

/// The unit of length in km.
pub(crate) const KM: f64 = Bicircular::LENGTH_UNIT;
/// The unit of time in days.
pub(crate) const DAYS: f64 = Bicircular::TIME_UNIT / DAY;
/// The unit of speed in km/s.
pub(crate) const KM_S: f64 = KM / Bicircular::TIME_UNIT;

/// The time in which the Sun goes once round the frame.
pub(crate) const MONTH: f64 = -TAU / MODEL.sun_rate();

/// No flight may be longer, which bounds the work of flying a stored one.
pub(crate) const MAX_DAYS: f64 = 2000.0;

pub(crate) const EARTH: Centre = Centre {
    x: -MU,
    mu: 1.0 - MU,
    radius: 6378.0 / KM,
};

pub(crate) const MOON: Centre = Centre {
    x: 1.0 - MU,
    mu: MU,
    radius: 1738.0 / KM,
};

/// `[x, y, vx, vy]`.
pub(crate) type State = [f64; 4];

/// A body at rest on the x axis of a frame that turns at unit rate.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Centre {
    pub x: f64,
    pub mu: f64,
    pub radius: f64,
}

impl Centre {
    pub fn distance(&self, state: &State) -> f64 {
        length([state[0] - self.x, state[1]])
    }

    /// The direction of the craft, seen from the body.
    pub fn bearing(&self, state: &State) -> f64 {
        state[1].atan2(state[0] - self.x)
    }

    /// The distance times its rate, which rises through zero at a periapsis.
    pub fn r_dot_v(&self, state: &State) -> f64 {
        (state[0] - self.x) * state[2] + state[1] * state[3]
    }

    /// The position and inertial velocity relative to the body, on the frame's axes.
    pub fn relative(&self, &[x, y, vx, vy]: &State) -> State {
        [x - self.x, y, vx - y, vy + x - self.x]
    }

    pub fn speed(&self, state: &State) -> f64 {
        let [_, _, vx, vy] = self.relative(state);
        length([vx, vy])
    }

    pub fn circular_speed(&self, distance: f64) -> f64 {
        (self.mu / distance).sqrt()
    }

    /// The state at an apsis of a prograde orbit, with this inertial speed (Agüera, eq. 5.10).
    pub fn apsis(&self, bearing: f64, distance: f64, speed: f64) -> State {
        let [x, y] = turned([distance, 0.0], bearing);
        let [vx, vy] = turned([0.0, speed - distance], bearing);
        [self.x + x, y, vx, vy]
    }

    pub fn osculating(&self, state: &State) -> Osculating {
        let [x, y, vx, vy] = self.relative(state);
        let (r, v) = (Vec3::new(x, y, 0.0), Vec3::new(vx, vy, 0.0));
        let conic = shape(self.mu, periapse_astro_core::State { r, v });
        Osculating {
            inverse_axis: conic.inverse_axis,
            eccentricity: conic.eccentricity(),
            eccentricity_vector: [conic.eccentricity_vector.x, conic.eccentricity_vector.y],
            periapsis_root: conic.periapsis().sqrt().copysign(r.cross(v).z),
        }
    }

    pub fn altitude_km(&self, distance: f64) -> f64 {
        (distance - self.radius) * KM
    }

    pub fn distance_at(&self, altitude_km: f64) -> f64 {
        self.radius + altitude_km / KM
    }
}

/// The conic that a state would follow about one body alone.
pub(crate) struct Osculating {
    /// Positive for a bound orbit.
    pub inverse_axis: f64,
    pub eccentricity: f64,
    pub eccentricity_vector: [f64; 2],
    /// The square root of the periapsis distance, negative if the orbit is retrograde. Unlike the
    /// distance, it varies smoothly as a path is moved across the body.
    pub periapsis_root: f64,
}

impl Osculating {
    /// The periapsis distance, negative if the orbit is retrograde.
    pub fn periapsis(&self) -> f64 {
        self.periapsis_root * self.periapsis_root.abs()
    }

    pub fn apoapsis(&self) -> f64 {
        (1.0 + self.eccentricity) / self.inverse_axis
    }
}

/// The prograde lunar orbit that is to be reached, by its distances from the Moon's centre.
#[derive(Clone, Copy)]
pub(crate) struct Target {
    pub periapsis: f64,
    pub apoapsis: f64,
}

impl Target {
    pub fn axis(&self) -> f64 {
        0.5 * (self.periapsis + self.apoapsis)
    }

    pub fn speed_at(&self, distance: f64) -> f64 {
        (MOON.mu * (2.0 / distance - 1.0 / self.axis())).sqrt()
    }
}

/// The circular Earth orbit that is left, and the most that the launcher gives there.
#[derive(Clone, Copy)]
pub(crate) struct Parking {
    pub distance: f64,
    pub max_impulse: f64,
}

/// A departure on one tangential impulse: Agüera's α, β and t₀.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Launch {
    pub bearing: f64,
    /// The speed after the impulse, over that before it.
    pub speed_ratio: f64,
    pub time: f64,
}

impl Launch {
    pub fn of([bearing, speed_ratio, time]: [f64; 3]) -> Self {
        Self {
            bearing,
            speed_ratio,
            time,
        }
    }

    pub fn values(&self) -> [f64; 3] {
        [self.bearing, self.speed_ratio, self.time]
    }
}

impl Parking {
    pub fn speed(&self) -> f64 {
        EARTH.circular_speed(self.distance)
    }

    pub fn impulse(&self, launch: &Launch) -> f64 {
        (launch.speed_ratio - 1.0) * self.speed()
    }

    /// The state just after the impulse.
    pub fn state(&self, launch: &Launch) -> State {
        let speed = launch.speed_ratio * self.speed();
        EARTH.apsis(launch.bearing, self.distance, speed)
    }

    /// The reverse of [`Self::state`].
    pub fn launch(&self, time: f64, state: &State) -> Launch {
        Launch {
            bearing: EARTH.bearing(state).rem_euclid(TAU),
            speed_ratio: EARTH.speed(state) / self.speed(),
            time,
        }
    }
}

/// The craft. Elsewhere a mass is a share of `mass_kg`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Craft {
    pub mass_kg: f64,
    pub thrust_n: f64,
    pub specific_impulse_s: f64,
    /// At full throttle and the initial mass.
    pub acceleration: f64,
    pub exhaust_speed: f64,
}

impl Craft {
    pub fn new(mass_kg: f64, thrust_n: f64, specific_impulse_s: f64) -> Self {
        Self {
            mass_kg,
            thrust_n,
            specific_impulse_s,
            acceleration: 1e-3 * thrust_n / mass_kg * Bicircular::TIME_UNIT / KM_S,
            exhaust_speed: specific_impulse_s * G0 / KM_S,
        }
    }

    /// The mass spent in unit time at full throttle.
    pub fn flow(&self) -> f64 {
        self.acceleration / self.exhaust_speed
    }

    /// The rates of the state and the mass (Agüera, eqs. 6.6-6.8).
    pub fn rates(
        &self,
        time: f64,
        &[x, y, vx, vy, mass]: &[f64; 5],
        throttle: [f64; 2],
    ) -> [f64; 5] {
        let [_, _, ax, ay] = MODEL.derivative(time, &[x, y, vx, vy]);
        let [push_x, push_y] = throttle.map(|part| part * self.acceleration / mass);
        let spending = length(throttle) * self.flow();
        [vx, vy, ax + push_x, ay + push_y, -spending]
    }
}

pub(crate) fn length([x, y]: [f64; 2]) -> f64 {
    (x * x + y * y).sqrt()
}

pub(crate) fn turned([x, y]: [f64; 2], angle: f64) -> [f64; 2] {
    let (sin, cos) = angle.sin_cos();
    [x * cos - y * sin, x * sin + y * cos]
}

/// The values at the share `at` of the way along evenly spaced `rows`, of which there are at
/// least two. Beyond either end, those of that end.
pub(crate) fn interpolate<const N: usize>(rows: &[[f64; N]], at: f64) -> [f64; N] {
    let place = at.clamp(0.0, 1.0) * (rows.len() - 1) as f64;
    let index = (place as usize).min(rows.len() - 2);
    between(rows[index], rows[index + 1], place - index as f64)
}

pub(crate) fn between<const N: usize>(from: [f64; N], to: [f64; N], share: f64) -> [f64; N] {
    std::array::from_fn(|index| from[index] + share * (to[index] - from[index]))
}
