//! The transfer as a spiral. Its throttles are not a box to search, so its `Problem` only gives Q-law's estimate.

use periapse_astro_core::constants::DAY;
use periapse_optim::{Bounds, FnProblem};

use super::model::Transfer;
use crate::Result;
use crate::thrust::shooting::FREE;
use crate::thrust::spiral::{End, Spiral};

/// With no limit from the user, the periapsis stays this many km high, or half as high as an end's.
const LOWEST_ALTITUDE: f64 = 100.0;
/// The share of the time that is kept in hand, for what the rows differ from the arcs by.
const IN_HAND: f64 = 1e-6;

impl Transfer {
    pub(super) fn spiral(&self) -> Spiral<'_> {
        let ([from, to], radius) = (self.orbits, self.centre.radius);
        let ends = self
            .orbits
            .iter()
            .filter_map(|it| it.periapsis().or(it.semi_major_axis));
        let usual = radius + ends.fold(LOWEST_ALTITUDE, |least, it| least.min(0.5 * (it - radius)));
        let ends = [
            End {
                orbit: from,
                mass: [self.mass; 2],
                time: [self.start; 2],
            },
            End {
                orbit: to,
                mass: FREE,
                time: [self.start, self.start + self.max_seconds * (1.0 - IN_HAND)],
            },
        ];
        Spiral::new(
            self.world.frame(),
            self.drive,
            ends,
            self.lowest.unwrap_or(usual),
        )
    }

    /// The days that Q-law takes, at a throttle from 0.1 to 1.
    pub(super) fn estimate(&self) -> Result<FnProblem<'static>> {
        let transfer = self.clone();
        let days = move |x: &[f64]| {
            let mut throttled = transfer.clone();
            throttled.drive.thrust *= x[0];
            throttled
                .spiral()
                .guessed_seconds()
                .map_or(f64::NAN, |it| it / DAY)
        };
        Ok(FnProblem::new(Bounds::cube(1, 0.1, 1.0)?, days))
    }
}
