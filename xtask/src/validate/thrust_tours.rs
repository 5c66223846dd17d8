//! Low-thrust rendezvous that are drawn at random, and are feasible by construction.

use std::f64::consts::{FRAC_PI_2, TAU};

use anyhow::{Result, ensure};
use periapse_astro_core::constants::{AU, DAY, G0};
use periapse_astro_core::ephemeris::FixedConic;
use periapse_astro_core::time::{Span, from_seconds_past_j2000};
use periapse_astro_core::{Body, State, Vector3};
use periapse_dynamics::Craft;
use periapse_dynamics::segment::{Gauss, Node, Segment, Shooter};
use periapse_missions::RunOptions;
use periapse_missions::gravity_assist::{self, Arrival, Leg, Waypoint};
use periapse_missions::mga_low_thrust::{Engine, Plan};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;

const MISSIONS: u64 = 200;
const MU: f64 = Body::SUN.mu;
const MASS: f64 = 1000.0;
const SEGMENTS: u32 = 4000;

/// Between Mercury and the asteroid belt, in up to 10 revolutions and through up to 60°. The target is
/// where Edelbaum's steering, with a wobble, takes a craft whose thrust is 1.02 to 4 times lower.
fn draw(seed: u64) -> Result<Plan> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut between = |low: f64, high: f64| rng.random_range(low..high);
    let (radius, [first, last], tilt, dv, seconds) = loop {
        let radii = [(); 2].map(|()| AU * between(0.39_f64.ln(), 3.2_f64.ln()).exp());
        let ([a, b], revs) = (radii.map(|it| (MU / it).sqrt()), between(0.3, 10.0));
        let tilt = FRAC_PI_2 * (10.0 * revs).min(60.0).to_radians() * between(0.0, 1.0).powi(2);
        let dv = (a * a + b * b - 2.0 * a * b * tilt.cos()).sqrt();
        let seconds = TAU * revs * MU / (0.25 * (a + b) * (a * a + b * b));
        // With a thrust near the Sun's pull, this steering would stop the craft dead.
        if dv > 1.0 && dv / seconds < 0.15 * MU / radii[0].max(radii[1]).powi(2) {
            break (radii[0], [a, b], tilt, dv, seconds);
        }
    };
    let exhaust = between(2000.0, 5000.0) * G0;
    let flow = MASS * (1.0 - (-dv / exhaust).exp()) / seconds;
    let (thrust, yaw) = (
        1e3 * flow * exhaust,
        tilt.sin().atan2(first / last - tilt.cos()),
    );
    let (node_line, wobble, phase) = (between(0.0, TAU), between(-0.5, 0.5), between(0.0, TAU));
    let v = Vector3::new(between(-0.1, 0.1), 1.0, between(-0.05, 0.05)) * first;
    let start = State::new([radius, 0.0, 0.0], v);
    let shooter = Shooter::new(Gauss::new(MU, [thrust, flow]), 1);
    let mut node = Node::equinoctial(MU, &Craft::new(0.0, start, MASS));
    for _ in 0..SEGMENTS {
        let spent = exhaust * (MASS / node.mass()).ln();
        let (sin, cos) = (first * yaw.sin())
            .atan2(first * yaw.cos() - spent)
            .sin_cos();
        let side = (5.0 * (node.longitude() - node_line).cos()).tanh();
        let throttle = Vector3::new(wobble * (node.longitude() + phase).sin(), cos, sin * side);
        let duration = seconds / f64::from(SEGMENTS);
        node = shooter.fly(&Segment::new(
            node,
            duration,
            throttle.cap_magnitude(1.0).into(),
        ));
    }
    let body = |name, time, state| -> Result<Waypoint> {
        let path = FixedConic::from_state(MU, from_seconds_past_j2000(time)?, state)?;
        Ok(Waypoint::new(name, 0.0, 0.0, path))
    };
    let leg = Leg::new(
        body("B", seconds, node.state(MU))?,
        seconds / DAY..=seconds / DAY,
    );
    let launch = Span {
        start: 0.0,
        end: 0.0,
    };
    let route = gravity_assist::Plan::new(body("A", 0.0, start)?, launch, vec![leg]);
    let engine = Engine::steady(
        thrust * 1.02 * 4f64.powf(between(0.0, 1.0).powi(2)),
        exhaust / G0,
    )?;
    Ok(Plan::new(route.arrival(Arrival::Rendezvous), engine).mass(MASS))
}

pub fn drawn() -> Result<String> {
    let masses = |mission: u64| -> Result<[Option<f64>; 2]> {
        let plan = draw(mission)?;
        let solve = |seed| plan.solve(RunOptions::default().seed(seed).threads(1));
        Ok([0, 1].map(|seed| solve(seed).ok().map(|it| it.solution.final_mass)))
    };
    let all: Vec<_> = (0..MISSIONS)
        .into_par_iter()
        .map(masses)
        .collect::<Result<_>>()?;
    let solved = all.iter().filter(|it| it[0].is_some()).count();
    let agrees = |it: &&[Option<f64>; 2]| {
        it[0]
            .zip(it[1])
            .is_some_and(|(a, b)| (a / b - 1.0).abs() < 1e-3)
    };
    let agreed = all.iter().filter(agrees).count();
    let figures = format!(
        "of {MISSIONS} missions {solved} are solved, and two seeds agree within 0.1% on {agreed}"
    );
    ensure!(solved >= 196 && agreed >= 190, "{figures}");
    Ok(figures)
}
