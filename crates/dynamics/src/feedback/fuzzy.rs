//! A small fuzzy system, of Takagi and Sugeno's kind with constant outputs.

use periapse_astro_core::check;
use periapse_astro_core::simd::Real;

use super::Controller;
use crate::Result;

/// A fuzzy set: how true it is, from 0 to 1, that a number belongs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Membership {
    /// The slope and intercept of two lines, of which the lower counts.
    edges: [[f64; 2]; 2],
}

impl Membership {
    const NO_EDGE: [f64; 2] = [0.0, 1.0];

    /// False up to `from`, and true from `to` on.
    ///
    /// # Errors
    /// Unless each ramp has a positive, finite width.
    pub fn rising(from: f64, to: f64) -> Result<Self> {
        let slope = Self::slope(from, to)?;
        let edges = [[slope, -from * slope], Self::NO_EDGE];
        Ok(Self { edges })
    }

    /// True up to `from`, and false from `to` on.
    ///
    /// # Errors
    /// Unless each ramp has a positive, finite width.
    pub fn falling(from: f64, to: f64) -> Result<Self> {
        let slope = Self::slope(from, to)?;
        let edges = [Self::NO_EDGE, [-slope, to * slope]];
        Ok(Self { edges })
    }

    /// True at `peak`, and false outside `from` to `to`.
    ///
    /// # Errors
    /// Unless each ramp has a positive, finite width.
    pub fn triangle(from: f64, peak: f64, to: f64) -> Result<Self> {
        Self::trapezoid([from, peak, peak, to])
    }

    /// True between the inner two corners, and false outside the outer two.
    pub fn trapezoid([from, left, right, to]: [f64; 4]) -> Result<Self> {
        check::non_negative("the width of a fuzzy set's top", right - left)?;
        let (rising, falling) = (Self::rising(from, left)?, Self::falling(right, to)?);
        let edges = [rising.edges[0], falling.edges[1]];
        Ok(Self { edges })
    }

    fn slope(from: f64, to: f64) -> Result<f64> {
        let width = check::positive("the width of a fuzzy set's ramp", to - from)?;
        Ok(check::finite(
            "the slope of a fuzzy set's ramp",
            width.recip(),
        )?)
    }

    /// How true it is that `value` belongs.
    #[inline(always)]
    pub fn truth<R: Real>(&self, value: R) -> R {
        let [up, down] = self.edges;
        let lower = (value * up[0] + up[1]).min(value * down[0] + down[1]);
        lower.max(0.0).min(1.0)
    }
}

/// How the outputs of the rules become one number.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Defuzzification {
    /// The sum of each output times the truth of its rule.
    #[default]
    WeightedSum,
    /// That, over the sum of the truths: the outputs' centroid. It is zero where no rule holds.
    WeightedAverage,
}

/// Rules on `N` inputs. With two, an error and its rate, it is a [`Controller`].
///
/// ```
/// use periapse_dynamics::feedback::{Defuzzification, Fuzzy, Membership};
///
/// let heater = Fuzzy::new(Defuzzification::WeightedAverage)
///     .rule([Some(Membership::falling(10.0, 20.0)?)], 100.0)?
///     .rule([Some(Membership::rising(10.0, 20.0)?)], 20.0)?;
/// assert!((heater.infer([12.5_f64]) - 80.0).abs() < 1e-12);
/// # Ok::<(), periapse_dynamics::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Fuzzy<const N: usize> {
    rules: Vec<([Option<Membership>; N], f64)>,
    defuzzification: Defuzzification,
}

impl<const N: usize> Fuzzy<N> {
    /// No rules yet.
    pub fn new(defuzzification: Defuzzification) -> Self {
        Self {
            rules: Vec::new(),
            defuzzification,
        }
    }

    /// Adds "if each input is in its set, then `output`", which is as true as its least true part.
    /// An input with no set does not matter.
    pub fn rule(mut self, sets: [Option<Membership>; N], output: f64) -> Result<Self> {
        self.rules
            .push((sets, check::finite("a rule's output", output)?));
        Ok(self)
    }

    /// The output for these inputs.
    #[inline(always)]
    pub fn infer<R: Real>(&self, inputs: [R; N]) -> R {
        const { assert!(N > 0, "a fuzzy system needs an input") };
        let zero = inputs[0].constant(0.0);
        let (mut sum, mut weight) = (zero, zero);
        for (sets, output) in &self.rules {
            let mut truth = zero.constant(1.0);
            for (set, input) in sets.iter().zip(inputs) {
                if let Some(set) = set {
                    truth = set.truth(input).min(truth);
                }
            }
            (sum, weight) = (sum + truth * *output, weight + truth);
        }
        match self.defuzzification {
            Defuzzification::WeightedSum => sum,
            Defuzzification::WeightedAverage => sum / weight.max(f64::MIN_POSITIVE),
        }
    }
}

impl Fuzzy<2> {
    /// Alonso Zotes's fuzzy P controller, equation ii): it asks for `thrust_n` from `error_m` on.
    ///
    /// # Errors
    /// If a number is not finite, or `error_m` is not positive.
    pub fn proportional(thrust_n: f64, error_m: f64) -> Result<Self> {
        Self::opposing(thrust_n, error_m, None)
    }

    /// His fuzzy PD controller, equation jj): it thrusts only while the error grows, and asks for
    /// `thrust_n` from `error_m` and `rate_m_s` on.
    ///
    /// # Errors
    /// If a number is not finite, or `error_m` or `rate_m_s` is not positive.
    pub fn proportional_derivative(thrust_n: f64, error_m: f64, rate_m_s: f64) -> Result<Self> {
        Self::opposing(thrust_n, error_m, Some(rate_m_s))
    }

    fn opposing(thrust_n: f64, error_m: f64, rate_m_s: Option<f64>) -> Result<Self> {
        let positive = |width| Membership::rising(0.0, width);
        let negative = |width: f64| Membership::falling(-width, 0.0);
        let too_low = [
            Some(positive(error_m)?),
            rate_m_s.map(positive).transpose()?,
        ];
        let too_high = [
            Some(negative(error_m)?),
            rate_m_s.map(negative).transpose()?,
        ];
        Self::new(Defuzzification::WeightedSum)
            .rule(too_low, check::positive("the full thrust", thrust_n)?)?
            .rule(too_high, -thrust_n)
    }
}

impl<R: Real> Controller<R> for Fuzzy<2> {
    #[inline(always)]
    fn thrust_n(&self, error_m: R, rate_m_s: R) -> R {
        self.infer([error_m, rate_m_s])
    }
}
