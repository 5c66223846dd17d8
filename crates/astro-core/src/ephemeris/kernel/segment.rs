//! The state that one segment gives, by its type of data.
//!
//! # References
//! - NAIF, *SPK Required Reading*, "Supported Data Types".

use std::sync::Arc;

use nalgebra::Vector3;

use super::daf::{DAMAGED, Daf, Parsed, Summary, whole};
use crate::ephemeris::sampled::Interpolation;
use crate::frame::equatorial_to_ecliptic;
use crate::internal::naif;
use crate::tdb::format_seconds;
use crate::{Error, Result, State};

const J2000: i32 = 1;
const ECLIPJ2000: i32 = 17;
/// Limits far above NAIF's own, so that a damaged count cannot ask for all memory.
const MAX_RECORD: usize = 2048;
const MAX_DIFFERENCES: usize = 64;
/// NAIF's limit on the degree of an interpolating polynomial.
const MAX_DEGREE: usize = 27;

pub(super) struct Segment {
    pub file: Arc<Daf>,
    pub summary: Summary,
}

impl Segment {
    /// The target about the segment's centre, in the ecliptic axes of J2000.
    pub fn state(&self, time: f64) -> Result<State> {
        self.evaluate(time).map_err(|reason| Error::File {
            path: self.file.path.clone(),
            reason: format!(
                "{} cannot be read at {}: {reason}",
                naif::describe(self.summary.target),
                format_seconds(time)
            ),
        })
    }

    fn evaluate(&self, time: f64) -> Parsed<State> {
        let State { r, v } = match self.summary.data_type {
            1 => self.differences(15, 1, time),
            21 => {
                let [length, _] = self.trailer()?;
                self.differences(whole(length, 1..MAX_DIFFERENCES + 1)?, 2, time)
            }
            2 => self.chebyshev(3, time),
            3 => self.chebyshev(6, time),
            8 => self.equal_steps(Interpolation::Lagrange, time),
            12 => self.equal_steps(Interpolation::Hermite, time),
            9 => self.unequal_steps(Interpolation::Lagrange, time),
            13 => self.unequal_steps(Interpolation::Hermite, time),
            other => Err(format!(
                "its segment is of type {other}, and only types 1, 2, 3, 8, 9, 12, 13 and 21 are read"
            )),
        }?;
        let state = match self.summary.frame {
            J2000 => State::new(equatorial_to_ecliptic(&r), equatorial_to_ecliptic(&v)),
            ECLIPJ2000 => State::new(r, v),
            other => {
                return Err(format!(
                    "its segment is in frame {other}, and only J2000 (1) and ECLIPJ2000 (17) are read"
                ));
            }
        };
        (state.is_finite().then_some(state)).ok_or_else(|| DAMAGED.to_owned())
    }

    /// The segment's last numbers, which say how it is laid out.
    fn trailer<const N: usize>(&self) -> Parsed<[f64; N]> {
        let at = self.summary.words.len().checked_sub(N).ok_or(DAMAGED)?;
        self.file.numbers(self.summary.words.start + at)
    }

    fn record(&self, at: usize, length: usize) -> Parsed<Vec<f64>> {
        let mut numbers = vec![0.0; length];
        (self.file).read(self.summary.words.start + at, &mut numbers)?;
        Ok(numbers)
    }

    /// The stated number of items of `size` words, which with a trailer must fit in the segment.
    fn count(&self, stated: f64, size: usize, trailer: usize) -> Parsed<usize> {
        let room = self.summary.words.len().saturating_sub(trailer);
        whole(stated, 1..room / size + 1)
    }

    /// How many of the `count` epochs from the word `at` on are before `time`.
    fn epochs_before(&self, at: usize, count: usize, time: f64) -> Parsed<usize> {
        let (mut low, mut high) = (0, count);
        while low < high {
            let middle = low.midpoint(high);
            let [epoch] = self.file.numbers(self.summary.words.start + at + middle)?;
            (low, high) = if epoch < time {
                (middle + 1, high)
            } else {
                (low, middle)
            };
        }
        Ok(low)
    }

    /// Types 2 and 3: records of equal duration, each its middle, half its duration, and Chebyshev
    /// series for so many `components`. With three, the velocity is their derivative.
    fn chebyshev(&self, components: usize, time: f64) -> Parsed<State> {
        let [start, duration, size, count] = self.trailer()?;
        let size = whole(size, 2 + components..MAX_RECORD)?;
        let index = (((time - start) / duration) as usize).min(self.count(count, size, 4)? - 1);
        let record = self.record(index * size, size)?;
        let (x, half) = ((time - record[0]) / record[1], record[1]);
        if x.abs() > 1.0 + 1e-6 || (size - 2) % components != 0 {
            return Err(DAMAGED.to_owned());
        }
        let mut series = record[2..].chunks((size - 2) / components);
        let mut next = || series.next().map_or([0.0; 2], |terms| clenshaw(terms, x));
        let positions = [next(), next(), next()];
        let velocity = match components {
            3 => positions.map(|[_, derivative]| derivative / half),
            _ => [next(), next(), next()].map(|[value, _]| value),
        };
        Ok(State::new(positions.map(|[value, _]| value), velocity))
    }

