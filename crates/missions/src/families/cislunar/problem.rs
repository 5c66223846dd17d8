//! From a plan to the transfer that is searched, with its forces and its target's path.

use std::sync::Arc;

use periapse_astro_core::constants::DAY;
use periapse_astro_core::ephemeris::Ephemeris;
use periapse_astro_core::time::Span;
use periapse_astro_core::{Body, State};
use periapse_dynamics::force::{Harmonics, RadiationPressure};

use super::plan::{Destination, Plan};
use crate::thrust::halo::path::HaloPath;
use crate::thrust::translunar::{Parking, Target, Transfer};
use crate::thrust::world::{Drive, World};
use crate::{Bodies, Result};

/// The bodies are known for so long beyond the flight's dates, for a search that strays.
const MARGIN: f64 = 10.0 * DAY;

/// A halo orbit as a path about the Earth.
struct Carried {
    world: World,
    path: HaloPath,
    span: Span,
}

impl Ephemeris for Carried {
    fn span(&self) -> Span {
        self.span
    }

    fn state_unchecked(&self, time: f64) -> State {
        self.path.state_at(&self.world, time)
    }
}

impl Plan {
    /// The plan must have been checked.
    pub(super) fn transfer(&self, bodies: &Bodies) -> Result<Transfer> {
        let span = Span {
            start: self.window.start,
            end: self.window.end + self.max_days * DAY,
        };
        let margin = MARGIN
            + match &self.target {
                Destination::Halo(orbit) => orbit.margin(),
                Destination::Orbit { .. } => 0.0,
            };
        let world = self.world(
            bodies,
            Span {
                start: span.start - margin,
                end: span.end + margin,
            },
        )?;
        let apsides = |body: Body, altitudes: &std::ops::RangeInclusive<f64>| {
            [altitudes.start(), altitudes.end()].map(|it| body.radius + it)
        };
        let target = match &self.target {
            Destination::Orbit {
                altitudes,
                inclination_deg,
            } => Target::Orbit {
                apsides: apsides(Body::MOON, altitudes),
                inclination: inclination_deg.map(f64::to_radians),
            },
            Destination::Halo(orbit) => {
                let path = orbit.carry(&world, self.mass, span)?;
                Target::Path(Arc::new(Carried {
                    world: world.clone(),
                    path,
                    span,
                }))
            }
        };
        Ok(Transfer {
            world,
            drive: Drive::new(self.thrust.unwrap_or(f64::INFINITY), self.specific_impulse),
            mass: self.mass,
            window: self.window,
            parking: Parking {
                apsides: apsides(Body::EARTH, &self.parking_altitudes),
                inclination: self.parking_inclination_deg.to_radians(),
                max_impulse: self.max_impulse,
            },
            target,
            max_seconds: self.max_days * DAY,
            coast: self.coast_days * DAY,
        })
    }

    fn world(&self, bodies: &Bodies, span: Span) -> Result<World> {
        let mut world = World::earth_moon(bodies, span)?;
        world.has_eclipses = self.has_eclipses;
        if let Some((moon, sun)) = world.moon.as_mut().zip(world.sun.as_ref()) {
            let harmonics = |(field, degree): &_| Harmonics::new(field, *degree, moon.orientation);
            moon.harmonics = self.lunar_field.as_ref().map(harmonics).transpose()?;
            world.pressure = self.pressure.map(|[area, coefficient]| {
                let lit = RadiationPressure::new(area, coefficient).sun(sun.path.clone());
                lit.shadow(Body::EARTH.radius)
                    .shadow_of(Body::MOON.radius, moon.path.clone())
            });
        }
        Ok(world)
    }
}
