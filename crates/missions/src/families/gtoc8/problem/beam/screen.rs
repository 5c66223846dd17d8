//! Formations after one flyby each, and a quick estimate of what they will score.
//!
//! Each spacecraft has an ascent, and a period and an angle for its flyby. The problem is to maximise
//! the value to go of the coasts that follow, subject to the limits of each [`Flyby`].
//!
//! # References
//! - Peloni et al. (2016).

use std::f64::consts::TAU;

use periapse_astro_core::conic::generic::propagate;
use periapse_dynamics::Craft;
use periapse_optim::{Bounds, Outputs, Problem, Rng};

use super::value::{MAX_SAMPLES, STEP, Track};
use crate::Result;
use crate::gtoc8::Catalogue;
use crate::gtoc8::model::design::Step;
use crate::gtoc8::model::rules::{DAY, MAX_DURATION, MU};
use crate::gtoc8::problem::ascent::{Arrival, arrivals};
use crate::gtoc8::problem::orbit::Flyby;

/// From the Moon's own to that of the largest orbit that meets it.
const PERIOD_DAYS: (f64, f64) = (27.0, 66.0);

/// Where a spacecraft meets the Moon, and the orbit that it leaves on.
#[derive(Clone, Copy)]
struct Passage {
    arrival: &'static Arrival,
    period: f64,
    angle: f64,
}

pub(crate) struct Formation([Passage; 3]);

impl Formation {
    /// From a point of [`Screen`], which may lie outside its bounds.
    pub fn of(x: &[f64]) -> Self {
        Self([0, 3, 6].map(|at| {
            let arrival = &arrivals()[(x[at] as usize).min(arrivals().len() - 1)];
            Passage {
                arrival,
                period: x[at + 1] * DAY,
                angle: x[at + 2],
            }
        }))
    }

    /// The time of the last flyby.
    pub fn complete(&self) -> f64 {
        self.0
            .iter()
            .map(|it| it.arrival.time())
            .fold(0.0, f64::max)
    }

    /// The time of the last observation that the rules allow.
    pub fn end(&self) -> f64 {
        let departures = self.0.iter().map(|it| it.arrival.departure());
        departures.fold(f64::INFINITY, f64::min) + MAX_DURATION
    }

    /// Each spacecraft's steps until the formation is complete.
    pub fn steps(&self) -> [Vec<Step>; 3] {
        self.0.map(
            |Passage {
                 arrival,
                 period,
                 angle,
             }| {
                let mut steps = arrival.steps.clone();
                steps.push(Step::Resonance { period, angle });
                if arrival.time() < self.complete() {
                    steps.push(Step::coast(self.complete()));
                }
                steps
            },
        )
    }
}

/// For each spacecraft: its place among the arrivals, its period in days, and the flyby's angle.
pub(crate) struct Screen {
    pub catalogue: Catalogue,
    bounds: Bounds,
}

impl Screen {
    pub const LIMITS: usize = 3 * Flyby::LIMITS;

    pub fn new(catalogue: Catalogue) -> Result<Self> {
        let craft = [
            (0.0, (arrivals().len() - 1) as f64),
            PERIOD_DAYS,
            (0.0, TAU),
        ];
        Ok(Self {
            catalogue,
            bounds: Bounds::new(craft.repeat(3))?.integers([0, 3, 6])?,
        })
    }

    /// The best of so many random formations, if any is possible.
    pub fn sample(&self, count: u64, rng: &mut Rng) -> Option<[f64; 9]> {
        let (lower, upper) = (self.bounds.lower(), self.bounds.upper());
        let (mut best, mut outputs) = ((f64::INFINITY, None), [0.0; 1 + Self::LIMITS]);
        for _ in 0..count {
            let x: [f64; 9] = std::array::from_fn(|index| match self.bounds.is_integer(index) {
                true => rng.below(arrivals().len()) as f64,
                false => rng.between(lower[index], upper[index]),
            });
            self.evaluate(&x, &mut outputs);
            if outputs[0] < best.0 && outputs[1..].iter().all(|&excess| excess <= 0.0) {
                best = (outputs[0], Some(x));
            }
        }
        best.1
    }

    /// The value of the first months, scaled to the time that the mission has left.
    fn estimate(&self, formation: &Formation, craft: [Craft; 3]) -> f64 {
        let (start, end) = (formation.complete(), formation.end());
        let states = craft.map(|it| propagate(MU, it.state.into(), start - it.time).into());
        let track = Track::new(&states, end - start, MAX_SAMPLES);
        let value = track.value_to_go(self.catalogue.sources(), std::iter::empty(), |_| true, 0.0);
        value * (end - start) / (MAX_SAMPLES as f64 * STEP)
    }
}

impl Problem for Screen {
    fn bounds(&self) -> &Bounds {
        &self.bounds
    }

    fn outputs(&self) -> Outputs {
        Outputs::default().inequalities(Self::LIMITS)
    }

    fn evaluate(&self, x: &[f64], outputs: &mut [f64]) {
        let formation = Formation::of(x);
        let flybys = (formation.0).map(|it| Flyby::new(&it.arrival.craft, it.period, it.angle));
        for (limits, flyby) in outputs[1..].chunks_exact_mut(Flyby::LIMITS).zip(&flybys) {
            limits.copy_from_slice(&flyby.excesses);
        }
        outputs[0] = match flybys.iter().all(Flyby::is_possible) {
            true => -self.estimate(&formation, flybys.map(|it| it.craft)),
            false => 0.0,
        };
    }
}
