//! Differential correction of orbits that are symmetric about y = 0.
//!
//! Such an orbit starts at (x, 0, z) with velocity (0, vy, 0), and crosses y = 0 at right angles
//! again half a period later. That is two conditions on three unknowns, so orbits come in
//! families, and one more condition picks a member.
//!
//! # References
//! - Howell (1984), "Three-dimensional, periodic, 'halo' orbits".

use nalgebra::{Matrix3, RowVector3, Vector3};
use periapse_astro_core::check;
use periapse_astro_core::simd::Dual;

use super::{Cr3bp, Parameter};
use crate::integrate::{Event, Model, Taylor, Transition};
use crate::{Error, Result};

const MAX_ITERATIONS: usize = 25;
const MAX_HALVINGS: usize = 6;
/// The places of the unknowns in a state.
pub(super) const FREE: [usize; 3] = [0, 2, 4];
/// The places of y, vx and vz, which vanish half-way.
const CONDITIONS: [usize; 3] = [1, 3, 5];
const MAX_SETTLINGS: usize = 6;
/// A crossing within this share of the expected time is the right one.
const ON_TIME: f64 = 0.03;
/// The growth of an error over half a period.
const VERY_UNSTABLE: f64 = 20.0;
/// A guess this close to the plane of the primaries is in it.
const PLANAR: f64 = 1e-14;

/// Finds periodic orbits that are symmetric about y = 0: Lyapunov, halo, distant retrograde and
/// the like.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Corrector {
    pub(super) system: Cr3bp,
    pub(super) integrator: Taylor,
    tolerance: f64,
}

/// Half an orbit, flown from a guess, with gradients in the unknowns x, z and vy.
#[derive(Clone, Copy, Debug)]
pub(super) struct Shot {
    pub unknowns: Vector3<f64>,
    pub period: f64,
    period_gradient: RowVector3<f64>,
    /// vx and vz at the far crossing.
    misses: [f64; 2],
    pub miss_gradients: [RowVector3<f64>; 2],
}

impl Shot {
    pub fn state(&self) -> [f64; 6] {
        start_of(&self.unknowns)
    }

    /// The two conditions of symmetry. In the plane the second is to stay there.
    fn conditions(&self) -> [(f64, RowVector3<f64>); 2] {
        let second = match self.unknowns.y {
            0.0 => (0.0, Vector3::y().transpose()),
            _ => (self.misses[1], self.miss_gradients[1]),
        };
        [(self.misses[0], self.miss_gradients[0]), second]
    }

    /// The unit vector along the family, either way.
    pub fn tangent(&self) -> Vector3<f64> {
        let [first, second] = self.conditions();
        first.1.cross(&second.1).transpose().normalize()
    }

    /// How far this is from `parameter`, and the gradient of that.
    pub fn excess(&self, system: &Cr3bp, parameter: Parameter) -> (f64, RowVector3<f64>) {
        match parameter {
            Parameter::X(x) => (self.unknowns.x - x, Vector3::x().transpose()),
            Parameter::Z(z) => (self.unknowns.y - z, Vector3::y().transpose()),
            Parameter::Period(period) => (self.period - period, self.period_gradient),
            Parameter::Jacobi(jacobi) => {
                let Dual { value, partials } = system.jacobi(&Dual::variables(self.state()));
                (value - jacobi, FREE.map(|index| partials[index]).into())
            }
        }
    }
}

fn start_of(unknowns: &Vector3<f64>) -> [f64; 6] {
    [unknowns.x, 0.0, unknowns.y, 0.0, unknowns.z, 0.0]
}

impl Parameter {
    pub(super) fn value(self) -> f64 {
        let (Self::X(value) | Self::Z(value) | Self::Period(value) | Self::Jacobi(value)) = self;
        value
    }

    pub(super) fn check(self) -> Result<()> {
        match self {
            Self::X(x) => check::finite("the x asked for", x),
            Self::Z(z) => check::finite("the z asked for", z),
            Self::Period(period) => check::positive("the period asked for", period),
            Self::Jacobi(jacobi) => check::finite("the Jacobi constant asked for", jacobi),
        }?;
        Ok(())
    }
}

impl Corrector {
    /// A corrector that integrates at 1e-15 and stops once a correction is below 1e-10.
    pub fn new(system: Cr3bp) -> Self {
        Self {
            system,
            integrator: Taylor::new(1e-15).max_steps(20_000),
            tolerance: 1e-10,
        }
    }

    /// Sets the integrator.
    #[must_use]
    pub fn integrator(self, integrator: Taylor) -> Self {
        Self { integrator, ..self }
    }

