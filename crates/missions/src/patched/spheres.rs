//! What a search must know of spheres of influence.
//!
//! Patched conics shrink each sphere to a point. A search will exploit that: an arc from a body
//! back to itself can be the body's own orbit, which delays the launch for nothing, and a flyby
//! with no turn passes at any distance. So, with Laplace's radius R = r (μ/μ₀)^(2/5),
//!
//! - a flyby's periapsis is within R;
//! - a leg gets further than R from the body that it leaves;
//! - a manoeuvre within R comes in the first √(R³/μ) of the leg, which is over twice as long as any
//!   escape from the sphere takes;
//! - a resonant leg does not meet its body on the way.
//!
//! A breach of one is measured from 0, at its limit, to 1.

use std::f64::consts::TAU;

use periapse_astro_core::constants::DAY;
use periapse_astro_core::simd::{Lanes, MAX_WIDTH, Mask, Real, Vec3};
use periapse_astro_core::{State, conic};

use super::{Plan, Resonance};
use crate::bodies::Waypoint;
use crate::search::batch::{state_of, time_of};

/// The search keeps this factor clear of each limit, so that its results hold whichever distance
/// along a planet's orbit the radius is worked out from.
const CLEARANCE: f64 = 1.15;
/// In the time t of up to a radian of a body's orbit, a craft that leaves it at v∞ gets at least
/// 0.77 v∞ t away, by Hill's equations. So this many radii of straight flight surely leave the sphere.
const SURELY_OUT: f64 = 3.0;
/// The share of its radius by which the search keeps clear of a planet at the centre.
const GRAZE: f64 = 1e-3;
/// The radii that a craft must pass clear of its body halfway. It is over [`CLEARANCE`], since the miss
/// is along a straight line from a time that is not quite the nearest.
const MEETING: f64 = 1.5;
/// When a doubtful leg is looked at, in eighths of its time. Most are out at the first.
const EIGHTHS: [f64; 8] = [4.0, 2.0, 6.0, 1.0, 3.0, 5.0, 7.0, 8.0];

/// The sphere of the body at the start of one leg.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sphere {
    leg: usize,
    /// R/r. Zero switches every rule off.
    ratio: f64,
    /// Whether the leg ends at the same body.
    pub is_return: bool,
}

/// A state, and its date in MJD2000.
pub(crate) type Dated<R> = (R, State<Vec3<R>>);

/// One leg in each lane, as two conics, which are the same if it has no manoeuvre.
#[derive(Clone, Copy)]
pub(crate) struct Arcs<R> {
    /// The body on departure.
    pub body: Dated<R>,
    pub first: Dated<R>,
    pub second: Dated<R>,
    pub end: R,
}

impl Sphere {
    pub fn of(plan: &Plan, leg: usize) -> Self {
        let ratio = (plan.body(leg).mu / plan.centre_mu).powf(0.4);
        let has_none = plan.ignores_spheres || (leg == 0 && plan.leaves_the_centre());
        Self {
            leg,
            ratio: if has_none { 0.0 } else { ratio },
            is_return: plan.body(leg).name == plan.body(leg + 1).name,
        }
    }

    /// The highest periapsis of a flyby at `distance` from the centre. A body that is larger than
    /// its sphere bends no path, and may be passed at any distance.
    #[inline(always)]
    pub fn highest_periapsis<R: Real>(&self, body: &Waypoint, distance: R) -> R {
        let radius = distance * self.ratio;
        let is_felt = radius.greater(body.radius);
        R::select(is_felt, radius / CLEARANCE, radius.constant(f64::MAX))
    }

    /// Whether `periapsis` may be above [`Self::highest_periapsis`] in some lane, for a body at `r`.
    #[inline(always)]
    pub fn may_be_missed<R: Real>(&self, r: Vec3<R>, periapsis: R) -> bool {
        let highest = r.norm_squared() * (0.99 * self.ratio / CLEARANCE).powi(2);
        self.ratio > 0.0 && periapsis.square().greater(highest).any()
    }

    /// How long a manoeuvre within the sphere may come after the start of the leg.
    #[inline(always)]
    pub fn longest_wait_days<R: Real>(&self, plan: &Plan, distance: R) -> R {
        let radius = distance * self.ratio;
        radius * (radius / plan.body(self.leg).mu).sqrt() / (CLEARANCE * DAY)
    }

    /// Whether every lane is plainly out of the sphere after `days`, and not bound back to it. It is
    /// [`Self::may_hold`] with no root or division, which spares most legs the rest.
    #[inline(always)]
    pub fn is_surely_left<R: Real>(
        &self,
        plan: &Plan,
        r: Vec3<R>,
        v_inf: Vec3<R>,
        days: R,
    ) -> bool {
        if self.ratio == 0.0 || self.is_return {
            return self.ratio == 0.0;
        }
        let (distance, speed) = (r.norm_squared(), v_inf.norm_squared());
        let reach = (SURELY_OUT * self.ratio).powi(2);
        let in_time = (speed * days.square() * (DAY * DAY)).greater(distance * reach);
        let in_a_radian = (speed.square() * distance).greater((reach * plan.centre_mu).powi(2));
        (in_time & in_a_radian).all()
    }

    /// Whether a craft with this excess speed may still be within the sphere after `days`.
    #[inline(always)]
    pub fn may_hold<R: Real>(&self, plan: &Plan, distance: R, v_inf: R, days: R) -> R::Mask {
        let radian = distance * (distance / plan.centre_mu).sqrt();
        (v_inf * radian.min(days * DAY)).less(distance * (SURELY_OUT * self.ratio))
    }

