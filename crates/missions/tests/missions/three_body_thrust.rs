//! Low thrust in the three-body problem, flown again in the rotating axes.

use periapse_missions::RunOptions;
use periapse_missions::astro_core::Vector3;
use periapse_missions::dynamics::integrate::{Model, RungeKutta};
use periapse_missions::dynamics::three_body::RotatingFrame;
use periapse_missions::three_body_thrust::Plan;

use super::refusal;

#[test]
fn the_thrust_takes_the_start_to_the_end_in_the_rotating_equations() {
    let (frame, from, to) = (
        RotatingFrame::EARTH_MOON,
        [0.82, 0.0, 0.02, 0.0, 0.13, 0.0],
        [0.86, 0.02, -0.01, 0.0, -0.1, 0.02],
    );
    let plan = Plan::new(frame, from, to, 6.0).craft(500.0, 0.3, 2500.0);
    let solution = plan
        .solve(RunOptions::default().max_evaluations(1))
        .unwrap()
        .solution;
    let (unit, mut state) = (frame.time_unit(), from);
    for [a, b] in solution.rows.array_windows() {
        let rates = |time: f64, state: &[f64; 6]| {
            let mass = a.mass + (b.mass - a.mass) * (time * unit - a.time) / (b.time - a.time);
            let push: Vector3<f64> = a.thrust * (1e-3 * unit * unit / (frame.length_unit() * mass));
            let ([vx, vy, vz, ax, ay, az], (sin, cos)) =
                (frame.system().derivative(time, state), time.sin_cos());
            [
                vx,
                vy,
                vz,
                ax + push.x * cos + push.y * sin,
                ay + push.y * cos - push.x * sin,
                az + push.z,
            ]
        };
        if a.time < b.time {
            state = RungeKutta::rkf78()
                .integrate(rates, a.time / unit, state, b.time / unit)
                .unwrap();
        }
    }
    assert!(
        state.iter().zip(to).all(|(a, b)| (a - b).abs() < 1e-5),
        "{state:?}"
    );
    assert!(solution.dv > 0.0);
}

#[test]
fn a_mistake_is_named() {
    for (from, to, cause) in [
        ("days = 20", "days = -1", ":6: `days` must be above 0"),
        (
            "1.160797311, 0, -0.122696968",
            "0.988, 0, 0",
            "`from_state` is inside a primary",
        ),
        ("mu = 0.012", "mu = 0.712", "at most 0.5"),
    ] {
        let message = refusal("halo-to-halo", from, to);
        assert!(message.contains(cause), "{message}");
    }
}
