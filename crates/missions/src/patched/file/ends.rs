//! The keys of a launcher, a stay and an arrival.

use serde::Deserialize;
use toml::Spanned;

use crate::Result;
use crate::input::{Document, Name, Range};
use crate::patched::{Arrival, Launcher, Stay};

/// One row of numbers, or several.
#[derive(Clone, Deserialize)]
#[serde(
    untagged,
    expecting = "expected a list of numbers, or a list of such lists"
)]
enum Rows {
    One(Vec<f64>),
    Several(Vec<Vec<f64>>),
}

impl From<&Rows> for Vec<Vec<f64>> {
    fn from(rows: &Rows) -> Self {
        match rows.clone() {
            Rows::One(row) => vec![row],
            Rows::Several(rows) => rows,
        }
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct LauncherTable {
    name: Option<Name>,
    mass_kg_polynomial: Option<Rows>,
    mass_kg: Option<Rows>,
    c3_km2_s2: Option<Vec<f64>>,
    v_inf_km_s: Option<Vec<f64>>,
    declination_deg: Option<Vec<f64>>,
    max_c3_km2_s2: Option<f64>,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct OrbitTable {
    periapsis_km: f64,
    #[serde(default)]
    eccentricity: f64,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct ArrivalTable {
    kind: Option<Name>,
    periapsis_km: Option<f64>,
    eccentricity: Option<f64>,
    initial_mass_kg: Option<f64>,
    specific_impulse_s: Option<f64>,
    pub max_v_inf_km_s: Option<f64>,
}

pub(crate) fn launcher(
    document: &Document<'_>,
    settings: &Spanned<LauncherTable>,
) -> Result<Launcher> {
    let table = settings.get_ref();
    let axes = (&table.c3_km2_s2, &table.v_inf_km_s, &table.declination_deg);
    let curves = (&table.name, &table.mass_kg_polynomial, &table.mass_kg);
    let launcher = match (curves, axes) {
        ((Some(name), None, None), (None, None, None)) => Launcher::named(name.get_ref()),
        ((None, Some(rows), None), (None, None, None)) => {
            Launcher::polynomial(rows.into(), table.max_c3_km2_s2)
        }
        (
            (None, None, Some(rows)),
            (Some(columns), None, declinations) | (None, Some(columns), declinations),
        ) => {
            let (by_speed, declinations) = (table.v_inf_km_s.is_some(), declinations.clone());
            let declinations = declinations.unwrap_or_default();
            Launcher::table_by(columns.clone(), by_speed, declinations, rows.into())
        }
        _ => {
            let rule = "a launcher is a `name`; or a `mass_kg_polynomial`; or a table of `mass_kg` \
                        by `c3_km2_s2` or `v_inf_km_s`, and perhaps by `declination_deg`";
            return Err(document.error(Some(settings.span()), rule));
        }
    };
    let mut launcher = document.at(settings, launcher)?;
    if let Some(limit) = table.max_c3_km2_s2 {
        let limit = document.positive("max_c3_km2_s2", &Spanned::new(settings.span(), limit))?;
        launcher.max_c3 = launcher.max_c3.min(limit);
    }
    Ok(launcher)
}

pub(crate) fn stay(
    document: &Document<'_>,
    days: Option<Range>,
    orbit: &Option<Spanned<OrbitTable>>,
) -> Result<Option<Stay>> {
    let orbit = document.only_if(days.is_some(), orbit, "`stay_orbit` needs `stay_days`")?;
    Ok(days.map(|days| match orbit.map(Spanned::get_ref) {
        Some(orbit) => Stay::in_orbit(days.into(), orbit.periapsis_km, orbit.eccentricity),
        None => Stay::at_rest(days.into()),
    }))
}

pub(crate) fn arrival(
    document: &Document<'_>,
    settings: &Spanned<ArrivalTable>,
) -> Result<Arrival> {
    let table = settings.get_ref();
    let orbit = [table.periapsis_km, table.eccentricity];
    let craft = [table.initial_mass_kg, table.specific_impulse_s];
    let bare = |arrival| (orbit == [None; 2] && craft == [None; 2]).then_some(arrival);
    let capture = match (orbit, craft) {
        ([Some(periapsis), Some(eccentricity)], [None, None]) => Some(Arrival::Capture {
            periapsis,
            eccentricity,
        }),
        _ => None,
    };
    let impact = match (orbit, craft) {
        ([None, None], [Some(initial_mass), Some(specific_impulse)]) => Some(Arrival::Impact {
            initial_mass,
            specific_impulse,
        }),
        _ => None,
    };
    let kinds = [
        ("flyby", (bare(Arrival::Flyby), "")),
        ("rendezvous", (bare(Arrival::Rendezvous), "")),
        (
            "capture",
            (capture, "`periapsis_km` and `eccentricity`, and "),
        ),
        (
            "impact",
            (impact, "`initial_mass_kg` and `specific_impulse_s`, and "),
        ),
    ];
    let unstated = Name::new(settings.span(), "flyby".to_owned());
    let kind = table.kind.as_ref().unwrap_or(&unstated);
    let (arrival, keys) = document.choose("kind of arrival", kind, &kinds)?;
    let message = format!(
        "an arrival of kind `{}` takes {keys}no other key but `max_v_inf_km_s`",
        kind.get_ref()
    );
    arrival.ok_or_else(|| document.error(Some(settings.span()), message))
}
