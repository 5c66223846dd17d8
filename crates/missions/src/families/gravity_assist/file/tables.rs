//! The keys of an `mga` or `mga-1dsm` scenario.

use serde::Deserialize;
use toml::Spanned;

use crate::bodies::BodyTables;
use crate::input::Name;
use crate::patched::file::{
    ArrivalTable, CostTable, FlybyTable, LaunchTable, LauncherTable, LegTable, LimitsTable,
    SequenceTable, Tables,
};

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
pub(super) struct CraftTable {
    pub specific_impulse_s: f64,
    pub mass_kg: Option<f64>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct PerturbationsTable {
    pub mass_kg: f64,
    pub area_m2: f64,
    pub reflectivity: f64,
    pub drag_coefficient: Option<f64>,
}

impl File {
    pub fn tables(&self) -> Tables<'_> {
        Tables {
            launch: &self.launch,
            launcher: &self.launcher,
            legs: &self.legs,
            sequence: &self.sequence,
            flybys: &self.flybys,
            arrival: self.arrival.as_ref(),
            cost: self.cost.as_ref(),
            limits: self.limits.as_ref(),
            craft: self.craft.as_ref().map(Spanned::span),
        }
    }
}
