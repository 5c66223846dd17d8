//! From a name to a body.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use periapse_astro_core::constants::JULIAN_CENTURY;
use periapse_astro_core::ephemeris::{BodyFile, Ephemeris, SmallBody};
use periapse_astro_core::internal::paths::{Combination, instant};
use periapse_astro_core::internal::{naif, text};
use periapse_astro_core::time::{Span, seconds_past_j2000};
use periapse_astro_core::{Body, Epoch, State};

use super::paths::{Paths, SUN};
use super::satellite;
use crate::bodies::Waypoint;
use crate::{Error, Inputs, Result};

/// Every body that [`Inputs`] make known: those of its body files and kernels, and the planets.
///
/// A name is that of a planet, a major moon or a barycentre (`Mars barycentre`, `SSB`); or else a
/// name, number or designation in a body file, of which the last wins; or else a NAIF code. A file
/// of just one body also takes the place of a planet or moon of its name.
///
/// ```
/// use periapse_missions::astro_core::{constants::AU, time::parse_date};
/// use periapse_missions::{Bodies, Inputs};
///
/// // With `.kernel("de440.bsp").bodies("MPCORB.DAT")`, "Ceres" would do too.
/// let bodies = Bodies::load(&Inputs::default())?;
/// let mars = bodies.state("Mars", "Earth", parse_date("2003-08-27")?)?;
/// assert!((mars.r.norm() / AU - 0.3727).abs() < 1e-3);
/// # Ok::<(), periapse_missions::Error>(())
/// ```
pub struct Bodies {
    paths: Paths,
    files: Vec<BodyFile>,
    /// What each name was found to be, since a catalogue takes a second to search.
    found: Mutex<BTreeMap<String, Target>>,
}

/// A body, which is at `offset` from the one of NAIF code `anchor`.
#[derive(Clone)]
pub(crate) struct Target {
    pub name: String,
    pub mu: f64,
    pub radius: f64,
    pub anchor: i32,
    pub offset: Option<Arc<dyn Ephemeris>>,
    /// The dates on which its orbit was given, if it is one conic.
    pub epochs: Vec<f64>,
}

impl Target {
    pub fn of_code(code: i32) -> Self {
        let body = naif::body_of(code);
        Self {
            name: match body {
                Some(body) if code >= SUN => body.name.to_owned(),
                Some(body) => format!("{} barycentre", body.name),
                None => code.to_string(),
            },
            mu: body.map_or(0.0, |body| body.mu),
            radius: body.map_or(0.0, |body| body.radius),
            anchor: code,
            offset: None,
            epochs: Vec::new(),
        }
    }

    /// On a conic about `centre`. It has the constants of any built-in body of its name.
    pub fn on_conic(
        name: &str,
        centre: Body,
        conic: impl Ephemeris + 'static,
        epochs: Vec<f64>,
    ) -> Self {
        let body = Body::from_name(name);
        Self {
            name: name.to_owned(),
            mu: body.map_or(0.0, |body| body.mu),
            radius: body.map_or(0.0, |body| body.radius),
            anchor: centre.naif_id,
            offset: Some(Arc::new(conic)),
            epochs,
        }
    }

    pub fn of_file(name: &str, body: SmallBody) -> Self {
        // Several asteroids have the names of moons, but none that of a planet.
        let is_hosted =
            |host: Body| [host.naif_id, host.barycentre().naif_id].contains(&body.centre);
        let planet = Body::from_name(name).filter(|it| it.planet().is_none_or(is_hosted));
        Self {
            name: name.to_owned(),
            mu: planet.map(|it| it.mu).or(body.mu).unwrap_or(0.0),
            radius: planet.map(|it| it.radius).or(body.radius).unwrap_or(0.0),
            anchor: body.centre,
            offset: Some(body.ephemeris),
            epochs: body.epoch.into_iter().collect(),
        }
    }

    /// The built-in body or barycentre that it is, if it is one.
    pub fn built_in(&self) -> Option<Body> {
        naif::body_of(self.anchor).filter(|_| self.offset.is_none())
    }

