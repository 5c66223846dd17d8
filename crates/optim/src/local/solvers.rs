//! Drives the solvers of argmin and BOBYQA. The oracle keeps the best point, so how a solver
//! ends, by convergence or by an error of its own, makes no difference.

use argmin::core::{CostFunction, Error, Executor, Gradient};
use argmin::solver::brent::BrentOpt;
use argmin::solver::linesearch::MoreThuenteLineSearch;
use argmin::solver::neldermead::NelderMead;
use argmin::solver::quasinewton::LBFGS;
use bobyqa::{Bobyqa, Config};
use serde::{Deserialize, Serialize};

use super::oracle::{FAILED, Oracle};
use crate::fold::{fold, unfold};

/// The step of a central difference: about the cube root of the precision.
const DIFFERENCE: f64 = 1e-6;
const LBFGS_MEMORY: usize = 10;
const MAX_RESTARTS: usize = 1000;

/// The solver behind [`Local`](super::Local).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum LocalMethod {
    /// Powell's quadratic models in a trust region: the fewest evaluations on a smooth objective.
    Bobyqa,
    /// The Nelder-Mead simplex, which copes with kinks.
    NelderMead,
    /// L-BFGS on central differences, which are evaluated as one batch.
    Lbfgs,
    /// Brent's line search; with several variables, along each in turn.
    Brent,
}

/// Runs `method` from the best point, again and again until that stops paying. A fresh start mends
/// a flat simplex, a stale curvature or a failed line search; for Brent it is the next sweep.
pub(super) fn minimise(method: LocalMethod, oracle: &Oracle<'_>, radius: f64, tolerance: f64) {
    oracle.merit(&oracle.best().0);
    for _ in 0..MAX_RESTARTS {
        let (start, before) = oracle.best();
        let _ending = match method {
            LocalMethod::NelderMead => nelder_mead(oracle, &start, radius, tolerance),
            LocalMethod::Lbfgs => lbfgs(oracle, &start, radius),
            LocalMethod::Brent => brent_sweep(oracle, radius, tolerance),
            LocalMethod::Bobyqa => return quadratic_models(oracle, start, radius, tolerance),
        };
        let (end, after) = oracle.best();
        let has_moved = start
            .iter()
            .zip(&end)
            .any(|(a, b)| (a - b).abs() > tolerance);
        if !has_moved || before - after <= 1e-12 * after.abs() || oracle.remaining() == 0 {
            return;
        }
    }
}

fn called_off() -> Error {
    Error::msg("the local search was called off")
}

/// The objective over unbounded variables, which are folded into the cube.
struct Folded<'a, 'b> {
    oracle: &'a Oracle<'b>,
    /// Divides the objective, so that the first step of L-BFGS has a sensible length.
    scale: f64,
}

impl Folded<'_, '_> {
    fn merits(&self, rows: &[f64]) -> Result<Vec<f64>, Error> {
        let folded: Vec<f64> = rows.iter().copied().map(fold).collect();
        self.oracle.merits(&folded).ok_or_else(called_off)
    }
}

impl CostFunction for Folded<'_, '_> {
    type Param = Vec<f64>;
    type Output = f64;

    fn cost(&self, point: &Vec<f64>) -> Result<f64, Error> {
        Ok(self.merits(point)?[0] / self.scale)
    }
}

impl Gradient for Folded<'_, '_> {
    type Param = Vec<f64>;
    type Gradient = Vec<f64>;

    fn gradient(&self, point: &Vec<f64>) -> Result<Vec<f64>, Error> {
        let mut rows = point.repeat(2 * point.len());
        for (j, pair) in rows.chunks_exact_mut(2 * point.len()).enumerate() {
            pair[j] += DIFFERENCE;
            pair[point.len() + j] -= DIFFERENCE;
        }
        let slope = |pair: &[f64]| match pair[0].max(pair[1]) < FAILED {
            true => (pair[0] - pair[1]) / (2.0 * DIFFERENCE * self.scale),
            false => 0.0,
        };
        Ok(self.merits(&rows)?.chunks_exact(2).map(slope).collect())
    }
}

/// Gives a flat objective in place of an error, on which argmin's Nelder-Mead would panic.
struct Flattened<'a, 'b>(Folded<'a, 'b>);

impl CostFunction for Flattened<'_, '_> {
    type Param = Vec<f64>;
    type Output = f64;

