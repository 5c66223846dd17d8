//! The path of a body that has a NAIF code: from the kernels, or else from the built-in planets.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use periapse_astro_core::constants::DAY;
use periapse_astro_core::ephemeris::{Ephemeris, Fitted, Kernel, MeanElements, MoonOrbit};
use periapse_astro_core::internal::naif::{self, SOLAR_SYSTEM_BARYCENTRE};
use periapse_astro_core::internal::paths::{Combination, instant, overlap};
use periapse_astro_core::time::Span;
use periapse_astro_core::{Body, State};
use periapse_dynamics::SolarSystem;

use crate::output::add_new;
use crate::{Error, Result};

pub(super) const SUN: i32 = Body::SUN.naif_id;
/// A year more each way lets points just outside a search's bounds be evaluated.
const MARGIN: f64 = 366.0 * DAY;

pub(super) struct Paths {
    /// It may have no files.
    kernel: Kernel,
    /// Whether the kernels have planets. If so, the built-in ones are never mixed with them.
    has_planets: bool,
    warnings: Mutex<Vec<String>>,
}

fn planets() -> impl Iterator<Item = Body> + Clone {
    Body::PLANETS.into_iter().chain([Body::PLUTO])
}

fn planet_codes() -> impl Iterator<Item = i32> + Clone {
    planets().flat_map(|planet| [planet.naif_id, planet.barycentre().naif_id])
}

impl Paths {
    pub fn load(kernels: &[PathBuf]) -> Result<Self> {
        let kernel = Kernel::load_all(kernels)?;
        let orbits = |code, centre| !kernel.coverage(code, centre).is_empty();
        let is_placed = |code| orbits(code, SUN) || orbits(code, SOLAR_SYSTEM_BARYCENTRE);
        Ok(Self {
            has_planets: planet_codes().any(is_placed),
            kernel,
            warnings: Mutex::default(),
        })
    }

    pub fn warn(&self, warning: String) {
        let mut warnings = self.warnings.lock().unwrap_or_else(PoisonError::into_inner);
        add_new(&mut warnings, [warning]);
    }

    pub fn warnings(&self) -> Vec<String> {
        (self.warnings.lock().unwrap_or_else(PoisonError::into_inner)).clone()
    }

    /// The path of a body about the Sun, over at least `span`.
    pub fn about_the_sun(&self, code: i32, span: Span) -> Result<Arc<dyn Ephemeris>> {
        let Some([target, anchor]) = self.anchored(code, span) else {
            return self.built_in(code, span);
        };
        let fitted = Arc::new(self.fit([target, anchor], span)?);
        Ok(match anchor {
            SUN => fitted,
            _ => Arc::new(Combination(vec![
                (1.0, fitted),
                (1.0, self.built_in(anchor, span)?),
            ])),
        })
    }

    /// The path of a body about a planet, over at least `span`.
    pub fn about(&self, planet: Body, code: i32, span: Span) -> Result<Arc<dyn Ephemeris>> {
        if code == planet.naif_id {
            return Ok(Arc::new(Combination(Vec::new())));
        }
        if let Some(codes) = self.joined([code, planet.naif_id], span) {
            return Ok(Arc::new(self.fit(codes, span)?));
        }
        if let Some(moon) = planet.moons().find(|moon| moon.naif_id == code) {
            let accuracy = match moon == Body::MOON {
                true => "the built-in Moon is good to about 600 km".to_owned(),
                false => format!(
                    "the built-in moons of {} are good to a few degrees",
                    planet.name
                ),
            };
            self.warn(format!(
                "{accuracy}: for real dates of flight, give a kernel"
            ));
            return Ok(Arc::new(MoonOrbit::of(moon)?));
        }
        Ok(Arc::new(Combination(vec![
            (1.0, self.about_the_sun(code, span)?),
            (-1.0, self.about_the_sun(planet.naif_id, span)?),
        ])))
    }

    /// The state of one body about another, with no fit between.
    pub fn state(&self, codes: [i32; 2], time: f64) -> Result<State> {
        if codes[0] == codes[1] {
            return Ok(State::default());
        }
        if let Some([target, centre]) = self.joined(codes, instant(time)) {
            return Ok(self.kernel.state_of(target, centre, time)?);
        }
        let about_the_sun = |code| -> Result<State> {
            let [target, anchor] = self.anchored(code, instant(time)).unwrap_or([code; 2]);
            let near = self.kernel.state_of(target, anchor, time)?;
            let far = self.built_in(anchor, instant(time))?.state_at(time)?;
            Ok(State::new(near.r + far.r, near.v + far.v))
        };
        let (body, centre) = (about_the_sun(codes[0])?, about_the_sun(codes[1])?);
        Ok(State::new(body.r - centre.r, body.v - centre.v))
    }