    /// Refuses what cannot be an end of an arc about `centre`, before its path is looked for.
    pub fn check_is_destination(&self, centre: Body) -> Result<()> {
        match self.built_in() {
            Some(body) if centre != Body::SUN => match body.planet().unwrap_or(body).name {
                host if host == centre.name => Ok(()),
                _ => Err(Error::Lookup(satellite::foreign(&self.name, centre))),
            },
            Some(Body { naif_id: SUN, .. }) => Err(Error::Lookup(
                "the Sun is the centre of each arc, so it cannot be an end of one".to_owned(),
            )),
            Some(body) => body.planet().map_or(Ok(()), |planet| {
                Err(Error::Lookup(satellite::refusal(&self.name, planet)))
            }),
            None => Ok(()),
        }
    }
}

impl Bodies {
    /// Opens the kernels and body files of `inputs`.
    ///
    /// # Errors
    /// A file that is missing, damaged or of no known format.
    pub fn load(inputs: &Inputs) -> Result<Self> {
        let files = inputs.bodies.iter().map(|path| Ok(BodyFile::open(path)?));
        Ok(Self {
            paths: Paths::load(&inputs.kernels)?,
            files: files.collect::<Result<_>>()?,
            found: Mutex::default(),
        })
    }

    /// The body called `name` as an end of arcs about the Sun, with a fast path over `span`.
    ///
    /// # Errors
    /// An unknown name, a moon, or dates that its source does not cover.
    pub fn waypoint(&self, name: &str, span: Span) -> Result<Waypoint> {
        self.waypoint_about(Body::SUN, name, span)
    }

    /// As [`Self::waypoint`], for arcs about `centre`, which is the Sun or a planet. A moon that the
    /// kernels lack is built in, with a warning.
    ///
    /// # Errors
    /// An unknown name, a body of another centre, or dates that its source does not cover.
    pub fn waypoint_about(&self, centre: Body, name: &str, span: Span) -> Result<Waypoint> {
        let target = self.find(name, [])?;
        target.check_is_destination(centre)?;
        self.locate(centre, &target, span)
    }

    /// Every body of the body files, with its path about `centre` over `span`. One whose record is
    /// damaged is left out, with a warning.
    ///
    /// # Errors
    /// If a file can no longer be read, or every record is damaged.
    pub fn catalogue(&self, centre: Body, span: Span) -> Result<Vec<Waypoint>> {
        let (mut found, mut faults, mut is_doubted) = (Vec::new(), Vec::new(), false);
        for file in &self.files {
            for body in file.all()? {
                let target = body.map(|body| Target::of_file(&body.name.clone(), body));
                // One warning of a doubtful epoch is enough.
                is_doubted =
                    is_doubted || target.as_ref().is_ok_and(|it| self.check_epochs(it, span));
                match (target.map_err(Error::from)).and_then(|it| self.path(centre, &it, span)) {
                    Ok(waypoint) => found.push(waypoint),
                    Err(fault) => faults.push(fault),
                }
            }
        }
        if found.is_empty() && !faults.is_empty() {
            return Err(faults.swap_remove(0));
        }
        if let Some(first) = faults.first() {
            let count = faults.len();
            (self.paths).warn(format!("bodies left out: {count}. The first: {first}"));
        }
        Ok(found)
    }

    /// The state of `body` about `centre`, in km and km/s in the ecliptic axes of J2000. A number
    /// as the centre is always a NAIF code.
    ///
    /// # Errors
    /// An unknown name, or a date that a source does not cover.
    pub fn state(&self, body: &str, centre: &str, epoch: Epoch) -> Result<State> {
        let time = seconds_past_j2000(epoch);
        let centre = match centre.trim().parse() {
            Ok(code) => Target::of_code(code),
            Err(_) => self.find(centre, [])?,
        };
        let body = self.find(body, [])?;
        let mut state = self.paths.state([body.anchor, centre.anchor], time)?;
        for (target, sign) in [(body, 1.0), (centre, -1.0)] {
            if let Some(offset) = &target.offset {
                self.check_epochs(&target, instant(time));
                let State { r, v } = offset.state_at(time)?;
                state = State::new(state.r + r * sign, state.v + v * sign);
            }
        }
        Ok(state)
    }

    /// Each thing so far that makes a path less exact than its files suggest.
    pub fn warnings(&self) -> Vec<String> {
        self.paths.warnings()
    }

