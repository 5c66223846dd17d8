//! Lambert's problem under any forces, by shooting.

use periapse_astro_core::{Matrix3, State, Vector3, check};
use periapse_dynamics::force::Force;
use periapse_dynamics::integrate::RungeKutta;
use periapse_dynamics::{Craft, Propagator};

use crate::{Branch, Direction, Error, Izzo, Result, Transfer, kepler_transition};

const MAX_CORRECTIONS: usize = 50;
const AIMING_STEPS: usize = 6;
const MAX_HALVINGS: u32 = 10;
/// A correction that leaves more than this share of the miss has stalled.
const STALL: f64 = 0.5;
/// Corrections go on to this share of the miss allowed, leaving room for the integrator's error.
const MARGIN: f64 = 0.25;
/// The matrix only steers the corrections, so it need not be exact.
const MATRIX_TOLERANCE: f64 = 1e-8;
/// An arc that uses more than this share of the miss allowed is corrected by a finer integrator.
const DOUBT: f64 = 0.5;
/// The tolerances of the flights that prove an arc, and then its finer correction.
const PROOF_TOLERANCES: [f64; 2] = [1e-15, 1e-16];

/// Finds the arc between two positions under a [`Force`].
///
/// The two-body arc is flown, and its end point is moved against the miss with Shepperd's matrix;
/// each flight refines the next correction by Broyden's update. When that stalls, the matrix is
/// integrated instead. Neither end may lie at the centre of an attracting body: put it on the
/// sphere of influence.
///
/// A quarter of a circle over the equator, where J2 makes v² = (μ/r)(1 + 1.5 J2 R²/r²):
///
/// ```
/// use periapse_lambert::astro_core::{Body, Vector3};
/// use periapse_lambert::dynamics::force::{J2, PointMass};
/// use periapse_lambert::{Perturbed, Transfer};
///
/// let (earth, r) = (Body::EARTH, 7_000.0);
/// let speed = (earth.mu / r * (1.0 + 1.5 * earth.j2 * (earth.radius / r).powi(2))).sqrt();
/// let tof = std::f64::consts::FRAC_PI_2 * r / speed;
/// let transfer = Transfer::new([r, 0.0, 0.0], [0.0, r, 0.0], tof);
/// let force = (PointMass::of(earth), J2::of(earth).pole(Vector3::z()));
/// let arc = Perturbed::new(earth.mu, force).solve(&transfer, 0.0)?;
///
/// assert!(arc.first_miss > 1.0 && arc.miss < 1e-3);
/// assert!((arc.v1 - Vector3::y() * speed).norm() < 1e-6);
/// # Ok::<(), periapse_lambert::Error>(())
/// ```
///
/// # References
/// - Woods (2018), chapter 5 and eqs. 5.69-5.71.
#[derive(Clone, Debug)]
pub struct Perturbed<F> {
    conic: Izzo,
    mu: f64,
    force: F,
    /// The user's choice, which needs no proof.
    integrator: Option<RungeKutta>,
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
            force,
            integrator: None,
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
    /// [`Propagator::new`], and a last flight at a tenth of its tolerance must agree; if it
    /// barely does, or not at all, the corrections go on at that tolerance.
    #[must_use]
    pub fn integrator(self, integrator: RungeKutta) -> Self {
        Self {
            integrator: Some(integrator),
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
    ///
    /// # Errors
    /// As [`Izzo::solve`] for the two-body arc, then as [`Self::solve_from`].
    pub fn solve(&self, transfer: &Transfer, departure: f64) -> Result<PerturbedSolution> {
        self.solve_from(transfer, departure, self.conic.solve(transfer)?.v1)
    }

    /// [`Self::solve`] from a guess at the first velocity, such as that of a nearby problem. The
    /// guess then decides the direction and branch.
    ///
    /// # Errors
    /// If `mu`, the miss allowed, the time of flight or the length of `r2` is not positive;
    /// [`Error::Dynamics`] if an arc cannot be flown; [`Error::Missed`] if the corrections end
    /// outside the miss allowed.
    pub fn solve_from(
        &self,
        transfer: &Transfer,
        departure: f64,
        guess: Vector3<f64>,
    ) -> Result<PerturbedSolution> {
        check::positive("the miss allowed", self.max_miss)?;
        check::positive("the time of flight", transfer.tof)?;
        check::length("the length of r2", &transfer.r2)?;
        let mut range = Range {
            solver: self,
            transfer,
            departure,
            integrator: self.integrator,
            flights: 0,
            integrated_matrices: 0,
        };
        let first = range.shoot(guess)?;
        let first_miss = first.miss.norm();
        let mut shot = range.converge(first)?;
        let mut miss = shot.miss.norm();
        if self.integrator.is_none() && miss <= self.max_miss {
            let [fine, finest] = PROOF_TOLERANCES.map(|it| RungeKutta::dop853().tolerance(it));
            range.integrator = Some(fine);
            let proof = range.shoot(shot.v1)?;
            miss = miss.max(proof.miss.norm());
            if miss > DOUBT * self.max_miss {
                let finer = range.converge(proof)?;
                range.integrator = Some(finest);
                let finer_miss = finer.miss.norm().max(range.shoot(finer.v1)?.miss.norm());
                (shot, miss) = (finer, finer_miss);
            }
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
            integrated_matrices: range.integrated_matrices,
        })
    }
}

struct Shot {
    v1: Vector3<f64>,
    /// Where the two-body arc ends. The miss is far more nearly linear in this than in `v1`.
    aim: Vector3<f64>,
    end: Craft,
    miss: Vector3<f64>,
}

/// One problem, and the count of flights spent on it.
struct Range<'a, F> {
    solver: &'a Perturbed<F>,
    transfer: &'a Transfer,
    departure: f64,
    integrator: Option<RungeKutta>,
    flights: usize,
    integrated_matrices: usize,
}

