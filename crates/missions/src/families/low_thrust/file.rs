//! Scenarios of kind `low-thrust`.

use std::f64::consts::TAU;

use periapse_astro_core::check;
use periapse_astro_core::constants::AU;
use periapse_astro_core::time::Span;
use periapse_lambert::SimsFlanagan;
use periapse_optim::Bounds;
use serde::Deserialize;
use toml::{Spanned, Value};

use super::model::Route;
use super::plan::Nowhere;
use super::solve::LowThrust;
use crate::bodies::Waypoint;
use crate::bodies::{BodyTables, SolarSystem};
use crate::input::{Document, Name, Range};
use crate::patched::after;
use crate::patched::{Leg, Plan};
use crate::search::batch::mjd2000_of;
use crate::search::choice::Choice;
use crate::{Inputs, Result};

/// Derivatives of the improvement cost the square of this.
const MAX_FLYBYS: usize = 8;
/// The largest share of a leg that is flown before guidance begins.
const MAX_SPIRAL: f64 = 0.8;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    launch: LaunchTable,
    craft: Spanned<CraftTable>,
    target: Spanned<TargetTable>,
    routes: Spanned<Vec<Spanned<RouteTable>>>,
    #[serde(default)]
    bodies: BodyTables,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct LaunchTable {
    from: Name,
    earliest: Spanned<Value>,
    latest: Spanned<Value>,
    max_v_inf_km_s: Spanned<f64>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct CraftTable {
    thrust_n: f64,
    specific_impulse_s: f64,
    final_mass_kg: f64,
    max_dv_km_s: f64,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct TargetTable {
    distance_au: f64,
    improve_within_days: f64,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct RouteTable {
    flybys: Vec<FlybyTable>,
    last_tof_days: Range,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct FlybyTable {
    body: Name,
    tof_days: Range,
    min_radii: Option<f64>,
}

pub(crate) fn read(
    document: &Document<'_>,
    inputs: &Inputs,
) -> Result<Box<dyn crate::family::AnyFamily>> {
    let file: File = document.body()?;
    let system = SolarSystem::new(document, None, &file.bodies, inputs)?;
    let (craft, target, v_inf) = (
        file.craft.get_ref(),
        file.target.get_ref(),
        &file.launch.max_v_inf_km_s,
    );
    let engine = SimsFlanagan::new(system.sun_mu, craft.thrust_n, craft.specific_impulse_s);
    let engine = document.at(&file.craft, engine)?;
    document.at(
        &file.craft,
        check::positive("the final mass", craft.final_mass_kg),
    )?;
    document.at(
        &file.craft,
        check::positive("the largest Δv", craft.max_dv_km_s),
    )?;
    document.at(
        &file.target,
        check::positive("the distance", target.distance_au),
    )?;
    document.at(
        &file.target,
        check::positive("the duration to improve", target.improve_within_days),
    )?;
    document.at(
        v_inf,
        check::positive("the launch excess speed", *v_inf.get_ref()),
    )?;
    let count = file.routes.get_ref().len();
    document.at(
        &file.routes,
        check::that(
            (1..=100).contains(&count),
            "the number of routes",
            count as f64,
            "from 1 to 100",
        ),
    )?;

    let window = Span {
        start: document.date(&file.launch.earliest)?,
        end: document.date(&file.launch.latest)?,
    };
    let from = system.waypoint(&file.launch.from, window)?;
    let route = |table: &Spanned<RouteTable>| {
        let flybys = &table.get_ref().flybys;
        document.at(
            table,
            check::that(
                flybys.len() <= MAX_FLYBYS,
                "the number of flybys",
                flybys.len() as f64,
                "at most 8",
            ),
        )?;
        let (mut legs, mut reach) = (Vec::new(), window);
        for flyby in flybys {
            let days = flyby.tof_days.into();
            reach = after(reach, &days, 1);
            let mut leg = Leg::new(system.waypoint(&flyby.body, reach)?, days);
            if let Some(lowest) = flyby.min_radii {
                leg.flyby.periapsis_radii = lowest..=f64::INFINITY;
            }
            legs.push(leg);
        }
        let name = format!("{} au", target.distance_au);
        legs.push(Leg::new(
            Waypoint::new(&name, 0.0, 0.0, Nowhere),
            table.get_ref().last_tof_days.into(),
        ));
        let plan = Plan::new(from.clone(), window, legs);
        document.at(table, plan.check())?;
        let launch = (mjd2000_of(window.start), mjd2000_of(window.end));
        let days = plan
            .legs
            .iter()
            .map(|leg| leg.tof_days.clone().into_inner());
        let dates = [launch].into_iter().chain(days);
        let spirals = std::iter::repeat_n((0.0, MAX_SPIRAL), flybys.len() + 1);
        Ok(Route {
            bounds: Bounds::new(
                dates
                    .chain([(0.0, TAU)])
                    .chain(spirals)
                    .chain([(0.0, craft.max_dv_km_s)]),
            )?,
            itinerary: plan,
            engine,
            max_launch_v_inf: *v_inf.get_ref(),
            final_mass: craft.final_mass_kg,
            distance: target.distance_au * AU,
        })
    };
    let routes = file
        .routes
        .get_ref()
        .iter()
        .map(route)
        .collect::<Result<_>>()?;
    Ok(Box::new(LowThrust {
        routes: Choice::new(routes, 2)?,
        improve_within_days: target.improve_within_days,
    }))
}