    /// `others` are names that the caller knows, for the error.
    pub(crate) fn find<'a>(
        &self,
        name: &str,
        others: impl IntoIterator<Item = &'a str>,
    ) -> Result<Target> {
        let name = name.trim();
        let mut found = self.found.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(target) = found.get(name) {
            return Ok(target.clone());
        }
        let Some(target) = self.search(name)? else {
            let mut names = Vec::new();
            for file in &self.files {
                names.extend(
                    file.names()?
                        .iter()
                        .map(|name| without_number(name).to_owned()),
                );
            }
            names.extend(others.into_iter().map(str::to_owned));
            let planets = Body::ALL.iter().filter(|body| body.naif_id % 100 == 99);
            let names = (planets.map(|body| body.name)).chain(names.iter().map(String::as_str));
            return Err(Error::Lookup(text::unknown("body", name, names)));
        };
        found.insert(name.to_owned(), target.clone());
        Ok(target)
    }

    fn search(&self, name: &str) -> Result<Option<Target>> {
        let (built_in, number) = (naif::code_of(name), name.parse().ok());
        for file in self.files.iter().rev() {
            if (built_in.is_none() || file.only()?.is_some())
                && let Some(body) = file.find(name)?
            {
                // A number may also be a NAIF code, so results say which body it was taken for.
                let shown = number.map_or(name, |_| &body.name).to_owned();
                return Ok(Some(Target::of_file(&shown, body)));
            }
        }
        Ok(built_in.or(number).map(Target::of_code))
    }

    /// `target` with its path about `centre`, over at least `span` if it is from a kernel.
    pub(crate) fn locate(&self, centre: Body, target: &Target, span: Span) -> Result<Waypoint> {
        self.check_epochs(target, span);
        self.path(centre, target, span)
    }

    fn path(&self, centre: Body, target: &Target, span: Span) -> Result<Waypoint> {
        let anchor = || match centre.naif_id {
            SUN => self.paths.about_the_sun(target.anchor, span),
            _ => self.paths.about(centre, target.anchor, span),
        };
        let ephemeris: Arc<dyn Ephemeris> = match target.offset.clone() {
            None => anchor()?,
            Some(path) if target.anchor == centre.naif_id => path,
            Some(path) => Arc::new(Combination(vec![(1.0, path), (1.0, anchor()?)])),
        };
        Ok(Waypoint {
            name: target.name.clone(),
            mu: target.mu,
            radius: target.radius,
            ephemeris,
        })
    }

    /// The planets and moons as forces over `span`. `met` gives the dates on which the craft may be
    /// near a planet.
    pub(crate) fn forces(
        &self,
        span: Span,
        met: impl Fn(Body) -> Option<Span>,
    ) -> Result<periapse_dynamics::SolarSystem> {
        self.paths.forces(span, met)
    }

    /// A conic drifts from the body in decades, so a date further off is most often a slip. Says
    /// whether it warned of one.
    fn check_epochs(&self, target: &Target, dates: Span) -> bool {
        let is_far =
            |epoch: &&f64| (dates.start - **epoch).max(**epoch - dates.end) > JULIAN_CENTURY;
        let far = target.epochs.iter().find(is_far);
        if let Some(epoch) = far {
            let year = (2000.0 + 100.0 * epoch / JULIAN_CENTURY).floor();
            self.paths.warn(format!(
                "the orbit of {} has an epoch in the year {year}, over a century from the dates \
                 that it is used for, so its place is unlikely to be right: check for a Julian \
                 date marked MJD, or the reverse",
                target.name
            ));
        }
        far.is_some()
    }
}

impl Inputs {
    /// The body called `name`, about the Sun over `span`. For several bodies, or for warnings, use
    /// [`Bodies`].
    ///
    /// # Errors
    /// A file that cannot be read, an unknown name, or dates that its source does not cover.
    pub fn planet(&self, name: &str, span: Span) -> Result<Waypoint> {
        let bodies = Bodies::load(self)?;
        let found =
            (bodies.find(name, [])).and_then(|target| bodies.locate(Body::SUN, &target, span));
        found.map_err(|cause| Error::Lookup(cause.to_string()))
    }
}

/// `Ceres` of `(1) Ceres` or `1 Ceres (A801 AA)`, which is what a misspelling is near.
fn without_number(name: &str) -> &str {
    let bare = name.trim_start_matches(|c: char| c.is_ascii_digit() || "() ".contains(c));
    let bare = bare.split(" (").next().unwrap_or(bare);
    if bare.chars().all(char::is_alphabetic) && bare.len() > 2 {
        bare
    } else {
        name
    }
}

impl fmt::Debug for Bodies {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (f.debug_struct("Bodies").field("files", &self.files)).finish_non_exhaustive()
    }
}
