//! From the tables of a scenario to a plan.

use std::ops::RangeInclusive;

use periapse_astro_core::constants::DAY;
use periapse_astro_core::time::Span;
use periapse_lambert::Direction;
use toml::Spanned;

use super::tables::{ArrivalTable, CostTable, File, FlybyTable, LegTable, SequenceTable};
use crate::Result;
use crate::bodies::SolarSystem;
use crate::input::Document;
use crate::patched::{Arrival, Costs, FlybyModel, FlybyRules, Leg, Limits, Model, Plan, after};

const DEFAULT_TOF_DAYS: RangeInclusive<f64> = 30.0..=1500.0;

pub(super) fn plan(
    document: &Document<'_>,
    file: &File,
    system: &SolarSystem<'_>,
    has_manoeuvres: bool,
) -> Result<Plan> {
    let reader = Reader {
        document,
        file,
        model: model(document, file, has_manoeuvres)?,
        cost: file
            .cost
            .as_ref()
            .map(|table| *table.get_ref())
            .unwrap_or_default(),
    };
    reader.plan(system)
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
        let reach = costs.launches(window);
        let from = system.waypoint(&launch.from, reach)?;
        let legs = match &self.file.sequence {
            Some(sequence) => self.choices(sequence.get_ref(), reach, system)?,
            None => self.legs(window, reach, system)?,
        };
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
                max_dv: limits.and_then(|table| table.max_dv_km_s),
            },
            trade_against_duration: self.cost.trade_against_duration,
            ignores_spheres: system.is_gtop,
            ..Plan::new(from, window, legs)
        })
    }

    /// `dates` are those on which a leg may begin, and `reach` those that are evaluated.
    fn legs(&self, mut dates: Span, mut reach: Span, system: &SolarSystem<'_>) -> Result<Vec<Leg>> {
        let mut legs = Vec::new();
        for table in &self.file.legs {
            let days = match (table.get_ref().tof_days, &table.get_ref().arrive) {
                (Some(range), None) => range.into(),
                (None, Some(date)) if dates.start == dates.end => {
                    let days = (self.document.date(date)? - dates.start) / DAY;
                    days..=days
                }
                _ => {
                    let rule =
                        "a leg needs `tof_days` or, if the date before it is fixed, `arrive`";
                    return Err(self.document.error(Some(table.span()), rule));
                }
            };
            (dates, reach) = (after(dates, &days, 1), after(reach, &days, 1));
            let (table, is_last) = (table.get_ref(), legs.len() + 1 == self.file.legs.len());
            legs.push(self.leg(
                table,
                Leg::new(system.waypoint(&table.to, reach)?, days),
                is_last,
            )?);
        }
        Ok(legs)
    }

    /// The legs that a sequence is made of, each of which may come at any place in it.
    fn choices(
        &self,
        sequence: &SequenceTable,
        launches: Span,
        system: &SolarSystem<'_>,
    ) -> Result<Vec<Leg>> {
        let leg = |table: &LegTable| {
            let days = sequence.tof_days.map_or(DEFAULT_TOF_DAYS, Into::into);
            let reach = Span {
                start: launches.start,
                ..after(launches, &days, sequence.max_flybys.min(20) + 1)
            };
            self.leg(
                table,
                Leg::new(system.waypoint(&table.to, reach)?, days),
                false,
            )
        };
        sequence.legs().iter().map(leg).collect()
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

    fn leg(&self, table: &LegTable, mut leg: Leg, is_last: bool) -> Result<Leg> {
        const DIRECTIONS: &[(&str, Direction)] = &[
            ("prograde", Direction::Prograde),
            ("retrograde", Direction::Retrograde),
            ("short-way", Direction::ShortWay),
            ("long-way", Direction::LongWay),
        ];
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

    fn apply(
        &self,
        settings: &Spanned<FlybyTable>,
        radius: f64,
        flyby: &mut FlybyRules,
    ) -> Result<()> {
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
