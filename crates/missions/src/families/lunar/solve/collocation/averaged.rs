//! The spiral averaged over each revolution, with the Moon's gravity alone.
//!
//! Each revolution has one burn at full thrust F, over the eccentric anomalies −w ≤ E ≤ w. On axes
//! with x to the perilune it is against the unit vector û along (−sin E, √(1 − e²) (cos E + β)),
//! which for a bias β = 0 is the velocity. The half-width w and the bias are the [`Steering`].
//!
//! Take an orbit with a = μ = 1, so that p = 1 − e², r = 1 − e cos E and dt = r dE. At the true
//! anomaly ν, a unit acceleration with radial and transverse parts (uᵣ, uₜ) gives Gauss's equations
//!
//! ```text
//! d ln p / dt = 2 √p uₜ / (1 + e cos ν)
//!    de / dt = √p (uᵣ sin ν + uₜ (cos ν + (cos ν + e) / (1 + e cos ν)))
//! d ln a / dt = d ln p / dt + (2e / p) de / dt
//! ```
//!
//! Let A and B be the integrals of the last and the second along û, over half a burn. The other
//! half is its mirror image, so the apse stays still. With s = −ln a, which rises as the craft
//! descends, and the impulse J for each unit of initial mass, the means over a revolution are
//!
//! ```text
//! de/ds = −B / A
//! dJ/ds = m √(μ/a) (w − e sin w) / A,   m = 1 − J / c
//! dt/ds = m √(μ/a) π / (F A)
//! ```
//!
//! where c is the exhaust speed. A [`Descent`] minimises the final J over w(s) and β(s).
//!
//! # References
//! - Walker, Ireland and Owens (1985), eq. 9, in the plane and with the x axis on the apse.

use std::f64::consts::PI;
use std::ops::RangeInclusive;

use periapse_astro_core::conic::generic::gauss;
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

// These limits are empirical: none is derived.

/// A burn always leaves a coast, in which the next is planned.
const HALF_WIDTHS: RangeInclusive<f64> = 0.01..=0.92 * PI;
/// At −1 the thrust would have no direction at the perilune; a large bias wastes it at the ends.
const BIASES: RangeInclusive<f64> = -0.6..=2.0;
/// Above this semi-major axis Earth's tide is too strong to average, and the transfer is flown. A
/// lower one would give the collocation more revolutions to mesh.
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

/// The places of e, J and t in the averaged state.
pub(super) const ECCENTRICITY: usize = 0;
pub(super) const IMPULSE: usize = 1;
pub(super) const TIME: usize = 2;

/// A and B: the changes of ln a and of e over half a burn.
fn half_burn<T: Scalar>(e: T, [half_width, bias]: [T; 2]) -> [T; 2] {
    let (zero, p) = (T::from(0.0), -e * e + 1.0);
    let root_p = p.sqrt();
    let (mut log_p_gain, mut eccentricity_gain) = (zero, zero);
    for (place, weight) in QUADRATURE {
        let (sin, cos) = (half_width * place).sin_cos();
        let r = -e * cos + 1.0;
        let (sin_true, cos_true) = (root_p * sin / r, (cos - e) / r);
        let (x, y) = (-sin, root_p * (cos + bias));
        let (radial, transverse) = (x * cos_true + y * sin_true, y * cos_true - x * sin_true);
        // √p dt, over the length that makes (x, y) a unit vector.
        let step = root_p * r * half_width * weight / (x * x + y * y).sqrt();
        let gain = |row: [T; 3]| (row[0] * radial + row[1] * transverse) * step;
        let [of_log_p, of_e, ..] = gauss([e, zero, zero, zero], (sin_true, cos_true));
        log_p_gain += gain(of_log_p);
        eccentricity_gain += gain(of_e);
    }
    [
        log_p_gain + e * eccentricity_gain * 2.0 / p,
        eccentricity_gain,
    ]
}

#[derive(Clone, Copy)]
struct Averaged(Craft);

impl Averaged {
    /// The derivatives of e, J and t by s.
    fn mean_rates<T: Scalar>(&self, log_inverse_axis: T, state: &[T], steering: [T; 2]) -> [T; 3] {
        let (eccentricity, [half_width, _]) = (state[ECCENTRICITY], steering);
        let [log_axis_gain, eccentricity_gain] = half_burn(eccentricity, steering);
        let mass = T::from(1.0) - state[IMPULSE] / self.0.exhaust_speed;
        let circular_speed = (log_inverse_axis.exp() * MOON.mu).sqrt();
        // For each radian of mean anomaly for which the engine burns.
        let impulse = circular_speed * mass / log_axis_gain;
        [
            -eccentricity_gain / log_axis_gain,
            impulse * (half_width - eccentricity * half_width.sin()),
            impulse * (PI / self.0.acceleration),
        ]
    }
}

