//! The force models against DE421 and published tables.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use periapse_astro_core::conic::{Elements, true_from_mean};
use periapse_astro_core::constants::DAY;
use periapse_astro_core::ephemeris::{Ephemeris, Kernel, MoonOrbit};
use periapse_astro_core::frame::equatorial_to_ecliptic;
use periapse_astro_core::simd::Vec3;
use periapse_astro_core::time::Span;
use periapse_astro_core::{Body, Orientation, Vector3};
use periapse_dynamics::force::{
    Atmosphere, Force, GravityField, Harmonics, Point, PointMass, Relativity, ThirdBodies, Us1976,
};
use periapse_dynamics::{Craft, Propagator};

use super::{KERNEL, table};

const YEAR: f64 = 365.25 * DAY;

/// Mars, flown for ten years under the Sun, the other planets and relativity, follows DE421.
pub fn mars(data: &Path) -> Result<String> {
    let kernel = Kernel::load(data.join(KERNEL))?;
    let mars = Body::MARS.barycentre();
    let mut worst = [0.0_f64; 2];
    for start in [-20.0, -10.0, 0.0, 10.0].map(|years| years * YEAR) {
        let span = Span {
            start,
            end: start + 10.0 * YEAR,
        };
        let mut planets = ThirdBodies::new();
        for planet in Body::PLANETS.map(|planet| planet.barycentre()) {
            if planet != mars {
                planets = planets.with(planet.mu, kernel.fit(planet, Body::SUN, span)?);
            }
        }
        let craft = Craft::new(start, kernel.state_at(mars, Body::SUN, start)?, 1.0);
        for (worst, relativity) in worst
            .iter_mut()
            .zip([Some(Relativity::of(Body::SUN)), None])
        {
            let propagator =
                Propagator::new((PointMass::new(Body::SUN.mu + mars.mu), &planets, relativity));
            let mut flight = propagator.fly(&craft, span.end)?;
            for time in (1..=200).map(|step| start + f64::from(step) * YEAR / 20.0) {
                let flown = Craft::from_array(time, &flight.advance_to(time)?).state.r;
                *worst = worst.max((flown - kernel.state_at(mars, Body::SUN, time)?.r).norm());
            }
        }
    }
    let [with, without] = worst;
    ensure!(with < 100.0, "Mars strays {with:.1} km");
    Ok(format!(
        "within {with:.1} km in each of four decades; {without:.0} km without relativity"
    ))
}

/// The built-in Moon against DE421, and the other moons against JPL's osculating elements.
pub fn moons(data: &Path) -> Result<String> {
    let (kernel, moon) = (Kernel::load(data.join(KERNEL))?, MoonOrbit::of(Body::MOON)?);
    let mut lunar: f64 = 0.0;
    for time in (-9000..9000).map(|step| f64::from(step) * 1.1 * DAY) {
        let truth = kernel.state_at(Body::MOON, Body::EARTH, time)?;
        lunar = lunar.max((moon.state_at(time)?.r - truth.r).norm());
    }
    ensure!(lunar < 1000.0, "the Moon is off by {lunar:.0} km");

    let mut figures = vec![format!("Moon {lunar:.0} km")];
    for row in table::read(&data.join("solar-system/moons_osculating_j2000.csv"))? {
        let Some(moon) = Body::from_name(row.text("moon")) else {
            continue;
        };
        let angle = |column| row.number(column).map(f64::to_radians);
        let e = row.number("e")?;
        let elements = Elements {
            semi_latus_rectum: row.number("a_km")? * (1.0 - e * e),
            eccentricity: e,
            inclination: angle("i_deg")?,
            node: angle("raan_deg")?,
            argument_of_periapsis: angle("argp_deg")?,
            true_anomaly: true_from_mean(angle("mean_anomaly_deg")?, e)?,
        };
        let truth = equatorial_to_ecliptic(&elements.to_state(1.0)?.r);
        let ours = MoonOrbit::of(moon)?.state_at(-0.5 * DAY)?.r;
        let degrees = ((ours - truth).norm() / truth.norm()).to_degrees();
        figures.push(format!("{} {degrees:.1}°", moon.name));
        ensure!(degrees < 5.0, "{} is off by {degrees:.1}°", moon.name);
    }
    Ok(figures.join(", "))
}

