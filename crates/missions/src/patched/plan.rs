//! What a gravity-assist mission may do, and what each thing costs.

use std::ops::RangeInclusive;

use periapse_astro_core::Body;
use periapse_astro_core::constants::DAY;
use periapse_astro_core::time::Span;
use periapse_lambert::Direction;

use super::{Arrival, Craft, Launch, Leg, Stay};
use crate::Result;
use crate::bodies::Waypoint;

/// How legs are flown and joined.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Model {
    /// MGA: each leg is one Lambert arc, and each flyby pays for what it cannot match.
    Mga(FlybyModel),
    /// MGA-1DSM: flybys are unpowered, and each leg has one deep-space manoeuvre.
    Mga1Dsm {
        /// The launch excess speed, km/s.
        launch_v_inf: RangeInclusive<f64>,
    },
}

/// How a flyby joins two given arcs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FlybyModel {
    /// Turns as far as the lowest periapsis allows, then pays the vector difference.
    TurnLimited,
    /// One tangential impulse at periapsis, which is as low as the turn needs.
    PeriapsisBurn,
    /// Turns by any angle, and pays only the difference in speed. It is for comparison with
    /// papers that assume so: its flybys often pass through the body, and fail verification.
    UnlimitedTurn,
}

/// Weights of the terms that belong to no one leg or flyby.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Costs {
    /// Of a km/s of launch excess speed. Default: 1.
    pub launch: f64,
    /// The launch excess speed that costs nothing, km/s. Default: 0.
    pub free_launch_v_inf: f64,
    /// Of a km/s of deep-space manoeuvres. Default: 1.
    pub manoeuvres: f64,
    /// Of a km/s spent on arrival. Default: 1.
    pub arrival: f64,
    /// The reward for a km²/s² of orbital energy about the centre on arrival. Default: 0.
    pub final_energy: f64,
    /// Of a km/s by which the total Δv changes when the whole mission is flown
    /// `synodic_shift_days` later. Default: 0.
    pub synodicity: f64,
    /// Default: 365.
    pub synodic_shift_days: f64,
}

impl Default for Costs {
    fn default() -> Self {
        Self {
            launch: 1.0,
            free_launch_v_inf: 0.0,
            manoeuvres: 1.0,
            arrival: 1.0,
            final_energy: 0.0,
            synodicity: 0.0,
            synodic_shift_days: 365.0,
        }
    }
}

impl Costs {
    /// Every launch date that is evaluated: the window, and its synodic shift.
    pub(crate) fn launches(&self, window: Span) -> Span {
        let shift = if self.synodicity == 0.0 {
            0.0
        } else {
            self.synodic_shift_days * DAY
        };
        Span {
            start: window.start + shift.min(0.0),
            end: window.end + shift.max(0.0),
        }
    }
}

/// Constraints on the whole mission. By default there are none.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Limits {
    /// The largest squared launch excess speed, km²/s².
    pub max_c3: Option<f64>,
    /// The longest time from launch to arrival.
    pub max_duration_days: Option<f64>,
    /// The largest sum of all Δv, the launch excess speed included, km/s.
    pub max_dv: Option<f64>,
    /// The largest excess speed at the last body, km/s.
    pub max_arrival_v_inf: Option<f64>,
}

/// A gravity-assist mission, to be made a [`Tour`](crate::gravity_assist::Tour).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Plan {
    /// Gravitational parameter of the centre, km³/s². Default: the Sun's.
    pub centre_mu: f64,
    /// Radius of the centre, km. Default: the Sun's.
    pub centre_radius: f64,
    /// Default: MGA with turn-limited flybys.
    pub model: Model,
    /// The body of departure.
    pub from: Waypoint,
    /// When the launch may be.
    pub window: Span,
    /// Default: any direction, at the cost of the excess speed.
    pub launch: Launch,
    /// Default: none, and the objective is the cost.
    pub craft: Option<Craft>,
    /// The legs, in order.
    pub legs: Vec<Leg>,
    /// Default: a flyby.
    pub arrival: Arrival,
    /// Default: the sum of all Δv.
    pub costs: Costs,
    /// Default: none.
    pub limits: Limits,
    /// Whether the duration in days is a second objective, for a Pareto front. Default: no.
    pub trade_against_duration: bool,
    /// Whether the objective is as GTOP specifies it, with no penalty for a breach of a sphere of
    /// influence. The verifier still fails one.
    pub(crate) ignores_spheres: bool,
    /// What results call the centre.
    pub(crate) centre: Body,
}

