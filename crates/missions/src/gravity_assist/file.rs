//! The tables of an `mga` or `mga-1dsm` scenario, read into a plan.

use std::ops::RangeInclusive;

use periapse_astro_core::constants::DAY;
use periapse_astro_core::time::Span;
use periapse_lambert::Direction;
use serde::Deserialize;
use toml::{Spanned, Value};

use super::{Arrival, Costs, Flyby, FlybyModel, Leg, Limits, Model, Part, Plan, Tour, Waypoint};
use crate::mission::Family;
use crate::scenario::{BodyTables, Document, Name, Range, SolarSystem};
use crate::{Error, Inputs, Result};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    ephemeris: Option<Name>,
    flyby_model: Option<Name>,
    launch: Spanned<LaunchTable>,
    legs: Vec<Spanned<LegTable>>,
    flybys: Option<Spanned<FlybyTable>>,
    arrival: Option<Spanned<ArrivalTable>>,
    cost: Option<Spanned<CostTable>>,
    limits: Option<Spanned<LimitsTable>>,
    #[serde(default)]
    bodies: BodyTables,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct LaunchTable {
    from: Name,
    earliest: Spanned<Value>,
    latest: Spanned<Value>,
    v_inf_km_s: Option<Spanned<Range>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct LegTable {
    to: Name,
    tof_days: Range,
    direction: Option<Name>,
    revs: Option<Range<u32>>,
    manoeuvre_fraction: Option<Spanned<Range>>,
    cost_per_day: Option<f64>,
    flyby: Option<Spanned<FlybyTable>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct FlybyTable {
    min_radii: Option<f64>,
    min_altitude_km: Option<f64>,
    min_periapsis_km: Option<f64>,
    max_radii: Option<Spanned<f64>>,
    penalty_km_s_per_km: Option<Spanned<f64>>,
    weight: Option<f64>,
    cost_per_periapsis_km: Option<f64>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ArrivalTable {
    kind: Name,
    periapsis_km: Option<f64>,
    eccentricity: Option<f64>,
    initial_mass_kg: Option<f64>,
    specific_impulse_s: Option<f64>,
}

#[derive(Clone, Copy, Default, Deserialize)]
#[serde(deny_unknown_fields)]
struct CostTable {
    launch: Option<f64>,
    free_launch_v_inf_km_s: Option<f64>,
    flybys: Option<f64>,
    manoeuvres: Option<f64>,
    arrival: Option<f64>,
    per_day: Option<f64>,
    final_energy: Option<f64>,
    synodicity: Option<f64>,
    synodic_shift_days: Option<f64>,
    #[serde(default)]
    trade_against_duration: bool,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct LimitsTable {
    max_c3_km2_s2: Option<f64>,
    max_duration_days: Option<f64>,
}

pub(crate) fn mga(document: &Document<'_>, inputs: &Inputs) -> Result<Box<dyn Family>> {
    read(document, inputs, false)
}

pub(crate) fn mga_1dsm(document: &Document<'_>, inputs: &Inputs) -> Result<Box<dyn Family>> {
    read(document, inputs, true)
}

fn read(document: &Document<'_>, inputs: &Inputs, has_manoeuvres: bool) -> Result<Box<dyn Family>> {
    let file: File = document.body()?;
    let system = SolarSystem::new(document, file.ephemeris.as_ref(), &file.bodies, inputs)?;
    let reader = Reader {
        document,
        file: &file,
        model: model(document, &file, has_manoeuvres)?,
        cost: file
            .cost
            .as_ref()
            .map(|table| *table.get_ref())
            .unwrap_or_default(),
    };
    let tour = Tour::new(reader.plan(&system)?).map_err(|error| match error {
        Error::Plan { part, message } => document.error(file.span_of(part), message),
        other => other,
    })?;
    Ok(Box::new(tour))
}

impl File {
    fn span_of(&self, part: Part) -> Option<std::ops::Range<usize>> {
        match part {
            Part::Launch => Some(self.launch.span()),
            Part::Leg(index) => self.legs.get(index).map(Spanned::span),
            Part::Arrival => self.arrival.as_ref().map(Spanned::span),
            Part::Costs => self.cost.as_ref().map(Spanned::span),
            Part::Limits => self.limits.as_ref().map(Spanned::span),
        }
    }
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

struct Reader<'a> {
    document: &'a Document<'a>,
    file: &'a File,
    model: Model,
    cost: CostTable,
}

impl Reader<'_> {
    fn plan(&self, system: &SolarSystem<'_>) -> Result<Plan> {
        let (launch, costs) = (self.file.launch.get_ref(), self.costs());
        let window = Span {
            start: self.document.date(&launch.earliest)?,
            end: self.document.date(&launch.latest)?,
        };
        let mut reach = costs.launches(window);
        let from = system.waypoint(&launch.from, reach)?;
        let mut legs = Vec::new();
        for table in self.file.legs.iter().map(Spanned::get_ref) {
            // A time that is not a positive number is refused later, by name.
            let days = RangeInclusive::from(table.tof_days);
            let seconds = |days: f64| {
                if days.is_finite() {
                    days.max(0.0) * DAY
                } else {
                    0.0
                }
            };
            reach.start += seconds(*days.start());
            reach.end += seconds(*days.end());
            let is_last = legs.len() + 1 == self.file.legs.len();
            legs.push(self.leg(table, system.waypoint(&table.to, reach)?, is_last)?);
        }
        let limits = self.file.limits.as_ref().map(Spanned::get_ref);
        Ok(Plan {
            centre_mu: system.sun_mu,
            model: self.model.clone(),
            arrival: self
                .file
                .arrival
                .as_ref()
                .map_or(Ok(Arrival::Flyby), |table| self.arrival(table))?,
            costs,
            limits: Limits {
                max_c3: limits.and_then(|table| table.max_c3_km2_s2),
                max_duration_days: limits.and_then(|table| table.max_duration_days),
            },
            trade_against_duration: self.cost.trade_against_duration,
            ..Plan::new(from, window, legs)
        })
    }

    fn costs(&self) -> Costs {
        let (table, default) = (self.cost, Costs::default());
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

    fn has_manoeuvres(&self) -> bool {
        matches!(self.model, Model::Mga1Dsm { .. })
    }

    fn leg(&self, table: &LegTable, to: Waypoint, is_last: bool) -> Result<Leg> {
        const DIRECTIONS: &[(&str, Direction)] = &[
            ("prograde", Direction::Prograde),
            ("retrograde", Direction::Retrograde),
            ("short-way", Direction::ShortWay),
            ("long-way", Direction::LongWay),
        ];
        let mut leg = Leg::new(to, table.tof_days.into());
        if let Some(name) = &table.direction {
            leg.direction = self.document.choose("direction", name, DIRECTIONS)?;
        }
        leg.revs = table.revs.map_or(leg.revs, Into::into);
        let rule = "`manoeuvre_fraction` is for kind = \"mga-1dsm\"";
        if let Some(range) =
            self.document
                .only_if(self.has_manoeuvres(), &table.manoeuvre_fraction, rule)?
        {
            leg.manoeuvre_fraction = (*range.get_ref()).into();
        }
        leg.cost_per_day = table
            .cost_per_day
            .or(self.cost.per_day)
            .unwrap_or(leg.cost_per_day);
        leg.flyby.weight = self.cost.flybys.unwrap_or(leg.flyby.weight);
        let own = self.document.only_if(
            !is_last,
            &table.flyby,
            "the last leg has no `flyby`: use [arrival]",
        )?;
        for settings in self.file.flybys.iter().chain(own) {
            self.apply(settings, leg.to.radius, &mut leg.flyby)?;
        }
        Ok(leg)
    }

    fn apply(&self, settings: &Spanned<FlybyTable>, radius: f64, flyby: &mut Flyby) -> Result<()> {
        let table = settings.get_ref();
        let lowest = match (
            table.min_radii,
            table.min_altitude_km,
            table.min_periapsis_km,
        ) {
            (radii, None, None) => radii.unwrap_or(*flyby.periapsis_radii.start()),
            (None, Some(altitude), None) => 1.0 + altitude / radius,
            (None, None, Some(periapsis)) => periapsis / radius,
            _ => {
                let rule = "give only one of `min_radii`, `min_altitude_km` and `min_periapsis_km`";
                return Err(self.document.error(Some(settings.span()), rule));
            }
        };
        let rule = "`max_radii` is for kind = \"mga-1dsm\"";
        let highest = self
            .document
            .only_if(self.has_manoeuvres(), &table.max_radii, rule)?;
        flyby.periapsis_radii =
            lowest..=*highest.map_or(flyby.periapsis_radii.end(), Spanned::get_ref);
        let burns = self.model == Model::Mga(FlybyModel::PeriapsisBurn);
        let rule = "`penalty_km_s_per_km` is for flyby_model = \"periapsis-burn\"";
        if let Some(penalty) = self
            .document
            .only_if(burns, &table.penalty_km_s_per_km, rule)?
        {
            flyby.penalty_per_km = Some(*penalty.get_ref());
        }
        flyby.weight = table.weight.unwrap_or(flyby.weight);
        flyby.cost_per_periapsis_km = table
            .cost_per_periapsis_km
            .unwrap_or(flyby.cost_per_periapsis_km);
        Ok(())
    }

    fn arrival(&self, settings: &Spanned<ArrivalTable>) -> Result<Arrival> {
        let table = settings.get_ref();
        let orbit = [table.periapsis_km, table.eccentricity];
        let craft = [table.initial_mass_kg, table.specific_impulse_s];
        let bare = |arrival| (orbit == [None; 2] && craft == [None; 2]).then_some(arrival);
        let (capture, impact) = match (orbit, craft) {
            ([Some(periapsis), Some(eccentricity)], [None, None]) => (
                Some(Arrival::Capture {
                    periapsis,
                    eccentricity,
                }),
                None,
            ),
            ([None, None], [Some(initial_mass), Some(specific_impulse)]) => (
                None,
                Some(Arrival::Impact {
                    initial_mass,
                    specific_impulse,
                }),
            ),
            _ => (None, None),
        };
        let kinds = [
            ("flyby", (bare(Arrival::Flyby), "no other key")),
            ("rendezvous", (bare(Arrival::Rendezvous), "no other key")),
            (
                "capture",
                (
                    capture,
                    "`periapsis_km` and `eccentricity`, and no other key",
                ),
            ),
            (
                "impact",
                (
                    impact,
                    "`initial_mass_kg` and `specific_impulse_s`, and no other key",
                ),
            ),
        ];
        let (arrival, keys) = self
            .document
            .choose("kind of arrival", &table.kind, &kinds)?;
        let message = format!("an arrival of kind `{}` takes {keys}", table.kind.get_ref());
        arrival.ok_or_else(|| self.document.error(Some(settings.span()), message))
    }
}
