//! Solves that end short of the optimum.

use periapse_optim::control::{ControlProblem, Dynamics, Node, Phase, Point, Scalar};
use periapse_optim::nlp::{Iteration, Solver, Status};

use super::{Cart, assert_near, fixed, solved, steady};

/// One unit from rest to rest in unit time. It takes an acceleration of 4, and costs 6 at best.
fn dash(guess: Vec<Node>, acceleration: f64) -> ControlProblem<'static> {
    ControlProblem::new([Phase::new(Cart, guess)
        .control_bounds([-acceleration..=acceleration])
        .initial_state(fixed([0.0, 0.0]))
        .final_state(fixed([1.0, 0.0]))])
}

fn at_rest() -> Vec<Node> {
    steady(0.0..=1.0, 10, &[0.0, 0.0], &[0.0])
}

#[test]
fn an_impossible_problem_is_called_infeasible() {
    let solution = dash(at_rest(), 3.0).solve(&Solver::default()).unwrap();
    assert_eq!(solution.status, Status::Infeasible);
    assert!(solution.violation > 1e-3);
}

#[test]
fn the_iteration_limit_and_the_caller_can_end_a_solve() {
    let problem = dash(at_rest(), 5.0);
    let solution = problem.solve(&Solver::default().max_iterations(2)).unwrap();
    assert_eq!(solution.status, Status::IterationLimit);
    assert_eq!(solution.iterations, 2);

    let stop = |iteration: &Iteration| iteration.number == 3;
    let solution = problem.solve(&Solver::default().stop_when(&stop)).unwrap();
    assert_eq!(solution.status, Status::Interrupted);
    assert!(solution.iterations <= 3 && solution.cost.is_finite());
}

#[test]
fn damped_solves_are_feasible_and_approach_the_optimum() {
    let (mut guess, mut cost) = (at_rest(), f64::INFINITY);
    for damping in [1e3, 10.0, 0.1, 0.0] {
        let solution = solved(dash(guess, 100.0).damping(damping));
        assert!(solution.cost < cost && (damping == 0.0 || solution.cost > 6.0));
        (guess, cost) = (solution.phases[0].nodes().to_vec(), solution.cost);
    }
    assert_near(cost, 6.0, 1e-9);
}

#[test]
#[should_panic(expected = "the user's own")]
fn a_panic_in_the_dynamics_reaches_the_caller() {
    struct Fragile;

    impl Dynamics for Fragile {
        fn rates<T: Scalar>(&self, at: &Point<T>, rates: &mut [T]) {
            assert!(at.state[0].re() < 0.5, "the user's own");
            rates[0] = T::from(1.0);
        }
    }

    let phase = Phase::new(Fragile, steady(0.0..=1.0, 4, &[0.0], &[]));
    solved(ControlProblem::new([phase.initial_state(fixed([0.0]))]));
}
