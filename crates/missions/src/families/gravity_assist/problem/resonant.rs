//! Legs that return to their body after n of its revolutions, whole or odd halves.
//!
//! The ends of such a leg are in line with the centre, so Lambert's problem has no plane, and nearly
//! so it has the wrong one. Here the leg leaves with the excess speed v∞ that it came with, on an
//! orbit that is back on that line in time.
//!
//! - For a whole n the craft makes m revolutions, which fixes its period, its speed v, and the pump
//!   angle α from the body's velocity V: v² = V² + v∞² + 2 V v∞ cos α. The crank angle, about V, is free.
//! - For an odd half, Lambert's problem in any plane gives the radial and transverse velocities, and
//!   v∞ fixes the inclination i: v∞² = (v_r − V_r)² + v_t² + V_t² − 2 v_t V_t cos i. Its sign is free.
//!
//! The body passes the line δt before the leg ends. A manoeuvre in the last revolution makes that up.
//!
//! # References
//! - Strange, Russell and Buffington (2007), "Mapping the V-infinity globe".
//! - Russell and Ocampo (2005), "Geometric analysis of free-return trajectories following a
//!   gravity-assisted flyby".

use std::f64::consts::{PI, TAU};

use periapse_astro_core::constants::DAY;
use periapse_astro_core::simd::{Lanes, Mask, Vec3};
use periapse_astro_core::{State, Vector3};
use periapse_lambert::{Direction, Izzo};

use crate::error::Part;
use crate::patched::resonance::{WINDOW, flight_days, period_days};
use crate::patched::{Plan, Resonance};
use crate::search::batch::Candidates;
use crate::{Error, Result};

/// The craft is timed to cross the line within this many δt of the body, which leaves room for the
/// drift that its manoeuvre causes.
const TRIM: f64 = 4.0;
/// The part of its last revolution that is left after the manoeuvre. Near 0 or 1 that is dear.
const LAST_ARC: [f64; 2] = [0.05, 0.95];
/// The `choice` from which a leg is resonant, and from which it is by odd halves. Those are seldom
/// of use, so they have a small share.
const CHOICES: [f64; 2] = [0.45, 0.9];

/// A leg that may be resonant.
#[derive(Clone, Debug)]
pub(crate) struct Resonant {
    /// The first of its variables.
    first: usize,
    mu: f64,
    /// The body's.
    period_days: f64,
    named: Option<Resonance>,
    /// As [`CHOICES`], for the kinds of resonance that its flight times allow.
    choices: [f64; 2],
    /// The fewest and the most whole revolutions of the craft.
    revs: [f64; 2],
}

/// Whether a leg is resonant in each lane, and how long it takes.
#[derive(Clone, Copy)]
pub(crate) struct Timing<L: Lanes> {
    pub is_resonant: L::Mask,
    is_half: L::Mask,
    /// Zero if it is not resonant.
    pub body_revs: L,
    pub days: L,
}

/// How a leg starts.
#[derive(Clone, Copy)]
pub(crate) struct Approach<L> {
    pub body: State<Vec3<L>>,
    /// The incoming excess velocity.
    pub v_inf: Vec3<L>,
    /// The most that a flyby turns it.
    pub turn: L,
}

/// The start of a resonant leg.
#[derive(Clone, Copy)]
pub(crate) struct Aim<L> {
    pub v_inf: Vec3<L>,
    pub craft_revs: L,
    /// Until the manoeuvre.
    pub coast_days: L,
}

impl Resonant {
    /// The choice of a resonance; the change of pump angle, as a share of the most; the change of
    /// crank angle; the trim of the time; and the place of the manoeuvre. All zeros is no resonance.
    pub const RANGES: [(f64, f64); 5] = [(0., 1.), (-1., 1.), (-PI, PI), (-1., 1.), (0., 1.)];

