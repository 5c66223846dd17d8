//! A Lambert problem, the choices that pick one of its arcs, and that arc.

use periapse_astro_core::Vector3;

/// Two positions and the time to go from the first to the second.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Transfer {
    /// First position, km.
    pub r1: Vector3<f64>,
    /// Second position, km.
    pub r2: Vector3<f64>,
    /// Time of flight, s.
    pub tof: f64,
}

impl Transfer {
    /// From `r1` to `r2` in `tof` seconds.
    pub fn new(r1: impl Into<Vector3<f64>>, r2: impl Into<Vector3<f64>>, tof: f64) -> Self {
        Self {
            r1: r1.into(),
            r2: r2.into(),
            tof,
        }
    }
}

/// Which way round the centre the arc goes.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Direction {
    /// Anticlockwise seen from +z. In a polar plane, the short way.
    #[default]
    Prograde,
    /// Clockwise seen from +z. In a polar plane, the long way.
    Retrograde,
    /// Through less than 180°.
    ShortWay,
    /// Through more than 180°.
    LongWay,
    /// Anticlockwise about this vector, or the short way if it lies in the plane. It also sets
    /// the plane of a transfer through exactly 180°.
    Normal(Vector3<f64>),
}

/// One of the arcs that join two positions in a given time and direction.
///
/// Each feasible count of whole revolutions has two. A count of zero means [`Branch::Direct`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Branch {
    /// Less than one revolution. It always exists.
    #[default]
    Direct,
    /// So many whole revolutions on the smaller ellipse: Izzo's left branch.
    ShortPeriod(u32),
    /// So many whole revolutions on the larger ellipse: Izzo's right branch.
    LongPeriod(u32),
}

impl Branch {
    /// The number of whole revolutions.
    pub fn revs(self) -> u32 {
        match self {
            Self::Direct => 0,
            Self::ShortPeriod(revs) | Self::LongPeriod(revs) => revs,
        }
    }
}

/// An arc that solves a [`Transfer`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// Velocity at the first position, km/s.
    pub v1: Vector3<f64>,
    /// Velocity at the second position, km/s.
    pub v2: Vector3<f64>,
    /// Which arc it is.
    pub branch: Branch,
}
