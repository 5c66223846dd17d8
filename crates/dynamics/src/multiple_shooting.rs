//! Multiple shooting: moves patch points xₖ until the flight φ from each ends at the next.
//!
//!   dₖ = φ(xₖ) − xₖ₊₁ = 0,   Φₖ δxₖ − δxₖ₊₁ = −dₖ
//!
//! There are more unknowns than equations, so each Newton step is the shortest one,
//! δx = −Jᵀ (J Jᵀ + ε)⁻¹ d. Along an open path J Jᵀ is block tridiagonal, so the time is linear in
//! the points.
//!
//! A step that slides many points along a curved path raises the defects, and refusing it makes the
//! search crawl. So it is taken, and the damping ε then rises with |d|². The next step mends the
//! defects locally, and ε falls again.
//!
//! # References
//! - Gómez, Masdemont and Simó (1998), "Quasihalo orbits associated with libration points".

use nalgebra::{DMatrix, DVector, SMatrix, SVector};
use periapse_astro_core::check;

use crate::integrate::{Leg, Model, RungeKutta};
use crate::{Error, Result};

const MAX_ITERATIONS: usize = 300;
/// The least damping that is not zero, and that at which the search gives up.
const DAMPING: [f64; 2] = [1e-12, 1e12];
/// ε / |d|² after a step that raised the defects. It is empirical.
const MENDING: f64 = 0.1;
/// The most that a step moves any component, in units.
const LONGEST_STEP: f64 = 0.1;

/// Makes a continuous path, or a periodic orbit with no symmetry, from a guess in pieces.
///
/// ```
/// use periapse_dynamics::MultipleShooting;
/// use periapse_dynamics::integrate::Leg;
/// use periapse_dynamics::three_body::{Cr3bp, Lagrange};
///
/// // An orbit of the short period about L4, from a rough ellipse.
/// let [x, y, ..] = Cr3bp::EARTH_MOON.lagrange_point(Lagrange::L4);
/// let guess = |turn: u32| {
///     let (time, (sin, cos)) = (f64::from(turn) * 0.82, (f64::from(turn) * 0.785).sin_cos());
///     let along = |a: f64, b: f64| [0.035 * a + 0.01 * b, -0.02 * a + 0.017 * b];
///     let ([dx, dy], [vx, vy]) = (along(sin, cos), along(cos, -sin));
///     Leg::new(time, [x + dx, y + dy, vx, vy], time + 0.82)
/// };
/// let mut legs: Vec<_> = (0..8).map(guess).collect();
/// MultipleShooting::new([0.04; 4]).close(&Cr3bp::EARTH_MOON, &mut legs)?;
/// assert!((legs[7].end - 6.582).abs() < 2e-3);
/// # Ok::<(), periapse_dynamics::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct MultipleShooting<const N: usize> {
    units: SVector<f64, N>,
    tolerance: f64,
}

/// One flight, in units: its defect, its transition matrix, and the rate at its end.
struct Shot<const N: usize> {
    defect: SVector<f64, N>,
    matrix: SMatrix<f64, N, N>,
    rate: SVector<f64, N>,
}

/// The change of each point, in units, and that of the logarithm of every flight's time.
type Step<const N: usize> = (Vec<SVector<f64, N>>, f64);

impl<const N: usize> MultipleShooting<N> {
    /// Changes and defects are measured in these `units`, one for each component of a state. Give
    /// about the size of the orbit, and its speed: no step is longer than a tenth of them.
    pub fn new(units: [f64; N]) -> Self {
        Self {
            units: units.into(),
            tolerance: 1e-10,
        }
    }

    /// Sets the largest defect that may be left, in units. Default: 10⁻¹⁰.
    #[must_use]
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// Moves the states of `legs` until each leg ends at the start of the next. Their times are kept.
    ///
    /// # Errors
    /// If a unit or the tolerance is not positive, a leg does not start when the one before ends, or the guess
    /// cannot be flown; [`Error::NoConvergence`] if it is too far from any path. `legs` are then as they were.
    pub fn join(&self, model: &impl Model<N>, legs: &mut [Leg<N>]) -> Result<()> {
        self.solve(model, legs, legs.len().saturating_sub(1), open_step)
    }

