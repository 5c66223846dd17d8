//! From the tables of a scenario to a plan.

use toml::Spanned;

use super::tables::File;
use crate::Result;
use crate::bodies::SolarSystem;
use crate::input::Document;
use crate::patched::file::{CostTable, LegReader, arrival};
use crate::patched::{Arrival, Costs, Craft, FlybyModel, Leg, Limits, Model, Plan};

/// The plan, and the legs that a sequence search may add to it.
pub(super) fn plan(
    document: &Document<'_>,
    file: &File,
    system: &SolarSystem<'_>,
    has_manoeuvres: bool,
) -> Result<(Plan, Vec<Leg>)> {
    let model = model(document, file, has_manoeuvres)?;
    let cost = file
        .cost
        .as_ref()
        .map(|it| *it.get_ref())
        .unwrap_or_default();
    let (launch, costs) = (file.launch.get_ref(), costs(cost));
    let window = launch.window(document)?;
    let from = system.waypoint(&launch.from, costs.launches(window))?;
    let (limits, end) = (file.limits.as_ref().map(Spanned::get_ref), &file.arrival);
    let craft = file.craft.as_ref().map(Spanned::get_ref);
    let mut plan = Plan {
        centre_mu: system.centre_mu,
        model,
        launch: launch.launch(document, &file.launcher)?,
        craft: craft.map(|table| Craft {
            specific_impulse: table.specific_impulse_s,
            mass: table.mass_kg,
        }),
        arrival: (end.as_ref()).map_or(Ok(Arrival::Flyby), |it| arrival(document, it))?,
        costs,
        limits: Limits {
            max_c3: limits.and_then(|table| table.max_c3_km2_s2),
            max_duration_days: limits.and_then(|table| table.max_duration_days),
            max_dv: limits.and_then(|table| table.max_dv_km_s),
            max_arrival_v_inf: end.as_ref().and_then(|it| it.get_ref().max_v_inf_km_s),
        },
        trade_against_duration: cost.trade_against_duration,
        ignores_spheres: system.is_gtop,
        ..Plan::new(from, window, Vec::new()).centre(system.centre)
    };
    let reader = LegReader {
        document,
        legs: &file.legs,
        sequence: &file.sequence,
        flybys: &file.flybys,
        system,
        model: plan.model.clone(),
        cost,
        has_thrust: false,
    };
    let via = reader.read(&mut plan)?;
    Ok((plan, via))
}

fn model(document: &Document<'_>, file: &File, has_manoeuvres: bool) -> Result<Model> {
    const FLYBY_MODELS: &[(&str, FlybyModel)] = &[
        ("turn-limited", FlybyModel::TurnLimited),
        ("periapsis-burn", FlybyModel::PeriapsisBurn),
        ("unlimited-turn", FlybyModel::UnlimitedTurn),
    ];
    let v_inf = &file.launch.get_ref().v_inf_km_s;
    let v_inf = document.only_if(
        has_manoeuvres,
        v_inf,
        "`v_inf_km_s` is for kind = \"mga-1dsm\"",
    )?;
    let name = document.only_if(
        !has_manoeuvres,
        &file.flyby_model,
        "`flyby_model` is for kind = \"mga\"",
    )?;
    match (v_inf, name) {
        (Some(range), _) => Ok(Model::Mga1Dsm {
            launch_v_inf: (*range.get_ref()).into(),
        }),
        _ if has_manoeuvres => {
            Err(document.error(Some(file.launch.span()), "missing key `v_inf_km_s`"))
        }
        (_, Some(name)) => Ok(Model::Mga(document.choose(
            "flyby model",
            name,
            FLYBY_MODELS,
        )?)),
        _ => Ok(Model::Mga(FlybyModel::TurnLimited)),
    }
}

fn costs(table: CostTable) -> Costs {
    let default = Costs::default();
    Costs {
        launch: table.launch.unwrap_or(default.launch),
        free_launch_v_inf: table
            .free_launch_v_inf_km_s
            .unwrap_or(default.free_launch_v_inf),
        manoeuvres: table.manoeuvres.unwrap_or(default.manoeuvres),
        arrival: table.arrival.unwrap_or(default.arrival),
        final_energy: table.final_energy.unwrap_or(default.final_energy),
        synodicity: table.synodicity.unwrap_or(default.synodicity),
        synodic_shift_days: table
            .synodic_shift_days
            .unwrap_or(default.synodic_shift_days),
    }
}
