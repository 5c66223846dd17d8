//! From a name to a periodic orbit of the three-body problem.

use std::f64::consts::TAU;
use std::fmt;

use periapse_astro_core::constants::DAY;
use periapse_astro_core::internal::text;
use periapse_astro_core::{Body, check};
use periapse_dynamics::three_body::{Corrector, Cr3bp, Lagrange, Parameter, PeriodicOrbit};

use crate::{Error, Result};

/// The units of the three-body problem: km, and the seconds in a radian of the sidereal month.
pub(super) const LENGTH: f64 = 384_400.0;
pub(super) const TIME: f64 = SIDEREAL_DAYS * DAY / TAU;
const SIDEREAL_DAYS: f64 = 27.321_661;
const SYNODIC_DAYS: f64 = 29.530_589;
/// No halo orbit has a longer period, in days.
const LONGEST_HALO: f64 = 15.0;
/// The nondimensional radius of the circle from which the retrograde family is followed.
const FIRST_DRO: f64 = 0.05;

const NAMES: [(&str, Family); 5] = [
    ("halo-l1-north", Family::North(Lagrange::L1)),
    ("halo-l1-south", Family::South(Lagrange::L1)),
    ("halo-l2-north", Family::North(Lagrange::L2)),
    ("halo-l2-south", Family::South(Lagrange::L2)),
    ("dro", Family::Retrograde),
];

/// A halo orbit, near-rectilinear halo orbit (NRHO) or distant retrograde orbit (DRO) of the Earth
/// and the Moon. [`Self::fly`] carries it into their real forces.
///
/// ```
/// use periapse_missions::Halo;
///
/// let gateway = Halo::named("nrho-9:2")?;
/// let relay = Halo::named("halo-l2-north")?.z_km(13_000.0);
/// assert_eq!(gateway.to_string(), "nrho-9:2");
/// assert_eq!(relay.to_string(), "halo-l2-north of z = 13000 km");
/// # Ok::<(), periapse_missions::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Halo {
    family: Family,
    period_days: Option<f64>,
    z_km: Option<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Family {
    North(Lagrange),
    South(Lagrange),
    /// Southern, about L2: so many revolutions in so many synodic months.
    Resonant(u16, u16),
    Retrograde,
}

impl Halo {
    /// `nrho-P:Q` is the southern orbit about L2 that goes round P times in Q synodic months, such
    /// as `nrho-9:2`. `halo-l1-north`, `halo-l1-south`, `halo-l2-north`, `halo-l2-south` and `dro`
    /// are families, of which [`Self::period_days`] or [`Self::z_km`] picks the member.
    ///
    /// # Errors
    /// For any other name.
    pub fn named(name: &str) -> Result<Self> {
        let plain = name.trim().to_ascii_lowercase();
        let family = match plain.strip_prefix("nrho") {
            Some(ratio) => resonance(ratio).ok_or_else(|| {
                Error::Lookup(format!(
                    "`{name}` is not nrho-P:Q, for P revolutions in Q synodic months, such as \
                     nrho-9:2"
                ))
            })?,
            None => match NAMES.iter().find(|it| it.0 == plain) {
                Some(&(_, family)) => family,
                None => {
                    let known = ["nrho-9:2"].into_iter().chain(NAMES.map(|it| it.0));
                    return Err(Error::Lookup(text::unknown("orbit", name, known)));
                }
            },
        };
        Ok(Self {
            family,
            period_days: None,
            z_km: None,
        })
    }

    /// Picks the smallest member of the family that has this mean period.
    #[must_use]
    pub fn period_days(mut self, days: f64) -> Self {
        self.period_days = Some(days);
        self
    }

    /// Picks the smallest halo orbit of the family that reaches this far from the Moon's plane, in
    /// the three-body problem. It is positive for a southern orbit too.
    #[must_use]
    pub fn z_km(mut self, height: f64) -> Self {
        self.z_km = Some(height);
        self
    }

