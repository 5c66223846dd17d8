//! Brakes a coast into a closed lunar orbit, by a law of a few numbers.
//!
//! From some time before the perilune the thrust opposes the velocity in a frame that turns at a
//! chosen rate (at rate one this raises the Jacobi constant fastest), wherever the craft is quick
//! for its distance. A small change of the launch makes up for how that bends the arrival.

use periapse_dynamics::integrate::Model;
use periapse_optim::{Bounds, Outputs, Problem};

use super::averaged::{CLEARANCE, SpiralTable, interface_axis, mean_shape};
use super::transcription::{MESH_STEP, time_scale};
use crate::families::lunar::model::design::fixed;
use crate::families::lunar::model::flight::{Knot, OFF, Row};
use crate::families::lunar::model::{Centre, DAYS, EARTH, Launch, MODEL, MOON, State, length};
use crate::families::lunar::problem::ballistic::{Coast, SPHERE, perilune_near};
use crate::families::lunar::problem::low_thrust::LowThrust;

/// The law uses no more acceleration than this, so that a strong engine does not stop the craft.
const MOST_ACCELERATION: f64 = 0.15;
/// The time in which the throttle first opens, and the range of r v²/μ over which it switches.
const IGNITION_TIME: f64 = 0.2;
const SWITCH_WIDTH: f64 = 0.2;
/// The Jacobi constants between which the necks close, and the law changes its threshold.
const CLOSING: [f64; 2] = [3.18, 3.28];
/// After the perilune of the guess, a craft this far from the Moon has left it.
const ESCAPED: f64 = 0.4;
const MAX_NODES: usize = 20_000;

/// A point is the move of the perilune, the time by which braking precedes it, the frame's rate,
/// and the least r v²/μ at which the engine burns while the necks are open and once they are shut.
pub(super) struct Capture<'a> {
    bounds: Bounds,
    mission: &'a LowThrust,
    table: &'a SpiralTable,
    coast: Coast,
    /// The change of the launch that moves the root of the perilune by one.
    sensitivity: [f64; 3],
}

impl<'a> Capture<'a> {
    pub fn new(mission: &'a LowThrust, table: &'a SpiralTable, coast: Coast) -> Option<Self> {
        const DIFFERENCE_STEP: f64 = 1e-10;
        let root = |offset: f64| {
            let speed_ratio = coast.launch.speed_ratio + offset;
            let launch = Launch {
                speed_ratio,
                ..coast.launch
            };
            let pass = perilune_near(&mission.parking, &launch, coast.arrival.time)?;
            Some(MOON.osculating(&pass.state).periapsis_root)
        };
        let ranges = [
            (-0.15, 0.3),
            (-0.5, 3.0),
            (-2.0, 4.0),
            (0.0, 1.4),
            (0.0, 1.6),
        ];
        Some(Self {
            bounds: Bounds::new(ranges).ok()?,
            mission,
            table,
            coast,
            sensitivity: [
                0.0,
                DIFFERENCE_STEP / (root(DIFFERENCE_STEP)? - root(0.0)?),
                0.0,
            ],
        })
    }

    /// The flight of a point, up to an apolune below the top of the spiral.
    pub fn rows(&self, x: &[f64]) -> Option<Vec<Row>> {
        let mut rows: Vec<Row> = Vec::new();
        let mut is_captured = false;
        for row in self.flight(fixed(x).ok()?) {
            let rose = rows
                .last()
                .is_some_and(|last| MOON.r_dot_v(&last.state) > 0.0);
            if is_captured && rose && MOON.r_dot_v(&row.state) <= 0.0 {
                return Some(rows);
            }
            is_captured |= self.closeness(&row.state) >= 1.0;
            rows.push(row);
        }
        None
    }

    /// How deep an orbit is: one at the top of the spiral.
    fn closeness(&self, state: &State) -> f64 {
        let outside = (MOON.distance(state) - SPHERE).max(0.0);
        (MOON.osculating(state).inverse_axis * interface_axis(self.mission)).min(1.0 - outside)
    }

