//! Transfers of two tangential impulses, found by shooting backwards from the target orbit.
//!
//! ```text
//! minimise    Δv₁ + Δv₂   over the arrival's (θ, v, t)
//! subject to  √rₚ = √r₀
//! ```
//!
//! The craft arrives at the bearing θ and the time t, with the speed v. rₚ is a perigee before that,
//! and r₀ the parking orbit's radius. Few launches end in a cheap capture, but backwards every sample
//! starts from one. So this finds the transfers that pass the Moon on the way out and return by the
//! Sun, which a forward search all but never meets.

use std::f64::consts::TAU;
use std::ops::RangeInclusive;

use nalgebra::{Matrix3, Vector3};
use periapse_dynamics::integrate::Taylor;
use periapse_dynamics::three_body::Lagrange;

use super::ballistic::{Coast, Pass, SAME_PASS, passes};
use crate::families::lunar::model::{EARTH, Launch, MODEL, MONTH, MOON, Parking, State, Target};

/// The cap on steps soon ends a flight that stays about the Moon.
const SAMPLING: Taylor = Taylor::new(1e-8).max_steps(600);
const REFINING: Taylor = Taylor::new(1e-13).max_steps(2000);
/// The greatest speed far from the Moon that is sampled, as on a transfer of three days.
const FASTEST_APPROACH: f64 = 1.1;
/// What a sample is charged for each unit of its miss in √r. It is empirical, as are the scales.
const MISS_CHARGE: f64 = 0.7;
/// A long step in θ, v and t.
const SCALES: Vector3<f64> = Vector3::new(1.0, 0.02, 1.0);
const DIFFERENCE: f64 = 1e-8;
/// In √r: some decimetres.
const TOLERANCE: f64 = 1e-9;
const ITERATIONS: usize = 10;
const HALVINGS: usize = 5;

pub(crate) struct Backward {
    pub parking: Parking,
    pub target: Target,
    pub durations: RangeInclusive<f64>,
}

/// A flight back from the target to one of its perigees.
#[derive(Clone, Copy)]
pub(crate) struct Shot {
    /// θ, v and t.
    arrival: Vector3<f64>,
    perigee: Pass,
    /// √rₚ − √r₀, where √rₚ is negative on a retrograde pass.
    miss: f64,
    /// Δv₁, as if the perigee were at the parking orbit with the same Jacobi constant.
    launch: f64,
    /// Δv₁ + Δv₂.
    cost: f64,
}

impl Shot {
    /// What shots are ranked by.
    pub fn merit(&self) -> f64 {
        self.cost + MISS_CHARGE * self.miss.abs()
    }
}

/// Two changes of the arrival, from the gradients at a shot.
struct Slopes {
    /// The shortest change that raises the miss by one.
    across: Vector3<f64>,
    /// The steepest way down that keeps the miss, of unit length.
    down: Vector3<f64>,
}

impl Backward {
    /// The best perigee of the arrival at a `point` of the unit cube.
    pub fn sample(&self, [bearing, speed, time]: [f64; 3]) -> Option<Shot> {
        let distance = self.target.periapsis;
        // No slower craft can pass L2. Most samples are just faster, where a capture is cheap.
        let system = MODEL.primaries();
        let gate = system.jacobi(&[system.lagrange_point(Lagrange::L2)[0], 0.0, 0.0, 0.0]);
        let depth = system.jacobi(&MOON.apsis(TAU * bearing, distance, distance)) - gate;
        let least = depth.max(0.0).sqrt() + distance;
        let most = (2.0 * MOON.mu / distance + FASTEST_APPROACH.powi(2)).sqrt();
        let speed = least + (most - least) * speed.powi(3);
        let arrival = Vector3::new(TAU * bearing, speed, MONTH * time);
        self.shots(SAMPLING, arrival, *self.durations.end())
            .filter(|it| it.miss.is_finite() && self.is_allowed(it))
            .min_by(|a, b| a.merit().total_cmp(&b.merit()))
    }

    /// A shot near `shot` that starts from the parking orbit.
    pub fn correct(&self, shot: &Shot) -> Option<Shot> {
        let mut shot = self.moved(shot, Vector3::zeros())?;
        for _ in 0..ITERATIONS {
            let across = self.slopes(&shot)?.across;
            if let Some(found) = self.restore(shot, across) {
                return Some(found).filter(|it| self.is_allowed(it));
            }
            shot = (0..HALVINGS).find_map(|halvings| {
                let trial = self.moved(&shot, across * -shot.miss / f64::from(1 << halvings))?;
                (trial.miss.abs() < shot.miss.abs()).then_some(trial)
            })?;
        }
        None
    }

