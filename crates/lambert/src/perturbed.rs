//! Lambert's problem under any forces, by shooting.

use periapse_astro_core::{Matrix3, State, Vector3, check};
use periapse_dynamics::force::Force;
use periapse_dynamics::integrate::RungeKutta;
use periapse_dynamics::{Craft, Propagator};

use crate::{Branch, Direction, Error, Izzo, Result, Transfer, kepler_transition};

const MAX_CORRECTIONS: usize = 50;
const MAX_HALVINGS: u32 = 10;
/// A correction that leaves more than this share of the miss has stalled.
const STALL: f64 = 0.5;
/// Corrections go on to this share of the miss allowed, leaving room for the integrator's error.
const AIM: f64 = 0.25;
/// The matrix only steers the corrections, so it need not be exact.
const MATRIX_TOLERANCE: f64 = 1e-8;

/// Finds the arc between two positions under a [`Force`].
///
/// The two-body arc is flown and corrected with Shepperd's matrix, which each flight refines by
/// Broyden's update. When that stalls, the matrix is integrated instead. Neither end may lie at
/// the centre of an attracting body: put it on the sphere of influence.
///
/// # References
/// - Woods (2018), chapter 5 and eqs. 5.69-5.71.
#[derive(Clone, Debug)]
pub struct Perturbed<F> {
    conic: Izzo,
    mu: f64,
    propagator: Propagator<F>,
    for_matrix: RungeKutta,
    for_proof: Option<RungeKutta>,
    mass: f64,
    max_miss: f64,
}

/// An arc that solves a [`Transfer`] under perturbations.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PerturbedSolution {
    /// Velocity at the first position, km/s.
    pub v1: Vector3<f64>,
    /// Velocity at the second position, km/s.
    pub v2: Vector3<f64>,
    /// Mass at the second position, kg.
    pub mass: f64,
    /// How far the arc ends from the second position, km.
    pub miss: f64,
    /// How far the first guess ended from it, km: unless one was given, the two-body arc.
    pub first_miss: f64,
    /// The integrations made, those of a matrix included.
    pub flights: usize,
    /// How many times the matrix was integrated.
    pub integrated_matrices: usize,
}

impl<F: Force> Perturbed<F> {
    /// Prograde arcs of less than a revolution, to within a metre. `force` includes the gravity
    /// of the centre, whose gravitational parameter is `mu`.
    pub fn new(mu: f64, force: F) -> Self {
        Self {
            conic: Izzo::new(mu),
            mu,
            propagator: Propagator::new(force),
            for_matrix: RungeKutta::dop853().tolerance(MATRIX_TOLERANCE),
            for_proof: Some(RungeKutta::dop853().tolerance(1e-15)),
            mass: 1000.0,
            max_miss: 1e-3,
        }
    }

    /// Sets the way round.
    #[must_use]
    pub fn direction(self, direction: Direction) -> Self {
        Self {
            conic: self.conic.direction(direction),
            ..self
        }
    }

    /// Sets the branch.
    #[must_use]
    pub fn branch(self, branch: Branch) -> Self {
        Self {
            conic: self.conic.branch(branch),
            ..self
        }
    }

    /// Sets the integrator, whose word on the miss is then taken. By default it is that of
    /// [`Propagator::new`], and a last flight at a tenth of its tolerance must agree.
    #[must_use]
    pub fn integrator(self, integrator: RungeKutta) -> Self {
        let for_matrix = integrator.tolerance(MATRIX_TOLERANCE);
        Self {
            propagator: self.propagator.integrator(integrator),
            for_matrix,
            for_proof: None,
            ..self
        }
    }

    /// Sets the mass at departure, which only forces other than gravity feel. The default is
    /// 1000 kg.
    #[must_use]
    pub fn mass(self, mass: f64) -> Self {
        Self { mass, ..self }
    }

    /// Sets the miss allowed, km.
    #[must_use]
    pub fn max_miss(self, max_miss: f64) -> Self {
        Self { max_miss, ..self }
    }

    /// The arc that leaves at `departure`, in TDB seconds past J2000.
    pub fn solve(&self, transfer: &Transfer, departure: f64) -> Result<PerturbedSolution> {
        self.solve_from(transfer, departure, self.conic.solve(transfer)?.v1)
    }

