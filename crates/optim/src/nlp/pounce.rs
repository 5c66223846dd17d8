//! All that knows of pounce: its options, its problem trait and its verdicts.

use std::cell::RefCell;
use std::ops::RangeInclusive;
use std::rc::Rc;

use pounce_rs::pounce_algorithm::application::{
    Ma57Config, default_backend_factory, feral_config_from_options,
};
use pounce_rs::pounce_restoration::resto_alg_builder::RestoAlgorithmBuilder;
use pounce_rs::pounce_restoration::resto_inner_solver::{
    InnerBackendFactoryFactory, make_default_restoration_factory_provider,
};
use pounce_rs::{
    ApplicationReturnStatus, BoundsInfo, Index, IndexStyle, IpoptApplication, IpoptCq, IpoptData,
    IterStats, NlpInfo, Solution, SparsityRequest, StartingPoint, TNLP,
};

use super::line::{Line, Question};
use super::shape::Shape;
use super::{Iteration, Status};

/// Pounce takes a bound beyond 10¹⁹ for none.
const NO_BOUND: f64 = 2e19;

#[derive(Clone, Copy)]
pub(super) struct Settings {
    pub tolerance: f64,
    pub max_iterations: usize,
    pub barrier: f64,
    pub margin: f64,
}

impl Settings {
    fn options(self) -> String {
        let Self {
            tolerance,
            max_iterations,
            barrier,
            margin,
        } = self;
        let (acceptable, least_barrier) = (1e3 * tolerance, 1e-2 * tolerance);
        // The fallback and the retry would each start again, and so overrun the iteration limit.
        format!(
            "print_level 0
            sb yes
            max_iter {max_iterations}
            mu_strategy_fallback no
            dual_divergence_retry no
            tol {tolerance:e}
            constr_viol_tol {tolerance:e}
            acceptable_tol {acceptable:e}
            acceptable_constr_viol_tol {tolerance:e}
            nlp_scaling_method none
            mu_strategy monotone
            mu_init {barrier:e}
            mu_min {least_barrier:e}
            bound_relax_factor 0
            bound_push {margin:e}
            bound_frac {margin:e}
            slack_bound_push {margin:e}
            slack_bound_frac {margin:e}
            feral_refine no
            constr_mult_init_max 1e10
            "
        )
    }
}

pub(super) struct Ending {
    pub status: Status,
    pub x: Vec<f64>,
    pub iterations: usize,
}

impl Ending {
    pub fn failed(start: &[f64]) -> Self {
        Self {
            status: Status::Failed,
            x: start.to_vec(),
            iterations: 0,
        }
    }
}

pub(super) fn solve(shape: Shape, start: &[f64], settings: Settings, line: Line) -> Ending {
    let mut application = IpoptApplication::new();
    if application
        .initialize_with_options_str(&settings.options())
        .is_err()
    {
        return Ending::failed(start);
    }
    install_solvers(&mut application);
    let adapter = Rc::new(RefCell::new(Adapter {
        shape,
        line,
        x: start.to_vec(),
        values: Cache::default(),
        derivatives: Cache::default(),
    }));
    let status = match application.optimize_tnlp(adapter.clone()) {
        ApplicationReturnStatus::SolveSucceeded | ApplicationReturnStatus::FeasiblePointFound => {
            Status::Converged
        }
        ApplicationReturnStatus::SolvedToAcceptableLevel => Status::Acceptable,
        ApplicationReturnStatus::InfeasibleProblemDetected => Status::Infeasible,
        ApplicationReturnStatus::MaximumIterationsExceeded => Status::IterationLimit,
        _ => Status::Failed,
    };
    let x = adapter.borrow().x.clone();
    Ending {
        status,
        x,
        iterations: application.statistics().iteration_count.max(0) as usize,
    }
}

/// Gives the application its linear solver and its restoration phase, of which it has none.
fn install_solvers(application: &mut IpoptApplication) {
    let mut config = feral_config_from_options(application.options());
    config.parallel = Some(false);
    let backend = move || default_backend_factory(config.clone(), Ma57Config::default());
    application.set_linear_backend_factory(backend());
    let restoration = make_default_restoration_factory_provider(
        RestoAlgorithmBuilder::new(),
        application.algorithm_builder_from_options(),
        move || Box::new(backend.clone()) as InnerBackendFactoryFactory,
    );
    application.set_restoration_factory_provider(restoration);
}

/// The last answer to a question, since pounce asks for each in two parts.
#[derive(Default)]
struct Cache {
    x: Vec<f64>,
    answer: Option<Vec<f64>>,
}

