//! What a study flies, and the rules that it must keep.

use periapse_astro_core::constants::G0;
use periapse_astro_core::{Vector3, check};
use periapse_dynamics::feedback::Thruster;
use periapse_dynamics::force::SolarWind;
use periapse_dynamics::station_keeping::EarthMoon;
use periapse_dynamics::three_body::Lagrange;
use periapse_optim::Bounds;

use super::model::{ControlLaw, Environment, Satellite, Study};
use crate::Result;
use crate::input::Fault;

/// An electric [`Thruster`].
#[derive(Clone, Copy, Debug)]
pub struct Engine {
    max_thrust_n: f64,
    period_s: f64,
    specific_impulse_s: f64,
    efficiency: f64,
    dead_band_m: f64,
}

impl Engine {
    /// Its thrust is set anew once a period. The last two figures only turn thrust into power.
    pub fn new(max_thrust_n: f64, period_s: f64, specific_impulse_s: f64, efficiency: f64) -> Self {
        Self {
            max_thrust_n,
            period_s,
            specific_impulse_s,
            efficiency,
            dead_band_m: 0.0,
        }
    }

    /// Keeps it off within this distance of the point.
    #[must_use]
    pub fn dead_band_m(mut self, radius: f64) -> Self {
        self.dead_band_m = radius;
        self
    }

    /// The thruster, and the electric power that it draws for each newton.
    fn checked(&self) -> Result<(Thruster, f64)> {
        let thruster =
            Thruster::new(self.max_thrust_n, self.period_s)?.dead_band_m(self.dead_band_m)?;
        let exhaust_speed_m_s =
            check::positive("specific_impulse_s", self.specific_impulse_s)? * G0 * 1e3;
        let is_share = self.efficiency > 0.0 && self.efficiency <= 1.0;
        check::that(
            is_share,
            "efficiency",
            self.efficiency,
            "above 0 and at most 1",
        )?;
        Ok((thruster, exhaust_speed_m_s / (2.0 * self.efficiency)))
    }
}

/// A satellite, the forces on it, and the controllers to compare. It is checked when it is solved.
#[derive(Clone, Debug)]
pub struct Plan {
    mass_kg: f64,
    engine: Engine,
    duration_s: f64,
    controllers: Vec<ControlLaw>,
    points: Vec<Lagrange>,
    start_offset_m: [f64; 3],
    lost_beyond_km: f64,
    moon_eccentricity: Option<f64>,
    precession: bool,
    harmonics: bool,
    solar_wind_area_m2: f64,
    sun: bool,
    compare_sun: bool,
    tuning_points: Option<Vec<Lagrange>>,
    pick_within_m: Option<f64>,
}

impl Plan {
    /// A satellite of constant mass at each of the five points, with no controllers yet.
    pub fn new(mass_kg: f64, engine: Engine, duration_s: f64) -> Self {
        Self {
            mass_kg,
            engine,
            duration_s,
            controllers: Vec::new(),
            points: Lagrange::ALL.to_vec(),
            start_offset_m: [0.0; 3],
            lost_beyond_km: 1000.0,
            moon_eccentricity: None,
            precession: true,
            harmonics: true,
            solar_wind_area_m2: 0.0,
            sun: false,
            compare_sun: false,
            tuning_points: None,
            pick_within_m: None,
        }
    }

    /// Adds a controller, of up to 32.
    #[must_use]
    pub fn controller(mut self, law: ControlLaw) -> Self {
        self.controllers.push(law);
        self
    }

    /// Sets the points to be held.
    #[must_use]
    pub fn points(mut self, points: &[Lagrange]) -> Self {
        self.points = points.to_vec();
        self
    }

    /// Starts this far from each point, in the ecliptic axes of J2000. Default: at the point.
    #[must_use]
    pub fn start_offset_m(mut self, offset: [f64; 3]) -> Self {
        self.start_offset_m = offset;
        self
    }

    /// Ends a flight at this distance from its point. Default: 1000 km.
    #[must_use]
    pub fn lost_beyond_km(mut self, distance: f64) -> Self {
        self.lost_beyond_km = distance;
        self
    }

    /// Sets the eccentricity of the Moon's orbit. Default: its mean one.
    #[must_use]
    pub fn moon_eccentricity(mut self, eccentricity: f64) -> Self {
        self.moon_eccentricity = Some(eccentricity);
        self
    }

    /// Sets whether the Moon's perigee and node turn. Default: yes.
    #[must_use]
    pub fn precession(mut self, is_on: bool) -> Self {
        self.precession = is_on;
        self
    }

    /// Sets whether both bodies have their harmonics of degree two. Default: yes.
    #[must_use]
    pub fn harmonics(mut self, is_on: bool) -> Self {
        self.harmonics = is_on;
        self
    }

    /// Sets the area that meets the solar wind. Default: none.
    #[must_use]
    pub fn solar_wind_area_m2(mut self, area: f64) -> Self {
        self.solar_wind_area_m2 = area;
        self
    }

