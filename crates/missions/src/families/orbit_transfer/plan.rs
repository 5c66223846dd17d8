//! What a transfer may do, and the rules that it must keep.

use std::f64::consts::PI;
use std::sync::Arc;

use periapse_astro_core::constants::DAY;
use periapse_astro_core::ephemeris::{Ephemeris, Fitted, MeanElements};
use periapse_astro_core::time::{Span, seconds_past_j2000};
use periapse_astro_core::{Body, Epoch, Matrix3, State, check};

use super::model::Transfer;
use crate::bodies::equator_of;
use crate::input::Fault;
use crate::thrust::spiral::Orbit;
use crate::thrust::world::{Drive, Sun, World};

/// The longest transfer, which is ten years.
const MAX_DAYS: f64 = 3653.0;

/// A transfer on an engine of constant thrust. It needs a [craft](Self::craft).
///
/// By default it takes the least time, about a point mass that casts no shadow.
#[derive(Clone, Debug, PartialEq)]
pub struct Plan {
    centre: Body,
    epoch: Epoch,
    orbits: [Orbit; 2],
    /// The mass, the thrust and the specific impulse.
    craft: [f64; 3],
    is_timed: bool,
    max_days: Option<f64>,
    min_periapsis_altitude: Option<f64>,
    has_j2: bool,
    has_eclipses: bool,
}

impl Plan {
    /// About any body, from `from` at `epoch` to `to`. The first orbit needs a semi-major axis, and the second at
    /// least one element.
    pub fn new(centre: Body, epoch: Epoch, from: Orbit, to: Orbit) -> Self {
        Self {
            centre,
            epoch,
            orbits: [from, to],
            craft: [0.0; 3],
            is_timed: true,
            max_days: None,
            min_periapsis_altitude: None,
            has_j2: false,
            has_eclipses: false,
        }
    }

    /// Sets the first mass, and the engine.
    #[must_use]
    pub fn craft(mut self, mass_kg: f64, thrust_n: f64, specific_impulse_s: f64) -> Self {
        self.craft = [mass_kg, thrust_n, specific_impulse_s];
        self
    }

    /// Sets the longest that it may take, up to ten years.
    #[must_use]
    pub fn max_days(mut self, days: f64) -> Self {
        self.max_days = Some(days);
        self
    }

    /// Seeks the least propellant within [`Self::max_days`], in place of the least time.
    #[must_use]
    pub fn least_propellant(mut self) -> Self {
        self.is_timed = false;
        self
    }

    /// Keeps the osculating periapsis at least this high, to within 1 km.
    #[must_use]
    pub fn min_periapsis_altitude(mut self, km: f64) -> Self {
        self.min_periapsis_altitude = Some(km);
        self
    }

    /// Sets whether the centre's oblateness is felt.
    #[must_use]
    pub fn j2(mut self, is_felt: bool) -> Self {
        self.has_j2 = is_felt;
        self
    }

    /// Sets whether the engine is off in any part of the centre's shadow.
    #[must_use]
    pub fn eclipses(mut self, stop_the_engine: bool) -> Self {
        self.has_eclipses = stop_the_engine;
        self
    }

    pub(super) fn name(&self) -> String {
        format!("An orbit transfer about {}", self.centre.name)
    }

