//! Several bodies fitted on common segments, laid out so that they are worked on side by side.

use std::array::from_fn;
use std::f64::consts::PI;
use std::sync::Arc;

use nalgebra::SMatrix;
use periapse_astro_core::check;
use periapse_astro_core::constants::DAY;
use periapse_astro_core::ephemeris::Ephemeris;
use periapse_astro_core::simd::{LaneTask, Lanes, Real, Vec3, dispatch};
use periapse_astro_core::time::Span;

use crate::Result;
use crate::force::Point;
use crate::force::gravity::pull;

pub(super) const BODIES: usize = 8;
/// Each body's x, then each y, then each z, then the indirect term and a spare.
const COLUMNS: usize = 3 * BODIES + 4;
const TERMS: usize = 10;
/// Of position, as a share of the distance from the origin.
const TOLERANCE: f64 = 5e-11;
const LONGEST_SEGMENT: f64 = 32.0 * DAY;
/// 37 MB.
const MAX_SEGMENTS: usize = 1 << 14;

/// A gravitational parameter and a path.
pub(super) type Attractor = (f64, Arc<dyn Ephemeris>);
/// Coefficients in powers of time, scaled to [-1, 1].
type Segment = [[f64; COLUMNS]; TERMS];

pub(super) struct Table {
    pub span: Span,
    mus: [f64; BODIES],
    segments_per_second: f64,
    segments: Vec<Segment>,
}

impl Table {
    /// `bodies` are from one to [`BODIES`]. Massless copies of the first fill the spare places.
    pub fn new(bodies: &[Attractor], span: Span) -> Result<Self> {
        let duration = check::positive("the length of the span", span.end - span.start)?;
        let mut count = (duration / LONGEST_SEGMENT).ceil();
        loop {
            let rule = "at most 16384: shorten the span";
            check::that(
                count <= MAX_SEGMENTS as f64,
                "the number of segments",
                count,
                rule,
            )?;
            let length = duration / count;
            let segment = |index| fit(bodies, span.start + (index as f64 + 0.5) * length, length);
            if let Some(segments) = (0..count as usize).map(segment).collect() {
                let mus = from_fn(|index| bodies.get(index).map_or(0.0, |body| body.0));
                return Ok(Self {
                    span,
                    mus,
                    segments_per_second: length.recip(),
                    segments,
                });
            }
            count = (1.5 * count).ceil();
        }
    }

    #[inline(always)]
    pub fn acceleration<R: Real>(&self, at: &Point<R>) -> Vec3<R> {
        let row = at.time.look_up(|time| {
            let position = (time - self.span.start) * self.segments_per_second;
            let index = Ord::min(position as u32, self.segments.len() as u32 - 1);
            evaluate(
                &self.segments[index as usize],
                2.0 * (position - f64::from(index)) - 1.0,
            )
        });
        let mut pulls = [[at.time; BODIES]; 3];
        for (body, &mu) in self.mus.iter().enumerate() {
            let pull = pull(mu, at.r - position(&row, body));
            (pulls[0][body], pulls[1][body], pulls[2][body]) = (pull.x, pull.y, pull.z);
        }
        let mut sums = [row[3 * BODIES], row[3 * BODIES + 1], row[3 * BODIES + 2]];
        for (sum, [a, b, c, d, e, f, g, h]) in sums.iter_mut().zip(pulls) {
            *sum = *sum + (((a + c) + (e + g)) + ((b + d) + (f + h)));
        }
        Vec3::new(sums[0], sums[1], sums[2])
    }
}

#[inline(always)]
fn position<R: Real>(row: &[R; COLUMNS], body: usize) -> Vec3<R> {
    Vec3::new(row[body], row[BODIES + body], row[2 * BODIES + body])
}

#[inline(never)]
fn evaluate(segment: &Segment, x: f64) -> [f64; COLUMNS] {
    dispatch(Row(segment, x))
}

/// A task only so that the compiler may use the widest registers. The bits are those of `f64`.
struct Row<'a>(&'a Segment, f64);

impl LaneTask for Row<'_> {
    type Output = [f64; COLUMNS];

    #[inline(always)]
    fn run<L: Lanes>(self, _: L) -> [f64; COLUMNS] {
        let Self(segment, x) = self;
        let mut row = [0.0; COLUMNS];
        for (column, value) in row.iter_mut().enumerate() {
            *value = x.polynomial::<TERMS>(&from_fn(|power| segment[power][column]));
        }
        row
    }
}

fn sample(bodies: &[Attractor], time: f64) -> [f64; COLUMNS] {
    let mut row = [0.0; COLUMNS];
    for index in 0..BODIES {
        let (mu, path) = bodies.get(index).unwrap_or(&bodies[0]);
        let r = path.state_unchecked(time).r;
        let indirect = pull(if index < bodies.len() { *mu } else { 0.0 }, r.into());
        for (axis, indirect) in [indirect.x, indirect.y, indirect.z].into_iter().enumerate() {
            row[axis * BODIES + index] = r[axis];
            row[3 * BODIES + axis] += indirect;
        }
    }
    row
}

/// The polynomials through Chebyshev nodes, unless they miss the tolerance between them.
fn fit(bodies: &[Attractor], middle: f64, length: f64) -> Option<Segment> {
    let time_at = |x: f64| middle + 0.5 * length * x;
    let times: [f64; TERMS] =
        from_fn(|node| time_at((PI * (node as f64 + 0.5) / TERMS as f64).cos()));
    // Measured back from the times as rounded, so that rounding adds no noise.
    let scaled = |time: f64| 2.0 * (time - middle) / length;
    let powers =
        SMatrix::<f64, TERMS, TERMS>::from_fn(|node, n| scaled(times[node]).powi(n as i32));
    let values = SMatrix::<f64, COLUMNS, TERMS>::from(times.map(|time| sample(bodies, time)));
    let segment: Segment = powers.lu().solve(&values.transpose())?.transpose().into();
    let holds = |time| {
        let (ours, truth) = (evaluate(&segment, scaled(time)), sample(bodies, time));
        (0..BODIES)
            .map(|body| (position(&ours, body), position(&truth, body)))
            .all(|(ours, truth)| (ours - truth).norm() <= TOLERANCE * truth.norm())
    };
    [-1.0, 0.0, 1.0]
        .map(time_at)
        .into_iter()
        .all(holds)
        .then_some(segment)
}
