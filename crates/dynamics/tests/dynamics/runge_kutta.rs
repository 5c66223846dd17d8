use std::f64::consts::PI;

use periapse_dynamics::Error;
use periapse_dynamics::integrate::{Crossing, Event, Leg, Model, RungeKutta};
use rand::Rng;

use crate::{Kepler, distance, rng};

const METHODS: [RungeKutta; 2] = [RungeKutta::rkf78(), RungeKutta::dop853()];
const START: [f64; 6] = [1.0, 0.0, 0.1, 0.1, 1.1, 0.2];

fn kepler(time: f64, state: &[f64; 6]) -> [f64; 6] {
    Kepler.derivative(time, state)
}

fn spring(_: f64, &[x, v]: &[f64; 2]) -> [f64; 2] {
    [v, -x]
}

#[test]
fn conics_are_flown_both_ways_near_rounding() {
    let mut rng = rng(1);
    for _ in 0..200 {
        let mut start = START;
        start[4] = rng.random_range(0.4..2.0);
        let time = rng.random_range(-8.0..8.0);
        for method in METHODS {
            let end = method
                .tolerance(1e-15)
                .integrate(kepler, 3.0, start, 3.0 + time);
            assert!(distance(&end.unwrap(), &Kepler::exact(start, time)) < 5e-12);
        }
    }
}

#[test]
fn steps_and_interpolants_have_their_orders() {
    // The solution is exp(sin t).
    let forced = |time: f64, &[y]: &[f64; 1]| [y * time.cos()];
    for method in METHODS {
        let global = |steps: f64| {
            let end = method
                .fixed_step(2.0 / steps)
                .integrate(kepler, 0.0, START, 2.0);
            distance(&end.unwrap(), &Kepler::exact(START, 2.0))
        };
        let order = (global(8.0) / global(16.0)).log2();
        assert!((7.6..8.6).contains(&order), "{method:?}: {order}");

        let local = |step: f64| {
            let mut flight = method
                .fixed_step(step)
                .fly(forced, 0.0, [1.0], step)
                .unwrap();
            (flight.advance_to(0.15 * step).unwrap()[0] - (0.15 * step).sin().exp()).abs()
        };
        let order = (local(0.3) / local(0.15)).log2();
        assert!((7.5..9.0).contains(&order), "{method:?}: {order}");
    }
}

#[test]
fn a_forced_pendulum_agrees_with_the_ivp_crate() {
    struct Pendulum;
    fn rates(time: f64, &[angle, rate]: &[f64; 2]) -> [f64; 2] {
        [rate, (1.3 * time).cos() - angle.sin() - 0.2 * rate]
    }
    impl ivp::prelude::FirstOrderSystem for Pendulum {
        fn derivative(&self, time: f64, y: &[f64], out: &mut [f64]) {
            out.copy_from_slice(&rates(time, &[y[0], y[1]]));
        }
    }
    let theirs = ivp::prelude::Ivp::first_order(&Pendulum, 0.0, 20.0, &[0.5, 0.0])
        .method(ivp::prelude::Method::DOPRI5)
        .rtol(1e-13)
        .atol(1e-13)
        .solve()
        .unwrap();
    let theirs = theirs.y.last().unwrap();
    for method in METHODS {
        let ours = method.integrate(rates, 0.0, [0.5, 0.0], 20.0).unwrap();
        assert!(distance(&ours, &[theirs[0], theirs[1]]) < 1e-9);
    }
}

#[test]
fn dense_output_follows_the_conic() {
    for (method, end) in METHODS.into_iter().flat_map(|m| [(m, 9.0), (m, -9.0)]) {
        let mut flight = method.fly(kepler, 0.0, START, end).unwrap();
        let whole = method
            .fly(kepler, 0.0, START, end)
            .unwrap()
            .record()
            .unwrap();
        for time in (0..=500).map(|index| end * f64::from(index) / 500.0) {
            let state = flight.advance_to(time).unwrap();
            assert!(distance(&state, &Kepler::exact(START, time)) < 5e-10);
            assert_eq!(whole.state_at(time).unwrap(), state);
        }
        assert_eq!(
            whole.end().1,
            method.integrate(kepler, 0.0, START, end).unwrap()
        );
        assert!(flight.advance_to(0.0).is_err() && whole.state_at(1.1 * end).is_err());
    }
}

