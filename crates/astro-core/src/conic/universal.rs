//! Kepler's equation in the universal variable s, where dt = r ds.
//!
//! With β = 2μ/r₀ − v₀², σ = r₀·v₀ and Gₙ = sⁿ cₙ(βs²), it is t = r₀G₁ + σG₂ + μG₃.
//!
//! # References
//! - Battin, *An Introduction to the Mathematics and Methods of Astrodynamics*, 4.5.
//! - Conway (1986), "An improved algorithm due to Laguerre for the solution of Kepler's equation".

use crate::series::factorial_series;
use crate::simd::{Mask, Real};

const MAX_ITERATIONS: usize = 100;
/// Half a period sweeps at most π + 2 of eccentric anomaly. The series hold up to here.
const MAX_SWEEP: f64 = 5.2;
/// Convergence is cubic, so a step of this share of the local scale is the last one needed.
const LAST_STEP: f64 = 1e-5;

/// The numbers that fix a conic and a starting point on it.
#[derive(Clone, Copy)]
pub(super) struct Orbit<R> {
    pub mu: f64,
    pub r0: R,
    pub sigma: R,
    pub beta: R,
    /// √|β|.
    pub root_beta: R,
    pub momentum_squared: R,
}

/// The universal functions at one value of s.
#[derive(Clone, Copy)]
pub(super) struct Point<R> {
    pub s: R,
    pub g1: R,
    pub g2: R,
    g3: R,
    /// Lagrange's g = r₀G₁ + σG₂, and its derivatives in s.
    pub g: R,
    pub dg: R,
    ddg: R,
}

impl<R: Real> Orbit<R> {
    #[inline(always)]
    pub fn time(&self, point: &Point<R>) -> R {
        point.g3.mul_add(self.r0.constant(self.mu), point.g)
    }

    #[inline(always)]
    pub fn radius(&self, point: &Point<R>) -> R {
        point.g2.mul_add(self.r0.constant(self.mu), point.dg)
    }

    /// The point at `s`, which is not negative, and on an ellipse sweeps at most [`MAX_SWEEP`].
    #[inline(always)]
    pub fn at(&self, s: R) -> Point<R> {
        // Stumpff's series at s/2, then the double-angle formulas.
        let one = s.constant(1.0);
        let half = s * 0.5;
        let z = -self.beta * half.square();
        let c2 = z.polynomial(&const { factorial_series::<12>(2, 2) });
        let c3 = z.polynomial(&const { factorial_series::<12>(3, 2) });
        let (c0, c1) = (z.mul_add(c2, one), z.mul_add(c3, one));
        let g1 = s * c0 * c1;
        let g2 = s * half * c1.square();
        let g0 = g2.mul_add(-self.beta, one);
        let near = Point {
            s,
            g1,
            g2,
            g3: s * half.square() * c0.mul_add(c3, c2),
            g: self.r0.mul_add(g1, self.sigma * g2),
            dg: self.r0.mul_add(g0, self.sigma * g1),
            ddg: self.sigma.mul_add(g0, -self.beta * self.r0 * g1),
        };
        let is_far = z.greater(0.25 * MAX_SWEEP * MAX_SWEEP);
        if !is_far.any() {
            return near;
        }
        let far = self.far_along_hyperbola(s);
        Point {
            s,
            g1: R::select(is_far, far.g1, near.g1),
            g2: R::select(is_far, far.g2, near.g2),
            g3: R::select(is_far, far.g3, near.g3),
            g: R::select(is_far, far.g, near.g),
            dg: R::select(is_far, far.dg, near.dg),
            ddg: R::select(is_far, far.ddg, near.ddg),
        }
    }