    /// Types 1 and 21: the steps of an integrator, with `length` modified divided differences of
    /// the acceleration each. Then comes the time at which each record ends.
    fn differences(&self, length: usize, trailer: usize, time: f64) -> Parsed<State> {
        let size = 4 * length + 11;
        let count = self.count(self.trailer::<1>()?[0], size + 1, trailer)?;
        let index = self.epochs_before(count * size, count, time)?;
        let record = self.record(index.min(count - 1) * size, size)?;
        let (steps, rest) = record[1..].split_at(length);
        let (reference, rest) = rest.split_at(6);
        let (differences, orders) = rest.split_at(3 * length);
        let elapsed = time - record[0];
        let mut counts = [0; 3];
        for (count, &order) in counts.iter_mut().zip(&orders[1..]) {
            *count = whole(order, 0..length + 1)?;
        }
        let weights = integrals(&steps[..counts.into_iter().max().unwrap_or(0)], elapsed);
        let mut state: State = State::default();
        for (axis, terms) in differences.chunks(length).enumerate() {
            let terms = terms.iter().zip(&weights).take(counts[axis]).rev();
            let [once, twice] = terms.fold([0.0; 2], |[once, twice], (term, weight)| {
                [once + term * weight[0], twice + term * weight[1]]
            });
            let (r, v) = (reference[2 * axis], reference[2 * axis + 1]);
            state.r[axis] = r + elapsed * (v + elapsed * twice);
            state.v[axis] = v + elapsed * once;
        }
        Ok(state)
    }

    /// Types 8 and 12: states at equal steps.
    fn equal_steps(&self, method: fn(usize) -> Interpolation, time: f64) -> Parsed<State> {
        let [start, step, window, count] = self.trailer()?;
        let count = self.count(count, 6, 4)?;
        let before = (((time - start) / step).ceil() as usize).min(count);
        let epoch = |index: usize| Ok(start + step * index as f64);
        self.interpolate(method, window, [before, count], epoch, time)
    }

    /// Types 9 and 13: states, and then their times.
    fn unequal_steps(&self, method: fn(usize) -> Interpolation, time: f64) -> Parsed<State> {
        let [window, count] = self.trailer()?;
        let count = self.count(count, 7, 2)?;
        let before = self.epochs_before(6 * count, count, time)?;
        let epoch = |index: usize| Ok(self.record(6 * count + index, 1)?[0]);
        self.interpolate(method, window, [before, count], epoch, time)
    }

    /// Through the `window` + 1 states around `time`, of which an odd number is centred on the
    /// nearest. Of the segment's `count` states, so many are `before` it.
    fn interpolate(
        &self,
        method: fn(usize) -> Interpolation,
        window: f64,
        [before, count]: [usize; 2],
        epoch: impl Fn(usize) -> Parsed<f64>,
        time: f64,
    ) -> Parsed<State> {
        let most = match method(1) {
            Interpolation::Lagrange(_) => MAX_DEGREE + 1,
            _ => MAX_DEGREE.div_ceil(2),
        };
        let size = (whole(window, 0..most)? + 1).min(count);
        let (earlier, later) = (before.saturating_sub(1), before.min(count - 1));
        let leans_back = size % 2 == 1 && time - epoch(earlier)? < epoch(later)? - time;
        let first = (before.saturating_sub(size / 2 + usize::from(leans_back))).min(count - size);
        let states = self.record(6 * first, 6 * size)?;
        let sample = |(index, state): (usize, &[f64])| {
            let [r, v] = [&state[..3], &state[3..]].map(Vector3::from_column_slice);
            Ok((epoch(index)?, State { r, v }))
        };
        let samples: Vec<_> =
            ((first..).zip(states.chunks(6)).map(sample)).collect::<Parsed<_>>()?;
        Ok(method(size).state(&samples, time))
    }
}

/// Σ cₖ Tₖ(x) and its derivative, by Clenshaw's recurrence bₖ = cₖ + 2x bₖ₊₁ − bₖ₊₂.
fn clenshaw(terms: &[f64], x: f64) -> [f64; 2] {
    let (mut b, mut db) = ([0.0; 2], [0.0; 2]);
    for term in terms[1..].iter().rev() {
        db = [2.0 * (b[0] + x * db[0]) - db[1], db[0]];
        b = [term + (2.0 * x * b[0] - b[1]), b[0]];
    }
    [terms[0] + (x * b[0] - b[1]), b[0] + x * db[0] - db[1]]
}

/// The acceleration is Σ dⱼ φⱼ(t), with φ₁ = 1, φⱼ₊₁ = φⱼ (t + gⱼ₋₁)/gⱼ and g₀ = 0, where gⱼ is the
/// sum of the integrator's last j steps. This gives ∫φⱼ / t and ∬φⱼ / t², from 0 to t = `elapsed`.
fn integrals(steps: &[f64], elapsed: f64) -> Vec<[f64; 2]> {
    // φⱼ in powers of the share of `elapsed`.
    let mut powers = [0.0; MAX_DIFFERENCES + 1];
    let mut previous = 0.0;
    powers[0] = 1.0;
    let integrate = |(degree, &step): (usize, &f64)| {
        let mut sums = [0.0; 2];
        for power in (0..=degree).rev() {
            let once = powers[power] / (power + 1) as f64;
            sums = [sums[0] + once, sums[1] + once / (power + 2) as f64];
            powers[power + 1] += powers[power] * (elapsed / step);
            powers[power] *= previous / step;
        }
        previous = step;
        sums
    };
    steps.iter().enumerate().map(integrate).collect()
}
