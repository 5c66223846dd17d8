//! The keys under `[bodies.NAME]`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use periapse_astro_core::conic::{self, Elements};
use periapse_astro_core::ephemeris::{BodyFile, FixedConic};
use periapse_astro_core::{Body, State, check, time};
use serde::Deserialize;
use toml::{Spanned, Value};

use super::catalogue::Target;
use super::equator_of;
use crate::Result;
use crate::input::{Document, unknown};

pub(crate) type BodyTables = BTreeMap<String, Spanned<BodyTable>>;

type Read<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// A body of the user's own, or other constants for one that is known.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct BodyTable {
    pub mu_km3_s2: Option<f64>,
    pub radius_km: Option<f64>,
    orbit: Option<OrbitTable>,
    state: Option<StateTable>,
    naif_id: Option<i32>,
    file: Option<PathBuf>,
}

/// About the scenario's centre, in the ecliptic of J2000.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct OrbitTable {
    epoch: Option<Spanned<Value>>,
    semi_major_axis_au: Option<f64>,
    perihelion_au: Option<f64>,
    semi_major_axis_km: Option<f64>,
    periapsis_km: Option<f64>,
    /// Whether the angles are from the centre's equator instead.
    #[serde(default)]
    from_equator: bool,
    eccentricity: f64,
    inclination_deg: f64,
    node_deg: f64,
    #[serde(alias = "argument_of_periapsis_deg")]
    argument_of_perihelion_deg: f64,
    mean_anomaly_deg: Option<f64>,
    #[serde(alias = "time_of_periapsis")]
    time_of_perihelion: Option<Spanned<Value>>,
}

/// About the scenario's centre, in the ecliptic of J2000.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct StateTable {
    epoch: Spanned<Value>,
    r_km: [f64; 3],
    v_km_s: [f64; 3],
}

/// The constants in which orbits are given.
#[derive(Clone, Copy)]
pub(super) struct Units {
    pub au: f64,
    pub mu: f64,
    pub centre: Body,
}

/// The body that the table `name` gives, unless it has only constants.
pub(super) fn read(
    document: &Document<'_>,
    name: &str,
    table: &Spanned<BodyTable>,
    units: Units,
) -> Result<Option<Target>> {
    let BodyTable {
        orbit,
        state,
        naif_id,
        file,
        ..
    } = table.get_ref();
    let date = |value: &Option<_>| value.as_ref().map(|it| document.date(it)).transpose();
    let target = match (orbit, state, naif_id, file) {
        (None, None, None, None) => return Ok(None),
        (Some(orbit), None, None, None) => {
            let dates = [date(&orbit.epoch)?, date(&orbit.time_of_perihelion)?];
            let epochs = dates.into_iter().flatten().collect();
            (orbit.conic(dates, units))
                .map(|conic| Target::on_conic(name, units.centre, conic, epochs))
        }
        (None, Some(state), None, None) => {
            let epoch = document.date(&state.epoch)?;
            (state.conic(epoch, units))
                .map(|conic| Target::on_conic(name, units.centre, conic, vec![epoch]))
        }
        (None, None, Some(code), None) => Ok(Target {
            name: name.to_owned(),
            ..Target::of_code(*code)
        }),
        (None, None, None, Some(file)) => from_file(name, &document.path_of(file)),
        _ => Err("give only one of `orbit`, `state`, `naif_id` and `file`".into()),
    };
    let target = target.map_err(|cause| format!("the orbit of {name}: {cause}"));
    document.at(table, target).map(Some)
}

/// The body of that name in the file, or else its only one.
fn from_file(name: &str, path: &Path) -> Read<Target> {
    let file = BodyFile::open(path)?;
    let body = match file.find(name)? {
        None => file.only()?,
        found => found,
    };
    match body {
        Some(body) => Ok(Target::of_file(name, body)),
        None => {
            let names = file.names()?;
            let message = unknown("body", name, names.iter().map(String::as_str));
            Err(format!("{}: {message}", path.display()).into())
        }
    }
}

impl OrbitTable {
    fn conic(&self, [epoch, perihelion_time]: [Option<f64>; 2], units: Units) -> Read<FixedConic> {
        let eccentricity = self.eccentricity;
        let sizes = [
            (self.semi_major_axis_au, 1.0 - eccentricity, units.au),
            (self.perihelion_au, 1.0, units.au),
            (self.semi_major_axis_km, 1.0 - eccentricity, 1.0),
            (self.periapsis_km, 1.0, 1.0),
        ];
        let mut given = (sizes.into_iter()).filter_map(|it| Some((it.0? * it.1, it.2)));
        let (Some((perihelion, unit)), None) = (given.next(), given.next()) else {
            return Err(
                "give either `semi_major_axis_au` or `perihelion_au`, or else \
                        `semi_major_axis_km` or `periapsis_km`"
                    .into(),
            );
        };
        let (time, true_anomaly) = match (epoch, self.mean_anomaly_deg, perihelion_time) {
            (Some(epoch), Some(anomaly), None) => (
                epoch,
                conic::true_from_mean(anomaly.to_radians(), eccentricity)?,
            ),
            (_, None, Some(time)) => (time, 0.0),
            _ => {
                let rule =
                    "give either `mean_anomaly_deg` with its `epoch`, or `time_of_perihelion`";
                return Err(rule.into());
            }
        };
        let elements = Elements {
            semi_latus_rectum: check::positive("the perihelion", perihelion)?
                * unit
                * (1.0 + eccentricity),
            eccentricity,
            inclination: self.inclination_deg.to_radians(),
            node: self.node_deg.to_radians(),
            argument_of_periapsis: self.argument_of_perihelion_deg.to_radians(),
            true_anomaly,
        };
        let epoch = time::from_seconds_past_j2000(time)?;
        if !self.from_equator {
            return Ok(FixedConic::from_elements(units.mu, epoch, &elements)?);
        }
        let to_ecliptic = equator_of(units.centre.name, time).transpose();
        let State { r, v } = elements.to_state(units.mu)?;
        let state = State::new(to_ecliptic * r, to_ecliptic * v);
        Ok(FixedConic::from_state(units.mu, epoch, state)?)
    }
}

impl StateTable {
    fn conic(&self, epoch: f64, units: Units) -> Read<FixedConic> {
        let state = State::new(self.r_km, self.v_km_s);
        let (distance, radius) = (state.r.norm(), units.centre.radius);
        let rule = match units.centre == Body::SUN {
            true => "outside the Sun: `r_km` is in km, from the Sun's centre",
            false => "outside the planet: `r_km` is in km, from the planet's centre",
        };
        check::that(distance > radius, "the distance", distance, rule)?;
        let epoch = time::from_seconds_past_j2000(epoch)?;
        Ok(FixedConic::from_state(units.mu, epoch, state)?)
    }
}