    /// [`Self::solve`] from a guess at the first velocity, such as that of a nearby problem. The
    /// guess then decides the direction and branch.
    pub fn solve_from(
        &self,
        transfer: &Transfer,
        departure: f64,
        guess: Vector3<f64>,
    ) -> Result<PerturbedSolution> {
        check::positive("the miss allowed", self.max_miss)?;
        check::positive("the time of flight", transfer.tof)?;
        check::length("the length of r2", &transfer.r2)?;
        let (_, kepler) =
            kepler_transition(self.mu, &State::new(transfer.r1, guess), transfer.tof)?;
        let mut matrix: Matrix3<f64> = kepler.fixed_view::<3, 3>(0, 3).into();
        let mut range = Range {
            solver: self,
            transfer,
            departure,
            flights: 0,
        };
        let mut shot = range.shoot(guess)?;
        let (first_miss, mut integrated_matrices, mut stalled) = (shot.miss.norm(), 0, false);

        for _ in 0..MAX_CORRECTIONS {
            if shot.miss.norm() <= AIM * self.max_miss {
                break;
            }
            if stalled {
                matrix = range.integrated_matrix(shot.v1)?;
                integrated_matrices += 1;
            }
            // Only the true matrix is sure to point downhill, so only it earns shorter steps.
            let halvings = if stalled { MAX_HALVINGS } else { 0 };
            match range.correct(&shot, &matrix, halvings) {
                Some(next) => {
                    let step = next.v1 - shot.v1;
                    let surprise = next.miss - shot.miss - matrix * step;
                    matrix += surprise * step.transpose() / step.norm_squared();
                    stalled = next.miss.norm() > STALL * shot.miss.norm();
                    shot = next;
                }
                None if stalled => break,
                None => stalled = true,
            }
        }
        let mut miss = shot.miss.norm();
        if let Some(integrator) = self.for_proof.filter(|_| miss <= self.max_miss) {
            miss = miss.max(range.miss_by(integrator, shot.v1)?);
        }
        let flights = range.flights;
        if miss > self.max_miss {
            return Err(Error::Missed { miss, flights });
        }
        Ok(PerturbedSolution {
            v1: shot.v1,
            v2: shot.end.state.v,
            mass: shot.end.mass,
            miss,
            first_miss,
            flights,
            integrated_matrices,
        })
    }
}

struct Shot {
    v1: Vector3<f64>,
    end: Craft,
    miss: Vector3<f64>,
}

/// One problem, and the count of flights spent on it.
struct Range<'a, F> {
    solver: &'a Perturbed<F>,
    transfer: &'a Transfer,
    departure: f64,
    flights: usize,
}

impl<F: Force> Range<'_, F> {
    /// The craft that leaves with `v1`, and its time of arrival.
    fn launch(&mut self, v1: Vector3<f64>) -> (Craft, f64) {
        self.flights += 1;
        let state = State::new(self.transfer.r1, v1);
        let craft = Craft::new(self.departure, state, self.solver.mass);
        (craft, self.departure + self.transfer.tof)
    }

    fn shoot(&mut self, v1: Vector3<f64>) -> Result<Shot> {
        let (craft, arrival) = self.launch(v1);
        let end = self.solver.propagator.propagate(&craft, arrival)?;
        Ok(Shot {
            v1,
            end,
            miss: end.state.r - self.transfer.r2,
        })
    }

    fn miss_by(&mut self, integrator: RungeKutta, v1: Vector3<f64>) -> Result<f64> {
        let (craft, arrival) = self.launch(v1);
        let propagator = Propagator::new(self.solver.propagator.force()).integrator(integrator);
        Ok((propagator.propagate(&craft, arrival)?.state.r - self.transfer.r2).norm())
    }

    fn integrated_matrix(&mut self, v1: Vector3<f64>) -> Result<Matrix3<f64>> {
        let (craft, arrival) = self.launch(v1);
        let Perturbed {
            propagator,
            for_matrix,
            ..
        } = self.solver;
        let transition =
            for_matrix.transition(propagator, craft.time, craft.to_array(), arrival)?;
        Ok(transition.matrix.fixed_view::<3, 3>(0, 3).into())
    }

    /// Newton's step, or the first of its halves, that lessens the miss.
    fn correct(&mut self, shot: &Shot, matrix: &Matrix3<f64>, halvings: u32) -> Option<Shot> {
        let step = matrix.lu().solve(&shot.miss)?;
        (0..=halvings).find_map(|halving| {
            let trial = self.shoot(shot.v1 - step / f64::from(1 << halving)).ok()?;
            (trial.miss.norm() < shot.miss.norm()).then_some(trial)
        })
    }
}