    /// In exponentials, whose weights do not cancel on an arc that comes in from far away.
    #[inline(always)]
    fn far_along_hyperbola(&self, s: R) -> Point<R> {
        let k = self.root_beta;
        let inverse_k = k.recip();
        let decaying = self.r0 * k - self.sigma;
        let growing = R::select(
            self.sigma.less(0.0),
            (self.momentum_squared - self.r0 * (2.0 * self.mu)) / decaying,
            self.r0 * k + self.sigma,
        );
        let up = (k * s).exp();
        let down = up.recip();
        let g1 = (up - down) * inverse_k * 0.5;
        let inverse_k2 = inverse_k.square();
        Point {
            s,
            g1,
            g2: ((up + down) * 0.5 - 1.0) * inverse_k2,
            g3: (g1 - s) * inverse_k2,
            g: (growing * (up - 1.0) - decaying * (down - 1.0)) * inverse_k2 * 0.5,
            dg: (growing * up + decaying * down) * inverse_k * 0.5,
            ddg: (growing * up - decaying * down) * 0.5,
        }
    }

    #[inline(always)]
    fn first_guess(&self, time: R) -> R {
        // The smaller of a straight line and a fall along a parabola.
        let line = time / self.r0;
        let fall_cubed = time * (6.0 / self.mu);
        let falls = (line.square() * line).greater(fall_cubed);
        let mut short = line;
        if falls.any() {
            short = R::select(falls, fall_cubed.powf(1.0 / 3.0), line);
        }
        let guess = short.max(self.beta * time * (1.0 / self.mu));
        let hyperbolic = self.beta.less(0.0);
        if !hyperbolic.any() {
            return guess;
        }
        // Without its linear term the hyperbolic equation is solved exactly, and from below.
        let k = self.root_beta;
        let k_over_mu = k * (1.0 / self.mu);
        let e_squared = self.momentum_squared * k_over_mu.square() + 1.0;
        let e_sinh = (self.sigma - self.beta * time) * k_over_mu;
        let start = (self.r0 * k + self.sigma.abs()) * k_over_mu + 1.0;
        let end = e_sinh.abs() + (e_sinh.square() + e_squared).sqrt();
        let (inbound, ends_inbound) = (self.sigma.less(0.0), e_sinh.less(0.0));
        let ratio = R::select(inbound, R::select(ends_inbound, start, start * end), end)
            / R::select(inbound, R::select(ends_inbound, end, e_squared), start);
        let sweep = ratio.ln();
        let bounded = (sweep / k).max(short.min((sweep + 1.0) / k));
        R::select(hyperbolic & sweep.greater(1e-3), bounded, guess)
    }

    /// The point reached after `time`, which is not negative, nor above half an ellipse's period.
    /// Its `g` is NaN if the iteration fails.
    #[inline(always)]
    pub fn solve(&self, time: R) -> Point<R> {
        let zero = time.constant(0.0);
        let sweep_limit = self.root_beta.recip() * MAX_SWEEP;
        let mut low = zero;
        let mut high = R::select(self.beta.greater(0.0), sweep_limit, zero + f64::INFINITY);
        let mut s = self.first_guess(time).min(high);
        let mut done = !s.at_least(0.0);
        let mut iterations = 0;
        loop {
            let mut point = self.at(s);
            if done.all() || iterations == MAX_ITERATIONS {
                point.g = point.g.or_nan(done);
                return point;
            }
            iterations += 1;
            let late = self.time(&point) - time;
            let r = self.radius(&point);
            let dr = point.g1.mul_add(zero + self.mu, point.ddg);
            let root = (r.square() * 16.0 - late * dr * 20.0).abs().sqrt();
            let step = late * -5.0 / (r + root);
            let bend = step * (-self.beta).mul_add(r, zero + self.mu);
            let small = (step * dr).abs().at_most(r * LAST_STEP)
                & (step * bend).abs().at_most(r * (LAST_STEP * LAST_STEP));
            let noise = (point.g.abs() + time) * (2.0 * f64::EPSILON);
            let settled = late.abs().at_most(noise) | (high - low).at_most(s * f64::EPSILON);

            let early = late.less(0.0);
            low = R::select(early, s, low);
            high = R::select(early, high, s);
            // A step from near periapsis can be huge, since r is small there.
            let next = (s + step).min(s * 3.0).min(s + sweep_limit);
            let inside = next.greater(low) & next.less(high);
            let next = R::select(inside | small, next, (low + high.min(s * 3.0)) * 0.5);
            s = R::select(done | (settled & !small), s, next);
            done = done | small | settled;
        }
    }
}
