//! Reads a CCSDS orbit ephemeris message, and prints the state in the middle of each segment.
//!
//! `cargo run --example oem -- FILE.oem`

use periapse_astro_core::ephemeris::{Ephemeris, Oem};
use periapse_astro_core::time::{format_utc, from_seconds_past_j2000};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let path = std::env::args().nth(1).ok_or("give the path of an OEM")?;
    let oem = Oem::load(path).map_err(|error| error.to_string())?;
    println!("about {}, in the ecliptic axes of J2000", oem.centre());
    for rows in oem.segments() {
        let time = rows[0].0.midpoint(rows[rows.len() - 1].0);
        let (date, state) = (from_seconds_past_j2000(time)?, oem.state_at(time)?);
        println!("{}  {:?} km", format_utc(date), state.r.as_slice());
    }
    Ok(())
}
