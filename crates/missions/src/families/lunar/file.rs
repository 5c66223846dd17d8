//! Scenarios of the three lunar kinds.

use serde::Deserialize;
use toml::Spanned;

use super::model::{Craft, EARTH, KM_S, MAX_DAYS, MOON, Parking, Target};
use super::problem::low_thrust::{Guess, LowThrust};
use super::problem::patch::Patching;
use super::problem::shooting::{Shooting, Weights};
use super::problem::tube::Tube;
use super::solve::{Manifold, TwoImpulse};
use crate::input::{Document, Range};
use crate::{Inputs, Result};

/// A first guess for low thrust aims at about the perilune that a spiral starts from. Its launcher's
/// impulse is free, and each day that it takes is lost to the spiral.
const GUESS_ALTITUDE_KM: f64 = 3500.0;
const GUESS_WEIGHTS: Weights = Weights {
    impulse: 0.0,
    day: 3e-4,
};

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

pub(crate) fn two_impulse(
    document: &Document<'_>,
    _: &Inputs,
) -> Result<Box<dyn crate::family::AnyFamily>> {
    let (file, values): (TwoImpulseFile, _) = (document.body()?, Values(document));
    let (parking, target) = (values.parking(&file.parking)?, values.target(&file.target)?);
    Ok(Box::new(TwoImpulse {
        shooting: values.shooting(&file.two_impulse, parking, target, Weights::TOTAL_DV)?,
        craft: Craft::without_engine(document.positive("mass_kg", &file.craft.mass_kg)?),
        attempts: values.attempts(&file.two_impulse.attempts)?,
    }))
}

pub(crate) fn manifold(
    document: &Document<'_>,
    _: &Inputs,
) -> Result<Box<dyn crate::family::AnyFamily>> {
    let (file, values): (ManifoldFile, _) = (document.body()?, Values(document));
    Ok(Box::new(Manifold {
        craft: Craft::without_engine(document.positive("mass_kg", &file.craft.mass_kg)?),
        attempts: values.attempts(&file.manifold.attempts)?,
        patching: values.patching(&file.manifold, values.parking(&file.parking)?)?,
    }))
}

pub(crate) fn low_thrust(
    document: &Document<'_>,
    _: &Inputs,
) -> Result<Box<dyn crate::family::AnyFamily>> {
    let (file, values): (LowThrustFile, _) = (document.body()?, Values(document));
    let craft = Craft::new(
        document.positive("mass_kg", &file.craft.mass_kg)?,
        document.positive("thrust_n", &file.craft.thrust_n)?,
        document.within(
            "specific_impulse_s",
            &file.craft.specific_impulse_s,
            50.0..=1e5,
        )?,
    );
    let (parking, target) = (values.parking(&file.parking)?, values.target(&file.target)?);
    let max_days = document.within("max_days", &file.limits.max_days, 1.0..=MAX_DAYS)?;
    let (guess, attempts) = match (&file.two_impulse, &file.manifold) {
        (Some(table), None) => {
            let distance = MOON.distance_at(GUESS_ALTITUDE_KM).max(target.periapsis);
            let aim = Target {
                periapsis: distance,
                apoapsis: distance,
            };
            let shooting = values.shooting(table, parking, aim, GUESS_WEIGHTS)?;
            (Guess::TwoImpulse(shooting), &table.attempts)
        }
        (None, Some(table)) => {
            let patching = values.patching(table, parking)?;
            (Guess::Manifold(Box::new(patching)), &table.attempts)
        }
        _ => {
            let rule = "give one first guess: a table `two_impulse` or a table `manifold`";
            return Err(document.error(None, rule));
        }
    };
    Ok(Box::new(LowThrust {
        guess,
        attempts: values.attempts(attempts)?,
        craft,
        parking,
        target,
        max_days,
    }))
}

/// Checks values, and blames their lines.
struct Values<'a>(&'a Document<'a>);

impl Values<'_> {
    fn parking(&self, table: &ParkingTable) -> Result<Parking> {
        let altitude = self
            .0
            .within("altitude_km", &table.altitude_km, 100.0..=150_000.0)?;
        let impulse = self
            .0
            .positive("max_impulse_km_s", &table.max_impulse_km_s)?;
        Ok(Parking {
            distance: EARTH.distance_at(altitude),
            max_impulse: impulse / KM_S,
        })
    }

    fn target(&self, table: &TargetTable) -> Result<Target> {
        let altitudes = self
            .0
            .range_within("altitude_km", &table.altitude_km, 10.0..=10_000.0)?;
        Ok(Target {
            periapsis: MOON.distance_at(*altitudes.start()),
            apoapsis: MOON.distance_at(*altitudes.end()),
        })
    }

    fn shooting(
        &self,
        table: &TwoImpulseTable,
        parking: Parking,
        target: Target,
        weights: Weights,
    ) -> Result<Shooting> {
        let days = self
            .0
            .range_within("tof_days", &table.tof_days, 0.1..=MAX_DAYS)?;
        if days.start() == days.end() {
            let rule = "the flight time needs a range, [shortest, longest], to hold a perilune";
            return Err(self.0.error(Some(table.tof_days.span()), rule));
        }
        Shooting::new(parking, target, days, weights)
    }

    fn patching(&self, table: &ManifoldTable, parking: Parking) -> Result<Patching> {
        // L2's neck closes at 3.172; below 3.1 its orbit is too wide to guard it.
        let jacobi = self.0.within("jacobi", &table.jacobi, 3.1..=3.17)?;
        let section = self
            .0
            .range_within("section_deg", &table.section_deg, -180.0..=180.0)?;
        let perilune = self.0.range_within(
            "perilune_altitude_km",
            &table.perilune_altitude_km,
            10.0..=40_000.0,
        )?;
        let max_days = self.0.within("max_days", &table.max_days, 1.0..=MAX_DAYS)?;
        Patching::new(
            self.0.at(&table.jacobi, Tube::new(jacobi))?,
            parking,
            section.start().to_radians()..=section.end().to_radians(),
            MOON.distance_at(*perilune.start())..=MOON.distance_at(*perilune.end()),
            max_days,
        )
    }

    fn attempts(&self, given: &Option<Spanned<u64>>) -> Result<u64> {
        (given.as_ref()).map_or(Ok(1), |count| self.0.within("attempts", count, 1..=1000))
    }
}
