//! One flyby of a chain, as a problem in (m, n, θ) with two objectives.
//!
//! The flyby gives a period of m/n months, at the angle θ about the Moon's velocity, so the craft
//! meets the Moon again after m months. The problem is to maximise the score of the best schedule
//! until then, and to minimise that time, subject to the limits of the [`Flyby`].
//!
//! # References
//! - Rincón Pérez (2016), chapter 3.

use std::f64::consts::TAU;
use std::sync::Arc;

use periapse_astro_core::State;
use periapse_astro_core::conic::generic::propagate;
use periapse_astro_core::simd::{LaneTask, Lanes, Mask, Vec3, dispatch};
use periapse_dynamics::Craft;
use periapse_optim::{Bounds, Outputs, Problem};

use super::baseline::{Baseline, Opportunity};
use super::chain::{Alignment, Chain, Link};
use crate::Result;
use crate::gtoc8::model::rules::{
    DAY, MAX_DURATION, MIN_HEIGHT, MIN_SPACING, MU, POINTING_TOLERANCE,
};
use crate::gtoc8::problem::ascent::Arrival;
use crate::gtoc8::problem::orbit::Flyby;
use crate::gtoc8::{Catalogue, Triangle};

/// The most sources that one orbit is credited with passing over. About one a month is usual.
const MAX_ALIGNMENTS: usize = 64;
/// Leaves room for the rounding of a long flight.
const POINTING: f64 = 0.995 * POINTING_TOLERANCE;

/// What is the same for every flyby.
pub(crate) struct Setting {
    pub catalogue: Catalogue,
    pub arrival: &'static Arrival,
    pub baseline: Baseline,
    pub end: f64,
    opportunities: Vec<Opportunity>,
    bounds: Bounds,
}

impl Setting {
    /// `most` is the largest m and n.
    pub fn new(
        catalogue: Catalogue,
        arrival: &'static Arrival,
        baseline: Baseline,
        most: [usize; 2],
    ) -> Result<Arc<Self>> {
        let [first, second] = baseline.arrivals();
        let start = arrival.time().max(first.time()).max(second.time());
        let end = arrival
            .departure()
            .min(first.departure())
            .min(second.departure())
            + MAX_DURATION;
        let [months, revolutions] = most.map(|it| (1.0, it as f64));
        Ok(Arc::new(Self {
            opportunities: baseline.opportunities(catalogue.sources(), start, end),
            bounds: Bounds::new([months, revolutions, (0.0, TAU)])?.integers([0, 1])?,
            catalogue,
            arrival,
            baseline,
            end,
        }))
    }
}

/// The next flyby of a chain: the Moon's revolutions until the one after, the spacecraft's, and the
/// angle about the Moon's velocity. It minimises the negative of the score, and the days.
pub(crate) struct NextFlyby {
    pub setting: Arc<Setting>,
    pub chain: Chain,
}

/// The sources that an orbit passes over, each with the best schedule that ends on it.
struct Alignments {
    len: usize,
    /// The alignment, the schedule's score, and the alignment before it.
    schedules: [(Alignment, f64, Option<usize>); MAX_ALIGNMENTS],
}

impl Alignments {
    fn best_by(&self, time: f64) -> (f64, Option<usize>) {
        let earlier = self.schedules[..self.len].iter().enumerate();
        (earlier.filter(|(_, it)| it.0.time <= time))
            .map(|(index, it)| (it.1, Some(index)))
            .fold(
                (0.0, None),
                |best, it| if it.0 > best.0 { it } else { best },
            )
    }
}

impl NextFlyby {
    pub fn first(setting: Arc<Setting>) -> Self {
        let chain = Chain::from(&setting.arrival.craft);
        Self { setting, chain }
    }

    /// The chain with this flyby and its observations added.
    pub fn chain_after(&self, x: &[f64]) -> Chain {
        let link = Link::of(x);
        let craft = self.flyby(&link).craft;
        let alignments = self.alignments(&craft, link.duration());
        let last = alignments.best_by(f64::INFINITY).1;
        let backwards = std::iter::successors(last, |&index| alignments.schedules[index].2);
        let mut schedule: Vec<_> = backwards
            .map(|index| alignments.schedules[index].0)
            .collect();
        schedule.reverse();
        (self.chain).then(link, &craft, &schedule, self.setting.catalogue.sources())
    }

    fn flyby(&self, link: &Link) -> Flyby {
        Flyby::new(&self.chain.craft(), link.period(), link.angle)
    }

    fn alignments(&self, craft: &Craft, duration: f64) -> Alignments {
        let all = &self.setting.opportunities;
        let from = craft.time.max(self.chain.last_observation() + MIN_SPACING);
        let [first, last] =
            [from, craft.time + duration].map(|time| all.partition_point(|it| it.time < time));
        let mut alignments = Alignments {
            len: 0,
            schedules: [Default::default(); MAX_ALIGNMENTS],
        };
        let check = |opportunity: &Opportunity| {
            let r = propagate(MU, craft.state.into(), opportunity.time - craft.time).r;
            let triangle = Triangle::of(&[opportunity.ends[0], opportunity.ends[1], r.into()]);
            let is_seen = triangle.pointing_error(&opportunity.direction) <= POINTING
                && triangle.height >= 1.01 * MIN_HEIGHT;
            if is_seen && alignments.len < MAX_ALIGNMENTS {
                let alignment = Alignment {
                    time: opportunity.time,
                    source: opportunity.source,
                    height: triangle.height,
                };
                let gain = self
                    .chain
                    .gain(&alignment, self.setting.catalogue.sources());
                let (score, before) = alignments.best_by(alignment.time - MIN_SPACING);
                alignments.schedules[alignments.len] = (alignment, score + gain, before);
                alignments.len += 1;
            }
        };
        dispatch(Sift(craft, &all[first.min(last)..last], check));
        alignments
    }
}

/// Passes on the few opportunities at which the spacecraft is near the plane across the source.
struct Sift<'a, F>(&'a Craft, &'a [Opportunity], F);

impl<F: FnMut(&Opportunity)> LaneTask for Sift<'_, F> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) {
        let Self(craft, opportunities, mut check) = self;
        let start = State {
            r: Vec3::constant(lanes, &craft.state.r),
            v: Vec3::constant(lanes, &craft.state.v),
        };
        for block in opportunities.chunks(L::WIDTH) {
            let r = propagate(MU, start, lanes.gather(block, |it| it.time - craft.time)).r;
            let side = r - Vec3::gather(lanes, block, |it| &it.ends[0]);
            let depth = side.dot(Vec3::gather(lanes, block, |it| &it.direction));
            let excess = depth.square() - side.norm_squared() * (POINTING * POINTING);
            if excess.at_most(0.0).any() {
                let near = block.iter().zip(excess.to_array());
                near.filter(|it| it.1 <= 0.0).for_each(|it| check(it.0));
            }
        }
    }
}

impl Problem for NextFlyby {
    fn bounds(&self) -> &Bounds {
        &self.setting.bounds
    }

    fn outputs(&self) -> Outputs {
        Outputs::default().objectives(2).inequalities(Flyby::LIMITS)
    }

    fn evaluate(&self, x: &[f64], outputs: &mut [f64]) {
        let link = Link::of(x);
        let flyby = self.flyby(&link);
        outputs[0] = match flyby.is_possible() {
            true => {
                -self
                    .alignments(&flyby.craft, link.duration())
                    .best_by(f64::INFINITY)
                    .0
            }
            false => 0.0,
        };
        outputs[1] = link.duration() / DAY;
        outputs[2..].copy_from_slice(&flyby.excesses);
    }
}
