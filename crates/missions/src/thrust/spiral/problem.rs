//! A transfer of many revolutions about one body, and a path of it that any mesh can be laid on.

use std::f64::consts::{FRAC_PI_2, TAU};

use periapse_astro_core::constants::DAY;
use periapse_astro_core::{Matrix3, Vector3};
use periapse_dynamics::segment::{Node, Segment};

use super::orbit::End;
use crate::thrust::world::{Drive, Frame};

// One revolution of a coarse mesh stands for as many true ones as these allow. Looser limits are quicker, but
// exaggerate what changes within a revolution.
/// Its Δv, as a share of the circular speed.
const REVOLUTION_DV: f64 = 0.04;
/// J₂ (R/p)², times the true revolutions.
const REVOLUTION_J2: f64 = 0.004;
/// Its time, with a moon; and with shadows alone.
const REVOLUTION_TIME: [f64; 2] = [1.5 * DAY, 8.0 * DAY];

/// From one orbit to another. It runs back in time if `to` is the earlier.
#[derive(Clone, Copy)]
pub(crate) struct Spiral<'a> {
    pub(super) frame: Frame<'a>,
    pub(super) drive: Drive,
    pub(super) from: End,
    pub(super) to: End,
    /// The lowest periapsis.
    pub(super) lowest: f64,
    /// The seconds next to `to` in which the engine is off.
    pub coast: f64,
}

/// A flown segment, whose length is the true angle that it stands for.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub segment: Segment,
    /// Its angle on the mesh.
    pub angle: f64,
}

/// A spiral on some mesh.
#[derive(Clone)]
pub(crate) struct Path {
    pub(super) steps: Vec<Step>,
    pub(super) end: Node,
}

impl<'a> Spiral<'a> {
    /// The ends' orbits are in the axes of `frame`. `lowest` is the lowest periapsis.
    pub fn new(
        mut frame: Frame<'a>,
        drive: Drive,
        [mut from, mut to]: [End; 2],
        lowest: f64,
    ) -> Self {
        // Equinoctial elements are singular at 180°.
        let inclinations = [from, to].map(|it| it.orbit.inclination);
        if inclinations
            .iter()
            .flatten()
            .map(|it| it - FRAC_PI_2)
            .sum::<f64>()
            > 0.0
        {
            frame = frame.turned(Matrix3::from_diagonal(&Vector3::new(1.0, -1.0, -1.0)));
            (from.orbit, to.orbit) = (from.orbit.flipped(), to.orbit.flipped());
        }
        Self {
            frame,
            drive,
            from,
            to,
            lowest,
            coast: 0.0,
        }
    }

    /// The way that time runs.
    pub(super) fn sign(&self) -> f64 {
        if self.to.time[1] <= self.from.time[0] {
            -1.0
        } else {
            1.0
        }
    }

    pub(super) fn mu(&self) -> f64 {
        self.frame.globe().mu
    }

    /// The most true revolutions that one of the mesh may stand for at `node`, at this mean throttle, in a
    /// transfer of about `dv`.
    pub(super) fn compression(&self, node: &Node, throttle: f64, dv: f64) -> f64 {
        let (world, axis) = (self.frame.world, axis_of(node));
        let speed = (self.mu() / axis).sqrt();
        let period = TAU * axis / speed;
        let spent = self.drive.acceleration(node.mass()) * throttle * period;
        // A dozen revolutions at least, for the steering to change over.
        let mut most = (REVOLUTION_DV * speed).min(dv / 12.0) / spent;
        if !self.frame.is_lunar() {
            most = most.min(
                REVOLUTION_J2 / (world.j2.abs() * (world.centre.radius / node.0[0].exp()).powi(2)),
            );
        }
        for (is_felt, time) in [world.moon.is_some(), world.has_eclipses]
            .into_iter()
            .zip(REVOLUTION_TIME)
        {
            most = if is_felt {
                most.min(time / period)
            } else {
                most
            };
        }
        most.max(1.0)
    }
}

pub(super) fn eccentricity_of(node: &Node) -> f64 {
    node.0[1].hypot(node.0[2]).min(0.99)
}

pub(super) fn axis_of(node: &Node) -> f64 {
    node.0[0].exp() / (1.0 - eccentricity_of(node).powi(2))
}

/// The widest segment that follows an orbit. An eccentric one spends most of its time within about
/// √(2 − 2e) of its apoapsis.
pub(super) fn widest_angle(eccentricity: f64) -> f64 {
    0.4 * (1.0 - eccentricity).sqrt()
}

impl Path {
    pub fn start(&self) -> Node {
        self.steps[0].segment.start
    }

    pub fn seconds(&self) -> f64 {
        (self.end.time() - self.start().time()).abs()
    }

    pub fn dv(&self, drive: &Drive) -> f64 {
        drive.dv(self.start().mass(), self.end.mass()).abs()
    }

    pub fn revolutions(&self) -> f64 {
        self.steps
            .iter()
            .map(|it| it.segment.length.abs())
            .sum::<f64>()
            / TAU
    }

    pub fn final_eccentricity(&self) -> f64 {
        eccentricity_of(&self.end)
    }

    /// Through the same orbits in `factor` times the revolutions and the time, on less throttle.
    pub(super) fn stretched(&self, factor: f64) -> Self {
        let (mut path, start) = (self.clone(), self.start().time());
        for Step { segment, .. } in &mut path.steps {
            segment.length *= factor;
            segment.throttle = segment.throttle.map(|it| it / factor.max(1.0));
            segment.start.0[7] = start + (segment.start.time() - start) * factor;
        }
        path.end.0[7] = start + (self.end.time() - start) * factor;
        path
    }
}
