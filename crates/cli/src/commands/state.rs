//! `state`.

use anyhow::{Result, anyhow};
use periapse_astro_core::{Epoch, time};
use periapse_missions::Bodies;
use serde_json::json;

use super::conic::row;
use crate::arguments::{BodyFiles, date};

#[derive(clap::Args)]
pub struct State {
    /// A name, a number or designation in a file of --bodies, or a NAIF code
    #[arg(allow_negative_numbers = true)]
    body: String,
    /// The date, which is UTC unless it ends in another time scale, such as TDB
    #[arg(long, value_name = "DATE", value_parser = date, allow_hyphen_values = true)]
    at: Epoch,
    /// What the state is about: a name or a NAIF code
    #[arg(
        long,
        alias = "center",
        value_name = "BODY",
        default_value = "Sun",
        allow_negative_numbers = true
    )]
    centre: String,
    #[command(flatten)]
    files: BodyFiles,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

impl State {
    pub fn execute(self) -> Result<()> {
        let Self {
            body, centre, at, ..
        } = &self;
        let bodies = Bodies::load(&self.files.inputs())?;
        let state = (bodies.state(body, centre, *at))
            .map_err(|cause| anyhow!("{body} about {centre}: {cause}"))?;
        let (utc, warnings) = (time::format_utc(*at), bodies.warnings());
        crate::console::warn(&warnings);
        crate::console::print(&if self.json {
            let fields = json!({
                "body": body,
                "centre": centre,
                "utc": utc,
                "mjd2000_tdb": time::mjd2000(*at),
                "r_km": state.r.as_slice(),
                "v_km_s": state.v.as_slice(),
                "warnings": warnings,
            });
            format!("{fields}\n")
        } else {
            let (r, v) = (row("r", &state.r, "km"), row("v", &state.v, "km/s"));
            format!("{body} about {centre} at {utc} UTC, in the ecliptic axes of J2000\n{r}{v}")
        })
    }
}
