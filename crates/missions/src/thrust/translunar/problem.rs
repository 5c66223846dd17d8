//! What is asked for, and the two ends of its passage.

use std::sync::Arc;

use periapse_astro_core::ephemeris::Ephemeris;
use periapse_astro_core::time::Span;
use periapse_astro_core::{Matrix3, State, Vector3, frame};
use periapse_dynamics::Craft;
use periapse_dynamics::segment::Node;

use crate::thrust::spiral::Orbit;
use crate::thrust::world::{Drive, Globe, World};

/// The least altitude on the way, km, unless an end is lower than twice this.
const LOWEST_ALTITUDE: f64 = 100.0;

/// The orbit that the launcher leaves at its periapsis, on one impulse along the velocity. Its node and its
/// argument of periapsis are free.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Parking {
    /// The distances of periapsis and apoapsis.
    pub apsides: [f64; 2],
    pub inclination: f64,
    pub max_impulse: f64,
}

#[derive(Clone)]
pub(crate) enum Target {
    /// About the Moon, with any inclination to its equator.
    Orbit {
        apsides: [f64; 2],
        inclination: Option<f64>,
    },
    /// Any point of a path about the Earth.
    Path(Arc<dyn Ephemeris>),
}

#[derive(Clone)]
pub(crate) struct Transfer {
    pub world: World,
    pub drive: Drive,
    /// Just after the launch.
    pub mass: f64,
    pub window: Span,
    pub parking: Parking,
    pub target: Target,
    pub max_seconds: f64,
    /// The seconds after the launch in which the engine is off.
    pub coast: f64,
}

/// The state at the true anomaly of an orbit with these apsides, whose perifocal axes are `axes`.
pub(super) fn on_orbit(mu: f64, [near, far]: [f64; 2], axes: &Matrix3<f64>, anomaly: f64) -> State {
    let (e, p, (sin, cos)) = (
        (far - near) / (far + near),
        2.0 * near * far / (near + far),
        anomaly.sin_cos(),
    );
    let (r, v) = (
        Vector3::new(cos, sin, 0.0),
        Vector3::new(-sin, e + cos, 0.0),
    );
    State::new(axes * r * (p / (1.0 + e * cos)), axes * v * (mu / p).sqrt())
}

/// With its other elements free.
pub(super) fn orbit_of([near, far]: [f64; 2], inclination: Option<f64>) -> Orbit {
    Orbit {
        semi_major_axis: Some(near.midpoint(far)),
        eccentricity: Some((far - near) / (far + near)),
        inclination,
        ..Orbit::default()
    }
}

impl Parking {
    /// At periapsis, before the impulse.
    pub fn speed(&self, mu: f64) -> f64 {
        on_orbit(mu, self.apsides, &Matrix3::identity(), 0.0).v.y
    }

    /// The apoapsis after an impulse, which is infinite for an escape.
    pub fn apoapsis(&self, mu: f64, impulse: f64) -> f64 {
        let (near, speed) = (self.apsides[0], self.speed(mu) + impulse);
        near / (2.0 * mu / (near * speed * speed) - 1.0).max(0.0)
    }
}

impl Transfer {
    pub(super) fn moon(&self) -> Globe {
        self.world.lunar_frame().globe()
    }

    /// The least distances from the Earth and from the Moon.
    pub(super) fn lowest(&self) -> [f64; 2] {
        let floor =
            |globe: Globe, end: f64| globe.radius + LOWEST_ALTITUDE.min(0.5 * (end - globe.radius));
        let perilune = match self.target {
            Target::Orbit { apsides, .. } => apsides[0],
            Target::Path(_) => f64::INFINITY,
        };
        [
            floor(self.world.centre, self.parking.apsides[0]),
            floor(self.moon(), perilune),
        ]
    }

    /// Turns the world's axes into those of the Moon's equator.
    pub fn lunar_axes(&self, time: f64) -> Matrix3<f64> {
        self.world
            .moon
            .as_ref()
            .map_or_else(Matrix3::identity, |it| it.equator(time))
    }

    /// Just after an impulse at this node and argument of periapsis.
    pub(super) fn launch(&self, time: f64, [node, argument, impulse]: [f64; 3]) -> Node {
        let axes = frame::perifocal(self.parking.inclination, node, argument);
        let speed = self.parking.speed(self.world.centre.mu) + impulse;
        let state = State::new(
            axes.column(0) * self.parking.apsides[0],
            axes.column(1) * speed,
        );
        Node::cartesian(&Craft::new(time, state, self.mass))
    }

    /// On a lunar orbit of these apsides, node, argument of periapsis, inclination and true anomaly; or else on
    /// the target's path.
    pub(super) fn arrival(
        &self,
        apsides: [f64; 2],
        time: f64,
        mass: f64,
        [node, argument, inclination, anomaly]: [f64; 4],
    ) -> Node {
        Node::cartesian(&match &self.target {
            Target::Path(path) => Craft::new(time, path.state_unchecked(time), mass),
            Target::Orbit { .. } => {
                let axes =
                    self.lunar_axes(time)
                        .tr_mul(&frame::perifocal(inclination, node, argument));
                let state = on_orbit(self.moon().mu, apsides, &axes, anomaly);
                self.world
                    .lunar_frame()
                    .leave(&Craft::new(time, state, mass))
            }
        })
    }
}
