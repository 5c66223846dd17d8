//! First guesses of a passage, flown back in time from its end under a [law](super::law).
//!
//! At each perigee the flight is set beside the nearest launch; or at each apogee, beside the end of a spiral. A guess
//! costs the Δv that it spends, and about that which would mend its miss.

use periapse_astro_core::State;
use periapse_dynamics::segment::{Node, Segment};

use super::budget::Budget;
use super::law::{GENES, Law, NEAR, Retreat, STEP};
use super::origin::Origin;
use super::problem::Transfer;
use crate::thrust::passage::{Regularised, Track, pace};

const MAX_STEPS: usize = 4000;
/// The km beyond which the craft has left the Earth for good.
const ESCAPED: f64 = 2.2e6;

pub(super) struct Guess {
    /// km/s.
    pub cost: f64,
    pub track: Track,
    /// As in [`Origin`] and in [`Law`].
    pub launch: [f64; 3],
    pub angles: [f64; 4],
}

impl Transfer {
    /// The cost of the guess of these genes, if its flight comes from the Earth.
    pub(super) fn cost(&self, budget: &Budget, genes: [f64; GENES]) -> Option<f64> {
        Some(
            self.fly_back(budget, &self.law(budget, genes), &mut |_| ())?
                .0
                .cost,
        )
    }

    pub(super) fn guess(&self, budget: &Budget, genes: [f64; GENES]) -> Option<Guess> {
        let (law, mut later) = (self.law(budget, genes), Vec::new());
        let (
            Origin {
                cost,
                time,
                launch,
                kept,
            },
            end,
        ) = self.fly_back(budget, &law, &mut |it| later.push(it))?;
        later.truncate(kept);
        let mut segments = Vec::new();
        if budget.climb.is_none() {
            // A true launch takes the place of the first part, and the gap is where it costs least.
            let shooter = Regularised::shooter(self.world.frame(), self.drive, 1);
            let (mut node, join) = (
                self.launch(time, launch),
                later.last().map_or(end, |it| it.start).time(),
            );
            while node.time() < join - 1.0 && segments.len() < MAX_STEPS {
                let segment = Segment::new(
                    node,
                    STEP.min((join - node.time()) * pace(&self.world, &node)),
                    [0.0; 3],
                );
                node = shooter.fly(&segment);
                segments.push(segment);
            }
        }
        segments.extend(later.into_iter().rev());
        let has_length = segments.iter().any(|it| it.length > 0.0);
        has_length.then_some(Guess {
            cost,
            track: Track { segments, end },
            launch,
            angles: law.angles,
        })
    }

    /// The cheapest origin, and the node of arrival. Shows `record` each segment, from the last.
    fn fly_back(
        &self,
        budget: &Budget,
        law: &Law,
        record: &mut dyn FnMut(Segment),
    ) -> Option<(Origin, Node)> {
        let (mut flight, lowest) = (Retreat::new(self, budget, law), self.lowest());
        let (end, mut best) = (flight.node, None::<Origin>);
        // Since it was last near the Moon: its greatest distance from the Earth, and the segments to there.
        let (mut farthest, mut was_rising) = ((0.0, 0), false);
        for count in 0..MAX_STEPS {
            let (node, distance) = (flight.node, flight.lunar.r.norm());
            let (State { r, v }, seconds) = (node.craft().state, law.time - node.time());
            if !(distance > lowest[1] && r.norm() < ESCAPED && seconds < budget.seconds)
                || flight.is_held()
            {
                break;
            }
            if distance < NEAR || r.norm() > farthest.0 {
                farthest = (r.norm(), count);
            }
            let (is_rising, is_down) = (r.dot(&v) > 0.0, r.norm() < lowest[0]);
            let origin = match budget.climb {
                _ if !flight.has_left || distance < NEAR => None,
                None if is_down || (was_rising && !is_rising) => {
                    Some(self.by_launch(&node, farthest))
                }
                Some(climb) if is_rising && !was_rising => {
                    self.by_spiral(budget, climb, &node, count)
                }
                _ => None,
            };
            if let Some(mut origin) = origin {
                origin.cost += self.drive.dv(node.mass(), end.mass()) + budget.price * seconds;
                best = best.filter(|it| it.cost < origin.cost).or(Some(origin));
                if budget.climb.is_some() || is_down {
                    break;
                }
            }
            was_rising = is_rising;
            record(flight.step());
        }
        let mut origin = best?;
        origin.cost += self.tide_dv(budget, &end);
        origin.cost.is_finite().then_some((origin, end))
    }
}
