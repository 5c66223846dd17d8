//! What a formation stands to score if it coasts on.
//!
//! Nearly all of a good score comes from sources that are seen with a flat triangle and then again
//! with a tall one. So each peak of the height is tried as the end of a campaign on one source, whose
//! earlier observations fall in the dips before it. An observation costs the square of how far the
//! spacecraft are from one plane across its source, against how far they can move by then.

use periapse_astro_core::conic::generic::propagate;
use periapse_astro_core::simd::{LaneTask, Lanes, MAX_WIDTH, Vec3, dispatch};
use periapse_astro_core::{State, Vector3};

use crate::gtoc8::Source;
use crate::gtoc8::model::rules::{
    DAY, MAX_THRUST, MIN_MASS, MIN_SPACING, MU, NEWTON, REPEAT_RATIO, SECOND_WEIGHT, THIRD_WEIGHT,
};
use crate::gtoc8::model::score::Repeats;

/// The samples between two observations.
const SPACING: usize = 6;
pub(crate) const STEP: f64 = MIN_SPACING / SPACING as f64;
pub(crate) const MAX_SAMPLES: usize = 8 * MAX_WIDTH;
/// A campaign begins at most so many samples before its peak, and ends within so many of it.
const LONGEST_CAMPAIGN: usize = 28;
const NEAR_PEAK: usize = 2;
/// A lower peak is not worth a campaign, km.
const LOWEST_PEAK: f64 = 300_000.0;
/// The last samples, within which a schedule may end at no loss.
const OPEN_END: usize = 20;
/// The time before the mission's end in which nothing new can be finished.
const DEAD_END: f64 = 25.0 * DAY;
/// The most that a spacecraft is moved for an observation, km, and what that costs in score.
const LONGEST_REACH: f64 = 130_000.0;
const STEERING_PENALTY: f64 = 3e6;
const NEVER: f64 = f64::NEG_INFINITY;

type Series = [f64; MAX_SAMPLES];

/// A formation's triangle at even times, from the first at which it may observe again.
pub(crate) struct Track {
    len: usize,
    /// Two sides, and the normal as long as the height, by component.
    vectors: [[Series; 3]; 3],
    height: Series,
    /// The time from the first sample to the mission's end.
    remaining: f64,
}

struct Sampling<'a>(&'a [State; 3], &'a mut Track);

impl LaneTask for Sampling<'_> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) {
        let Self(states, track) = self;
        let offsets = lanes.load(&std::array::from_fn(|lane| lane as f64 * STEP));
        for first in (0..track.len).step_by(L::WIDTH) {
            let time = offsets + (MIN_SPACING + first as f64 * STEP);
            let mut corners = [Vec3::new(lanes, lanes, lanes); 3];
            for (corner, state) in corners.iter_mut().zip(states) {
                let (r, v) = (
                    Vec3::constant(time, &state.r),
                    Vec3::constant(time, &state.v),
                );
                *corner = propagate(MU, State { r, v }, time).r;
            }
            let (a, b) = (corners[1] - corners[0], corners[2] - corners[0]);
            let longest = (a.norm_squared().max(b.norm_squared())).max((a - b).norm_squared());
            let normal = a.cross(b) * longest.sqrt().recip();
            for (vector, [x, y, z]) in [a, b, normal].into_iter().zip(&mut track.vectors) {
                vector.x.store(&mut x[first..]);
                vector.y.store(&mut y[first..]);
                vector.z.store(&mut z[first..]);
            }
            normal.norm().store(&mut track.height[first..]);
        }
    }
}

impl Track {
    /// At most `samples` of the coasts from `states`, with `remaining` seconds of the mission left.
    pub fn new(states: &[State; 3], remaining: f64, samples: usize) -> Self {
        let remaining = remaining - MIN_SPACING;
        let mut track = Self {
            len: samples.min((remaining / STEP + 1.0) as usize),
            vectors: [[[0.0; MAX_SAMPLES]; 3]; 3],
            height: [0.0; MAX_SAMPLES],
            remaining,
        };
        dispatch(Sampling(states, &mut track));
        track
    }

    /// What the rest of the mission should add: the best schedule within the track, and `rate` for
    /// each second after it. Campaigns may begin on any source that `is_unseen`.
    pub fn value_to_go(
        &self,
        sources: &[Source],
        open: impl Iterator<Item = (usize, Repeats)> + Clone,
        is_unseen: impl Fn(usize) -> bool,
        rate: f64,
    ) -> f64 {
        let mut best = [0.0; MAX_SAMPLES];
        for peak in self.peaks() {
            let unseen = self.nearest(peak, sources, &is_unseen);
            let unseen = unseen.map(|source| (source, Repeats::default()));
            for (source, seen) in open.clone().chain(unseen) {
                self.campaign(&sources[source], &seen, 0, peak, &mut best);
            }
        }
        let after = |sample: usize| (self.remaining - sample as f64 * STEP - DEAD_END).max(0.0);
        (self.len.saturating_sub(OPEN_END)..self.len)
            .map(|sample| best[sample] + rate * after(sample))
            .fold(0.0, f64::max)
    }

    /// What one source may still pay after an observation that is `delay` seconds from now.
    pub fn prospect(&self, source: &Source, seen: &Repeats, delay: f64) -> f64 {
        let (mut best, earliest) = ([0.0; MAX_SAMPLES], (delay / STEP).round() as usize);
        for peak in self
            .peaks()
            .filter(|&peak| peak + NEAR_PEAK >= earliest)
            .take(2)
        {
            self.campaign(source, seen, earliest, peak, &mut best);
        }
        best[self.len.saturating_sub(1)]
    }

