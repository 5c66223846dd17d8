//! The plan, and its checks.

use std::ops::RangeInclusive;

use periapse_astro_core::constants::G0;
use periapse_astro_core::{Body, check};
use periapse_dynamics::ascent::{Ascent, Programme, Stage, Turning, Vehicle};

use super::variable::Bounded;
use super::{Steering, Variable};
use crate::families::launcher::model::{Air, Goal, Model, Planet, Requirements};
use crate::input::Fault;

/// What counts as circular, unless a plan says: in a low orbit, apsides about 14 km apart.
const CIRCULAR: f64 = 1e-3;

/// The mass that is given, kg.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Load {
    /// That of the payload.
    Payload(f64),
    /// That of the whole vehicle. The payload is what the stages leave of it.
    LiftOffMass(f64),
}

/// A launcher, what may vary in it, and what it is to reach. It is checked when it is solved.
#[derive(Clone, Debug)]
pub struct Plan {
    pub(crate) load: Load,
    pub(crate) names: Vec<String>,
    /// Each with its least propellant.
    pub(crate) stages: Vec<Stage>,
    propellant_kg: Vec<RangeInclusive<f64>>,
    planet: Planet,
    steering: Option<Steering>,
    goal: Goal,
    min_altitude_km: Option<f64>,
    max_eccentricity: Option<f64>,
    climb_to_km: Option<f64>,
    max_dynamic_pressure_kpa: Option<f64>,
    max_acceleration_g: Option<f64>,
    thrust_above_weight: bool,
}

impl Plan {
    /// A flight straight up from Earth, through the standard atmosphere, with no stages yet.
    pub fn new(load: Load, goal: Goal) -> Self {
        Self {
            load,
            names: Vec::new(),
            stages: Vec::new(),
            propellant_kg: Vec::new(),
            planet: Planet {
                mu: Body::EARTH.mu,
                radius: Body::EARTH.radius,
                air: Air::Us1976,
            },
            steering: None,
            goal,
            min_altitude_km: None,
            max_eccentricity: None,
            climb_to_km: None,
            max_dynamic_pressure_kpa: None,
            max_acceleration_g: None,
            thrust_above_weight: false,
        }
    }

    /// Adds the next stage to be lit, of up to [`Vehicle::MAX_STAGES`].
    #[must_use]
    pub fn stage(self, name: &str, stage: Stage) -> Self {
        self.sized_stage(name, stage, stage.propellant..=stage.propellant)
    }

    /// As [`Self::stage`], with a load that is searched in place of the stage's own.
    #[must_use]
    pub fn sized_stage(
        mut self,
        name: &str,
        mut stage: Stage,
        propellant_kg: RangeInclusive<f64>,
    ) -> Self {
        stage.propellant = *propellant_kg.start();
        self.names.push(name.to_owned());
        self.stages.push(stage);
        self.propellant_kg.push(propellant_kg);
        self
    }

    /// Launches from a sphere that does not turn, with `mu` in km³/s² and `radius` in km.
    #[must_use]
    pub fn planet(mut self, mu: f64, radius: f64, air: Air) -> Self {
        self.planet = Planet { mu, radius, air };
        self
    }

    /// Steers the flight.
    #[must_use]
    pub fn steering(mut self, steering: Steering) -> Self {
        self.steering = Some(steering);
        self
    }

    /// Sets the least altitude: at burnout, or of the periapsis of an orbit. Default: the ground.
    #[must_use]
    pub fn min_altitude_km(mut self, altitude: f64) -> Self {
        self.min_altitude_km = Some(altitude);
        self
    }

    /// Sets what counts as [`Goal::Circular`]. Default: 0.001.
    #[must_use]
    pub fn max_eccentricity(mut self, limit: f64) -> Self {
        self.max_eccentricity = Some(limit);
        self
    }

    /// For [`Goal::Escape`], coasts on after burnout to this altitude, or to a lower apoapsis.
    #[must_use]
    pub fn climb_to_km(mut self, altitude: f64) -> Self {
        self.climb_to_km = Some(altitude);
        self
    }

