//! Orbit ephemeris messages that others wrote.

use std::path::Path;

use anyhow::{Result, ensure};
use periapse_astro_core::Epoch;
use periapse_astro_core::ephemeris::{Ephemeris, Oem};
use periapse_astro_core::frame::ecliptic_to_equatorial;
use periapse_astro_core::time::parse_date;

/// A file, its centre, its number of segments, and a row of it: the date and x, in km.
const FILES: [(&str, &str, usize, &str, f64); 3] = [
    ("ccsds_502_b3_example", "MARS BARYCENTER", 2, "", 0.0),
    (
        "gmat_demo_leo",
        "EARTH",
        1,
        "2015-04-28T00:05:00",
        2_409.014_171_134_349,
    ),
    (
        "iss_nasa_jsc",
        "EARTH",
        1,
        "2022-01-17T14:00:00",
        -6687.911741,
    ),
];

/// Each file loads, gives its own rows back, and is the same once written and read again.
pub fn foreign_files(data: &Path) -> Result<String> {
    let mut states = 0;
    for (name, centre, segments, date, x) in FILES {
        let oem = Oem::load(data.join(format!("oem/{name}.oem")))?;
        let shape = (oem.centre(), oem.segments().count());
        ensure!(shape == (centre, segments), "{name} has {shape:?}");
        // No row of the standard's example lies in its useable span.
        if !date.is_empty() {
            let found = ecliptic_to_equatorial(&oem.state(parse_date(date)?)?.r).x;
            ensure!(
                (found - x).abs() < 1e-5,
                "{name} has x = {found} km on {date}"
            );
        }
        let again = Oem::parse(&oem.to_text(Epoch::default()))?;
        let rows = |oem: &Oem| oem.segments().flatten().copied().collect::<Vec<_>>();
        ensure!(rows(&oem).len() == rows(&again).len(), "{name} lost a row");
        for ((time, state), (same_time, same)) in rows(&oem).into_iter().zip(rows(&again)) {
            let moved = (state.r - same.r).norm() + (state.v - same.v).norm();
            ensure!(
                moved < 1e-9 && (time - same_time).abs() < 2e-6,
                "{name} changed at {time} s"
            );
            states += 1;
        }
    }
    Ok(format!(
        "3 files and their {states} states load, and survive writing"
    ))
}
