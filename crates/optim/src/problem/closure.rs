//! A problem made from a closure.

use super::{Bounds, Outputs, Problem};

type Evaluate<'a> = dyn Fn(&[f64], &mut [f64]) + Send + Sync + 'a;

/// A closure over a box.
pub struct FnProblem<'a> {
    bounds: Bounds,
    outputs: Outputs,
    function: Box<Evaluate<'a>>,
}

impl<'a> FnProblem<'a> {
    /// One objective and no constraints.
    pub fn new(bounds: Bounds, objective: impl Fn(&[f64]) -> f64 + Send + Sync + 'a) -> Self {
        Self::with_outputs(bounds, Outputs::default(), move |x, row| {
            row[0] = objective(x)
        })
    }

    /// Several objectives, or constraints: `function` fills a row laid out as `outputs` says.
    pub fn with_outputs(
        bounds: Bounds,
        outputs: Outputs,
        function: impl Fn(&[f64], &mut [f64]) + Send + Sync + 'a,
    ) -> Self {
        Self {
            bounds,
            outputs,
            function: Box::new(function),
        }
    }
}

impl Problem for FnProblem<'_> {
    fn bounds(&self) -> &Bounds {
        &self.bounds
    }

    fn outputs(&self) -> Outputs {
        self.outputs
    }

    fn evaluate(&self, x: &[f64], outputs: &mut [f64]) {
        (self.function)(x, outputs);
    }
}

impl std::fmt::Debug for FnProblem<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("FnProblem")
            .field("bounds", &self.bounds)
            .field("outputs", &self.outputs)
            .finish_non_exhaustive()
    }
}