    /// The nodes of a flight, until it strikes a body or leaves the Moon.
    fn flight(&self, x: [f64; 5]) -> impl Iterator<Item = Row> {
        let guess = self.coast.launch.values();
        let launch = Launch::of(std::array::from_fn(|index| {
            guess[index] + x[0] * self.sensitivity[index]
        }));
        let next = move |row: &Row| {
            let step = MESH_STEP * time_scale(&row.state);
            let rates = MODEL.derivative(row.time, &row.state);
            let ahead = std::array::from_fn(|index| row.state[index] + step * rates[index]);
            let time = row.time + step;
            let throttle = self.throttle(x, time, &ahead);
            self.mission
                .craft
                .propagate(*row, [Knot { time, throttle }], &mut |_| ())
                .ok()
        };
        let goes_on = |row: &Row| {
            let has_left =
                row.time > self.coast.arrival.time + 1.0 && MOON.distance(&row.state) > ESCAPED;
            let is_clear =
                |centre: &Centre| centre.distance(&row.state) > centre.radius + 0.5 * CLEARANCE;
            !has_left && [EARTH, MOON].iter().all(is_clear)
        };
        let first = Row::first(&self.mission.parking, &launch);
        std::iter::successors(Some(first), next)
            .take(MAX_NODES)
            .take_while(goes_on)
    }

    fn throttle(
        &self,
        [_, lead, spin, open, shut]: [f64; 5],
        time: f64,
        state: &State,
    ) -> [f64; 2] {
        let lit = ramp((time - self.coast.arrival.time + lead) / IGNITION_TIME);
        if lit == 0.0 {
            return OFF;
        }
        let closed =
            ramp((MODEL.primaries().jacobi(state) - CLOSING[0]) / (CLOSING[1] - CLOSING[0]));
        let quickness = MOON.distance(state) * MOON.speed(state).powi(2) / MOON.mu;
        let burning = ramp((quickness - open - closed * (shut - open)) / SWITCH_WIDTH + 0.5);
        let level = (MOST_ACCELERATION / self.mission.craft.acceleration).min(1.0);
        let [x, y, vx, vy] = MOON.relative(state);
        let against = [-vx - spin * y, -vy + spin * x];
        against.map(|part| part * lit * burning * level / length(against))
    }
}

impl Problem for Capture<'_> {
    fn bounds(&self) -> &Bounds {
        &self.bounds
    }

    fn outputs(&self) -> Outputs {
        Outputs::default().inequalities(1)
    }

    /// The impulse of the capture and the spiral, and how far the flight is from having both.
    fn evaluate(&self, x: &[f64], outputs: &mut [f64]) {
        let Ok(x) = fixed(x) else {
            return outputs.fill(f64::NAN);
        };
        let LowThrust {
            craft,
            parking,
            max_days,
            ..
        } = self.mission;
        let deadline = self.coast.launch.time + max_days / DAYS;
        let last_chance = deadline - self.table.shortest();
        let speed_ratio = self.coast.launch.speed_ratio + x[0] * self.sensitivity[1];
        let excess = (speed_ratio - 1.0) * parking.speed() - parking.max_impulse;
        let mut closest = -1.0_f64;
        for row in self.flight(x).take_while(|row| row.time < last_chance) {
            closest = closest.max(self.closeness(&row.state));
            if closest >= 1.0 {
                let spent = (1.0 - row.mass) * craft.exhaust_speed;
                let eccentricity = mean_shape(&row.state).1;
                let spiral = self.table.estimate(eccentricity, deadline - row.time);
                // An eccentricity above one stands for a retrograde orbit.
                return outputs.copy_from_slice(&[spent + spiral, excess.max(eccentricity - 0.9)]);
            }
        }
        outputs.copy_from_slice(&[0.0, 2.0 - closest]);
    }
}

/// Rises smoothly from zero at zero to one at one.
fn ramp(at: f64) -> f64 {
    let at = at.clamp(0.0, 1.0);
    at * at * (3.0 - 2.0 * at)
}