    /// Goes down the family of a corrected `shot` by the projected gradient, for so many steps.
    pub fn descend(&self, mut shot: Shot, steps: usize) -> Shot {
        let mut length = 0.03;
        for _ in 0..steps {
            let better = self.slopes(&shot).and_then(|Slopes { across, down }| {
                (0..HALVINGS).find_map(|_| {
                    let trial = (self.moved(&shot, down * length))
                        .and_then(|it| self.restore(it, across))
                        .filter(|it| it.cost < shot.cost && self.is_allowed(it));
                    length *= if trial.is_some() { 1.6 } else { 0.35 };
                    trial
                })
            });
            let Some(better) = better else { break };
            shot = better;
        }
        shot
    }

    /// The same flight forwards, with its launch in the first month.
    pub fn coast(&self, shot: &Shot) -> Coast {
        let start = shot.perigee.time.rem_euclid(MONTH);
        Coast {
            launch: Launch {
                speed_ratio: 1.0 + shot.launch / self.parking.speed(),
                ..self.parking.launch(start, &shot.perigee.state)
            },
            arrival: Pass {
                time: start + (shot.arrival.z - shot.perigee.time),
                state: self.perilune(&shot.arrival),
                struck: false,
            },
        }
    }

    fn perilune(&self, arrival: &Vector3<f64>) -> State {
        MOON.apsis(arrival.x, self.target.periapsis, arrival.y)
    }

    fn is_allowed(&self, shot: &Shot) -> bool {
        let duration = shot.arrival.z - shot.perigee.time;
        self.durations.contains(&duration) && shot.launch <= self.parking.max_impulse
    }

    /// One for each perigee in the `duration` before `arrival`.
    fn shots(
        &self,
        integrator: Taylor,
        arrival: Vector3<f64>,
        duration: f64,
    ) -> impl Iterator<Item = Shot> {
        let (system, radius) = (MODEL.primaries(), self.parking.distance);
        let insertion = (arrival.y - self.target.speed_at(self.target.periapsis)).abs();
        let flight = integrator.fly(
            &MODEL,
            arrival.z,
            self.perilune(&arrival),
            arrival.z - duration,
        );
        let perigees = flight.into_iter().flat_map(|it| passes(it, EARTH, MOON));
        perigees.map(move |perigee| {
            let at_rest = EARTH.apsis(EARTH.bearing(&perigee.state), radius, radius);
            let speed = (system.jacobi(&at_rest) - system.jacobi(&perigee.state)).sqrt() + radius;
            let launch = speed - self.parking.speed();
            // Far from Earth, the least distance may be the apogee of the osculating orbit.
            let root = match EARTH.osculating(&perigee.state).periapsis_root {
                root if perigee.struck => root,
                root => EARTH.distance(&perigee.state).sqrt().copysign(root),
            };
            Shot {
                arrival,
                perigee,
                miss: root - radius.sqrt(),
                launch,
                cost: launch + insertion,
            }
        })
    }

    /// The same perigee, after a `change` of the arrival.
    fn moved(&self, shot: &Shot, change: Vector3<f64>) -> Option<Shot> {
        let (arrival, time) = (shot.arrival + change, shot.perigee.time);
        self.shots(REFINING, arrival, arrival.z - time + SAME_PASS)
            .filter(|it| it.perigee.time < time + SAME_PASS)
            .min_by(|a, b| a.miss.abs().total_cmp(&b.miss.abs()))
    }

    /// Removes the miss along `across` by the secant method, as long as each step halves it.
    fn restore(&self, mut shot: Shot, mut across: Vector3<f64>) -> Option<Shot> {
        for _ in 0..ITERATIONS {
            if shot.miss.abs() <= TOLERANCE {
                return Some(shot);
            }
            let next = self.moved(&shot, across * -shot.miss)?;
            across *= shot.miss / (shot.miss - next.miss);
            shot = Some(next).filter(|it| it.miss.abs() < 0.5 * shot.miss.abs())?;
        }
        None
    }

    /// A length counts the change of the launch too, which a flyby makes far the larger.
    fn slopes(&self, shot: &Shot) -> Option<Slopes> {
        let [mut miss, mut cost, mut time, mut bearing] = [Vector3::zeros(); 4];
        for axis in 0..3 {
            let step = DIFFERENCE * SCALES[axis];
            let near = self.moved(shot, Vector3::ith(axis, step))?;
            let turn = EARTH.bearing(&near.perigee.state) - EARTH.bearing(&shot.perigee.state);
            miss[axis] = (near.miss - shot.miss) / step;
            cost[axis] = (near.cost - shot.cost) / step;
            time[axis] = (near.perigee.time - shot.perigee.time) / step;
            bearing[axis] = turn.sin() / step;
        }
        let own = Matrix3::from_diagonal(&SCALES.map(|it| it.powi(-2)));
        let metric = own + time * time.transpose() + bearing * bearing.transpose();
        let factors = metric.cholesky()?;
        let across = factors.solve(&miss) / miss.dot(&factors.solve(&miss));
        let steepest = factors.solve(&cost);
        let down = across * miss.dot(&steepest) - steepest;
        Some(Slopes {
            across,
            down: down / down.dot(&(metric * down)).sqrt(),
        })
    }
}