impl<F: Force> Range<'_, F> {
    /// Corrects `shot` until it is well within the miss allowed, or gets no better.
    fn converge(&mut self, mut shot: Shot) -> Result<Shot> {
        // The derivative of the miss with respect to the aim.
        let mut matrix = Matrix3::identity();
        let mut stalled = false;
        for _ in 0..MAX_CORRECTIONS {
            if shot.miss.norm() <= MARGIN * self.solver.max_miss {
                break;
            }
            if stalled {
                matrix = self.integrated_matrix(shot.v1)?;
            }
            match self.correct(&shot, &matrix, stalled) {
                Some(next) => {
                    let step = next.aim - shot.aim;
                    let surprise = next.miss - shot.miss - matrix * step;
                    matrix += surprise * step.transpose() / step.norm_squared();
                    stalled = next.miss.norm() > STALL * shot.miss.norm();
                    shot = next;
                }
                None if stalled => break,
                None => stalled = true,
            }
        }
        Ok(shot)
    }

    fn propagator(&self) -> Propagator<&F> {
        let propagator = Propagator::new(&self.solver.force);
        match self.integrator {
            Some(integrator) => propagator.integrator(integrator),
            None => propagator,
        }
    }

    /// The craft that leaves with `v1`, and its time of arrival.
    fn launch(&mut self, v1: Vector3<f64>) -> (Craft, f64) {
        self.flights += 1;
        let state = State::new(self.transfer.r1, v1);
        let craft = Craft::new(self.departure, state, self.solver.mass);
        (craft, self.departure + self.transfer.tof)
    }

    fn shoot(&mut self, v1: Vector3<f64>) -> Result<Shot> {
        let (craft, arrival) = self.launch(v1);
        let end = self.propagator().propagate(&craft, arrival)?;
        Ok(Shot {
            v1,
            aim: self.two_body(v1)?.0,
            end,
            miss: end.state.r - self.transfer.r2,
        })
    }

    fn integrated_matrix(&mut self, v1: Vector3<f64>) -> Result<Matrix3<f64>> {
        let (craft, arrival) = self.launch(v1);
        self.integrated_matrices += 1;
        let integrator = self
            .integrator
            .unwrap_or_else(RungeKutta::dop853)
            .tolerance(MATRIX_TOLERANCE);
        let transition =
            integrator.transition(&self.propagator(), craft.time, craft.to_array(), arrival)?;
        let by_aim = self.two_body(v1)?.1.try_inverse().unwrap_or_default();
        Ok(transition.matrix.fixed_view::<3, 3>(0, 3) * by_aim)
    }

    /// The end of the two-body arc, and its derivative with respect to `v1`.
    fn two_body(&self, v1: Vector3<f64>) -> Result<(Vector3<f64>, Matrix3<f64>)> {
        let start = State::new(self.transfer.r1, v1);
        let (end, matrix) = kepler_transition(self.solver.mu, &start, self.transfer.tof)?;
        Ok((end.r, matrix.fixed_view::<3, 3>(0, 3).into()))
    }

    /// The first velocity that moves the aim by `step`, by Newton's method with Shepperd's matrix.
    fn move_aim(&self, shot: &Shot, step: Vector3<f64>, iterations: usize) -> Option<Vector3<f64>> {
        (0..iterations).try_fold(shot.v1, |v1, _| {
            let (aim, matrix) = self.two_body(v1).ok()?;
            Some(v1 + matrix.lu().solve(&(step - (aim - shot.aim)))?)
        })
    }

    /// Newton's step, or the first of its halves, that lessens the miss.
    fn correct(&mut self, shot: &Shot, matrix: &Matrix3<f64>, is_true: bool) -> Option<Shot> {
        // The true matrix points downhill along a straight line in `v1`, so it earns shorter steps.
        let (halvings, iterations) = if is_true {
            (MAX_HALVINGS, 1)
        } else {
            (0, AIMING_STEPS)
        };
        let step = matrix.lu().solve(&shot.miss)?;
        (0..=halvings).find_map(|halving| {
            let v1 = self.move_aim(shot, -step / f64::from(1 << halving), iterations)?;
            let trial = self.shoot(v1).ok()?;
            (trial.miss.norm() < shot.miss.norm()).then_some(trial)
        })
    }
}
