//! The 2020 window to Mars, beside Curiosity's flight in the window of 2011.

use periapse_astro_core::Body;
use periapse_astro_core::ephemeris::MeanElements;
use periapse_astro_core::time::{Span, format_utc, from_seconds_past_j2000, parse_date};
use periapse_lambert::Izzo;
use periapse_missions::porkchop::Porkchop;
use periapse_missions::{Inputs, Result, RunOptions, Scenario};

fn main() -> Result<()> {
    let earth = MeanElements::jpl_1800_2050(Body::EARTH)?;
    let mars = MeanElements::jpl_1800_2050(Body::MARS)?;
    let window = Span::between(parse_date("2020-04-01")?, parse_date("2020-11-01")?);
    let grid = Porkchop::new(
        Izzo::new(Body::SUN.mu),
        [&earth, &mars],
        window,
        100.0..=450.0,
        [500; 2],
    )?;
    if let Some(cell) = grid.least(|cell| cell.c3) {
        let date = format_utc(from_seconds_past_j2000(cell.departure)?);
        println!(
            "least C3 {:.2} km²/s²: leave {date}, fly {:.0} days\n",
            cell.c3, cell.tof_days
        );
    }
    let curiosity = Scenario::preset("flown-curiosity")?.mission(&Inputs::default())?;
    print!("{}", curiosity.run(RunOptions::default())?.report.summary);
    Ok(())
}
