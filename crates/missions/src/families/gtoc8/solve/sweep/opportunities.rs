//! The moments at which the normal passes the longitude of a source near the ecliptic.

use std::f64::consts::{FRAC_PI_2, PI};

use nalgebra::Vector2;

use super::pointing::{Condition, Gramians};
use crate::Result;
use crate::gtoc8::Catalogue;
use crate::gtoc8::model::rules::{DAY, MAX_DURATION, MAX_RANGE, MIN_HEIGHT};
use crate::gtoc8::problem::sweep::formation::Formation;
use crate::gtoc8::problem::sweep::value::{LEAST_RANGE, Triangle};

/// Bounds the table of repeats that each node of a schedule fills. A schedule uses under 25.
pub const MAX_TARGETS: usize = 128;
/// Short enough for the normal to turn evenly, except near the Earth.
const SCAN_STEP: f64 = 0.05 * DAY;
/// With a normal that turns by more radians in a step, pointing is too far from linear. Empirical.
const FASTEST_TURN: f64 = 0.6;
/// The first days go to mending the departure, which may take twelve. Empirical.
const EARLIEST: f64 = 18.0 * DAY;
/// The time window shrinks with the orbits, down to this share. Empirical.
const LEAST_WINDOW: f64 = 0.2;
/// Over the least height, since the refinement will change each triangle a little.
const HEIGHT_MARGIN: f64 = 1.05;

/// A source that the formation may observe.
#[derive(Clone, Copy, Debug)]
pub struct Target {
    /// Its place in the catalogue.
    pub source: usize,
    pub longitude: f64,
    pub latitude: f64,
    pub weight: f64,
}

impl Target {
    /// The sources within `max_latitude`, the nearest first, and no more than [`MAX_TARGETS`].
    pub fn near_the_ecliptic(catalogue: &Catalogue, max_latitude: f64) -> Vec<Self> {
        let all = catalogue
            .sources()
            .iter()
            .enumerate()
            .map(|(place, source)| Self {
                source: place,
                longitude: source.direction.y.atan2(source.direction.x),
                latitude: source.direction.z.asin(),
                weight: source.weight,
            });
        let mut targets: Vec<_> = all
            .filter(|target| target.latitude.abs() <= max_latitude)
            .collect();
        targets.sort_by(|a, b| a.latitude.abs().total_cmp(&b.latitude.abs()));
        targets.truncate(MAX_TARGETS);
        targets
    }
}

#[derive(Clone, Debug)]
pub struct Opportunity {
    pub time: f64,
    /// How far the in-plane craft can move it, either way.
    pub half_window: f64,
    /// Its place among the targets.
    pub target: usize,
    pub height: f64,
    pub condition: Condition,
}

/// What can be known of a formation before it is turned about the pole.
pub struct Scan<'a> {
    pub gramians: Gramians<'a>,
    triangles: Vec<Triangle>,
    /// That of an opportunity at the range limit.
    half_window: f64,
}

impl<'a> Scan<'a> {
    pub fn of(formation: &'a Formation, half_window: f64) -> Result<Self> {
        let times = (0..=(MAX_DURATION / SCAN_STEP) as usize).map(|step| step as f64 * SCAN_STEP);
        Ok(Self {
            gramians: Gramians::along(&formation.pair)?,
            triangles: times.map(|time| formation.triangle(time)).collect(),
            half_window,
        })
    }

    /// Every opportunity, in order of time, with the formation turned by `rotation`.
    pub fn opportunities(&self, targets: &[Target], rotation: f64) -> Vec<Opportunity> {
        let mut opportunities = Vec::new();
        for (step, [early, late]) in self.triangles.array_windows().enumerate() {
            let (time, turn) = (step as f64 * SCAN_STEP, early.turn_to(late));
            let is_usable = time > EARLIEST
                && turn.abs() < FASTEST_TURN
                && early.least_range.min(late.least_range) > LEAST_RANGE
                && early.height().min(late.height()) > HEIGHT_MARGIN * MIN_HEIGHT;
            if !is_usable {
                continue;
            }
            let normal = early.axis[1].atan2(early.axis[0]) + FRAC_PI_2;
            for (index, target) in targets.iter().enumerate() {
                let longitude = target.longitude - rotation;
                let ahead = longitude - normal;
                let share = (ahead - PI * (ahead / PI).round()) / turn;
                if !(0.0..1.0).contains(&share) {
                    continue;
                }
                let between = |early: f64, late: f64| early + share * (late - early);
                let time = time + share * SCAN_STEP;
                let direction = Vector2::new(longitude.cos(), longitude.sin());
                let distance = -between(early.z, late.z) * target.latitude.tan();
                opportunities.push(Opportunity {
                    time,
                    half_window: self.half_window
                        * (early.pair_range / MAX_RANGE).max(LEAST_WINDOW),
                    target: index,
                    height: between(early.height(), late.height()),
                    condition: self.gramians.condition(time, direction, distance),
                });
            }
        }
        opportunities.sort_by(|a, b| a.time.total_cmp(&b.time));
        opportunities
    }
}
