//! Adapters to and from the cost functions of [argmin].
//!
//! ```
//! use periapse_optim::interop::argmin::core::{Executor, State};
//! use periapse_optim::interop::argmin::solver::neldermead::NelderMead;
//! use periapse_optim::interop::{FromArgmin, ToArgmin};
//! use periapse_optim::{Bounds, CmaEs, FnProblem, Runner};
//!
//! let bounds = Bounds::cube(2, -5.0, 5.0)?;
//! let problem = FnProblem::new(bounds.clone(), |x| (x[0] - 1.0).powi(2) + x[1].powi(2));
//!
//! // Our problem, argmin's solver.
//! let simplex = vec![vec![3.0, 3.0], vec![4.0, 3.0], vec![3.0, 4.0]];
//! let executor = Executor::new(ToArgmin::new(&problem)?, NelderMead::new(simplex));
//! let result = executor.configure(|state| state.max_iters(200)).run()?;
//! assert!(result.state.get_best_cost() < 1e-10);
//!
//! // An argmin cost function, our optimiser.
//! let cost = FromArgmin::new(ToArgmin::new(&problem)?, bounds);
//! assert!(Runner::new(&cost).run(CmaEs::default())?.best.objective() < 1e-10);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub use argmin;

use argmin::core::CostFunction;

use crate::{Bounds, Error, Problem};

/// An argmin cost function as a [`Problem`]. A call that returns an error ranks worst.
#[derive(Clone, Debug)]
pub struct FromArgmin<C> {
    cost: C,
    bounds: Bounds,
}

impl<C> FromArgmin<C> {
    /// `cost` over the box `bounds`.
    pub fn new(cost: C, bounds: Bounds) -> Self {
        Self { cost, bounds }
    }
}

impl<C> Problem for FromArgmin<C>
where
    C: CostFunction<Output = f64> + Sync,
    C::Param: From<Vec<f64>>,
{
    fn bounds(&self) -> &Bounds {
        &self.bounds
    }

    fn evaluate(&self, x: &[f64], outputs: &mut [f64]) {
        outputs[0] = self.cost.cost(&x.to_vec().into()).unwrap_or(f64::NAN);
    }
}

/// A [`Problem`] as an argmin cost function.
///
/// Most of argmin's solvers know no bounds. A point outside the box is evaluated at the nearest
/// point inside, and costs its squared distance from that on top. Integer variables are rounded.
/// A failed evaluation costs infinity.
#[derive(Debug)]
pub struct ToArgmin<'a, P: ?Sized> {
    problem: &'a P,
}

impl<'a, P: Problem + ?Sized> ToArgmin<'a, P> {
    /// Wraps a problem.
    ///
    /// # Errors
    /// If it has constraints or several objectives, which a cost function cannot express.
    pub fn new(problem: &'a P) -> Result<Self, Error> {
        match problem.outputs().width() {
            1 => Ok(Self { problem }),
            width => Err(Error::setting(
                "the number of objectives and constraints",
                width,
                "an argmin cost function has one objective and no constraints",
            )),
        }
    }
}

impl<P: Problem + ?Sized> CostFunction for ToArgmin<'_, P> {
    type Param = Vec<f64>;
    type Output = f64;

    fn cost(&self, point: &Vec<f64>) -> Result<f64, argmin::core::Error> {
        let bounds = self.problem.bounds();
        let (mut x, mut excess) = (point.clone(), 0.0);
        for (variable, value) in x.iter_mut().enumerate().take(bounds.dimension()) {
            let inside = value.clamp(bounds.lower()[variable], bounds.upper()[variable]);
            excess += (*value - inside).powi(2);
            *value = if bounds.is_integer(variable) {
                inside.round()
            } else {
                inside
            };
        }
        bounds.check(&x)?;
        let mut objective = [f64::NAN];
        self.problem.evaluate(&x, &mut objective);
        Ok(if objective[0].is_finite() {
            objective[0] + excess
        } else {
            f64::INFINITY
        })
    }
}
