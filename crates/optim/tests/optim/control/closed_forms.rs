//! Free times, path constraints, parameters and phases, each on a problem with a known answer.

use std::f64::consts::{FRAC_PI_4, PI};

use periapse_optim::control::{
    Boundary, ControlProblem, Dynamics, Ends, FREE, Interpolation, Node, Phase, Point, Scalar,
};

use super::{Cart, assert_near, fixed, solved, steady};

struct Soonest;

impl Boundary for Soonest {
    fn cost<T: Scalar>(&self, phases: &[Ends<T>]) -> T {
        phases[phases.len() - 1].end.time
    }
}

#[test]
fn the_brachistochrone_is_a_cycloid() {
    /// Distance, drop and speed under unit gravity. The control is the angle from the vertical.
    struct Bead;

    impl Dynamics for Bead {
        fn rates<T: Scalar>(&self, at: &Point<T>, rates: &mut [T]) {
            let (speed, (sin, cos)) = (at.state[2], at.control[0].sin_cos());
            rates.copy_from_slice(&[speed * sin, speed * cos, cos]);
        }
    }

    for interpolation in [Interpolation::Linear, Interpolation::Quadratic] {
        let line = (0..=10).map(|node| f64::from(node) / 10.0);
        let guess = line.map(|s| Node::new(4.0 * s, [PI * s, 2.0 * s, 2.0 * s], [1.0]));
        let phase = Phase::new(Bead, guess)
            .interpolation(interpolation)
            .control_bounds([-1.0..=3.0])
            .duration(0.1..=10.0)
            .initial_state(fixed([0.0; 3]))
            .final_state([PI..=PI, 2.0..=2.0, FREE]);
        let problem = ControlProblem::new([phase]).boundary(Soonest, []);
        let solution = solved(problem.refine(1e-10));
        assert_near(solution.cost, PI, 1e-8);
        for time in [0.4, 1.7, 3.0] {
            let node = solution.phases[0].at(time);
            assert_near(node.state[0], time - time.sin(), 1e-6);
            assert_near(node.state[1], 1.0 - time.cos(), 1e-6);
            assert_near(node.control[0], time / 2.0, 1e-4);
        }
    }
}

/// Bryson and Denham's problem: with the wall at `l`, under 1/6, the cost is `4 / (9 l)`.
#[test]
fn a_cart_turns_back_along_a_wall() {
    const WALL: f64 = 1.0 / 9.0;
    let phase = || {
        Phase::new(Cart, steady(0.0..=1.0, 60, &[0.0, 0.0], &[0.0]))
            .initial_state(fixed([0.0, 1.0]))
            .final_state(fixed([0.0, -1.0]))
    };
    let as_path = phase().path_bounds([f64::NEG_INFINITY..=WALL]);
    let as_bound = phase().state_bounds([f64::NEG_INFINITY..=WALL, FREE]);
    for phase in [as_path, as_bound] {
        let solution = solved(ControlProblem::new([phase]));
        assert_near(solution.cost, 4.0, 1e-7);
        for node in solution.phases[0].nodes() {
            let approach = (1.0 - 3.0 * node.time.min(1.0 - node.time)).max(0.0);
            assert_near(node.state[0], WALL * (1.0 - approach.powi(3)), 1e-5);
            assert!(node.state[0] <= WALL + 1e-10);
        }
    }
}

#[test]
fn a_boat_of_limited_speed_crosses_a_current() {
    struct Boat;

    impl Dynamics for Boat {
        fn rates<T: Scalar>(&self, at: &Point<T>, rates: &mut [T]) {
            rates.copy_from_slice(&[at.control[0] + 0.6, at.control[1]]);
        }

        fn path<T: Scalar>(&self, at: &Point<T>, values: &mut [T]) {
            values[0] = at.control[0].powi(2) + at.control[1].powi(2);
        }
    }

    let phase = Phase::new(Boat, steady(0.0..=3.0, 8, &[0.0, 2.0], &[0.0, 0.5]))
        .path_bounds([f64::NEG_INFINITY..=1.0])
        .end_time(1.0..=20.0)
        .initial_state(fixed([0.0, 0.0]))
        .final_state(fixed([0.0, 4.0]));
    let solution = solved(ControlProblem::new([phase]).boundary(Soonest, []));
    assert_near(solution.cost, 4.0 / 0.8, 1e-9);
    assert_near(solution.phases[0].at(2.0).control[0], -0.6, 1e-8);
}