impl Plan {
    /// A plan with every default.
    pub fn new(from: Waypoint, window: Span, legs: Vec<Leg>) -> Self {
        Self {
            centre_mu: Body::SUN.mu,
            centre_radius: Body::SUN.radius,
            model: Model::Mga(FlybyModel::TurnLimited),
            from,
            window,
            launch: Launch::default(),
            craft: None,
            legs,
            arrival: Arrival::Flyby,
            costs: Costs::default(),
            limits: Limits::default(),
            trade_against_duration: false,
            ignores_spheres: false,
            centre: Body::SUN,
        }
    }

    /// The body at the start of leg `index`, or the last body if that is one past the last leg.
    pub(crate) fn body(&self, index: usize) -> &Waypoint {
        index
            .checked_sub(1)
            .map_or(&self.from, |leg| &self.legs[leg].to)
    }

    /// The stay that leg `index` starts from, if it does.
    pub(crate) fn stay_before(&self, index: usize) -> Option<&Stay> {
        self.legs[index.checked_sub(1)?].stay.as_ref()
    }

    /// Whether the arcs are about a planet.
    pub(crate) fn is_about_a_planet(&self) -> bool {
        self.centre != Body::SUN
    }

    /// Whether it starts in a parking orbit about its own centre.
    pub(crate) fn leaves_the_centre(&self) -> bool {
        self.is_about_a_planet() && self.from.name.eq_ignore_ascii_case(self.centre.name)
    }

    /// Whether its cost is the plain sum of all Δv.
    pub(crate) fn costs_only_dv(&self) -> bool {
        let is_plain = |leg: &Leg| {
            let flyby = &leg.flyby;
            (leg.cost_per_day, flyby.cost_per_periapsis_km) == (0.0, 0.0)
                && (flyby.weight, flyby.penalty_per_km) == (1.0, None)
        };
        self.costs == Costs::default() && self.legs.iter().all(is_plain)
    }

    /// The radius of the parking orbit, km.
    pub(crate) fn parking_radius(&self) -> Option<f64> {
        Some(self.from.radius + self.launch.parking_altitude?)
    }

    /// The largest C3 that both the user and the launcher allow.
    pub(crate) fn max_c3(&self) -> Option<f64> {
        let of_launcher = self.launch.launcher.as_ref().map(|it| it.max_c3);
        (self.limits.max_c3.into_iter().chain(of_launcher)).reduce(f64::min)
    }

    /// The dates on which each leg may start, and then those on which the last may end.
    pub(crate) fn dates(&self) -> Vec<Span> {
        let mut dates = vec![self.window];
        for leg in &self.legs {
            dates.push(leg.onward(leg.arrivals(dates[dates.len() - 1])));
        }
        dates
    }

    /// The way round of leg `index`. About a planet, prograde is the way that the leg's moon goes,
    /// which for Uranus is not that of the ecliptic.
    pub(crate) fn direction(&self, index: usize) -> Result<Direction> {
        let leg = &self.legs[index];
        let sense = match leg.direction {
            Direction::Prograde if self.is_about_a_planet() => 1.0,
            Direction::Retrograde if self.is_about_a_planet() => -1.0,
            other => return Ok(other),
        };
        let moon = (leg.to.ephemeris).state_at(leg.arrivals(self.dates()[index]).start)?;
        Ok(Direction::Normal(moon.r.cross(&moon.v) * sense))
    }

    /// Its flybys in words, such as "by Venus, Earth".
    pub(crate) fn route(&self) -> String {
        let names: Vec<_> = self
            .flyby_legs()
            .iter()
            .map(|leg| &leg.to.name[..])
            .collect();
        match names[..] {
            [] => "direct".to_owned(),
            _ => format!("by {}", names.join(", ")),
        }
    }

    /// Each leg but the last.
    pub(crate) fn flyby_legs(&self) -> &[Leg] {
        self.legs.split_last().map_or(&[], |(_, others)| others)
    }
}
