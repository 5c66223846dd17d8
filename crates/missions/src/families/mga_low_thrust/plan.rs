//! What a low-thrust tour may do, and its checks.

use std::ops::RangeInclusive;

use periapse_astro_core::check;
use periapse_astro_core::ephemeris::{Ephemeris, MeanElements};

use super::model::{Engine, Route, Vehicle};
use crate::error::Part;
use crate::patched::{self, Arrival, Leg};
use crate::{Error, Result};

/// That of a storable bipropellant, s.
const CHEMICAL_SPECIFIC_IMPULSE: f64 = 320.0;

/// What a search seeks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Objective {
    /// The most mass delivered.
    Mass,
    /// The fewest days from launch to arrival.
    Time,
    /// A Pareto front of the two, of up to ten points. The solution is its heaviest.
    Front,
}

/// A tour with an engine.
#[derive(Clone, Debug)]
pub struct Plan {
    itinerary: patched::Plan,
    engine: Engine,
    mass: Option<f64>,
    launch_v_inf: Option<RangeInclusive<f64>>,
    chemical_specific_impulse: f64,
    pub(super) objective: Objective,
    via: (Vec<Leg>, u32),
}

impl Plan {
    /// `itinerary` gives the bodies, dates, launch, stays, arrival and limits. Its flybys are
    /// unpowered, and it has no cost or craft of its own.
    pub fn new(itinerary: patched::Plan, engine: Engine) -> Self {
        Self {
            itinerary,
            engine,
            mass: None,
            launch_v_inf: None,
            chemical_specific_impulse: CHEMICAL_SPECIFIC_IMPULSE,
            objective: Objective::Mass,
            via: (Vec::new(), 0),
        }
    }

    /// Sets the mass at launch, kg, in place of a launcher.
    #[must_use]
    pub fn mass(mut self, mass: f64) -> Self {
        self.mass = Some(mass);
        self
    }

    /// Sets the launch's excess speed, km/s. Default: any that a launcher, a parking orbit or a
    /// limit on C3 allows, or else none.
    #[must_use]
    pub fn launch_v_inf(mut self, range: RangeInclusive<f64>) -> Self {
        self.launch_v_inf = Some(range);
        self
    }

    /// Sets that of the impulses that enter and leave orbits, s. Default: 320.
    #[must_use]
    pub fn chemical_specific_impulse(mut self, seconds: f64) -> Self {
        self.chemical_specific_impulse = seconds;
        self
    }

    /// Sets what is sought. Default: the most mass.
    #[must_use]
    pub fn objective(mut self, objective: Objective) -> Self {
        self.objective = objective;
        self
    }

    /// Lets the search add up to `max_flybys` of the legs `via`, before any of the itinerary's own.
    #[must_use]
    pub fn flybys(mut self, via: Vec<Leg>, max_flybys: u32) -> Self {
        self.via = (via, max_flybys);
        self
    }

    pub(super) fn name(&self) -> String {
        let last = self.itinerary.body(self.itinerary.legs.len());
        format!("{} to {}", self.itinerary.from.name, last.name)
    }

    pub(super) fn routes(&self) -> Result<Vec<Route>> {
        let craft = self.craft()?;
        let route = |plan: patched::Plan| {
            plan.check()?;
            for (index, leg) in plan.legs.iter().enumerate() {
                let [first, last] = leg.coast_days;
                let fits = first.min(last) >= 0.0 && first + last < *leg.tof_days.end();
                let rule = "its coasts must be 0 days or more, and leave time for thrust";
                require(
                    fits,
                    Part::Leg(index),
                    &format!("leg {}: {rule}", index + 1),
                )?;
            }
            Route::new(plan, craft.clone())
        };
        self.itinerary
            .routes(&self.via.0, self.via.1)?
            .into_iter()
            .map(route)
            .collect()
    }

    fn craft(&self) -> Result<Vehicle> {
        let (plan, launch) = (&self.itinerary, &self.itinerary.launch);
        let rule = "craft: give either its mass or a launcher";
        require(
            self.mass.is_some() != launch.launcher.is_some(),
            Part::Craft,
            rule,
        )?;
        check::positive("the mass", self.mass.unwrap_or(1.0))?;
        check::positive(
            "the chemical specific impulse",
            self.chemical_specific_impulse,
        )?;
        let is_plain = plan.costs_only_dv() && plan.craft.is_none() && !plan.trade_against_duration;
        let rule = "with low thrust there is no cost or limit on Δv, and no craft in the itinerary";
        require(is_plain, Part::Costs, rule)?;
        require(plan.limits.max_dv.is_none(), Part::Limits, rule)?;
        let rule = "with low thrust there is no impact";
        require(
            !matches!(plan.arrival, Arrival::Impact { .. }),
            Part::Arrival,
            rule,
        )?;
        let rule = "with low thrust a mission cannot start from its centre";
        require(!plan.leaves_the_centre(), Part::Launch, rule)?;

        let is_paid = plan.max_c3().is_some() || launch.parking_altitude.is_some();
        let any = 0.0..=if is_paid { f64::MAX } else { 0.0 };
        let (least, most) = self.launch_v_inf.clone().unwrap_or(any).into_inner();
        let rule = "launch: the excess speeds must be 0 or more, and in order";
        require((0.0..=most).contains(&least), Part::Launch, rule)?;
        let engine = match plan.is_about_a_planet() {
            true => {
                let planet =
                    MeanElements::jpl(plan.centre, plan.window)?.state_at(plan.window.start)?;
                self.engine.fixed_at(planet.r.norm())
            }
            false => self.engine.clone(),
        };
        let rule = "craft: there is too little power at this planet for a thruster";
        require(engine.exhaust_speed() > 0.0, Part::Craft, rule)?;
        Ok(Vehicle {
            engine,
            mass: self.mass,
            launch_v_inf: [least, most],
            chemical_specific_impulse: self.chemical_specific_impulse,
            is_timed: self.objective == Objective::Time,
            is_traded: self.objective == Objective::Front,
        })
    }
}

fn require(holds: bool, part: Part, rule: &str) -> Result<()> {
    let message = rule.to_owned();
    holds.then_some(()).ok_or(Error::Plan { part, message })
}
