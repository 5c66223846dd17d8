//! A body with its path.

use std::fmt;
use std::sync::Arc;

use periapse_astro_core::Body;
use periapse_astro_core::ephemeris::Ephemeris;

/// A body that a mission leaves, passes or reaches.
#[derive(Clone)]
#[non_exhaustive]
pub struct Waypoint {
    /// Its name in results.
    pub name: String,
    /// Gravitational parameter, km³/s². It may be zero if there is no flyby or capture.
    pub mu: f64,
    /// Radius, km, with the same proviso.
    pub radius: f64,
    /// Its path about the plan's centre.
    pub ephemeris: Arc<dyn Ephemeris>,
}

impl Waypoint {
    /// A body of the user's own.
    pub fn new(name: &str, mu: f64, radius: f64, ephemeris: impl Ephemeris + 'static) -> Self {
        Self {
            name: name.to_owned(),
            mu,
            radius,
            ephemeris: Arc::new(ephemeris),
        }
    }

    /// A built-in body, on this ephemeris.
    pub fn of(body: Body, ephemeris: impl Ephemeris + 'static) -> Self {
        Self::new(body.name, body.mu, body.radius, ephemeris)
    }
}

impl fmt::Debug for Waypoint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Waypoint").field(&self.name).finish()
    }
}
