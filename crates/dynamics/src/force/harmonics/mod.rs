//! Gravity fields in spherical harmonics.

mod field;
mod icgem;

use std::sync::Arc;

use periapse_astro_core::simd::{Real, Vec3};
use periapse_astro_core::{Orientation, check};

use super::{Force, Point};
use crate::Result;
pub use field::GravityField;

/// A gravity field about the origin, from degree 1 up: add `PointMass::new(field.mu())`, and
/// leave out [`J2`](super::J2), which it includes.
///
/// # References
/// - Pines (1973), "Uniform representation of the gravitational potential and its derivatives",
///   which has no singularity at the poles.
#[derive(Clone, Debug, PartialEq)]
pub struct Harmonics {
    mu: f64,
    radius: f64,
    orientation: Orientation,
    /// For each order, its terms from that degree up.
    columns: Arc<[Vec<Term>]>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Term {
    coefficients: [f64; 2],
    /// The derived Legendre function of the next degree is `rise` u times this one, less `fall`
    /// times the one before.
    rise: f64,
    fall: f64,
}

impl Harmonics {
    /// `field` up to this degree and order, on a body that turns as `orientation` says.
    ///
    /// # Errors
    /// If `degree` is above [`GravityField::degree`].
    pub fn new(field: &GravityField, degree: usize, orientation: Orientation) -> Result<Self> {
        let rule = "at most the highest in the gravity field";
        check::that(degree <= field.degree(), "the degree", degree as f64, rule)?;
        let term = |degree: usize, order: usize| {
            let (n, m) = (degree as f64 + 1.0, order as f64);
            let common = (2.0 * n + 1.0) / (n * n - m * m);
            Term {
                coefficients: if degree == 0 {
                    [0.0; 2]
                } else {
                    field.coefficients[degree][order]
                },
                rise: (common * (2.0 * n - 1.0)).sqrt(),
                fall: (common * ((n - 1.0) * (n - 1.0) - m * m) / (2.0 * n - 3.0)).sqrt(),
            }
        };
        let column = |order| (order..=degree).map(|n| term(n, order)).collect();
        Ok(Self {
            mu: field.mu,
            radius: field.radius,
            orientation,
            columns: (0..=degree).map(column).collect(),
        })
    }

    /// The potential is μ/r Σ ρⁿ Aₙₘ(u) (C Re + S Im)(s + it)ᵐ, where ρ = R/r and (s, t, u) is the
    /// unit vector to the craft. Going down one order at a time needs no work space.
    #[inline(always)]
    fn in_body_axes<R: Real>(&self, position: Vec3<R>) -> Vec3<R> {
        let inverse = position.norm().recip();
        let (unit, ratio) = (position * inverse, inverse * self.radius);
        let (zero, one) = (ratio.constant(0.0), ratio.constant(1.0));
        // The gradient in (s, t, u), and minus r² times the derivative in r.
        let (mut gradient, mut radial) = (Vec3::new(zero, zero, zero), zero);
        let (mut power, mut lower_power, mut diagonal) = ([one, zero], [zero, zero], one);
        for (order, column) in self.columns.iter().enumerate() {
            let m = order as f64;
            let [plain, weighted, sloped] = column_sums(column, m, diagonal, ratio, unit.z);
            let [re, im] = lower_power;
            gradient.x = gradient.x + (plain[0] * re + plain[1] * im) * m;
            gradient.y = gradient.y + (plain[1] * re - plain[0] * im) * m;
            let [re, im] = power;
            gradient.z = gradient.z + (sloped[0] * re + sloped[1] * im);
            radial = radial + (weighted[0] * re + weighted[1] * im);

            lower_power = power;
            power = [re * unit.x - im * unit.y, re * unit.y + im * unit.x];
            let growth = if order == 0 {
                3.0
            } else {
                (2.0 * m + 3.0) / (2.0 * m + 2.0)
            };
            diagonal = diagonal * ratio * growth.sqrt();
        }
        (gradient - unit * (gradient.dot(unit) + radial)) * (inverse.square() * self.mu)
    }
}

/// Over the degrees n of one order, the sums of C and of S times ρⁿA, (n + 1)ρⁿA and ρⁿ dA/du.
#[inline(always)]
fn column_sums<R: Real>(column: &[Term], order: f64, diagonal: R, ratio: R, u: R) -> [[R; 2]; 3] {
    let zero = u.constant(0.0);
    let (lean, square) = (ratio * u, ratio.square());
    let (mut value, mut slope, mut last_value, mut last_slope) = (diagonal, zero, zero, zero);
    let (mut sums, mut count) = ([[zero; 2]; 3], order);
    for term in column {
        count += 1.0;
        for (pair, factor) in sums.iter_mut().zip([value, value * count, slope]) {
            for (sum, coefficient) in pair.iter_mut().zip(term.coefficients) {
                *sum = *sum + factor * coefficient;
            }
        }
        let (rise, fall) = (lean * term.rise, square * term.fall);
        let next_slope = rise.mul_add(slope, value * (ratio * term.rise) - fall * last_slope);
        let next_value = rise.mul_add(value, -(fall * last_value));
        (last_value, last_slope, value, slope) = (value, slope, next_value, next_slope);
    }
    sums
}

impl Force for Harmonics {
    #[inline(always)]
    fn acceleration<R: Real>(&self, at: &Point<R>) -> Vec3<R> {
        let [x, y, z] = self.orientation.axes(at.time);
        let fixed = self.in_body_axes(Vec3::new(at.r.dot(x), at.r.dot(y), at.r.dot(z)));
        x.mul_add(fixed.x, y.mul_add(fixed.y, z * fixed.z))
    }
}
