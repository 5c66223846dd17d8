//! One craft's flight as arcs of constant thrust, each from a node of its own.

use std::f64::consts::TAU;

use nalgebra::{Matrix3, Matrix3x6, Matrix6, Matrix6x3, Rotation3, SMatrix};
use periapse_astro_core::conic::generic::mass_fraction;
use periapse_astro_core::simd::{Real, Vec3};
use periapse_astro_core::{State, Vector3};
use periapse_dynamics::integrate::{Model, RungeKutta};

use super::elements::{self, Elements, Jacobians};
use crate::gtoc8::model::design::Step;
use crate::gtoc8::model::flight::fly_arc;
use crate::gtoc8::model::rules::*;
use crate::gtoc8::problem::sweep::guidance::{ACCELERATION, Sample};
use crate::{Error, Result};

/// kg/s at full thrust.
pub const FLOW: f64 = NEWTON * MAX_THRUST / EXHAUST_SPEED;
/// Steps of a climb to an arc: a sixth of a revolution, or 3.6 days. Longer arcs make a smaller
/// programme, and lose more to their fixed direction of thrust.
const SAMPLES_PER_ARC: usize = 3;
/// Rounding must not carry the impulse over its limit.
const IMPULSE: f64 = MAX_IMPULSE * (1.0 - 1e-12);

#[derive(Clone, Debug)]
pub struct Path {
    /// From the impulse on; one more than the throttles, as are the nodes.
    pub times: Vec<f64>,
    pub nodes: Vec<Elements>,
    pub throttles: Vec<Vector3<f64>>,
}

/// A [`Path`], with how its arcs answer to small changes.
pub struct Linearised<'a> {
    pub path: &'a Path,
    pub arcs: Vec<ArcModel>,
    pub masses: Vec<f64>,
    starts: Vec<(State, Jacobians)>,
}

/// The change of an arc's last node is `defect + by_node · δnode + by_throttle · δthrottle`.
pub struct ArcModel {
    pub defect: Elements,
    pub by_node: Matrix6<f64>,
    pub by_throttle: Matrix6x3<f64>,
}

/// A state within an arc, and the derivatives of its position by that arc's node and throttle.
pub struct Probe {
    pub arc: usize,
    pub state: State,
    pub by_node: Matrix3x6<f64>,
    pub by_throttle: Matrix3<f64>,
}

pub fn mass_after_impulse() -> f64 {
    INITIAL_MASS * mass_fraction(IMPULSE, CHEMICAL_ISP)
}

/// The steps from time zero to just after an impulse at `time`, and the state and mass there.
pub fn depart(time: f64) -> Result<(Vec<Step>, State, f64)> {
    let mut state = parking_state(time);
    let impulse = state.v.normalize() * IMPULSE;
    state.v += impulse;
    let steps = vec![Step::coast(time), Step::Impulse(impulse)];
    Ok((steps, state, mass_after_impulse()))
}

impl Path {
    /// Spreads the impulses of a climb over arcs, from its first perigee on. It is mirrored in the
    /// ecliptic if `side` is -1, and turned about the pole by `rotation`.
    pub fn from_climb(samples: &[Sample], side: f64, rotation: f64) -> Result<Self> {
        let turn = Rotation3::from_axis_angle(&Vector3::z_axis(), rotation);
        let place = turn.matrix() * Matrix3::from_diagonal(&Vector3::new(1.0, 1.0, side));
        let node = |sample: &Sample| {
            elements::from_state(&State::new(place * sample.state.r, place * sample.state.v))
        };
        let rises = |sample: &Sample| sample.state.r.dot(&sample.state.v) > 0.0;
        let lap = TAU / parking_rate();
        let first = (samples.array_windows())
            .position(|[before, after]| before.time > lap && !rises(before) && rises(after))
            .ok_or_else(|| Error::Point("the climb has no perigee to start from".to_owned()))?;
        let orbit = node(&samples[first])?;
        let perigee_time = orbit[2].atan2(orbit[1]) / parking_rate();
        let start = perigee_time + lap * ((samples[first].time - perigee_time) / lap).round();
        let mut path = Self {
            times: vec![start],
            nodes: vec![elements::from_state(&depart(start)?.1)?],
            throttles: Vec::new(),
        };
        let throttle_scale = ACCELERATION * mass_after_impulse() / (NEWTON * MAX_THRUST);
        let arcs = samples[first + 1..].windows(SAMPLES_PER_ARC + 1);
        for arc in arcs.step_by(SAMPLES_PER_ARC) {
            let pushes = arc
                .array_windows()
                .map(|[a, b]| (a.throttle + b.throttle) * (0.5 * (b.time - a.time)));
            let last = &arc[SAMPLES_PER_ARC];
            let mean = pushes.sum::<Vector3<f64>>() / (last.time - arc[0].time);
            path.throttles.push(place * mean * throttle_scale);
            path.times.push(last.time);
            path.nodes.push(node(last)?);
        }
        Ok(path)
    }

