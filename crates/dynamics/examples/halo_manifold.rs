//! Follows the Earth-Moon L2 halo family, then cuts one orbit's unstable manifold at the Moon.

use periapse_dynamics::Result;
use periapse_dynamics::integrate::{Section, Taylor};
use periapse_dynamics::three_body::{Corrector, Cr3bp, Lagrange, Parameter, Side};

fn main() -> Result<()> {
    let system = Cr3bp::EARTH_MOON;
    let halo = Corrector::new(system).halo(Lagrange::L2, Parameter::Z(0.05))?;
    println!("      z   period   Jacobi  stability");
    for orbit in halo.family(Parameter::Period(1.5), 0.04)?.take(12) {
        let orbit = orbit?;
        let (z, index) = (orbit.state()[2], orbit.stability_index());
        println!(
            "{z:7.4} {:8.4} {:8.4} {index:10.2}",
            orbit.period(),
            orbit.jacobi()
        );
    }

    let legs = halo.unstable_manifold(Side::NegativeX)?.legs(12, 10.0)?;
    let through_moon = Section::plane([1.0, 0.0, 0.0, 0.0, 0.0, 0.0], 1.0 - system.mu());
    println!("\n   time        y        z");
    for crossings in Taylor::default().poincare(&system, &legs, &through_moon, 1) {
        for (time, [_, y, z, ..]) in crossings? {
            println!("{time:7.3} {y:8.4} {z:8.4}");
        }
    }
    Ok(())
}
