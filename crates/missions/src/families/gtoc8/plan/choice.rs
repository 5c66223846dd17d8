//! A search and its catalogue.

use super::methods::{Beam, Resonant, Sweep};
use super::setting::{self, Fault, Setting};
use crate::gtoc8::Catalogue;

/// One of the three searches, and the sources that it may observe.
#[derive(Clone, Debug, PartialEq)]
pub struct Plan {
    pub(crate) method: Method,
    pub(crate) catalogue: Catalogue,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Method {
    Sweep(Sweep),
    Beam(Beam),
    Resonant(Resonant),
}

impl Plan {
    /// The sweep of the ecliptic, which scores most.
    pub fn sweep(settings: Sweep) -> Self {
        Self::of(Method::Sweep(settings))
    }

    /// The beam search from a lunar flyby.
    pub fn beam(settings: Beam) -> Self {
        Self::of(Method::Beam(settings))
    }

    /// The chain of resonant flybys.
    pub fn resonant(settings: Resonant) -> Self {
        Self::of(Method::Resonant(settings))
    }

    fn of(method: Method) -> Self {
        let catalogue = Catalogue::generated();
        Self { method, catalogue }
    }

    /// The sources. Default: [`Catalogue::generated`], on which J is not a GTOC8 score.
    #[must_use]
    pub fn catalogue(self, catalogue: Catalogue) -> Self {
        Self { catalogue, ..self }
    }

    fn settings(&self) -> Vec<Setting> {
        match &self.method {
            Method::Sweep(sweep) => sweep.settings(),
            Method::Beam(beam) => beam.settings(),
            Method::Resonant(resonant) => resonant.settings(),
        }
    }

    pub(crate) fn check(&self) -> Result<(), Fault> {
        setting::check(&self.settings())?;
        match &self.method {
            Method::Beam(beam) if beam.rounds.is_empty() => {
                Err(Fault::of("rounds", "`rounds` lists no round"))
            }
            Method::Sweep(Sweep { leeway_days, .. }) if leeway_days.is_empty() => {
                let (low, high) = (leeway_days.start(), leeway_days.end());
                let message =
                    format!("the lowest leeway_days, {low}, is above the highest, {high}");
                Err(Fault::of("leeway_days", message))
            }
            _ => Ok(()),
        }
    }

    /// A checksum of the settings, so that a checkpoint cannot pass from one plan to another.
    pub(crate) fn checksum(&self) -> u32 {
        let values = self
            .settings()
            .into_iter()
            .flat_map(|it| it.1.to_le_bytes());
        crc32fast::hash(&values.collect::<Vec<_>>())
    }
}
