//! A slow ephemeris, replaced by polynomials.

use std::f64::consts::PI;

use nalgebra::{SMatrix, Vector6};

use super::Ephemeris;
use crate::constants::DAY;
use crate::time::Span;
use crate::{Result, State, check};

const TERMS: usize = 12;
const LONGEST_SEGMENT: f64 = 64.0 * DAY;
/// Of position, as a share of the greatest distance from the centre.
const TOLERANCE: f64 = 1e-11;
/// 75 MB.
const MAX_SEGMENTS: usize = 1 << 17;
/// Segments of equal length are the quickest to look up, and so many halvings of them serve the
/// planets and the Moon. A source that needs more is refined only where it must be.
const EVEN_HALVINGS: u32 = 4;
/// Seconds. A segment this short that still misses the tolerance has a step in it, and is kept.
const SHORTEST_SEGMENT: f64 = 1e-3;

/// Coefficients of position and velocity in powers of time, scaled to [-1, 1].
type Segment = [[f64; 6]; TERMS];

/// Polynomials through a source's states at Chebyshev nodes.
///
/// Segments are halved until the position is within 1e-11 of the source's, as a share of the
/// greatest distance from the centre: 1.5 m at 1 au.
#[derive(Clone, Debug, PartialEq)]
pub struct Fitted {
    span: Span,
    segments_per_second: f64,
    /// Where each segment starts, and the last ends; none if they are of equal length.
    edges: Vec<f64>,
    segments: Vec<Segment>,
}

impl Fitted {
    /// Fits `source`, a state for each time in TDB seconds past J2000, over `span`.
    ///
    /// # Errors
    /// If the span has no length or needs over 131,072 segments, or if `source` fails.
    pub fn new(span: Span, source: impl Fn(f64) -> Result<State>) -> Result<Self> {
        Self::with_steps(span, &[], source)
    }

    /// The source may jump at `steps`, which are in order and inside `span`.
    pub(super) fn with_steps(
        span: Span,
        steps: &[f64],
        source: impl Fn(f64) -> Result<State>,
    ) -> Result<Self> {
        let duration = check::positive("the length of the span", span.end - span.start)?;
        let count = check_count((duration / LONGEST_SEGMENT).ceil())?;
        let counts = (0..=EVEN_HALVINGS).map(|halvings| count << halvings);
        for count in counts.filter(|&count| steps.is_empty() && count <= MAX_SEGMENTS) {
            if let Some(fitted) = Self::evenly(span, count, &source)? {
                return Ok(fitted);
            }
        }
        Self::adaptively(span, steps, &source)
    }

    /// `None` as soon as a segment misses the tolerance.
    fn evenly(span: Span, count: usize, source: Source<'_>) -> Result<Option<Self>> {
        let length = (span.end - span.start) / count as f64;
        let (mut segments, mut reach) = (Vec::new(), 0.0);
        for index in 0..count {
            let middle = span.start + (index as f64 + 0.5) * length;
            match fit(source, span, middle, length, &mut reach)? {
                (segment, true) => segments.push(segment),
                (_, false) => return Ok(None),
            }
        }
        Ok(Some(Self {
            span,
            segments_per_second: length.recip(),
            edges: Vec::new(),
            segments,
        }))
    }

    fn adaptively(span: Span, steps: &[f64], source: Source<'_>) -> Result<Self> {
        let (mut edges, mut segments, mut reach) = (vec![span.start], Vec::new(), 0.0);
        let mut start = span.start;
        for &step in steps.iter().chain([&span.end]) {
            // At a step itself the source may give either side.
            let smooth = Span {
                start: start.next_up().min(step),
                end: step.next_down().max(start.next_up()).min(step),
            };
            let mut ends = vec![step];
            while let Some(&end) = ends.last() {
                let (middle, length) = (start.midpoint(end), end - start);
                let is_shortest = length < SHORTEST_SEGMENT || middle == start || middle == end;
                let fitted = (length <= LONGEST_SEGMENT)
                    .then(|| fit(source, smooth, middle, length, &mut reach));
                match fitted.transpose()? {
                    Some((segment, holds)) if holds || is_shortest => {
                        segments.push(segment);
                        check_count(segments.len() as f64)?;
                        edges.extend(ends.pop());
                        start = end;
                    }
                    _ => ends.push(middle),
                }
            }
        }
        Ok(Self {
            span,
            segments_per_second: 0.0,
            edges,
            segments,
        })
    }
}

