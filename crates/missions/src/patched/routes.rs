//! The sequences of flybys that a search may add to a plan.

use periapse_astro_core::time::Span;

use super::{Leg, Plan, after};
use crate::error::Part;
use crate::{Error, Result};

const MAX_SEQUENCES: usize = 20_000;

impl Plan {
    /// This plan, and then each that has up to `max_flybys` of the legs `via` before any of its own,
    /// and has the time for them. Stored vectors rely on the order.
    pub(crate) fn routes(&self, via: &[Leg], max_flybys: u32) -> Result<Vec<Self>> {
        // Each flyby of a route, with the number of the plan's leg that it comes before.
        let mut routes: Vec<Vec<(usize, &Leg)>> = vec![Vec::new()];
        let mut next = 0;
        while (routes.get(next)).is_some_and(|route| route.len() < max_flybys as usize) {
            for place in routes[next].last().map_or(0, |last| last.0)..self.legs.len() {
                for choice in via {
                    routes.push([&routes[next][..], &[(place, choice)]].concat());
                }
            }
            next += 1;
            if routes.len() > MAX_SEQUENCES || max_flybys > 20 {
                return Err(Error::Plan {
                    part: Part::Leg(0),
                    message: format!(
                        "there are over {MAX_SEQUENCES} sequences, or over 20 flybys: allow fewer \
                     bodies or flybys"
                    ),
                });
            }
        }
        let mut plans = Vec::new();
        for route in routes {
            let mut own = Plan {
                legs: Vec::new(),
                ..self.clone()
            };
            for (place, leg) in self.legs.iter().enumerate() {
                let flybys = route.iter().filter(|flyby| flyby.0 == place);
                (own.legs).extend(flybys.map(|flyby| flyby.1).chain([leg]).cloned());
            }
            if route.is_empty() || own.has_time() {
                plans.push(own);
            }
        }
        Ok(plans)
    }

    /// Whether its shortest flights and stays fit its dates and its longest duration.
    fn has_time(&self) -> bool {
        let shortest: f64 = self.legs.iter().map(Leg::shortest_days).sum();
        let is_in_time = |(leg, start): (&Leg, Span)| {
            let reached = after(start, &leg.tof_days, 1);
            (leg.arrive).is_none_or(|it| reached.start <= it.end && it.start <= reached.end)
        };
        (self.limits.max_duration_days).is_none_or(|limit| shortest <= limit)
            && self.legs.iter().zip(self.dates()).all(is_in_time)
    }
}
