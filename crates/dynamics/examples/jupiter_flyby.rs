//! Flies past Jupiter among its moons, and shows how far the result is from the hyperbola's.

use periapse_astro_core::constants::DAY;
use periapse_astro_core::flyby::BPlane;
use periapse_astro_core::time::{Span, parse_date, seconds_past_j2000};
use periapse_astro_core::{Body, Vector3, conic};
use periapse_dynamics::flyby::{Flyby, Outcome};
use periapse_dynamics::{Result, SolarSystem};

fn main() -> Result<()> {
    let (jupiter, time) = (Body::JUPITER, seconds_past_j2000(parse_date("1979-07-09")?));
    let system = SolarSystem::mean_elements(Span {
        start: time - 200.0 * DAY,
        end: time + 200.0 * DAY,
    })?;
    let sphere = system.sphere_of_influence(jupiter, time)?;
    let flyby = Flyby::new(jupiter, sphere, system.encounter(jupiter, time)?);

    for aim in [1.9e6, 1e6, 4e5] {
        let approach = BPlane::new(&Vector3::new(-1.0, 7.5, 0.5), &Vector3::z(), aim, 0.0)?;
        let entry = flyby.conic_entry(&approach, time, 800.0)?;
        match flyby.fly(&entry)? {
            Outcome::Exit { periapsis, exit } => {
                let unperturbed =
                    conic::propagate(jupiter.mu, &entry.state, exit.time - entry.time)?;
                let (radius, gap) = (
                    periapsis.state.r.norm(),
                    (exit.state.r - unperturbed.r).norm(),
                );
                println!(
                    "aim {aim:.1e} km: periapsis {radius:.0} km, exit {gap:.0} km off the conic"
                );
            }
            Outcome::Impact(craft) => println!(
                "aim {aim:.1e} km: impact at {:.1} km/s",
                craft.state.v.norm()
            ),
            other => println!("aim {aim:.1e} km: {other:?}"),
        }
    }
    Ok(())
}
