//! `halo`.

use anyhow::Result;
use periapse_astro_core::constants::DAY;
use periapse_astro_core::{Epoch, time};
use periapse_missions::{Error, Halo, HaloFlight};
use serde_json::{Value, json};

use super::conic::row;
use crate::arguments::{BodyFiles, Output, date, number};
use crate::console::{self, Unsolved};

const FILE: &str = "halo.oem";

#[derive(clap::Args)]
pub struct Carry {
    /// nrho-P:Q, for P revolutions in Q synodic months; or a family: halo-l1-north, halo-l1-south,
    /// halo-l2-north, halo-l2-south or dro
    orbit: String,
    /// The first date, which is UTC unless it ends in another time scale, such as TDB
    #[arg(long, value_name = "DATE", value_parser = date, allow_hyphen_values = true)]
    from: Epoch,
    /// How long to follow it
    #[arg(long, value_name = "N", value_parser = number, allow_hyphen_values = true)]
    days: f64,
    /// Pick the orbit of a family by its period
    #[arg(long, value_name = "D", value_parser = number, allow_hyphen_values = true)]
    period_days: Option<f64>,
    /// Pick a halo orbit by its greatest distance from the Moon's plane
    #[arg(long, value_name = "Z", value_parser = number, allow_hyphen_values = true, conflicts_with = "period_days")]
    z_km: Option<f64>,
    #[command(flatten)]
    files: BodyFiles,
    #[command(flatten)]
    output: Output,
}

impl Carry {
    pub fn execute(self) -> Result<()> {
        let halo = Halo::named(&self.orbit)?;
        let halo = self.period_days.into_iter().fold(halo, Halo::period_days);
        let halo = self.z_km.into_iter().fold(halo, Halo::z_km);
        let folder = self.output.folder(&[FILE], "replace it with --overwrite")?;
        let flight = match halo.fly(self.from, self.days, &self.files.inputs()) {
            Err(Error::Unverified(failures)) => return Err(Unsolved(failures.join("; ")).into()),
            outcome => outcome?,
        };
        console::warn(&flight.warnings);
        if let Some(folder) = folder {
            folder.write(FILE, &flight.oem.to_text(Epoch::now().unwrap_or_default()))?;
        }
        console::print(&match self.output.json {
            true => format!("{}\n", self.fields(&halo, &flight)),
            false => self.table(&halo, &flight),
        })
    }

    fn fields(&self, halo: &Halo, flight: &HaloFlight) -> Value {
        let points = flight.points.iter().map(|(time, state)| {
            json!({"tdb_s": time, "r_km": state.r.as_slice(), "v_km_s": state.v.as_slice()})
        });
        json!({
            "orbit": halo.to_string(),
            "from_utc": time::format_utc(self.from),
            "days": self.days,
            "period_days": flight.period / DAY,
            "position_defect_km": flight.position_defect,
            "velocity_defect_km_s": flight.velocity_defect,
            "perilune_km": flight.perilune,
            "apolune_km": flight.apolune,
            "largest_departure_km": flight.largest_departure,
            "points": points.collect::<Vec<_>>(),
            "warnings": flight.warnings,
        })
    }

    fn table(&self, halo: &Halo, flight: &HaloFlight) -> String {
        let range = |range: Option<[f64; 2]>| match range {
            Some([least, most]) => format!("{least:.0} to {most:.0} km from the Moon's centre"),
            None => "none in these days".to_owned(),
        };
        let first = (flight.points.iter().take(1))
            .map(|(_, state)| row("r", &state.r, "km") + &row("v", &state.v, "km/s"));
        format!(
            "{halo}, for {} days from {} UTC\n\n\
             period     {:.4} days\n\
             perilune   {}\n\
             apolune    {}\n\
             departure  up to {:.0} km from the periodic orbit\n\
             joins      {} patch points, which meet to {:.3} m and {:.4} mm/s\n\n\
             first state about the Earth, in the ecliptic axes of J2000\n{}",
            self.days,
            time::format_utc(self.from),
            flight.period / DAY,
            range(flight.perilune),
            range(flight.apolune),
            flight.largest_departure,
            flight.points.len(),
            1e3 * flight.position_defect,
            1e6 * flight.velocity_defect,
            first.collect::<String>(),
        )
    }
}
