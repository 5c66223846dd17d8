//! Finds the bodies that a scenario names: in its own tables, a kernel, or a built-in model.

use std::collections::BTreeMap;
use std::sync::Arc;

use periapse_astro_core::conic::{self, Elements};
use periapse_astro_core::constants::AU;
use periapse_astro_core::ephemeris::{Ephemeris, FixedConic, MeanElements};
use periapse_astro_core::time::{self, Span};
use periapse_astro_core::{Body, check};
use serde::Deserialize;
use toml::{Spanned, Value};

use super::{Document, Inputs, Name, gtop_planets, unknown};
use crate::Result;
use crate::gravity_assist::Waypoint;

pub(crate) type BodyTables = BTreeMap<String, Spanned<BodyTable>>;

/// A small body, or other constants for a planet.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct BodyTable {
    mu_km3_s2: Option<f64>,
    radius_km: Option<f64>,
    orbit: Option<Orbit>,
}

/// About the Sun, in the ecliptic of J2000.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Orbit {
    epoch: Spanned<Value>,
    semi_major_axis_au: Option<f64>,
    perihelion_au: Option<f64>,
    eccentricity: f64,
    inclination_deg: f64,
    node_deg: f64,
    argument_of_perihelion_deg: f64,
    mean_anomaly_deg: f64,
}

enum Planets {
    Jpl,
    Gtop,
    #[cfg(feature = "spice")]
    Kernel(Box<periapse_astro_core::ephemeris::Kernel>),
}

pub(crate) struct SolarSystem<'a> {
    document: &'a Document<'a>,
    tables: &'a BodyTables,
    planets: Planets,
    au: f64,
    pub sun_mu: f64,
}

impl<'a> SolarSystem<'a> {
    pub fn new(
        document: &'a Document<'a>,
        ephemeris: Option<&Name>,
        tables: &'a BodyTables,
        inputs: &Inputs,
    ) -> Result<Self> {
        let choices = [("jpl", false), ("gtop", true)];
        let is_gtop = ephemeris.map_or(Ok(false), |name| {
            document.choose("ephemeris", name, &choices)
        })?;
        let refuse = |message| Err(document.error(ephemeris.map(Name::span), message));
        let planets = match (&inputs.kernel, is_gtop) {
            (None, false) => Planets::Jpl,
            (None, true) => Planets::Gtop,
            (Some(_), true) => {
                return refuse(
                    "the `gtop` ephemeris is part of the benchmark, so it takes no kernel",
                );
            }
            #[cfg(feature = "spice")]
            (Some(path), false) => Planets::Kernel(Box::new(
                periapse_astro_core::ephemeris::Kernel::load(path)?,
            )),
            #[cfg(not(feature = "spice"))]
            (Some(_), false) => return refuse("reading a kernel needs the `spice` feature"),
        };
        let (au, sun_mu) = if is_gtop {
            (gtop_planets::AU, gtop_planets::SUN_MU)
        } else {
            (AU, Body::SUN.mu)
        };
        let system = Self {
            document,
            tables,
            planets,
            au,
            sun_mu,
        };
        // A table that names no planet and gives no orbit is a misspelling, even if it is not used.
        for (name, table) in tables
            .iter()
            .filter(|(_, table)| table.get_ref().orbit.is_none())
        {
            if Body::from_name(name).is_none() {
                let message = unknown("body", name, Body::ALL.iter().map(|body| body.name));
                return Err(document.error(
                    Some(table.span()),
                    format!("{message}; a new body needs an `orbit`"),
                ));
            }
        }
        Ok(system)
    }