    fn cost(&self, point: &Vec<f64>) -> Result<f64, Error> {
        Ok(self.0.cost(point).unwrap_or(-FAILED))
    }
}

fn nelder_mead(
    oracle: &Oracle<'_>,
    start: &[f64],
    radius: f64,
    tolerance: f64,
) -> Result<(), Error> {
    let origin: Vec<f64> = start.iter().copied().map(unfold).collect();
    let mut simplex = vec![origin; start.len() + 1];
    for (j, vertex) in simplex[1..].iter_mut().enumerate() {
        vertex[j] += radius.copysign(0.5 - start[j]);
    }
    // Near a minimum the objective varies as the square of the distance.
    let spread = (tolerance * tolerance).max(1e-15) * oracle.best().1.abs().min(1e6);
    // Gao and Han (2012): coefficients that keep the method working in many dimensions.
    let n = start.len().max(2) as f64;
    let solver = NelderMead::new(simplex)
        .with_sd_tolerance(spread.max(1e-300))?
        .with_gamma(1.0 + 2.0 / n)?
        .with_sigma(1.0 - 1.0 / n)?;
    let iterations = oracle.remaining().min(1000 * start.len() as u64);
    Executor::new(Flattened(Folded { oracle, scale: 1.0 }), solver)
        .configure(|state| state.max_iters(iterations).target_cost(-FAILED))
        .run()
        .map(drop)
}

fn lbfgs(oracle: &Oracle<'_>, start: &[f64], radius: f64) -> Result<(), Error> {
    // On a bound the folded gradient vanishes, so begin just inside.
    let origin: Vec<f64> = start
        .iter()
        .map(|value| unfold(value.clamp(1e-7, 1.0 - 1e-7)))
        .collect();
    let gradient = Folded { oracle, scale: 1.0 }.gradient(&origin)?;
    let scale = gradient
        .iter()
        .map(|slope| slope * slope)
        .sum::<f64>()
        .sqrt()
        / radius;
    if scale == 0.0 {
        return Ok(());
    }
    let solver = LBFGS::new(MoreThuenteLineSearch::new(), LBFGS_MEMORY)
        .with_tolerance_grad(1e-14)?
        .with_tolerance_cost(1e-26)?;
    Executor::new(Folded { oracle, scale }, solver)
        .configure(|state| state.param(origin).max_iters(oracle.remaining()))
        .run()
        .map(drop)
}

struct Line<'a, 'b> {
    oracle: &'a Oracle<'b>,
    through: Vec<f64>,
    coordinate: usize,
}

impl CostFunction for Line<'_, '_> {
    type Param = f64;
    type Output = f64;

    fn cost(&self, &value: &f64) -> Result<f64, Error> {
        let mut point = self.through.clone();
        point[self.coordinate] = value;
        self.oracle.merit(&point).ok_or_else(called_off)
    }
}

fn brent_sweep(oracle: &Oracle<'_>, radius: f64, tolerance: f64) -> Result<(), Error> {
    for coordinate in 0..oracle.dimension() {
        let through = oracle.best().0;
        let (low, high) = (
            (through[coordinate] - radius).max(0.0),
            (through[coordinate] + radius).min(1.0),
        );
        let line = Line {
            oracle,
            through,
            coordinate,
        };
        // Brent's method never tries the ends of its interval.
        for bound in [low, high]
            .into_iter()
            .filter(|&end| end == 0.0 || end == 1.0)
        {
            line.cost(&bound)?;
        }
        let solver = BrentOpt::new(low, high).set_tolerance(f64::EPSILON, 0.25 * tolerance);
        Executor::new(line, solver)
            .configure(|state| state.max_iters(200))
            .run()?;
    }
    Ok(())
}

fn quadratic_models(oracle: &Oracle<'_>, mut point: Vec<f64>, radius: f64, tolerance: f64) {
    let n = point.len();
    let mut config = Config::new(n);
    (config.rho_begin, config.rho_end) = (radius, tolerance.min(radius));
    config.max_fun = (oracle.remaining() as usize).max(config.npt + 1);
    // Reaching the target is the only way to stop the solver from inside the objective.
    config.f_target = -FAILED;
    if let Ok(mut solver) = Bobyqa::new(n, config) {
        let objective = |point: &[f64]| oracle.merit(point).unwrap_or(-FAILED);
        solver.minimize(objective, &mut point, &vec![0.0; n], &vec![1.0; n]);
    }
}
