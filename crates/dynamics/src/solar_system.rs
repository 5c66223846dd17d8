//! The Sun, the planets and their moons, as forces and as frames to patch between.

use std::fmt;
use std::sync::{Arc, OnceLock};

use periapse_astro_core::conic::sphere_of_influence;
use periapse_astro_core::ephemeris::{Ephemeris, Fitted, MeanElements, MoonOrbit};
use periapse_astro_core::time::Span;
use periapse_astro_core::{Body, State};

use crate::Result;
use crate::force::{J2, PointMass, Relativity, ThirdBodies};

/// The paths of the planets about the Sun, and the forces that follow from them.
///
/// Between planets a craft flies under [`Self::cruise`], about the Sun. Within a sphere of
/// influence it flies under [`Self::encounter`], about the planet's centre, which
/// [`Self::centre`] locates. Both use the ecliptic axes of J2000.
#[derive(Clone, Default)]
pub struct SolarSystem {
    planets: Vec<(Body, Arc<dyn Ephemeris>)>,
    /// The planets as a force, tabulated on first use.
    pull: OnceLock<ThirdBodies>,
}

impl SolarSystem {
    /// The eight planets over `span`, from JPL's approximate elements, fitted for speed.
    pub fn mean_elements(span: Span) -> Result<Self> {
        Body::PLANETS
            .into_iter()
            .try_fold(Self::default(), |system, planet| {
                let elements = MeanElements::jpl(planet, span)?;
                // Over millennia the fit would be too large.
                Ok(match Fitted::new(span, |time| elements.state_at(time)) {
                    Ok(fitted) => system.with(planet, fitted),
                    Err(_) => system.with(planet, elements),
                })
            })
    }

    /// The eight planets, where `source` gives the path about the Sun of each one's
    /// [`Body::barycentre`]: for instance `|body| kernel.fit(body, Body::SUN, span)`.
    pub fn new<E: Ephemeris + 'static>(
        source: impl Fn(Body) -> periapse_astro_core::Result<E>,
    ) -> Result<Self> {
        Body::PLANETS
            .into_iter()
            .try_fold(Self::default(), |system, planet| {
                Ok(system.with(planet, source(planet.barycentre())?))
            })
    }

    /// Adds a body, or replaces the one of its name, given the path of its barycentre.
    #[must_use]
    pub fn with(mut self, planet: Body, barycentre: impl Ephemeris + 'static) -> Self {
        self.planets.retain(|(other, _)| other.name != planet.name);
        self.planets.push((planet, Arc::new(barycentre)));
        self.pull.take();
        self
    }

    /// The path about the Sun of the barycentre of `planet` and its moons.
    pub fn barycentre(&self, planet: Body) -> Result<Arc<dyn Ephemeris>> {
        let found = (self.planets.iter()).find(|(body, _)| body.name == planet.name);
        let missing = || periapse_astro_core::Error::MissingBody {
            body: planet.name,
            ephemeris: "this solar system".to_owned(),
        };
        Ok(found.ok_or_else(missing)?.1.clone())
    }

    /// The state about the Sun of the centre of `planet`, which its moons displace.
    pub fn centre(&self, planet: Body, time: f64) -> Result<State> {
        let mut centre = self.barycentre(planet)?.state_at(time)?;
        for moon in planet.moons() {
            let State { r, v } = MoonOrbit::of(moon)?.state_at(time)?;
            centre.r -= r * (moon.mu / planet.system_mu);
            centre.v -= v * (moon.mu / planet.system_mu);
        }
        Ok(centre)
    }

    /// The radius of the sphere of influence of `planet` at `time`.
    pub fn sphere_of_influence(&self, planet: Body, time: f64) -> Result<f64> {
        let distance = self.barycentre(planet)?.state_at(time)?.r.norm();
        Ok(sphere_of_influence(
            planet.system_mu,
            Body::SUN.mu,
            distance,
        )?)
    }

    /// The Sun with relativity, and each planet with its moons as one mass.
    pub fn cruise(&self) -> (PointMass, ThirdBodies, Relativity) {
        let planets = self.pull.get_or_init(|| {
            let (mut planets, mut span) = (ThirdBodies::new(), Span::ALWAYS);
            for (planet, path) in &self.planets {
                planets = planets.with_shared(planet.system_mu, path.clone());
                span = overlap(span, path.span());
            }
            // A span of centuries is too long for a table.
            planets.clone().tabulated(span).unwrap_or(planets)
        });
        (
            PointMass::of(Body::SUN),
            planets.clone(),
            Relativity::of(Body::SUN),
        )
    }

    /// `planet` with relativity and with J2 about its pole at `time`, its major moons, the Sun and
    /// the other planets.
    pub fn encounter(
        &self,
        planet: Body,
        time: f64,
    ) -> Result<(PointMass, J2, ThirdBodies, Relativity)> {
        let centre = self.barycentre(planet)?;
        let mut others = ThirdBodies::new().with(Body::SUN.mu, self.sun_from(planet)?);
        for (other, path) in self
            .planets
            .iter()
            .filter(|(body, _)| body.name != planet.name)
        {
            others = others.with(
                other.system_mu,
                SeenFrom(centre.clone(), Some(path.clone())),
            );
        }
        for moon in planet.moons() {
            others = others.with(moon.mu, MoonOrbit::of(moon)?);
        }
        let oblateness = J2::of(planet).pole(planet.orientation.pole(time));
        Ok((
            PointMass::of(planet),
            oblateness,
            others,
            Relativity::of(planet),
        ))
    }

    /// The path of the Sun about the barycentre of `planet`, for radiation pressure near it.
    pub fn sun_from(&self, planet: Body) -> Result<impl Ephemeris + use<>> {
        Ok(SeenFrom(self.barycentre(planet)?, None))
    }
}

impl fmt::Debug for SolarSystem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names = self.planets.iter().map(|(planet, _)| planet.name);
        f.debug_list().entries(names).finish()
    }
}

fn overlap(first: Span, second: Span) -> Span {
    Span {
        start: first.start.max(second.start),
        end: first.end.min(second.end),
    }
}

/// The second body, or else the origin, as seen from the first.
struct SeenFrom(Arc<dyn Ephemeris>, Option<Arc<dyn Ephemeris>>);

impl Ephemeris for SeenFrom {
    fn span(&self) -> Span {
        let first = self.0.span();
        self.1
            .as_ref()
            .map_or(first, |second| overlap(first, second.span()))
    }

    fn state_unchecked(&self, time: f64) -> State {
        let observer = self.0.state_unchecked(time);
        let target =
            (self.1.as_ref()).map_or_else(State::default, |path| path.state_unchecked(time));
        State::new(target.r - observer.r, target.v - observer.v)
    }
}
