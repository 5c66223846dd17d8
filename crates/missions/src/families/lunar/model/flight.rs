//! Flight under a throttle vector that is linear in time, as the rows of `trajectory.csv`.

use periapse_dynamics::integrate::RungeKutta;

use super::system::{Craft, DAYS, EARTH, Launch, MAX_DAYS, MOON, Parking, State, between, length};
use crate::{Error, Result};

/// The most that a step may turn about either body, in radians. The error of such a step is near
/// rounding, and with no error control to take decisions, a flight is smooth in its inputs.
const STEP_ANGLE: f64 = 0.25;
/// The most steps between two knots.
const MAX_STEPS: usize = 200_000;

pub(crate) const OFF: [f64; 2] = [0.0; 2];

/// The throttle vector at one time.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Knot {
    pub time: f64,
    pub throttle: [f64; 2],
}

impl Knot {
    pub fn off(time: f64) -> Self {
        Self {
            time,
            throttle: OFF,
        }
    }
}

/// One instant of a flight, as in `trajectory.csv`. A jump of the throttle is two rows at one time.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Row {
    /// In units of 4.34811305 days, from an instant at which the Sun is on the x axis.
    pub time: f64,
    /// `[x, y, vx, vy]` in the frame that turns with the Moon, with a unit length of 384,405 km.
    pub state: [f64; 4],
    /// As a share of the initial mass.
    pub mass: f64,
    /// The thrust over the full thrust, on the frame's axes. It is linear in time between rows.
    pub throttle: [f64; 2],
}

impl Row {
    /// Just after the launcher's impulse.
    pub(crate) fn first(parking: &Parking, launch: &Launch) -> Self {
        Self {
            time: launch.time,
            state: parking.state(launch),
            mass: 1.0,
            throttle: OFF,
        }
    }

    /// What is integrated: the state and the mass.
    pub(crate) fn values(&self) -> [f64; 5] {
        let [x, y, vx, vy] = self.state;
        [x, y, vx, vy, self.mass]
    }

    /// The throttle at `time`, on the way to `next`.
    pub(crate) fn throttle_towards(&self, next: &Knot, time: f64) -> [f64; 2] {
        let share = (time - self.time) / (next.time - self.time);
        between(self.throttle, next.throttle, share)
    }

    #[cfg(feature = "nlp")]
    pub(crate) fn knot(&self) -> Knot {
        Knot {
            time: self.time,
            throttle: self.throttle,
        }
    }
}

impl Craft {
    /// Flies from `row` through `knots`, forwards or backwards, and shows `each` every later row.
    /// A knot at the time of the one before is a jump of the throttle.
    pub fn propagate(
        &self,
        mut row: Row,
        knots: impl IntoIterator<Item = Knot>,
        each: &mut dyn FnMut(Row),
    ) -> Result<Row> {
        for knot in knots {
            if knot.time != row.time {
                row = self.propagate_to(row, &knot, each)?;
            } else if knot.throttle != row.throttle {
                row.throttle = knot.throttle;
                each(row);
            }
        }
        Ok(row)
    }

    /// Every row from a launch through `knots`.
    pub fn rows(
        &self,
        parking: &Parking,
        launch: &Launch,
        knots: impl IntoIterator<Item = Knot>,
    ) -> Result<Vec<Row>> {
        let first = Row::first(parking, launch);
        let mut rows = vec![first];
        self.propagate(first, knots, &mut |row| rows.push(row))?;
        Ok(rows)
    }

    fn propagate_to(&self, mut row: Row, end: &Knot, each: &mut dyn FnMut(Row)) -> Result<Row> {
        let start = row;
        let rates = |time, values: &_| self.rates(time, values, start.throttle_towards(end, time));
        for _ in 0..MAX_STEPS {
            let left = end.time - row.time;
            let steps = (left.abs() * turn_rate(&row.state) / STEP_ANGLE).ceil();
            let is_last = steps <= 1.0;
            let time = if is_last {
                end.time
            } else {
                row.time + left / steps
            };
            let one_step = RungeKutta::dop853().fixed_step(2.0 * left.abs());
            let [x, y, vx, vy, mass] = one_step.integrate(rates, row.time, row.values(), time)?;
            if mass <= 0.0 {
                return Err(Error::Point("the engine burns the whole craft".to_owned()));
            }
            row = Row {
                time,
                state: [x, y, vx, vy],
                mass,
                throttle: if is_last {
                    end.throttle
                } else {
                    start.throttle_towards(end, time)
                },
            };
            each(row);
            if is_last {
                return Ok(row);
            }
        }
        Err(Error::Point(format!(
            "the flight is still short of t = {} after {MAX_STEPS} steps",
            end.time
        )))
    }
}

/// The fastest rate at which the path turns about a body, or the frame turns.
fn turn_rate(state: &State) -> f64 {
    let speed = length([state[2], state[3]]);
    [EARTH, MOON].iter().fold(1.0, |rate, centre| {
        let distance = centre.distance(state);
        (speed.max(centre.circular_speed(distance)) / distance).max(rate)
    })
}

/// Refuses a flight that runs backwards, or is too long to fly again.
pub(crate) fn check_duration(duration: f64) -> Result<()> {
    let days = duration * DAYS;
    if days > 0.0 && days <= MAX_DAYS {
        return Ok(());
    }
    Err(Error::Point(format!(
        "the flight lasts {days} days: it must be above 0 and at most {MAX_DAYS}"
    )))
}
