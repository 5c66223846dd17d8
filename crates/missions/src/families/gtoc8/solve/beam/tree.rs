//! The tree of observations.
//!
//! A node is a history and one more observation that two impulses can reach. Its value is
//!
//! ```text
//! the score so far + this observation's + the value to go − penalties on propellant and range
//! ```
//!
//! Only a node that stays in the beam has that leg refined by BOBYQA and converted to continuous
//! thrust.
//!
//! # References
//! - Peloni et al. (2016), whose nodes have no value to go.

use std::collections::BTreeMap;
use std::sync::Arc;

use periapse_astro_core::Vector3;
use periapse_dynamics::Craft;
use periapse_lambert::SimsFlanagan;
use periapse_optim::beam::Tree;
use periapse_optim::{Bounds, FnProblem, Local, LocalMethod, Rng};
use serde::{Deserialize, Serialize};

use super::convert::convert;
use super::history::{History, Leg, Shared};
use super::reach::{one_impulse, two_impulses};
use super::steer::{Steered, Throttles};
use crate::Result;
use crate::gtoc8::model::rules::{
    DAY, ELECTRIC_ISP, MAX_THRUST, MIN_HEIGHT, MIN_MASS, MIN_SPACING, MU, POINTING_TOLERANCE,
};
use crate::gtoc8::model::score::Repeats;
use crate::gtoc8::problem::beam::screen::Formation;
use crate::gtoc8::problem::beam::value::{STEP, Track};
use crate::gtoc8::problem::orbit::{USEFUL_RANGE, shape};
use crate::gtoc8::solve::staged::Counter;
use crate::gtoc8::{Source, Triangle};

/// The lengths of leg that are tried, half a sample apart: from 15 to 45 days.
const DURATIONS: u32 = 25;
/// BOBYQA may move an observation by this much, and observations this near count as alike. More
/// makes the beam more varied and the refinement less local. Empirical.
const TIME_SLACK: f64 = 4.0 * DAY;
/// The sources observed last, whose repeats the value to go counts. Each adds to its work.
/// Empirical.
const REMEMBERED: usize = 3;
/// A flatter triangle would be tilted off its source by the tolerances of steering.
const LOWEST_HEIGHT: f64 = 2.0 * MIN_HEIGHT;
/// The observations that are tried from each node. Each costs a steering and a track. Empirical.
const CANDIDATES: usize = 20;
/// The samples of a value to go: 160 days, over two of the longest periods.
const LOOK_AHEAD: usize = 64;
/// What is expected of the time after those: about the preset's J over the mission's length.
const LATER_RATE: f64 = 70_000.0 / DAY;
/// The share of its spare thrust with which a leg that cannot be converted is tried again.
/// Empirical.
const GENTLER_DRIFT: f64 = 0.7;
/// BOBYQA's first and last trust radii, as shares of each range: at first about a day. Empirical.
const BOBYQA_RADII: [f64; 2] = [0.12, 1e-3];

// Penalties, in km of score. All are empirical; a third observation scores about 3 million.

/// For a second of a leg: a little under what it would earn later.
const WAIT_PENALTY: f64 = 50_000.0 / DAY;
/// For the squared share of full thrust.
const EFFORT_PENALTY: f64 = 1e6;
/// For a kilogram; for the square of those spent ahead of an even rate; and for the last one.
const PROPELLANT_PENALTY: f64 = 3e4;
const EARLY_SPENDING_PENALTY: f64 = 1e4;
const DRY_PENALTY: f64 = 2e6;
/// For the squared km by which an apsis is outside the useful range: 1 million at 5000 km.
const RANGE_PENALTY: f64 = 0.04;
/// For a km under [`LOWEST_HEIGHT`].
const FLAT_PENALTY: f64 = 1e3;
/// For a leg that misses its plane, and for each km of that, which leads BOBYQA back.
const MISS_PENALTIES: [f64; 2] = [3e5, 200.0];

/// An observation to make.
#[derive(Clone, Copy, Serialize, Deserialize)]
struct NextObservation {
    source: usize,
    until: f64,
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Node {
    pub history: Shared<History>,
    next: Option<NextObservation>,
    /// The score that the whole mission should reach. A node that only reports its history has none.
    worth: Option<f64>,
}

pub(super) struct ObservationTree<'a> {
    sources: &'a [Source],
    engine: SimsFlanagan,
    root: History,
    end: f64,
    /// The evaluations that BOBYQA has for each leg.
    refinement: u64,
    pub counter: Counter,
}

/// A history, laid out for the many legs that are tried from it.
struct Expansion<'a> {
    history: &'a History,
    craft: [Craft; 3],
    seen: Vec<Repeats>,
    /// The sources observed last that can still score.
    recent: Vec<usize>,
}

