//! The verifier's own equations of motion, of the Moon and of a flyby. No search uses them.
//!
//! # References
//! - Petropoulos (2015), section 6.

use std::f64::consts::TAU;

use periapse_astro_core::constants::G0;
use periapse_astro_core::{State, Vector3};
use periapse_dynamics::integrate::RungeKutta;

use crate::Result;
use crate::gtoc8::model::rules::{CHEMICAL_ISP, MOON_MU, MOON_RADIUS, MU, PARKING_RADIUS};

/// Half a revolution takes under a hundred steps, and the cap keeps an absurd file from taking long.
const INTEGRATOR: RungeKutta = RungeKutta::dop853().tolerance(1e-15).max_steps(5000);

/// The statement's table 1.
pub(super) const MOON: Elements = Elements {
    axis: 383_500.0,
    eccentricity: 0.04986,
    inclination: 5.2586_f64.to_radians(),
    node: 98.0954_f64.to_radians(),
    perigee: 69.3903_f64.to_radians(),
    mean_anomaly: 164.35025_f64.to_radians(),
};

pub(super) const PARKING: Elements = Elements {
    axis: PARKING_RADIUS,
    eccentricity: 0.0,
    inclination: 0.0,
    node: 0.0,
    perigee: 0.0,
    mean_anomaly: 0.0,
};

/// Of a nearly circular orbit, at time zero.
pub(super) struct Elements {
    axis: f64,
    eccentricity: f64,
    inclination: f64,
    node: f64,
    perigee: f64,
    mean_anomaly: f64,
}

impl Elements {
    pub fn state_at(&self, time: f64) -> State {
        let (a, e) = (self.axis, self.eccentricity);
        let mean = self.mean_anomaly + (MU / a.powi(3)).sqrt() * time;
        // Each pass of E = M + e sin E multiplies the error by e at most.
        let eccentric = (0..16).fold(mean, |anomaly, _| mean + e * anomaly.sin());
        let anomaly = 2.0 * (((1.0 + e) / (1.0 - e)).sqrt() * (0.5 * eccentric).tan()).atan();
        let range = a * (1.0 - e * e) / (1.0 + e * anomaly.cos());
        let speed = (2.0 * MU / range - MU / a).sqrt();
        let path_angle = (e * anomaly.sin()).atan2(1.0 + e * anomaly.cos());
        let latitude = anomaly + self.perigee;
        State::new(
            self.past_node(latitude) * range,
            self.past_node(latitude - path_angle + 0.25 * TAU) * speed,
        )
    }

    /// The unit vector in the orbit's plane at this angle from the ascending node.
    fn past_node(&self, angle: f64) -> Vector3<f64> {
        let ((sin, cos), (sin_node, cos_node)) = (angle.sin_cos(), self.node.sin_cos());
        let (sin_i, cos_i) = self.inclination.sin_cos();
        Vector3::new(
            cos * cos_node - sin * cos_i * sin_node,
            cos * sin_node + sin * cos_i * cos_node,
            sin * sin_i,
        )
    }
}

pub(super) fn gravity(r: &Vector3<f64>) -> Vector3<f64> {
    r * (-MU / r.norm().powi(3))
}

/// The state after a coast. The nearest whole number of periods is left out, and the rest integrated.
pub(super) fn coast(&State { r, v }: &State, duration: f64) -> Result<State> {
    let inverse_axis = 2.0 / r.norm() - v.norm_squared() / MU;
    let period = TAU / (MU * inverse_axis.max(0.0).powi(3)).sqrt();
    let rest = if duration > 0.5 * period {
        duration - (duration / period).round() * period
    } else {
        duration
    };
    let rates = |_, &[x, y, z, vx, vy, vz]: &[f64; 6]| {
        let a = gravity(&Vector3::new(x, y, z));
        [vx, vy, vz, a.x, a.y, a.z]
    };
    let start = [r.x, r.y, r.z, v.x, v.y, v.z];
    let [x, y, z, vx, vy, vz] = INTEGRATOR.integrate(rates, 0.0, start, rest)?;
    Ok(State::new([x, y, z], [vx, vy, vz]))
}

pub(super) fn mass_after_impulse(mass: f64, dv: f64) -> f64 {
    mass * (-dv / (G0 * CHEMICAL_ISP)).exp()
}

/// From sin(δ/2) = μ / (μ + r v∞²). It is infinite if there is no turn.
pub(super) fn flyby_altitude(excess_speed: f64, turn: f64) -> f64 {
    MOON_MU / excess_speed.powi(2) * ((0.5 * turn).sin().recip() - 1.0) - MOON_RADIUS
}

/// The angle between two vectors, from the diagonals of their rhombus, which keeps small ones exact.
pub(super) fn separation(a: &Vector3<f64>, b: &Vector3<f64>) -> f64 {
    let (a, b) = (a * b.norm(), b * a.norm());
    2.0 * (a - b).norm().atan2((a + b).norm())
}
