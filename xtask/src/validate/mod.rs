//! Checks too long for `cargo test`, or that need reference data which is not ours to ship.

mod body_files;
mod cislunar;
mod cubesat;
mod ephemerides;
mod forces;
mod gtoc8;
mod halo;
mod impulsive;
mod interplanetary;
mod launcher;
mod missions;
mod n_body;
mod oem;
mod periodic_orbits;
mod ranking;
mod small_bodies;
mod spirals;
mod station_keeping;
mod table;
mod thrust_tours;

use std::path::Path;
use std::time::Instant;

use anyhow::{Result, ensure};

use crate::accuracy;

/// A check takes the data folder, and returns the figures that it measured.
type Check = fn(&Path) -> Result<String>;

const KERNEL: &str = "solar-system/de421_1972_2030.bsp";

const CHECKS: &[(&str, Check)] = &[
    ("lambert-accuracy", |_| accuracy::lambert(1_000_000)),
    ("propagation-accuracy", |_| accuracy::propagation(1_000_000)),
    ("approximate-elements", ephemerides::approximate_elements),
    ("kernel-fit", ephemerides::kernel_fit),
    ("damaged-kernels", ephemerides::damaged_kernels),
    ("small-body-files", body_files::real_files),
    ("small-body-kernels", small_bodies::kernels),
    ("small-body-missions", small_bodies::missions),
    ("oem", oem::foreign_files),
    ("gtop", missions::gtop),
    ("voyager2", |data| {
        missions::reaches(data, "voyager2", 9.71, 10)
    }),
    ("cassini", |data| {
        missions::reaches(data, "cassini", 116.1, 10)
    }),
    ("cassini-dsm", |data| {
        missions::reaches(data, "cassini-dsm", 94.5, 1)
    }),
    ("earth-jupiter-saturn", |data| {
        missions::reaches(data, "earth-jupiter-saturn", 13.12, 3)
    }),
    ("earth-mars-saturn", interplanetary::mars_to_saturn),
    ("perturbed-tours", interplanetary::perturbed),
    ("pareto-fronts", interplanetary::fronts),
    ("saturn-sequences", interplanetary::sequences),
    ("kuiper", interplanetary::kuiper),
    ("thrust-tours", |_| thrust_tours::drawn()),
    ("ranking", |_| ranking::near_earth_asteroids()),
    ("dynamics-periodic-orbits", periodic_orbits::catalogue),
    ("dynamics-families", periodic_orbits::families),
    ("halo-nrho", halo::nrho),
    ("halo-families", halo::families),
    ("dynamics-mars", forces::mars),
    ("dynamics-moons", forces::moons),
    ("dynamics-atmosphere", forces::atmosphere),
    ("dynamics-gravity-fields", forces::gravity_fields),
];

/// Searches that take a quarter of a minute or more on two cores. They run when they are asked for.
const LONG: [&str; 13] = [
    "long-spiral",
    "cislunar-cubesats",
    "cassini",
    "cassini-dsm",
    "saturn-sequences",
    "kuiper",
    "thrust-tours",
    "ranking",
    "real-missions",
    "europa-tour",
    "gtoc8-beam",
    "gtoc8-sweep",
    "lagrange-control",
];

/// It takes about half an hour of one core, so it runs only by its whole name.
const LONGEST: &str = "cislunar-drawn";

pub fn run(data: &Path, only: &str, full: bool) -> Result<()> {
    ensure!(data.is_dir(), "{} is not a folder", data.display());
    let (mut passed, mut failed) = (0, 0);
    let all = [
        CHECKS,
        impulsive::CHECKS,
        spirals::CHECKS,
        cislunar::CHECKS,
        cubesat::CHECKS,
        gtoc8::CHECKS,
        launcher::CHECKS,
        station_keeping::CHECKS,
    ]
    .concat();
    for (name, check) in all.iter().filter(|(name, _)| name.contains(only)) {
        if *name == LONGEST && only != LONGEST {
            println!("     {name} is left for --only {name}");
            continue;
        }
        if LONG.contains(name) && only.is_empty() && !full {
            println!("     {name} is left for --full");
            continue;
        }
        let start = Instant::now();
        match check(data) {
            Ok(figures) => {
                passed += 1;
                println!(
                    "ok   {name} ({:.1} s): {figures}",
                    start.elapsed().as_secs_f64()
                );
            }
            Err(error) => {
                failed += 1;
                println!("FAIL {name}: {error:#}");
            }
        }
    }
    println!("validate: {passed} passed, {failed} failed");
    ensure!(passed + failed > 0, "no check has \"{only}\" in its name");
    ensure!(failed == 0, "validation failed");
    Ok(())
}
