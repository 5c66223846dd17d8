//! Scenarios of kind `mga-low-thrust`.

use serde::Deserialize;
use toml::Spanned;

use super::model::{Engine, Power, Thruster};
use super::plan::{Objective, Plan};
use super::solve::ThrustTour;
use crate::bodies::{BodyTables, SolarSystem};
use crate::error::Part;
use crate::input::{Document, Name, Range};
use crate::patched::file::{
    ArrivalTable, FlybyTable, LaunchTable, LauncherTable, LegTable, LimitsTable, SequenceTable,
    Tables,
};
use crate::{Error, ReadContext, Result};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    centre: Option<Name>,
    objective: Option<Name>,
    craft: Option<Spanned<CraftTable>>,
    power: Option<Spanned<PowerTable>>,
    engines: Option<Spanned<EnginesTable>>,
    launch: Spanned<LaunchTable>,
    launcher: Option<Spanned<LauncherTable>>,
    #[serde(default)]
    legs: Vec<Spanned<LegTable>>,
    sequence: Option<Spanned<SequenceTable>>,
    flybys: Option<Spanned<FlybyTable>>,
    arrival: Option<Spanned<ArrivalTable>>,
    limits: Option<Spanned<LimitsTable>>,
    #[serde(default)]
    bodies: BodyTables,
}

#[derive(Clone, Copy, Default, Deserialize)]
#[serde(deny_unknown_fields)]
struct CraftTable {
    mass_kg: Option<f64>,
    thrust_n: Option<f64>,
    specific_impulse_s: Option<f64>,
    duty_cycle: Option<f64>,
    chemical_specific_impulse_s: Option<f64>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct PowerTable {
    at_1_au_kw: f64,
    #[serde(default)]
    bus_kw: f64,
    #[serde(default)]
    margin: f64,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct EnginesTable {
    name: Option<Name>,
    power_kw: Option<Range>,
    thrust_mn_polynomial: Option<Vec<f64>>,
    flow_mg_s_polynomial: Option<Vec<f64>>,
    count: Option<u32>,
    duty_cycle: Option<f64>,
}

pub(crate) fn read(context: &ReadContext<'_>) -> Result<ThrustTour> {
    let document = context.document;
    let file: File = document.body()?;
    let system = SolarSystem::about(
        file.centre.as_ref(),
        document,
        None,
        &file.bodies,
        context.inputs,
    )?;
    let (route, via) = file.tables().plan(document, &system, None)?;
    let craft = file
        .craft
        .as_ref()
        .map(|it| *it.get_ref())
        .unwrap_or_default();
    let most = file
        .sequence
        .as_ref()
        .map_or(0, |it| it.get_ref().max_flybys);
    let mut plan = Plan::new(route, engine(document, &file, craft)?).flybys(via, most);
    plan = craft.mass_kg.into_iter().fold(plan, Plan::mass);
    plan =
        (craft.chemical_specific_impulse_s.into_iter()).fold(plan, Plan::chemical_specific_impulse);
    plan = (file.launch.get_ref().v_inf_km_s.iter()).fold(plan, |plan, range| {
        plan.launch_v_inf((*range.get_ref()).into())
    });
    if let Some(name) = &file.objective {
        let objectives = [
            ("mass", Objective::Mass),
            ("time", Objective::Time),
            ("front", Objective::Front),
        ];
        plan = plan.objective(document.choose("objective", name, &objectives)?);
    }
    ThrustTour::new(&plan).map_err(|error| match error {
        Error::Plan { part, message } => document.error(file.tables().span_of(part), message),
        other => document.error(None, other),
    })
}

fn engine(document: &Document<'_>, file: &File, craft: CraftTable) -> Result<Engine> {
    match (craft.thrust_n, craft.specific_impulse_s, &file.power, &file.engines) {
        (Some(thrust), Some(impulse), None, None) => Engine::steady(thrust, impulse)
            .and_then(|it| it.duty_cycle(craft.duty_cycle.unwrap_or(1.0)))
            .map_err(|cause| document.error(file.tables().span_of(Part::Craft), cause)),
        (None, None, Some(power), Some(engines)) => {
            let (PowerTable { at_1_au_kw, bus_kw, margin }, table) = (power.get_ref(), engines.get_ref());
            let power = Power { at_1_au_kw: *at_1_au_kw, bus_kw: *bus_kw, margin: *margin };
            let curves = (table.power_kw, &table.thrust_mn_polynomial, &table.flow_mg_s_polynomial);
            let thruster = match (&table.name, curves) {
                (Some(name), (None, None, None)) => Thruster::named(name.get_ref()),
                (None, (Some(range), Some(thrust), Some(flow))) => Thruster::new(range.into(), thrust.clone(), flow.clone()),
                _ => Err(Error::Lookup(
                    "give either `name`, or `power_kw`, `thrust_mn_polynomial` and `flow_mg_s_polynomial`".to_owned(),
                )),
            };
            let engine = thruster.and_then(|it| Engine::solar(power, it, table.count.unwrap_or(1)));
            let duty_cycle = table.duty_cycle.or(craft.duty_cycle).unwrap_or(1.0);
            document.at(engines, engine.and_then(|it| it.duty_cycle(duty_cycle)))
        }
        _ => Err(document.error(
            file.tables().span_of(Part::Craft),
            "give either `thrust_n` and `specific_impulse_s` under [craft], or [power] and [engines]",
        )),
    }
}

impl File {
    fn tables(&self) -> Tables<'_> {
        Tables {
            launch: &self.launch,
            launcher: &self.launcher,
            legs: &self.legs,
            sequence: &self.sequence,
            flybys: &self.flybys,
            arrival: self.arrival.as_ref(),
            cost: None,
            limits: self.limits.as_ref(),
            craft: self.craft.as_ref().map(Spanned::span),
        }
    }
}