    /// As [`Self::join`], and the last leg ends at the start of the first. All their times stretch together,
    /// so the model must not depend on the time. The work grows with the cube of the legs.
    ///
    /// # Errors
    /// As [`Self::join`], or if the legs take no time, have over 2000 components in all, or shrink
    /// to an equilibrium.
    pub fn close(&self, model: &impl Model<N>, legs: &mut [Leg<N>]) -> Result<()> {
        let (unknowns, period) = (N * legs.len(), legs.iter().map(|it| it.end - it.time));
        let (holds, rule) = ((1..=2000).contains(&unknowns), "from 1 to 2000");
        check::that(
            holds,
            "the legs' count of components",
            unknowns as f64,
            rule,
        )?;
        check::positive("the period", period.sum::<f64>().abs())?;
        let mut closed = legs.to_vec();
        self.solve(model, &mut closed, legs.len(), closed_step)?;
        // An equilibrium repeats in any time.
        let travel = |leg: &Leg<N>| {
            let rate = SVector::from(model.derivative(leg.time, &leg.state));
            rate.component_div(&self.units).amax() * (leg.end - leg.time).abs()
        };
        let length = closed.iter().map(travel).sum::<f64>();
        let rule = "above zero: the guess shrank to an equilibrium, so give its size as the units";
        check::that(
            length > self.tolerance.sqrt(),
            "the closed path's length",
            length,
            rule,
        )?;
        legs.copy_from_slice(&closed);
        Ok(())
    }

    fn solve(
        &self,
        model: &impl Model<N>,
        legs: &mut [Leg<N>],
        flights: usize,
        step: fn(&[Shot<N>], f64) -> Option<Step<N>>,
    ) -> Result<()> {
        check::positive("the tolerance", self.tolerance)?;
        for &unit in &self.units {
            check::positive("a unit of the state", unit)?;
        }
        for leg in legs.iter() {
            let sum = leg.time + leg.end + leg.state.iter().sum::<f64>();
            check::finite("the sum of a leg's times and state", sum)?;
        }
        for pair in legs.windows(2) {
            let is_next = (pair[1].time - pair[0].end).abs() <= 1e-12 * pair[0].end.abs();
            check::that(
                is_next,
                "a leg's time",
                pair[1].time,
                "the end of the leg before",
            )?;
        }
        let size = |shots: &[Shot<N>]| shots.iter().map(|it| it.defect.norm_squared()).sum::<f64>();
        let (mut points, mut damping, mut radius) = (legs.to_vec(), 0.0, LONGEST_STEP);
        let mut shots = self.shoot(model, &points, flights)?;
        let mut iterations = 0;
        while iterations < MAX_ITERATIONS && damping < DAMPING[1] {
            if shots.iter().all(|it| it.defect.amax() <= self.tolerance) {
                legs.copy_from_slice(&points);
                return Ok(());
            }
            let is_short = |(changes, stretch): &Step<N>| {
                stretch.abs() <= radius && changes.iter().all(|it| it.amax() <= radius)
            };
            let Some(step) = step(&shots, damping).filter(is_short) else {
                damping = (3.0 * damping).max(DAMPING[0]);
                continue;
            };
            iterations += 1;
            let moved = self.moved(&points, &step);
            let Ok(flown) = self.shoot(model, &moved, flights) else {
                radius *= 0.5;
                continue;
            };
            damping = match size(&flown) > size(&shots) {
                true => MENDING * size(&flown),
                false => (MENDING * size(&flown)).min(0.1 * damping),
            };
            (points, shots) = (moved, flown);
        }
        Err(Error::NoConvergence {
            operation: "multiple shooting",
            iterations,
            residual: size(&shots).sqrt(),
        })
    }

