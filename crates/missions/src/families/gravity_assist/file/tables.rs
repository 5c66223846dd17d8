//! The keys of an `mga` or `mga-1dsm` scenario.

use serde::Deserialize;
use toml::{Spanned, Value};

use crate::bodies::BodyTables;
use crate::error::Part;
use crate::input::{Name, Range};
use crate::patched::file::{ArrivalTable, LauncherTable, OrbitTable};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct File {
    pub centre: Option<Name>,
    pub ephemeris: Option<Name>,
    pub flyby_model: Option<Name>,
    pub launch: Spanned<LaunchTable>,
    pub launcher: Option<Spanned<LauncherTable>>,
    pub craft: Option<Spanned<CraftTable>>,
    #[serde(default)]
    pub legs: Vec<Spanned<LegTable>>,
    pub sequence: Option<Spanned<SequenceTable>>,
    pub first_guess: Option<Name>,
    pub perturbations: Option<Spanned<PerturbationsTable>>,
    pub compare_with: Option<Name>,
    pub flybys: Option<Spanned<FlybyTable>>,
    pub arrival: Option<Spanned<ArrivalTable>>,
    pub cost: Option<Spanned<CostTable>>,
    pub limits: Option<Spanned<LimitsTable>>,
    #[serde(default)]
    pub bodies: BodyTables,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct LaunchTable {
    pub from: Name,
    pub earliest: Spanned<Value>,
    pub latest: Spanned<Value>,
    pub v_inf_km_s: Option<Spanned<Range>>,
    pub declination_deg: Option<Range>,
    pub parking_altitude_km: Option<f64>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct CraftTable {
    pub specific_impulse_s: f64,
    pub mass_kg: Option<f64>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct LegTable {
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
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct FlybyTable {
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
pub(super) struct CostTable {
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
pub(super) struct LimitsTable {
    pub max_c3_km2_s2: Option<f64>,
    pub max_duration_days: Option<f64>,
    pub max_dv_km_s: Option<f64>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct PerturbationsTable {
    pub mass_kg: f64,
    pub area_m2: f64,
    pub reflectivity: f64,
    pub drag_coefficient: Option<f64>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct SequenceTable {
    pub to: Option<Name>,
    pub via: Vec<Name>,
    pub max_flybys: u32,
    pub tof_days: Option<Range>,
    pub revs: Option<Range<u32>>,
}

impl File {
    pub fn span_of(&self, part: Part) -> Option<std::ops::Range<usize>> {
        match part {
            Part::Launch => Some(self.launch.span()),
            Part::Leg(index) => (self.sequence.as_ref().map(Spanned::span))
                .or(self.legs.get(index).map(Spanned::span)),
            Part::Arrival => self.arrival.as_ref().map(Spanned::span),
            Part::Costs => self.cost.as_ref().map(Spanned::span),
            Part::Limits => self.limits.as_ref().map(Spanned::span),
            Part::Craft => self.craft.as_ref().map(Spanned::span),
            Part::Other => None,
        }
    }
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
        }
    }
}
