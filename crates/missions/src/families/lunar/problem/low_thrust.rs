//! The least propellant to a lunar orbit.

use super::patch::Patching;
use super::shooting::Shooting;
use crate::families::lunar::model::{Craft, Parking, Target};

/// The search for a coast to the Moon, from which the design starts.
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
    pub craft: Craft,
    pub parking: Parking,
    pub target: Target,
    pub max_days: f64,
}
