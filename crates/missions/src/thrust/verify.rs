//! Flies each row to the next by another integrator, and with its own equations:
//!
//!   r̈ = −μ r/‖r‖³ + J₂ + Σ μₖ ((sₖ − r)/‖sₖ − r‖³ − sₖ/‖sₖ‖³) + T(t)/m,   ṁ = −‖T(t)‖/c
//!
//! for the moon and the Sun at sₖ, and a thrust T that is linear in time. It shares with the search only the paths of
//! the bodies, and the library's models of harmonics and of sunlight's pressure.

use periapse_astro_core::{Body, Vector3};
use periapse_dynamics::force::{Force, Point};
use periapse_dynamics::integrate::RungeKutta;

use super::Row;
use super::world::{Drive, World};
use crate::{Error, Result};

const INTEGRATOR: RungeKutta = RungeKutta::rkf78().tolerance(1e-13).max_steps(2000);
/// The most that the defects may sum to: km, km/s, and a share of the mass.
const MAX_DEFECTS: [f64; 3] = [10.0, 1e-3, 1e-5];
/// The share by which the thrust may pass the most.
const ROUNDING: f64 = 1e-9;
/// The radians by which thrust may reach into a penumbra: a tenth of the Sun's width.
const GRAZE: f64 = 1e-3;

/// What a flight's rows do when each is flown to the next.
#[derive(Clone, Debug, Default)]
pub(crate) struct Check {
    /// The sums of the misses, in km and km/s.
    pub defects: [f64; 2],
    /// The least altitude over the centre, and over any moon.
    pub lowest: [f64; 2],
    pub failures: Vec<String>,
}

impl Check {
    /// Records `failure` unless the rule `holds`.
    pub fn require(&mut self, holds: bool, failure: impl FnOnce() -> String) {
        self.failures.extend((!holds).then(failure));
    }

    /// `coast` is the seconds from the start in which the engine must be off.
    pub fn of(world: &World, drive: &Drive, rows: &[Row], coast: f64) -> Result<Self> {
        let paths = world
            .moon
            .iter()
            .map(|it| &it.path)
            .chain(world.sun.iter().map(|it| &it.path));
        for (path, row) in paths.flat_map(|path| rows.iter().map(move |row| (path, row))) {
            path.span().check(row.time)?;
        }
        if !(rows.is_sorted_by(|a, b| a.time <= b.time) && rows.iter().all(|it| it.mass > 0.0)) {
            return Err(Error::Point(
                "the rows must be in the order of time, with positive masses".to_owned(),
            ));
        }
        let mut this = Self {
            lowest: [f64::INFINITY; 2],
            ..Self::default()
        };
        let (mut lost, mut is_shaded, mut is_early) = (0.0, false, false);
        for [from, to] in rows.array_windows() {
            let is_impulse = drive.is_impulsive() && from.time == to.time;
            let [middle, mut end] = cross(world, drive, from, to)?;
            if is_impulse {
                end.mass *= (-(to.state.v - from.state.v).norm() / drive.exhaust_speed).exp();
                end.state.v = to.state.v;
            }
            this.defects[0] += (end.state.r - to.state.r).norm();
            this.defects[1] += (end.state.v - to.state.v).norm();
            lost += (end.mass / to.mass - 1.0).abs();
            let burns = if is_impulse {
                from.state.v != to.state.v
            } else {
                from.time < to.time && (from.is_on() || to.is_on())
            };
            is_early |= burns && from.time < rows[0].time + coast;
            for row in [from, &middle, to] {
                let moon = world.moon.iter().map(|it| {
                    (
                        it.globe.radius,
                        row.state.r - it.path.state_unchecked(row.time).r,
                    )
                });
                for (lowest, (radius, offset)) in this
                    .lowest
                    .iter_mut()
                    .zip([(world.centre.radius, row.state.r)].into_iter().chain(moon))
                {
                    *lowest = lowest.min(offset.norm() - radius);
                    is_shaded |= burns && !is_impulse && is_in_shadow(world, row, radius, &offset);
                }
            }
        }
        let ([position, velocity], lowest) = (this.defects, this.lowest);
        let is_closed = [position, velocity, lost]
            .iter()
            .zip(MAX_DEFECTS)
            .all(|(sum, most)| *sum <= most);
        this.require(is_closed, || format!("the rows' defects sum to {position:.3e} km, {velocity:.3e} km/s and {lost:.1e} of the mass"));
        let most = if drive.is_impulsive() {
            0.0
        } else {
            drive.thrust * (1.0 + ROUNDING)
        };
        this.require(rows.iter().all(|it| it.thrust.norm() <= most), || {
            "there is more thrust than the engine gives".to_owned()
        });
        this.require(!is_shaded, || "the engine runs in an eclipse".to_owned());
        this.require(!is_early, || {
            "the engine runs in the forced coast".to_owned()
        });
        let globes = [world.centre]
            .into_iter()
            .chain(world.moon.iter().map(|it| it.globe));
        for (globe, lowest) in globes.zip(lowest) {
            this.require(lowest > 0.0, || {
                format!(
                    "the path goes {:.1} km under the surface of {}",
                    -lowest, globe.name
                )
            });
        }
        Ok(this)
    }
}

