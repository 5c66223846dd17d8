//! Flies a launch again: by another integrator, in other coordinates, against the true time, and
//! with its own count of the propellant.

use std::f64::consts::{FRAC_PI_2, TAU};

use periapse_dynamics::ascent::{Programme, Stage, Turning, Vehicle};
use periapse_dynamics::integrate::{Event, RungeKutta};

use super::equations::{self, Arc, BURNT, Pointing, State};
use crate::Result;
use crate::families::launcher::model::{LocalState, Model, Performance};

const INTEGRATOR: RungeKutta = RungeKutta::rkf78().tolerance(1e-12).max_steps(200_000);
/// Peaks are looked for at this many moments of each arc.
const SAMPLES: u32 = 1000;

/// Flies to the end of the programme. `duration` only sets the length of the climb after burnout.
pub fn repropagate(
    model: &Model,
    vehicle: &Vehicle,
    programme: &Programme,
    duration: f64,
) -> Result<Performance> {
    let mut flight = Flight::on_pad(model, vehicle);
    let (mut burnt, turn_begins) = (0.0, programme.rise + programme.pitch_over);
    let count = flight.stages.len();
    for _ in 0..count {
        // Boosters are lit with the first stage after them that is not one.
        let Some(first) = flight
            .stages
            .iter()
            .position(|stage| stage.propellant > 0.0)
        else {
            break;
        };
        let core = (first..count).find(|&index| !flight.stages[index].is_booster);
        let lit = first..core.map_or(count, |core| core + 1);
        let is_last = lit.end == count;
        if is_last && burnt > 0.0 {
            flight.coast(programme.coast)?;
        }
        flight.note_ignition(lit.clone());
        while let Some(next_burnout) = flight.burn_times(lit.clone()).reduce(f64::min) {
            let (pointing, until) = if burnt < programme.rise {
                (Pointing::Pitching(FRAC_PI_2, 0.0), programme.rise)
            } else if burnt < turn_begins {
                let rate = (programme.pitch_angle - FRAC_PI_2) / programme.pitch_over;
                let angle = FRAC_PI_2 + rate * (burnt - programme.rise);
                (Pointing::Pitching(angle, rate), turn_begins)
            } else if let Some(angles) = programme.linear_tangent.filter(|_| is_last) {
                let time_left = flight.burn_times(lit.clone()).fold(0.0, f64::max);
                (flight.linear_tangent(angles, time_left), f64::INFINITY)
            } else {
                (Pointing::AlongVelocity, f64::INFINITY)
            };
            flight.burn(lit.clone(), pointing, next_burnout.min(until - burnt))?;
            burnt = until.min(burnt + next_burnout);
        }
    }
    if programme.climb_to.is_some() {
        flight.coast((duration - flight.time).max(0.0))?;
    }
    let end = flight.arc(0..0, Pointing::AlongVelocity).end(&flight.state);
    Ok(Performance {
        end,
        orbit: end.orbit(&model.planet),
        peak_dynamic_pressure_pa: flight.peak_dynamic_pressure_pa,
        peak_acceleration: flight.peak_acceleration,
        weakest_ignition: flight.weakest_ignition,
    })
}

/// The largest eccentricity over one more orbit from `end`, under gravity and drag, or until it
/// meets the ground.
pub fn eccentricity_flown_on(model: &Model, vehicle: &Vehicle, end: &LocalState) -> Result<f64> {
    let planet = &model.planet;
    let drag_area_m2 = vehicle
        .stages()
        .last()
        .map_or(0.0, |stage| stage.drag_area_m2);
    let arc = Arc::coast(planet, Turning::Steered, end.mass, drag_area_m2);
    let period = TAU * planet.mu * end.orbit(planet).c3.abs().powf(-1.5);
    let start = [0.0, planet.radius + end.altitude, end.ahead, end.climb, 0.0];
    let mut flight = INTEGRATOR.fly(|_, state| arc.rates(state), 0.0, start, period)?;
    let mut largest = 0.0_f64;
    for moment in moments(period) {
        let now = arc.end(&flight.advance_to(moment)?);
        largest = largest.max(now.orbit(planet).eccentricity);
        if now.altitude < 0.0 {
            break;
        }
    }
    Ok(largest)
}

fn moments(length: f64) -> impl Iterator<Item = f64> {
    (0..=SAMPLES).map(move |index| length * (f64::from(index) / f64::from(SAMPLES)))
}

type Lit = std::ops::Range<usize>;

