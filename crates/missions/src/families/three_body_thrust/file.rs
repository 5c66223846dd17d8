//! Scenarios of kind `three-body-thrust`.

use periapse_dynamics::three_body::{Cr3bp, RotatingFrame};
use serde::Deserialize;
use toml::Spanned;

use super::plan::Plan;
use super::solve::ThreeBodyThrust;
use crate::input::Name;
use crate::thrust::CraftTable;
use crate::{ReadContext, Result};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    #[serde(alias = "minimize")]
    minimise: Option<Name>,
    days: f64,
    from_state: [f64; 6],
    to_state: [f64; 6],
    system: Option<Spanned<SystemTable>>,
    craft: CraftTable,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct SystemTable {
    mu: f64,
    length_km: f64,
    time_s: f64,
    radii_km: Option<[f64; 2]>,
}

pub(crate) fn read(context: &ReadContext<'_>) -> Result<ThreeBodyThrust> {
    let document = context.document;
    let File {
        minimise,
        days,
        from_state,
        to_state,
        system,
        craft,
    } = document.body()?;
    let frame = |table: &Spanned<SystemTable>| {
        let SystemTable {
            mu,
            length_km,
            time_s,
            ..
        } = *table.get_ref();
        document.at(
            table,
            Cr3bp::new(mu).and_then(|it| RotatingFrame::new(it, length_km, time_s)),
        )
    };
    let frame = system
        .as_ref()
        .map_or(Ok(RotatingFrame::EARTH_MOON), frame)?;
    let mut plan = Plan::new(frame, from_state, to_state, days).craft(
        craft.mass_kg,
        craft.thrust_n,
        craft.specific_impulse_s,
    );
    plan = (system.and_then(|it| it.get_ref().radii_km).into_iter()).fold(plan, Plan::radii);
    let goals = [("time", true), ("propellant", false)];
    if minimise.map_or(Ok(false), |name| {
        document.choose("thing to minimise", &name, &goals)
    })? {
        plan = plan.least_time();
    }
    ThreeBodyThrust::new(plan.checked().map_err(|fault| document.blame(fault))?)
}
