//! An Earth-Moon L1 halo orbit 15,000 km high, and how near its manifolds come to the Moon.

use periapse_dynamics::Result;
use periapse_dynamics::astro_core::{Body, constants::DAY};
use periapse_dynamics::integrate::{Event, Taylor};
use periapse_dynamics::three_body::{Corrector, Lagrange, Parameter, RotatingFrame, Side};

fn main() -> Result<()> {
    let frame = RotatingFrame::EARTH_MOON;
    let (system, km, days) = (frame.system(), frame.length_unit(), frame.time_unit() / DAY);
    let halo = Corrector::new(system).halo(Lagrange::L1, Parameter::Z(15_000.0 / km))?;
    let (period, index) = (halo.period() * days, halo.stability_index());
    println!("period {period:.3} days, stability index {index:.0}");

    let altitude = |_: f64, &[x, y, z, ..]: &[f64; 6]| {
        (x - 1.0 + system.mu()).hypot(y).hypot(z) * km - Body::MOON.radius
    };
    for (name, manifold) in [
        ("unstable", halo.unstable_manifold(Side::PositiveX)?),
        ("stable", halo.stable_manifold(Side::PositiveX)?),
    ] {
        for leg in manifold.offset(50.0 / km).legs(10, 30.0 / days)? {
            let mut flight = Taylor::default().fly(&system, leg.time, leg.state, leg.end)?;
            let (path, impact) = flight.record_until(&[Event::either(&altitude)])?;
            let altitudes = path.samples(16).map(|(time, state)| altitude(time, &state));
            let lowest = altitudes.fold(f64::INFINITY, f64::min);
            match impact {
                Some(_) => println!(
                    "{name}: meets the surface on day {:.2}",
                    flight.time() * days
                ),
                None => println!("{name}: passes {lowest:.0} km above it"),
            }
        }
    }
    Ok(())
}
