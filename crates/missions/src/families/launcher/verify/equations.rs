//! The verifier's equations of motion.

use std::f64::consts::FRAC_PI_2;

use nalgebra::Vector2;
use periapse_dynamics::ascent::Turning;
use periapse_dynamics::force::Atmosphere;

use crate::families::launcher::model::{LocalState, Planet};

/// Steered: position and velocity in fixed axes about the planet's centre. Dictated: the paper's
/// downrange, altitude, speed and flight-path angle. Then the arc's seconds of full thrust so far.
pub(super) type State = [f64; 5];
pub(super) const PATH_ANGLE: usize = 3;
pub(super) const BURNT: usize = 4;

pub(super) fn on_pad(planet: &Planet, turning: Turning) -> State {
    match turning {
        Turning::Steered => [0.0, planet.radius, 0.0, 0.0, 0.0],
        _ => [0.0, 0.0, 0.0, FRAC_PI_2, 0.0],
    }
}

/// A law for the angle above the horizon: a value at the start of the arc, and its rate.
#[derive(Clone, Copy)]
pub(super) enum Pointing {
    Pitching(f64, f64),
    LinearTangent(f64, f64),
    AlongVelocity,
}

/// A part of the flight with one set of engines and one law.
pub(super) struct Arc<'a> {
    pub planet: &'a Planet,
    pub turning: Turning,
    pub first_mass: f64,
    pub drag_area_m2: f64,
    pub thrust_n: f64,
    pub mass_flow: f64,
    pub max_acceleration: f64,
    pub pointing: Pointing,
}

/// Accelerations are in km/s².
pub(super) struct Forces {
    pub gravity: f64,
    pub thrust: f64,
    pub drag: f64,
    /// Thrust and drag together, ahead and up.
    pub felt: Vector2<f64>,
    pub dynamic_pressure_pa: f64,
}

/// The directions ahead and up.
fn horizon(&[x, y, ..]: &State) -> [Vector2<f64>; 2] {
    let up = Vector2::new(x, y).normalize();
    [Vector2::new(up.y, -up.x), up]
}

impl<'a> Arc<'a> {
    pub fn coast(planet: &'a Planet, turning: Turning, mass: f64, drag_area_m2: f64) -> Self {
        Self {
            planet,
            turning,
            first_mass: mass,
            drag_area_m2,
            thrust_n: 0.0,
            mass_flow: 0.0,
            max_acceleration: f64::INFINITY,
            pointing: Pointing::AlongVelocity,
        }
    }

    fn mass(&self, burnt: f64) -> f64 {
        self.first_mass - self.mass_flow * burnt
    }

    pub fn throttle(&self, burnt: f64) -> f64 {
        (self.max_acceleration * 1e3 * self.mass(burnt) / self.thrust_n.abs()).min(1.0)
    }

    /// The state as it is seen from the local horizon.
    pub fn end(&self, state: &State) -> LocalState {
        let [altitude, ahead, climb] = match (self.turning, *state) {
            (Turning::Steered, [x, y, vx, vy, _]) => {
                let [ahead, climb] = horizon(state).map(|axis| axis.dot(&Vector2::new(vx, vy)));
                [x.hypot(y) - self.planet.radius, ahead, climb]
            }
            (_, [_, altitude, speed, angle, _]) => {
                [altitude, speed * angle.cos(), speed * angle.sin()]
            }
        };
        let mass = self.mass(state[BURNT]);
        LocalState {
            altitude,
            ahead,
            climb,
            mass,
        }
    }

    pub fn forces(&self, state: &State) -> Forces {
        let (now, burnt) = (self.end(state), state[BURNT]);
        let velocity = Vector2::new(now.ahead, now.climb);
        let heading = velocity.try_normalize(0.0).unwrap_or(Vector2::y());
        let at_angle = |angle: f64| Vector2::new(angle.cos(), angle.sin());
        let direction = match (self.turning, self.pointing) {
            (Turning::Steered, Pointing::Pitching(angle, rate)) => at_angle(angle + rate * burnt),
            (Turning::Steered, Pointing::LinearTangent(tangent, rate)) => {
                at_angle((tangent + rate * burnt).atan())
            }
            _ => heading,
        };
        let density = self.planet.air.density_kg_m3(now.altitude);
        let dynamic_pressure_pa = 0.5e6 * density * velocity.norm_squared();
        let thrust = 1e-3 * self.thrust_n * self.throttle(burnt) / now.mass;
        let drag = 1e-3 * dynamic_pressure_pa * self.drag_area_m2 / now.mass;
        Forces {
            gravity: self.planet.mu / (self.planet.radius + now.altitude).powi(2),
            thrust,
            drag,
            felt: direction * thrust - heading * drag,
            dynamic_pressure_pa,
        }
    }

    pub fn rates(&self, state: &State) -> State {
        let (forces, throttle) = (self.forces(state), self.throttle(state[BURNT]));
        if self.turning == Turning::Steered {
            let [ahead, up] = horizon(state);
            let acceleration = ahead * forces.felt.x + up * (forces.felt.y - forces.gravity);
            return [state[2], state[3], acceleration.x, acceleration.y, throttle];
        }
        // Alonso Zotes (2011), eqs. 2-5 and 11.
        let &[_, altitude, speed, angle, _] = state;
        let (sin, cos) = angle.sin_cos();
        let weight = forces.gravity - (speed * cos).powi(2) / (self.planet.radius + altitude);
        let turn_rate = match self.pointing {
            Pointing::Pitching(_, rate) => rate * throttle,
            Pointing::LinearTangent(_, rate) => rate * throttle * cos * cos,
            Pointing::AlongVelocity if angle == FRAC_PI_2 => 0.0,
            Pointing::AlongVelocity => -weight * cos / speed,
        };
        let gain = forces.thrust - forces.drag - weight * sin;
        [speed * cos, speed * sin, gain, turn_rate, throttle]
    }
}
