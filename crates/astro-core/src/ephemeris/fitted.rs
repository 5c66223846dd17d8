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

/// Coefficients of position and velocity in powers of time, scaled to [-1, 1].
type Segment = [[f64; 6]; TERMS];

/// Polynomials through a source's states at Chebyshev nodes, on segments of equal length.
///
/// Segments are halved until the position is within 1e-11 of the source's, as a share of the
/// greatest distance from the centre: 1.5 m at 1 au.
#[derive(Clone, Debug, PartialEq)]
pub struct Fitted {
    span: Span,
    segments_per_second: f64,
    segments: Vec<Segment>,
}

impl Fitted {
    /// Fits `source`, a state for each time in TDB seconds past J2000, over `span`.
    pub fn new(span: Span, source: impl Fn(f64) -> Result<State>) -> Result<Self> {
        let duration = check::positive("the length of the span", span.end - span.start)?;
        let mut count = (duration / LONGEST_SEGMENT).ceil();
        loop {
            let rule = "at most 131072: shorten the span";
            let fits = count <= MAX_SEGMENTS as f64;
            check::that(fits, "the number of segments to fit", count, rule)?;
            if let Some(fitted) = Self::with_segments(span, count as usize, &source)? {
                return Ok(fitted);
            }
            count *= 2.0;
        }
    }

    /// `None` as soon as a segment misses the tolerance.
    fn with_segments(
        span: Span,
        count: usize,
        source: &impl Fn(f64) -> Result<State>,
    ) -> Result<Option<Self>> {
        let length = (span.end - span.start) / count as f64;
        let mut segments = Vec::new();
        let mut reach: f64 = 0.0;
        for index in 0..count {
            let middle = span.start + (index as f64 + 0.5) * length;
            let at = |x: f64| {
                source((middle + 0.5 * length * x).clamp(span.start, span.end))?
                    .finite_result_of("the source of the fit")
            };
            let segment = interpolate(at)?;
            // The error of such a fit peaks between the nodes.
            for x in [-1.0, 0.0, 1.0] {
                let truth = at(x)?.r;
                reach = reach.max(truth.norm());
                if (evaluate(&segment, x).r - truth).norm() > TOLERANCE * reach {
                    return Ok(None);
                }
            }
            segments.push(segment);
        }
        Ok(Some(Self {
            span,
            segments_per_second: length.recip(),
            segments,
        }))
    }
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
        let position = (time - self.span.start) * self.segments_per_second;
        let index = (position as u32).min(self.segments.len() as u32 - 1);
        let x = 2.0 * (position - f64::from(index)) - 1.0;
        evaluate(&self.segments[index as usize], x)
    }
}