    fn moved(&self, legs: &[Leg<N>], (changes, stretch): &Step<N>) -> Vec<Leg<N>> {
        let when = |time: f64| time + (time - legs[0].time) * stretch.exp_m1();
        let moved = |(leg, change): (&Leg<N>, &SVector<f64, N>)| {
            let state = SVector::from(leg.state) + change.component_mul(&self.units);
            Leg::new(when(leg.time), state.into(), when(leg.end))
        };
        legs.iter().zip(changes).map(moved).collect()
    }

    fn shoot(
        &self,
        model: &impl Model<N>,
        legs: &[Leg<N>],
        flights: usize,
    ) -> Result<Vec<Shot<N>>> {
        let integrator = RungeKutta::dop853()
            .tolerance((1e-4 * self.tolerance).clamp(1e-13, 1e-9))
            .max_steps(20_000);
        let shoot = |index: usize| {
            let (leg, next) = (&legs[index], &legs[(index + 1) % legs.len()]);
            let end = integrator.transition(model, leg.time, leg.state, leg.end)?;
            let rate = SVector::from(model.derivative(leg.end, &end.state)) * (leg.end - leg.time);
            let units = &self.units;
            Ok(Shot {
                defect: (SVector::from(end.state) - SVector::from(next.state)).component_div(units),
                matrix: SMatrix::from_fn(|i, j| end.matrix[(i, j)] * units[j] / units[i]),
                rate: rate.component_div(units),
            })
        };
        (0..flights).map(shoot).collect()
    }
}

/// By block elimination. J Jᵀ has Φₖ Φₖᵀ + I on its diagonal, and −Φₖ to the left of that.
fn open_step<const N: usize>(shots: &[Shot<N>], damping: f64) -> Option<Step<N>> {
    let (mut inverse, mut solved) = (SMatrix::<f64, N, N>::zeros(), SVector::<f64, N>::zeros());
    let mut eliminated = Vec::new();
    for Shot { defect, matrix, .. } in shots {
        let identity = SMatrix::<f64, N, N>::identity();
        let pivot = matrix * (identity - inverse) * matrix.transpose() + identity * (1.0 + damping);
        inverse = pivot.cholesky()?.inverse();
        solved = inverse * (defect + matrix * solved);
        eliminated.push((inverse, solved));
    }
    let (mut changes, mut ahead) = (Vec::new(), SVector::<f64, N>::zeros());
    for (shot, (inverse, solved)) in shots.iter().zip(eliminated).rev() {
        let multipliers = solved + inverse * ahead;
        changes.push(multipliers - ahead);
        ahead = shot.matrix.tr_mul(&multipliers);
    }
    changes.push(-ahead);
    changes.reverse();
    Some((changes, 0.0))
}

fn closed_step<const N: usize>(shots: &[Shot<N>], damping: f64) -> Option<Step<N>> {
    let size = N * shots.len();
    let (mut jacobian, mut defects) = (DMatrix::zeros(size, size + 1), DVector::zeros(size));
    for (row, shot) in (0..size).step_by(N).zip(shots) {
        jacobian
            .fixed_view_mut::<N, N>(row, row)
            .copy_from(&shot.matrix);
        (0..N).for_each(|it| jacobian[(row + it, (row + N + it) % size)] -= 1.0);
        jacobian
            .fixed_view_mut::<N, 1>(row, size)
            .copy_from(&shot.rate);
        defects.fixed_rows_mut::<N>(row).copy_from(&shot.defect);
    }
    // An integral of the motion makes one equation follow from the others, so some damping is always needed.
    let normal =
        &jacobian * jacobian.transpose() + DMatrix::identity(size, size) * damping.max(1e-12);
    let step = -jacobian.tr_mul(&normal.cholesky()?.solve(&defects));
    let changes = (0..size)
        .step_by(N)
        .map(|row| step.fixed_rows::<N>(row).into_owned());
    Some((changes.collect(), step[size]))
}
