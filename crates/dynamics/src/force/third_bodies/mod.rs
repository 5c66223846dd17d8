//! The pull of bodies other than the one at the origin.

mod table;

use std::fmt;
use std::sync::Arc;

use periapse_astro_core::check;
use periapse_astro_core::ephemeris::Ephemeris;
use periapse_astro_core::simd::{Real, Vec3};
use periapse_astro_core::time::Span;

use super::gravity::pull;
use super::{Force, Point, check_covers};
use crate::Result;
use table::{Attractor, Table};

/// Point masses on given paths: their pull on the craft, less their pull on the origin.
///
/// [`SolarSystem`](crate::SolarSystem) makes the usual sets. For a set of your own that will be
/// flown often, see [`Self::tabulated`].
///
/// # References
/// - Woods (2018), eq. 3.3, with the indirect term that it lacks.
#[derive(Clone, Default)]
pub struct ThirdBodies {
    bodies: Vec<Attractor>,
    /// All the bodies again, or none of them.
    tables: Arc<[Table]>,
}

impl ThirdBodies {
    /// No bodies yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a body of gravitational parameter `mu`, on `path` about the origin.
    #[must_use]
    pub fn with(self, mu: f64, path: impl Ephemeris + 'static) -> Self {
        self.with_shared(mu, Arc::new(path))
    }

    pub(crate) fn with_shared(mut self, mu: f64, path: Arc<dyn Ephemeris>) -> Self {
        self.bodies.push((mu, path));
        self.tables = Arc::default();
        self
    }

    /// The same bodies fitted together over `span`, to 5e-11 of their distances, which makes a
    /// flight several times faster. Do this last: adding a body undoes it.
    ///
    /// # Errors
    /// If a `mu` is negative, a path does not cover `span`, or the span has no length or needs over
    /// 16,384 segments.
    pub fn tabulated(mut self, span: Span) -> Result<Self> {
        self.tables = Arc::default();
        self.check(span)?;
        let groups = self.bodies.chunks(table::BODIES);
        self.tables = groups
            .map(|group| Table::new(group, span))
            .collect::<Result<_>>()?;
        Ok(self)
    }
}

impl Force for ThirdBodies {
    #[inline(always)]
    fn acceleration<R: Real>(&self, at: &Point<R>) -> Vec3<R> {
        let mut sum = at.zero();
        if !self.tables.is_empty() && !R::HAS_DERIVATIVES {
            for table in self.tables.iter() {
                sum = sum + table.acceleration(at);
            }
            return sum;
        }
        for (mu, path) in &self.bodies {
            let body = at.locate(&**path).r;
            sum = sum + (pull(*mu, at.r - body) + pull(*mu, body));
        }
        sum
    }

    fn check(&self, span: Span) -> Result<()> {
        self.tables
            .iter()
            .try_for_each(|table| check_covers(table.span, span))?;
        self.bodies.iter().try_for_each(|(mu, path)| {
            check::non_negative("the mu of a third body", *mu)?;
            check_covers(path.span(), span)
        })
    }
}

impl fmt::Debug for ThirdBodies {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mus: Vec<f64> = self.bodies.iter().map(|body| body.0).collect();
        f.debug_struct("ThirdBodies").field("mus", &mus).finish()
    }
}
