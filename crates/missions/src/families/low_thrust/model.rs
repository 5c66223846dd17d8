//! A route, and one flight along it.

use periapse_astro_core::{State, Vector3};
use periapse_dynamics::Craft;
use periapse_dynamics::integrate::RungeKutta;
use periapse_lambert::{Segment, SimsFlanagan};
use periapse_optim::Bounds;

use crate::Result;
use crate::patched::Plan;

pub(crate) struct Route {
    /// The window, the flybys and the flight times. The last leg's body is only a name.
    pub itinerary: Plan,
    pub engine: SimsFlanagan,
    pub max_launch_v_inf: f64,
    pub final_mass: f64,
    /// From the Sun, where the flight ends.
    pub distance: f64,
    /// Of guided thrusting: the launch (MJD2000), each flight time (days), the angle that the last
    /// leg sweeps in the ecliptic, the share of each leg spent in a spiral, and the Δv that the
    /// tanks hold.
    pub bounds: Bounds,
}

/// How segments are flown.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Thrusting {
    /// As so many Sims-Flanagan impulses each.
    Impulses(usize),
    Continuous,
}

pub(crate) struct Flight {
    pub launch_mass: f64,
    pub legs: Vec<ThrustLeg>,
}

/// One leg of a flight.
pub(crate) struct ThrustLeg {
    pub time: f64,
    pub days: f64,
    /// The excess velocity of arrival at its first body, and the periapsis there; none at launch.
    pub flyby: Option<(Vector3<f64>, f64)>,
    pub v_out: Vector3<f64>,
    pub segments: Vec<Segment>,
}

impl Route {
    pub fn dv(&self, flight: &Flight) -> f64 {
        -self.engine.exhaust_speed()
            * (1.0 - self.propellant(&flight.legs) / flight.launch_mass).ln()
    }

    pub fn propellant(&self, legs: &[ThrustLeg]) -> f64 {
        legs.iter()
            .map(|leg| self.engine.propellant(&leg.segments))
            .sum()
    }

    pub fn departure(&self, index: usize, leg: &ThrustLeg, mass: f64) -> Result<Craft> {
        let State { r, v } = self.itinerary.body(index).ephemeris.state_at(leg.time)?;
        Ok(Craft::new(leg.time, State::new(r, v + leg.v_out), mass))
    }

    /// The craft after `segment` of continuous thrust.
    pub fn integrate(
        &self,
        integrator: RungeKutta,
        craft: &Craft,
        segment: &Segment,
    ) -> Result<Craft> {
        let flow = self.engine.mass_flow();
        let thrust = segment.throttle * (flow * self.engine.exhaust_speed());
        let rates = |_, state: &[f64; 7]| {
            let Craft {
                state: State { r, v },
                mass,
                ..
            } = Craft::from_array(0.0, state);
            let a = thrust / mass - r * (self.itinerary.centre_mu / r.norm().powi(3));
            [
                v.x,
                v.y,
                v.z,
                a.x,
                a.y,
                a.z,
                -flow * segment.throttle.norm(),
            ]
        };
        let end = integrator.integrate(rates, 0.0, craft.to_array(), segment.duration)?;
        Ok(Craft::from_array(craft.time + segment.duration, &end))
    }
}