impl<'a> ObservationTree<'a> {
    pub fn new(sources: &'a [Source], formation: &Formation, refinement: u64) -> Result<Self> {
        Ok(Self {
            sources,
            engine: SimsFlanagan::new(MU, MAX_THRUST, ELECTRIC_ISP)?,
            root: History::of(formation)?,
            end: formation.end(),
            refinement,
            counter: Counter::default(),
        })
    }

    pub fn root(&self) -> Node {
        Node {
            history: Shared(Arc::new(self.root.clone())),
            next: None,
            worth: None,
        }
    }

    fn expansion<'h>(&self, history: &'h History) -> Expansion<'h> {
        let seen = history.seen(self.sources.len());
        let mut recent = Vec::new();
        for source in history.latest_sources().take(REMEMBERED) {
            if !seen[source].is_full() && !recent.contains(&source) {
                recent.push(source);
            }
        }
        Expansion {
            history,
            craft: history.craft(),
            seen,
            recent,
        }
    }

    fn steer(
        &self,
        from: &Expansion<'_>,
        next: NextObservation,
        drift: &Throttles<3>,
    ) -> Option<Steered<6, [Craft; 3]>> {
        let (duration, source) = (next.until - from.history.time, &self.sources[next.source]);
        two_impulses(
            &self.engine,
            &from.craft,
            duration,
            &source.direction,
            drift,
        )
    }

    /// The score so far, with this observation and the value to go after it, less what the spacecraft
    /// have used up.
    fn value(&self, from: &Expansion<'_>, next: NextObservation, craft: &[Craft; 3]) -> f64 {
        let height = Triangle::of(&craft.map(|it| it.state.r)).height;
        let seen = from.seen[next.source];
        let others = from.recent.iter().filter(|&&it| it != next.source);
        let open = (others.map(|&it| (it, from.seen[it])))
            .chain(Some((next.source, seen.with(height))).filter(|it| !it.1.is_full()));
        let is_unseen = |it: usize| it != next.source && from.seen[it].count() == 0;
        let track = Track::new(&craft.map(|it| it.state), self.end - next.until, LOOK_AHEAD);
        let to_go = track.value_to_go(self.sources, open, is_unseen, LATER_RATE);
        let too_flat = FLAT_PENALTY * (LOWEST_HEIGHT - height).max(0.0);
        from.history.score + seen.gain(&self.sources[next.source], height) + to_go
            - too_flat
            - self.penalties(next.until, craft)
    }

    /// For the propellant, for using it up too soon, and for orbits that near their limits.
    fn penalties(&self, time: f64, craft: &[Craft; 3]) -> f64 {
        let share_left = (self.end - time) / (self.end - self.root.time);
        let penalty = |(now, first): (&Craft, Craft)| {
            let reserve = MIN_MASS + share_left * (first.mass - MIN_MASS);
            let orbit = shape(&now.state);
            let outside =
                (orbit.apoapsis() - USEFUL_RANGE[1]).max(USEFUL_RANGE[0] - orbit.periapsis());
            PROPELLANT_PENALTY * (first.mass - now.mass)
                + EARLY_SPENDING_PENALTY * (reserve - now.mass).max(0.0).powi(2)
                + DRY_PENALTY * (MIN_MASS + 1.0 - now.mass).max(0.0)
                + RANGE_PENALTY * outside.max(0.0).powi(2)
        };
        craft.iter().zip(self.root.craft()).map(penalty).sum()
    }

    /// The most promising observations within reach of one impulse.
    fn candidates(&self, from: &Expansion<'_>) -> Vec<NextObservation> {
        let now = from.history.time;
        let track = Track::new(&from.craft.map(|it| it.state), self.end - now, LOOK_AHEAD);
        let mut best = BTreeMap::new();
        let durations = (0..DURATIONS).map(|it| MIN_SPACING + 0.5 * STEP * f64::from(it));
        for duration in durations.filter(|duration| now + duration <= self.end) {
            let within_reach = one_impulse(&self.engine, &from.craft, duration, self.sources);
            for reachable in within_reach.into_iter().flatten() {
                let seen = from.seen[reachable.source];
                if seen.is_full() || reachable.height < LOWEST_HEIGHT {
                    continue;
                }
                let source = &self.sources[reachable.source];
                let value = seen.gain(source, reachable.height)
                    + track.prospect(source, &seen.with(reachable.height), duration)
                    - WAIT_PENALTY * duration
                    - EFFORT_PENALTY * reachable.effort.powi(2);
                let kind = (reachable.source, (duration / TIME_SLACK) as u32);
                let entry = best.entry(kind).or_insert((value, duration));
                if value > entry.0 {
                    *entry = (value, duration);
                }
            }
        }
        let mut ranked: Vec<_> = best.into_iter().collect();
        ranked.sort_by(|(_, a), (_, b)| b.0.total_cmp(&a.0));
        let next = |((source, _), (_, duration))| NextObservation {
            source,
            until: now + duration,
        };
        ranked.into_iter().take(CANDIDATES).map(next).collect()
    }

    /// The time of the observation and each spacecraft's spare thrust that give the most value.
    fn refine(
        &self,
        from: &Expansion<'_>,
        next: NextObservation,
    ) -> Option<(NextObservation, Throttles<3>)> {
        let decode = |x: &[f64]| {
            let drift = [1, 4, 7].map(|at| Vector3::from_column_slice(&x[at..at + 3]));
            (
                NextObservation {
                    until: x[0],
                    ..next
                },
                drift,
            )
        };
        let cost = |x: &[f64]| {
            self.counter.add(1);
            let (next, drift) = decode(x);
            self.steer(from, next, &drift).map_or(f64::NAN, |leg| {
                let short = if leg.shortfall > 0.0 {
                    MISS_PENALTIES[0] + MISS_PENALTIES[1] * leg.shortfall
                } else {
                    0.0
                };
                short - self.value(from, next, &leg.outcome)
            })
        };
        let earliest = (from.history.time + MIN_SPACING).max(next.until - TIME_SLACK);
        let times = (earliest, self.end.min(next.until + TIME_SLACK));
        let bounds = Bounds::new([times].into_iter().chain([(-1.0, 1.0); 9])).ok()?;
        let mut start = [0.0; 10];
        start[0] = next.until;
        let bobyqa = Local::new(LocalMethod::Bobyqa)
            .radius(BOBYQA_RADII[0])
            .tolerance(BOBYQA_RADII[1]);
        let problem = FnProblem::new(bounds, cost);
        Some(decode(
            &bobyqa
                .evaluations(self.refinement)
                .refine(&problem, &start)
                .ok()?
                .x,
        ))
    }

    /// The history with this observation made under continuous thrust, if it can be.
    fn fly(
        &self,
        from: &Expansion<'_>,
        next: NextObservation,
        drift: &Throttles<3>,
    ) -> Option<History> {
        let rough = self
            .steer(from, next, drift)
            .filter(|it| it.shortfall == 0.0)?;
        let pairs = rough.throttles.as_chunks().0;
        let convert = |it: usize| {
            let goal = &rough.outcome[it].state;
            convert(&self.engine, &from.craft[it], next.until, goal, &pairs[it])
        };
        let flown = [convert(0)?, convert(1)?, convert(2)?];
        let craft = flown.map(|it| it.1);
        let triangle = Triangle::of(&craft.map(|it| it.state.r));
        let error = triangle.pointing_error(&self.sources[next.source].direction);
        let leg = Leg {
            until: next.until,
            source: next.source,
            height: triangle.height,
            throttles: flown.map(|it| it.0.map(Into::into)),
        };
        let gain = from.seen[next.source].gain(&self.sources[next.source], triangle.height);
        // The last hundredth of each limit is left for the rounding of a long flight.
        (error <= 0.99 * POINTING_TOLERANCE && triangle.height >= 1.01 * MIN_HEIGHT)
            .then(|| from.history.then(leg, craft, gain))
    }

    /// Where the refined leg asks too much of the engine, a gentler one may not.
    fn realise(&self, history: &History, next: NextObservation) -> Option<History> {
        let from = self.expansion(history);
        let (refined, drift) = self.refine(&from, next)?;
        let tries = [(refined, 1.0), (refined, GENTLER_DRIFT), (next, 0.0)];
        (tries.into_iter())
            .find_map(|(next, share)| self.fly(&from, next, &drift.map(|it| it * share)))
    }
}

