//! What a family's reader is given.

use std::fmt::{self, Display};

use periapse_astro_core::Epoch;
use periapse_astro_core::time::{self, Span};
use serde::de::{DeserializeOwned, Error as _};
use serde::{Deserialize, Deserializer};

use crate::bodies::{BodyTables, SolarSystem, Waypoint};
use crate::input::{Document, Name, date_text};
use crate::{Error, Inputs, Result, Scenario};

/// A scenario file and its inputs, as a [`Registry`](crate::Registry) hands them to a reader.
pub struct ReadContext<'a> {
    pub(crate) document: &'a Document<'a>,
    pub(crate) inputs: &'a Inputs,
    pub(crate) preset: &'a dyn Fn(&str) -> Result<Scenario>,
}

impl ReadContext<'_> {
    /// The scenario's keys, in lower case, other than `[bodies]` and those that every kind has.
    ///
    /// # Errors
    /// A key that is missing or of the wrong type, with its line. With serde's
    /// `deny_unknown_fields`, also an unknown key, with the nearest valid one.
    pub fn keys<T: DeserializeOwned>(&self) -> Result<T> {
        self.document.body_without("bodies")
    }

    /// The body called `name`, about the Sun over `span`: from the scenario's `[bodies]`, its
    /// inputs' files, or the built-in planets.
    ///
    /// # Errors
    /// As [`Bodies::waypoint`](crate::Bodies::waypoint).
    pub fn waypoint(&self, name: &str, span: Span) -> Result<Waypoint> {
        #[derive(Deserialize)]
        struct File {
            #[serde(default)]
            bodies: BodyTables,
        }
        let File { bodies } = self.document.body()?;
        let system = SolarSystem::new(self.document, None, &bodies, self.inputs)?;
        system.waypoint(&Name::new(0..0, name.to_owned()), span)
    }

    /// An error that blames the scenario's file.
    pub fn error(&self, message: impl Display) -> Error {
        self.document.error(None, message)
    }
}

impl fmt::Debug for ReadContext<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ReadContext").finish_non_exhaustive()
    }
}

/// A date among a scenario's [keys](ReadContext::keys): a TOML date, or text in any form that
/// [`time::parse_date`] reads.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Date(pub Epoch);

impl<'de> Deserialize<'de> for Date {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        let text = date_text(&toml::Value::deserialize(deserializer)?);
        time::parse_date(&text).map(Self).map_err(D::Error::custom)
    }
}
