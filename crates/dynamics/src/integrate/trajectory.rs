//! A flight kept as polynomials.

use periapse_astro_core::check;
use periapse_astro_core::simd::Real;

use crate::Result;

/// The state within one step: a polynomial in (t − `start`) / `unit`, lowest power first.
#[derive(Clone, Copy, Debug)]
pub struct Polynomial<'a, const N: usize> {
    pub(super) start: f64,
    pub(super) unit: f64,
    pub(super) terms: &'a [[f64; N]],
}

impl<const N: usize> Polynomial<'_, N> {
    pub(super) fn at(&self, time: f64) -> [f64; N] {
        horner(self.terms, (time - self.start) / self.unit)
    }
}

#[inline(always)]
pub(super) fn horner<R: Real, const N: usize>(terms: &[[R; N]], x: R) -> [R; N] {
    let mut sums = [x.constant(0.0); N];
    for term in terms.iter().rev() {
        for (sum, &coefficient) in sums.iter_mut().zip(term) {
            *sum = sum.mul_add(x, coefficient);
        }
    }
    sums
}

/// A whole flight, which gives the state at any time within it.
#[derive(Clone, Debug, PartialEq)]
pub struct Trajectory<const N: usize> {
    /// The start, then the end of each step.
    nodes: Vec<(f64, [f64; N])>,
    /// The start and unit of each step's polynomial.
    scales: Vec<(f64, f64)>,
    terms: Vec<[f64; N]>,
}

impl<const N: usize> Trajectory<N> {
    pub(super) fn new(time: f64, state: [f64; N]) -> Self {
        Self {
            nodes: vec![(time, state)],
            scales: Vec::new(),
            terms: Vec::new(),
        }
    }

    pub(super) fn push(&mut self, polynomial: Polynomial<'_, N>, end: (f64, [f64; N])) {
        self.nodes.push(end);
        self.scales.push((polynomial.start, polynomial.unit));
        self.terms.extend(polynomial.terms);
    }

    /// The time and state at the start, and at the end of each step. They crowd together where
    /// the motion is fast, but may be too few for a plot: see [`Self::samples`].
    pub fn nodes(&self) -> &[(f64, [f64; N])] {
        &self.nodes
    }

    /// The nodes, with each step cut into `per_step` equal parts, or one if that is zero.
    pub fn samples(&self, per_step: usize) -> impl Iterator<Item = (f64, [f64; N])> {
        let steps = self.nodes.array_windows().enumerate();
        let later = steps.flat_map(move |(step, [from, to])| {
            let inner = (1..per_step).map(move |part| {
                let time = from.0 + (to.0 - from.0) * (part as f64 / per_step as f64);
                (time, self.polynomial(step).at(time))
            });
            inner.chain([*to])
        });
        std::iter::once(self.nodes[0]).chain(later)
    }

    /// The final time and state.
    pub fn end(&self) -> (f64, [f64; N]) {
        self.nodes[self.scales.len()]
    }

    /// The state at `time`.
    ///
    /// # Errors
    /// If `time` is outside the trajectory.
    pub fn state_at(&self, time: f64) -> Result<[f64; N]> {
        let (first, last) = (self.nodes[0].0, self.end().0);
        let inside = (first.min(last)..=first.max(last)).contains(&time);
        check::that(inside, "the time", time, "within the trajectory")?;
        let sign = (last - first).signum();
        let next = (self.nodes).partition_point(|node| (time - node.0) * sign > 0.0);
        if self.nodes[next].0 == time {
            return Ok(self.nodes[next].1);
        }
        Ok(self.polynomial(next - 1).at(time))
    }

    fn polynomial(&self, step: usize) -> Polynomial<'_, N> {
        let (start, unit) = self.scales[step];
        let count = self.terms.len() / self.scales.len();
        let terms = &self.terms[step * count..][..count];
        Polynomial { start, unit, terms }
    }
}