impl Dynamics for Averaged {
    fn rates<T: Scalar>(&self, at: &Point<T>, rates: &mut [T]) {
        rates.copy_from_slice(&self.mean_rates(at.time, at.state, [at.control[0], at.control[1]]));
    }

    /// The perilune, in radii of the Moon.
    fn path<T: Scalar>(&self, at: &Point<T>, values: &mut [T]) {
        values[0] = (-at.time).exp() * (-at.state[ECCENTRICITY] + 1.0) / MOON.radius;
    }
}

impl Boundary for Averaged {
    fn cost<T: Scalar>(&self, phases: &[Ends<T>]) -> T {
        phases[0].end.state[IMPULSE]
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

/// s and e of the [`mean_orbit`].
pub(super) fn mean_shape(state: &State) -> (f64, f64) {
    let [inverse_axis, momentum] = mean_orbit(state);
    let square = 1.0 - momentum * momentum.abs() * inverse_axis / MOON.mu;
    (inverse_axis.ln(), square.max(0.0).sqrt())
}

/// The semi-major axis at which a transfer hands over to the spiral.
pub(super) fn interface_axis(mission: &LowThrust) -> f64 {
    INTERFACE_AXIS.max(1.5 * mission.target.axis())
}

/// s and e of the target.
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
    let (first, start) = start_of(mission, row);
    let (log_inverse_axis, eccentricity) = bottom(mission);
    let uniform = table.within(deadline - row.time);
    let end = [
        eccentricity,
        start[IMPULSE] + uniform.impulse,
        row.time + uniform.duration,
    ];
    let guess = (0..STAGES).map(|stage| {
        let share = stage as f64 / (STAGES - 1) as f64;
        Node::new(
            first + share * (log_inverse_axis - first),
            between(start, end, share),
            [uniform.half_width, 0.0],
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
        let ((first, start), (_, eccentricity)) = (start_of(mission, row), bottom(mission));
        let phase = phase(mission, table, row, deadline)
            .initial_state(start.map(|value| value..=value))
            .final_state([eccentricity..=eccentricity, FREE, row.time..=deadline]);
        let problem = ControlProblem::new([phase]).boundary(Averaged(mission.craft), []);
        let solver = Solver::default().max_iterations(100);
        let solution = problem.cost_scale(0.1).solve(&solver).ok()?;
        let nodes = solution.phases[0].nodes();
        let end = &nodes[STAGES - 1].state;
        solution.status.is_solved().then(|| Self {
            first_axis: (-first).exp(),
            stages: std::array::from_fn(|stage| [0, 1].map(|index| nodes[stage].control[index])),
            end: end[TIME],
            mass: 1.0 - end[IMPULSE] / mission.craft.exhaust_speed,
        })
    }
}

/// A spiral from the [`interface_axis`] whose burns all have one width, and no bias.
#[derive(Clone, Copy)]
struct Uniform {
    half_width: f64,
    first_eccentricity: f64,
    impulse: f64,
    duration: f64,
}

/// [`Uniform`] spirals, from the widest burns to the narrowest.
pub(super) struct SpiralTable(Vec<Uniform>);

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
            let (end, first) = ([eccentricity, 0.0, 0.0], -interface_axis(mission).ln());
            let [first_eccentricity, spent, time] = RungeKutta::dop853()
                .tolerance(1e-8)
                .integrate(rates, log_inverse_axis, end, first)?;
            // Flown backwards from the full mass, the craft ends too heavy by this factor.
            let excess = 1.0 - spent / mission.craft.exhaust_speed;
            Ok(Uniform {
                half_width,
                first_eccentricity,
                impulse: -spent / excess,
                duration: -time / excess,
            })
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
        self.0[0].duration
    }

    pub fn longest(&self) -> f64 {
        SLOWEST * self.shortest()
    }

    /// About the impulse of a spiral from this eccentricity in this time.
    pub fn estimate(&self, eccentricity: f64, duration: f64) -> f64 {
        let uniform = self.within(duration);
        uniform.impulse + ECCENTRICITY_WEIGHT * (eccentricity - uniform.first_eccentricity).powi(2)
    }

    /// The spiral that takes `duration`, or the nearest to it.
    fn within(&self, duration: f64) -> Uniform {
        let duration = duration.min(self.longest());
        let next = self.0.partition_point(|spiral| spiral.duration < duration);
        let next = next.clamp(1, self.0.len() - 1);
        let (quick, slow) = (self.0[next - 1], self.0[next]);
        let share =
            ((duration - quick.duration) / (slow.duration - quick.duration)).clamp(0.0, 1.0);
        let blend = |of: fn(Uniform) -> f64| of(quick) + share * (of(slow) - of(quick));
        Uniform {
            half_width: blend(|it| it.half_width),
            first_eccentricity: blend(|it| it.first_eccentricity),
            impulse: blend(|it| it.impulse),
            duration: blend(|it| it.duration),
        }
    }
}
