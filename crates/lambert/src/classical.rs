//! The universal-variable and p-iteration solvers.
//!
//! Both describe an arc by z, the square of the eccentric anomaly swept, and y = r₁r₂(1 − cos θ)/p.
//! These are tied by y = r₁ + r₂ − 2√(r₁r₂) cos(θ/2) w, where w = cos(√z/2) once whole revolutions
//! are taken out of √z. One method iterates on z and the other on p.
//!
//! # References
//! - Woods (2018), eqs. 5.1-5.14; Bate, Mueller and White, *Fundamentals of Astrodynamics*, 5.3-5.4.

use std::f64::consts::TAU;

use periapse_astro_core::internal::{kepler::stumpff, root};
use periapse_astro_core::simd::Vec3;
use periapse_astro_core::{State, Vector3, conic};

use crate::geometry::Geometry;
use crate::{Branch, Direction, Error, Izzo, Result, Solution, Transfer};

/// The largest miss that is returned, over the larger radius.
const MAX_MISS: f64 = 1e-7;
const MAX_WIDENINGS: i32 = 9;
/// Brings a golden-section bracket down to 1e-9 of its width.
const GOLDEN_STEPS: usize = 44;

/// A textbook solver, for comparison and teaching: [`Izzo`] is faster and more accurate.
///
/// Each arc is propagated before it is returned, and refused if it misses by over 1e-7 of its
/// radius. p-iteration is singular at 180°.
///
/// A quarter of a circular orbit, by both methods:
///
/// ```
/// use periapse_lambert::astro_core::Vector3;
/// use periapse_lambert::{Classical, Transfer};
///
/// let (mu, radius) = (398_600.441_8, 7_000.0);
/// let speed = f64::sqrt(mu / radius);
/// let tof = std::f64::consts::FRAC_PI_2 * radius / speed;
/// let transfer = Transfer::new([radius, 0.0, 0.0], [0.0, radius, 0.0], tof);
/// for solver in [Classical::universal_variable(mu), Classical::p_iteration(mu)] {
///     assert!((solver.solve(&transfer)?.v1 - Vector3::y() * speed).norm() < 1e-9);
/// }
/// # Ok::<(), periapse_lambert::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Classical {
    method: Method,
    mu: f64,
    direction: Direction,
    branch: Branch,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Method {
    UniversalVariable,
    PIteration,
}

impl Classical {
    /// Iterates on the universal variable z, for prograde arcs of less than a revolution.
    pub fn universal_variable(mu: f64) -> Self {
        Self {
            method: Method::UniversalVariable,
            mu,
            direction: Direction::Prograde,
            branch: Branch::Direct,
        }
    }

    /// Iterates on the semi-latus rectum p, for prograde arcs of less than a revolution.
    pub fn p_iteration(mu: f64) -> Self {
        Self {
            method: Method::PIteration,
            ..Self::universal_variable(mu)
        }
    }

    /// Sets the way round.
    #[must_use]
    pub fn direction(self, direction: Direction) -> Self {
        Self { direction, ..self }
    }

    /// Sets the branch.
    #[must_use]
    pub fn branch(self, branch: Branch) -> Self {
        Self { branch, ..self }
    }

    /// The arc on this solver's branch.
    ///
    /// # Errors
    /// As [`Izzo::max_revs`]; [`Error::TooManyRevolutions`] if the branch does not fit in the time;
    /// [`Error::Inaccurate`] if the arc misses.
    pub fn solve(&self, transfer: &Transfer) -> Result<Solution> {
        let (tof, revs) = (transfer.tof, self.branch.revs());
        // This also checks the input.
        let max_revs = Izzo::new(self.mu)
            .direction(self.direction)
            .max_revs(transfer)?;
        if revs > max_revs {
            return Err(Error::TooManyRevolutions {
                tof,
                revs,
                max_revs,
            });
        }
        let geometry = Geometry::new(transfer.r1.into(), transfer.r2.into(), &self.direction);
        let arcs = Arcs {
            solver: self,
            geometry,
            tof,
        };
        let [v1, v2] = if revs == 0 {
            arcs.velocities(arcs.direct())
        } else {
            let mut both = arcs.with_revolutions().map(|x| arcs.velocities(x));
            both.sort_by(|a, b| a[0].norm_squared().total_cmp(&b[0].norm_squared()));
            both[usize::from(matches!(self.branch, Branch::LongPeriod(_)))]
        };
        let reached = conic::propagate(self.mu, &State::new(transfer.r1, v1), tof);
        let miss = reached.map_or(f64::INFINITY, |end| (end.r - transfer.r2).norm());
        let miss = miss / geometry.radius1.max(geometry.radius2);
        if miss > MAX_MISS {
            return Err(Error::Inaccurate { miss });
        }
        Ok(Solution {
            v1,
            v2,
            branch: self.branch,
        })
    }
}

