//! The crate's error.

/// A result with this crate's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a mission could not be built or searched.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file's content is wrong.
    #[error("{origin}{}: {message}", .line.map(|line| format!(":{line}")).unwrap_or_default())]
    Input {
        /// The file's path, or the preset's name.
        origin: String,
        /// The line at fault, from one.
        line: Option<usize>,
        /// What is wrong.
        message: String,
    },
    /// A file cannot be written.
    #[error("cannot write {}: {source}", .path.display())]
    Write {
        /// The file.
        path: std::path::PathBuf,
        /// Why not.
        source: std::io::Error,
    },
    /// A preset or planet was asked for by name, and cannot be had.
    #[error("{0}")]
    Lookup(String),
    /// A plan breaks a rule.
    #[error("{message}")]
    Plan {
        /// Where.
        part: Part,
        /// The value and the rule.
        message: String,
    },
    /// A decision vector describes no trajectory.
    #[error("{0}")]
    Point(String),
    /// The best solution cannot be flown, for these reasons.
    #[error("the best solution failed verification: {}", .0.join("; "))]
    Unverified(Vec<String>),
    /// This build or this machine cannot do the work.
    #[error("{0}")]
    Unavailable(String),
    /// From a [`Family`](crate::Family) of your own.
    #[error(transparent)]
    Family(Box<dyn std::error::Error + Send + Sync>),
    /// From `periapse-astro-core`.
    #[error(transparent)]
    Astro(#[from] periapse_astro_core::Error),
    /// From `periapse-dynamics`.
    #[error(transparent)]
    Dynamics(#[from] periapse_dynamics::Error),
    /// From `periapse-lambert`.
    #[error(transparent)]
    Lambert(#[from] periapse_lambert::Error),
    /// From `periapse-optim`.
    #[error(transparent)]
    Optim(#[from] periapse_optim::Error),
}

/// A part of a [`Plan`](crate::gravity_assist::Plan).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Part {
    /// The centre, the model, or the body and window of departure.
    Launch,
    /// A leg, counted from zero, or its flyby.
    Leg(usize),
    /// The arrival.
    Arrival,
    /// The costs.
    Costs,
    /// The limits.
    Limits,
    /// The craft.
    Craft,
    /// A part of another family's plan, which the message names.
    Other,
}
