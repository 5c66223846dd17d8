//! Flies a low polar orbit for a day in the field of an ICGEM file: `gravity_field FILE.gfc [BODY]`.

use periapse_astro_core::constants::DAY;
use periapse_astro_core::{Body, State};
use periapse_dynamics::force::{GravityField, Harmonics, PointMass};
use periapse_dynamics::{Craft, Propagator};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut arguments = std::env::args().skip(1);
    let field = GravityField::load(arguments.next().ok_or("give the path of an ICGEM file")?)?;
    let body = arguments
        .next()
        .map_or(Some(Body::EARTH), |name| Body::from_name(&name));
    let orientation = body
        .ok_or("there is no such body")?
        .orientation
        .in_equatorial_axes();

    let radius = 1.06 * field.radius();
    let circle = State::new([radius, 0.0, 0.0], [0.0, 0.0, (field.mu() / radius).sqrt()]);
    for degree in [0, 2, field.degree().min(50)] {
        let forces = (
            PointMass::new(field.mu()),
            Harmonics::new(&field, degree, orientation)?,
        );
        let r = Propagator::new(forces)
            .propagate(&Craft::new(0.0, circle, 1.0), DAY)?
            .state
            .r;
        println!(
            "degree {degree:2}: {:11.4} {:11.4} {:11.4} km",
            r.x, r.y, r.z
        );
    }
    Ok(())
}
