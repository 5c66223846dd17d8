//! The least propellant to a lunar orbit.

use super::patch::Patching;
use super::shooting::{Shooting, Weights};
use crate::Result;
use crate::families::lunar::model::{Craft, MOON, Parking, Target};
use crate::families::lunar::plan::{Method, Plan, Solver};

/// A first guess aims at about the perilune that a spiral starts from.
const GUESS_ALTITUDE_KM: f64 = 3500.0;
/// Its launcher's impulse is free, and each day that it takes is lost to the spiral. The rate, in
/// km/s a day, is empirical: a higher one favours short coasts over slow arrivals.
const GUESS_WEIGHTS: Weights = Weights {
    impulse: 0.0,
    day: 3e-4,
};

/// The search for a coast to the Moon, from which collocation starts.
pub(crate) enum Guess {
    TwoImpulse(Shooting),
    Manifold(Box<Patching>),
}

pub(crate) struct LowThrust {
    pub guess: Guess,
    #[cfg_attr(
        not(feature = "nlp"),
        expect(dead_code, reason = "only a search makes attempts")
    )]
    pub attempts: u64,
    pub solver: Solver,
    pub craft: Craft,
    pub parking: Parking,
    pub target: Target,
    pub max_days: f64,
}

impl LowThrust {
    pub fn new(plan: &Plan, max_days: f64) -> Result<Self> {
        let (parking, target) = (plan.parking_orbit(), plan.target_orbit()?);
        let guess = match &plan.method {
            Method::TwoImpulse { tof_days } => {
                let distance = MOON.distance_at(GUESS_ALTITUDE_KM).max(target.periapsis);
                let circle = Target {
                    periapsis: distance,
                    apoapsis: distance,
                };
                Guess::TwoImpulse(Shooting::new(parking, circle, tof_days, GUESS_WEIGHTS)?)
            }
            Method::Manifold(given) => Guess::Manifold(Box::new(Patching::new(parking, given)?)),
        };
        Ok(Self {
            guess,
            attempts: plan.attempts,
            solver: plan.solver,
            craft: plan.craft(),
            parking,
            target,
            max_days,
        })
    }
}
