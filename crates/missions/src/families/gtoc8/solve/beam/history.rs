//! A partial solution, all of which has been flown under continuous thrust.

use std::sync::Arc;

use periapse_dynamics::Craft;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::convert::{SEGMENTS, arcs};
use crate::Result;
use crate::gtoc8::model::design::{Design, PlannedObservation};
use crate::gtoc8::model::flight::fly_steps;
use crate::gtoc8::model::score::Repeats;
use crate::gtoc8::problem::beam::screen::Formation;

/// What the nodes of a beam have in common is kept once, but saved with each.
pub(super) struct Shared<T>(pub Arc<T>);

impl<T> Clone for Shared<T> {
    fn clone(&self) -> Self {
        Self(Arc::clone(&self.0))
    }
}

impl<T: Serialize> Serialize for Shared<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        T::serialize(&self.0, serializer)
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Shared<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        T::deserialize(deserializer).map(|it| Self(Arc::new(it)))
    }
}

/// The flight to one observation.
#[derive(Serialize, Deserialize)]
pub(super) struct Leg {
    pub until: f64,
    pub source: usize,
    pub height: f64,
    pub throttles: [[[f64; 3]; SEGMENTS]; 3],
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct History {
    legs: Vec<Shared<Leg>>,
    pub time: f64,
    craft: [[f64; 7]; 3],
    pub score: f64,
}

impl History {
    /// With no observation yet.
    pub fn of(formation: &Formation) -> Result<Self> {
        let [a, b, c] = formation.steps().map(|steps| fly_steps(&steps));
        Ok(Self {
            legs: Vec::new(),
            time: formation.complete(),
            craft: [a?, b?, c?].map(|craft| craft.to_array()),
            score: 0.0,
        })
    }

    pub fn craft(&self) -> [Craft; 3] {
        self.craft.map(|it| Craft::from_array(self.time, &it))
    }

    pub fn then(&self, leg: Leg, craft: [Craft; 3], gain: f64) -> Self {
        Self {
            time: leg.until,
            legs: [&self.legs[..], &[Shared(Arc::new(leg))]].concat(),
            craft: craft.map(|craft| craft.to_array()),
            score: self.score + gain,
        }
    }

    /// What has been seen of each of so many sources.
    pub fn seen(&self, sources: usize) -> Vec<Repeats> {
        let mut all = vec![Repeats::default(); sources];
        for Shared(leg) in &self.legs {
            all[leg.source] = all[leg.source].with(leg.height);
        }
        all
    }

    /// The sources observed, latest first.
    pub fn latest_sources(&self) -> impl Iterator<Item = usize> {
        self.legs.iter().rev().map(|leg| leg.0.source)
    }

    pub fn design(&self, formation: &Formation) -> Design {
        let mut design = Design {
            craft: formation.steps(),
            observations: Vec::new(),
        };
        let mut from = formation.complete();
        for Shared(leg) in &self.legs {
            for (steps, throttles) in design.craft.iter_mut().zip(leg.throttles) {
                steps.extend(arcs(from, leg.until, &throttles.map(Into::into)));
            }
            from = leg.until;
            design.observations.push(PlannedObservation {
                time: leg.until,
                source: leg.source,
            });
        }
        design
    }
}
