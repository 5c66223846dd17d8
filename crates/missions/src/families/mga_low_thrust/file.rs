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
    ArrivalTable, FlybyTable, LaunchTable, LauncherTable, LegReader, LegTable, SequenceTable,
    arrival,
};
use crate::patched::{self, Arrival};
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

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct LimitsTable {
    max_c3_km2_s2: Option<f64>,
    max_duration_days: Option<f64>,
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
    let (launch, end) = (file.launch.get_ref(), file.arrival.as_ref());
    let window = launch.window(document)?;
    let mut route = patched::Plan::new(system.waypoint(&launch.from, window)?, window, Vec::new())
        .centre(system.centre)
        .launch(launch.launch(document, &file.launcher)?)
        .arrival(end.map_or(Ok(Arrival::Flyby), |it| arrival(document, it))?);
    route.limits.max_arrival_v_inf = end.and_then(|it| it.get_ref().max_v_inf_km_s);
    if let Some(limits) = file.limits.as_ref().map(Spanned::get_ref) {
        route.limits.max_c3 = limits.max_c3_km2_s2;
        route.limits.max_duration_days = limits.max_duration_days;
    }
    let reader = LegReader {
        document,
        legs: &file.legs,
        sequence: &file.sequence,
        flybys: &file.flybys,
        system: &system,
        model: route.model.clone(),
        cost: Default::default(),
        has_thrust: true,
    };
    let via = reader.read(&mut route)?;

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
    plan = (launch.v_inf_km_s.iter()).fold(plan, |plan, range| {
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
        Error::Plan { part, message } => document.error(file.span_of(part), message),
        other => document.error(None, other),
    })
}

fn engine(document: &Document<'_>, file: &File, craft: CraftTable) -> Result<Engine> {
    match (craft.thrust_n, craft.specific_impulse_s, &file.power, &file.engines) {
        (Some(thrust), Some(impulse), None, None) => Engine::steady(thrust, impulse)
            .and_then(|it| it.duty_cycle(craft.duty_cycle.unwrap_or(1.0)))
            .map_err(|cause| document.error(file.span_of(Part::Craft), cause)),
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
            file.span_of(Part::Craft),
            "give either `thrust_n` and `specific_impulse_s` under [craft], or [power] and [engines]",
        )),
    }
}

impl File {
    fn span_of(&self, part: Part) -> Option<std::ops::Range<usize>> {
        match part {
            Part::Launch => Some(self.launch.span()),
            Part::Leg(index) => (self.sequence.as_ref().map(Spanned::span))
                .or(self.legs.get(index).map(Spanned::span)),
            Part::Arrival => self.arrival.as_ref().map(Spanned::span),
            Part::Limits => self.limits.as_ref().map(Spanned::span),
            Part::Craft => self.craft.as_ref().map(Spanned::span),
            Part::Costs | Part::Other => None,
        }
    }
}
