//! The stable manifold by which a craft from beyond the Moon enters through L2.

use std::f64::consts::{FRAC_PI_6, PI, TAU};

use periapse_dynamics::integrate::{Event, Leg, Taylor};
use periapse_dynamics::three_body::{Corrector, Lagrange, Parameter, Side};

use crate::families::lunar::model::{MODEL, State, between, interpolate, length, turned};
use crate::{Error, Result};

/// The bearings from the barycentre at which the tube is cut.
pub(crate) const BEARINGS: (f64, f64) = (FRAC_PI_6, PI);
/// The wall is interpolated between so many cuts and strands. More would cost time at each start,
/// and the correction removes their error anyway.
const CUTS: usize = 31;
const STRANDS: usize = 48;
/// Long enough for each strand to leave its orbit and reach the last cut.
const STRAND_TIME: f64 = 20.0;
/// The first distance from the orbit: a smaller one is nearer the manifold, but slower to leave.
const OFFSET: f64 = 1e-4;
pub(crate) const INTEGRATOR: Taylor = Taylor::new(1e-9).max_steps(10_000);

/// A distance from the barycentre, and its rate.
pub(crate) type Radial = [f64; 2];

/// Every path inside the tube passes through L2's neck into the Moon's realm.
pub(crate) struct Tube {
    jacobi: f64,
    legs: Vec<Leg<4>>,
    /// For each strand of its wall, where it crosses each cut.
    strands: Vec<[Radial; CUTS]>,
}

impl Tube {
    pub fn new(jacobi: f64) -> Result<Self> {
        let orbit =
            Corrector::new(MODEL.primaries()).lyapunov(Lagrange::L2, Parameter::Jacobi(jacobi))?;
        let manifold = orbit.stable_manifold(Side::PositiveX)?.offset(OFFSET);
        let legs: Vec<_> = manifold
            .legs(STRANDS, STRAND_TIME)?
            .iter()
            .map(planar)
            .collect();
        Ok(Self {
            jacobi,
            strands: legs.iter().map(crossings).collect::<Result<_>>()?,
            legs,
        })
    }

    /// The closed curve in which the ray at `bearing` cuts the wall.
    pub fn cut(&self, bearing: f64) -> [Radial; STRANDS + 1] {
        let along = (bearing - BEARINGS.0) / (BEARINGS.1 - BEARINGS.0);
        std::array::from_fn(|strand| interpolate(&self.strands[strand % STRANDS], along))
    }

    /// The state in the cut at `bearing` that is the share `reach` of the way from its middle to
    /// the point of its wall at the angle `phase`.
    pub fn inside(&self, bearing: f64, phase: f64, reach: f64) -> State {
        let cut = self.cut(bearing);
        let middle = [0, 1]
            .map(|axis| cut[1..].iter().map(|point| point[axis]).sum::<f64>() / STRANDS as f64);
        let wall = interpolate(&cut, (phase / TAU).rem_euclid(1.0));
        let [distance, rate] = between(middle, wall, reach);
        let [x, y] = turned([distance, 0.0], bearing);
        let speed_squared = MODEL.primaries().jacobi(&[x, y, 0.0, 0.0]) - self.jacobi;
        // Beyond the Moon a craft falls behind the frame, and so goes clockwise in it.
        let [vx, vy] = turned([rate, -(speed_squared - rate * rate).sqrt()], bearing);
        [x, y, vx, vy]
    }

    /// Some strands of the wall, from the orbit back to the ray at `bearing`, which is at time zero.
    pub fn paths(&self, bearing: f64) -> Result<Vec<Vec<(f64, State)>>> {
        let path = |leg: &Leg<4>| {
            let system = MODEL.primaries();
            let mut flight = INTEGRATOR.fly(&system, 0.0, leg.state, leg.end)?;
            flight.next_event(&[Event::falling(&|_, state| beyond(state, bearing))])?;
            sampled(&system, &Leg::new(-flight.time(), leg.state, 0.0), 0.05)
        };
        self.legs.iter().step_by(2).map(path).collect()
    }
}

/// The states along `leg`, about `spacing` apart in time.
pub(crate) fn sampled(
    system: &periapse_dynamics::three_body::Cr3bp,
    leg: &Leg<4>,
    spacing: f64,
) -> Result<Vec<(f64, State)>> {
    let mut flight = INTEGRATOR.fly(system, leg.time, leg.state, leg.end)?;
    let count = ((leg.end - leg.time).abs() / spacing).ceil();
    let mut samples = Vec::new();
    for index in 0..count as usize {
        let time = leg.time + (leg.end - leg.time) * index as f64 / count;
        samples.push((time, flight.advance_to(time)?));
    }
    samples.push((leg.end, flight.finish()?));
    Ok(samples)
}

pub(crate) fn planar(leg: &Leg<6>) -> Leg<4> {
    let [x, y, _, vx, vy, _] = leg.state;
    Leg::new(leg.time, [x, y, vx, vy], leg.end)
}

pub(crate) fn radial(&[x, y, vx, vy]: &State) -> Radial {
    let distance = length([x, y]);
    [distance, (x * vx + y * vy) / distance]
}

/// Positive just anticlockwise of the ray at `bearing`.
fn beyond(state: &State, bearing: f64) -> f64 {
    turned([state[0], state[1]], -bearing)[1]
}

fn crossings(leg: &Leg<4>) -> Result<[Radial; CUTS]> {
    let system = MODEL.primaries();
    let mut flight = INTEGRATOR.fly(&system, leg.time, leg.state, leg.end)?;
    let mut crossings = [[0.0; 2]; CUTS];
    for (index, crossing) in crossings.iter_mut().enumerate() {
        let bearing = BEARINGS.0 + (BEARINGS.1 - BEARINGS.0) * index as f64 / (CUTS - 1) as f64;
        let met = flight.next_event(&[Event::falling(&|_, state| beyond(state, bearing))])?;
        met.ok_or_else(|| Error::Point("the manifold does not go round Earth".to_owned()))?;
        *crossing = radial(&flight.state());
    }
    Ok(crossings)
}
