//! The control laws. On each axis, with e the error and ė its rate, the thrust is
//!
//! ```text
//! P      kp e
//! PD     kp e + kd ė
//! fuzzy  thrust · f(e / error, ė / rate)
//! ```
//!
//! Each is kept as a law of unit gains whose inputs and output are scaled, so that every SIMD lane
//! can have gains of its own.
//!
//! # References
//! - Alonso Zotes (2011), section 3.3.

use std::ops::RangeInclusive;

use periapse_astro_core::simd::Real;
use periapse_dynamics::feedback::{Controller, FreeDrift, Fuzzy};

#[derive(Clone, Debug)]
enum UnitLaw {
    FreeDrift,
    Proportional,
    ProportionalDerivative,
    Fuzzy(Fuzzy<2>),
}

/// A number that is given or tuned, in the order of the decision vector.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Gain {
    Kp,
    Kd,
    /// The thrust, error and rate that are one unit of a fuzzy system.
    Thrust,
    Error,
    Rate,
}

impl Gain {
    pub fn key(self) -> &'static str {
        match self {
            Self::Kp => "kp_n_per_m",
            Self::Kd => "kd_n_s_per_m",
            Self::Thrust => "thrust_n",
            Self::Error => "error_m",
            Self::Rate => "rate_m_s",
        }
    }

    /// The gain that a number of the decision vector stands for.
    pub fn from_variable(logarithm: f64) -> f64 {
        10.0_f64.powf(logarithm)
    }
}

/// A controller to be tuned. Each gain is searched over its range on a logarithmic scale; a range
/// with equal ends is a given value.
#[derive(Clone, Debug)]
pub struct ControlLaw {
    pub(crate) name: String,
    law: UnitLaw,
    pub(crate) gains: Vec<(Gain, RangeInclusive<f64>)>,
}

impl ControlLaw {
    /// No thrust at all, called "free drift".
    pub fn free_drift() -> Self {
        Self::new("free drift", UnitLaw::FreeDrift, [])
    }

    /// Thrust in proportion to the error, called "P".
    pub fn p(kp_n_per_m: RangeInclusive<f64>) -> Self {
        Self::new("P", UnitLaw::Proportional, [(Gain::Kp, kp_n_per_m)])
    }

    /// Thrust in proportion to the error and to its rate, called "PD".
    pub fn pd(kp_n_per_m: RangeInclusive<f64>, kd_n_s_per_m: RangeInclusive<f64>) -> Self {
        let gains = [(Gain::Kp, kp_n_per_m), (Gain::Kd, kd_n_s_per_m)];
        Self::new("PD", UnitLaw::ProportionalDerivative, gains)
    }

    /// [`Fuzzy::proportional`], called "fuzzy P".
    pub fn fuzzy_p(thrust_n: RangeInclusive<f64>, error_m: RangeInclusive<f64>) -> Self {
        let rules = Fuzzy::proportional(1.0, 1.0).expect("one is a valid scale");
        let gains = [(Gain::Thrust, thrust_n), (Gain::Error, error_m)];
        Self::new("fuzzy P", UnitLaw::Fuzzy(rules), gains)
    }

    /// [`Fuzzy::proportional_derivative`], called "fuzzy PD".
    pub fn fuzzy_pd(
        thrust_n: RangeInclusive<f64>,
        error_m: RangeInclusive<f64>,
        rate_m_s: RangeInclusive<f64>,
    ) -> Self {
        let rules = Fuzzy::proportional_derivative(1.0, 1.0, 1.0).expect("one is a valid scale");
        Self::fuzzy(rules, thrust_n, error_m, rate_m_s).name("fuzzy PD")
    }

    /// Your own `rules` on the error and its rate, called "fuzzy". The gains are the units of their
    /// output and of their two inputs.
    pub fn fuzzy(
        rules: Fuzzy<2>,
        thrust_n: RangeInclusive<f64>,
        error_m: RangeInclusive<f64>,
        rate_m_s: RangeInclusive<f64>,
    ) -> Self {
        let gains = [
            (Gain::Thrust, thrust_n),
            (Gain::Error, error_m),
            (Gain::Rate, rate_m_s),
        ];
        Self::new("fuzzy", UnitLaw::Fuzzy(rules), gains)
    }

    /// Renames it. No two of a plan may have the same name.
    #[must_use]
    pub fn name(mut self, name: &str) -> Self {
        name.clone_into(&mut self.name);
        self
    }

    fn new<const N: usize>(
        name: &str,
        law: UnitLaw,
        gains: [(Gain, RangeInclusive<f64>); N],
    ) -> Self {
        Self {
            name: name.to_owned(),
            law,
            gains: gains.into(),
        }
    }

    /// The range of the base-ten logarithm of each gain.
    pub(crate) fn log_ranges(&self) -> impl Iterator<Item = (f64, f64)> {
        (self.gains.iter()).map(|(_, range)| (range.start().log10(), range.end().log10()))
    }

    pub(crate) fn is_free_drift(&self) -> bool {
        matches!(self.law, UnitLaw::FreeDrift)
    }

    /// Whether it has fuzzy rules on the rate, which may turn the thrust on and off.
    pub(crate) fn switches(&self) -> bool {
        self.gains.iter().any(|(gain, _)| *gain == Gain::Rate)
    }

    pub(crate) fn has_ranges(&self) -> bool {
        self.log_ranges().any(|(low, high)| low < high)
    }

    /// With `variable(index)` as the logarithm of each gain.
    #[inline(always)]
    pub(crate) fn tuned<R: Real>(&self, like: R, variable: impl Fn(usize) -> R) -> Tuned<'_, R> {
        let one = like.constant(1.0);
        let mut tuned = Tuned {
            law: &self.law,
            per_metre: one,
            per_m_s: one,
            newtons: one,
        };
        for (index, (gain, _)) in self.gains.iter().enumerate() {
            let [value] = variable(index).look_up(|variable| [Gain::from_variable(variable)]);
            match gain {
                Gain::Kp => tuned.per_metre = value,
                Gain::Kd => tuned.per_m_s = value,
                Gain::Thrust => tuned.newtons = value,
                Gain::Error => tuned.per_metre = value.recip(),
                Gain::Rate => tuned.per_m_s = value.recip(),
            }
        }
        tuned
    }
}

/// A controller whose gains may differ from lane to lane.
pub struct Tuned<'a, R> {
    law: &'a UnitLaw,
    per_metre: R,
    per_m_s: R,
    newtons: R,
}

impl<R: Real> Controller<R> for Tuned<'_, R> {
    #[inline(always)]
    fn thrust_n(&self, error_m: R, rate_m_s: R) -> R {
        let (error, rate) = (error_m * self.per_metre, rate_m_s * self.per_m_s);
        match self.law {
            UnitLaw::FreeDrift => FreeDrift.thrust_n(error, rate),
            UnitLaw::Proportional => error,
            UnitLaw::ProportionalDerivative => error + rate,
            UnitLaw::Fuzzy(law) => law.thrust_n(error, rate) * self.newtons,
        }
    }
}