    /// Leg `index`, which returns to its body, if it can be resonant.
    pub fn of(plan: &Plan, index: usize, first: usize) -> Result<Option<Self>> {
        let leg = &plan.legs[index];
        let (shortest, longest) = leg.tof_days.clone().into_inner();
        let period = period_days(plan, index).unwrap_or(f64::NAN);
        let fits = |revs: f64| {
            let [early, late] = flight_days(period, revs);
            revs > 0.0 && early <= longest && shortest <= late
        };
        if let Some(Resonance { body_revs, .. }) = leg.resonance.filter(|it| !fits(it.body_revs)) {
            let (number, name, days) = (index + 1, &leg.to.name, body_revs * period);
            return Err(Error::Plan {
                part: Part::Leg(index),
                message: format!(
                    "leg {number} takes {shortest} to {longest} days, but {body_revs} revolutions \
                     of {name} take {days:.2}"
                ),
            });
        }
        let below = (shortest / period).floor();
        let [whole, half] = [0.0, 0.5].map(|part| fits(below + part) || fits(below + part + 1.0));
        let choices = match (leg.resonance, whole, half) {
            (Some(named), ..) if named.body_revs.fract() == 0.0 => [0.0, 2.0],
            (Some(_), ..) => [0.0, 0.0],
            (None, true, true) => CHOICES,
            (None, true, false) => [CHOICES[0], 2.0],
            (None, false, true) => [CHOICES[1]; 2],
            (None, false, false) => return Ok(None),
        };
        // m revolutions are on the border between Lambert's arcs of m − 1 and of m.
        let revs = match (leg.resonance, leg.revs.clone().into_inner()) {
            (Some(named), _) => [named.craft_revs; 2],
            (None, (_, 0)) => [1.0, f64::MAX],
            (None, (fewest, most)) => [fewest.max(1), most + 1].map(f64::from),
        };
        Ok(Some(Self {
            first,
            mu: plan.centre_mu,
            period_days: period,
            named: leg.resonance,
            choices,
            revs,
        }))
    }

    /// A resonant leg's flight time is `days` drawn in towards the nearest resonance, so that a
    /// search need not hit a narrow window. It stays within `allowed`.
    #[inline(always)]
    pub fn time<L: Lanes>(
        &self,
        x: &Candidates<'_, L>,
        body: State<Vec3<L>>,
        days: L,
        allowed: [L; 2],
    ) -> Timing<L> {
        let (choice, period) = (x.variable(self.first), self.period_days);
        let is_half = choice.at_least(self.choices[1]);
        let half = L::select(is_half, x.zero + 0.5, x.zero);
        let revs = match self.named {
            Some(named) => x.zero + named.body_revs,
            None => ((days / period - half).nearest_integer() + half).max(-half + 1.0),
        };
        // Half a turn from true anomaly ν takes π + 4 e sin ν of mean anomaly, to second order in e.
        let State { r, v } = body;
        let e_sin = r.dot(v) * (r.cross(v).norm_squared() / r.norm_squared()).sqrt() / self.mu;
        let exact = (revs + half * e_sin * (4.0 / PI)) * period;
        let drawn = match self.named {
            Some(_) => days,
            None => (exact + (days - revs * period) * (2.0 * WINDOW))
                .max(allowed[0])
                .min(allowed[1]),
        };
        let reach = self.named.map_or(WINDOW * period, |_| f64::MAX);
        let is_resonant = choice.at_least(self.choices[0]) & (drawn - exact).abs().at_most(reach);
        Timing {
            is_resonant,
            is_half: is_half & is_resonant,
            body_revs: L::select(is_resonant, revs, x.zero),
            days: L::select(is_resonant, drawn, days),
        }
    }

