//! Brakes a coast into a closed lunar orbit, by a [`Law`] of five numbers.
//!
//! With r and v relative to the Moon, the throttle opposes v − ω ẑ × r, the velocity in a frame that
//! turns at a chosen rate ω. At ω = 1 this raises the Jacobi constant fastest. The engine burns from
//! some time before the perilune, wherever r v²/μ is above a threshold. A small change of the launch
//! makes up for how that bends the arrival.
//!
//! The search minimises the impulse of the capture plus an estimate of the spiral's. The law and
//! its constants are empirical: it only has to give the collocation a feasible start.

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

/// The decision vector.
#[derive(Clone, Copy)]
struct Law {
    /// The change of the square root of the coast's perilune distance.
    perilune_shift: f64,
    /// The time by which braking precedes the perilune.
    lead: f64,
    /// ω.
    frame_rate: f64,
    /// The least r v²/μ at which the engine burns while the necks are open, and once they are shut.
    open: f64,
    shut: f64,
}

impl Law {
    const RANGES: [(f64, f64); 5] = [
        (-0.15, 0.3),
        (-0.5, 3.0),
        (-2.0, 4.0),
        (0.0, 1.4),
        (0.0, 1.6),
    ];

    fn read(x: &[f64]) -> Option<Self> {
        let [perilune_shift, lead, frame_rate, open, shut] = fixed(x).ok()?;
        Some(Self {
            perilune_shift,
            lead,
            frame_rate,
            open,
            shut,
        })
    }
}

/// The cheapest capture of one coast, over a [`Law`].
pub(super) struct Capture<'a> {
    bounds: Bounds,
    mission: &'a LowThrust,
    table: &'a SpiralTable,
    coast: Coast,
    /// The change of the launch's β that moves the root of the perilune by one.
    sensitivity: f64,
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
        Some(Self {
            bounds: Bounds::new(Law::RANGES).ok()?,
            mission,
            table,
            coast,
            sensitivity: DIFFERENCE_STEP / (root(DIFFERENCE_STEP)? - root(0.0)?),
        })
    }

    /// The flight of a point, up to an apolune below the spiral's interface.
    pub fn rows(&self, x: &[f64]) -> Option<Vec<Row>> {
        let mut rows: Vec<Row> = Vec::new();
        let mut is_captured = false;
        for row in self.flight(Law::read(x)?) {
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

    /// How deep an orbit is: one at the spiral's interface.
    fn closeness(&self, state: &State) -> f64 {
        let outside = (MOON.distance(state) - SPHERE).max(0.0);
        (MOON.osculating(state).inverse_axis * interface_axis(self.mission)).min(1.0 - outside)
    }

    fn launch(&self, law: Law) -> Launch {
        let mut launch = self.coast.launch;
        launch.speed_ratio += law.perilune_shift * self.sensitivity;
        launch
    }

    /// The nodes of a flight, until it strikes a body or leaves the Moon.
    fn flight(&self, law: Law) -> impl Iterator<Item = Row> {
        let next = move |row: &Row| {
            let step = MESH_STEP * time_scale(&row.state);
            let rates = MODEL.derivative(row.time, &row.state);
            let ahead = std::array::from_fn(|index| row.state[index] + step * rates[index]);
            let time = row.time + step;
            let throttle = self.throttle(law, time, &ahead);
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
        let first = Row::first(&self.mission.parking, &self.launch(law));
        std::iter::successors(Some(first), next)
            .take(MAX_NODES)
            .take_while(goes_on)
    }

    fn throttle(&self, law: Law, time: f64, state: &State) -> [f64; 2] {
        let lit = ramp((time - self.coast.arrival.time + law.lead) / IGNITION_TIME);
        if lit == 0.0 {
            return OFF;
        }
        let closed =
            ramp((MODEL.primaries().jacobi(state) - CLOSING[0]) / (CLOSING[1] - CLOSING[0]));
        let quickness = MOON.distance(state) * MOON.speed(state).powi(2) / MOON.mu;
        let burning =
            ramp((quickness - law.open - closed * (law.shut - law.open)) / SWITCH_WIDTH + 0.5);
        let level = (MOST_ACCELERATION / self.mission.craft.acceleration).min(1.0);
        let [x, y, vx, vy] = MOON.relative(state);
        let against = [-vx - law.frame_rate * y, -vy + law.frame_rate * x];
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
        let Some(law) = Law::read(x) else {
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
        let excess = parking.impulse(&self.launch(law)) - parking.max_impulse;
        let mut closest = -1.0_f64;
        for row in self.flight(law).take_while(|row| row.time < last_chance) {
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