    /// Sets whether the Sun's tide acts on the satellite. Default: no.
    #[must_use]
    pub fn sun(mut self, is_on: bool) -> Self {
        self.sun = is_on;
        self
    }

    /// Sets whether all is flown again with [`Self::sun`] switched the other way. Default: no.
    #[must_use]
    pub fn compare_sun(mut self, is_on: bool) -> Self {
        self.compare_sun = is_on;
        self
    }

    /// Tunes the gains at these of its points. Default: at all of them.
    #[must_use]
    pub fn tuning_points(mut self, points: &[Lagrange]) -> Self {
        self.tuning_points = Some(points.to_vec());
        self
    }

    /// Picks the cheapest gains that keep this error. Default: the most exact.
    #[must_use]
    pub fn pick_within_m(mut self, error: f64) -> Self {
        self.pick_within_m = Some(error);
        self
    }

    /// The study, if the plan keeps every rule.
    pub(super) fn study(self) -> Result<Study, Fault> {
        let (thruster, watts_per_newton) = Fault::at("thruster", self.engine.checked())?;
        let satellite = Satellite {
            mass: self.mass_kg,
            thruster,
            max_thrust_n: self.engine.max_thrust_n,
            has_dead_band: self.engine.dead_band_m > 0.0,
            watts_per_newton,
            duration: self.duration_s,
            start_offset: Vector3::from(self.start_offset_m) / 1e3,
            lost_beyond: self.lost_beyond_km,
        };
        let system = Fault::at("forces", self.system())?;
        let environments = std::iter::once(self.sun)
            .chain(self.compare_sun.then_some(!self.sun))
            .map(|has_sun| Environment::new(&satellite, system.clone(), has_sun));
        let environments = Fault::at("satellite", environments.collect::<Result<_>>())?;
        let is_near = satellite.start_offset.norm() < satellite.lost_beyond;
        Fault::unless(
            is_near,
            "satellite",
            "`start_offset_m` must be within `lost_beyond_km`",
        )?;

        let tuning_points = self.tuning_points.unwrap_or_else(|| self.points.clone());
        check_points("satellite.points", &self.points, &Lagrange::ALL)?;
        check_points("tuning.points", &tuning_points, &self.points)?;
        let pick_within_m = Fault::positive("tuning", "pick_within_m", self.pick_within_m)?;
        check_controllers(&self.controllers)?;
        let numbers = (0.0, self.controllers.len() as f64 - 1.0);
        let gains = self.controllers.iter().flat_map(ControlLaw::log_ranges);
        let bounds = Bounds::new(std::iter::once(numbers).chain(gains));
        Ok(Study {
            satellite,
            environments,
            precesses: self.precession,
            points: self.points,
            tuning_points,
            pick_within_m: pick_within_m.unwrap_or(0.0),
            controllers: self.controllers,
            bounds: Fault::at("controllers", bounds.and_then(|it| it.integers([0])))?,
        })
    }

    /// Every force but the Sun's tide.
    fn system(&self) -> Result<EarthMoon> {
        let mut system = EarthMoon::point_masses().precession(self.precession);
        if let Some(eccentricity) = self.moon_eccentricity {
            system = system.eccentricity(eccentricity)?;
        }
        if self.harmonics {
            system = system.degree_two()?;
        }
        if check::non_negative("solar_wind_area_m2", self.solar_wind_area_m2)? > 0.0 {
            system = system.solar_wind(SolarWind::new(self.solar_wind_area_m2))?;
        }
        Ok(system)
    }
}

fn check_points(key: &str, points: &[Lagrange], allowed: &[Lagrange]) -> Result<(), Fault> {
    for (index, point) in points.iter().enumerate() {
        let (key, is_new) = (format!("{key}[{index}]"), !points[..index].contains(point));
        Fault::unless(is_new, &key, format!("{point:?} is listed twice"))?;
        Fault::unless(
            allowed.contains(point),
            &key,
            format!("{point:?} is not flown"),
        )?;
    }
    Fault::unless(
        !points.is_empty(),
        key,
        "`points` must name at least one point",
    )
}

fn check_controllers(laws: &[ControlLaw]) -> Result<(), Fault> {
    let (name, fits) = ("the number of controllers", (1..=32).contains(&laws.len()));
    Fault::at(
        "controllers",
        check::that(fits, name, laws.len() as f64, "from 1 to 32"),
    )?;
    for (index, ControlLaw { name, gains, .. }) in laws.iter().enumerate() {
        let table = format!("controllers[{index}]");
        for (gain, range) in gains {
            let (low, high) = Fault::ends(&table, gain.key(), range)?;
            for end in [low, high] {
                let holds = (1e-30..=1e30).contains(&end);
                let checked = check::that(holds, gain.key(), end, "from 1e-30 to 1e30");
                Fault::at(&format!("{table}.{}", gain.key()), checked)?;
            }
        }
        let is_new = laws[..index].iter().all(|other| other.name != *name);
        let rule = format!("two controllers are called `{name}`: give one a `name`");
        Fault::unless(is_new, &table, rule)?;
    }
    Ok(())
}
