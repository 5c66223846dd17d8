//! What a transfer may do, in the user's units, and the checks of it.

use std::fmt::Display;
use std::ops::RangeInclusive;

use periapse_astro_core::check;

use super::model::{Craft, EARTH, KM_S, MAX_DAYS, MOON, Parking, Target};
use crate::Error;
use crate::error::Part;

/// A transfer from a circular prograde Earth orbit, which is left on one tangential impulse.
///
/// By default a craft of 2 kg leaves GEO, with at most 1.25 km/s from its launcher. The values are
/// checked by [`Self::solve`].
#[derive(Clone, Debug, PartialEq)]
pub struct Plan {
    pub(super) method: Method,
    pub(super) engine: Option<Engine>,
    pub(super) attempts: u64,
    pub(super) solver: Solver,
    mass_kg: f64,
    parking_altitude_km: f64,
    max_impulse_km_s: f64,
    target_altitude_km: Option<RangeInclusive<f64>>,
}

/// How low thrust is solved.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Solver {
    Shooting,
    Collocation,
    /// Each is the better on some craft.
    Both,
}

/// How the coast to the Moon is found.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Method {
    TwoImpulse { tof_days: RangeInclusive<f64> },
    Manifold(Manifolds),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Manifolds {
    pub jacobi: f64,
    pub section_deg: RangeInclusive<f64>,
    pub perilune_altitude_km: RangeInclusive<f64>,
    pub max_days: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Engine {
    pub thrust_n: f64,
    pub specific_impulse_s: f64,
    pub max_days: f64,
}

impl Plan {
    /// The least total Δv of a coast that lasts `tof_days` (0.1 to 2000), and a second impulse at
    /// the perilune of the [target](Self::target).
    pub fn two_impulse(tof_days: RangeInclusive<f64>) -> Self {
        Self::new(Method::TwoImpulse { tof_days })
    }

    /// The quickest coast to ballistic capture, by the stable manifold of the Earth-Moon L2 orbit
    /// whose Jacobi constant is `jacobi` (3.1 to 3.17).
    ///
    /// It is patched to a Sun-Earth leg on a ray from Earth, at `section_deg` (−180 to 180) from
    /// the direction away from the Sun. Its first perilune is at `perilune_altitude_km` (10 to
    /// 40,000), within `max_days` (1 to 2000).
    pub fn manifold(
        jacobi: f64,
        section_deg: RangeInclusive<f64>,
        perilune_altitude_km: RangeInclusive<f64>,
        max_days: f64,
    ) -> Self {
        Self::new(Method::Manifold(Manifolds {
            jacobi,
            section_deg,
            perilune_altitude_km,
            max_days,
        }))
    }

    pub(super) fn new(method: Method) -> Self {
        Self {
            method,
            engine: None,
            attempts: 1,
            solver: Solver::Both,
            mass_kg: 2.0,
            parking_altitude_km: 35_786.0,
            max_impulse_km_s: 1.25,
            target_altitude_km: None,
        }
    }

    /// Finds the least propellant to the [target](Self::target) within `max_days` (1 to 2000), on an engine.
    /// `specific_impulse_s` is from 50 to 100,000.
    ///
    /// With the feature `nlp`, collocation first improves on the coast. Multiple shooting then searches from no
    /// guess, and the better flight is kept.
    #[must_use]
    pub fn low_thrust(self, thrust_n: f64, specific_impulse_s: f64, max_days: f64) -> Self {
        let engine = Some(Engine {
            thrust_n,
            specific_impulse_s,
            max_days,
        });
        Self { engine, ..self }
    }

    /// Sets the prograde lunar orbit to reach, as the altitudes `perilune..=apolune` (10 to
    /// 10,000 km). A ballistic capture has none, and every other plan needs one.
    #[must_use]
    pub fn target(self, altitude_km: RangeInclusive<f64>) -> Self {
        Self {
            target_altitude_km: Some(altitude_km),
            ..self
        }
    }

    /// Sets the altitude of the Earth orbit (100 to 150,000 km), and the most that the launcher
    /// gives there.
    #[must_use]
    pub fn parking(self, altitude_km: f64, max_impulse_km_s: f64) -> Self {
        Self {
            parking_altitude_km: altitude_km,
            max_impulse_km_s,
            ..self
        }
    }

    /// Sets the craft's initial mass.
    #[must_use]
    pub fn mass_kg(self, mass_kg: f64) -> Self {
        Self { mass_kg, ..self }
    }

    /// Sets the number of separate searches for the coast (1 to 1000), which share the budget.
    /// Default: 1.
    #[must_use]
    pub fn attempts(self, attempts: u64) -> Self {
        Self { attempts, ..self }
    }

    pub(super) fn craft(&self) -> Craft {
        match self.engine {
            Some(engine) => Craft::new(self.mass_kg, engine.thrust_n, engine.specific_impulse_s),
            None => Craft::new(self.mass_kg, 0.0, 1.0),
        }
    }

    pub(super) fn parking_orbit(&self) -> Parking {
        Parking {
            distance: EARTH.distance_at(self.parking_altitude_km),
            max_impulse: self.max_impulse_km_s / KM_S,
        }
    }

    pub(super) fn target_orbit(&self) -> Result<Target, Fault> {
        let missing = || {
            Fault::new(
                "target.altitude_km",
                "the plan needs a lunar orbit to reach",
            )
        };
        let altitudes = self.target_altitude_km.as_ref().ok_or_else(missing)?;
        Ok(Target {
            periapsis: MOON.distance_at(*altitudes.start()),
            apoapsis: MOON.distance_at(*altitudes.end()),
        })
    }

    pub(super) fn check(&self) -> Result<(), Fault> {
        positive("craft.mass_kg", self.mass_kg)?;
        within(
            "parking.altitude_km",
            self.parking_altitude_km,
            100.0..=150_000.0,
        )?;
        positive("parking.max_impulse_km_s", self.max_impulse_km_s)?;
        if let Some(engine) = self.engine {
            positive("craft.thrust_n", engine.thrust_n)?;
            within(
                "craft.specific_impulse_s",
                engine.specific_impulse_s,
                50.0..=1e5,
            )?;
            within("limits.max_days", engine.max_days, 1.0..=MAX_DAYS)?;
        }
        if let Some(altitudes) = &self.target_altitude_km {
            range_within("target.altitude_km", altitudes, 10.0..=10_000.0)?;
            if let (Method::Manifold(_), None) = (&self.method, self.engine) {
                let rule = "a ballistic capture cannot reach one without low thrust";
                return Err(Fault::new("target.altitude_km", rule));
            }
        }
        self.method.check()?;
        within("coast.attempts", self.attempts, 1..=1000)
    }
}

impl Method {
    fn check(&self) -> Result<(), Fault> {
        match self {
            Self::TwoImpulse { tof_days } => {
                range_within("coast.tof_days", tof_days, 0.1..=MAX_DAYS)?;
                if tof_days.start() == tof_days.end() {
                    let rule =
                        "the flight time needs a range, [shortest, longest], to hold a perilune";
                    return Err(Fault::new("coast.tof_days", rule));
                }
                Ok(())
            }
            Self::Manifold(given) => {
                // L2's neck closes at 3.172; below 3.1 its orbit is too wide to guard it.
                within("coast.jacobi", given.jacobi, 3.1..=3.17)?;
                range_within("coast.section_deg", &given.section_deg, -180.0..=180.0)?;
                let perilune = &given.perilune_altitude_km;
                range_within("coast.perilune_altitude_km", perilune, 10.0..=40_000.0)?;
                within("coast.max_days", given.max_days, 1.0..=MAX_DAYS)
            }
        }
    }
}

/// A value of a plan, as `group.name`. By it a scenario's reader finds the line to blame.
pub(super) type Key = &'static str;

/// A value that breaks a rule.
pub(super) struct Fault {
    pub key: Key,
    pub message: String,
}

impl Fault {
    fn new(key: Key, message: impl Display) -> Self {
        let message = message.to_string();
        Self { key, message }
    }
}

impl From<Fault> for Error {
    fn from(Fault { key, message }: Fault) -> Self {
        let (group, _) = split(key);
        let part = match group {
            "coast" => Part::Leg(0),
            "target" => Part::Arrival,
            "limits" => Part::Limits,
            _ => Part::Launch,
        };
        let message = format!("{group}: {message}");
        Self::Plan { part, message }
    }
}

fn split(key: Key) -> (&'static str, &'static str) {
    key.split_once('.').unwrap_or((key, key))
}

fn positive(key: Key, value: f64) -> Result<f64, Fault> {
    check::positive(split(key).1, value).map_err(|cause| Fault::new(key, cause))
}

fn within<T: PartialOrd + Display>(
    key: Key,
    value: T,
    allowed: RangeInclusive<T>,
) -> Result<(), Fault> {
    if allowed.contains(&value) {
        return Ok(());
    }
    let ((_, name), (lowest, highest)) = (split(key), allowed.into_inner());
    let rule = format!("`{name}` is {value}, but must be from {lowest} to {highest}");
    Err(Fault::new(key, rule))
}

fn range_within(
    key: Key,
    range: &RangeInclusive<f64>,
    allowed: RangeInclusive<f64>,
) -> Result<(), Fault> {
    let ((_, name), (low, high)) = (split(key), range.clone().into_inner());
    (check::finite(name, low).and(check::finite(name, high))).map_err(|it| Fault::new(key, it))?;
    if low > high {
        let rule = format!("the lowest {name}, {low}, is above the highest, {high}");
        return Err(Fault::new(key, rule));
    }
    within(key, low, allowed.clone()).and(within(key, high, allowed))
}
