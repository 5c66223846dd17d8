//! What a body may be orbiting, when its states are about some centre.

use super::{Sample, oblate};
use crate::conic::generic::propagate;
use crate::ephemeris::{Ephemeris, MeanElements};
use crate::internal::naif::{SOLAR_SYSTEM_BARYCENTRE, body_of};
use crate::time::Span;
use crate::{Body, State};

/// An attracting body, and its place about the centre.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Focus {
    gravity: Gravity,
    /// Its place is the sum of these weights times these planets' places about the Sun.
    planets: Vec<(f64, MeanElements)>,
}

#[derive(Clone, Debug, PartialEq)]
enum Gravity {
    /// The polynomial does all the work.
    None,
    /// That of a point with this gravitational parameter.
    Point(f64),
    Oblate(Box<Body>),
}

impl Focus {
    /// The centre as a point, the Sun, the centre with its J2, and nothing.
    pub fn candidates(centre: Option<i32>) -> Vec<Self> {
        let at_centre = |gravity| Self {
            gravity,
            planets: Vec::new(),
        };
        let body = centre.and_then(body_of);
        let sun = match body {
            Some(body) => {
                let planet = body.planet().or_else(|| Body::from_name(body.name));
                planet.and_then(|planet| Self::sun_among([(1.0, planet)]))
            }
            None if centre == Some(SOLAR_SYSTEM_BARYCENTRE) => Self::sun_about_barycentre(),
            None => None,
        };
        let point = body.map(|body| at_centre(Gravity::Point(body.mu)));
        let oblate = (body.filter(|body| body.j2 > 0.0 && body.naif_id != Body::SUN.naif_id))
            .map(|body| at_centre(Gravity::Oblate(Box::new(body))));
        let all = [point, sun, oblate, Some(at_centre(Gravity::None))];
        all.into_iter().flatten().collect()
    }

    /// The giant planets place it to a few thousand km, in a million.
    fn sun_about_barycentre() -> Option<Self> {
        let giants = [Body::JUPITER, Body::SATURN, Body::URANUS, Body::NEPTUNE];
        let total = Body::SUN.mu + giants.iter().map(|giant| giant.system_mu).sum::<f64>();
        Self::sun_among(giants.map(|giant| (giant.system_mu / total, giant)))
    }

    /// The Sun, about the weighted sum of these planets.
    fn sun_among<const N: usize>(planets: [(f64, Body); N]) -> Option<Self> {
        let opposite = |(weight, planet): (f64, Body)| {
            Some((-weight, MeanElements::jpl_3000bc_3000ad(planet).ok()?))
        };
        Some(Self {
            gravity: Gravity::Point(Body::SUN.mu),
            planets: planets.into_iter().map(opposite).collect::<Option<_>>()?,
        })
    }

    fn place(&self, time: f64) -> State {
        (self.planets.iter()).fold(State::default(), |sum, (weight, planet)| {
            let State { r, v } = planet.state_unchecked(time);
            State::new(sum.r + r * *weight, sum.v + v * *weight)
        })
    }

    /// A state about the centre, as one about the focus.
    pub fn about(&self, (time, state): Sample) -> Sample {
        let place = self.place(time);
        (time, State::new(state.r - place.r, state.v - place.v))
    }

    /// The state at `time`, about the centre, of a body that coasts from `start` about the focus.
    pub fn coast(&self, start: Sample, time: f64) -> State {
        let coasted: State = match &self.gravity {
            Gravity::None => return State::default(),
            Gravity::Point(mu) => propagate(*mu, start.1.into(), time - start.0).into(),
            Gravity::Oblate(body) => oblate::coast(body, start, time),
        };
        let place = self.place(time);
        State::new(coasted.r + place.r, coasted.v + place.v)
    }
}

/// A conic about the Sun, whose states are about the solar system's barycentre.
pub(in crate::ephemeris) struct BarycentricConic {
    sun: Focus,
    start: Sample,
}

impl BarycentricConic {
    /// The conic through `row`, which is about the barycentre.
    pub fn through(row: Sample) -> Option<Self> {
        let sun = Focus::sun_about_barycentre()?;
        let start = sun.about(row);
        Some(Self { sun, start })
    }
}

impl Ephemeris for BarycentricConic {
    fn span(&self) -> Span {
        (self.sun.planets.first()).map_or(Span::ALWAYS, |(_, planet)| planet.span())
    }

    fn state_unchecked(&self, time: f64) -> State {
        self.sun.coast(self.start, time)
    }
}
