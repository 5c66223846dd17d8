//! A named orbit in the forces of a world, as a target.

use periapse_astro_core::State;
use periapse_astro_core::ephemeris::Ephemeris;
use periapse_astro_core::time::Span;
use periapse_dynamics::three_body::SynodicFrame;
use periapse_dynamics::{Craft, Propagator};

use super::orbit::Halo;
use crate::thrust::world::World;
use crate::{Error, Result};

/// The revolutions added at each end, where a path is held from one side only and strays most.
const SPARE: f64 = 2.0;

/// A path with no manoeuvres.
#[derive(Clone, Debug)]
pub(crate) struct HaloPath {
    /// In order of time. The flight from each ends at the next.
    pub points: Vec<Craft>,
}

impl Halo {
    /// The seconds by which a world must reach beyond each end of the span of [`Self::carry`].
    pub(crate) fn margin(&self) -> f64 {
        SPARE * self.longest_period()
    }

    /// Its path over `span` and most of the margins, for a craft of `mass` kg. At the start of
    /// `span` it is near the start of [`Self::periodic_orbit`].
    pub(crate) fn carry(&self, world: &World, mass: f64, span: Span) -> Result<HaloPath> {
        let (orbit, wide) = (self.periodic_orbit()?, self.widened(span));
        let points = synodic_frame(world)?.carry(&orbit, span.start, (world, mass), wide)?;
        Ok(HaloPath { points })
    }

    pub(super) fn widened(&self, span: Span) -> Span {
        Span {
            start: span.start - self.margin(),
            end: span.end + self.margin(),
        }
    }
}

pub(crate) fn synodic_frame(world: &World) -> Result<SynodicFrame<&dyn Ephemeris>> {
    let none = || Error::Lookup(format!("{} has no moon here", world.centre.name));
    let moon = world.moon.as_ref().ok_or_else(none)?;
    Ok(SynodicFrame::new(
        [world.centre.mu, moon.globe.mu],
        &*moon.path,
    )?)
}

impl HaloPath {
    /// Flown from the patch point before `time`. It is NaN outside the points.
    pub fn state_at(&self, world: &World, time: f64) -> State {
        let begun = self.points.partition_point(|it| it.time <= time);
        let is_inside = self.points.last().is_some_and(|last| time <= last.time);
        (self.points[..begun].last().filter(|_| is_inside))
            .and_then(|from| Propagator::new(world).propagate(from, time).ok())
            .map_or(State::new([f64::NAN; 3], [f64::NAN; 3]), |it| it.state)
    }
}
