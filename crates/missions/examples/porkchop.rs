//! The 2026 window to Mars, and its grid as `porkchop.csv` in the temporary folder.

use periapse_missions::astro_core::time::{Span, format_utc, parse_date};
use periapse_missions::astro_core::{Body, ephemeris::MeanElements};
use periapse_missions::porkchop::Porkchop;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let window = Span::between(parse_date("2026-08-01")?, parse_date("2027-02-17")?);
    let earth = MeanElements::jpl_1800_2050(Body::EARTH)?;
    let mars = MeanElements::jpl_1800_2050(Body::MARS)?;
    let grid = Porkchop::new(&earth, &mars, window, 100.0..=450.0)
        .points([201, 351])
        .solve()?;

    let least_c3 = grid.least(|cell| cell.c3);
    let least_sum = grid.least(|cell| cell.c3.sqrt() + cell.arrival_v_inf);
    for cell in [least_c3, least_sum].into_iter().flatten() {
        let (_, declination) = grid.launch_asymptote(&cell)?;
        println!(
            "{:.10} to {:.10}: C3 {:.2} km²/s², declination {:.1}°, arrival at {:.2} km/s",
            format_utc(cell.departure()),
            format_utc(cell.arrival()),
            cell.c3,
            declination.to_degrees(),
            cell.arrival_v_inf
        );
    }
    let path = std::env::temp_dir().join("porkchop.csv");
    Ok(grid.write_csv(std::fs::File::create(path)?)?)
}
