//! One transfer of a porkchop.

use periapse_astro_core::Epoch;
use periapse_astro_core::constants::DAY;
use periapse_astro_core::time::from_seconds_past_j2000;

/// What a grid keeps of each transfer.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Values {
    pub c3: f64,
    pub arrival_v_inf: f64,
    /// The launch's excess velocity along the pole, km/s.
    pub northward: f64,
    /// As in a tour's decision vector; or none, for that of the porkchop's solver.
    pub branch: Option<u16>,
}

impl Values {
    pub const NONE: Self = Self {
        c3: f64::INFINITY,
        arrival_v_inf: f64::INFINITY,
        northward: 0.0,
        branch: None,
    };
}

/// The transfer at one point of a [`Grid`](super::Grid).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cell {
    pub(super) departure: f64,
    /// Time of flight.
    pub tof_days: f64,
    /// Squared launch excess speed, km²/s². Infinite where there is no arc. From a parking orbit
    /// about the centre, it is the square of the burn.
    pub c3: f64,
    /// Arrival excess speed, km/s. Infinite where there is no arc.
    pub arrival_v_inf: f64,
    northward: f64,
    pub(super) branch: Option<u16>,
}

impl Cell {
    pub(super) fn new(departure: f64, tof_days: f64, values: Values) -> Self {
        Self {
            departure,
            tof_days,
            c3: values.c3,
            arrival_v_inf: values.arrival_v_inf,
            northward: values.northward,
            branch: values.branch,
        }
    }

    /// When it leaves.
    pub fn departure(&self) -> Epoch {
        epoch(self.departure)
    }

    /// When it arrives.
    pub fn arrival(&self) -> Epoch {
        epoch(self.departure + self.tof_days * DAY)
    }

    /// The declination of its launch [`Asymptote`](crate::gravity_assist::Asymptote). A porkchop that
    /// has no plan takes the Earth's equator.
    pub fn declination_deg(&self) -> f64 {
        let sine = self.northward / self.c3.sqrt();
        sine.clamp(-1.0, 1.0).asin().to_degrees()
    }

    /// The whole revolutions of its arc, where a plan let the porkchop choose them; or else zero.
    pub fn revs(&self) -> u32 {
        self.branch.map_or(0, |it| it.div_ceil(2).into())
    }
}

/// Every time of a grid was checked before it was solved.
pub(super) fn epoch(time: f64) -> Epoch {
    from_seconds_past_j2000(time).unwrap_or_default()
}