    /// How to leave so as to meet the body at `target`. `branch` is that of a Lambert arc.
    #[inline(always)]
    pub fn aim<L: Lanes>(
        &self,
        x: &Candidates<'_, L>,
        timing: Timing<L>,
        approach: Approach<L>,
        target: State<Vec3<L>>,
        (revs, long_period): (L, L::Mask),
    ) -> Aim<L> {
        let (pump, crank) = (x.variable(self.first + 1), x.variable(self.first + 2));
        let (trim, place) = (x.variable(self.first + 3), x.variable(self.first + 4));
        let r = approach.body.r;
        let opposite = r.unit() * -target.r.norm();
        let node = Vec3::select(timing.is_half, opposite, r);
        let late = (target.r - node).dot(target.v) / target.v.norm_squared();
        let time = timing.days * DAY - late * (trim * TRIM + 1.0);
        let (mut v_inf, mut craft_revs) = self.whole(approach, time, pump, crank);
        if timing.is_half.any() {
            let revs = self.named.map_or(revs, |it| x.zero + it.craft_revs.floor());
            // With a named resonance the leg may have no variable for its branch.
            let long_period = self.named.map_or(long_period, |_| pump.greater(0.0));
            let half = self.half(approach, target.r.norm(), time, (revs, long_period), crank);
            v_inf = Vec3::select(timing.is_half, half, v_inf);
            craft_revs = L::select(timing.is_half, revs + 0.5, craft_revs);
        }
        let left = place * (LAST_ARC[1] - LAST_ARC[0]) + LAST_ARC[0];
        Aim {
            v_inf,
            craft_revs,
            coast_days: timing.days * (-left / craft_revs.max(1.0) + 1.0),
        }
    }

    /// The excess velocity and the revolutions of the orbit that is back after `time`, and whose pump
    /// angle is nearest to the one asked for.
    #[inline(always)]
    fn whole<L: Lanes>(&self, approach: Approach<L>, time: L, pump: L, crank: L) -> (Vec3<L>, L) {
        let Approach { body, v_inf, turn } = approach;
        let (ahead, speed, excess) = (body.v.unit(), body.v.norm(), v_inf.norm());
        let (along, across) = (v_inf.dot(ahead), ahead.cross(v_inf));
        let (sin, cos) = (pump * turn).sin_cos();
        let pumped = along * cos - across.norm() * sin;
        // μ/a = 2μ/r − v², with v² = V² + v∞² + 2 V v∞ cos α.
        let unpumped = body.r.norm().recip() * (2.0 * self.mu) - speed.square() - excess.square();
        let binding = (unpumped - speed * pumped * 2.0).max(0.0);
        let revs = (time * binding * binding.sqrt() / (TAU * self.mu)).nearest_integer();
        let revs = revs.max(self.revs[0]).min(self.revs[1]);
        let binding = (revs * (TAU * self.mu) / time).powf(2.0 / 3.0);
        let along = ((unpumped - binding) / (speed * 2.0))
            .min(excess)
            .max(-excess);
        let ((sin, cos), normal) = (crank.sin_cos(), across.unit());
        let sideways = normal.cross(ahead).mul_add(cos, normal * sin);
        let off_track = ((excess - along) * (excess + along)).sqrt();
        (ahead.mul_add(along, sideways * off_track), revs)
    }

    /// The excess velocity of the orbit that is opposite, at `distance`, after `time`.
    #[inline(always)]
    fn half<L: Lanes>(
        &self,
        Approach { body, v_inf, .. }: Approach<L>,
        distance: L,
        time: L,
        (revs, long_period): (L, L::Mask),
        side: L,
    ) -> Vec3<L> {
        let zero = time.constant(0.0);
        let ends = (
            Vec3::new(body.r.norm(), zero, zero),
            Vec3::new(-distance, zero, zero),
        );
        let solver = Izzo::new(self.mu).direction(Direction::Normal(Vector3::z()));
        let (planar, _) = solver.solve_lanes(ends.0, ends.1, time, revs, long_period);
        let (radial, normal) = (body.r.unit(), body.r.cross(body.v).unit());
        let transverse = normal.cross(radial);
        let (rising, crossing) = (planar.x - body.v.dot(radial), body.v.dot(transverse));
        let sum = rising.square() + planar.y.square() + crossing.square() - v_inf.norm_squared();
        let cos = (sum / (planar.y * crossing * 2.0)).min(1.0).max(-1.0);
        let sin = (-cos.square() + 1.0).sqrt().negate_if(side.less(0.0));
        let level = transverse.mul_add(cos, normal * sin);
        radial.mul_add(planar.x, level * planar.y) - body.v
    }
}
