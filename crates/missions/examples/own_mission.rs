//! A mission built in Rust: Earth to Jupiter by Venus and Earth twice, with a capture at the end.

use periapse_astro_core::Body;
use periapse_astro_core::ephemeris::MeanElements;
use periapse_astro_core::time::{Span, format_utc, parse_date};
use periapse_missions::gravity_assist::{Arrival, Leg, Plan, Waypoint};
use periapse_missions::{Result, RunOptions};

fn main() -> Result<()> {
    let planet = |body| MeanElements::jpl_1800_2050(body).map(|path| Waypoint::of(body, path));
    let window = Span::between(parse_date("2028-01-01")?, parse_date("2032-01-01")?);
    let mut legs = Vec::new();
    for body in [Body::VENUS, Body::EARTH, Body::EARTH, Body::JUPITER] {
        legs.push(Leg::new(planet(body)?, 50.0..=1400.0));
    }
    legs[2].revs = 0..=1;
    let capture = Arrival::Capture {
        periapsis: 4.0 * Body::JUPITER.radius,
        eccentricity: 0.98,
    };
    let mut plan = Plan::new(planet(Body::EARTH)?, window, legs).arrival(capture);
    plan.limits.max_c3 = Some(20.0);

    let trajectory = plan
        .solve(RunOptions::default().max_evaluations(3_000_000))?
        .solution;
    for event in &trajectory.events {
        let body = event.body.as_deref().unwrap_or_default();
        println!("{} {body:8} {:.3} km/s", format_utc(event.epoch), event.dv);
    }
    println!("verified: {}", trajectory.verification.passed());
    Ok(())
}
