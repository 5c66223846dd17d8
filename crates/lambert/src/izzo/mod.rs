//! Izzo's solver.

mod curve;
mod guess;
mod root;
mod scaled;

use std::f64::consts::PI;

use periapse_astro_core::simd::{LaneTask, Lanes, Real, Vec3, dispatch};
use periapse_astro_core::{Vector3, check};

use crate::geometry::Geometry;
use crate::{Branch, Direction, Error, Result, Solution, Transfer};
use guess::{Exact, Functions, Rough};
use scaled::Scaled;

/// The most revolutions whose arcs [`Izzo::solve_all`] will list.
const MAX_LISTED_REVS: u32 = 100_000;

/// Izzo's solver, set for one centre, direction and branch.
///
/// A Hohmann transfer goes through 180°, so its plane must be given:
///
/// ```
/// use periapse_lambert::astro_core::Vector3;
/// use periapse_lambert::{Direction, Izzo, Transfer};
///
/// let (mu, low, high) = (398_600.441_8, 6_678.0, 42_164.0);
/// let axis: f64 = (low + high) / 2.0;
/// let half_period = std::f64::consts::PI * (axis.powi(3) / mu).sqrt();
/// let transfer = Transfer::new([low, 0.0, 0.0], [-high, 0.0, 0.0], half_period);
/// let arc = Izzo::new(mu).direction(Direction::Normal(Vector3::z())).solve(&transfer)?;
///
/// let vis_viva = (mu * (2.0 / low - 1.0 / axis)).sqrt();
/// assert!((arc.v1 - Vector3::y() * vis_viva).norm() < 1e-9);
/// # Ok::<(), periapse_lambert::Error>(())
/// ```
///
/// # References
/// - Izzo (2015), "Revisiting Lambert's problem".
/// - Gooding (1990), "A procedure for the solution of Lambert's orbital boundary-value problem".
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Izzo {
    mu: f64,
    direction: Direction,
    branch: Branch,
}

impl Izzo {
    /// Prograde arcs of less than a revolution about a centre of gravitational parameter `mu`.
    pub fn new(mu: f64) -> Self {
        Self {
            mu,
            direction: Direction::Prograde,
            branch: Branch::Direct,
        }
    }

    /// Sets the way round.
    #[must_use]
    pub fn direction(self, direction: Direction) -> Self {
        Self { direction, ..self }
    }

    /// Sets the branch that [`Self::solve`] and [`Self::solve_batch`] find.
    #[must_use]
    pub fn branch(self, branch: Branch) -> Self {
        Self { branch, ..self }
    }

    /// The arc on this solver's branch.
    ///
    /// # Errors
    /// As [`Self::max_revs`]; [`Error::TooManyRevolutions`] if the branch does not fit in the time;
    /// [`Error::IllConditioned`] if the arc would not close in double precision.
    pub fn solve(&self, transfer: &Transfer) -> Result<Solution> {
        self.check()?;
        let (v1, v2) =
            self.on_branch::<f64, Rough>(transfer.r1.into(), transfer.r2.into(), transfer.tof);
        (self.solution(v1.into(), v2.into())).ok_or_else(|| self.why_unsolved(transfer))
    }

    /// Every arc of at most `max_revs` revolutions: the direct one, then for each count the
    /// short-period and the long-period one.
    ///
    /// # Errors
    /// As [`Self::solve`] for any arc that fits, or if over 100,000 revolutions would be listed.
    pub fn solve_all(&self, transfer: &Transfer, max_revs: u32) -> Result<Vec<Solution>> {
        let direct = self.branch(Branch::Direct).solve(transfer);
        let most = max_revs.min(self.max_revs(transfer)?);
        let rule = "at most 100000: lower max_revs, or check the units of the time and of mu";
        check::that(
            most <= MAX_LISTED_REVS,
            "the number of revolutions",
            most.into(),
            rule,
        )?;
        let branches = (1..=most).flat_map(|n| [Branch::ShortPeriod(n), Branch::LongPeriod(n)]);
        let others = branches.map(|branch| self.branch(branch).solve(transfer));
        std::iter::once(direct).chain(others).collect()
    }

    /// The largest number of whole revolutions that fits in the time of flight.
    ///
    /// # Errors
    /// If `mu`, the time of flight, or the length of a position or of the normal is not positive
    /// and finite; [`Error::CollinearAligned`] or [`Error::CollinearOpposite`] if no plane is
    /// defined.
    pub fn max_revs(&self, transfer: &Transfer) -> Result<u32> {
        let Scaled {
            mut curve, time, ..
        } = self.scaled(transfer)?;
        // The least time for n revolutions lies between nπ and (n + 1)π.
        curve.revs = (time / PI).floor();
        let fits = curve.revs == 0.0 || root::reaches(time, root::minimum(&curve, true).1);
        Ok((curve.revs - f64::from(!fits)) as u32)
    }

