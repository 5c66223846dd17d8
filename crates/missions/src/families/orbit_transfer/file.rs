//! Scenarios of kind `orbit-transfer`.

use periapse_astro_core::{Body, time};
use serde::Deserialize;
use toml::{Spanned, Value};

use super::plan::Plan;
use super::solve::OrbitTransfer;
use crate::input::Name;
use crate::thrust::CraftTable;
use crate::thrust::spiral::Orbit;
use crate::{ReadContext, Result};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    centre: Option<Name>,
    #[serde(alias = "minimize")]
    minimise: Option<Name>,
    epoch: Spanned<Value>,
    craft: CraftTable,
    from: OrbitTable,
    to: OrbitTable,
    #[serde(default)]
    forces: ForcesTable,
    #[serde(default)]
    limits: LimitsTable,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct OrbitTable {
    semi_major_axis_km: Option<f64>,
    eccentricity: Option<f64>,
    inclination_deg: Option<f64>,
    node_deg: Option<f64>,
    argument_of_periapsis_deg: Option<f64>,
    true_anomaly_deg: Option<f64>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct ForcesTable {
    j2: bool,
    eclipses: bool,
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
struct LimitsTable {
    max_days: Option<f64>,
    min_periapsis_altitude_km: Option<f64>,
}

impl From<&OrbitTable> for Orbit {
    fn from(table: &OrbitTable) -> Self {
        Self {
            semi_major_axis: table.semi_major_axis_km,
            eccentricity: table.eccentricity,
            inclination: table.inclination_deg.map(f64::to_radians),
            node: table.node_deg.map(f64::to_radians),
            argument_of_periapsis: table.argument_of_periapsis_deg.map(f64::to_radians),
            true_anomaly: table.true_anomaly_deg.map(f64::to_radians),
        }
    }
}

pub(crate) fn read(context: &ReadContext<'_>) -> Result<OrbitTransfer> {
    let document = context.document;
    let File {
        centre,
        minimise,
        epoch,
        craft,
        from,
        to,
        forces,
        limits,
    } = document.body()?;
    let bodies: Vec<_> = Body::ALL.iter().map(|body| (body.name, *body)).collect();
    let centre = centre.map_or(Ok(Body::EARTH), |name| {
        document.choose("centre", &name, &bodies)
    })?;
    let epoch = time::from_seconds_past_j2000(document.date(&epoch)?)?;
    let mut plan = Plan::new(centre, epoch, (&from).into(), (&to).into())
        .craft(craft.mass_kg, craft.thrust_n, craft.specific_impulse_s)
        .j2(forces.j2)
        .eclipses(forces.eclipses);
    plan = limits.max_days.into_iter().fold(plan, Plan::max_days);
    plan = limits
        .min_periapsis_altitude_km
        .into_iter()
        .fold(plan, Plan::min_periapsis_altitude);
    let goals = [("time", false), ("propellant", true)];
    if minimise.map_or(Ok(false), |name| {
        document.choose("thing to minimise", &name, &goals)
    })? {
        plan = plan.least_propellant();
    }
    for (key, value) in [
        ("eccentricity", from.eccentricity),
        ("inclination_deg", from.inclination_deg),
    ] {
        let warning = || {
            format!(
                "[from] has no `{key}`, so the search chooses it: give it if the craft is on a known orbit"
            )
        };
        document.warn(value.is_none().then(warning));
    }
    OrbitTransfer::new(plan.checked().map_err(|fault| document.blame(fault))?)
}
