//! The way from one body to the next, and what happens at its end.

use std::ops::RangeInclusive;

use periapse_astro_core::constants::DAY;
use periapse_astro_core::flyby::generic::capture_dv;
use periapse_astro_core::simd::Real;
use periapse_astro_core::time::Span;
use periapse_lambert::{Branch, Direction};

use crate::bodies::Waypoint;

/// The limits and costs of one flyby.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FlybyRules {
    /// The periapsis, in radii of the body. Only MGA-1DSM uses the upper end. Default: 1.05 to 10.
    pub periapsis_radii: RangeInclusive<f64>,
    /// With [a burn at periapsis](super::FlybyModel::PeriapsisBurn), the km/s charged for each km below the lowest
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
    /// The flyby at its end, unless it is the last leg or has a stay.
    pub flyby: FlybyRules,
    /// The dates on which it may end, whatever the date of its start. Default: any.
    pub arrive: Option<Span>,
    /// A stay at its end, in place of a flyby. Default: none.
    pub stay: Option<Stay>,
    /// The resonance that it must have. Default: none, and the search may choose one.
    pub resonance: Option<Resonance>,
    /// With low thrust, the days at its start and at its end on which the engine is off. Default: none.
    pub coast_days: [f64; 2],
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
            arrive: None,
            stay: None,
            resonance: None,
            coast_days: [0.0; 2],
        }
    }

    /// The dates on which it ends, if it starts within `departures`.
    pub(crate) fn arrivals(&self, departures: Span) -> Span {
        self.arrive
            .unwrap_or_else(|| after(departures, &self.tof_days, 1))
    }

    /// The dates on which the next leg starts, if this one ends within `arrivals`.
    pub(crate) fn onward(&self, arrivals: Span) -> Span {
        (self.stay.as_ref()).map_or(arrivals, |stay| after(arrivals, &stay.days, 1))
    }

    /// The fewest days from its start to that of the next leg.
    pub(crate) fn shortest_days(&self) -> f64 {
        self.tof_days.start() + self.stay.as_ref().map_or(0.0, |stay| *stay.days.start())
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

impl Arrival {
    /// The Δv between a hyperbola about a body of this `mu` and what the arrival ends in, either way.
    #[inline(always)]
    pub(crate) fn burn<R: Real>(self, mu: f64, v_inf: R) -> R {
        match self {
            // Zero, but still NaN if the last arc failed.
            Self::Flyby | Self::Impact { .. } => v_inf * 0.0,
            Self::Rendezvous => v_inf,
            Self::Capture {
                periapsis,
                eccentricity,
            } => capture_dv(mu, v_inf, periapsis, eccentricity),
        }
    }
}

/// A time spent at a body, between two legs.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Stay {
    /// How long it lasts.
    pub days: RangeInclusive<f64>,
    /// How it begins: by a rendezvous or a capture. It ends by the reverse.
    pub arrival: Arrival,
}

impl Stay {
    /// At rest beside the body: the craft pays each excess speed in full.
    pub fn at_rest(days: RangeInclusive<f64>) -> Self {
        Self {
            days,
            arrival: Arrival::Rendezvous,
        }
    }

    /// In an orbit of this periapsis radius, km, which the craft enters and leaves at periapsis.
    pub fn in_orbit(days: RangeInclusive<f64>, periapsis: f64, eccentricity: f64) -> Self {
        Self {
            days,
            arrival: Arrival::Capture {
                periapsis,
                eccentricity,
            },
        }
    }
}

/// A return to the same body after whole revolutions of both, or after odd halves of both.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Resonance {
    /// The body's revolutions, such as 2 or 1.5.
    pub body_revs: f64,
    /// The craft's revolutions.
    pub craft_revs: f64,
}

impl Resonance {
    /// Galileo's two years between flybys of the Earth are `Resonance::new(2.0, 1.0)`.
    pub fn new(body_revs: f64, craft_revs: f64) -> Self {
        Self {
            body_revs,
            craft_revs,
        }
    }

    /// Whether it is a shorter resonance several times over, and so meets the body on the way.
    pub(crate) fn repeats(self) -> bool {
        let scale = if self.body_revs.fract() == 0.0 {
            1.0
        } else {
            2.0
        };
        let [mut a, mut b] = [self.body_revs, self.craft_revs].map(|revs| (revs * scale) as u32);
        while b > 0 {
            (a, b) = (b, a % b);
        }
        a > 1
    }
}

/// 0 is the direct arc; 2n − 1 and 2n are the short and long periods with n revolutions.
pub(crate) fn branch_of(number: u32) -> Branch {
    match number {
        0 => Branch::Direct,
        number if number % 2 == 1 => Branch::ShortPeriod(number.div_ceil(2)),
        number => Branch::LongPeriod(number / 2),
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
