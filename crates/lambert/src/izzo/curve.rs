//! Scaled time of flight T as a function of Lancaster's variable x.

use std::f64::consts::PI;

use periapse_astro_core::simd::{Mask, Real};

/// Within this of 1 − x² = 0 the closed form loses two digits, and the series takes over.
const NEAR_PARABOLA: f64 = 0.02;

/// Series of (asin √z − √(z(1 − z)))/z^1.5.
const SERIES: [f64; 11] = {
    let mut terms = [0.0; 11];
    let (mut binomial, mut n) = (1.0, 0);
    while n < terms.len() {
        terms[n] = 2.0 * binomial / (2 * n + 3) as f64;
        binomial *= (2 * n + 1) as f64 / (2 * n + 2) as f64;
        n += 1;
    }
    terms
};

/// One of the curves T(x).
#[derive(Clone, Copy)]
pub(super) struct Curve<R> {
    pub lambda: R,
    /// 1 − λ², kept apart since it cannot be recovered from λ near ±1.
    pub q: R,
    pub revs: R,
}

/// T and its first three derivatives at a point, with the y of that point.
pub(super) struct Sample<R> {
    pub time: [R; 4],
    pub y: R,
}

impl<R: Real> Curve<R> {
    #[inline(always)]
    pub fn y(&self, x: R) -> R {
        let lambda_x = self.lambda * x;
        lambda_x.mul_add(lambda_x, self.q).sqrt()
    }

    /// 1 − λ³.
    #[inline(always)]
    pub fn one_less_cube(&self) -> R {
        let lambda = self.lambda;
        let one_less = R::select(lambda.greater(0.0), self.q / (lambda + 1.0), -lambda + 1.0);
        one_less * (lambda.mul_add(lambda, lambda) + 1.0)
    }

    /// Izzo (2015), eqs. 18 and 22, with each difference rewritten so that it does not cancel.
    #[inline(always)]
    pub fn at(&self, x: R) -> Sample<R> {
        let Self { lambda, q, revs } = *self;
        let e = (-x + 1.0) * (x + 1.0);
        let (y, root) = (self.y(x), e.abs().sqrt());
        let lambda_x = lambda * x;
        let sum = y + lambda_x.abs();
        // One division serves for three.
        let inverse = (y * root * sum).recip();
        let (inverse_y, inverse_root) = (inverse * root * sum, inverse * y * sum);
        let eta = R::select(lambda_x.greater(0.0), q * inverse * y * root, sum);

        let elliptic = e.greater(0.0);
        let (sin, cos) = (eta * root, x.mul_add(eta, lambda));
        let mut psi = sin;
        if elliptic.any() {
            psi = revs.mul_add(x.constant(PI), sin.atan2(cos));
        }
        if !elliptic.all() {
            psi = R::select(elliptic, psi, (sin + sin.square() / (cos + 1.0)).ln_1p());
        }
        let inverse_e = inverse_root.square().negate_if(!elliptic);
        let t = psi.mul_add(inverse_root, lambda * eta - q * x) * inverse_e;
        let ratio = lambda * inverse_y;
        let cubic = q * ratio * ratio.square();
        let t1 = (t * x * 3.0 - lambda_x.mul_add(q, eta) * inverse_y * 2.0) * inverse_e;
        let t2 = (t * 3.0 + x * t1 * 5.0 + cubic * 2.0) * inverse_e;
        let t3 = (x * t2 * 7.0 + t1 * 8.0 - cubic * ratio.square() * x * 6.0) * inverse_e;

        let mut time = [t, t1, t2, t3];
        let near = e.abs().less(NEAR_PARABOLA) & x.greater(0.0) & revs.less(0.5);
        if near.any() {
            for (closed, series) in time.iter_mut().zip(self.near_parabola(x, e)) {
                *closed = R::select(near, series, *closed);
            }
        }
        Sample { time, y }
    }

    /// T = Σ aₙ (1 − λ²ⁿ⁺³) eⁿ with e = 1 − x², after Gooding (1990).
    #[inline(always)]
    fn near_parabola(&self, x: R, e: R) -> [R; 4] {
        let lambda_squared = self.lambda.square();
        let mut factor = self.one_less_cube();
        let mut coefficients = [factor; SERIES.len()];
        for (coefficient, term) in coefficients.iter_mut().zip(SERIES) {
            *coefficient = factor * term;
            factor = factor.mul_add(lambda_squared, self.q);
        }
        // Taylor coefficients in e, by Horner's rule.
        let [mut d0, mut d1, mut d2, mut d3] = [x.constant(0.0); 4];
        for &coefficient in coefficients.iter().rev() {
            d3 = d3.mul_add(e, d2);
            d2 = d2.mul_add(e, d1);
            d1 = d1.mul_add(e, d0);
            d0 = d0.mul_add(e, coefficient);
        }
        let square = x.square();
        [
            d0,
            x * d1 * -2.0,
            square * d2 * 8.0 - d1 * 2.0,
            x * (d2 * 24.0 - square * d3 * 48.0),
        ]
    }
}