    /// [`Self::solve`] for each of `transfers`, on SIMD lanes, into `out`. A transfer that has no
    /// such arc gives `None`, and [`Self::solve`] says why.
    ///
    /// # Errors
    /// If the slices differ in length, or `mu` or the normal's length is not positive and finite.
    pub fn solve_batch(&self, transfers: &[Transfer], out: &mut [Option<Solution>]) -> Result<()> {
        self.check()?;
        check::count("out", out.len(), transfers.len())?;
        dispatch(Batch(self, transfers, out));
        Ok(())
    }

    /// The two velocities, unchecked, over any [`Real`]; NaN in a lane that has no such arc.
    ///
    /// Each lane has its own branch, in place of the solver's: `revs` whole revolutions, on the
    /// larger ellipse where `long_period` holds. An arc that [`Self::solve`] would refuse as
    /// ill-conditioned is given all the same.
    #[inline(always)]
    pub fn solve_lanes<R: Real>(
        &self,
        r1: Vec3<R>,
        r2: Vec3<R>,
        tof: R,
        revs: R,
        long_period: R::Mask,
    ) -> (Vec3<R>, Vec3<R>) {
        self.arc::<R, Exact, false>(r1, r2, tof, revs, long_period)
    }

    #[inline(always)]
    fn arc<R: Real, F: Functions<R>, const MUST_CLOSE: bool>(
        &self,
        r1: Vec3<R>,
        r2: Vec3<R>,
        tof: R,
        revs: R,
        long_period: R::Mask,
    ) -> (Vec3<R>, Vec3<R>) {
        tof.outline(
            #[inline(always)]
            || {
                let scaled =
                    Scaled::new(self.mu, Geometry::new(r1, r2, &self.direction), tof, revs);
                let x = root::find::<R, F>(&scaled.curve, scaled.time, long_period);
                scaled.velocities(if MUST_CLOSE {
                    x.or_nan(scaled.closes(x))
                } else {
                    x
                })
            },
        )
    }

    #[inline(always)]
    fn on_branch<R: Real, F: Functions<R>>(
        &self,
        r1: Vec3<R>,
        r2: Vec3<R>,
        tof: R,
    ) -> (Vec3<R>, Vec3<R>) {
        let long_period = tof.constant(matches!(self.branch, Branch::LongPeriod(_)).into());
        let revs = tof.constant(self.branch.revs().into());
        self.arc::<R, F, true>(r1, r2, tof, revs, long_period.greater(0.5))
    }

    #[inline(always)]
    fn solution(&self, v1: Vector3<f64>, v2: Vector3<f64>) -> Option<Solution> {
        let branch = self.branch;
        (v1 + v2)
            .sum()
            .is_finite()
            .then_some(Solution { v1, v2, branch })
    }

    #[inline]
    fn check(&self) -> Result<()> {
        check::positive("mu", self.mu)?;
        if let Direction::Normal(normal) = &self.direction {
            check::length("the length of the normal", normal)?;
        }
        Ok(())
    }

    fn scaled(&self, transfer: &Transfer) -> Result<Scaled<f64>> {
        self.check()?;
        check::length("the length of r1", &transfer.r1)?;
        check::length("the length of r2", &transfer.r2)?;
        check::positive("the time of flight", transfer.tof)?;
        let geometry = Geometry::new(transfer.r1.into(), transfer.r2.into(), &self.direction);
        match (geometry.collinear, transfer.r1.dot(&transfer.r2) < 0.0) {
            (true, true) => Err(Error::CollinearOpposite),
            (true, false) => Err(Error::CollinearAligned),
            _ => Ok(Scaled::new(self.mu, geometry, transfer.tof, 0.0)),
        }
    }

    #[cold]
    fn why_unsolved(&self, transfer: &Transfer) -> Error {
        let (tof, revs) = (transfer.tof, self.branch.revs());
        match (self.scaled(transfer), self.max_revs(transfer)) {
            (Err(error), _) => error,
            (_, Ok(max_revs)) if max_revs < revs => Error::TooManyRevolutions {
                tof,
                revs,
                max_revs,
            },
            (Ok(scaled), _) => Error::IllConditioned {
                scaled_time: scaled.time,
            },
        }
    }
}

struct Batch<'a>(&'a Izzo, &'a [Transfer], &'a mut [Option<Solution>]);

impl LaneTask for Batch<'_> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) {
        let Self(solver, transfers, out) = self;
        for (transfers, out) in transfers.chunks(L::WIDTH).zip(out.chunks_mut(L::WIDTH)) {
            let (v1, v2) = solver.on_branch::<L, Exact>(
                Vec3::gather(lanes, transfers, |transfer| &transfer.r1),
                Vec3::gather(lanes, transfers, |transfer| &transfer.r2),
                lanes.gather(transfers, |transfer| transfer.tof),
            );
            for (slot, (v1, v2)) in out.iter_mut().zip(v1.vectors().zip(v2.vectors())) {
                *slot = solver.solution(v1, v2);
            }
        }
    }
}
