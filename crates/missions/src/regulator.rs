//! The linear-quadratic regulator that holds a flight to the nodes of a plan.

use nalgebra::{Matrix6, SMatrix, SVector, Vector6};

/// One interval of a plan, linearised. The error at its end is
/// `defect + by_error · error + by_control · change`, for `M` controls.
pub(crate) struct Interval<const M: usize> {
    pub defect: Vector6<f64>,
    pub by_error: Matrix6<f64>,
    pub by_control: SMatrix<f64, 6, M>,
    /// The price of the squared error at its end.
    pub weight: Matrix6<f64>,
    /// The price of the squared change, or `None` where the controls are to stay as planned.
    pub price: Option<f64>,
}

/// What to take off an interval's planned controls.
pub(crate) struct Law<const M: usize> {
    gain: SMatrix<f64, M, 6>,
    offset: SVector<f64, M>,
}

impl<const M: usize> Law<M> {
    /// For this error at the interval's start.
    pub fn excess(&self, error: &Vector6<f64>) -> SVector<f64, M> {
        self.gain * error + self.offset
    }
}

/// The law of each interval, by Riccati's recursion with the defects as known disturbances.
pub(crate) fn laws<const M: usize>(intervals: &[Interval<M>]) -> Vec<Law<M>> {
    // The cost to go from an error e is ½ eᵀ curvature e + slopeᵀ e.
    let (mut effort, mut later, mut slope) = (Matrix6::zeros(), Matrix6::zeros(), Vector6::zeros());
    let mut laws = Vec::with_capacity(intervals.len());
    for interval in intervals.iter().rev() {
        let (by_error, by_control) = (interval.by_error, interval.by_control);
        let curvature = interval.weight + effort + later;
        slope += curvature * interval.defect;
        let pull = by_control.tr_mul(&curvature);
        let stiffness = |price: f64| SMatrix::<f64, M, M>::identity() * price + pull * by_control;
        let law = match interval.price.and_then(|price| stiffness(price).cholesky()) {
            Some(factor) => Law {
                gain: factor.solve(&(pull * by_error)),
                offset: factor.solve(&by_control.tr_mul(&slope)),
            },
            None => Law {
                gain: SMatrix::zeros(),
                offset: SVector::zeros(),
            },
        };
        let closed = by_error - by_control * law.gain;
        slope = closed.tr_mul(&slope);
        effort = law.gain.tr_mul(&law.gain) * interval.price.unwrap_or(0.0);
        later = closed.tr_mul(&curvature) * closed;
        laws.push(law);
    }
    laws.reverse();
    laws
}

#[cfg(test)]
mod tests {
    use super::*;

    fn integrator(defect: f64) -> Interval<1> {
        Interval {
            defect: Vector6::x() * defect,
            by_error: Matrix6::identity(),
            by_control: Vector6::x(),
            weight: Matrix6::identity(),
            price: Some(1.0),
        }
    }

    #[test]
    fn the_gain_of_an_integrator_settles_at_the_golden_section() {
        let intervals: Vec<_> = (0..40).map(|_| integrator(0.0)).collect();
        let gain = laws(&intervals)[0].excess(&Vector6::x()).x;
        assert!((gain - 0.5 * (5f64.sqrt() - 1.0)).abs() < 1e-14);
    }

    #[test]
    fn a_defect_is_shared_between_the_control_and_the_miss() {
        let excess = laws(&[integrator(3.0)])[0].excess(&Vector6::zeros()).x;
        assert!((excess - 1.5).abs() < 1e-14);
    }
}
