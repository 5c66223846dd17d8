//! Where a descent starts, with nothing from the user.
//!
//! A leg that has an excess velocity at either end may start as a Lambert arc, on dates that are good for
//! such arcs. Otherwise it starts as a spiral, under the steady transverse thrust that changes its orbit's
//! energy as needed, and sweeps about the longitude that such a spiral does.

use std::f64::consts::TAU;

use periapse_astro_core::conic::generic::shape;
use periapse_astro_core::flyby::generic::turn_limited;
use periapse_astro_core::{State, Vector3};
use periapse_optim::Rng;
use periapse_optim::scp::Iterate;

use crate::families::mga_low_thrust::model::{Design, Excess, Phase, Piece, Route};
use crate::families::mga_low_thrust::problem::estimate;

/// The most sets of dates that a start is the best of.
const MAX_DRAWS: f64 = 300.0;
/// The first segments of each radian of the faster end's orbit. They are cut afresh before any descent.
const PIECES_A_RADIAN: f64 = 4.0;

/// A design with the longitude that each leg is to sweep, or none for that which it does.
pub(super) type Start = (Design, Vec<Option<f64>>);

/// `turn` counts the starts of this route, so that the first few try each likely number of revolutions.
pub(super) fn draw(routes: &[Route], number: usize, turn: u64, rng: &mut Rng) -> Start {
    let route = &routes[number];
    let is_aimed = route
        .legs
        .iter()
        .any(|at| at.start.is_some() || at.end.is_some());
    let by_lambert = is_aimed && rng.chance(0.7);
    let draws = if by_lambert {
        MAX_DRAWS.powf(rng.uniform()) as usize
    } else {
        1
    };
    let cost =
        |parameters: &Vec<f64>| estimate(route, route.times().map(|it| parameters[it]), |_| ());
    let drawn = (0..draws)
        .map(|_| anywhere(route, rng))
        .map(|it| (cost(&it).unwrap_or(f64::MAX), it));
    let mut parameters = drawn
        .min_by(|a, b| a.0.total_cmp(&b.0))
        .unwrap_or_default()
        .1;
    if by_lambert {
        aim(route, &mut parameters);
    }

    let (mu, mut mass) = (route.plan.centre_mu, route.ends(&parameters)[0].mass);
    let (mut mesh, mut controls, mut sweeps) = (Vec::new(), Vec::new(), Vec::new());
    for ((at, leg), ends) in route
        .legs
        .iter()
        .zip(&route.plan.legs)
        .zip(route.ends(&parameters))
    {
        at.mass.inspect(|&it| parameters[it] = mass.ln());
        let circular =
            |state: State| (mu * shape::<f64>(mu, state.into()).inverse_axis.max(0.0)).sqrt();
        let ([first, last], seconds) = (ends.states.map(circular), ends.times[1] - ends.times[0]);
        let is_ballistic = by_lambert && (at.start.is_some() || at.flyby.is_some());
        let thrust = route.craft.engine.performance(ends.states[0].r.norm())[0];
        let exhaust = route.craft.engine.exhaust_speed();
        let kept = (-(first - last).abs() / exhaust).exp();
        let needed =
            (exhaust * mass * (1.0 - kept) / (1e-3 * thrust * seconds)).copysign(first - last);
        let throttle = if is_ballistic || !needed.is_finite() {
            0.0
        } else {
            needed.clamp(-1.0, 1.0)
        };
        mass *= kept * (-ends.burnt).exp();

        // The mean motion is v³/μ, and a spiral's v changes steadily.
        let [slow, fast] =
            [first.min(last), first.max(last)].map(|speed| speed.powi(3) / mu * seconds);
        let steady = 0.25 * (first + last) * (first * first + last * last) / mu * seconds;
        let sweep = match turn {
            0..5 => steady + TAU * [0.0, 1.0, -1.0, 2.0, -2.0][turn as usize],
            _ if rng.chance(0.5) => steady + rng.normal() * (0.1 * steady).max(2.0),
            _ => rng.between(slow - 3.0, fast + 3.0),
        };
        sweeps.push((!is_ballistic).then_some(sweep.max(0.5 * TAU.min(steady))));

        let rate = ends.states.map(|it| it.v.norm() / it.r.norm());
        let count = (PIECES_A_RADIAN * rate[0].max(rate[1]) * seconds).clamp(16.0, 4000.0) as usize;
        let mut pieces = Vec::new();
        for (phase, days) in Phase::ALL
            .into_iter()
            .zip([leg.coast_days[0], 1.0, leg.coast_days[1]])
        {
            let (count, is_on) = (
                if days > 0.0 { count } else { 0 },
                f64::from(phase == Phase::Thrust),
            );
            pieces.extend(vec![
                Piece {
                    phase,
                    share: 1.0 / count as f64
                };
                count
            ]);
            controls.extend(vec![[0.0, throttle * is_on, 0.0]; count]);
        }
        mesh.push(pieces);
    }
    let x = Iterate {
        parameters,
        controls,
    };
    (
        Design {
            route: number,
            x,
            mesh,
        },
        sweeps,
    )
}

/// Any dates, and modest excess velocities near the plane of the ecliptic.
fn anywhere(route: &Route, rng: &mut Rng) -> Vec<f64> {
    let mut parameters = vec![0.0; route.ranges.len()];
    for (value, &[low, high]) in parameters.iter_mut().zip(&route.ranges) {
        *value = if (high - low).is_finite() {
            rng.between(low, high)
        } else {
            0.0
        };
    }
    for at in &route.legs {
        for excess in [at.start, at.end] {
            let ((sin, cos), speed) = (
                rng.between(0.0, TAU).sin_cos(),
                rng.between(0.02, 0.25) * route.speed,
            );
            set(
                route,
                &mut parameters,
                excess,
                Vector3::new(cos, sin, 0.2 * rng.normal()) * speed,
            );
        }
        at.flyby
            .inspect(|&first| parameters[first + 1] = rng.between(0.0, TAU));
    }
    route.keep_dates(&mut parameters);
    parameters
}

/// Sets each excess velocity and flyby as near to those of the Lambert arcs as it may be.
fn aim(route: &Route, parameters: &mut [f64]) {
    let mut arcs = Vec::new();
    estimate(route, route.times().map(|it| parameters[it]), |arc| {
        arcs.push(arc)
    });
    let ends = route.ends(parameters);
    for (index, (at, &[v_out, v_end])) in route.legs.iter().zip(&arcs).enumerate() {
        set(route, parameters, at.start, v_out);
        set(route, parameters, at.end, v_end);
        if let Some(first) = at.flyby {
            let (body, v_in) = (route.plan.body(index), arcs[index - 1][1]);
            let lowest = route.plan.legs[index - 1].flyby.periapsis_radii.start() * body.radius;
            let periapsis = turn_limited(body.mu, v_in.into(), v_out.into(), lowest).periapsis;
            let across = v_in
                .cross(&route.locate(index, ends[index].times[0]).v)
                .normalize();
            parameters[first] = (lowest / periapsis).max(route.ranges[first][0]).min(1.0);
            parameters[first + 1] = v_out
                .dot(&v_in.normalize().cross(&across))
                .atan2(v_out.dot(&across));
        }
    }
}

fn set(route: &Route, parameters: &mut [f64], excess: Excess, v_inf: Vector3<f64>) {
    let Some(first) = excess else { return };
    let v = route.equator * v_inf;
    for (index, value) in (first..).zip([v.norm(), v.y.atan2(v.x), v.z.atan2(v.xy().norm())]) {
        parameters[index] = value
            .max(route.ranges[index][0])
            .min(route.ranges[index][1]);
    }
}
