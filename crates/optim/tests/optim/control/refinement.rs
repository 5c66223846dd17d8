//! The error of flying again, and the meshes that it leads to.

use periapse_optim::control::{ControlProblem, Dynamics, Phase, Point, Scalar};

use super::{assert_near, fixed, solved, steady};

/// `x = 1 / (1 + 20 t)` from 1: steep at first, then flat.
struct Decay;

impl Dynamics for Decay {
    fn rates<T: Scalar>(&self, at: &Point<T>, rates: &mut [T]) {
        rates[0] = -at.state[0].powi(2) * 20.0;
    }
}

fn exact(from: f64, time: f64) -> f64 {
    from / (1.0 + 20.0 * from * time)
}

fn decay(intervals: u32) -> ControlProblem<'static> {
    let guess = steady(0.0..=1.0, intervals, &[0.2], &[]);
    ControlProblem::new([Phase::new(Decay, guess).initial_state(fixed([1.0]))])
}

#[test]
fn the_stated_error_of_each_interval_is_its_true_miss() {
    let trajectory = &solved(decay(10)).phases[0];
    for (pair, error) in trajectory.nodes().windows(2).zip(trajectory.errors()) {
        let miss = (exact(pair[0].state[0], 0.1) - pair[1].state[0]).abs();
        assert_near(error / miss, 1.0, 0.02);
    }
}

#[test]
fn the_method_is_of_fourth_order() {
    let [coarse, fine] = [80, 160].map(|intervals| {
        let end = solved(decay(intervals)).phases[0].at(1.0);
        end.state[0] - exact(1.0, 1.0)
    });
    assert_near((coarse / fine).log2(), 4.0, 0.1);
}

#[test]
fn refinement_meets_its_tolerance_by_cutting_where_it_is_steep() {
    let solution = solved(decay(10).refine(1e-9));
    assert!(solution.error <= 1e-9);
    let nodes = solution.phases[0].nodes();
    let width = |interval: usize| nodes[interval + 1].time - nodes[interval].time;
    assert!(width(nodes.len() - 2) > 10.0 * width(0));
    for time in [0.013, 0.21, 1.0] {
        let state = solution.phases[0].at(time).state[0];
        assert_near(state, exact(1.0, time), 1e-7);
    }
}

#[test]
fn a_refinement_that_is_cut_short_shows_in_the_error() {
    let problem = || decay(10).refine(1e-10);
    for problem in [problem().max_intervals(60), problem().max_refinements(1)] {
        let solution = solved(problem);
        assert!(solution.error > 1e-10);
        assert!(solution.phases[0].errors().len() <= 60);
    }
}