    /// Sets the size of the last correction to the state.
    #[must_use]
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// The guess for a very unstable orbit may be thrown off before it comes back to y = 0. Steps of
    /// steepest descent on the miss at the expected time then take out its unstable part.
    pub(super) fn settle(&self, mut guess: Vector3<f64>, period: f64) -> Result<Vector3<f64>> {
        let half = 0.5 * period;
        for _ in 0..MAX_SETTLINGS {
            let crossing = self.crossing_nearest(start_of(&guess), half);
            if crossing.is_ok_and(|time| (time / half - 1.0).abs() < ON_TIME) {
                break;
            }
            let end = self
                .integrator
                .transition(&self.system, 0.0, start_of(&guess), half)?;
            let miss = Vector3::from(CONDITIONS.map(|index| end.state[index]));
            let matrix = Matrix3::from_fn(|i, j| end.matrix[(CONDITIONS[i], FREE[j])]);
            let slope = matrix.transpose() * miss;
            let gain = (matrix * slope).norm() / slope.norm();
            if gain.is_nan() || gain < VERY_UNSTABLE {
                break;
            }
            guess -= slope / (gain * gain);
        }
        Ok(guess)
    }

    /// Newton's method, with each step halved until the correction that would follow it is
    /// smaller (Deuflhard's test, which no scaling of the conditions can mislead).
    pub(super) fn converge(
        &self,
        guess: Vector3<f64>,
        period: f64,
        hold: Option<Parameter>,
    ) -> Result<Shot> {
        check::positive("the corrector's tolerance", self.tolerance)?;
        let equations = |shot: &Shot| {
            let [first, second] = shot.conditions();
            let third = match hold {
                // Holding z at zero picks no member of a planar family.
                Some(Parameter::Z(_)) if shot.unknowns.y == 0.0 => None,
                _ => hold.map(|parameter| shot.excess(&self.system, parameter)),
            };
            let third = third.unwrap_or_else(|| (0.0, shot.tangent().transpose()));
            let matrix = Matrix3::from_rows(&[first.1, second.1, third.1]);
            (Vector3::new(first.0, second.0, third.0), matrix)
        };
        let mut shot = self.shoot(guess, period)?;
        let mut iterations = 0;
        while iterations < MAX_ITERATIONS {
            iterations += 1;
            let (residuals, matrix) = equations(&shot);
            let factors = matrix.lu();
            let Some(step) = factors.solve(&residuals) else {
                break;
            };
            if step.norm() <= self.tolerance {
                return self.shoot(shot.unknowns - step, shot.period);
            }
            let improved = (0..=MAX_HALVINGS).find_map(|halvings| {
                let trial = shot.unknowns - step / f64::from(1 << halvings);
                let trial = self.shoot(trial, shot.period).ok()?;
                (factors.solve(&equations(&trial).0)?.norm() < step.norm()).then_some(trial)
            });
            let Some(improved) = improved else { break };
            shot = improved;
        }
        Err(Error::NoConvergence {
            operation: "the correction of a periodic orbit",
            iterations,
            residual: equations(&shot).0.norm(),
        })
    }

    pub(super) fn shoot(&self, mut unknowns: Vector3<f64>, period: f64) -> Result<Shot> {
        if unknowns.y.abs() < PLANAR {
            unknowns.y = 0.0;
        }
        let start = start_of(&unknowns);
        let half = self.crossing_nearest(start, 0.5 * period)?;
        let Transition { state, matrix } =
            (self.integrator).transition(&self.system, 0.0, start, half)?;
        // The crossing moves in time as the unknowns change.
        let rates = self.system.derivative(half, &state);
        let row = |index| RowVector3::from(FREE.map(|column| matrix[(index, column)]));
        let (delay, delay_gradient) = (-state[1] / rates[1], -row(1) / rates[1]);
        Ok(Shot {
            unknowns,
            period: 2.0 * half,
            period_gradient: 2.0 * delay_gradient,
            misses: [3, 5].map(|index| state[index] + rates[index] * delay),
            miss_gradients: [3, 5].map(|index| row(index) + delay_gradient * rates[index]),
        })
    }

    fn crossing_nearest(&self, start: [f64; 6], time: f64) -> Result<f64> {
        let mut flight = self.integrator.fly(&self.system, 0.0, start, 2.0 * time)?;
        let plane = [Event::either(&|_, state: &[f64; 6]| state[1])];
        let mut nearest: Option<f64> = None;
        while flight.time() < time && flight.next_event(&plane)?.is_some() {
            if nearest.is_none_or(|best| (flight.time() - time).abs() < time - best) {
                nearest = Some(flight.time());
            }
        }
        nearest.ok_or(Error::NotReached {
            goal: "the plane y = 0",
            time: flight.time(),
        })
    }
}
