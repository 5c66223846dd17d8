//! Chains of flybys, and the tree of them.

use std::f64::consts::TAU;

use periapse_dynamics::Craft;
use serde::{Deserialize, Serialize};

use super::baseline::Baseline;
use crate::gtoc8::Source;
use crate::gtoc8::ascent::Arrival;
use crate::gtoc8::model::design::{Design, PlannedObservation, Step};
use crate::gtoc8::model::rules::{MOON_SEMI_MAJOR_AXIS, MU};
use crate::gtoc8::model::score::Repeats;

/// A flyby onto an orbit that meets the Moon again.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Link {
    months: f64,
    revolutions: f64,
    pub angle: f64,
}

impl Link {
    pub fn of(x: &[f64]) -> Self {
        Self {
            months: x[0],
            revolutions: x[1],
            angle: x[2],
        }
    }

    pub fn duration(&self) -> f64 {
        self.months * TAU * (MOON_SEMI_MAJOR_AXIS.powi(3) / MU).sqrt()
    }

    pub fn period(&self) -> f64 {
        self.duration() / self.revolutions
    }
}

/// A source on the normal.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub(crate) struct Alignment {
    pub time: f64,
    pub source: usize,
    pub height: f64,
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Chain {
    links: Vec<Link>,
    observations: Vec<Alignment>,
    pub score: f64,
    /// When the spacecraft next meets the Moon, and its state and mass then.
    pub time: f64,
    craft: [f64; 7],
}

impl Chain {
    pub fn from(arrival: &Craft) -> Self {
        Self {
            links: Vec::new(),
            observations: Vec::new(),
            score: 0.0,
            time: arrival.time,
            craft: arrival.to_array(),
        }
    }

    pub fn craft(&self) -> Craft {
        Craft::from_array(self.time, &self.craft)
    }

    /// The Moon's revolutions since the first flyby.
    pub fn months(&self) -> u32 {
        self.links.iter().map(|link| link.months as u32).sum()
    }

    pub fn last_observation(&self) -> f64 {
        (self.observations.last()).map_or(f64::NEG_INFINITY, |it| it.time)
    }

    /// What `alignment` would add to J.
    pub fn gain(&self, alignment: &Alignment, sources: &[Source]) -> f64 {
        let earlier = (self.observations.iter()).filter(|it| it.source == alignment.source);
        let seen = earlier.fold(Repeats::default(), |seen, it| seen.with(it.height));
        seen.gain(&sources[alignment.source], alignment.height)
    }

    /// After whole revolutions the spacecraft is back as it was on `leaving`.
    pub fn then(
        &self,
        link: Link,
        leaving: &Craft,
        alignments: &[Alignment],
        sources: &[Source],
    ) -> Self {
        let mut chain = self.clone();
        chain.links.push(link);
        (chain.time, chain.craft) = (self.time + link.duration(), leaving.to_array());
        for alignment in alignments {
            let gain = chain.gain(alignment, sources);
            if gain > 0.0 {
                chain.score += gain;
                chain.observations.push(*alignment);
            }
        }
        chain
    }

    pub fn design(&self, arrival: &Arrival, baseline: &Baseline) -> Design {
        let (mut steps, mut time) = (arrival.steps.clone(), arrival.time());
        for link in &self.links {
            if time < self.last_observation() {
                let (period, angle) = (link.period(), link.angle);
                steps.extend([Step::coast(time), Step::Resonance { period, angle }]);
            }
            time += link.duration();
        }
        let [first, second] = baseline.steps();
        let sighting =
            |&Alignment { time, source, .. }: &Alignment| PlannedObservation { time, source };
        Design {
            craft: [first, second, steps],
            observations: self.observations.iter().map(sighting).collect(),
        }
    }
}
