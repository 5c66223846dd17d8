//! Every table but the controllers.

use periapse_astro_core::constants::G0;
use periapse_astro_core::{Vector3, check};
use periapse_dynamics::feedback::Thruster;
use periapse_dynamics::force::SolarWind;
use periapse_dynamics::station_keeping::EarthMoon;
use periapse_dynamics::three_body::Lagrange;
use periapse_optim::Bounds;
use serde::Deserialize;
use toml::Spanned;

use super::controllers::{self, ControllerTable};
use crate::families::station_keeping::model::{Environment, Satellite, Study};
use crate::input::{Document, Name};
use crate::{Inputs, Result};

type Points = Option<Spanned<Vec<Name>>>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    satellite: Spanned<SatelliteTable>,
    thruster: Spanned<ThrusterTable>,
    forces: Option<Spanned<ForcesTable>>,
    controllers: Spanned<Vec<Spanned<ControllerTable>>>,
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

impl ForcesTable {
    fn precesses(&self) -> bool {
        self.precession.unwrap_or(true)
    }
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
struct TuningTable {
    points: Points,
    pick_within_m: Option<Spanned<f64>>,
}

pub(crate) fn read(
    document: &Document<'_>,
    _: &Inputs,
) -> Result<Box<dyn crate::family::AnyFamily>> {
    let file: File = document.body()?;
    let table = file.satellite.get_ref();
    let (thruster, watts_per_newton) =
        document.at(&file.thruster, thruster(file.thruster.get_ref()))?;
    let satellite = Satellite {
        mass: table.mass_kg,
        thruster,
        max_thrust_n: file.thruster.get_ref().max_thrust_n,
        has_dead_band: file.thruster.get_ref().dead_band_m > 0.0,
        watts_per_newton,
        duration: table.duration_s,
        start_offset: Vector3::from(table.start_offset_m) / 1e3,
        lost_beyond: table.lost_beyond_km.unwrap_or(1000.0),
    };
    let forces = file
        .forces
        .unwrap_or_else(|| Spanned::new(0..0, ForcesTable::default()));
    let system = document.at(&forces, system(forces.get_ref()))?;
    let ForcesTable {
        sun, compare_sun, ..
    } = *forces.get_ref();
    let environments = std::iter::once(sun).chain(compare_sun.then_some(!sun));
    let environments =
        environments.map(|has_sun| Environment::new(&satellite, system.clone(), has_sun));
    let environments = document.at(&file.satellite, environments.collect::<Result<_>>())?;
    if satellite.start_offset.norm() >= satellite.lost_beyond {
        return document.at(
            &file.satellite,
            Err("`start_offset_m` must be within `lost_beyond_km`"),
        );
    }

    let points = points_among(document, &table.points, &Lagrange::ALL)?;
    let pick_within_m = match &file.tuning.pick_within_m {
        Some(error) => document.positive("pick_within_m", error)?,
        None => 0.0,
    };
    let controllers = controllers::read(document, &file.controllers)?;
    let gains = controllers
        .iter()
        .flat_map(|law| &law.gains)
        .map(|&(_, range)| range);
    let ranges = std::iter::once((0.0, controllers.len() as f64 - 1.0)).chain(gains);
    Ok(Box::new(Study {
        satellite,
        environments,
        precesses: forces.get_ref().precesses(),
        tuning_points: points_among(document, &file.tuning.points, &points)?,
        points,
        pick_within_m,
        bounds: Bounds::new(ranges)?.integers([0])?,
        controllers,
    }))
}

/// The thruster, and the electric power that it draws for each newton.
fn thruster(table: &ThrusterTable) -> Result<(Thruster, f64)> {
    let thruster =
        Thruster::new(table.max_thrust_n, table.period_s)?.dead_band_m(table.dead_band_m)?;
    let exhaust_speed_m_s =
        check::positive("specific_impulse_s", table.specific_impulse_s)? * G0 * 1e3;
    let is_share = table.efficiency > 0.0 && table.efficiency <= 1.0;
    let efficiency = check::that(
        is_share,
        "efficiency",
        table.efficiency,
        "above 0 and at most 1",
    )?;
    Ok((thruster, exhaust_speed_m_s / (2.0 * efficiency)))
}

fn system(table: &ForcesTable) -> Result<EarthMoon> {
    let mut system = EarthMoon::point_masses().precession(table.precesses());
    if let Some(eccentricity) = table.moon_eccentricity {
        system = system.eccentricity(eccentricity)?;
    }
    if table.harmonics.unwrap_or(true) {
        system = system.degree_two()?;
    }
    if check::non_negative("solar_wind_area_m2", table.solar_wind_area_m2)? > 0.0 {
        system = system.solar_wind(SolarWind::new(table.solar_wind_area_m2))?;
    }
    Ok(system)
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
    let mut points = Vec::new();
    for name in names.get_ref() {
        let point = document.choose("point", name, &choices)?;
        if points.contains(&point) {
            return document.at(name, Err(format!("{point:?} is listed twice")));
        }
        points.push(point);
    }
    if points.is_empty() {
        return document.at(names, Err("`points` must name at least one point"));
    }
    Ok(points)
}
