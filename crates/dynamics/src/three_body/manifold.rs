//! The trajectories that leave an unstable periodic orbit, or wind on to it.

use nalgebra::{Matrix6, Vector6};
use periapse_astro_core::check;

use super::{Corrector, PeriodicOrbit};
use crate::Result;
use crate::integrate::Leg;

/// Below this a multiplier cannot be told from one on the unit circle.
const LEAST_GROWTH: f64 = 1.001;
const MAX_OFFSET: f64 = 0.1;
const MAX_LEGS: usize = 10_000_000;

/// One of the two halves of a manifold, by the way it lies from the start of the orbit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// Towards larger x: for L1 the smaller primary's realm, and for L2 the outer one.
    PositiveX,
    /// Towards smaller x: for L1 the larger primary's realm, and for L2 the smaller's.
    NegativeX,
}

/// Half of the stable or unstable manifold of a [`PeriodicOrbit`].
///
/// A stable one is flown backwards, so stop it at a surface with
/// [`Event::either`](crate::integrate::Event::either).
///
/// # References
/// - Agüera (2017), eqs. 5.8-5.9.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Manifold {
    orbit: PeriodicOrbit,
    /// The unstable direction at the start of the orbit.
    direction: Vector6<f64>,
    stable: bool,
    offset: f64,
}

impl PeriodicOrbit {
    /// The trajectories that leave this orbit on one side.
    ///
    /// # Errors
    /// If the largest multiplier is complex, or at most 1.001 in size.
    pub fn unstable_manifold(&self, side: Side) -> Result<Manifold> {
        let multiplier = self.multipliers()[0];
        let rule = "above 1.001 in size: a stable orbit has no manifolds";
        let growth = multiplier.norm();
        check::that(
            growth > LEAST_GROWTH,
            "the largest multiplier",
            growth,
            rule,
        )?;
        let (name, rule) = (
            "the imaginary part of the largest multiplier",
            "zero: a complex-unstable orbit has no single direction of escape",
        );
        check::that(multiplier.im == 0.0, name, multiplier.im, rule)?;
        // The other five factors of the characteristic polynomial remove all but this direction.
        let [_, inverse, third, fourth] = self.multipliers();
        let (matrix, one) = (self.monodromy, Matrix6::identity());
        let pair = matrix * matrix - matrix * (third + fourth).re + one * (third * fourth).re;
        let filter = (matrix - one).pow(2) * (matrix - one * inverse.re) * pair;
        let column = filter.column(filter.iamax_full().1).normalize();
        let flipped = (column.x < 0.0) == (side == Side::PositiveX);
        Ok(Manifold {
            orbit: *self,
            direction: if flipped { -column } else { column },
            stable: false,
            offset: 1e-6,
        })
    }

    /// The trajectories that wind on to this orbit from one side.
    ///
    /// # Errors
    /// As [`Self::unstable_manifold`].
    pub fn stable_manifold(&self, side: Side) -> Result<Manifold> {
        let unstable = self.unstable_manifold(side)?;
        Ok(Manifold {
            stable: true,
            ..unstable
        })
    }
}

impl Manifold {
    /// Sets how far from the orbit, in nondimensional position, the trajectories begin. The default
    /// is 1e-6, and the most is 0.1.
    #[must_use]
    pub fn offset(self, offset: f64) -> Self {
        Self { offset, ..self }
    }

    /// The trajectory that begins, at time zero, beside the point that the orbit reaches after
    /// `fraction` of a period, from 0 to 1. It lasts `duration`: backwards on a stable manifold.
    ///
    /// # Errors
    /// If `fraction` is outside [0, 1], `duration` is negative, the offset is outside (0, 0.1], or
    /// the flight along the orbit fails.
    pub fn leg(&self, fraction: f64, duration: f64) -> Result<Leg<6>> {
        let holds = (0.0..=1.0).contains(&fraction);
        check::that(holds, "the fraction of a period", fraction, "from 0 to 1")?;
        let phase = if self.stable { -fraction } else { fraction }.rem_euclid(1.0);
        self.beside(
            &self.carry((self.orbit.state, self.direction), phase)?,
            duration,
        )
    }

    /// [`Self::leg`] at `count` evenly spaced fractions from zero, ready for a batch.
    ///
    /// # Errors
    /// As [`Self::leg`], or if `count` is not from 1 to ten million.
    pub fn legs(&self, count: usize, duration: f64) -> Result<Vec<Leg<6>>> {
        let rule = "from 1 to ten million";
        check::that(
            (1..=MAX_LEGS).contains(&count),
            "the count",
            count as f64,
            rule,
        )?;
        let mut point = (self.orbit.state, self.direction);
        let mut legs = Vec::with_capacity(count);
        for _ in 0..count {
            legs.push(self.beside(&point, duration)?);
            point = self.carry(point, 1.0 / count as f64)?;
        }
        if self.stable {
            legs[1..].reverse();
        }
        Ok(legs)
    }

    /// Moves a point of the orbit and its unstable direction on by the share `phase` of a period.
    fn carry(&self, (state, direction): Point, phase: f64) -> Result<Point> {
        let Corrector {
            system, integrator, ..
        } = self.orbit.corrector;
        let moved = integrator.transition(&system, 0.0, state, phase * self.orbit.period)?;
        Ok((moved.state, moved.matrix * direction))
    }

    fn beside(&self, (state, direction): &Point, duration: f64) -> Result<Leg<6>> {
        check::non_negative("the duration", duration)?;
        let holds = self.offset > 0.0 && self.offset <= MAX_OFFSET;
        let rule = "above 0 and at most 0.1: it is nondimensional";
        let scale = check::that(holds, "the offset", self.offset, rule)? / direction.xyz().norm();
        let [x, y, z, vx, vy, vz] = (Vector6::from(*state) + direction * scale).into();
        // Mirrored in y = 0 and run backwards, the unstable manifold is the stable one.
        Ok(if self.stable {
            Leg::new(0.0, [x, -y, z, -vx, vy, -vz], -duration)
        } else {
            Leg::new(0.0, [x, y, z, vx, vy, vz], duration)
        })
    }
}

type Point = ([f64; 6], Vector6<f64>);