    pub fn duration(&self, arc: usize) -> f64 {
        self.times[arc + 1] - self.times[arc]
    }

    pub fn linearised(&self) -> Result<Linearised<'_>> {
        let start = |node| Ok((elements::to_state(node)?, Jacobians::at(node)?));
        let mut model = Linearised {
            path: self,
            arcs: Vec::new(),
            masses: vec![mass_after_impulse()],
            starts: self.nodes.iter().map(start).collect::<Result<_>>()?,
        };
        for arc in 0..self.throttles.len() {
            let (state, mass, jacobian) = model.fly(arc, self.times[arc + 1])?;
            let end = elements::from_state(&state)?;
            let jacobian = Jacobians::at(&end)?.of_elements * jacobian;
            model.masses.push(mass);
            model.arcs.push(ArcModel {
                defect: elements::difference(&end, &self.nodes[arc + 1]),
                by_node: jacobian.fixed_columns::<6>(0).into(),
                by_throttle: jacobian.fixed_columns::<3>(6).into(),
            });
        }
        Ok(model)
    }
}

impl Linearised<'_> {
    pub fn probe(&self, time: f64) -> Result<Probe> {
        let arc = self
            .path
            .times
            .partition_point(|&start| start < time)
            .clamp(1, self.arcs.len())
            - 1;
        let (state, _, jacobian) = self.fly(arc, time)?;
        Ok(Probe {
            arc,
            state,
            by_node: jacobian.fixed_view::<3, 6>(0, 0).into(),
            by_throttle: jacobian.fixed_view::<3, 3>(0, 6).into(),
        })
    }

    pub fn range_at_node(&self, node: usize) -> f64 {
        self.starts[node].0.r.norm()
    }

    /// The state and mass at `until`, and the state's derivatives by the node and the throttle.
    fn fly(&self, arc: usize, until: f64) -> Result<(State, f64, SMatrix<f64, 6, 9>)> {
        let (start, jacobian) = &self.starts[arc];
        let (from, mass, throttle) = (
            self.path.times[arc],
            self.masses[arc],
            self.path.throttles[arc],
        );
        let (end, end_mass) = fly_arc(start, mass, from, until, &(throttle * MAX_THRUST))?;
        let model = Throttled {
            acceleration: 2.0 * NEWTON * MAX_THRUST / (mass + end_mass),
        };
        let values =
            std::array::from_fn(|index| [start.r, start.v, throttle][index / 3][index % 3]);
        let transition = RungeKutta::dop853()
            .tolerance(1e-5)
            .transition(&model, from, values, until)?;
        let mut matrix: SMatrix<f64, 6, 9> = transition.matrix.fixed_rows::<6>(0).into();
        let by_node = matrix.fixed_columns::<6>(0) * jacobian.of_state;
        matrix.fixed_columns_mut::<6>(0).copy_from(&by_node);
        Ok((end, end_mass, matrix))
    }
}

/// Position, velocity and a constant throttle, at an arc's mean mass: close enough for derivatives.
struct Throttled {
    acceleration: f64,
}

impl Model<9> for Throttled {
    #[inline(always)]
    fn derivative<R: Real>(&self, time: R, state: &[R; 9]) -> [R; 9] {
        let [x, y, z, vx, vy, vz, ux, uy, uz] = *state;
        let range_squared = Vec3::new(x, y, z).norm_squared();
        let pull = (range_squared * range_squared.sqrt()).recip() * -MU;
        let [ax, ay, az] =
            [(x, ux), (y, uy), (z, uz)].map(|(r, u)| r * pull + u * self.acceleration);
        let zero = time.constant(0.0);
        [vx, vy, vz, ax, ay, az, zero, zero, zero]
    }
}
