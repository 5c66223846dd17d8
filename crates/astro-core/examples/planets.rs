//! The planets on a date: `cargo run --example planets -- "15 Oct 1997"`.

use periapse_astro_core::conic::Elements;
use periapse_astro_core::constants::AU;
use periapse_astro_core::ephemeris::{Ephemeris, MeanElements};
use periapse_astro_core::time::{Span, parse_date};
use periapse_astro_core::{Body, Result};

fn main() -> Result<()> {
    let date = parse_date(
        &std::env::args()
            .nth(1)
            .unwrap_or_else(|| "2000-01-01".to_owned()),
    )?;
    for body in [Body::VENUS, Body::EARTH, Body::MARS, Body::JUPITER] {
        let state = MeanElements::jpl(body, Span::between(date, date))?.state(date)?;
        let anomaly = Elements::from_state(Body::SUN.mu, &state)?
            .true_anomaly
            .to_degrees();
        println!(
            "{:8} {:6.3} au, true anomaly {anomaly:6.1}°",
            body.name,
            state.r.norm() / AU
        );
    }
    Ok(())
}
