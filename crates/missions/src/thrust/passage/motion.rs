//! Newton's equations in Sundman's time s, which passes at about the rate at which the path turns:
//!
//!   ds/dt = √(μ₁/r₁³ + μ₂/r₂³ + ω₀²)
//!
//! for the distances r from the centre and its moon. Equal steps of s then suit a close pass and a far apoapsis
//! alike, and a segment keeps its place on an orbit when the period changes.
//!
//! If the burns are impulses, each is a segment of no length.

use periapse_astro_core::Vector3;
use periapse_astro_core::simd::{Real, Vec3};
use periapse_dynamics::force::{Point, PointMass};
use periapse_dynamics::segment::{Cowell, Motion, Node, Shooter};

use crate::thrust::world::{Drive, Frame, World};

/// ω₀, rad/s: a radian in eight days, which is half the Moon's rate.
const SLOWEST: f64 = 1.45e-6;
/// The km/s of an impulse at full throttle.
pub(crate) const MAX_IMPULSE: f64 = 1.5;

pub(crate) struct Regularised<'a> {
    cowell: Cowell<[f64; 2], (PointMass, Frame<'a>)>,
    frame: Frame<'a>,
    drive: Drive,
}

#[inline(always)]
fn pace_at<R: Real>(world: &World, from_centre: Vec3<R>, from_moon: Vec3<R>) -> R {
    let moon = world.moon.as_ref().map_or(0.0, |it| it.globe.mu);
    let (first, second) = (from_centre.norm_squared(), from_moon.norm_squared());
    ((first * first.sqrt()).recip() * world.centre.mu
        + (second * second.sqrt()).recip() * moon
        + SLOWEST * SLOWEST)
        .sqrt()
}

/// ds/dt at a node about the centre.
pub(crate) fn pace(world: &World, node: &Node) -> f64 {
    let r: Vector3<f64> = node.craft().state.r;
    pace_at(world, r.into(), (r - world.moon_at(node.time()).r).into())
}

impl<'a> Regularised<'a> {
    pub fn shooter(frame: Frame<'a>, drive: Drive, steps: u32) -> Shooter<Self> {
        let engine = if drive.is_impulsive() {
            [0.0; 2]
        } else {
            drive.at(1.0)
        };
        let cowell = Cowell::new(engine, (PointMass::new(frame.globe().mu), frame));
        Shooter::new(
            Self {
                cowell,
                frame,
                drive,
            },
            steps,
        )
    }
}

impl Motion for Regularised<'_> {
    #[inline(always)]
    fn rates<R: Real>(&self, node: &[R; 8], throttle: &[R; 4], length: R) -> [R; 8] {
        let ([x, y, z, vx, vy, vz, mass, time], mut throttle, world) =
            (*node, *throttle, self.frame.world);
        let at = Point::new(time, Vec3::new(x, y, z), Vec3::new(vx, vy, vz), mass);
        let (mut from_centre, mut from_moon) = (at.r, at.r);
        match &world.moon {
            Some(moon) if self.frame.is_lunar() => from_centre = at.r + at.locate(&*moon.path).r,
            Some(moon) => from_moon = at.r - at.locate(&*moon.path).r,
            None => {}
        }
        if world.spin != 0.0 {
            let ((sin, cos), [a, b, ..]) = ((time * world.spin).sin_cos(), throttle);
            (throttle[0], throttle[1]) = (a * cos - b * sin, a * sin + b * cos);
        }
        let mut rates = self.cowell.rates(
            node,
            &throttle,
            length / pace_at(world, from_centre, from_moon),
        );
        if self.drive.is_impulsive() {
            let full = R::select(
                length.abs().greater(0.0),
                length.constant(0.0),
                length.constant(MAX_IMPULSE),
            );
            for axis in 0..3 {
                rates[3 + axis] = rates[3 + axis] + throttle[axis] * full;
            }
            rates[6] = rates[6] - throttle[3] * full * mass / self.drive.exhaust_speed;
        }
        rates
    }
}
