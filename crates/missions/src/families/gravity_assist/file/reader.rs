//! From the tables of a scenario to a plan.

use toml::Spanned;

use super::tables::File;
use crate::Result;
use crate::bodies::SolarSystem;
use crate::input::Document;
use crate::patched::{Craft, FlybyModel, Leg, Model, Plan};

/// The plan, and the legs that a sequence search may add to it.
pub(super) fn plan(
    document: &Document<'_>,
    file: &File,
    system: &SolarSystem<'_>,
    has_manoeuvres: bool,
) -> Result<(Plan, Vec<Leg>)> {
    let model = model(document, file, has_manoeuvres)?;
    let (mut plan, via) = file.tables().plan(document, system, Some(model))?;
    plan.craft = file
        .craft
        .as_ref()
        .map(Spanned::get_ref)
        .map(|table| Craft {
            specific_impulse: table.specific_impulse_s,
            mass: table.mass_kg,
        });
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