#[test]
fn the_time_to_switch_from_driving_to_braking_is_found() {
    struct Pushed(f64);

    impl Dynamics for Pushed {
        fn rates<T: Scalar>(&self, at: &Point<T>, rates: &mut [T]) {
            rates.copy_from_slice(&[at.state[1], T::from(self.0)]);
        }
    }

    let drive = Phase::new(Pushed(1.0), steady(0.0..=1.0, 2, &[0.5, 0.5], &[]))
        .duration(FREE)
        .initial_state(fixed([0.0, 0.0]));
    let brake = Phase::new(Pushed(-2.0), steady(1.0..=2.0, 3, &[0.5, 0.5], &[]))
        .start_time(FREE)
        .end_time(0.0..=9.0)
        .final_state(fixed([1.0, 0.0]));
    let problem = ControlProblem::new([drive, brake]).link(0, 1);
    let solution = solved(problem.boundary(Soonest, []));
    assert_near(solution.cost, 3f64.sqrt(), 1e-9);
    let switch = &solution.phases[1].nodes()[0];
    assert_near(switch.time, 2.0 / 3f64.sqrt(), 1e-9);
    assert_near(switch.state[0], 2.0 / 3.0, 1e-9);
}

/// Like stages share the speed equally when each lifts the same multiple of its payload.
#[test]
fn two_stages_joined_by_a_jump_in_mass_are_sized_alike() {
    const PAYLOAD: f64 = 0.04;
    /// The mass that is dropped with each unit of fuel.
    const TANKS: f64 = 0.1;
    /// Speed and mass, with unit exhaust speed and unit flow.
    struct Rocket;

    impl Dynamics for Rocket {
        fn rates<T: Scalar>(&self, at: &Point<T>, rates: &mut [T]) {
            rates.copy_from_slice(&[at.state[1].recip(), T::from(-1.0)]);
        }
    }

    impl Boundary for Rocket {
        fn cost<T: Scalar>(&self, phases: &[Ends<T>]) -> T {
            -phases[1].end.state[0]
        }

        fn constraints<T: Scalar>(&self, phases: &[Ends<T>], values: &mut [T]) {
            let lifted =
                |stage: &Ends<T>| stage.end.state[1] - (stage.end.time - stage.start.time) * TANKS;
            values[0] = phases[1].start.state[0] - phases[0].end.state[0];
            values[1] = phases[1].start.state[1] - lifted(&phases[0]);
            values[2] = lifted(&phases[1]);
        }
    }

    let stage = |mass: f64| {
        Phase::new(Rocket, steady(0.0..=0.4, 8, &[1.0, mass], &[]))
            .state_bounds([FREE, 0.01..=1.0])
            .duration(0.01..=1.0)
    };
    let stages = [stage(0.7).initial_state(fixed([0.0, 1.0])), stage(0.3)];
    let problem = ControlProblem::new(stages).boundary(Rocket, fixed([0.0, 0.0, PAYLOAD]));
    let solution = solved(problem.refine(1e-10));
    let burnt = (1.0 - PAYLOAD.sqrt()) / (1.0 + TANKS);
    assert_near(solution.cost, 2.0 * (1.0 - burnt).ln(), 1e-7);
    assert_near(solution.phases[1].nodes()[0].state[1], PAYLOAD.sqrt(), 1e-6);
}

#[test]
fn a_static_parameter_aims_the_longest_throw() {
    /// Range and height at unit speed and gravity. The parameter is the elevation.
    struct Throw;

    impl Dynamics for Throw {
        fn rates<T: Scalar>(&self, at: &Point<T>, rates: &mut [T]) {
            let (sin, cos) = at.parameters[0].sin_cos();
            rates.copy_from_slice(&[cos, sin - at.time]);
        }
    }

    impl Boundary for Throw {
        fn cost<T: Scalar>(&self, phases: &[Ends<T>]) -> T {
            -phases[0].end.state[0]
        }
    }

    let phase = Phase::new(Throw, steady(0.0..=1.0, 4, &[0.3, 0.1], &[]))
        .duration(0.1..=5.0)
        .initial_state(fixed([0.0, 0.0]))
        .final_state([FREE, 0.0..=0.0]);
    let problem = ControlProblem::new([phase]).parameter(0.4, 0.0..=1.5);
    let solution = solved(problem.boundary(Throw, []));
    assert_near(solution.cost, -1.0, 1e-9);
    assert_near(solution.parameters[0], FRAC_PI_4, 1e-8);
}
