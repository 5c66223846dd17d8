//! The verifier's own equations of motion, and its own orbits about Earth and the Moon. Of the
//! searches' model they use only the constants.
//!
//!   ẍ − 2ẏ = x + gₓ + T uₓ / m,   ÿ + 2ẋ = y + gᵧ + T uᵧ / m,   ṁ = −T ‖u‖ / (g₀ Isp)
//!
//! where g is the pull of the three bodies, less the Sun's on the barycentre.
//!
//! # References
//! - Agüera (2017), eqs. 4.13-4.16 and 6.6-6.8.

use nalgebra::Vector2;
use periapse_astro_core::constants::G0;
use periapse_dynamics::three_body::Bicircular;

use crate::families::lunar::model::flight::Row;
use crate::families::lunar::model::{Centre, Craft, EARTH, KM, MODEL, MOON};

/// `[x, y, vx, vy, mass]`, with the mass as a share of the initial one.
pub(super) type Values = [f64; 5];

/// The rates between two rows at different times.
pub(super) fn rates(
    craft: &Craft,
    from: &Row,
    to: &Row,
) -> impl Fn(f64, &Values) -> Values + use<> {
    let (push_km_s2, unit) = (1e-3 * craft.thrust_n / craft.mass_kg, Bicircular::TIME_UNIT);
    let push = push_km_s2 * unit * unit / KM;
    let flow = push_km_s2 * unit / (G0 * craft.specific_impulse_s);
    let (start, length) = (from.time, to.time - from.time);
    let [first, last] = [from.throttle, to.throttle].map(Vector2::from);
    move |time, &[x, y, vx, vy, mass]| {
        let throttle = first.lerp(&last, (time - start) / length);
        let inertial = Vector2::new(x + 2.0 * vy, y - 2.0 * vx);
        let a = inertial + gravity(time, Vector2::new(x, y)) + throttle * (push / mass);
        [vx, vy, a.x, a.y, -flow * throttle.norm()]
    }
}

fn gravity(time: f64, r: Vector2<f64>) -> Vector2<f64> {
    let pull = |mu: f64, towards: Vector2<f64>| towards * (mu / towards.norm().powi(3));
    let (sin, cos) = (MODEL.sun_rate() * time).sin_cos();
    let sun = Vector2::new(cos, sin) * MODEL.sun_distance();
    let tide = pull(MODEL.sun_mass(), sun - r) - pull(MODEL.sun_mass(), sun);
    let [earth, moon] = [EARTH, MOON].map(|body| pull(body.mu, Vector2::new(body.x, 0.0) - r));
    earth + moon + tide
}

/// The craft's motion about one body, in axes that do not turn.
#[derive(Clone, Copy, Debug)]
pub(super) struct Polar {
    body: Centre,
    pub distance: f64,
    pub radial_speed: f64,
    /// Positive if it is prograde.
    pub transverse_speed: f64,
}

impl Polar {
    pub fn about(body: Centre, &[x, y, vx, vy, _]: &Values) -> Self {
        let (r, v) = (Vector2::new(x - body.x, y), Vector2::new(vx, vy));
        let distance = r.norm();
        Self {
            body,
            distance,
            radial_speed: r.dot(&v) / distance,
            // The frame turns at unit rate.
            transverse_speed: r.perp(&v) / distance + distance,
        }
    }

    pub fn altitude_km(&self) -> f64 {
        (self.distance - self.body.radius) * KM
    }

    pub fn speed(&self) -> f64 {
        self.radial_speed.hypot(self.transverse_speed)
    }

    pub fn energy(&self) -> f64 {
        0.5 * self.speed().powi(2) - self.body.mu / self.distance
    }

    /// The distances p / (1 ± e). The first is negative if the orbit is retrograde, and the second
    /// if it is open.
    pub fn apsides(&self) -> [f64; 2] {
        let momentum = self.distance * self.transverse_speed;
        let p = momentum * momentum / self.body.mu;
        let e = (p / self.distance - 1.0).hypot(momentum * self.radial_speed / self.body.mu);
        [(p / (1.0 + e)).copysign(momentum), p / (1.0 - e)]
    }
}

/// The speed at the first of two apsides of an orbit about `body`.
pub(super) fn apsis_speed(body: Centre, here: f64, opposite: f64) -> f64 {
    (2.0 * body.mu * opposite / (here * (here + opposite))).sqrt()
}
