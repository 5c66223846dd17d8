//! What a flight may do, and the rules that it must keep.

use std::ops::RangeInclusive;

use periapse_astro_core::time::Span;
use periapse_astro_core::{Body, check};
use periapse_dynamics::force::GravityField;

use crate::Halo;
use crate::input::Fault;

/// The longest flight, and the longest window.
const MAX_DAYS: f64 = 2000.0;

/// Where a flight ends.
#[derive(Clone, Debug)]
pub struct Target(pub(super) Destination);

#[derive(Clone, Debug)]
pub(super) enum Destination {
    Orbit {
        altitudes: RangeInclusive<f64>,
        inclination_deg: Option<f64>,
    },
    Halo(Halo),
}

impl Target {
    /// The lunar orbit whose altitudes are `perilune..=apolune`, from 10 to 30,000 km. Its inclination is to the
    /// Moon's equator, and with `None` is free.
    pub fn lunar_orbit(altitude_km: RangeInclusive<f64>, inclination_deg: Option<f64>) -> Self {
        Self(Destination::Orbit {
            altitudes: altitude_km,
            inclination_deg,
        })
    }

    /// Any point of `orbit`, as it is under the flight's forces.
    pub fn halo(orbit: Halo) -> Self {
        Self(Destination::Halo(orbit))
    }
}

/// A flight that keeps the most mass. It needs a [craft](Self::craft).
///
/// By default its burns are impulses, and it leaves a circle at 200 km and 28.5° with at most 3.25 km/s from the
/// launcher. It feels the Earth with J2, the Moon and the Sun.
#[derive(Clone, Debug)]
pub struct Plan {
    pub(super) window: Span,
    pub(super) target: Destination,
    pub(super) max_days: f64,
    pub(super) mass: f64,
    pub(super) specific_impulse: f64,
    pub(super) thrust: Option<f64>,
    pub(super) parking_altitudes: RangeInclusive<f64>,
    pub(super) parking_inclination_deg: f64,
    pub(super) max_impulse: f64,
    pub(super) coast_days: f64,
    pub(super) has_eclipses: bool,
    /// The area in m², and the coefficient.
    pub(super) pressure: Option<[f64; 2]>,
    pub(super) lunar_field: Option<(GravityField, usize)>,
}

impl Plan {
    /// With a launch in `window`, and an arrival within `max_days` of that.
    pub fn new(window: Span, target: Target, max_days: f64) -> Self {
        Self {
            window,
            target: target.0,
            max_days,
            mass: 0.0,
            specific_impulse: 0.0,
            thrust: None,
            parking_altitudes: 200.0..=200.0,
            parking_inclination_deg: 28.5,
            max_impulse: 3.25,
            coast_days: 0.0,
            has_eclipses: false,
            pressure: None,
            lunar_field: None,
        }
    }

    /// Sets the mass after the launch, and the specific impulse.
    #[must_use]
    pub fn craft(mut self, mass_kg: f64, specific_impulse_s: f64) -> Self {
        (self.mass, self.specific_impulse) = (mass_kg, specific_impulse_s);
        self
    }

    /// Gives the engine this most thrust, in place of impulses.
    #[must_use]
    pub fn thrust(mut self, newtons: f64) -> Self {
        self.thrust = Some(newtons);
        self
    }

    /// Sets the Earth orbit, by its altitudes `perigee..=apogee` and its inclination; and the most that the
    /// launcher adds at perigee, which may be nothing. Its node and its argument of perigee are free.
    #[must_use]
    pub fn parking(
        mut self,
        altitude_km: RangeInclusive<f64>,
        inclination_deg: f64,
        max_impulse_km_s: f64,
    ) -> Self {
        (self.parking_altitudes, self.parking_inclination_deg) = (altitude_km, inclination_deg);
        self.max_impulse = max_impulse_km_s;
        self
    }

    /// Keeps the engine off for so many days after the launch.
    #[must_use]
    pub fn coast(mut self, days: f64) -> Self {
        self.coast_days = days;
        self
    }

    /// Sets whether the thrust is off in any part of the Earth's or the Moon's shadow.
    #[must_use]
    pub fn eclipses(mut self, stop_the_engine: bool) -> Self {
        self.has_eclipses = stop_the_engine;
        self
    }

    /// Adds sunlight's pressure on this area, with both shadows. `coefficient` is 1 for a black surface and 2 for
    /// a mirror.
    #[must_use]
    pub fn sunlight(mut self, area_m2: f64, coefficient: f64) -> Self {
        self.pressure = Some([area_m2, coefficient]);
        self
    }

    /// Adds the Moon's harmonics, up to this degree and order.
    #[must_use]
    pub fn lunar_harmonics(mut self, field: GravityField, degree: usize) -> Self {
        self.lunar_field = Some((field, degree));
        self
    }

    pub(super) fn check(&self) -> Result<(), Fault> {
        let within = |key: &str, value: f64, range: RangeInclusive<f64>| {
            let name = key.rsplit('.').next().unwrap_or(key);
            Fault::unless(
                range.contains(&value),
                key,
                format!(
                    "`{name}` is {value}, and must be from {} to {}",
                    range.start(),
                    range.end()
                ),
            )
        };
        Fault::positive("craft", "mass_kg", Some(self.mass))?;
        Fault::positive("craft", "thrust_n", self.thrust)?;
        within(
            "craft.specific_impulse_s",
            self.specific_impulse,
            50.0..=1e5,
        )?;
        within("limits.max_days", self.max_days, 1.0..=MAX_DAYS)?;
        let days = (self.window.end - self.window.start) / periapse_astro_core::constants::DAY;
        let rule = format!(
            "the window must end no earlier than it starts, and within {MAX_DAYS} days of that"
        );
        Fault::unless((0.0..=MAX_DAYS).contains(&days), "launch.latest", rule)?;
        within("launch.coast_days", self.coast_days, 0.0..=self.max_days)?;
        let (perigee, apogee) = Fault::ends("parking", "altitude_km", &self.parking_altitudes)?;
        within("parking.altitude_km", perigee, 100.0..=150_000.0)?;
        within("parking.altitude_km", apogee, 100.0..=250_000.0)?;
        within(
            "parking.inclination_deg",
            self.parking_inclination_deg,
            0.0..=180.0,
        )?;
        Fault::at(
            "parking.max_impulse_km_s",
            check::non_negative("max_impulse_km_s", self.max_impulse),
        )?;
        if let Destination::Orbit {
            altitudes,
            inclination_deg,
        } = &self.target
        {
            let (perilune, apolune) = Fault::ends("target", "altitude_km", altitudes)?;
            within("target.altitude_km", perilune, 10.0..=30_000.0)?;
            within("target.altitude_km", apolune, 10.0..=30_000.0)?;
            within(
                "target.inclination_deg",
                inclination_deg.unwrap_or(0.0),
                0.0..=180.0,
            )?;
        }
        if let Some([area, coefficient]) = self.pressure {
            Fault::positive("forces", "sunlit_area_m2", Some(area))?;
            within("forces.pressure_coefficient", coefficient, 0.0..=2.0)?;
        }
        let is_lunar =
            |(field, _): &(GravityField, usize)| (field.mu() / Body::MOON.mu - 1.0).abs() < 0.01;
        Fault::unless(
            self.lunar_field.as_ref().is_none_or(is_lunar),
            "forces.lunar_field",
            "this gravity field is not the Moon's",
        )
    }
}
