//! The Sun, the planets and their moons, as forces and as frames to patch between.

use std::fmt;
use std::sync::{Arc, OnceLock};

use periapse_astro_core::conic::sphere_of_influence;
use periapse_astro_core::ephemeris::{Ephemeris, Fitted, MeanElements, MoonOrbit};
use periapse_astro_core::internal::paths::{Combination, overlap};
use periapse_astro_core::time::Span;
use periapse_astro_core::{Body, State};

use crate::Result;
use crate::force::{J2, PointMass, Relativity, ThirdBodies};

/// A moon with this share of its system's mass is felt apart from its planet even outside the
/// sphere of influence. Taking the Earth and Moon as one mass there costs thousands of km in a year.
const HEAVY_MOON: f64 = 1e-3;

type Path = Arc<dyn Ephemeris>;

/// The paths of the planets about the Sun, and the forces that follow from them.
///
/// Between planets a craft flies under [`Self::cruise`], about the Sun. Within a sphere of
/// influence it flies under [`Self::encounter`], about the planet's centre, which
/// [`Self::centre`] locates. Both use the ecliptic axes of J2000.
///
/// The moons are those of [`MoonOrbit`], and a planet's centre follows from them, unless
/// [`Self::with_moon`] and [`Self::with_centre`] give better, as a kernel can.
#[derive(Clone, Default)]
pub struct SolarSystem {
    planets: Vec<(Body, Path)>,
    /// The centres and moons that were given.
    members: Vec<(Body, Path)>,
    /// The planets as a force, tabulated on first use.
    pull: OnceLock<ThirdBodies>,
}

impl SolarSystem {
    /// The eight planets over `span`, from JPL's approximate elements, fitted for speed.
    ///
    /// # Errors
    /// If `span` reaches outside 3000 BC to 3000 AD.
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
    ///
    /// # Errors
    /// The first that `source` gives.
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

    /// Gives the path about the Sun of the centre of `planet`.
    #[must_use]
    pub fn with_centre(self, planet: Body, path: impl Ephemeris + 'static) -> Self {
        self.with_member(planet, Arc::new(path))
    }

    /// Gives the path of `moon`, one of [`Body::moons`], about the centre of its planet.
    #[must_use]
    pub fn with_moon(self, moon: Body, path: impl Ephemeris + 'static) -> Self {
        self.with_member(moon, Arc::new(path))
    }

    fn with_member(mut self, body: Body, path: Path) -> Self {
        self.members.push((body, path));
        self.pull.take();
        self
    }

    fn given(&self, body: Body) -> Option<Path> {
        let found = (self.members.iter()).rfind(|(member, _)| member.name == body.name);
        found.map(|(_, path)| path.clone())
    }

    fn moon(&self, moon: Body) -> Result<Path> {
        Ok(match self.given(moon) {
            Some(path) => path,
            None => Arc::new(MoonOrbit::of(moon)?),
        })
    }

    /// The path about the Sun of the centre of `planet`.
    fn centre_path(&self, planet: Body) -> Result<Path> {
        if let Some(path) = self.given(planet) {
            return Ok(path);
        }
        let mut terms = vec![(1.0, self.barycentre(planet)?)];
        for moon in planet.moons() {
            terms.push((-moon.mu / planet.system_mu, self.moon(moon)?));
        }
        Ok(Arc::new(Combination(terms)))
    }

    /// The point masses that stand for `planet` and its moons in cruise.
    fn masses(&self, planet: Body, barycentre: &Path) -> Vec<(f64, Path)> {
        let is_heavy = |moon: &Body| moon.mu > HEAVY_MOON * planet.system_mu;
        let apart = |moon: Body| {
            self.given(planet).or(self.given(moon))?;
            let centre = self.centre_path(planet).ok()?;
            let terms = vec![(1.0, centre.clone()), (1.0, self.moon(moon).ok()?)];
            let about_the_sun: Path = Arc::new(Combination(terms));
            Some(vec![
                (planet.system_mu - moon.mu, centre),
                (moon.mu, about_the_sun),
            ])
        };
        (planet.moons().find(is_heavy).and_then(apart))
            .unwrap_or_else(|| vec![(planet.system_mu, barycentre.clone())])
    }

