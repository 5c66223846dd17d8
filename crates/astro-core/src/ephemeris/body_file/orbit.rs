//! Elements as catalogues give them.

use std::sync::Arc;

use super::SmallBody;
use super::names::tidy;
use crate::conic::Elements;
use crate::constants::{AU, DAY, JULIAN_CENTURY};
use crate::ephemeris::{Ephemeris, FixedConic};
use crate::time::{JD_AT_J2000, from_seconds_past_j2000};
use crate::{Body, Result, State, check};

/// A conic, without the body's place on it. Angles are in degrees.
pub(super) struct Orbit {
    /// km.
    pub periapsis: f64,
    pub eccentricity: f64,
    pub inclination: f64,
    pub node: f64,
    pub argument_of_periapsis: f64,
}

/// Where on its orbit a body is.
pub(super) enum Phase {
    /// Degrees, at the epoch.
    MeanAnomaly(f64),
    /// TDB seconds past J2000.
    Perihelion(f64),
}

impl Orbit {
    /// The state at a true anomaly in degrees.
    pub fn state(&self, mu: f64, true_anomaly: f64) -> Result<State> {
        check::non_negative("the eccentricity", self.eccentricity)?;
        check::positive("the periapsis distance in km", self.periapsis)?;
        let is_tilt = (0.0..=180.0).contains(&self.inclination);
        check::that(
            is_tilt,
            "the inclination",
            self.inclination,
            "from 0° to 180°",
        )?;
        let radians = |name, angle: f64| {
            check::that(angle.abs() <= 720.0, name, angle, "within two turns").map(f64::to_radians)
        };
        let elements = Elements {
            semi_latus_rectum: self.periapsis * (1.0 + self.eccentricity),
            eccentricity: self.eccentricity,
            inclination: self.inclination.to_radians(),
            node: radians("the node", self.node)?,
            argument_of_periapsis: radians(
                "the argument of periapsis",
                self.argument_of_periapsis,
            )?,
            true_anomaly: within_half_turn(true_anomaly).to_radians(),
        };
        elements.to_state(mu)
    }

    /// The body on this conic about the Sun, which osculates at `epoch`.
    pub fn about_sun(&self, name: &str, epoch: f64, phase: Phase) -> Result<SmallBody> {
        let (mu, eccentricity) = (Body::SUN.mu, self.eccentricity);
        let state = self.state(mu, 0.0)?;
        let perihelion = match phase {
            Phase::Perihelion(time) => time,
            Phase::MeanAnomaly(mut degrees) => {
                let rule = "other than 1, unless there is a time of perihelion";
                check::that(eccentricity != 1.0, "the eccentricity", eccentricity, rule)?;
                if eccentricity < 1.0 {
                    degrees = within_half_turn(degrees);
                }
                let axis = self.periapsis / (1.0 - eccentricity).abs();
                epoch - degrees.to_radians() * (axis.powi(3) / mu).sqrt()
            }
        };
        let conic = FixedConic::from_state(mu, from_seconds_past_j2000(perihelion)?, state)?;
        on_conic(name, Body::SUN.naif_id, epoch, conic)
    }
}

/// The body on `conic`, unless its numbers are so wild that its states overflow.
pub(super) fn on_conic(
    name: &str,
    centre: i32,
    epoch: f64,
    conic: impl Ephemeris + 'static,
) -> Result<SmallBody> {
    let later = (epoch + JULIAN_CENTURY).min(conic.span().end);
    conic.state_at(epoch).and(conic.state_at(later))?;
    Ok(SmallBody {
        epoch: Some(epoch),
        ..on_path(name, centre, conic)
    })
}

/// The body on `path`, about the NAIF code `centre`.
pub(super) fn on_path(name: &str, centre: i32, path: impl Ephemeris + 'static) -> SmallBody {
    SmallBody {
        name: tidy(name),
        centre,
        mu: None,
        radius: None,
        epoch: None,
        ephemeris: Arc::new(path),
    }
}

/// The perihelion distance in km, for a semi-major axis in au.
pub(super) fn perihelion_of(semi_major_axis: f64, eccentricity: f64) -> Result<f64> {
    let perihelion = semi_major_axis * AU * (1.0 - eccentricity);
    let rule = "positive if the eccentricity is below 1, and negative if above";
    check::that(
        perihelion > 0.0,
        "the semi-major axis",
        semi_major_axis,
        rule,
    )?;
    Ok(perihelion)
}

/// Seconds past J2000 at a Julian date, which must not look like another count of days.
pub(super) fn seconds_at_jd(name: &'static str, jd: f64) -> Result<f64> {
    check::that((1e5..1e7).contains(&jd), name, jd, "a Julian date")?;
    Ok((jd - JD_AT_J2000) * DAY)
}

fn within_half_turn(degrees: f64) -> f64 {
    degrees - 360.0 * (degrees / 360.0).round()
}
