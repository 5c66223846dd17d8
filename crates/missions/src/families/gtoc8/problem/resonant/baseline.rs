//! The two spacecraft that stay in the Moon's plane, and the times when their line is across a source.

use std::f64::consts::PI;

use periapse_astro_core::Vector3;
use periapse_astro_core::conic::generic::propagate;
use periapse_dynamics::Craft;

use crate::gtoc8::Source;
use crate::gtoc8::model::design::Step;
use crate::gtoc8::model::rules::{DAY, MAX_DURATION, MU};
use crate::gtoc8::problem::ascent::Arrival;
use crate::gtoc8::problem::orbit::Flyby;

/// The periods that are tried, in quarters of a day: up to that of the largest orbit that meets the
/// Moon.
const PERIODS: std::ops::RangeInclusive<u32> = 100..=264;
/// The samples of the mission over which a baseline's length is averaged: several to a revolution.
const LENGTH_SAMPLES: u32 = 150;
/// Short enough for the line to turn evenly: the Moon moves under 2° in it.
const SCAN_STEP: f64 = 0.125 * DAY;

/// A spacecraft on the largest orbit in the Moon's plane that one flyby gives.
#[derive(Clone, Copy)]
struct Anchor {
    arrival: &'static Arrival,
    flyby: Step,
    craft: Craft,
}

impl Anchor {
    fn new(arrival: &'static Arrival, angle: f64) -> Option<Self> {
        PERIODS.rev().find_map(|quarters| {
            let period = 0.25 * DAY * f64::from(quarters);
            let flyby = Flyby::new(&arrival.craft, period, angle);
            flyby.is_possible().then_some(Self {
                arrival,
                flyby: Step::Resonance { period, angle },
                craft: flyby.craft,
            })
        })
    }

    fn at(&self, time: f64) -> Vector3<f64> {
        (propagate(MU, self.craft.state.into(), time - self.craft.time).r).into()
    }
}

/// A time at which the third spacecraft alone decides whether a source is on the normal.
pub(crate) struct Opportunity {
    pub time: f64,
    pub source: usize,
    pub direction: Vector3<f64>,
    pub ends: [Vector3<f64>; 2],
}

pub(crate) struct Baseline([Anchor; 2]);

impl Baseline {
    /// The pair from opposite nodes that stays furthest apart, on average.
    pub fn longest(arrivals: &[&'static Arrival]) -> Option<Self> {
        let from = arrivals.last()?.time();
        let step = (MAX_DURATION - from) / f64::from(LENGTH_SAMPLES);
        let anchors: Vec<(Anchor, Vec<_>)> = (arrivals.iter())
            .flat_map(|arrival| [0.0, PI].map(|angle| Anchor::new(arrival, angle)))
            .flatten()
            .map(|anchor| {
                let times = (0..LENGTH_SAMPLES).map(|it| from + step * f64::from(it));
                (anchor, times.map(|time| anchor.at(time)).collect())
            })
            .collect();
        let mut best = (0.0, None);
        for (index, (first, path)) in anchors.iter().enumerate() {
            for (second, other) in &anchors[..index] {
                let length: f64 = path.iter().zip(other).map(|(a, b)| (a - b).norm()).sum();
                if length > best.0 && first.craft.state.r.dot(&second.craft.state.r) < 0.0 {
                    best = (length, Some(Self([*first, *second])));
                }
            }
        }
        best.1
    }

    pub fn arrivals(&self) -> [&'static Arrival; 2] {
        self.0.map(|anchor| anchor.arrival)
    }

    pub fn steps(&self) -> [Vec<Step>; 2] {
        (self.0).map(|anchor| [&anchor.arrival.steps[..], &[anchor.flyby]].concat())
    }

    /// Every opportunity between two times, in order.
    pub fn opportunities(&self, sources: &[Source], from: f64, until: f64) -> Vec<Opportunity> {
        let ends = |time| self.0.map(|anchor| anchor.at(time));
        let line = |time| {
            ends(time)
                .into_iter()
                .reduce(|a, b| b - a)
                .unwrap_or_default()
        };
        let mut opportunities = Vec::new();
        for step in 0..((until - from) / SCAN_STEP) as u32 {
            let start = from + SCAN_STEP * f64::from(step);
            let lines = [line(start), line(start + SCAN_STEP)];
            for (index, source) in sources.iter().enumerate() {
                let [before, after] = lines.map(|line| line.dot(&source.direction));
                if before * after < 0.0 {
                    let time = start + SCAN_STEP * before / (before - after);
                    opportunities.push(Opportunity {
                        time,
                        source: index,
                        direction: source.direction,
                        ends: ends(time),
                    });
                }
            }
        }
        opportunities.sort_by(|a, b| a.time.total_cmp(&b.time));
        opportunities
    }
}
