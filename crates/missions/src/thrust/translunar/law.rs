//! The simple law under which a guess is flown back in time.
//!
//! Going back, the engine pushes the craft away from the Moon until it has spent so much, and the craft then coasts.
//! If it is to come from a spiral, the engine later goes on to lower it towards the Earth.

use std::f64::consts::{PI, TAU};

use nalgebra::Rotation3;
use periapse_astro_core::constants::DAY;
use periapse_astro_core::{State, Vector3};
use periapse_dynamics::segment::{Node, Segment};

use super::budget::Budget;
use super::problem::{Target, Transfer, on_orbit};
use crate::thrust::passage::{MAX_IMPULSE, Regularised, pace};

/// A law is fixed by so many numbers from 0 to 1.
pub(super) const GENES: usize = 7;
/// A segment, in Sundman's time.
pub(super) const STEP: f64 = 0.2;
/// km. The craft is near the Moon within the first of these, and has left it beyond the second.
pub(super) const NEAR: f64 = 70_000.0;
const FAR: f64 = 100_000.0;
/// A craft that coasts about the Moon for so long is taken to be held there.
const HELD: f64 = 40.0 * DAY;

pub(super) struct Law {
    /// Of the arrival.
    pub time: f64,
    /// The gate's node, argument of perilune, inclination and true anomaly.
    pub angles: [f64; 4],
    /// What is spent near the Moon. It is negative if the thrust is along the velocity.
    pub dv: f64,
    /// The engine runs within these distances of the Moon, and then of the Earth.
    reaches: [f64; 2],
}

/// A flight under a law, so far.
pub(super) struct Retreat<'a> {
    transfer: &'a Transfer,
    law: &'a Law,
    is_from_a_spiral: bool,
    pub node: Node,
    /// From the Moon.
    pub lunar: State,
    pub has_left: bool,
    /// The Δv still to spend near the Moon, and when the engine last ran there.
    left: f64,
    last_burn: f64,
}

impl Transfer {
    pub(super) fn law(
        &self,
        budget: &Budget,
        [date, node, argument, tilt, dv, near_moon, near_earth]: [f64; GENES],
    ) -> Law {
        let climb = budget.climb.map_or(0.0, |it| it.seconds * budget.leisure);
        let first = self.window.start
            + climb
            + (0.4 * budget.seconds).min(60.0 * DAY) * f64::from(!self.drive.is_impulsive());
        let last = self.window.end + climb + budget.seconds.min(200.0 * DAY);
        let (mu, signed) = (self.moon().mu, (2.0 * dv - 1.0).powi(3));
        let (inclination, dv) = match self.target {
            Target::Path(_) if self.drive.is_impulsive() => (0.0, 0.9 * signed),
            Target::Path(_) => (0.0, 0.25 * signed),
            Target::Orbit { inclination, .. } => (
                inclination.unwrap_or(PI * tilt),
                if self.drive.is_impulsive() {
                    // From a capture with no excess speed to a direct flight of three days.
                    let (near, energy) = (budget.gate[0], -0.25 + 1.5 * dv * dv);
                    let before = (2.0 * mu / near + energy).max(0.0).sqrt();
                    before
                        - on_orbit(mu, budget.gate, &nalgebra::Matrix3::identity(), 0.0)
                            .v
                            .y
                } else {
                    0.35 * dv
                },
            ),
        };
        let closest = budget.gate[0].min(3000.0) * 1.5;
        Law {
            time: first + date * (last - first),
            // An impulse is best at perilune, and a spiral is best joined at apolune.
            angles: [
                TAU * node,
                TAU * argument,
                inclination,
                PI * f64::from(!self.drive.is_impulsive()),
            ],
            dv,
            reaches: [
                closest * (FAR / closest).powf(near_moon),
                150_000.0 + 250_000.0 * near_earth,
            ],
        }
    }
}

impl<'a> Retreat<'a> {
    /// At the arrival.
    pub fn new(transfer: &'a Transfer, budget: &Budget, law: &'a Law) -> Self {
        let spent = budget.climb.map_or(0.0, |it| it.dv) + law.dv.abs();
        let mass = transfer.mass * (-spent / transfer.drive.exhaust_speed).exp();
        let mut this = Self {
            transfer,
            law,
            is_from_a_spiral: budget.climb.is_some(),
            node: Node::default(),
            lunar: State::default(),
            has_left: false,
            left: law.dv.abs(),
            last_burn: law.time,
        };
        this.move_to(transfer.arrival(budget.gate, law.time, mass, law.angles));
        this
    }

    fn move_to(&mut self, node: Node) {
        (self.node, self.lunar) = (
            node,
            self.transfer.world.lunar_frame().enter(&node.craft()).state,
        );
        self.has_left |= self.lunar.r.norm() > FAR;
    }

    pub fn is_held(&self) -> bool {
        !self.has_left && self.last_burn - self.node.time() > HELD
    }

    /// Goes back by one segment, or one impulse, and gives that as it is flown forwards.
    pub fn step(&mut self) -> Segment {
        let (Transfer { world, drive, .. }, law, craft) =
            (self.transfer, self.law, self.node.craft());
        let is_braking = self.left > 0.0 && !self.has_left;
        let is_impulse = is_braking && drive.is_impulsive();
        let length = if is_impulse { 0.0 } else { STEP };
        let (seconds, distance) = (length / pace(world, &self.node), self.lunar.r.norm());
        // The velocity half-way through the segment.
        let heading = |mu: f64, State { r, v }: State| {
            (v + r * (0.5 * seconds * mu / r.norm().powi(3))).normalize()
        };
        let mut throttle = Vector3::zeros();
        if is_impulse || (is_braking && distance < law.reaches[0]) {
            let most = if is_impulse {
                MAX_IMPULSE
            } else {
                drive.acceleration(craft.mass) * seconds
            };
            throttle = heading(self.transfer.moon().mu, self.lunar)
                * (-law.dv.signum() * (self.left / most).min(1.0));
            (self.left, self.last_burn) = ((self.left - most).max(0.0), craft.time);
        } else if self.is_from_a_spiral
            && self.has_left
            && distance >= NEAR
            && craft.state.r.norm() < law.reaches[1]
        {
            throttle = heading(world.centre.mu, craft.state);
        }
        let turned = (Rotation3::from_axis_angle(&Vector3::z_axis(), -world.spin * craft.time)
            * throttle)
            .into();
        self.move_to(if is_impulse {
            let mut before = craft;
            before.state.v -= throttle * MAX_IMPULSE;
            before.mass *= (throttle.norm() * MAX_IMPULSE / drive.exhaust_speed).exp();
            Node::cartesian(&before)
        } else {
            Regularised::shooter(world.frame(), *drive, 1)
                .fly(&Segment::new(self.node, -length, turned))
        });
        Segment::new(self.node, length, turned)
    }
}
