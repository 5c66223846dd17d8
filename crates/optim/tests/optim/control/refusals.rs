//! An ill-stated problem is refused, with the phase, the value and the rule.

use periapse_optim::control::{Boundary, ControlProblem, FREE, Node, Phase};
use periapse_optim::nlp::Solver;

use super::{Cart, fixed, steady};
use crate::refusals::assert_says;

fn cart() -> Phase<'static> {
    Phase::new(Cart, steady(0.0..=1.0, 2, &[0.0, 0.0], &[0.0]))
}

#[test]
fn a_bad_phase() {
    let node = |time: f64, state: &[f64]| Node::new(time, state, [0.0]);
    let ending = |last: Node| Phase::new(Cart, [node(0.0, &[0.0, 0.0]), last]);
    let narrow = || cart().state_bounds([0.0..=1.0, FREE]);
    for (phase, expected) in [
        (Phase::new(Cart, []), "the number of nodes is 0"),
        (ending(node(0.0, &[0.0, 0.0])), "the time of node 1 is 0"),
        (ending(node(1.0, &[0.0])), "the number of states of node 1"),
        (ending(node(1.0, &[f64::NAN, 0.0])), "a state of node 1"),
        (cart().state_bounds([FREE]), "the number of state bounds"),
        (cart().control_bounds([1.0..=0.0]), "the range of control 0"),
        (cart().path_bounds([f64::NAN..=0.0]), "the range of path"),
        (
            cart().path_bounds([FREE, FREE]),
            "path constraint 1 at time",
        ),
        (cart().state_scales([1.0, 0.0]), "the scale of state 1 is 0"),
        (cart().end_time(-2.0..=-1.0), "the range of the end time"),
        (cart().duration(-2.0..=-1.0), "the range of the duration"),
        (
            narrow().final_state([2.0..=3.0, FREE]),
            "the range of final state 0 is 2.0..=3.0: the other bounds allow only 0.0..=1.0",
        ),
        (
            Phase::new(Cart, steady(0.0..=1.0, 2, &[0.0, 0.0], &[1e200])).control_scales([1.0]),
            "the running cost at time 0",
        ),
    ] {
        let result = ControlProblem::new([cart(), phase]).solve(&Solver::default());
        assert_says(result, &format!("phase 1: {expected}"));
    }
}

#[test]
fn a_bad_problem() {
    struct Silent;
    impl Boundary for Silent {}

    let one = || ControlProblem::new([cart()]);
    for (problem, expected) in [
        (ControlProblem::new([]), "the number of phases is 0"),
        (one().link(0, 1), "a linked phase is 1"),
        (one().refine(0.0), "the tolerance of refinement is 0"),
        (one().cost_scale(-1.0), "the scale of the cost is -1"),
        (one().damping(f64::NAN), "the damping is NaN"),
        (one().max_intervals(usize::MAX), "from 1 to 1000000"),
        (one().parameter(f64::NAN, FREE), "the guess of parameter 0"),
        (
            one().boundary(Silent, fixed([0.0])),
            "boundary constraint 0 is unusable: it must be written",
        ),
        (
            ControlProblem::new([cart(), cart()]).link(0, 1),
            "phase 1: the initial time is 0: it is linked to the end of phase 0, fixed at 1",
        ),
    ] {
        assert_says(problem.solve(&Solver::default()), expected);
    }
    let careless = Solver::default().tolerance(1.0);
    assert_says(one().solve(&careless), "the tolerance is 1.0");
}
