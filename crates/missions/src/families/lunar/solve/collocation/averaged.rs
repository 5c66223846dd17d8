//! The spiral averaged over each revolution, with the Moon's gravity alone.
//!
//! Its independent variable is the depth, −ln a. Its states are the eccentricity, the impulse
//! spent for each unit of initial mass, and the time; its controls are the [`Steering`].

use std::f64::consts::PI;
use std::ops::RangeInclusive;

use periapse_dynamics::integrate::RungeKutta;
use periapse_optim::control::{
    Boundary, ControlProblem, Dynamics, Ends, FREE, Node, Phase, Point, Scalar,
};
use periapse_optim::nlp::Solver;

use crate::families::lunar::model::flight::Row;
use crate::families::lunar::model::spiral::{STAGES, Steering};
use crate::families::lunar::model::{Craft, DAYS, KM, MOON, State, between};
use crate::families::lunar::problem::low_thrust::LowThrust;
use crate::{Error, Result};

/// A burn always leaves a coast, in which the next is planned.
const HALF_WIDTHS: RangeInclusive<f64> = 0.01..=0.92 * PI;
const BIASES: RangeInclusive<f64> = -0.6..=2.0;
/// Above this semi-major axis Earth's tide is too strong to average, and the transfer is flown.
const INTERFACE_AXIS: f64 = 12_000.0 / KM;
/// A spiral takes at most this many times as long as the quickest. Narrower burns save little, and
/// have too little hold on the orbit to join it to the transfer.
const SLOWEST: f64 = 3.0;
/// How far over a surface the design keeps the path, unless the target is lower.
pub(super) const CLEARANCE: f64 = 100.0 / KM;
/// About what it costs, in units of speed, to start a spiral from an eccentricity that is off by
/// one from that of burns of one width. It only ranks first guesses.
const ECCENTRICITY_WEIGHT: f64 = 1.0;

/// Gauss and Legendre's five points on [0, 1], and their weights.
const QUADRATURE: [(f64, f64); 5] = [
    (0.046_910_077_030_668, 0.118_463_442_528_095),
    (0.230_765_344_947_158, 0.239_314_335_249_683),
    (0.5, 0.284_444_444_444_444),
    (0.769_234_655_052_842, 0.239_314_335_249_683),
    (0.953_089_922_969_332, 0.118_463_442_528_095),
];

#[derive(Clone, Copy)]
struct Averaged(Craft);

impl Averaged {
    /// Gauss's equations, integrated over half a burn of an orbit with a = μ = 1.
    fn mean_rates<T: Scalar>(
        &self,
        log_inverse_axis: T,
        state: &[T],
        [half_width, bias]: [T; 2],
    ) -> [T; 3] {
        let (eccentricity, one) = (state[0], T::from(1.0));
        let minor_axis = (one - eccentricity * eccentricity).sqrt();
        let (mut work, mut eccentricity_gain) = (T::from(0.0), T::from(0.0));
        for (place, weight) in QUADRATURE {
            let (sin, cos) = (half_width * place).sin_cos();
            let (x, y) = (-sin, minor_axis * (cos + bias));
            let step = half_width * weight / (x * x + y * y).sqrt();
            let torque = (cos - eccentricity) * y - minor_axis * sin * x;
            work += (minor_axis * cos * y - sin * x) * step;
            eccentricity_gain +=
                (y * (one - eccentricity * cos) + cos * torque) * minor_axis * step;
        }
        let mass = one - state[1] / self.0.exhaust_speed;
        let momentum = (log_inverse_axis.exp() * MOON.mu).sqrt() * mass / (work * 2.0);
        [
            -eccentricity_gain / (work * 2.0),
            momentum * (half_width - eccentricity * half_width.sin()),
            momentum * (PI / self.0.acceleration),
        ]
    }
}

impl Dynamics for Averaged {
    fn rates<T: Scalar>(&self, at: &Point<T>, rates: &mut [T]) {
        rates.copy_from_slice(&self.mean_rates(at.time, at.state, [at.control[0], at.control[1]]));
    }

