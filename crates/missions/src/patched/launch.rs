//! How a mission leaves its first body.

use std::ops::RangeInclusive;

use periapse_astro_core::{Matrix3, Vector3};

use super::Launcher;

/// How a mission leaves its first body. By default it may take any direction, and pays its excess speed.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Launch {
    /// The limits on the declination of the [`Asymptote`].
    pub declination_deg: Option<RangeInclusive<f64>>,
    /// The altitude of a circular orbit, km. The launch then costs the burn from that orbit.
    pub parking_altitude: Option<f64>,
    /// What sends the craft off. It limits the C3 and the declination, and sets the first mass.
    pub launcher: Option<Launcher>,
}

impl Launch {
    /// Limits the declination.
    #[must_use]
    pub fn declination_deg(mut self, range: RangeInclusive<f64>) -> Self {
        self.declination_deg = Some(range);
        self
    }

    /// Starts in a circular orbit at this altitude, km.
    #[must_use]
    pub fn parking_altitude(mut self, altitude: f64) -> Self {
        self.parking_altitude = Some(altitude);
        self
    }

    /// Sets the launcher.
    #[must_use]
    pub fn launcher(mut self, launcher: Launcher) -> Self {
        self.launcher = Some(launcher);
        self
    }

    /// The declinations that both the user and the launcher allow, in degrees, unless that is any.
    pub(crate) fn allowed_declinations(&self) -> Option<[f64; 2]> {
        let of_launcher = self.launcher.as_ref().map(|it| &it.declination_deg);
        let ranges = self.declination_deg.iter().chain(of_launcher);
        let allowed = ranges.fold([-90.0, 90.0], |[low, high]: [f64; 2], range| {
            [low.max(*range.start()), high.min(*range.end())]
        });
        (allowed != [-90.0, 90.0]).then_some(allowed)
    }
}

/// The craft's engine. With one, the objective is the mass delivered.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Craft {
    /// Specific impulse, s.
    pub specific_impulse: f64,
    /// In place of a launcher: the mass before the launch, kg. The craft then pays for that itself.
    pub mass: Option<f64>,
}

impl Craft {
    /// A craft that is as heavy as its launcher allows, with an engine of this specific impulse, s.
    pub fn new(specific_impulse: f64) -> Self {
        Self {
            specific_impulse,
            mass: None,
        }
    }

    /// Sets the mass before the launch, kg.
    #[must_use]
    pub fn mass(mut self, mass: f64) -> Self {
        self.mass = Some(mass);
        self
    }
}

/// The hyperbola on which a craft leaves a body.
///
/// Its angles are from the body's own equator, and from where that rises through the Earth's. For
/// the Earth, and for a body whose pole is not built in, they are from the equator and equinox of J2000.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Asymptote {
    /// The squared excess speed, km²/s².
    pub c3: f64,
    /// From −90 to 90.
    pub declination_deg: f64,
    /// From 0 to 360.
    pub right_ascension_deg: f64,
}

impl Asymptote {
    /// Of the excess velocity `v_inf`, in ecliptic axes. `equator` is from [`equator_of`](crate::bodies::equator_of).
    pub(crate) fn of(v_inf: &Vector3<f64>, equator: &Matrix3<f64>) -> Self {
        let v = equator * v_inf;
        Self {
            c3: v.norm_squared(),
            declination_deg: v.z.atan2(v.x.hypot(v.y)).to_degrees(),
            right_ascension_deg: v.y.atan2(v.x).to_degrees().rem_euclid(360.0),
        }
    }
}
