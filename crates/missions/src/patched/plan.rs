//! What a gravity-assist mission may do, and what each thing costs.

use std::ops::RangeInclusive;

use periapse_astro_core::Body;
use periapse_astro_core::constants::DAY;
use periapse_astro_core::time::Span;
use periapse_lambert::Direction;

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

/// The limits and costs of one flyby.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FlybyRules {
    /// The periapsis, in radii of the body. Only MGA-1DSM uses the upper end. Default: 1.05 to 10.
    pub periapsis_radii: RangeInclusive<f64>,
    /// With [`FlybyModel::PeriapsisBurn`], the km/s charged for each km below the lowest
    /// periapsis. Default: none, which makes that limit a constraint.
    pub penalty_per_km: Option<f64>,
    /// The cost of a km/s spent here. Default: 1.
    pub weight: f64,
    /// The cost of a km of periapsis radius. Default: 0.
    pub cost_per_periapsis_km: f64,
}

impl Default for FlybyRules {
    fn default() -> Self {
        Self {
            periapsis_radii: 1.05..=10.0,
            penalty_per_km: None,
            weight: 1.0,
            cost_per_periapsis_km: 0.0,
        }
    }
}

/// The way to the next body.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Leg {
    /// Where it ends.
    pub to: Waypoint,
    /// Its time of flight.
    pub tof_days: RangeInclusive<f64>,
    /// The way round of its Lambert arc. Default: prograde.
    pub direction: Direction,
    /// The whole revolutions of its Lambert arc. Default: none.
    pub revs: RangeInclusive<u32>,
    /// In MGA-1DSM, the share of the time flown before the manoeuvre. Default: 0.01 to 0.99.
    pub manoeuvre_fraction: RangeInclusive<f64>,
    /// The cost of a day of flight. Default: 0.
    pub cost_per_day: f64,
    /// The flyby at its end, unless it is the last leg.
    pub flyby: FlybyRules,
}

impl Leg {
    /// A leg with every default.
    pub fn new(to: Waypoint, tof_days: RangeInclusive<f64>) -> Self {
        Self {
            to,
            tof_days,
            direction: Direction::Prograde,
            revs: 0..=0,
            manoeuvre_fraction: 0.01..=0.99,
            cost_per_day: 0.0,
            flyby: FlybyRules::default(),
        }
    }
}

/// What happens at the last body.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Arrival {
    /// Nothing is spent.
    #[default]
    Flyby,
    /// The whole excess speed is cancelled.
    Rendezvous,
    /// One impulse at periapsis enters this orbit.
    Capture {
        /// Periapsis radius, km.
        periapsis: f64,
        /// Eccentricity.
        eccentricity: f64,
    },
    /// A kinetic impact. The objective becomes −m |v∞ · V|, in kg km²/s², where V is the body's
    /// velocity and m the mass left once the whole cost has been spent as Δv.
    Impact {
        /// Mass at launch, kg.
        initial_mass: f64,
        /// Specific impulse, s.
        specific_impulse: f64,
    },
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
            legs,
            arrival: Arrival::Flyby,
            costs: Costs::default(),
            limits: Limits::default(),
            trade_against_duration: false,
            ignores_spheres: false,
        }
    }

    /// The body at the start of leg `index`, or the last body if that is one past the last leg.
    pub(crate) fn body(&self, index: usize) -> &Waypoint {
        index
            .checked_sub(1)
            .map_or(&self.from, |leg| &self.legs[leg].to)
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

    /// Each leg that ends in a flyby.
    pub(crate) fn flyby_legs(&self) -> &[Leg] {
        self.legs.split_last().map_or(&[], |(_, others)| others)
    }
}

/// `dates` after so many legs of `days`. A time that is no positive number is refused later, by name.
pub(crate) fn after(dates: Span, days: &RangeInclusive<f64>, legs: u32) -> Span {
    let seconds = |days: f64| {
        if days.is_finite() {
            days.max(0.0) * DAY * f64::from(legs)
        } else {
            0.0
        }
    };
    Span {
        start: dates.start + seconds(*days.start()),
        end: dates.end + seconds(*days.end()),
    }
}