type Source<'a> = &'a dyn Fn(f64) -> Result<State>;

fn check_count(count: f64) -> Result<usize> {
    let (fits, rule) = (
        count <= MAX_SEGMENTS as f64,
        "at most 131072: shorten the span",
    );
    Ok(check::that(fits, "the number of segments to fit", count, rule)? as usize)
}

/// One segment, from states `within` a span, and whether it keeps the tolerance. `reach` is the
/// greatest distance so far.
fn fit(
    source: Source<'_>,
    within: Span,
    middle: f64,
    length: f64,
    reach: &mut f64,
) -> Result<(Segment, bool)> {
    let at = |x: f64| {
        source((middle + 0.5 * length * x).clamp(within.start, within.end))?
            .finite_result_of("the source of the fit")
    };
    let (segment, mut holds) = (interpolate(at)?, true);
    // The error of such a fit peaks between the nodes.
    for x in [-1.0, 0.0, 1.0] {
        let State { r, v } = at(x)?;
        *reach = reach.max(r.norm());
        // No fit is better than the distance that is flown in a rounding of the time.
        let noise = 4.0 * f64::EPSILON * middle.abs() * v.norm();
        holds &= (evaluate(&segment, x).r - r).norm() <= noise.max(TOLERANCE * *reach);
    }
    Ok((segment, holds))
}

fn interpolate(at: impl Fn(f64) -> Result<State>) -> Result<Segment> {
    let mut chebyshev = SMatrix::<f64, 6, TERMS>::zeros();
    for node in 0..TERMS {
        let angle = PI * (node as f64 + 0.5) / TERMS as f64;
        let State { r, v } = at(angle.cos())?;
        let value = Vector6::new(r.x, r.y, r.z, v.x, v.y, v.z) / TERMS as f64;
        for (degree, mut column) in chebyshev.column_iter_mut().enumerate() {
            column += value
                * if degree == 0 {
                    1.0
                } else {
                    2.0 * (degree as f64 * angle).cos()
                };
        }
    }
    // Row n holds the powers of Tₙ = 2x Tₙ₋₁ − Tₙ₋₂.
    let mut powers = SMatrix::<f64, TERMS, TERMS>::identity();
    for n in 2..TERMS {
        for power in 0..=n {
            let raised = if power > 0 {
                powers[(n - 1, power - 1)]
            } else {
                0.0
            };
            powers[(n, power)] = 2.0 * raised - powers[(n - 2, power)];
        }
    }
    Ok((chebyshev * powers).into())
}

#[inline(always)]
fn evaluate(segment: &Segment, x: f64) -> State {
    // Even and odd powers apart, which the compiler turns into wider and shorter chains.
    let square = x * x;
    let mut sums = [0.0; 12];
    for pair in segment.as_flattened().as_chunks::<12>().0.iter().rev() {
        for (sum, coefficient) in sums.iter_mut().zip(pair) {
            *sum = *sum * square + coefficient;
        }
    }
    let total = |i: usize| sums[i] + x * sums[i + 6];
    State::new(
        [total(0), total(1), total(2)],
        [total(3), total(4), total(5)],
    )
}

impl Ephemeris for Fitted {
    fn span(&self) -> Span {
        self.span
    }

    #[inline]
    fn state_unchecked(&self, time: f64) -> State {
        if let [_, inner @ .., _] = &self.edges[..] {
            let index = inner.partition_point(|&edge| edge <= time);
            let (start, end) = (self.edges[index], self.edges[index + 1]);
            return evaluate(
                &self.segments[index],
                2.0 * (time - start) / (end - start) - 1.0,
            );
        }
        let position = (time - self.span.start) * self.segments_per_second;
        let index = (position as u32).min(self.segments.len() as u32 - 1);
        let x = 2.0 * (position - f64::from(index)) - 1.0;
        evaluate(&self.segments[index as usize], x)
    }
}
