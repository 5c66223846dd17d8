//! A scenario's controllers: a law of unit gains, with its inputs and output scaled.

use periapse_astro_core::simd::Real;
use periapse_dynamics::feedback::{
    Controller, FreeDrift, Fuzzy, Proportional, ProportionalDerivative,
};

pub enum UnitLaw {
    FreeDrift,
    Proportional(Proportional),
    ProportionalDerivative(ProportionalDerivative),
    Fuzzy(Fuzzy<2>),
}

/// A number that is given or tuned, in the order of the decision vector.
#[derive(Clone, Copy, PartialEq)]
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

pub struct ControlLaw {
    pub name: String,
    pub law: UnitLaw,
    /// Each with the range of its logarithm.
    pub gains: Vec<(Gain, (f64, f64))>,
}

impl ControlLaw {
    pub fn is_free_drift(&self) -> bool {
        matches!(self.law, UnitLaw::FreeDrift)
    }

    /// Whether it has fuzzy rules on the rate, which may turn the thrust on and off.
    pub fn switches(&self) -> bool {
        self.gains.iter().any(|(gain, _)| *gain == Gain::Rate)
    }

    pub fn has_ranges(&self) -> bool {
        self.gains.iter().any(|(_, (low, high))| low < high)
    }

    /// With `variable(index)` as the logarithm of each gain.
    #[inline(always)]
    pub fn tuned<R: Real>(&self, like: R, variable: impl Fn(usize) -> R) -> Tuned<'_, R> {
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
            UnitLaw::Proportional(law) => law.thrust_n(error, rate),
            UnitLaw::ProportionalDerivative(law) => law.thrust_n(error, rate),
            UnitLaw::Fuzzy(law) => law.thrust_n(error, rate) * self.newtons,
        }
    }
}