    /// The planets and moons as forces over `span`, with each that the kernels have taken from them.
    /// `met` gives the dates on which the craft may be near a planet.
    pub fn forces(&self, span: Span, met: impl Fn(Body) -> Option<Span>) -> Result<SolarSystem> {
        if !self.has_planets {
            return Ok(SolarSystem::mean_elements(span)?);
        }
        let covers = |code, centre, span| self.kernel.coverage_around(code, centre, span).is_ok();
        let mut system = SolarSystem::default();
        for planet in planets() {
            let (centre, barycentre) = (planet.naif_id, planet.barycentre().naif_id);
            let covered = [barycentre, centre]
                .into_iter()
                .find(|&code| covers(code, SUN, span));
            if covered.is_some() || planet != Body::PLUTO {
                system = system.with(planet, self.about_the_sun(covered.unwrap_or(centre), span)?);
            }
            // The Moon is felt apart from the Earth all the way.
            let Some(dates) = (planet == Body::EARTH).then_some(span).or(met(planet)) else {
                continue;
            };
            if covers(centre, SUN, dates) {
                system = system.with_centre(planet, self.fit([centre, SUN], dates)?);
            }
            for moon in planet.moons() {
                if covers(moon.naif_id, centre, dates) {
                    system =
                        system.with_moon(moon, self.kernel.fit_of(moon.naif_id, centre, dates)?);
                } else if self.kernel.codes().contains(&moon.naif_id) {
                    self.warn(format!(
                        "the kernels do not give the moons of {} from {dates}, so the built-in \
                         approximate ones are used",
                        planet.name
                    ));
                }
            }
        }
        Ok(system)
    }

    /// The codes under which the kernels give one body about another, if they ever do.
    fn joined(&self, codes: [i32; 2], span: Span) -> Option<[i32; 2]> {
        let used = self.kernel.stand_ins(codes, span);
        if codes[0] == codes[1] || self.kernel.coverage(used[0], used[1]).is_empty() {
            return None;
        }
        if codes.contains(&Body::EARTH.naif_id) && !used.contains(&Body::EARTH.naif_id) {
            self.warn(
                "the kernels do not give Earth (399) on these dates, so the Earth-Moon barycentre \
                 (3) is used, which is up to 4,900 km and 13 m/s from it"
                    .to_owned(),
            );
        }
        Some(used)
    }

    /// A body and what the kernels give it about: the Sun if they can, or else something built in.
    fn anchored(&self, code: i32, span: Span) -> Option<[i32; 2]> {
        let others = [SOLAR_SYSTEM_BARYCENTRE].into_iter().chain(planet_codes());
        let is_built_in = code == SUN || others.clone().any(|other| other == code);
        let mut anchors = [SUN].into_iter().chain(others.filter(|_| !is_built_in));
        anchors.find_map(|anchor| self.joined([code, anchor], span))
    }

    fn fit(&self, [target, centre]: [i32; 2], span: Span) -> Result<Fitted> {
        let held = self.kernel.coverage_around(target, centre, span)?;
        let within = |margin: f64| {
            let start = span.start.min(span.end) - margin;
            let end = span.end.max(span.start) + margin;
            (self.kernel).fit_of(target, centre, overlap(held, Span { start, end }))
        };
        // A segment that cannot be read must not matter outside the mission's dates.
        Ok(within(MARGIN).or_else(|_| within(1.0))?)
    }

    fn built_in(&self, code: i32, span: Span) -> Result<Arc<dyn Ephemeris>> {
        if code == SUN {
            return Ok(Arc::new(Combination(Vec::new())));
        }
        let held = self.kernel.codes();
        let is_planet =
            |planet: &Body| [planet.naif_id, planet.barycentre().naif_id].contains(&code);
        match planets().find(is_planet) {
            Some(planet) if !self.has_planets => {
                if !held.is_empty() {
                    let warning =
                        "the kernels have no planets, so the built-in approximate ones are used";
                    self.warn(warning.to_owned());
                }
                Ok(Arc::new(MeanElements::jpl(planet, span)?))
            }
            None if !self.has_planets && code == SOLAR_SYSTEM_BARYCENTRE => {
                self.warn(
                    "no kernel has the Sun, so it is placed about the solar system's barycentre by \
                     the built-in planets, to about 3,000 km: give a planetary kernel for better"
                        .to_owned(),
                );
                let total = Body::SUN.mu + planets().map(|it| it.system_mu).sum::<f64>();
                let term = |planet: Body| -> Result<(f64, Arc<dyn Ephemeris>)> {
                    Ok((
                        planet.system_mu / total,
                        Arc::new(MeanElements::jpl(planet, span)?),
                    ))
                };
                Ok(Arc::new(Combination(
                    planets().map(term).collect::<Result<_>>()?,
                )))
            }
            _ => Err(missing(code, &held)),
        }
    }
}

fn missing(code: i32, held: &[i32]) -> Error {
    const LISTED: usize = 40;
    let body = naif::describe(code);
    let mut codes: Vec<_> = held.iter().take(LISTED).map(i32::to_string).collect();
    codes.extend((held.len() > LISTED).then(|| "...".to_owned()));
    Error::Lookup(match held {
        [] => format!("JPL's table of approximate elements has no data for {body}: give a kernel"),
        _ => format!(
            "the kernels have no data for {body} about the Sun (10); their codes are {}",
            codes.join(", ")
        ),
    })
}