struct Flight<'a> {
    model: &'a Model,
    payload: f64,
    /// With the propellant that is left.
    stages: Vec<Stage>,
    time: f64,
    state: State,
    /// Where the last stage's law has got to, once it has begun.
    tangent: Option<f64>,
    peak_dynamic_pressure_pa: f64,
    peak_acceleration: f64,
    weakest_ignition: f64,
}

impl<'a> Flight<'a> {
    fn on_pad(model: &'a Model, vehicle: &Vehicle) -> Self {
        Self {
            model,
            payload: vehicle.payload(),
            stages: vehicle.stages().to_vec(),
            time: 0.0,
            state: equations::on_pad(&model.planet, model.turning),
            tangent: None,
            peak_dynamic_pressure_pa: 0.0,
            peak_acceleration: 0.0,
            weakest_ignition: f64::INFINITY,
        }
    }

    fn burning(&self, lit: Lit) -> impl Iterator<Item = &Stage> {
        self.stages[lit]
            .iter()
            .filter(|stage| stage.propellant > 0.0)
    }

    fn burn_times(&self, lit: Lit) -> impl Iterator<Item = f64> {
        self.burning(lit)
            .map(|stage| stage.propellant / stage.mass_flow)
    }

    fn arc(&self, lit: Lit, pointing: Pointing) -> Arc<'a> {
        let (model, last) = (self.model, self.stages.len() - 1);
        let attached = || self.burning(0..last).chain(&self.stages[last..]);
        let mass = self.payload
            + attached()
                .map(|stage| stage.dry_mass + stage.propellant)
                .sum::<f64>();
        let drag_area_m2 = attached().next().map_or(0.0, |stage| stage.drag_area_m2);
        Arc {
            thrust_n: self.burning(lit.clone()).map(|stage| stage.thrust_n).sum(),
            mass_flow: self.burning(lit).map(|stage| stage.mass_flow).sum(),
            max_acceleration: model.requirements.max_acceleration,
            pointing,
            ..Arc::coast(&model.planet, model.turning, mass, drag_area_m2)
        }
    }

    fn note_ignition(&mut self, lit: Lit) {
        let forces = self.arc(lit, Pointing::AlongVelocity).forces(&self.state);
        let spare = forces.thrust - forces.drag - forces.gravity;
        self.weakest_ignition = self.weakest_ignition.min(spare);
    }

    fn linear_tangent(&self, [first, last]: [f64; 2], time_left: f64) -> Pointing {
        let tangent = match self.model.turning {
            Turning::Steered => self.tangent.unwrap_or(first.tan()),
            _ => self.state[equations::PATH_ANGLE].tan(),
        };
        Pointing::LinearTangent(tangent, (last.tan() - tangent) / time_left)
    }

    fn coast(&mut self, seconds: f64) -> Result<()> {
        self.fly(&self.arc(0..0, Pointing::AlongVelocity), seconds)
    }

    /// Burns for the equivalent of `length` seconds of full thrust.
    fn burn(&mut self, lit: Lit, pointing: Pointing, length: f64) -> Result<()> {
        let arc = self.arc(lit.clone(), pointing);
        let longest = length / arc.throttle(length);
        let mut flight = INTEGRATOR.fly(|_, state| arc.rates(state), 0.0, self.state, longest)?;
        flight.next_event(&[Event::rising(&|_, state| state[BURNT] - length)])?;
        self.fly(&arc, flight.time())?;
        for stage in &mut self.stages[lit] {
            let time_left = stage.propellant / stage.mass_flow - length;
            stage.propellant = time_left.max(0.0) * stage.mass_flow;
        }
        if let Pointing::LinearTangent(tangent, rate) = pointing {
            self.tangent = Some(tangent + rate * length);
        }
        Ok(())
    }

    fn fly(&mut self, arc: &Arc<'_>, seconds: f64) -> Result<()> {
        let mut flight = INTEGRATOR.fly(|_, state| arc.rates(state), 0.0, self.state, seconds)?;
        for moment in moments(seconds) {
            self.state = flight.advance_to(moment)?;
            let forces = arc.forces(&self.state);
            self.peak_acceleration = self.peak_acceleration.max(forces.felt.norm());
            self.peak_dynamic_pressure_pa = self
                .peak_dynamic_pressure_pa
                .max(forces.dynamic_pressure_pa);
        }
        self.state[BURNT] = 0.0;
        self.time += seconds;
        Ok(())
    }
}
