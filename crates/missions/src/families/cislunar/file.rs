//! Scenarios of kind `cislunar`.

use std::path::PathBuf;

use periapse_astro_core::time::Span;
use periapse_dynamics::force::GravityField;
use serde::Deserialize;
use toml::{Spanned, Value};

use super::plan::{Plan, Target};
use super::solve::Cislunar;
use crate::input::{Document, Name, Range};
use crate::{Bodies, Halo, ReadContext, Result};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    craft: CraftTable,
    launch: LaunchTable,
    parking: ParkingTable,
    target: Spanned<TargetTable>,
    limits: LimitsTable,
    forces: Option<Spanned<ForcesTable>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct CraftTable {
    mass_kg: f64,
    thrust_n: Option<f64>,
    specific_impulse_s: f64,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct LaunchTable {
    earliest: Spanned<Value>,
    latest: Spanned<Value>,
    #[serde(default)]
    coast_days: f64,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ParkingTable {
    altitude_km: Range,
    inclination_deg: f64,
    #[serde(default)]
    max_impulse_km_s: f64,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct TargetTable {
    altitude_km: Option<Range>,
    inclination_deg: Option<f64>,
    orbit: Option<Name>,
    period_days: Option<f64>,
    z_km: Option<f64>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct LimitsTable {
    max_days: f64,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ForcesTable {
    #[serde(default)]
    eclipses: bool,
    sunlit_area_m2: Option<f64>,
    pressure_coefficient: Option<f64>,
    lunar_field: Option<Spanned<PathBuf>>,
    lunar_degree: Option<usize>,
}

pub(crate) fn read(context: &ReadContext<'_>) -> Result<Cislunar> {
    let document = context.document;
    let File {
        craft,
        launch,
        parking,
        target: table,
        limits,
        forces,
    } = document.body()?;
    let window = Span {
        start: document.date(&launch.earliest)?,
        end: document.date(&launch.latest)?,
    };
    let mut plan = Plan::new(window, target(document, &table)?, limits.max_days)
        .craft(craft.mass_kg, craft.specific_impulse_s)
        .parking(
            parking.altitude_km.into(),
            parking.inclination_deg,
            parking.max_impulse_km_s,
        )
        .coast(launch.coast_days);
    plan = craft.thrust_n.into_iter().fold(plan, Plan::thrust);
    if let Some(forces) = &forces {
        plan = with_forces(document, plan, forces)?;
    }
    plan.check().map_err(|fault| document.blame(fault))?;
    let bodies = Bodies::load(context.inputs)?;
    let family = Cislunar::new(&plan, &bodies).map_err(|cause| document.error(None, cause));
    document.warn(bodies.warnings());
    family
}

fn target(document: &Document<'_>, table: &Spanned<TargetTable>) -> Result<Target> {
    match table.get_ref() {
        TargetTable {
            altitude_km: Some(altitudes),
            inclination_deg,
            orbit: None,
            period_days: None,
            z_km: None,
        } => Ok(Target::lunar_orbit((*altitudes).into(), *inclination_deg)),
        TargetTable {
            altitude_km: None,
            inclination_deg: None,
            orbit: Some(name),
            period_days,
            z_km,
        } => {
            let orbit = period_days.iter().copied().fold(
                document.at(name, Halo::named(name.get_ref()))?,
                Halo::period_days,
            );
            Ok(Target::halo(z_km.iter().copied().fold(orbit, Halo::z_km)))
        }
        _ => {
            let rule = "give either `altitude_km`, with any `inclination_deg`; or `orbit`, with any `period_days` or `z_km`";
            Err(document.error(Some(table.span()), rule))
        }
    }
}

fn with_forces(
    document: &Document<'_>,
    mut plan: Plan,
    table: &Spanned<ForcesTable>,
) -> Result<Plan> {
    let (forces, refuse) = (table.get_ref(), |rule| {
        Err(document.error(Some(table.span()), rule))
    });
    match (forces.sunlit_area_m2, forces.pressure_coefficient) {
        // Between a black surface and a mirror.
        (Some(area), coefficient) => plan = plan.sunlight(area, coefficient.unwrap_or(1.3)),
        (None, Some(_)) => return refuse("`pressure_coefficient` needs `sunlit_area_m2`"),
        _ => {}
    }
    match (&forces.lunar_field, forces.lunar_degree) {
        (Some(file), Some(degree)) => {
            let field = document.at(file, GravityField::load(document.path_of(file.get_ref())))?;
            plan = plan.lunar_harmonics(field, degree);
        }
        (None, None) => {}
        _ => return refuse("`lunar_field` and `lunar_degree` go together"),
    }
    Ok(plan.eclipses(forces.eclipses))
}
