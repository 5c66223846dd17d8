//! The linear-quadratic regulator that holds a flight to the nodes of a plan.
//!
//! With N states and M controls, the error e from the plan and the change u of its controls obey
//!
//!   eₖ₊₁ = Aₖ eₖ + Bₖ uₖ + dₖ,
//!
//! where d is the plan's own defect. The feedback uₖ = −(Kₖ eₖ + kₖ) minimises
//!
//!   ½ Σ (eₖ₊₁ᵀ Qₖ eₖ₊₁ + rₖ uₖᵀ uₖ).
//!
//! The cost to go is ½ eᵀ P e + pᵀ e, and Riccati's recursion gives P and p from the end back.
//!
//! # References
//! - Bryson and Ho (1975), *Applied Optimal Control*, chapter 5.

use nalgebra::{SMatrix, SVector};

/// One interval of a plan, linearised.
#[derive(Clone, Debug)]
pub struct Interval<const N: usize, const M: usize> {
    /// d: the error at its end if it starts on the plan and keeps the planned controls.
    pub defect: SVector<f64, N>,
    /// A: the Jacobian of its end by its start.
    pub a: SMatrix<f64, N, N>,
    /// B: the Jacobian of its end by its controls.
    pub b: SMatrix<f64, N, M>,
    /// Q: the weight of the error at its end.
    pub state_weight: SMatrix<f64, N, N>,
    /// r: the weight of a change of the controls, or `None` where they are to stay as planned.
    pub control_weight: Option<f64>,
}

/// The feedback of one interval.
#[derive(Clone, Debug)]
pub struct Feedback<const N: usize, const M: usize> {
    gain: SMatrix<f64, M, N>,
    feedforward: SVector<f64, M>,
}

impl<const N: usize, const M: usize> Feedback<N, M> {
    /// K e + k: what to take off the planned controls, for this error at the interval's start.
    pub fn correction(&self, error: &SVector<f64, N>) -> SVector<f64, M> {
        self.gain * error + self.feedforward
    }
}

/// The feedback of each interval.
pub fn feedback<const N: usize, const M: usize>(
    intervals: &[Interval<N, M>],
) -> Vec<Feedback<N, M>> {
    // P is kept as two parts, that of the controls and that of later errors, so that it stays
    // symmetric and positive (Joseph's form).
    let (mut of_controls, mut of_errors) =
        (SMatrix::<f64, N, N>::zeros(), SMatrix::<f64, N, N>::zeros());
    let mut linear = SVector::<f64, N>::zeros();
    let mut laws = Vec::with_capacity(intervals.len());
    for interval in intervals.iter().rev() {
        let (a, b) = (interval.a, interval.b);
        let riccati = interval.state_weight + of_controls + of_errors;
        linear += riccati * interval.defect;
        let bt_p = b.tr_mul(&riccati);
        let hessian = |weight: f64| SMatrix::<f64, M, M>::identity() * weight + bt_p * b;
        let law = match interval
            .control_weight
            .and_then(|weight| hessian(weight).cholesky())
        {
            Some(factor) => Feedback {
                gain: factor.solve(&(bt_p * a)),
                feedforward: factor.solve(&b.tr_mul(&linear)),
            },
            None => Feedback {
                gain: SMatrix::zeros(),
                feedforward: SVector::zeros(),
            },
        };
        let closed_loop = a - b * law.gain;
        linear = closed_loop.tr_mul(&linear);
        of_controls = law.gain.tr_mul(&law.gain) * interval.control_weight.unwrap_or(0.0);
        of_errors = closed_loop.tr_mul(&riccati) * closed_loop;
        laws.push(law);
    }
    laws.reverse();
    laws
}

#[cfg(test)]
mod tests {
    use nalgebra::Vector1;

    use super::*;

    fn integrator(defect: f64) -> Interval<1, 1> {
        let one = Vector1::new(1.0);
        Interval {
            defect: one * defect,
            a: one,
            b: one,
            state_weight: one,
            control_weight: Some(1.0),
        }
    }

    #[test]
    fn the_gain_of_an_integrator_settles_at_the_golden_section() {
        let intervals = vec![integrator(0.0); 40];
        let gain = feedback(&intervals)[0].correction(&Vector1::new(1.0)).x;
        assert!((gain - 0.5 * (5f64.sqrt() - 1.0)).abs() < 1e-14);
    }

    #[test]
    fn a_defect_is_shared_between_the_control_and_the_miss() {
        let correction = feedback(&[integrator(3.0)])[0]
            .correction(&Vector1::zeros())
            .x;
        assert!((correction - 1.5).abs() < 1e-14);
    }
}
