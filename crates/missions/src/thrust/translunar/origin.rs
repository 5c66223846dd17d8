//! The places at which a flight that is flown back in time could have begun, and what each would cost.

use std::f64::consts::PI;

use periapse_astro_core::Vector3;
use periapse_astro_core::conic::generic::shape;
use periapse_astro_core::constants::DAY;
use periapse_dynamics::segment::Node;

use super::budget::{Budget, HANDOVER, Quickest};
use super::problem::{Transfer, on_orbit};

/// The km/s of a radian between the lines of apsides: the Δv to move an apogee by that angle, and to stop again.
const APSE_DV: f64 = 0.8;
/// The km/s of each second that a launch is outside its window: 10 m/s a day.
const LATE_DV: f64 = 0.01 / DAY;
/// A miss counts for this many times its impulse, since thrust is spread out and the estimate is linear.
const MISS_WEIGHT: f64 = 1.5;

/// A place where a backward flight could begin.
pub(super) struct Origin {
    /// km/s.
    pub cost: f64,
    pub time: f64,
    /// The launch's node, argument of perigee and impulse.
    pub launch: [f64; 3],
    /// The segments from the end to where the flight from the launch takes over.
    pub kept: usize,
}

impl Transfer {
    /// The km/s for a launch at `time`.
    fn lateness(&self, time: f64) -> f64 {
        LATE_DV
            * (self.window.start - time)
                .max(time - self.window.end)
                .max(0.0)
    }

    /// The launch with the energy and the line of apsides of the orbit at `perigee`, and the nearest plane. Its
    /// angular momentum is mended at the `farthest` distance.
    pub(super) fn by_launch(&self, perigee: &Node, (farthest, kept): (f64, usize)) -> Origin {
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
    pub(super) fn by_spiral(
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
