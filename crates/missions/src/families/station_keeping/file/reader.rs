//! Every table but the controllers.

use periapse_dynamics::three_body::Lagrange;
use serde::Deserialize;
use toml::Spanned;

use super::controllers::{self, ControllerTable};
use crate::families::station_keeping::model::Study;
use crate::families::station_keeping::plan::{Engine, Plan};
use crate::input::{Document, Name};
use crate::{ReadContext, Result};

type Points = Option<Vec<Name>>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    satellite: SatelliteTable,
    thruster: ThrusterTable,
    #[serde(default)]
    forces: ForcesTable,
    controllers: Vec<Spanned<ControllerTable>>,
    #[serde(default)]
    tuning: TuningTable,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct SatelliteTable {
    points: Points,
    duration_s: f64,
    mass_kg: f64,
    #[serde(default)]
    start_offset_m: [f64; 3],
    lost_beyond_km: Option<f64>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ThrusterTable {
    max_thrust_n: f64,
    period_s: f64,
    #[serde(default)]
    dead_band_m: f64,
    specific_impulse_s: f64,
    efficiency: f64,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct ForcesTable {
    moon_eccentricity: Option<f64>,
    precession: Option<bool>,
    harmonics: Option<bool>,
    solar_wind_area_m2: f64,
    sun: bool,
    compare_sun: bool,
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
struct TuningTable {
    points: Points,
    pick_within_m: Option<f64>,
}

pub(crate) fn read(&ReadContext { document, .. }: &ReadContext<'_>) -> Result<Study> {
    let file: File = document.body()?;
    let (satellite, thruster, forces) = (file.satellite, file.thruster, file.forces);
    let engine = Engine::new(
        thruster.max_thrust_n,
        thruster.period_s,
        thruster.specific_impulse_s,
        thruster.efficiency,
    )
    .dead_band_m(thruster.dead_band_m);
    let points = points_among(document, &satellite.points, &Lagrange::ALL)?;
    let mut plan = Plan::new(satellite.mass_kg, engine, satellite.duration_s)
        .points(&points)
        .start_offset_m(satellite.start_offset_m)
        .solar_wind_area_m2(forces.solar_wind_area_m2)
        .sun(forces.sun)
        .compare_sun(forces.compare_sun);
    // With no points, that is the fault to report.
    if !points.is_empty() {
        plan = plan.tuning_points(&points_among(document, &file.tuning.points, &points)?);
    }
    plan = (satellite.lost_beyond_km.into_iter()).fold(plan, Plan::lost_beyond_km);
    plan = (forces.moon_eccentricity.into_iter()).fold(plan, Plan::moon_eccentricity);
    plan = forces.precession.into_iter().fold(plan, Plan::precession);
    plan = forces.harmonics.into_iter().fold(plan, Plan::harmonics);
    plan = (file.tuning.pick_within_m.into_iter()).fold(plan, Plan::pick_within_m);
    for table in &file.controllers {
        plan = plan.controller(controllers::read(document, table)?);
    }
    plan.study().map_err(|fault| document.blame(fault))
}

/// Those of `all` that are named, or else all of them.
fn points_among(
    document: &Document<'_>,
    names: &Points,
    all: &[Lagrange],
) -> Result<Vec<Lagrange>> {
    let Some(names) = names else {
        return Ok(all.to_vec());
    };
    let known = ["L1", "L2", "L3", "L4", "L5"]
        .into_iter()
        .zip(Lagrange::ALL);
    let choices: Vec<_> = known.filter(|(_, point)| all.contains(point)).collect();
    names
        .iter()
        .map(|name| document.choose("point", name, &choices))
        .collect()
}
