//! The value to go of a formation that coasts on: a heuristic, by dynamic programming.
//!
//! Nearly all of a good score comes from sources that are seen in a small and a middle triangle, in
//! either order, and then in a large one. So each peak of the height h(k) over the samples k is tried
//! as the end of such a sequence on one source, whose other two observations fall in the dips before.
//!
//! Let B(k) be the best score by sample k. Let S(k), M(k) and T(k) be the best with this source seen
//! in a small triangle, in a middle one, and in the two. With j the sample 15 days before k,
//!
//! ```text
//! S(k) = max { S(k−1),  B(j) + w hₛ − C(k) }
//! M(k) = max { M(k−1),  B(j) + w hₘ − C(k) }
//! T(k) = max { T(k−1),  S(j) + 3 w hₘ − C(k),  M(j) + 3 w hₛ − C(k) }
//! B(k) ≥ max { B(j) + P w h(k),  S(j) + 3 w h(k),  M(j) + 3 w h(k),  T(j) + 6 w h(k) } − C(k)
//! ```
//!
//! Here w is the source's weight and P its next repeat weight. The heights hₘ and hₛ are a little
//! under a third and a ninth of the peak. A term with one of them needs a dip that low at k, and the
//! last line needs k to be near the peak. The cost of steering is C(k) ∝ (d/D)², where d is how far
//! the spacecraft are from one plane across the source, and D how far they can move by then.

use periapse_astro_core::conic::generic::propagate;
use periapse_astro_core::simd::{LaneTask, Lanes, MAX_WIDTH, Vec3, dispatch};
use periapse_astro_core::{State, Vector3};

use crate::gtoc8::Source;
use crate::gtoc8::model::rules::{
    DAY, MAX_THRUST, MIN_MASS, MIN_SPACING, MU, NEWTON, REPEAT_RATIO, SECOND_WEIGHT, THIRD_WEIGHT,
};
use crate::gtoc8::model::score::Repeats;