    /// What picks it out of its family.
    fn member(&self) -> Result<Parameter> {
        let period = |days: f64| Ok(Parameter::Period(days * DAY / TIME));
        let refuse = |rule: &str| Err(Error::Lookup(format!("{} {rule}", self.family)));
        match (self.family, self.period_days, self.z_km) {
            (Family::Resonant(turns, months), None, None) => {
                period(SYNODIC_DAYS * f64::from(months) / f64::from(turns))
            }
            (Family::Resonant(..), ..) => refuse("is one orbit, so it takes no period or height"),
            (_, Some(days), None) => period(check::positive("the orbit's period in days", days)?),
            (Family::Retrograde, ..) => refuse("lies in the Moon's plane: give its period alone"),
            (_, None, Some(z)) => Ok(Parameter::Z(
                check::positive("the orbit's height z in km", z)? / LENGTH,
            )),
            _ => refuse("is a family: give either the period or the height z of one orbit"),
        }
    }

    /// The seconds in a revolution, or a little more, without the work of finding the orbit.
    pub(super) fn longest_period(&self) -> f64 {
        match self.member() {
            Ok(Parameter::Period(period)) => period.min(TAU) * TIME,
            _ => LONGEST_HALO * DAY,
        }
    }

    /// It starts where it crosses y = 0 farthest from the Moon, or for a DRO beyond the Moon.
    pub(crate) fn periodic_orbit(&self) -> Result<PeriodicOrbit> {
        let (member, mu) = (self.member()?, Body::MOON.mu / Body::EARTH.system_mu);
        let corrector = Corrector::new(Cr3bp::new(mu)?);
        let found = match self.family {
            Family::North(point) => corrector.halo(point, member),
            Family::South(point) => corrector.halo(point, member).map(|it| it.mirrored()),
            Family::Resonant(..) => (corrector.halo(Lagrange::L2, member)).map(|it| it.mirrored()),
            Family::Retrograde => {
                let rate = (mu / FIRST_DRO.powi(3)).sqrt() + 1.0;
                let circle = [1.0 - mu + FIRST_DRO, 0.0, 0.0, 0.0, -rate * FIRST_DRO, 0.0];
                (corrector.correct(&circle, TAU / rate, None)).and_then(|it| it.continue_to(member))
            }
        };
        let orbit = found.map_err(|cause| match cause {
            periapse_dynamics::Error::NotInFamily { wanted, nearest } => {
                Error::Lookup(match wanted {
                    Parameter::Z(_) => format!(
                        "there is no {self}: the nearest orbit has z = {:.0} km",
                        nearest * LENGTH
                    ),
                    _ => format!(
                        "there is no {self}: the nearest orbit has a period of {:.3} days",
                        nearest * TIME / DAY
                    ),
                })
            }
            other => other.into(),
        })?;
        // By symmetry the nearest approaches are at the two crossings.
        let half = orbit.trajectory()?.state_at(0.5 * orbit.period())?;
        for [x, _, z, ..] in [orbit.state(), half] {
            for (body, centre) in [(Body::MOON, 1.0 - mu), (Body::EARTH, -mu)] {
                let depth = body.radius - (x - centre).hypot(z) * LENGTH;
                if depth > 0.0 {
                    return Err(Error::Lookup(format!(
                        "{self} passes {depth:.0} km under the {}'s surface",
                        body.name
                    )));
                }
            }
        }
        Ok(orbit)
    }
}

/// From `-P:Q`.
fn resonance(ratio: &str) -> Option<Family> {
    let (turns, months) = ratio.strip_prefix('-')?.split_once(':')?;
    let count = |text: &str| text.parse().ok().filter(|&it| it > 0);
    Some(Family::Resonant(count(turns)?, count(months)?))
}

impl fmt::Display for Family {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Resonant(turns, months) => write!(f, "nrho-{turns}:{months}"),
            _ => (NAMES.iter().filter(|it| it.1 == *self)).try_for_each(|it| f.write_str(it.0)),
        }
    }
}

impl fmt::Display for Halo {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.period_days, self.z_km) {
            (Some(days), _) => write!(f, "{} of {days} days", self.family),
            (_, Some(height)) => write!(f, "{} of z = {height} km", self.family),
            _ => self.family.fmt(f),
        }
    }
}