    fn vector(&self, which: usize, sample: usize) -> Vector3<f64> {
        Vector3::from_fn(|axis, _| self.vectors[which][axis][sample])
    }

    fn neighbours(&self, sample: usize) -> [usize; 2] {
        [sample.saturating_sub(1), (sample + 1).min(self.len - 1)]
    }

    fn peaks(&self) -> impl Iterator<Item = usize> {
        (0..self.len).filter(|&sample| {
            let [before, after] = self.neighbours(sample).map(|it| self.height[it]);
            self.height[sample] >= before.max(after).max(LOWEST_PEAK)
        })
    }

    /// The least height within half a step, since a triangle can turn over between two samples.
    fn lowest(&self, sample: usize) -> f64 {
        let [before, after] = self.neighbours(sample);
        let normal = self.vector(2, sample);
        let change = (self.vector(2, after) - self.vector(2, before)) * 0.5;
        let shift = -normal.dot(&change) / change.norm_squared().max(f64::MIN_POSITIVE);
        (normal + change * shift.clamp(-0.5, 0.5)).norm()
    }

    /// The two sources nearest to the normal.
    fn nearest(
        &self,
        sample: usize,
        sources: &[Source],
        is_unseen: impl Fn(usize) -> bool,
    ) -> impl Iterator<Item = usize> {
        let normal = self.vector(2, sample);
        let mut nearest = [(0.0, None); 2];
        for (index, source) in sources.iter().enumerate() {
            let nearness = source.direction.dot(&normal).abs();
            if nearness > nearest[1].0 && is_unseen(index) {
                nearest[1] = (nearness, Some(index));
                if nearness > nearest[0].0 {
                    nearest.swap(0, 1);
                }
            }
        }
        nearest.into_iter().filter_map(|(_, index)| index)
    }

    fn steering_cost(&self, sample: usize, direction: &Vector3<f64>) -> f64 {
        let [a, b] = [0, 1].map(|side| self.vector(side, sample).dot(direction));
        let spread = a.abs().max(b.abs()).max((a - b).abs());
        let time = MIN_SPACING + sample as f64 * STEP;
        let reach = (0.8 * MAX_THRUST * NEWTON / MIN_MASS * time * time).min(LONGEST_REACH);
        STEERING_PENALTY * (spread / reach).powi(2)
    }

    /// Raises `best`, the most that can be scored by each sample, with the campaigns on `source`
    /// that end near `peak` and begin no sooner than `earliest`.
    fn campaign(
        &self,
        source: &Source,
        earlier: &Repeats,
        earliest: usize,
        peak: usize,
        best: &mut Series,
    ) {
        let middle_limit = 0.98 * self.height[peak] / REPEAT_RATIO;
        let mut small_limit = middle_limit / REPEAT_RATIO;
        // The value in hand with a small triangle seen, with a middle one, and with both.
        let (mut opening, mut least_last) = ([NEVER; 3], 0.85 * self.height[peak]);
        match *earlier.heights() {
            [seen] if seen <= small_limit => {
                opening[0] = 0.0;
                least_last = least_last.max(seen * REPEAT_RATIO * REPEAT_RATIO);
            }
            [seen] if seen <= middle_limit => {
                (opening[1], small_limit) = (0.0, seen / REPEAT_RATIO);
                least_last = least_last.max(seen * REPEAT_RATIO);
            }
            _ => {}
        }
        // A lesser observation is timed to be just under its limit.
        let [small_gain, middle_gain] =
            [small_limit, middle_limit].map(|it| 0.85 * it * source.weight);
        let first = peak.saturating_sub(LONGEST_CAMPAIGN).max(earliest);
        let mut in_hand = [opening; SPACING + LONGEST_CAMPAIGN + NEAR_PEAK + 1];
        for sample in first..self.len.min(peak + NEAR_PEAK + 1) {
            let (slot, height) = (sample - first, self.height[sample]);
            let ([small, middle, both], mut next) = (in_hand[slot], in_hand[slot + SPACING - 1]);
            let cost = || self.steering_cost(sample, &source.direction);
            // A source that is open is finished first, so that it is never counted twice.
            let before = sample.checked_sub(SPACING).map_or(0.0, |it| best[it]);
            let none = if earlier.count() == 0 { before } else { NEVER };
            if height <= 1.5 * middle_limit {
                let (lowest, cost) = (self.lowest(sample), cost());
                if lowest <= middle_limit {
                    next[1] = next[1].max(none + middle_gain - cost);
                    next[2] = next[2].max(small + SECOND_WEIGHT * middle_gain - cost);
                }
                if lowest <= small_limit {
                    next[0] = next[0].max(none + small_gain - cost);
                    next[2] = next[2].max(middle + SECOND_WEIGHT * small_gain - cost);
                }
            } else if sample + NEAR_PEAK >= peak {
                let unit = height * source.weight;
                let mut value = none.max(0.0) + earlier.weight(height) * unit;
                if height >= least_last {
                    value = value
                        .max(small.max(middle) + SECOND_WEIGHT * unit)
                        .max(both + THIRD_WEIGHT * unit);
                }
                value -= cost();
                let later = best[sample..self.len].iter_mut();
                later
                    .take_while(|it| **it < value)
                    .for_each(|it| *it = value);
            }
            in_hand[slot + SPACING] = next;
        }
    }
}