    /// Limits the dynamic pressure.
    #[must_use]
    pub fn max_dynamic_pressure_kpa(mut self, limit: f64) -> Self {
        self.max_dynamic_pressure_kpa = Some(limit);
        self
    }

    /// Throttles the engines to keep the acceleration within this.
    #[must_use]
    pub fn max_acceleration_g(mut self, limit: f64) -> Self {
        self.max_acceleration_g = Some(limit);
        self
    }

    /// Sets whether the thrust must exceed weight and drag at each ignition. Default: no.
    #[must_use]
    pub fn thrust_above_weight(mut self, is_required: bool) -> Self {
        self.thrust_above_weight = is_required;
        self
    }

    /// The variables in the order of the decision vector, each with its range, if the vehicle and
    /// its steering keep the rules.
    pub(crate) fn variables(&self) -> Result<Vec<Bounded>, Fault> {
        let mass = match self.load {
            Load::Payload(mass) => check::non_negative("payload_kg", mass),
            Load::LiftOffMass(mass) => check::positive("lift_off_mass_kg", mass),
        };
        let (mass, mut variables) = (Fault::at("vehicle", mass)?, Vec::new());
        for (index, (stage, range)) in self.stages.iter().zip(&self.propellant_kg).enumerate() {
            let table = format!("stages[{index}]");
            let (least, most) = Fault::ends(&table, "propellant_kg", range)?;
            Fault::at(&table, stage.check())?;
            // A problem needs a variable, even if that is fixed.
            if least < most || self.steering.is_none() {
                variables.push((Variable::Propellant(index), (least, most)));
            }
        }
        Fault::at("stages", Vehicle::new(mass, &self.stages))?;
        if let Some(steering) = &self.steering {
            variables.extend(steering.variables(self.stages.len() - 1)?);
        }
        Ok(variables)
    }

    /// The programme before any variable is set.
    pub(crate) fn programme(&self) -> Result<Programme, Fault> {
        let mut programme = Programme::VERTICAL;
        programme.climb_to = Fault::positive("goal", "climb_to_km", self.climb_to_km)?;
        Ok(programme)
    }

    /// The planet, the goal and the limits, if they keep the rules.
    pub(crate) fn model(&self) -> Result<Model, Fault> {
        let Self { planet, goal, .. } = *self;
        Fault::at("planet", Ascent::new(planet.mu, planet.radius, planet.air))?;
        let rule = "`max_eccentricity` is for a goal of kind `circular`";
        let fits = goal == Goal::Circular || self.max_eccentricity.is_none();
        Fault::unless(fits, "goal.max_eccentricity", rule)?;
        let rule = "`climb_to_km` is for a goal of kind `escape`";
        let fits = goal == Goal::Escape || self.climb_to_km.is_none();
        Fault::unless(fits, "goal.climb_to_km", rule)?;

        let altitude = Fault::positive("goal", "min_altitude_km", self.min_altitude_km)?;
        let eccentricity = Fault::positive("goal", "max_eccentricity", self.max_eccentricity)?
            .or((goal == Goal::Circular).then_some(CIRCULAR));
        let limit = |name, value| {
            Fault::positive("limits", name, value).map(|it| it.unwrap_or(f64::INFINITY))
        };
        let pressure = limit("max_dynamic_pressure_kpa", self.max_dynamic_pressure_kpa)?;
        let acceleration = limit("max_acceleration_g", self.max_acceleration_g)?;
        Ok(Model {
            planet,
            turning: (self.steering.as_ref()).map_or(Turning::Steered, |it| it.turning),
            requirements: Requirements {
                goal,
                min_altitude: altitude.unwrap_or(0.0),
                max_eccentricity: eccentricity.unwrap_or(f64::INFINITY),
                max_dynamic_pressure_pa: pressure * 1e3,
                max_acceleration: acceleration * G0,
                thrust_above_weight: self.thrust_above_weight,
            },
        })
    }
}
