//! Crossings of a section by many trajectories. Lanes notice a crossing; `f64` then locates it.

use periapse_astro_core::internal::root;
use periapse_astro_core::simd::{LaneTask, Lanes, MAX_WIDTH, Mask};

use super::walker::Walker;
use super::{Expand, MAX_TERMS, Taylor};
use crate::Result;
use crate::integrate::batch::{Leg, load};
use crate::integrate::clock::Clock;
use crate::integrate::flight::PROBES;
use crate::integrate::section::Section;
use crate::integrate::trajectory::horner;

pub(super) type Points<const N: usize> = Vec<(f64, [f64; N])>;

pub(super) struct Poincare<'a, M, const N: usize> {
    pub settings: Taylor,
    pub model: &'a M,
    pub legs: &'a [Leg<N>],
    pub section: &'a Section<N>,
    pub count: usize,
}

impl<M: Expand<N>, const N: usize> LaneTask for Poincare<'_, M, N> {
    type Output = Vec<Result<Points<N>>>;

    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) -> Self::Output {
        let limits = &self.settings.limits;
        let mut results = Vec::with_capacity(self.legs.len());
        for legs in self.legs.chunks(L::WIDTH) {
            let (mut clock, state) = load(lanes, self.model, legs);
            let mut walker = Walker::new(&self.settings, state, lanes);
            let mut found = vec![Points::new(); legs.len()];
            loop {
                let full = lanes.gather(&found, |points| f64::from(points.len() >= self.count));
                clock.halt(full.greater(0.5));
                if !clock.tick(limits) {
                    break;
                }
                let start = clock.time;
                walker.step(self.model, &mut clock);
                self.examine(&walker, start, clock.time - start, &mut found);
            }
            let (times, ends) = (clock.time.to_array(), clock.end.to_array());
            for (lane, (leg, points)) in legs.iter().zip(found).enumerate() {
                let mut verdict = leg.check_for(self.model);
                if points.len() < self.count {
                    let stopped = Clock::new(times[lane], ends[lane]);
                    verdict = verdict.and(stopped.verdict(leg.end, limits));
                }
                results.push(verdict.map(|()| points));
            }
        }
        results
    }
}

impl<M, const N: usize> Poincare<'_, M, N> {
    /// Adds the crossings of the step just taken to `found`.
    #[inline(always)]
    fn examine<L: Lanes>(&self, walker: &Walker<L, N>, start: L, step: L, found: &mut [Points<N>]) {
        let Section {
            plane, crossing, ..
        } = self.section;
        let mut heights = [[step]; MAX_TERMS];
        let heights = &mut heights[..walker.terms().len()];
        for (height, term) in heights.iter_mut().zip(walker.terms()) {
            height[0] = plane.project(term, step);
        }
        heights[0][0] = heights[0][0] - plane.offset;

        let mut before = (step.constant(0.0), heights[0][0]);
        for probe in 1..=PROBES {
            let elapsed = step * (probe as f64 / PROBES as f64);
            // The last probe is exactly where the next step's first will be.
            let height = match probe {
                PROBES => plane.project(&walker.state, step) - plane.offset,
                _ => horner(heights, elapsed)[0],
            };
            let crosses = crossing.is_between(before.1, height, step.less(0.0));
            if crosses.any() {
                let flags = L::select(crosses, step.constant(1.0), step.constant(0.0)).to_array();
                for (lane, points) in found.iter_mut().enumerate() {
                    if flags[lane] == 0.0 || points.len() >= self.count {
                        continue;
                    }
                    let near = (one(before.0, lane), one(before.1, lane));
                    let far = (one(elapsed, lane), one(height, lane));
                    let (heights, count) = (of_lane(heights, lane), heights.len());
                    let time = root::bracketed(|t| horner(&heights[..count], t)[0], near, far);
                    let state = horner(&of_lane(walker.terms(), lane)[..count], time);
                    if self.section.admits(&state) {
                        points.push((one(start, lane) + time, state));
                    }
                }
            }
            before = (elapsed, height);
        }
    }
}

#[inline(always)]
fn one<L: Lanes>(value: L, lane: usize) -> f64 {
    value.to_array()[lane % MAX_WIDTH]
}

#[inline(always)]
fn of_lane<L: Lanes, const K: usize>(terms: &[[L; K]], lane: usize) -> [[f64; K]; MAX_TERMS] {
    let mut values = [[0.0; K]; MAX_TERMS];
    for (value, &term) in values
        .as_flattened_mut()
        .iter_mut()
        .zip(terms.as_flattened())
    {
        *value = one(term, lane);
    }
    values
}