    /// The perilune, in radii of the Moon.
    fn path<T: Scalar>(&self, at: &Point<T>, values: &mut [T]) {
        values[0] = (-at.time).exp() * (-at.state[0] + 1.0) / MOON.radius;
    }
}

impl Boundary for Averaged {
    fn cost<T: Scalar>(&self, phases: &[Ends<T>]) -> T {
        phases[0].end.state[1]
    }
}

/// The inverse semi-major axis and the angular momentum about the Moon, less their swings under
/// Earth's tide as the frame turns: the evection, to first order.
pub(super) fn mean_orbit<T: Scalar>(state: &[T]) -> [T; 2] {
    let (x, y) = (state[0] - MOON.x, state[1]);
    let (vx, vy) = (state[2] - y, state[3] + x);
    let (inverse_distance, momentum) = ((x * x + y * y).sqrt().recip(), x * vy - y * vx);
    let inverse_axis = inverse_distance * 2.0 - (vx * vx + vy * vy) / MOON.mu;
    let along = (vy * momentum / MOON.mu - x * inverse_distance).powi(2);
    let across = (vx * momentum / MOON.mu + y * inverse_distance).powi(2);
    let area = inverse_axis.powi(-2);
    let tide = x * x - y * y * 0.5 - area * ((along + across) * 1.5 + 1.0) * 0.25;
    [
        inverse_axis + tide * (2.0 / MOON.mu),
        momentum + area * (along - across) * (15.0 / 8.0),
    ]
}

/// The depth and the eccentricity of the [`mean_orbit`].
pub(super) fn mean_shape(state: &State) -> (f64, f64) {
    let [inverse_axis, momentum] = mean_orbit(state);
    let square = 1.0 - momentum * momentum.abs() * inverse_axis / MOON.mu;
    (inverse_axis.ln(), square.max(0.0).sqrt())
}

/// The semi-major axis at which a transfer hands over to the spiral.
pub(super) fn interface_axis(mission: &LowThrust) -> f64 {
    INTERFACE_AXIS.max(1.5 * mission.target.axis())
}

/// The depth and the eccentricity of the target.
fn bottom(mission: &LowThrust) -> (f64, f64) {
    let axis = mission.target.axis();
    (-axis.ln(), mission.target.apoapsis / axis - 1.0)
}

/// The averaged state at `row`.
fn start_of(mission: &LowThrust, row: &Row) -> (f64, [f64; 3]) {
    let (log_inverse_axis, eccentricity) = mean_shape(&row.state);
    let spent = (1.0 - row.mass) * mission.craft.exhaust_speed;
    (log_inverse_axis, [eccentricity, spent, row.time])
}

/// The spiral from `row` as a phase, with its start still free.
pub(super) fn phase(
    mission: &LowThrust,
    table: &SpiralTable,
    row: &Row,
    deadline: f64,
) -> Phase<'static> {
    let (top, start) = start_of(mission, row);
    let (log_inverse_axis, eccentricity) = bottom(mission);
    let (half_width, [_, spent, duration]) = table.within(deadline - row.time);
    let end = [eccentricity, start[1] + spent, row.time + duration];
    let guess = (0..STAGES).map(|stage| {
        let share = stage as f64 / (STAGES - 1) as f64;
        Node::new(
            top + share * (log_inverse_axis - top),
            between(start, end, share),
            [half_width, 0.0],
        )
    });
    let lowest = (MOON.radius + CLEARANCE).min(0.5 * (MOON.radius + mission.target.periapsis));
    Phase::new(Averaged(mission.craft), guess)
        .state_bounds([0.0..=0.95, FREE, FREE])
        .state_scales([1.0, 1.0, 10.0])
        .control_bounds([HALF_WIDTHS, BIASES])
        .path_bounds([lowest / MOON.radius..=f64::INFINITY])
        .final_state([eccentricity..=eccentricity, FREE, FREE])
        .end_time(log_inverse_axis..=log_inverse_axis)
}

