//! Finds the bodies that a scenario names: in its own tables, or among those of its inputs.

use periapse_astro_core::Body;
use periapse_astro_core::constants::AU;
use periapse_astro_core::time::Span;

use super::catalogue::Target;
use super::table::{self, Units};
use super::{BodyTables, gtop};
use crate::bodies::Waypoint;
use crate::input::{Document, Inputs, Name};
use crate::{Bodies, Error, Result};

pub(crate) struct SolarSystem<'a> {
    document: &'a Document<'a>,
    tables: &'a BodyTables,
    /// The body of each table, in the tables' order.
    own: Vec<Target>,
    bodies: Bodies,
    /// Whether the planets are those of the GTOP benchmarks.
    pub is_gtop: bool,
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
        if is_gtop && !inputs.kernels.is_empty() {
            let message = "the `gtop` ephemeris is part of the benchmark, so it takes no kernel";
            return Err(document.error(ephemeris.map(Name::span), message));
        }
        let (au, sun_mu) = if is_gtop {
            (gtop::AU, gtop::SUN_MU)
        } else {
            (AU, Body::SUN.mu)
        };
        let (bodies, mut own) = (Bodies::load(inputs)?, Vec::new());
        // A table that names no known body and gives no path is a misspelling, even if it is not used.
        for (name, table) in tables {
            let hint = "a new body needs an `orbit`, a `state`, a `file` or a `naif_id`";
            let known = || {
                let found = bodies.find(name, Body::ALL.iter().map(|body| body.name));
                document.at(table, found.map_err(|cause| format!("{cause}; {hint}")))
            };
            let given = table::read(document, name, table, Units { au, sun_mu })?;
            own.push(given.map_or_else(known, Ok)?);
        }
        Ok(Self {
            document,
            tables,
            own,
            bodies,
            is_gtop,
            sun_mu,
        })
    }

    /// The body called `name`, with an ephemeris that covers `span`.
    pub fn waypoint(&self, name: &Name, span: Span) -> Result<Waypoint> {
        let found = self.find(name.get_ref().trim(), span);
        self.document.warn(self.bodies.warnings());
        self.document.at(name, found)
    }

    fn find(&self, name: &str, span: Span) -> Result<Waypoint> {
        let mut tables = self.tables.iter().zip(&self.own);
        let own = tables.find(|((key, _), _)| key.eq_ignore_ascii_case(name));
        let target = match own {
            Some((_, target)) => target.clone(),
            None => (self.bodies).find(name, self.tables.keys().map(String::as_str))?,
        };
        target.check_is_destination()?;
        let mut waypoint = match target.built_in() {
            Some(body) if self.is_gtop => gtop::waypoint(body).map_err(Error::from),
            _ => self.bodies.locate(&target, span),
        }?;
        if let Some(((_, table), _)) = own {
            waypoint.mu = table.get_ref().mu_km3_s2.unwrap_or(waypoint.mu);
            waypoint.radius = table.get_ref().radius_km.unwrap_or(waypoint.radius);
        }
        Ok(waypoint)
    }

    /// See [`Bodies::forces`].
    pub fn forces(
        &self,
        span: Span,
        met: impl Fn(Body) -> Option<Span>,
    ) -> Result<periapse_dynamics::SolarSystem> {
        let forces = self.bodies.forces(span, met);
        self.document.warn(self.bodies.warnings());
        forces
    }
}
