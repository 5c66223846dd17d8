//! Files that a scenario uses but does not name.

use std::path::PathBuf;

/// Files that a scenario uses but does not name.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Inputs {
    pub(crate) kernels: Vec<PathBuf>,
    pub(crate) bodies: Vec<PathBuf>,
    pub(crate) sources: Option<PathBuf>,
}

impl Inputs {
    /// Adds an SPK kernel to take bodies from. Where two overlap, the later counts.
    #[must_use]
    pub fn kernel(mut self, path: impl Into<PathBuf>) -> Self {
        self.kernels.push(path.into());
        self
    }

    /// Adds a Horizons, small-body database, MPC or OEM file, whose bodies can then be named: see
    /// [`Bodies`](crate::Bodies).
    #[must_use]
    pub fn bodies(mut self, path: impl Into<PathBuf>) -> Self {
        self.bodies.push(path.into());
        self
    }

    /// A catalogue of radio sources for GTOC8, in JPL's format.
    #[must_use]
    pub fn sources(mut self, path: impl Into<PathBuf>) -> Self {
        self.sources = Some(path.into());
        self
    }
}
