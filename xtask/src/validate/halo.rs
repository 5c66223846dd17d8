//! Halo and distant retrograde orbits in the forces of DE421.

use std::path::Path;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use periapse_astro_core::ephemeris::{Ephemeris, Kernel};
use periapse_astro_core::time::parse_date;
use periapse_astro_core::{Body, Vector3, frame};
use periapse_dynamics::force::{J2, PointMass, ThirdBodies};
use periapse_dynamics::{Craft, Propagator};
use periapse_missions::{Halo, HaloFlight, Inputs};

use super::KERNEL;

fn year(data: &Path, halo: Halo, from: &str) -> Result<HaloFlight> {
    let inputs = Inputs::default().kernel(data.join(KERNEL));
    (halo.fly(parse_date(from)?, 365.0, &inputs)).with_context(|| format!("{halo} from {from}"))
}

/// The joins are measured again, in the ecliptic axes and from the kernel's own fit.
pub fn nrho(data: &Path) -> Result<String> {
    let begun = Instant::now();
    let flight = year(data, Halo::named("nrho-9:2")?, "2027-01-01")?;
    let seconds = begun.elapsed().as_secs_f64();

    let (kernel, mut others) = (Kernel::load(data.join(KERNEL))?, ThirdBodies::new());
    for body in [Body::MOON, Body::SUN] {
        let path = kernel.fit_of(body.naif_id, Body::EARTH.naif_id, flight.oem.span())?;
        others = others.with(body.mu, path);
    }
    let bulge = J2::of(Body::EARTH).pole(frame::equatorial_to_ecliptic(&Vector3::z()));
    let coast = Propagator::new((PointMass::of(Body::EARTH), bulge, others));
    let (mut metres, mut millimetres) = (0.0_f64, 0.0_f64);
    for &[(time, state), (end, next)] in flight.points.array_windows() {
        let reached = coast.propagate(&Craft::new(time, state, 1.0), end)?.state;
        metres = metres.max(1e3 * (reached.r - next.r).norm());
        millimetres = millimetres.max(1e6 * (reached.v - next.v).norm());
    }
    let [lowest, highest] = flight.perilune.context("there is no perilune")?;
    let figures = format!(
        "{} points meet to {metres:.3} m and {millimetres:.4} mm/s, in {seconds:.1} s; perilune \
         {lowest:.0} to {highest:.0} km",
        flight.points.len()
    );
    let is_nrho = lowest > 3100.0 && highest < 3700.0 && flight.warnings.is_empty();
    ensure!(
        metres < 1.0 && millimetres < 1.0 && seconds < 10.0 && is_nrho,
        figures
    );
    Ok(figures)
}

pub fn families(data: &Path) -> Result<String> {
    let orbits = [
        Halo::named("nrho-4:1")?,
        Halo::named("halo-l1-north")?.z_km(1000.0),
        Halo::named("halo-l1-south")?.z_km(60_000.0),
        Halo::named("halo-l1-north")?.period_days(8.0),
        Halo::named("halo-l2-north")?.z_km(5000.0),
        Halo::named("halo-l2-south")?.period_days(11.5),
        Halo::named("dro")?.period_days(3.0),
        Halo::named("dro")?.period_days(14.0),
    ];
    let mut largest = 0.0_f64;
    for halo in orbits {
        for from in ["2021-09-20", "2027-01-01"] {
            let flight = year(data, halo, from)?;
            ensure!(flight.warnings.is_empty(), "{halo}: {:?}", flight.warnings);
            largest = largest.max(1e3 * flight.position_defect);
        }
    }
    Ok(format!(
        "{} orbits on two dates meet to {largest:.3} m for a year",
        orbits.len()
    ))
}