    pub(super) fn checked(&self) -> Result<Transfer, Fault> {
        let ([mass, thrust, impulse], [from, to]) = (self.craft, &self.orbits);
        for (name, value) in ["mass_kg", "thrust_n", "specific_impulse_s"]
            .into_iter()
            .zip(self.craft)
        {
            Fault::positive("craft", name, Some(value))?;
        }
        let days = Fault::positive("limits", "max_days", self.max_days)?.unwrap_or(MAX_DAYS);
        Fault::unless(
            days <= MAX_DAYS,
            "limits.max_days",
            format!("a transfer may take at most {MAX_DAYS} days"),
        )?;
        Fault::unless(
            self.is_timed || self.max_days.is_some(),
            "minimise",
            "the least propellant needs `max_days` under [limits]",
        )?;
        let altitude = self
            .min_periapsis_altitude
            .map(|it| check::non_negative("the lowest altitude", it));
        let lowest = Fault::at("limits.min_periapsis_altitude_km", altitude.transpose())?
            .map(|it| it + self.centre.radius);
        Fault::unless(
            from.semi_major_axis.is_some(),
            "from",
            "the first orbit needs `semi_major_axis_km`",
        )?;
        let is_aimed = Orbit {
            true_anomaly: None,
            ..*to
        } != Orbit::default();
        Fault::unless(
            is_aimed,
            "to",
            "the target needs an element other than the true anomaly",
        )?;
        for (table, orbit) in [("from", from), ("to", to)] {
            check_orbit(table, orbit, self.centre.radius, lowest)?;
        }

        let start = seconds_past_j2000(self.epoch);
        let (axes, mut world) = (
            equator_of(self.centre.name, start),
            World::of(self.centre.into()),
        );
        (world.j2, world.has_eclipses) =
            (self.centre.j2 * f64::from(self.has_j2), self.has_eclipses);
        if self.has_eclipses {
            Fault::unless(
                self.centre != Body::SUN,
                "forces.eclipses",
                "the Sun casts no shadow",
            )?;
            let span = Span {
                start: start - DAY,
                end: start + 1.1 * MAX_DAYS * DAY,
            };
            let path = Arc::new(Fault::at("epoch", sun_about(self.centre, &axes, span))?);
            world.sun = Some(Sun { mu: 0.0, path });
        }
        Ok(Transfer {
            centre: self.centre,
            axes,
            world,
            drive: Drive::new(thrust, impulse),
            mass,
            start,
            orbits: self.orbits,
            is_timed: self.is_timed,
            max_seconds: days * DAY,
            lowest,
        })
    }
}

fn check_orbit(table: &str, orbit: &Orbit, radius: f64, lowest: Option<f64>) -> Result<(), Fault> {
    let angles = [orbit.node, orbit.argument_of_periapsis, orbit.true_anomaly];
    let rules = [
        (
            "semi_major_axis_km",
            orbit.semi_major_axis,
            radius..=1e12,
            "above the centre's radius",
        ),
        (
            "eccentricity",
            orbit.eccentricity,
            0.0..=0.97,
            "from 0 to 0.97",
        ),
        (
            "inclination_deg",
            orbit.inclination,
            0.0..=PI,
            "from 0 to 180",
        ),
        ("node_deg", angles[0], -1e3..=1e3, "a finite angle"),
        (
            "argument_of_periapsis_deg",
            angles[1],
            -1e3..=1e3,
            "a finite angle",
        ),
        ("true_anomaly_deg", angles[2], -1e3..=1e3, "a finite angle"),
    ];
    for (key, value, range, rule) in rules {
        Fault::unless(
            value.is_none_or(|it| range.contains(&it)),
            &format!("{table}.{key}"),
            format!("`{key}` must be {rule}"),
        )?;
    }
    let (highest, floor) = (
        orbit
            .periapsis()
            .or(orbit.semi_major_axis)
            .unwrap_or(f64::INFINITY),
        lowest.unwrap_or(radius),
    );
    let rule = format!(
        "its periapsis is at an altitude of {:.1} km, below the lowest, {:.1} km",
        highest - radius,
        floor - radius
    );
    Fault::unless(highest >= floor - 1e-6, table, rule)
}

/// By the built-in planets, which place a shadow to a minute of arc. A moon is taken to be at its planet.
fn sun_about(centre: Body, axes: &Matrix3<f64>, span: Span) -> periapse_astro_core::Result<Fitted> {
    let planet = MeanElements::jpl(centre.planet().unwrap_or(centre), span)?;
    Fitted::new(span, |time| {
        planet
            .state_at(time)
            .map(|it| State::new(axes * -it.r, axes * -it.v))
    })
}
