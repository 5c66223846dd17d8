//! The equations of motion between two changes of stage or of steering.
//!
//! Vectors are (ahead, up) at the vehicle. The independent variable is seconds of full thrust, so
//! that the mass and each staging are known beforehand however the engines are throttled.

use nalgebra::Vector2;
use periapse_astro_core::simd::Dual;

use super::programme::Law;
use super::vehicle::Stack;
use super::{Ascent, Losses, Sample, Turning};
use crate::force::{Atmosphere, KM_PER_METRE};

/// Downrange, altitude, the speeds ahead and up, time, then the four [`Losses`].
pub(super) type State = [f64; 9];
pub(super) const ALTITUDE: usize = 1;
pub(super) const AHEAD: usize = 2;
pub(super) const CLIMB: usize = 3;

pub(super) struct Phase<'a, A> {
    pub ascent: &'a Ascent<A>,
    pub stack: Stack,
    pub law: Law,
}

/// The accelerations at one moment, km/s².
struct Balance {
    mass: f64,
    throttle: f64,
    dynamic_pressure_pa: f64,
    thrust: f64,
    drag: f64,
    /// The directions of the velocity and of the thrust.
    heading: Vector2<f64>,
    pointing: Vector2<f64>,
    /// How fast the law turns, where it sets the angle.
    turn_rate: Option<f64>,
}

impl Balance {
    fn felt(&self) -> Vector2<f64> {
        self.pointing * self.thrust - self.heading * self.drag
    }
}

fn velocity(state: &State) -> Vector2<f64> {
    Vector2::new(state[AHEAD], state[CLIMB])
}

impl<A: Atmosphere> Phase<'_, A> {
    fn is_dictated(&self) -> bool {
        self.ascent.turning == Turning::Dictated
    }

    #[inline]
    fn balance(&self, elapsed: f64, state: &State, density: f64) -> Balance {
        let mass = self.stack.mass - self.stack.mass_flow * elapsed;
        let full_thrust = self.stack.thrust / mass;
        let throttle = (self.ascent.max_acceleration / full_thrust).min(1.0);
        let speed = velocity(state).norm();
        let dynamic_pressure_pa = 0.5 * density * (speed / KM_PER_METRE).powi(2);
        let set = self.law.direction(elapsed);
        let heading = match set {
            Some((direction, _)) if self.is_dictated() => direction,
            _ if speed > 0.0 => velocity(state) / speed,
            _ => Vector2::y(),
        };
        Balance {
            mass,
            throttle,
            dynamic_pressure_pa,
            thrust: full_thrust * throttle,
            drag: dynamic_pressure_pa * self.stack.drag_area_m2 * KM_PER_METRE / mass,
            heading,
            pointing: set.map_or(heading, |(direction, _)| direction),
            turn_rate: set.map(|(_, rate)| rate * throttle),
        }
    }

    fn density(&self, state: &State) -> f64 {
        self.ascent.atmosphere.density_kg_m3(state[ALTITUDE])
    }

    pub fn rates(&self, elapsed: f64, state: &State) -> State {
        self.rates_in(self.density(state), elapsed, state)
    }

    fn rates_in(&self, density: f64, elapsed: f64, state: &State) -> State {
        let (balance, v) = (self.balance(elapsed, state, density), velocity(state));
        let Balance { heading, .. } = balance;
        let inverse_radius = (self.ascent.radius + state[ALTITUDE]).recip();
        let gravity = self.ascent.mu * inverse_radius * inverse_radius;
        let orbit_rate = v.x * inverse_radius;
        let lightened = gravity - orbit_rate * v.x;
        let natural = balance.felt() - Vector2::new(orbit_rate * v.y, lightened);

        let (mut acceleration, mut gravity_loss) = (natural, gravity * heading.y);
        if self.is_dictated() {
            // Alonso Zotes (2011), eqs. 4, 5 and 11.
            gravity_loss = lightened * heading.y;
            let along = balance.thrust - balance.drag - gravity_loss;
            let across = match balance.turn_rate {
                Some(rate) => v.dot(&heading) * rate,
                None => -lightened * heading.x,
            };
            acceleration = heading * along + Vector2::new(-heading.y, heading.x) * across;
        }
        let stretch = balance.throttle.recip();
        [
            orbit_rate * self.ascent.radius,
            v.y,
            acceleration.x,
            acceleration.y,
            1.0,
            gravity_loss,
            balance.drag,
            0.5 * balance.thrust * (balance.pointing - heading).norm_squared(),
            (acceleration - natural).norm(),
        ]
        .map(|rate| rate * stretch)
    }

    /// A number with the sign of the rate of change of the dynamic pressure.
    pub fn pressure_trend(&self, elapsed: f64, state: &State) -> f64 {
        let [altitude] = Dual::variables([state[ALTITUDE]]);
        let density = self.ascent.atmosphere.density_kg_m3(altitude);
        let (rates, v) = (
            self.rates_in(density.value, elapsed, state),
            velocity(state),
        );
        density.partials[0] * rates[ALTITUDE] * v.norm_squared()
            + 2.0 * density.value * v.dot(&velocity(&rates))
    }

    pub fn sample(&self, elapsed: f64, state: &State) -> Sample {
        let balance = self.balance(elapsed, state, self.density(state));
        let &[
            downrange,
            altitude,
            _,
            _,
            time,
            gravity,
            drag,
            steering,
            unpaid,
        ] = state;
        Sample {
            time,
            downrange,
            altitude,
            speed: velocity(state).norm(),
            flight_path_angle: balance.heading.y.atan2(balance.heading.x),
            acceleration: balance.felt().norm(),
            mass: balance.mass,
            dynamic_pressure_pa: balance.dynamic_pressure_pa,
            losses: Losses {
                gravity,
                drag,
                steering,
                unpaid,
            },
        }
    }

    /// The thrust less the weight and the drag, over the mass, at the start of the phase.
    pub fn spare_acceleration(&self, state: &State) -> f64 {
        let balance = self.balance(0.0, state, self.density(state));
        let gravity = self.ascent.mu / (self.ascent.radius + state[ALTITUDE]).powi(2);
        balance.thrust - balance.drag - gravity
    }
}