    /// `path`, which is about the Sun, or else the Sun itself, as seen from `planet`. Unless its
    /// centre was given, its barycentre serves, which is far quicker to locate.
    fn seen_from(&self, planet: Body, path: Option<Path>) -> Result<Combination> {
        let observer = (self.given(planet)).map_or_else(|| self.barycentre(planet), Ok)?;
        let target = path.map(|path| (1.0, path));
        Ok(Combination(
            target.into_iter().chain([(-1.0, observer)]).collect(),
        ))
    }

    /// The path about the Sun of the barycentre of `planet` and its moons.
    ///
    /// # Errors
    /// If `planet` is not in this system.
    pub fn barycentre(&self, planet: Body) -> Result<Arc<dyn Ephemeris>> {
        let found = (self.planets.iter()).find(|(body, _)| body.name == planet.name);
        let missing = || periapse_astro_core::Error::MissingBody {
            body: planet.name,
            ephemeris: "this solar system".to_owned(),
        };
        Ok(found.ok_or_else(missing)?.1.clone())
    }

    /// The state about the Sun of the centre of `planet`, which its moons displace.
    ///
    /// # Errors
    /// If `planet` is not in this system, or its path or a moon's does not cover `time`.
    pub fn centre(&self, planet: Body, time: f64) -> Result<State> {
        Ok(self.centre_path(planet)?.state_at(time)?)
    }

    /// The radius of the sphere of influence of `planet` at `time`.
    ///
    /// # Errors
    /// If `planet` is not in this system, or its path does not cover `time`.
    pub fn sphere_of_influence(&self, planet: Body, time: f64) -> Result<f64> {
        let distance = self.barycentre(planet)?.state_at(time)?.r.norm();
        Ok(sphere_of_influence(
            planet.system_mu,
            Body::SUN.mu,
            distance,
        )?)
    }

    /// The Sun with relativity, and each planet with its moons as one mass. The Earth and the Moon
    /// are two if the path of either was given.
    pub fn cruise(&self) -> (PointMass, ThirdBodies, Relativity) {
        let planets = self.pull.get_or_init(|| {
            let (mut planets, mut span) = (ThirdBodies::new(), Span::ALWAYS);
            let masses = |(planet, path): &(Body, Path)| self.masses(*planet, path);
            for (mu, path) in self.planets.iter().flat_map(masses) {
                span = overlap(span, path.span());
                planets = planets.with_shared(mu, path);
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
    ///
    /// # Errors
    /// If `planet` is not in this system.
    pub fn encounter(
        &self,
        planet: Body,
        time: f64,
    ) -> Result<(PointMass, J2, ThirdBodies, Relativity)> {
        let mut others = ThirdBodies::new().with(Body::SUN.mu, self.sun_from(planet)?);
        for (other, path) in self
            .planets
            .iter()
            .filter(|(body, _)| body.name != planet.name)
        {
            others = others.with(other.system_mu, self.seen_from(planet, Some(path.clone()))?);
        }
        for moon in planet.moons() {
            others = others.with_shared(moon.mu, self.moon(moon)?);
        }
        let oblateness = J2::of(planet).pole(planet.orientation.pole(time));
        Ok((
            PointMass::of(planet),
            oblateness,
            others,
            Relativity::of(planet),
        ))
    }

    /// The path of the Sun about `planet`, for radiation pressure near it.
    ///
    /// # Errors
    /// If `planet` is not in this system.
    pub fn sun_from(&self, planet: Body) -> Result<impl Ephemeris + use<>> {
        self.seen_from(planet, None)
    }
}

impl fmt::Debug for SolarSystem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names = self.planets.iter().map(|(planet, _)| planet.name);
        f.debug_list().entries(names).finish()
    }
}