    /// The breach of the rules for a leg, in the lanes that are `doubtful`.
    #[inline(always)]
    pub fn lingering<L: Lanes>(&self, plan: &Plan, doubtful: L::Mask, arcs: Arcs<L>) -> L {
        let zero = arcs.end.constant(0.0);
        if !doubtful.any() {
            return zero;
        }
        let mut states = [[State::default(); MAX_WIDTH]; 3];
        let mut dates = [[0.0; MAX_WIDTH]; 3];
        for (index, (date, state)) in [arcs.body, arcs.first, arcs.second].into_iter().enumerate() {
            state.store(&mut states[index][..L::WIDTH]);
            dates[index] = date.to_array();
        }
        let mut ends = arcs.end.or_nan(doubtful).to_array();
        for (lane, end) in ends[..L::WIDTH].iter_mut().enumerate() {
            let dated = |index: usize| (time_of(dates[index][lane]), states[index][lane]);
            *end = match end.is_nan() {
                true => 0.0,
                false => self.breach(plan, [0, 1, 2].map(dated), time_of(*end)),
            };
        }
        zero.load(&ends)
    }

    /// The breach of a leg of these revolutions, of the body and of the craft, that meets the body on
    /// the way: by being a shorter resonance repeated, or at the far node of a 1:1 orbit.
    #[inline(always)]
    pub fn meeting<L: Lanes>(&self, plan: &Plan, [n, m]: [L; 2], arcs: Arcs<L>) -> L {
        let (mut repeats, craft_revs) = (n.to_array(), m.to_array());
        for (body_revs, craft_revs) in repeats.iter_mut().zip(craft_revs).take(L::WIDTH) {
            let repeats = *body_revs > 0.0 && Resonance::new(*body_revs, craft_revs).repeats();
            *body_revs = f64::from(repeats && self.ratio > 0.0);
        }
        let repeats = n.load(&repeats);
        let is_abreast = ((n - 1.0).abs() + (m - 1.0).abs()).less(0.25);
        if !is_abreast.any() {
            return repeats;
        }
        let halfway = (arcs.first.0 + arcs.end) * 0.5;
        let is_early = halfway.less(arcs.second.0);
        let ((start, first), (manoeuvre, second)) = (arcs.first, arcs.second);
        let from = State {
            r: Vec3::select(is_early, first.r, second.r),
            v: Vec3::select(is_early, first.v, second.v),
        };
        let days = halfway - L::select(is_early, start, manoeuvre);
        let craft = conic::generic::propagate(plan.centre_mu, from, days * DAY);
        let body = state_of(&*plan.legs[self.leg].to.ephemeris, halfway);
        let miss = (craft.r - body.r).cross((craft.v - body.v).unit()).norm();
        let depth = -miss / (body.r.norm() * (MEETING * self.ratio)) + 1.0;
        L::select(is_abreast & depth.greater(0.0), depth, repeats)
    }

    /// Of one lane, whose times are in seconds.
    #[inline(never)]
    fn breach(&self, plan: &Plan, [body, first, second]: [(f64, State); 3], end: f64) -> f64 {
        let on_conic = |(start, state): (f64, State), time: f64| {
            State::from(conic::generic::propagate(
                plan.centre_mu,
                state.into(),
                time - start,
            ))
        };
        let bodies = [self.leg, self.leg + usize::from(self.is_return)].map(|it| plan.body(it));
        // 1 at the body, and 0 once well outside its sphere.
        let depth = |time: f64| {
            let known = bodies
                .iter()
                .find_map(|it| it.ephemeris.state_at(time).ok());
            let place = known.unwrap_or_else(|| on_conic(body, time)).r;
            let craft = on_conic(if time < second.0 { first } else { second }, time).r;
            (1.0 - (craft - place).norm() / (CLEARANCE * self.ratio * place.norm())).max(0.0)
        };
        let is_late = second.0 - first.0 > self.longest_wait_days(plan, body.1.r.norm()) * DAY;
        let mut least: f64 = 1.0;
        for eighths in EIGHTHS {
            if least > 0.0 {
                least = least.min(depth(first.0 + (end - first.0) * eighths / 8.0));
            }
        }
        if is_late {
            least.max(depth(second.0))
        } else {
            least
        }
    }
}

/// How deep the conic from `start` to `end`, in `days`, goes into the centre.
#[inline(always)]
pub(crate) fn through_the_centre<R: Real>(
    plan: &Plan,
    start: State<Vec3<R>>,
    end: State<Vec3<R>>,
    days: R,
) -> R {
    let orbit = conic::generic::shape(plan.centre_mu, start);
    let binding = orbit.inverse_axis.max(0.0);
    let turns = days * DAY * binding * (binding * plan.centre_mu).sqrt() / TAU;
    let (falls, rises) = (
        start.r.dot(start.v).less(0.0),
        end.r.dot(end.v).greater(0.0),
    );
    let ends_lower = end.r.norm_squared().less(start.r.norm_squared());
    let rounds_periapsis =
        turns.at_least(1.0) | (falls & rises) | (rises & ends_lower) | (falls & !ends_lower);
    let depth = -orbit.periapsis() / (plan.centre_radius * (1.0 + GRAZE)) + 1.0;
    R::select(rounds_periapsis, depth.max(0.0), days.constant(0.0))
}
