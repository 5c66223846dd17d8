//! The keys of a launch, its legs and its costs.

use periapse_astro_core::time::Span;
use serde::Deserialize;
use toml::{Spanned, Value};

use super::ends::{LauncherTable, OrbitTable, launcher};
use crate::Result;
use crate::input::{Document, Name, Range};
use crate::patched::Launch;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct LaunchTable {
    pub from: Name,
    pub earliest: Spanned<Value>,
    pub latest: Spanned<Value>,
    pub v_inf_km_s: Option<Spanned<Range>>,
    pub declination_deg: Option<Range>,
    pub parking_altitude_km: Option<f64>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct LegTable {
    pub to: Name,
    pub tof_days: Option<Range>,
    pub arrive: Option<Spanned<Value>>,
    pub direction: Option<Name>,
    pub revs: Option<Range<u32>>,
    pub manoeuvre_fraction: Option<Spanned<Range>>,
    pub cost_per_day: Option<f64>,
    pub flyby: Option<Spanned<FlybyTable>>,
    pub stay_days: Option<Range>,
    pub stay_orbit: Option<Spanned<OrbitTable>>,
    pub resonance: Option<Name>,
    pub coast_first_days: Option<Spanned<f64>>,
    pub coast_last_days: Option<Spanned<f64>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct FlybyTable {
    pub min_radii: Option<f64>,
    pub min_altitude_km: Option<f64>,
    pub min_periapsis_km: Option<f64>,
    pub max_radii: Option<Spanned<f64>>,
    pub penalty_km_s_per_km: Option<Spanned<f64>>,
    pub weight: Option<f64>,
    pub cost_per_periapsis_km: Option<f64>,
}

#[derive(Clone, Copy, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct CostTable {
    pub launch: Option<f64>,
    pub free_launch_v_inf_km_s: Option<f64>,
    pub flybys: Option<f64>,
    pub manoeuvres: Option<f64>,
    pub arrival: Option<f64>,
    pub per_day: Option<f64>,
    pub final_energy: Option<f64>,
    pub synodicity: Option<f64>,
    pub synodic_shift_days: Option<f64>,
    #[serde(default)]
    pub trade_against_duration: bool,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct SequenceTable {
    pub to: Option<Name>,
    pub via: Vec<Name>,
    pub max_flybys: u32,
    pub tof_days: Option<Range>,
    pub revs: Option<Range<u32>>,
}

impl SequenceTable {
    /// One of its legs.
    pub fn leg(&self, to: &Name) -> LegTable {
        LegTable {
            to: to.clone(),
            tof_days: self.tof_days,
            arrive: None,
            direction: None,
            revs: self.revs,
            manoeuvre_fraction: None,
            cost_per_day: None,
            flyby: None,
            stay_days: None,
            stay_orbit: None,
            resonance: None,
            coast_first_days: None,
            coast_last_days: None,
        }
    }
}

impl LaunchTable {
    pub fn window(&self, document: &Document<'_>) -> Result<Span> {
        Ok(Span {
            start: document.date(&self.earliest)?,
            end: document.date(&self.latest)?,
        })
    }

    pub fn launch(
        &self,
        document: &Document<'_>,
        vehicle: &Option<Spanned<LauncherTable>>,
    ) -> Result<Launch> {
        Ok(Launch {
            declination_deg: self.declination_deg.map(Into::into),
            parking_altitude: self.parking_altitude_km,
            launcher: (vehicle.as_ref().map(|it| launcher(document, it))).transpose()?,
        })
    }
}
