//! The decision vector of a tour.

use std::f64::consts::{PI, TAU};
use std::ops::RangeInclusive;

use periapse_astro_core::time::Span;
use periapse_astro_core::{Matrix3, Vector3};
use periapse_lambert::Direction;
use periapse_optim::Bounds;

use super::resonant::Resonant;
use crate::Result;
use crate::bodies::equator_of;
use crate::patched::spheres::Sphere;
use crate::patched::{Leg, Model, Plan};
use crate::search::batch::mjd2000_of;

/// Where each variable is in a decision vector, and what the chain works out beforehand.
#[derive(Clone, Debug)]
pub(crate) struct Layout {
    /// The range of each variable.
    ranges: Vec<(f64, f64)>,
    /// The first of the flight times, or for a leg that ends on a date, of those dates.
    pub tofs: usize,
    pub fractions: usize,
    pub legs: Vec<LegLayout>,
    /// From a parking orbit about the centre, the angle from the launch to the first body.
    pub parking_angle: Option<usize>,
    /// The axes of the launch's asymptote.
    pub equator: Matrix3<f64>,
    /// For each leg, what is added to the velocities at the ends of its arc; or nothing.
    pub offsets: Vec<[Vector3<f64>; 2]>,
}

#[derive(Clone, Debug)]
pub(crate) struct LegLayout {
    /// The length of the stay before it.
    pub stay: Option<usize>,
    /// The excess speed with which it sets off, if that does not follow from its arc.
    pub speed: Option<usize>,
    /// In MGA-1DSM, the periapsis and plane angle of the flyby before it, or else the direction in
    /// which it sets off.
    pub aim: [usize; 2],
    /// What picks its arc, if it may have revolutions.
    pub branch: Option<usize>,
    pub resonant: Option<Resonant>,
    pub direction: Direction,
    /// That of the body which it leaves.
    pub sphere: Sphere,
}

fn pair(range: &RangeInclusive<f64>) -> (f64, f64) {
    (*range.start(), *range.end())
}

impl Layout {
    /// With no resonant legs but those that `plan` names. Stored vectors rely on the order.
    pub fn new(plan: &Plan) -> Result<Self> {
        let dates = |it: Span| (mjd2000_of(it.start), mjd2000_of(it.end));
        let mut ranges = vec![dates(plan.window)];
        if let Model::Mga1Dsm { launch_v_inf } = &plan.model {
            ranges.extend([pair(launch_v_inf), (0.0, 1.0), (0.0, 1.0)]);
        }
        let (tofs, count) = (ranges.len(), plan.legs.len());
        let time = |leg: &Leg| leg.arrive.map_or(pair(&leg.tof_days), dates);
        ranges.extend(plan.legs.iter().map(time));
        let has_manoeuvres = matches!(plan.model, Model::Mga1Dsm { .. });
        if has_manoeuvres {
            ranges.extend(plan.legs.iter().map(|leg| pair(&leg.manoeuvre_fraction)));
            let aim = |leg: &Leg| match leg.stay {
                Some(_) => [(0.0, 1.0); 2],
                None => [pair(&leg.flyby.periapsis_radii), (-PI, PI)],
            };
            for part in 0..2 {
                ranges.extend(plan.flyby_legs().iter().map(|leg| aim(leg)[part]));
            }
        }
        let mut layout = Self {
            ranges,
            tofs,
            fractions: tofs + count,
            legs: Vec::new(),
            parking_angle: None,
            equator: equator_of(&plan.from.name, plan.window.start),
            offsets: Vec::new(),
        };
        for (index, leg) in plan.legs.iter().enumerate() {
            let (fewest, most) = leg.revs.clone().into_inner();
            let branches = ((2 * fewest).saturating_sub(1).into(), (2 * most).into());
            let branch = (most > 0).then(|| layout.push(branches));
            layout.legs.push(LegLayout {
                stay: None,
                speed: (has_manoeuvres && index == 0).then_some(1),
                aim: match index {
                    0 => [2, 3],
                    _ => [2 * count - 1, 3 * count - 2].map(|first| tofs + first + index),
                },
                branch,
                resonant: None,
                direction: plan.direction(index)?,
                sphere: Sphere::of(plan, index),
            });
        }
        for (index, leg) in plan.legs.iter().enumerate() {
            if let Some(stay) = plan.stay_before(index) {
                layout.legs[index].stay = Some(layout.push(pair(&stay.days)));
                layout.legs[index].speed = has_manoeuvres.then(|| layout.push((0.0, 1.0)));
            }
            if leg.resonance.is_some() {
                layout.add_resonant(plan, index)?;
            }
        }
        layout.parking_angle = plan.leaves_the_centre().then(|| layout.push((0.0, TAU)));
        Ok(layout)
    }

    /// With the variables of each further leg that may be resonant, if there is one.
    pub fn widened(&self, plan: &Plan) -> Result<Option<Self>> {
        let mut wider = self.clone();
        for (index, leg) in self.legs.iter().enumerate() {
            if leg.sphere.is_return && leg.resonant.is_none() && !plan.ignores_spheres {
                wider.add_resonant(plan, index)?;
            }
        }
        Ok((wider.ranges.len() > self.ranges.len()).then_some(wider))
    }

    fn add_resonant(&mut self, plan: &Plan, index: usize) -> Result<()> {
        let Some(resonant) = Resonant::of(plan, index, self.ranges.len())? else {
            return Ok(());
        };
        self.ranges.extend(Resonant::RANGES);
        self.legs[index].resonant = Some(resonant);
        let sets_off = index == 0 || self.legs[index].stay.is_some();
        if sets_off && self.legs[index].speed.is_none() {
            self.legs[index].speed = Some(self.push((0.0, 1.0)));
        }
        Ok(())
    }

    fn push(&mut self, range: (f64, f64)) -> usize {
        self.ranges.push(range);
        self.ranges.len() - 1
    }

    pub fn bounds(&self) -> Result<Bounds> {
        let branches = self.legs.iter().filter_map(|leg| leg.branch);
        Ok(Bounds::new(self.ranges.clone())?.integers(branches)?)
    }
}
