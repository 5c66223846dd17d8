//! First guesses of a passage, flown back in time from its end.
//!
//! Going back, the engine pushes the craft away from the Moon until it has spent so much, and the craft then coasts.
//! At each perigee the flight is set beside the nearest launch. If it is to come from a spiral, the engine instead
//! goes on lowering it until it is clear of the Moon.
//!
//! A guess costs the Δv that it spends, and about that which would mend its miss.

use std::f64::consts::{PI, TAU};

use nalgebra::Rotation3;
use periapse_astro_core::conic::generic::shape;
use periapse_astro_core::constants::DAY;
use periapse_astro_core::{State, Vector3};
use periapse_dynamics::segment::{Node, Segment};

use super::budget::{Budget, HANDOVER, Quickest};
use super::problem::{Target, Transfer, on_orbit};
use crate::thrust::passage::{MAX_IMPULSE, Regularised, Track, pace};

/// A guess is fixed by so many numbers from 0 to 1: see [`Law`].
pub(super) const GENES: usize = 7;
/// A segment, in Sundman's time.
const STEP: f64 = 0.2;
const MAX_STEPS: usize = 4000;
/// km. The craft has left the Moon beyond the first, and the Earth for good beyond the second.
const FAR: [f64; 2] = [100_000.0, 2.2e6];
/// A craft that coasts about the Moon for so long is taken to be held there.
const HELD: f64 = 40.0 * DAY;
/// The km/s of a radian between the lines of apsides: the Δv to move an apogee by that angle, and to stop again.
const APSE_DV: f64 = 0.8;
/// The km/s of each second that a launch is outside its window: 10 m/s a day.
const LATE_DV: f64 = 0.01 / DAY;
/// A miss counts for this many times its impulse, since thrust is spread out and the estimate is linear.
const MISS_WEIGHT: f64 = 1.5;

struct Law {
    time: f64,
    /// The node, the argument of perilune, the inclination and the true anomaly.
    angles: [f64; 4],
    /// What is spent near the Moon. It is negative if the thrust is along the velocity.
    dv: f64,
    /// The engine runs within these distances of the Moon, and then of the Earth.
    reaches: [f64; 2],
}

pub(super) struct Guess {
    pub cost: f64,
    pub track: Track,
    /// The launch's node, argument of perigee and impulse.
    pub launch: [f64; 3],
    /// As in [`Law`].
    pub angles: [f64; 4],
}

/// A place where a backward flight could begin.
struct Origin {
    cost: f64,
    time: f64,
    launch: [f64; 3],
    /// The segments from the end to where the flight from the launch takes over.
    kept: usize,
}