/// The cheapest averaged spiral from one state.
pub(super) struct Descent {
    pub first_axis: f64,
    pub stages: [Steering; STAGES],
    pub end: f64,
    pub mass: f64,
}

impl Descent {
    pub fn new(mission: &LowThrust, table: &SpiralTable, row: &Row, deadline: f64) -> Option<Self> {
        let ((top, start), (_, eccentricity)) = (start_of(mission, row), bottom(mission));
        let phase = phase(mission, table, row, deadline)
            .initial_state(start.map(|value| value..=value))
            .final_state([eccentricity..=eccentricity, FREE, row.time..=deadline]);
        let problem = ControlProblem::new([phase]).boundary(Averaged(mission.craft), []);
        let solver = Solver::default().max_iterations(100);
        let solution = problem.cost_scale(0.1).solve(&solver).ok()?;
        let nodes = solution.phases[0].nodes();
        let end = &nodes[STAGES - 1].state;
        solution.status.is_solved().then(|| Self {
            first_axis: (-top).exp(),
            stages: std::array::from_fn(|stage| [0, 1].map(|index| nodes[stage].control[index])),
            end: end[2],
            mass: 1.0 - end[1] / mission.craft.exhaust_speed,
        })
    }
}

/// Spirals from [`interface_axis`] whose burns all have one width, from the widest to the narrowest:
/// the width, and the first eccentricity, the impulse and the duration.
pub(super) struct SpiralTable(Vec<(f64, [f64; 3])>);

impl SpiralTable {
    pub fn new(mission: &LowThrust) -> Result<Self> {
        const COUNT: usize = 48;
        let (model, (log_inverse_axis, eccentricity)) = (Averaged(mission.craft), bottom(mission));
        let spiral = |index: usize| {
            let share = (index as f64 / (COUNT - 1) as f64).powi(2);
            let half_width =
                HALF_WIDTHS.end() * (HALF_WIDTHS.start() / HALF_WIDTHS.end()).powf(share);
            let rates = |log_inverse_axis, state: &[f64; 3]| {
                model.mean_rates(log_inverse_axis, state, [half_width, 0.0])
            };
            let (end, top) = ([eccentricity, 0.0, 0.0], -interface_axis(mission).ln());
            let [first, spent, time] = RungeKutta::dop853().tolerance(1e-8).integrate(
                rates,
                log_inverse_axis,
                end,
                top,
            )?;
            // Flown backwards from the full mass, the craft ends too heavy by this factor.
            let excess = 1.0 - spent / mission.craft.exhaust_speed;
            Ok((half_width, [first, -spent / excess, -time / excess]))
        };
        let table = Self((0..COUNT).map(spiral).collect::<Result<_>>()?);
        let days = table.shortest() * DAYS;
        if days > mission.max_days {
            return Err(Error::Point(format!(
                "the spiral alone takes {days:.0} days at this thrust, and the limit is {} days",
                mission.max_days
            )));
        }
        Ok(table)
    }

    pub fn shortest(&self) -> f64 {
        self.0[0].1[2]
    }

    pub fn longest(&self) -> f64 {
        SLOWEST * self.shortest()
    }

    /// About the impulse of a spiral from this eccentricity in this time.
    pub fn estimate(&self, eccentricity: f64, duration: f64) -> f64 {
        let (_, [natural, spent, _]) = self.within(duration);
        spent + ECCENTRICITY_WEIGHT * (eccentricity - natural).powi(2)
    }

    /// The spiral that takes `duration`, or the nearest to it.
    fn within(&self, duration: f64) -> (f64, [f64; 3]) {
        let duration = duration.min(self.longest());
        let next = self.0.partition_point(|(_, spiral)| spiral[2] < duration);
        let next = next.clamp(1, self.0.len() - 1);
        let ((wide, quick), (narrow, slow)) = (self.0[next - 1], self.0[next]);
        let share = ((duration - quick[2]) / (slow[2] - quick[2])).clamp(0.0, 1.0);
        (wide + share * (narrow - wide), between(quick, slow, share))
    }
}
