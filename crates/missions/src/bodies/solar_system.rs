//! Finds the bodies that a scenario names: in its own tables, or among those of its inputs.

use std::cell::RefCell;

use periapse_astro_core::Body;
use periapse_astro_core::constants::AU;
use periapse_astro_core::internal::paths::{Combination, instant};
use periapse_astro_core::time::Span;

use super::catalogue::Target;
use super::table::{self, Units};
use super::{BodyTables, centre_named, gtop};
use crate::bodies::Waypoint;
use crate::input::{Document, Inputs, Name};
use crate::{Bodies, Error, Result};

/// The name that stands for each body of a ranking.
pub(crate) const WILDCARD: &str = "*";

pub(crate) struct SolarSystem<'a> {
    document: &'a Document<'a>,
    tables: &'a BodyTables,
    /// The body of each table, in the tables' order.
    own: Vec<Target>,
    bodies: Bodies,
    /// Whether the planets are those of the GTOP benchmarks.
    pub is_gtop: bool,
    pub centre: Body,
    pub centre_mu: f64,
    /// In a ranking, the dates for which [`WILDCARD`] has been asked for.
    wildcard: Option<RefCell<Vec<Span>>>,
}

impl<'a> SolarSystem<'a> {
    pub fn new(
        document: &'a Document<'a>,
        ephemeris: Option<&Name>,
        tables: &'a BodyTables,
        inputs: &Inputs,
    ) -> Result<Self> {
        Self::about(None, document, ephemeris, tables, inputs)
    }

    /// With every path about `centre`, or the Sun.
    pub fn about(
        centre: Option<&Name>,
        document: &'a Document<'a>,
        ephemeris: Option<&Name>,
        tables: &'a BodyTables,
        inputs: &Inputs,
    ) -> Result<Self> {
        let named = |name: &Name| document.at(name, centre_named(name.get_ref()));
        let centre = centre.map_or(Ok(Body::SUN), named)?;
        let choices = [("jpl", false), ("gtop", true)];
        let is_gtop = ephemeris.map_or(Ok(false), |name| {
            document.choose("ephemeris", name, &choices)
        })?;
        if is_gtop && !inputs.kernels.is_empty() {
            let message = "the `gtop` ephemeris is part of the benchmark, so it takes no kernel";
            return Err(document.error(ephemeris.map(Name::span), message));
        }
        if is_gtop && centre != Body::SUN {
            let message = "the `gtop` ephemeris has only planets, so its centre is the Sun";
            return Err(document.error(ephemeris.map(Name::span), message));
        }
        let (au, mu) = match is_gtop {
            true => (gtop::AU, gtop::SUN_MU),
            false => (AU, centre.mu),
        };
        let (bodies, mut own) = (Bodies::load(inputs)?, Vec::new());
        // A table that names no known body and gives no path is a misspelling, even if it is not used.
        for (name, table) in tables {
            let hint = "a new body needs an `orbit`, a `state`, a `file` or a `naif_id`";
            let known = || {
                let found = bodies.find(name, Body::ALL.iter().map(|body| body.name));
                document.at(table, found.map_err(|cause| format!("{cause}; {hint}")))
            };
            let given = table::read(document, name, table, Units { au, mu, centre })?;
            own.push(given.map_or_else(known, Ok)?);
        }
        Ok(Self {
            document,
            tables,
            own,
            bodies,
            is_gtop,
            centre,
            centre_mu: mu,
            wildcard: None,
        })
    }

    /// The body called `name`, with an ephemeris that covers `span`.
    pub fn waypoint(&self, name: &Name, span: Span) -> Result<Waypoint> {
        let found = self.find(name.get_ref().trim(), span);
        self.document.warn(self.bodies.warnings());
        self.document.at(name, found)
    }

    /// Lets [`WILDCARD`] be named. It is a body with no path, to be replaced.
    pub fn with_wildcard(mut self) -> Self {
        self.wildcard = Some(RefCell::default());
        self
    }

    /// The dates that a body must cover to take the place of [`WILDCARD`].
    pub fn wildcard_dates(&self) -> Span {
        let spans = self.wildcard.iter().flat_map(|spans| spans.take());
        let join = |a: Span, b: Span| Span {
            start: a.start.min(b.start),
            end: a.end.max(b.end),
        };
        spans.reduce(join).unwrap_or(instant(0.0))
    }

    fn find(&self, name: &str, span: Span) -> Result<Waypoint> {
        if name == WILDCARD {
            let rule = "`*` stands for each body of a ranking: use `periapse rank`, or name one";
            let spans = self
                .wildcard
                .as_ref()
                .ok_or(Error::Lookup(rule.to_owned()))?;
            spans.borrow_mut().push(span);
            return Ok(Waypoint::new(name, 0.0, 0.0, Combination(Vec::new())));
        }
        let mut tables = self.tables.iter().zip(&self.own);
        let own = tables.find(|((key, _), _)| key.eq_ignore_ascii_case(name));
        let target = match own {
            Some((_, target)) => target.clone(),
            None => (self.bodies).find(name, self.tables.keys().map(String::as_str))?,
        };
        target.check_is_destination(self.centre)?;
        let mut waypoint = match target.built_in() {
            Some(body) if self.is_gtop => gtop::waypoint(body).map_err(Error::from),
            _ => self.bodies.locate(self.centre, &target, span),
        }?;
        if let Some(((_, table), _)) = own {
            waypoint.mu = table.get_ref().mu_km3_s2.unwrap_or(waypoint.mu);
            waypoint.radius = table.get_ref().radius_km.unwrap_or(waypoint.radius);
        }
        Ok(waypoint)
    }

    /// See [`Bodies::catalogue`].
    pub fn catalogue(&self, span: Span) -> Result<Vec<Waypoint>> {
        let found = self.bodies.catalogue(self.centre, span);
        self.document.warn(self.bodies.warnings());
        found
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