/// Within the cone of the penumbra of a sphere, from which the craft is at `offset`.
fn is_in_shadow(world: &World, row: &Row, radius: f64, offset: &Vector3<f64>) -> bool {
    let Some(sun) = world.sun.as_ref().filter(|_| world.has_eclipses) else {
        return false;
    };
    let axis = row.state.r - offset - sun.path.state_unchecked(row.time).r;
    let (opening, behind) = (
        ((Body::SUN.radius + radius) / axis.norm()).asin(),
        offset.dot(&axis.normalize()),
    );
    let aside = (offset.norm_squared() - behind * behind).max(0.0).sqrt();
    behind > 0.0 && aside + GRAZE * behind < radius / opening.cos() + behind * opening.tan()
}

fn gravity(world: &World, time: f64, r: &Vector3<f64>) -> Vector3<f64> {
    let (centre, distance) = (&world.centre, r.norm());
    let (oblateness, polar) = (
        1.5 * world.j2 * (centre.radius / distance).powi(2),
        5.0 * (r.z / distance).powi(2),
    );
    let factors = Vector3::new(1.0 - polar, 1.0 - polar, 3.0 - polar) * oblateness;
    let mut sum = (r + r.component_mul(&factors)) * (-centre.mu / distance.powi(3));
    let towards = |offset: Vector3<f64>| offset / offset.norm().powi(3);
    let mut falling = Vector3::zeros();
    if let Some(moon) = &world.moon {
        let place = moon.path.state_unchecked(time).r;
        sum += (towards(place - r) - towards(place)) * moon.globe.mu;
        falling = place * world.barycentre;
    }
    if let Some(sun) = &world.sun {
        let place = sun.path.state_unchecked(time).r;
        sum += (towards(place - r) - towards(place - falling)) * sun.mu;
    }
    sum
}

/// Half-way from one row to the next, and there. The thrust's axes do not turn.
fn cross(world: &World, drive: &Drive, from: &Row, to: &Row) -> Result<[Row; 2]> {
    let seconds = to.time - from.time;
    if seconds == 0.0 {
        return Ok([*from; 2]);
    }
    let rates = |elapsed: f64, &[x, y, z, vx, vy, vz, mass]: &[f64; 7]| {
        let (time, r, v) = (
            from.time + elapsed,
            Vector3::new(x, y, z),
            Vector3::new(vx, vy, vz),
        );
        let thrust = from.thrust.lerp(&to.thrust, elapsed / seconds) / 1e3;
        let mut a = gravity(world, time, &r) + thrust / mass;
        a += Vector3::from(world.pressure.acceleration(&Point::new(
            time,
            r.into(),
            v.into(),
            mass,
        )));
        if let Some((moon, field)) = world
            .moon
            .as_ref()
            .and_then(|it| Some((it, it.harmonics.as_ref()?)))
        {
            let offset = r - moon.path.state_unchecked(time).r;
            a +=
                Vector3::from(field.acceleration(&Point::new(time, offset.into(), v.into(), mass)));
        }
        [
            vx,
            vy,
            vz,
            a.x,
            a.y,
            a.z,
            -thrust.norm() / drive.exhaust_speed,
        ]
    };
    let middle = INTEGRATOR.integrate(rates, 0.0, from.craft().to_array(), 0.5 * seconds)?;
    let end = INTEGRATOR.integrate(rates, 0.5 * seconds, middle, seconds)?;
    let row = |share: f64, values| {
        Row::new(
            periapse_dynamics::Craft::from_array(from.time + share * seconds, values),
            from.thrust,
        )
    };
    Ok([row(0.5, &middle), row(1.0, &end)])
}