    /// The body called `name`, with an ephemeris that covers `span`.
    pub fn waypoint(&self, name: &Name, span: Span) -> Result<Waypoint> {
        let wanted = name.get_ref().trim();
        let own = self
            .tables
            .iter()
            .find(|(key, _)| key.eq_ignore_ascii_case(wanted));
        let at_name = |cause: &dyn std::fmt::Display| self.document.error(Some(name.span()), cause);
        let built_in = Body::from_name(wanted);
        let mut waypoint = match (own, built_in) {
            (Some((key, table)), _) if let Some(orbit) = &table.get_ref().orbit => {
                let epoch = time::from_seconds_past_j2000(self.document.date(&orbit.epoch)?)?;
                let conic = self.conic(orbit, epoch).map_err(|cause| {
                    self.document
                        .error(Some(table.span()), format!("the orbit of {key}: {cause}"))
                })?;
                let (mu, radius) = built_in.map_or((0.0, 0.0), |body| (body.mu, body.radius));
                Waypoint::new(key, mu, radius, conic)
            }
            (_, Some(body)) => self.planet(body, span).map_err(|cause| at_name(&cause))?,
            _ => {
                let planets = Body::ALL.iter().filter(|body| body.naif_id % 100 == 99);
                let names = planets
                    .map(|body| body.name)
                    .chain(self.tables.keys().map(String::as_str));
                return Err(at_name(&unknown("body", wanted, names)));
            }
        };
        if let Some((_, table)) = own {
            waypoint.mu = table.get_ref().mu_km3_s2.unwrap_or(waypoint.mu);
            waypoint.radius = table.get_ref().radius_km.unwrap_or(waypoint.radius);
        }
        Ok(waypoint)
    }

    fn planet(&self, body: Body, span: Span) -> periapse_astro_core::Result<Waypoint> {
        match &self.planets {
            Planets::Gtop => gtop_planets::waypoint(body),
            _ => Ok(Waypoint {
                name: body.name.to_owned(),
                mu: body.mu,
                radius: body.radius,
                ephemeris: self.ephemeris(body, span)?,
            }),
        }
    }

    /// The eight planets as forces, over at least `span`.
    pub fn planets(&self, span: Span) -> Result<periapse_dynamics::SolarSystem> {
        Ok(match self.planets {
            Planets::Jpl => periapse_dynamics::SolarSystem::mean_elements(span)?,
            _ => periapse_dynamics::SolarSystem::new(|body| self.ephemeris(body, span))?,
        })
    }

    /// The path of a planet about the Sun, over at least `span`.
    fn ephemeris(&self, body: Body, span: Span) -> periapse_astro_core::Result<Arc<dyn Ephemeris>> {
        Ok(match &self.planets {
            Planets::Jpl => Arc::new(MeanElements::jpl(body, span)?),
            Planets::Gtop => gtop_planets::waypoint(body)?.ephemeris,
            #[cfg(feature = "spice")]
            Planets::Kernel(kernel) => {
                // A year more each way lets points just outside the bounds be evaluated.
                const MARGIN: f64 = 366.0 * periapse_astro_core::constants::DAY;
                let held = kernel.span(body, Body::SUN)?;
                held.check(span.start)?;
                held.check(span.end)?;
                let start = (span.start.min(span.end) - MARGIN).max(held.start);
                let end = (span.end.max(span.start) + MARGIN).min(held.end);
                Arc::new(kernel.fit(body, Body::SUN, Span { start, end })?)
            }
        })
    }

    fn conic(
        &self,
        orbit: &Orbit,
        epoch: periapse_astro_core::Epoch,
    ) -> std::result::Result<FixedConic, Box<dyn std::error::Error>> {
        let eccentricity = orbit.eccentricity;
        let perihelion = match (orbit.semi_major_axis_au, orbit.perihelion_au) {
            (Some(a), None) => a * (1.0 - eccentricity),
            (None, Some(perihelion)) => perihelion,
            _ => return Err("give either `semi_major_axis_au` or `perihelion_au`".into()),
        };
        let elements = Elements {
            semi_latus_rectum: check::positive("the perihelion", perihelion)?
                * self.au
                * (1.0 + eccentricity),
            eccentricity,
            inclination: orbit.inclination_deg.to_radians(),
            node: orbit.node_deg.to_radians(),
            argument_of_periapsis: orbit.argument_of_perihelion_deg.to_radians(),
            true_anomaly: conic::true_from_mean(orbit.mean_anomaly_deg.to_radians(), eccentricity)?,
        };
        Ok(FixedConic::from_elements(self.sun_mu, epoch, &elements)?)
    }
}