impl Tree for ObservationTree<'_> {
    type Node = Node;
    type Key = Option<(usize, u32)>;

    fn expand(&self, node: &Node, children: &mut Vec<Node>, _: &mut Rng) {
        let history = match node.next.map(|next| self.realise(&node.history.0, next)) {
            None => node.history.clone(),
            Some(Some(longer)) => Shared(Arc::new(longer)),
            Some(None) => return,
        };
        let from = self.expansion(&history.0);
        let child = |next, worth| Node {
            history: history.clone(),
            next,
            worth,
        };
        children.push(child(None, None));
        for next in self.candidates(&from) {
            self.counter.add(1);
            let leg = self.steer(&from, next, &[Vector3::zeros(); 3]);
            if let Some(leg) = leg.filter(|it| it.shortfall == 0.0) {
                children.push(child(
                    Some(next),
                    Some(self.value(&from, next, &leg.outcome)),
                ));
            }
        }
    }

    fn estimate(&self, node: &Node) -> f64 {
        node.worth.map_or(f64::INFINITY, |worth| -worth)
    }

    fn key(&self, node: &Node) -> Self::Key {
        (node.next).map(|next| (next.source, (next.until / TIME_SLACK) as u32))
    }

    fn solution_cost(&self, node: &Node) -> Option<f64> {
        let score = node.history.0.score;
        (node.next.is_none() && score > 0.0).then_some(-score)
    }
}