impl Transfer {
    fn law(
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
                closest * (FAR[0] / closest).powf(near_moon),
                150_000.0 + 250_000.0 * near_earth,
            ],
        }
    }

    /// The guess of these genes, if its flight comes from the Earth.
    pub(super) fn guess(&self, budget: &Budget, genes: [f64; GENES]) -> Option<Guess> {
        let (law, world, drive) = (self.law(budget, genes), &self.world, self.drive);
        let (shooter, lowest) = (Regularised::shooter(world.frame(), drive, 1), self.lowest());
        let before = budget.climb.map_or(0.0, |it| it.dv) + law.dv.abs();
        let end = self.arrival(
            budget.gate,
            law.time,
            self.mass * (-before / drive.exhaust_speed).exp(),
            law.angles,
        );
        let (mut node, mut segments, mut best) = (end, Vec::new(), None::<Origin>);
        let (mut left, mut has_left, mut coasts_from) = (law.dv.abs(), false, law.time);
        // Since it was last near the Moon: its greatest distance from the Earth, and the segments to there.
        let (mut farthest, mut was_rising) = ((0.0, 0), false);
        while segments.len() < MAX_STEPS && law.time - node.time() < budget.seconds {
            let (craft, moon) = (node.craft(), world.moon_at(node.time()));
            let (State { r, v }, lunar) = (
                craft.state,
                State::new(craft.state.r - moon.r, craft.state.v - moon.v),
            );
            let (distance, is_near) = (lunar.r.norm(), lunar.r.norm() < 0.7 * FAR[0]);
            has_left |= distance > FAR[0];
            if !(distance > lowest[1] && r.norm() < FAR[1])
                || (!has_left && coasts_from - craft.time > HELD)
            {
                break;
            }
            if is_near || r.norm() > farthest.0 {
                farthest = (r.norm(), segments.len());
            }
            let (is_rising, is_down) = (r.dot(&v) > 0.0, r.norm() < lowest[0]);
            let origin = match budget.climb {
                _ if !has_left || is_near => None,
                None => {
                    (is_down || (was_rising && !is_rising)).then(|| self.by_launch(&node, farthest))
                }
                Some(climb) => (is_rising && !was_rising)
                    .then(|| self.by_spiral(budget, climb, &node, segments.len()))
                    .flatten(),
            };
            if let Some(mut origin) = origin {
                origin.cost +=
                    drive.dv(craft.mass, end.mass()) + budget.price * (law.time - craft.time);
                best = best.filter(|it| it.cost < origin.cost).or(Some(origin));
                if budget.climb.is_some() || is_down {
                    break;
                }
            }
            was_rising = is_rising;

            let length = if drive.is_impulsive() && left > 0.0 {
                0.0
            } else {
                STEP
            };
            let seconds = length / pace(world, &node);
            let most = if length == 0.0 {
                MAX_IMPULSE
            } else {
                drive.acceleration(craft.mass) * seconds
            };
            // The velocity half-way through the segment.
            let heading = |mu: f64, State { r, v }: State| {
                (v + r * (0.5 * seconds * mu / r.norm().powi(3))).normalize()
            };
            let mut throttle = Vector3::zeros();
            if left > 0.0 && !has_left && (length == 0.0 || distance < law.reaches[0]) {
                throttle =
                    heading(self.moon().mu, lunar) * (-law.dv.signum() * (left / most).min(1.0));
                (left, coasts_from) = ((left - most).max(0.0), craft.time);
            } else if budget.climb.is_some() && has_left && !is_near && r.norm() < law.reaches[1] {
                throttle = heading(world.centre.mu, craft.state);
            }
            left *= f64::from(!has_left);
            let throttle =
                Rotation3::from_axis_angle(&Vector3::z_axis(), -world.spin * craft.time) * throttle;
            node = match length {
                0.0 => self.before_impulse(&node, &throttle),
                _ => shooter.fly(&Segment::new(node, -length, throttle.into())),
            };
            segments.push(Segment::new(node, length, throttle.into()));
        }
        let origin = best.filter(|it| it.cost.is_finite())?;
        segments.truncate(origin.kept);
        if budget.climb.is_none() {
            let (mut node, join) = (
                self.launch(origin.time, origin.launch),
                segments.last().map_or(end, |it| it.start),
            );
            let mut outwards = Vec::new();
            while node.time() < join.time() - 1.0 && outwards.len() < MAX_STEPS {
                outwards.push(Segment::new(
                    node,
                    STEP.min((join.time() - node.time()) * pace(world, &node)),
                    [0.0; 3],
                ));
                node = shooter.fly(&outwards[outwards.len() - 1]);
            }
            segments.extend(outwards.into_iter().rev());
        }
        segments.reverse();
        let (cost, launch, angles) = (
            origin.cost + self.tide_dv(budget, &end),
            origin.launch,
            law.angles,
        );
        (!segments.is_empty()).then_some(Guess {
            cost,
            track: Track { segments, end },
            launch,
            angles,
        })
    }

    fn before_impulse(&self, node: &Node, throttle: &Vector3<f64>) -> Node {
        let (mut craft, turn) = (
            node.craft(),
            Rotation3::from_axis_angle(&Vector3::z_axis(), self.world.spin * node.time()),
        );
        craft.state.v -= turn * throttle * MAX_IMPULSE;
        craft.mass *= (throttle.norm() * MAX_IMPULSE / self.drive.exhaust_speed).exp();
        Node::cartesian(&craft)
    }

    /// The km/s for a launch at `time`.
    fn lateness(&self, time: f64) -> f64 {
        LATE_DV
            * (self.window.start - time)
                .max(time - self.window.end)
                .max(0.0)
    }

    /// The launch with the energy and the line of apsides of the orbit at `perigee`, and the nearest plane. Its
    /// angular momentum is mended at the `farthest` distance.
    fn by_launch(&self, perigee: &Node, (farthest, kept): (f64, usize)) -> Origin {
        let (mu, parking, state) = (self.world.centre.mu, &self.parking, perigee.craft().state);
        let (orbit, momentum) = (shape::<f64>(mu, state.into()), state.r.cross(&state.v));
        let apse = Vector3::from(orbit.eccentricity_vector).normalize();
        let (sin_i, cos_i) = parking.inclination.sin_cos();
        let declination = apse.z.asin().clamp(-sin_i.asin(), sin_i.asin());
        // The perigee is on the northward or the southward half of the orbit.
        let northward = (declination.sin() / sin_i.max(1e-300))
            .clamp(-1.0, 1.0)
            .asin();
        let plane = |argument: f64| {
            let node = apse.y.atan2(apse.x) - (argument.sin() * cos_i).atan2(argument.cos());
            (
                node,
                argument,
                Vector3::new(sin_i * node.sin(), -sin_i * node.cos(), cos_i),
            )
        };
        let [first, second] = [northward, PI - northward].map(plane);
        let (node, argument, normal) = if first.2.dot(&momentum) > second.2.dot(&momentum) {
            first
        } else {
            second
        };

        let (near, parked) = (parking.apsides[0], parking.speed(mu));
        let speed = (mu * (2.0 / near - orbit.inverse_axis)).sqrt();
        let impulse = (speed - parked).clamp(0.0, parking.max_impulse);
        // Thrust makes up for the launcher at about 1.5 km/s, and an impulse at once.
        let shortfall = (speed - parked - impulse).abs()
            * if self.drive.is_impulsive() {
                1.0
            } else {
                speed / 1.5
            };
        let miss = (normal * (near * speed) - momentum).norm() / farthest
            + APSE_DV * (apse.z.asin() - declination).abs();
        Origin {
            cost: MISS_WEIGHT * miss + shortfall + self.lateness(perigee.time()),
            time: perigee.time(),
            launch: [node, argument, impulse],
            kept,
        }
    }

    /// The handover at `apogee`, if a spiral can end there.
    fn by_spiral(
        &self,
        budget: &Budget,
        climb: Quickest,
        apogee: &Node,
        kept: usize,
    ) -> Option<Origin> {
        let (mu, state) = (self.world.centre.mu, apogee.craft().state);
        let orbit = shape::<f64>(mu, state.into());
        (orbit.apoapsis() < HANDOVER[1] && orbit.periapsis() > 0.3 * HANDOVER[0]).then_some(())?;
        // From the usual handover in the parking orbit's plane, an orbit differs by about its Δv at apogee.
        let axes = periapse_astro_core::frame::perifocal(self.parking.inclination, 0.0, 0.0);
        let usual = on_orbit(mu, HANDOVER, &axes, PI);
        let tilt = state.r.cross(&state.v).normalize().z.acos() - self.parking.inclination;
        let more = state.v.norm() - usual.v.norm() + 0.5 * state.v.norm() * tilt * tilt;
        let seconds = climb.seconds * budget.leisure;
        Some(Origin {
            cost: climb.dv + more + self.lateness(apogee.time() - seconds),
            time: apogee.time(),
            launch: [0.0; 3],
            kept,
        })
    }
}
