//! Scenarios of kind `low-thrust`.

use periapse_astro_core::time::Span;
use serde::Deserialize;
use toml::{Spanned, Value};

use super::plan::{Flyby, Place, Plan, check_flybys};
use super::solve::LowThrust;
use crate::bodies::{BodyTables, SolarSystem};
use crate::input::{Name, Range};
use crate::patched::after;
use crate::{ReadContext, Result};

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

pub(crate) fn read(context: &ReadContext<'_>) -> Result<LowThrust> {
    let document = context.document;
    let file: File = document.body()?;
    let system = SolarSystem::new(document, None, &file.bodies, context.inputs)?;
    let (launch, craft, target) = (&file.launch, file.craft.get_ref(), file.target.get_ref());
    let window = Span {
        start: document.date(&launch.earliest)?,
        end: document.date(&launch.latest)?,
    };
    let from = system.waypoint(&launch.from, window)?;
    let mut plan = Plan::new(from, window, target.distance_au)
        .launcher(*launch.max_v_inf_km_s.get_ref())
        .engine(craft.thrust_n, craft.specific_impulse_s)
        .craft(craft.final_mass_kg, craft.max_dv_km_s)
        .improve_within_days(target.improve_within_days);
    for table in file.routes.get_ref() {
        let route = table.get_ref();
        // Too many flybys would otherwise show as a date beyond the ephemeris.
        document.at(table, check_flybys(route.flybys.len()))?;
        let (mut flybys, mut dates) = (Vec::new(), window);
        for given in &route.flybys {
            let days = given.tof_days.into();
            dates = after(dates, &days, 1);
            let flyby = Flyby::new(system.waypoint(&given.body, dates)?, days);
            flybys.push(match given.min_radii {
                Some(radii) => flyby.min_radii(radii),
                None => flyby,
            });
        }
        plan = plan.route(flybys, route.last_tof_days.into());
    }
    LowThrust::new(&plan, |place, cause| {
        let span = match place {
            Place::Launcher => launch.max_v_inf_km_s.span(),
            Place::Craft => file.craft.span(),
            Place::Target => file.target.span(),
            Place::Routes => file.routes.span(),
            Place::Route(index) => file.routes.get_ref()[index].span(),
        };
        document.error(Some(span), cause)
    })
}
