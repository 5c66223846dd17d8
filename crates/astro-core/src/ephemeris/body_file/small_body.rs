//! A body, whichever file it came from.

use std::fmt;
use std::sync::Arc;

use crate::ephemeris::Ephemeris;

/// A body from a [`BodyFile`](super::BodyFile).
#[derive(Clone)]
#[non_exhaustive]
pub struct SmallBody {
    /// Its name as the file gives it, such as `162173 Ryugu (1999 JU3)`.
    pub name: String,
    /// NAIF's code for the origin of `ephemeris`: 10 is the Sun, and 0 the solar system's
    /// barycentre.
    pub centre: i32,
    /// Its gravitational parameter, km³/s², if the file has it.
    pub mu: Option<f64>,
    /// Its radius, km, if the file has it.
    pub radius: Option<f64>,
    /// If its path is one conic, the time at which that osculates, in TDB seconds past J2000.
    /// `None` for a table.
    pub epoch: Option<f64>,
    /// Its path about `centre`, in the ecliptic axes of J2000, km and km/s.
    ///
    /// Where a table's rows are too far apart to interpolate, [`Ephemeris::state_at`] is an error
    /// that gives their dates, and [`Ephemeris::state_unchecked`] is not finite.
    pub ephemeris: Arc<dyn Ephemeris>,
}

impl fmt::Debug for SmallBody {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SmallBody")
            .field("name", &self.name)
            .field("centre", &self.centre)
            .field("mu", &self.mu)
            .field("radius", &self.radius)
            .field("epoch", &self.epoch)
            .finish_non_exhaustive()
    }
}