impl Cache {
    fn at(&mut self, x: &[f64], line: &Line, question: fn(Vec<f64>) -> Question) -> Option<&[f64]> {
        if self.x != x {
            self.x = x.to_vec();
            self.answer = line.ask(question(x.to_vec()));
        }
        self.answer.as_deref()
    }
}

struct Adapter {
    shape: Shape,
    line: Line,
    /// The start, and then the last point.
    x: Vec<f64>,
    values: Cache,
    derivatives: Cache,
}

impl TNLP for Adapter {
    fn get_nlp_info(&mut self) -> Option<NlpInfo> {
        Some(NlpInfo {
            n: self.shape.variables.len().try_into().ok()?,
            m: self.shape.constraints.len().try_into().ok()?,
            nnz_jac_g: self.shape.jacobian.len().try_into().ok()?,
            nnz_h_lag: self.shape.hessian.len().try_into().ok()?,
            index_style: IndexStyle::C,
        })
    }

    fn get_bounds_info(&mut self, bounds: BoundsInfo<'_>) -> bool {
        write_bounds(&self.shape.variables, bounds.x_l, bounds.x_u);
        write_bounds(&self.shape.constraints, bounds.g_l, bounds.g_u);
        true
    }

    fn get_starting_point(&mut self, start: StartingPoint<'_>) -> bool {
        write(Some(&self.x), start.x)
    }

    fn eval_f(&mut self, x: &[f64], _: bool) -> Option<f64> {
        Some(self.values.at(x, &self.line, Question::Values)?[0])
    }

    fn eval_g(&mut self, x: &[f64], _: bool, constraints: &mut [f64]) -> bool {
        let answer = self.values.at(x, &self.line, Question::Values);
        write(answer.map(|values| &values[1..]), constraints)
    }

    fn eval_grad_f(&mut self, x: &[f64], _: bool, gradient: &mut [f64]) -> bool {
        let answer = self.derivatives.at(x, &self.line, Question::Derivatives);
        write(answer.map(|values| &values[..x.len()]), gradient)
    }

    fn eval_jac_g(&mut self, x: Option<&[f64]>, _: bool, request: SparsityRequest<'_>) -> bool {
        match (request, x) {
            (SparsityRequest::Structure { irow, jcol }, _) => {
                write_pattern(&self.shape.jacobian, irow, jcol)
            }
            (SparsityRequest::Values { values }, Some(x)) => {
                let answer = self.derivatives.at(x, &self.line, Question::Derivatives);
                write(answer.map(|values| &values[x.len()..]), values)
            }
            _ => false,
        }
    }

    fn eval_h(
        &mut self,
        x: Option<&[f64]>,
        _: bool,
        weight: f64,
        multipliers: Option<&[f64]>,
        _: bool,
        request: SparsityRequest<'_>,
    ) -> bool {
        match (request, x) {
            (SparsityRequest::Structure { irow, jcol }, _) => {
                write_pattern(&self.shape.hessian, irow, jcol)
            }
            (SparsityRequest::Values { values }, Some(x)) => {
                let none = || vec![0.0; self.shape.constraints.len()];
                let multipliers = multipliers.map_or_else(none, <[f64]>::to_vec);
                let question = Question::Hessian {
                    x: x.to_vec(),
                    weight,
                    multipliers,
                };
                write(self.line.ask(question).as_deref(), values)
            }
            _ => false,
        }
    }

    fn intermediate_callback(&mut self, stats: IterStats, _: &IpoptData, _: &IpoptCq) -> bool {
        let iteration = Iteration {
            number: stats.iter.max(0) as usize,
            objective: stats.obj_value,
            violation: stats.inf_pr,
            optimality: stats.inf_du,
            barrier: stats.mu,
        };
        self.line.ask(Question::GoOn(iteration)).is_some()
    }

    fn finalize_solution(&mut self, solution: Solution<'_>, _: &IpoptData, _: &IpoptCq) {
        if solution.x.len() == self.x.len() && solution.x.iter().all(|x| x.is_finite()) {
            self.x.copy_from_slice(solution.x);
        }
    }
}

fn write(answer: Option<&[f64]>, values: &mut [f64]) -> bool {
    answer
        .map(|answer| values.copy_from_slice(answer))
        .is_some()
}

fn write_bounds(ranges: &[RangeInclusive<f64>], lower: &mut [f64], upper: &mut [f64]) {
    for ((range, lower), upper) in ranges.iter().zip(lower).zip(upper) {
        (*lower, *upper) = (range.start().max(-NO_BOUND), range.end().min(NO_BOUND));
    }
}

fn write_pattern(pattern: &[(usize, usize)], rows: &mut [Index], columns: &mut [Index]) -> bool {
    for ((entry, row), column) in pattern.iter().zip(rows).zip(columns) {
        (*row, *column) = (entry.0 as Index, entry.1 as Index);
    }
    true
}