#[test]
fn events_come_in_order_and_by_direction() {
    let (position, clock) = (
        |_, y: &[f64; 2]| y[0],
        |t: f64, _: &[f64; 2]| t.abs() - 3.15,
    );
    for (method, sign) in METHODS.into_iter().flat_map(|m| [(m, 1.0), (m, -1.0)]) {
        let events = [
            Event::rising(&position),
            Event::falling(&position),
            Event::new(Crossing::Either, &clock),
        ];
        let mut flight = method.fly(spring, 0.0, [0.0, 1.0], 10.0 * sign).unwrap();
        for (index, time) in [(1, PI), (2, 3.15), (0, 2.0 * PI), (1, 3.0 * PI)] {
            assert_eq!(flight.next_event(&events), Ok(Some(index)));
            assert!((flight.time() - sign * time).abs() < 1e-10);
        }
        assert_eq!(flight.next_event(&events), Ok(None));
        assert_eq!(flight.time(), 10.0 * sign);
    }
}

#[test]
fn the_matrix_is_right_even_where_the_state_stands_still() {
    struct Spring;
    impl Model<2> for Spring {
        fn derivative<R: crate::Real>(&self, _: R, &[x, v]: &[R; 2]) -> [R; 2] {
            [v, -x]
        }
    }
    for method in METHODS {
        let matrix = method
            .transition(&Spring, 0.0, [0.0; 2], 30.0)
            .unwrap()
            .matrix;
        let (sin, cos) = 30f64.sin_cos();
        assert!((matrix - nalgebra::Matrix2::new(cos, sin, -sin, cos)).amax() < 1e-10);
    }
}

#[test]
fn a_lane_ignores_its_neighbours_and_their_failures() {
    let mut rng = rng(2);
    let mut starts = [Leg::new(0.0, START, 0.0); 37];
    for leg in &mut starts[1..] {
        leg.state[4] = rng.random_range(0.5..1.6);
        leg.end = rng.random_range(-6.0..6.0);
    }
    starts[5] = Leg::new(0.0, [1.0, 0.0, 0.0, 0.0, 0.0, 0.0], 2.0);
    starts[20].state[1] = f64::NAN;
    for method in METHODS {
        let mut legs = starts;
        let outcome = method.integrate_batch(&Kepler, &mut legs);
        assert!(matches!(outcome, Err(Error::Stalled { .. })), "{outcome:?}");
        for (index, (leg, start)) in legs.iter().zip(starts).enumerate() {
            assert_eq!(leg.is_finished(), index != 5 && index != 20);
            if leg.is_finished() {
                assert!(distance(&leg.state, &Kepler::exact(start.state, start.end)) < 1e-8);
                let mut alone = [start];
                method.integrate_batch(&Kepler, &mut alone).unwrap();
                assert_eq!(alone[0], *leg);
            }
        }
    }
}

#[test]
fn bad_input_and_singularities_are_errors() {
    for method in METHODS {
        let run = |method: RungeKutta, state, end| method.integrate(kepler, 0.0, state, end);
        assert_eq!(run(method, START, 0.0), Ok(START));
        for (method, state, end) in [
            (method.tolerance(0.0), START, 1.0),
            (method.tolerance(f64::NAN), START, 1.0),
            (method.absolute_tolerance(-1.0), START, 1.0),
            (method.fixed_step(0.0), START, 1.0),
            (method, [f64::NAN; 6], 1.0),
            (method, START, f64::INFINITY),
        ] {
            assert!(matches!(run(method, state, end), Err(Error::Astro(_))));
        }
        let capped = run(method.max_steps(10), START, 100.0);
        assert!(matches!(capped, Err(Error::StepCap { max_steps: 10, .. })));
        for method in [method, method.fixed_step(0.1)] {
            assert_eq!(
                run(method, [0.0; 6], 1.0),
                Err(Error::Stalled { time: 0.0 })
            );
        }
        let blow_up = method.integrate(|_, &[y]| [y * y], 0.0, [1.0], 2.0);
        assert!(matches!(blow_up, Err(Error::Stalled { time }) if (time - 1.0).abs() < 1e-9));
    }
}
