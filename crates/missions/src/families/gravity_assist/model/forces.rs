//! The forces on a perturbed tour.

use periapse_astro_core::{Body, State, check};
use periapse_dynamics::force::{Drag, J2, PointMass, RadiationPressure, Relativity, ThirdBodies};
use periapse_dynamics::{Craft, SolarSystem};

use super::air::Air;
use crate::Result;
use crate::bodies::Waypoint;

/// One type for both kinds of place, so that each integrator is compiled once.
pub(crate) type Field = (
    PointMass,
    J2,
    ThirdBodies,
    Relativity,
    RadiationPressure,
    Option<Drag<Air>>,
);

/// The usual figure for a compact craft in free molecular flow.
const DRAG_COEFFICIENT: f64 = 2.2;

/// The planets and moons that pull on a [`PerturbedTour`](crate::gravity_assist::PerturbedTour), and
/// the craft that sunlight and air push on.
#[derive(Clone, Debug)]
pub struct Forces {
    pub(crate) system: SolarSystem,
    /// Held constant, kg. Only radiation pressure and drag feel it.
    pub(crate) mass: f64,
    area_m2: f64,
    reflectivity: f64,
    drag_coefficient: f64,
}

impl Forces {
    /// A craft of `mass` kg in `system`. A `reflectivity` of 1 is black, and 2 a mirror.
    ///
    /// # Errors
    /// A mass that is not positive, or a negative area or reflectivity.
    pub fn new(system: SolarSystem, mass: f64, area_m2: f64, reflectivity: f64) -> Result<Self> {
        Ok(Self {
            system,
            mass: check::positive("the mass", mass)?,
            area_m2: check::non_negative("the area", area_m2)?,
            reflectivity: check::non_negative("the reflectivity", reflectivity)?,
            drag_coefficient: DRAG_COEFFICIENT,
        })
    }

    /// Sets the drag coefficient. Default: 2.2.
    ///
    /// # Errors
    /// A negative one.
    pub fn drag_coefficient(mut self, coefficient: f64) -> Result<Self> {
        self.drag_coefficient = check::non_negative("the drag coefficient", coefficient)?;
        Ok(self)
    }

    /// About the centre of `planet` near `time` or, with none, about the Sun.
    pub(crate) fn field(&self, planet: Option<Body>, time: f64) -> Result<Field> {
        let light = RadiationPressure::new(self.area_m2, self.reflectivity);
        let Some(planet) = planet else {
            let (sun, planets, relativity) = self.system.cruise();
            return Ok((sun, J2::of(Body::SUN), planets, relativity, light, None));
        };
        let (centre, oblateness, others, relativity) = self.system.encounter(planet, time)?;
        let light = light
            .sun(self.system.sun_from(planet)?)
            .shadow(planet.radius);
        let drag = Drag::new(
            planet,
            Air::of(planet)?,
            self.area_m2,
            self.drag_coefficient,
        )
        .pole(planet.orientation.pole(time));
        Ok((centre, oblateness, others, relativity, light, Some(drag)))
    }

    /// The state about the Sun of the origin of [`Self::field`].
    pub(crate) fn origin(&self, planet: Option<Body>, time: f64) -> Result<State> {
        Ok(planet.map_or(Ok(State::default()), |planet| {
            self.system.centre(planet, time)
        })?)
    }

    /// `craft` about the Sun if `sense` is 1, or back about `planet` if it is -1.
    pub(crate) fn shift(&self, planet: Option<Body>, craft: &Craft, sense: f64) -> Result<Craft> {
        let (origin, State { r, v }) = (self.origin(planet, craft.time)?, craft.state);
        Ok(Craft {
            state: State::new(r + origin.r * sense, v + origin.v * sense),
            ..*craft
        })
    }
}

/// The planet that `waypoint` is, if it is one.
pub(crate) fn planet(waypoint: &Waypoint) -> Option<Body> {
    let same = |planet: &Body| {
        planet.name.eq_ignore_ascii_case(&waypoint.name)
            && (planet.mu, planet.radius) == (waypoint.mu, waypoint.radius)
    };
    Body::PLANETS.into_iter().find(same)
}
