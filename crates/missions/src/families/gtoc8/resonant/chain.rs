//! Chains of flybys, and the tree of them.

use std::f64::consts::TAU;
use std::sync::Arc;

use periapse_dynamics::Craft;
use periapse_optim::beam::Tree;
use periapse_optim::{Rng, Runner, Search, Stop};
use serde::{Deserialize, Serialize};

use super::flyby::{Flyby, Setting};
use crate::gtoc8::plan::{Plan, Sighting, Step};
use crate::gtoc8::rules::{DAY, MOON_SEMI_MAJOR_AXIS, MU};
use crate::gtoc8::staged::Tally;
use crate::gtoc8::{Source, repeat_weight};

/// What a chain is expected to score in the time that it has left, km/s.
const RATE: f64 = 50_000.0 / DAY;

/// A flyby onto an orbit that meets the Moon again.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct Link {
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
pub(super) struct Hit {
    pub time: f64,
    pub source: usize,
    pub height: f64,
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Chain {
    links: Vec<Link>,
    observations: Vec<Hit>,
    pub score: f64,
    /// When the spacecraft next meets the Moon, and its state and mass then.
    time: f64,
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

    pub fn last_observation(&self) -> f64 {
        (self.observations.last()).map_or(f64::NEG_INFINITY, |it| it.time)
    }

    /// What `hit` would add to J.
    pub fn gain(&self, hit: &Hit, sources: &[Source]) -> f64 {
        let (mut heights, mut count) = ([0.0; 3], 0);
        let earlier = self
            .observations
            .iter()
            .filter(|it| it.source == hit.source);
        for (height, it) in heights.iter_mut().zip(earlier) {
            (*height, count) = (it.height, count + 1);
        }
        f64::from(repeat_weight(&heights[..count], hit.height))
            * hit.height
            * sources[hit.source].weight
    }

    /// After whole revolutions the spacecraft is back as it was on `leaving`.
    pub fn then(&self, link: Link, leaving: &Craft, hits: &[Hit], sources: &[Source]) -> Self {
        let mut chain = self.clone();
        chain.links.push(link);
        (chain.time, chain.craft) = (self.time + link.duration(), leaving.to_array());
        for hit in hits {
            let gain = chain.gain(hit, sources);
            if gain > 0.0 {
                chain.score += gain;
                chain.observations.push(*hit);
            }
        }
        chain
    }

    pub fn plan(&self, setting: &Setting) -> Plan {
        let (mut steps, mut time) = (setting.arrival.steps.clone(), setting.arrival.time());
        for link in &self.links {
            if time < self.last_observation() {
                let (period, angle) = (link.period(), link.angle);
                steps.extend([Step::coast(time), Step::Resonance { period, angle }]);
            }
            time += link.duration();
        }
        let [first, second] = setting.baseline.steps();
        let sighting = |&Hit { time, source, .. }: &Hit| Sighting { time, source };
        Plan {
            craft: [first, second, steps],
            observations: self.observations.iter().map(sighting).collect(),
        }
    }
}

/// The children of a chain are the front of its next flyby.
pub(super) struct Chains<'a> {
    pub setting: &'a Arc<Setting>,
    pub method: Search,
    pub evaluations: u64,
    pub tally: Tally,
}

impl Tree for Chains<'_> {
    type Node = Chain;
    type Key = u32;

    fn expand(&self, chain: &Chain, children: &mut Vec<Chain>, rng: &mut Rng) {
        let flyby = Flyby {
            setting: Arc::clone(self.setting),
            chain: chain.clone(),
        };
        let runner = Runner::new(&flyby)
            .seed(rng.below(usize::MAX) as u64)
            .threads(1);
        // The method was checked with the scenario, and every output is finite.
        let Ok(outcome) = runner
            .stop(Stop::evaluations(self.evaluations))
            .search(&self.method)
        else {
            return;
        };
        self.tally.add(outcome.evaluations);
        let mut front: Vec<_> = outcome.front.iter().filter(|it| it.is_feasible()).collect();
        front.sort_by(|a, b| a.objectives[1].total_cmp(&b.objectives[1]));
        front.dedup_by_key(|it| it.objectives[1]);
        children.extend(front.iter().map(|it| flyby.chain_after(&it.x)));
    }

    fn estimate(&self, chain: &Chain) -> f64 {
        match self.setting.end - chain.time {
            left if left > 0.0 => -(chain.score + RATE * left),
            _ => f64::INFINITY,
        }
    }

    fn key(&self, chain: &Chain) -> u32 {
        chain.links.iter().map(|link| link.months as u32).sum()
    }

    fn solution_cost(&self, chain: &Chain) -> Option<f64> {
        (chain.score > 0.0).then_some(-chain.score)
    }
}