/// The conics through both positions, by the method's variable x: z, or ln p.
struct Arcs<'a> {
    solver: &'a Classical,
    geometry: Geometry<f64>,
    tof: f64,
}

impl Arcs<'_> {
    fn y_at(&self, w: f64) -> f64 {
        self.geometry.radius1 + self.geometry.radius2 - 2.0 * self.geometry.scaled_cos_half * w
    }

    fn p_times_y(&self) -> f64 {
        2.0 * self.geometry.scaled_sin_half.powi(2)
    }

    fn whole_turns(&self) -> f64 {
        TAU * f64::from(self.solver.branch.revs())
    }

    /// y, z and w.
    fn shape(&self, x: f64) -> [f64; 3] {
        match self.solver.method {
            Method::UniversalVariable => {
                let half = 0.5 * (x.abs().sqrt() - self.whole_turns());
                let w = if x < 0.0 { half.cosh() } else { half.cos() };
                [self.y_at(w), x, w]
            }
            Method::PIteration => {
                let y = self.p_times_y() / x.exp();
                let w = (self.y_at(0.0) - y) / (2.0 * self.geometry.scaled_cos_half);
                if w > 1.0 {
                    [y, -4.0 * w.acosh().powi(2), w]
                } else {
                    [y, (self.whole_turns() + 2.0 * w.acos()).powi(2), w]
                }
            }
        }
    }

    /// x at w = 1 and at w = −1, between which lie the ellipses.
    fn ends(&self) -> [f64; 2] {
        match self.solver.method {
            Method::UniversalVariable => [0.0, TAU].map(|more| (self.whole_turns() + more).powi(2)),
            Method::PIteration => [1.0, -1.0].map(|w| (self.p_times_y() / self.y_at(w)).ln()),
        }
    }

    /// From −1, for an arc that takes no time, through 0, to 1 for one that takes for ever.
    fn lateness(&self, x: f64) -> f64 {
        let [y, z, _] = self.shape(x);
        if y <= 0.0 {
            return -1.0;
        }
        let [_, _, c2, c3, ..] = stumpff(z);
        let swept = (y / c2).powf(1.5) * c3 + self.geometry.scaled_cos_half * (2.0 * y).sqrt();
        let time = swept / self.solver.mu.sqrt();
        if time.is_finite() {
            (time - self.tof) / (time.abs() + self.tof)
        } else {
            1.0
        }
    }

    fn root(&self, early: f64, late: f64) -> f64 {
        let lateness = |x| self.lateness(x);
        root::bracketed(
            lateness,
            (early, lateness(early).min(-f64::MIN_POSITIVE)),
            (late, 1.0),
        )
    }

    fn direct(&self) -> f64 {
        let [parabola, endless] = self.ends();
        let outwards = (parabola - endless).clamp(-1.0, 1.0);
        let probe = |widening| parabola + outwards * (4f64.powi(widening) - 1.0);
        let early = (0..MAX_WIDENINGS).find(|&widening| self.lateness(probe(widening)) < 0.0);
        self.root(probe(early.unwrap_or(MAX_WIDENINGS)), endless)
    }

    /// One root lies on each side of the quickest arc.
    fn with_revolutions(&self) -> [f64; 2] {
        let [mut a, mut b] = self.ends();
        let share = 0.5 * (5f64.sqrt() - 1.0);
        let mut best = a + share * (b - a);
        let mut least = self.lateness(best);
        for _ in 0..GOLDEN_STEPS {
            if least < 0.0 {
                break;
            }
            let trial = a + share * (best - a);
            let lateness = self.lateness(trial);
            if lateness < least {
                (b, best, least) = (best, trial, lateness);
            } else {
                (a, b) = (b, trial);
            }
        }
        self.ends().map(|end| self.root(best, end))
    }

    /// Lagrange's f and g, split into radial and transverse parts, which stay finite at 180°.
    fn velocities(&self, x: f64) -> [Vector3<f64>; 2] {
        let (geometry, mu) = (&self.geometry, self.solver.mu);
        let [y, _, w] = self.shape(x);
        let momentum = (mu * self.p_times_y() / y).sqrt();
        let at = |r: Vec3<f64>, radius: f64, sign: f64| {
            let radial = sign * (geometry.scaled_cos_half / radius - w) * (2.0 * mu / y).sqrt();
            (r * (radial / radius) + geometry.normal.cross(r) * (momentum / radius.powi(2))).into()
        };
        [
            at(geometry.r1, geometry.radius1, 1.0),
            at(geometry.r2, geometry.radius2, -1.0),
        ]
    }
}
