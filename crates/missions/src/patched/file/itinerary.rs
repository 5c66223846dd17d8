//! From the tables that every tour has to its plan, and from a plan's fault back to its table.

use std::ops::Range;

use serde::Deserialize;
use toml::Spanned;

use super::ends::{ArrivalTable, LauncherTable, arrival};
use super::legs::LegReader;
use super::tables::{CostTable, FlybyTable, LaunchTable, LegTable, SequenceTable};
use crate::Result;
use crate::bodies::SolarSystem;
use crate::error::Part;
use crate::input::Document;
use crate::patched::{Arrival, Costs, Leg, Limits, Model, Plan};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct LimitsTable {
    max_c3_km2_s2: Option<f64>,
    max_duration_days: Option<f64>,
    max_dv_km_s: Option<f64>,
}

/// Those of one file.
pub(crate) struct Tables<'a> {
    pub launch: &'a Spanned<LaunchTable>,
    pub launcher: &'a Option<Spanned<LauncherTable>>,
    pub legs: &'a [Spanned<LegTable>],
    pub sequence: &'a Option<Spanned<SequenceTable>>,
    pub flybys: &'a Option<Spanned<FlybyTable>>,
    pub arrival: Option<&'a Spanned<ArrivalTable>>,
    pub cost: Option<&'a Spanned<CostTable>>,
    pub limits: Option<&'a Spanned<LimitsTable>>,
    /// Where `[craft]` is, whose keys are each kind's own.
    pub craft: Option<Range<usize>>,
}

impl Tables<'_> {
    /// The plan, with no craft, and the legs that a sequence search may add to it. Without a `model` of
    /// impulses, its legs have thrust.
    pub fn plan(
        &self,
        document: &Document<'_>,
        system: &SolarSystem<'_>,
        model: Option<Model>,
    ) -> Result<(Plan, Vec<Leg>)> {
        let cost = self.cost.map(|it| *it.get_ref()).unwrap_or_default();
        let (launch, costs) = (self.launch.get_ref(), costs(cost));
        let window = launch.window(document)?;
        let from = system.waypoint(&launch.from, costs.launches(window))?;
        let (limits, has_thrust) = (self.limits.map(Spanned::get_ref), model.is_none());
        let plain = Plan::new(from, window, Vec::new()).centre(system.centre);
        let mut plan = Plan {
            centre_mu: system.centre_mu,
            model: model.unwrap_or_else(|| plain.model.clone()),
            launch: launch.launch(document, self.launcher)?,
            arrival: (self.arrival).map_or(Ok(Arrival::Flyby), |it| arrival(document, it))?,
            costs,
            limits: Limits {
                max_c3: limits.and_then(|table| table.max_c3_km2_s2),
                max_duration_days: limits.and_then(|table| table.max_duration_days),
                max_dv: limits.and_then(|table| table.max_dv_km_s),
                max_arrival_v_inf: self.arrival.and_then(|it| it.get_ref().max_v_inf_km_s),
            },
            trade_against_duration: cost.trade_against_duration,
            ignores_spheres: system.is_gtop,
            ..plain
        };
        let reader = LegReader {
            document,
            legs: self.legs,
            sequence: self.sequence,
            flybys: self.flybys,
            system,
            model: plan.model.clone(),
            cost,
            has_thrust,
        };
        let via = reader.read(&mut plan)?;
        Ok((plan, via))
    }

    pub fn span_of(&self, part: Part) -> Option<Range<usize>> {
        match part {
            Part::Launch => Some(self.launch.span()),
            Part::Leg(index) => (self.sequence.as_ref().map(Spanned::span))
                .or(self.legs.get(index).map(Spanned::span)),
            Part::Arrival => self.arrival.map(Spanned::span),
            Part::Costs => self.cost.map(Spanned::span),
            Part::Limits => self.limits.map(Spanned::span),
            Part::Craft => self.craft.clone(),
            Part::Other => None,
        }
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
