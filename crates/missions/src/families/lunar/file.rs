//! Scenarios of the three lunar kinds.

use std::ops::RangeInclusive;

use serde::Deserialize;
use toml::Spanned;

use super::plan::{Key, Manifolds, Method, Plan, Solver};
use super::problem::low_thrust::LowThrust;
use super::solve::{Manifold, TwoImpulse};
use crate::input::{Document, Name, Range};
use crate::{Error, ReadContext, Result};

type Number = Spanned<f64>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct TwoImpulseFile {
    craft: MassTable,
    parking: ParkingTable,
    target: TargetTable,
    two_impulse: TwoImpulseTable,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ManifoldFile {
    craft: MassTable,
    parking: ParkingTable,
    manifold: ManifoldTable,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct LowThrustFile {
    method: Option<Name>,
    craft: CraftTable,
    parking: ParkingTable,
    target: TargetTable,
    limits: LimitsTable,
    two_impulse: Option<TwoImpulseTable>,
    manifold: Option<ManifoldTable>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct MassTable {
    mass_kg: Number,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct CraftTable {
    mass_kg: Number,
    thrust_n: Number,
    specific_impulse_s: Number,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ParkingTable {
    altitude_km: Number,
    max_impulse_km_s: Number,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct TargetTable {
    altitude_km: Spanned<Range>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct LimitsTable {
    max_days: Number,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct TwoImpulseTable {
    tof_days: Spanned<Range>,
    attempts: Option<Spanned<u64>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ManifoldTable {
    jacobi: Number,
    section_deg: Spanned<Range>,
    perilune_altitude_km: Spanned<Range>,
    max_days: Number,
    attempts: Option<Spanned<u64>>,
}

pub(crate) fn two_impulse(context: &ReadContext<'_>) -> Result<TwoImpulse> {
    let (file, mut reader): (TwoImpulseFile, _) = (context.document.body()?, Reader::new(context));
    let tof_days = reader.range("coast.tof_days", &file.two_impulse.tof_days);
    let plan = Plan::two_impulse(tof_days.clone())
        .target(reader.range("target.altitude_km", &file.target.altitude_km));
    let attempts = &file.two_impulse.attempts;
    let plan = reader.finish(plan, &file.craft.mass_kg, &file.parking, attempts)?;
    TwoImpulse::new(&plan, &tof_days)
}

pub(crate) fn manifold(context: &ReadContext<'_>) -> Result<Manifold> {
    let (file, mut reader): (ManifoldFile, _) = (context.document.body()?, Reader::new(context));
    let manifolds = reader.manifolds(&file.manifold);
    let plan = Plan::new(Method::Manifold(manifolds.clone()));
    let attempts = &file.manifold.attempts;
    let plan = reader.finish(plan, &file.craft.mass_kg, &file.parking, attempts)?;
    reader.blame_jacobi(Manifold::new(&plan, &manifolds))
}

pub(crate) fn low_thrust(context: &ReadContext<'_>) -> Result<LowThrust> {
    let (file, mut reader): (LowThrustFile, _) = (context.document.body()?, Reader::new(context));
    let has_guess = file.two_impulse.is_some() || file.manifold.is_some();
    let methods = [
        ("shooting", Solver::Shooting),
        ("collocation", Solver::Collocation),
    ];
    let solver = match &file.method {
        Some(name) => context.document.choose("method", name, &methods)?,
        None if has_guess => Solver::Both,
        None => Solver::Shooting,
    };
    let (mut plan, attempts) = match (&file.two_impulse, &file.manifold) {
        // Only `periapse eval` sees this guess.
        (None, None) if solver == Solver::Shooting => (Plan::two_impulse(4.0..=130.0), &None),
        (Some(table), None) => {
            let tof_days = reader.range("coast.tof_days", &table.tof_days);
            (Plan::two_impulse(tof_days), &table.attempts)
        }
        (None, Some(table)) => {
            let method = Method::Manifold(reader.manifolds(table));
            (Plan::new(method), &table.attempts)
        }
        _ => {
            let rule = "give one first guess: a table `two_impulse` or a table `manifold`";
            return Err(context.error(rule));
        }
    };
    plan.solver = solver;
    let max_days = reader.value("limits.max_days", &file.limits.max_days);
    let plan = plan
        .target(reader.range("target.altitude_km", &file.target.altitude_km))
        .low_thrust(
            reader.value("craft.thrust_n", &file.craft.thrust_n),
            reader.value("craft.specific_impulse_s", &file.craft.specific_impulse_s),
            max_days,
        );
    let plan = reader.finish(plan, &file.craft.mass_kg, &file.parking, attempts)?;
    reader.blame_jacobi(LowThrust::new(&plan, max_days))
}

/// Hands out values, and remembers where each stood.
struct Reader<'a> {
    document: &'a Document<'a>,
    spans: Vec<(Key, std::ops::Range<usize>)>,
}

impl<'a> Reader<'a> {
    fn new(context: &ReadContext<'a>) -> Self {
        Self {
            document: context.document,
            spans: Vec::new(),
        }
    }

    fn value<T: Copy>(&mut self, key: Key, given: &Spanned<T>) -> T {
        self.spans.push((key, given.span()));
        *given.get_ref()
    }

    fn range(&mut self, key: Key, given: &Spanned<Range>) -> RangeInclusive<f64> {
        self.value(key, given).into()
    }

    fn manifolds(&mut self, table: &ManifoldTable) -> Manifolds {
        Manifolds {
            jacobi: self.value("coast.jacobi", &table.jacobi),
            section_deg: self.range("coast.section_deg", &table.section_deg),
            perilune_altitude_km: self
                .range("coast.perilune_altitude_km", &table.perilune_altitude_km),
            max_days: self.value("coast.max_days", &table.max_days),
        }
    }

    /// Adds the keys that every kind has, and checks the plan.
    fn finish(
        &mut self,
        plan: Plan,
        mass_kg: &Number,
        parking: &ParkingTable,
        attempts: &Option<Spanned<u64>>,
    ) -> Result<Plan> {
        let mut plan = plan.mass_kg(self.value("craft.mass_kg", mass_kg)).parking(
            self.value("parking.altitude_km", &parking.altitude_km),
            self.value("parking.max_impulse_km_s", &parking.max_impulse_km_s),
        );
        if let Some(attempts) = attempts {
            plan = plan.attempts(self.value("coast.attempts", attempts));
        }
        plan.check()
            .map_err(|fault| self.error(fault.key, fault.message))?;
        Ok(plan)
    }

    /// Once a plan is checked, only its manifold can fail to be built.
    fn blame_jacobi<T>(&self, family: Result<T>) -> Result<T> {
        family.map_err(|cause| self.error("coast.jacobi", cause.to_string()))
    }

    fn error(&self, key: Key, message: String) -> Error {
        let span = self.spans.iter().find(|(it, _)| *it == key);
        self.document.error(span.map(|it| it.1.clone()), message)
    }
}
