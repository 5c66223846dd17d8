//! Every arc from Earth to Mars between two dates.

use periapse_astro_core::Body;
use periapse_astro_core::ephemeris::{Ephemeris, MeanElements};
use periapse_astro_core::time::parse_date;
use periapse_lambert::{Izzo, Result, Transfer};

fn main() -> Result<()> {
    let (launch, arrival) = (parse_date("2020-07-30")?, parse_date("2022-10-01")?);
    let earth = MeanElements::jpl_1800_2050(Body::EARTH)?.state(launch)?;
    let mars = MeanElements::jpl_1800_2050(Body::MARS)?.state(arrival)?;
    let transfer = Transfer::new(earth.r, mars.r, (arrival - launch).to_seconds());
    for arc in Izzo::new(Body::SUN.mu).solve_all(&transfer, 5)? {
        let (c3, v_inf) = ((arc.v1 - earth.v).norm_squared(), (arc.v2 - mars.v).norm());
        println!(
            "{:?}: C3 {c3:.1} km²/s², arrival v∞ {v_inf:.2} km/s",
            arc.branch
        );
    }
    Ok(())
}