/// The samples between two observations. A step of 2.5 days puts ten or more on each orbit.
const SPACING: usize = 6;
pub(crate) const STEP: f64 = MIN_SPACING / SPACING as f64;
/// A whole number of SIMD blocks on any processor, and most of a year.
pub(crate) const MAX_SAMPLES: usize = 8 * MAX_WIDTH;
/// A sequence begins at most so many samples before its peak: 70 days, just over the longest
/// period.
const LONGEST_SEQUENCE: usize = 28;
/// It ends within so many samples of the peak, which trades height for pointing. Empirical.
const NEAR_PEAK: usize = 2;
/// A lower peak is not tried, km. A ninth of this is over three times the least height. Empirical.
const LOWEST_PEAK: f64 = 300_000.0;
/// The middle triangle is kept this far under a third of the peak, for the error of sampling.
const MIDDLE_MARGIN: f64 = 0.98;
/// The share of the peak that the large triangle must have. Less frees its time. Empirical.
const LAST_SHARE: f64 = 0.85;
/// The share of its limit at which a lesser triangle is expected to be caught. Empirical.
const DIP_SHARE: f64 = 0.85;
/// A sample within this factor of the middle limit may have a dip beside it. Empirical.
const DIP_BAND: f64 = 1.5;
/// The last samples, 50 days, within which a schedule may end at no loss, so that the track's edge
/// does not favour a peak that happens to lie on it. Empirical.
const OPEN_END: usize = 20;
/// The time before the mission's end in which nothing new can be finished: between one spacing and
/// the two that a sequence needs. Empirical.
const DEAD_END: f64 = 25.0 * DAY;
/// D = a t², as two spacecraft pushed opposite ways would make in free space, times
/// [`REACH_SHARE`], and at most this many km: gravity ends that growth, which gets here in 20 days.
/// Empirical.
const LONGEST_REACH: f64 = 130_000.0;
/// Of the thrust; the rest is for the shape of the orbits. Empirical.
const REACH_SHARE: f64 = 0.8;
/// C at d = D, km: about what a third observation scores, 6 × 500,000 km.
const STEERING_PENALTY: f64 = 3e6;
/// Its place in [`Track::vectors`].
const NORMAL: usize = 2;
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
    /// each second after it. Sequences may begin on any source that `is_unseen`.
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
                self.add_sequences(&sources[source], &seen, 0, peak, &mut best);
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
            self.add_sequences(source, seen, earliest, peak, &mut best);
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
        let normal = self.vector(NORMAL, sample);
        let change = (self.vector(NORMAL, after) - self.vector(NORMAL, before)) * 0.5;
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
        let normal = self.vector(NORMAL, sample);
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
        let reach = (REACH_SHARE * MAX_THRUST * NEWTON / MIN_MASS * time * time).min(LONGEST_REACH);
        STEERING_PENALTY * (spread / reach).powi(2)
    }

    /// Raises `best`, which is B, with the sequences on `source` that end near `peak` and begin no
    /// sooner than `earliest`.
    fn add_sequences(
        &self,
        source: &Source,
        earlier: &Repeats,
        earliest: usize,
        peak: usize,
        best: &mut Series,
    ) {
        let (limits, opening) = Limits::below(self.height[peak], earlier);
        let [small_gain, middle_gain] =
            [limits.small, limits.middle].map(|it| DIP_SHARE * it * source.weight);
        let first = peak.saturating_sub(LONGEST_SEQUENCE).max(earliest);
        // The entry `slot` is for the sample `first + slot - SPACING`.
        let mut table = [opening; SPACING + LONGEST_SEQUENCE + NEAR_PEAK + 1];
        for sample in first..self.len.min(peak + NEAR_PEAK + 1) {
            let (slot, height) = (sample - first, self.height[sample]);
            let (before, mut now) = (table[slot], table[slot + SPACING - 1]);
            let cost = || self.steering_cost(sample, &source.direction);
            // A source that has been seen is finished first, so that it is never counted twice.
            let unseen = match earlier.count() {
                0 => sample.checked_sub(SPACING).map_or(0.0, |it| best[it]),
                _ => NEVER,
            };
            if height <= DIP_BAND * limits.middle {
                let (lowest, cost) = (self.lowest(sample), cost());
                if lowest <= limits.middle {
                    now.middle = now.middle.max(unseen + middle_gain - cost);
                    now.both = now
                        .both
                        .max(before.small + SECOND_WEIGHT * middle_gain - cost);
                }
                if lowest <= limits.small {
                    now.small = now.small.max(unseen + small_gain - cost);
                    now.both = now
                        .both
                        .max(before.middle + SECOND_WEIGHT * small_gain - cost);
                }
            } else if sample + NEAR_PEAK >= peak {
                let unit = height * source.weight;
                let mut value = unseen.max(0.0) + earlier.weight(height) * unit;
                if height >= limits.large {
                    value = value
                        .max(before.small.max(before.middle) + SECOND_WEIGHT * unit)
                        .max(before.both + THIRD_WEIGHT * unit);
                }
                value -= cost();
                let later = best[sample..self.len].iter_mut();
                later
                    .take_while(|it| **it < value)
                    .for_each(|it| *it = value);
            }
            table[slot + SPACING] = now;
        }
    }
}

/// S, M and T at one sample.
#[derive(Clone, Copy)]
struct Partial {
    small: f64,
    middle: f64,
    both: f64,
}

/// The greatest heights of a sequence's small and middle triangles, and the least of its large one.
struct Limits {
    small: f64,
    middle: f64,
    large: f64,
}

impl Limits {
    /// For a `peak` of this height, with where the recurrence starts. One `earlier` triangle stands
    /// for the small or the middle one if it is low enough.
    fn below(peak: f64, earlier: &Repeats) -> (Self, Partial) {
        let middle = MIDDLE_MARGIN * peak / REPEAT_RATIO;
        let mut limits = Self {
            small: middle / REPEAT_RATIO,
            middle,
            large: LAST_SHARE * peak,
        };
        let mut opening = Partial {
            small: NEVER,
            middle: NEVER,
            both: NEVER,
        };
        match *earlier.heights() {
            [seen] if seen <= limits.small => {
                opening.small = 0.0;
                limits.large = limits.large.max(seen * REPEAT_RATIO * REPEAT_RATIO);
            }
            [seen] if seen <= limits.middle => {
                opening.middle = 0.0;
                limits.small = seen / REPEAT_RATIO;
                limits.large = limits.large.max(seen * REPEAT_RATIO);
            }
            _ => {}
        }
        (limits, opening)
    }
}