pub fn atmosphere(data: &Path) -> Result<String> {
    let mut worst = [0.0_f64; 2];
    for row in table::read(&data.join("solar-system/ussa1976.csv"))? {
        let altitude = row.number("altitude_m")? / 1e3;
        let error = Us1976.density_kg_m3(altitude) / row.number("density_kg_m3")? - 1.0;
        ensure!(
            error.abs() < 4e-3,
            "the density at {altitude} km is off by {error:.1e}"
        );
        let worst = &mut worst[usize::from(altitude > 86.0)];
        *worst = worst.max(error.abs());
    }
    Ok(format!(
        "density within {:.1e} to 86 km and {:.1e} to 1000 km",
        worst[0], worst[1]
    ))
}

/// Both files are read whole, give the built-in J2, and pull as the gradient of their potential.
pub fn gravity_fields(data: &Path) -> Result<String> {
    let mut worst: f64 = 0.0;
    for (name, body, degree) in [
        ("EGM2008_50", Body::EARTH, 50),
        ("GRGM660PRIM_20", Body::MOON, 20),
    ] {
        let field = GravityField::load(data.join(format!("gravity/{name}.gfc")))?;
        let [c20, _] = field.coefficients(2, 0).context("no C20")?;
        let j2 = -c20 * 5f64.sqrt() * (field.radius() / body.radius).powi(2);
        ensure!((j2 / body.j2 - 1.0).abs() < 1e-8, "{name} has a J2 of {j2}");
        let force = Harmonics::new(&field, degree, Orientation::about_z(0.0, 0.0))?;
        for step in 0..100 {
            let (latitude, longitude) = (f64::from(step) * 0.031 - 1.54, f64::from(step) * 2.4);
            let r =
                periapse_astro_core::frame::direction(longitude, latitude) * field.radius() * 1.02;
            let slope = |axis, h: f64| {
                let offset = Vector3::ith(axis, h);
                (potential(&field, r + offset) - potential(&field, r - offset)) / (2.0 * h)
            };
            let expected =
                Vector3::from_fn(|axis, _| (4.0 * slope(axis, 0.2) - slope(axis, 0.4)) / 3.0);
            let ours =
                force.acceleration(&Point::new(0.0, r.into(), Vec3::new(0.0, 0.0, 0.0), 1.0));
            let error = (Vector3::from(ours) - expected).norm() / expected.norm();
            ensure!(error < 1e-8, "{name} is off by {error:.1e} at {r:?}");
            worst = worst.max(error);
        }
    }
    Ok(format!(
        "degrees 50 and 20 within {worst:.1e} of the gradient of the textbook sum"
    ))
}

/// From degree 2, in latitude and longitude, with unnormalised Legendre functions.
fn potential(field: &GravityField, r: Vector3<f64>) -> f64 {
    let (sin, cos, longitude) = (r.z / r.norm(), r.xy().norm() / r.norm(), r.y.atan2(r.x));
    let mut sum = 0.0;
    for m in 0..=field.degree() {
        let mut legendre = (
            0.0,
            (1..=m).map(|k| (2 * k - 1) as f64 * cos).product::<f64>(),
        );
        for n in m..=field.degree() {
            let factorials: f64 = (n - m + 1..=n + m).map(|k| k as f64).product();
            let norm = (if m == 0 { 1.0 } else { 2.0 } * (2 * n + 1) as f64 / factorials).sqrt();
            if let Some([c, s]) = field.coefficients(n, m).filter(|_| n >= 2) {
                let wave = c * (m as f64 * longitude).cos() + s * (m as f64 * longitude).sin();
                sum += (field.radius() / r.norm()).powi(n as i32) * norm * legendre.1 * wave;
            }
            let next = (2 * n + 1) as f64 * sin * legendre.1 - (n + m) as f64 * legendre.0;
            legendre = (legendre.1, next / (n - m + 1) as f64);
        }
    }
    sum * field.mu() / r.norm()
}
