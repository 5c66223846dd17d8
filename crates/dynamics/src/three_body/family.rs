//! Continuation through a family of periodic orbits, and where the classic families begin.

use std::f64::consts::TAU;

use nalgebra::Vector3;
use periapse_astro_core::{check, internal::root};

use super::corrector::{FREE, Shot};
use super::{Corrector, Lagrange, Parameter, PeriodicOrbit};
use crate::{Error, Result};

const MAX_MEMBERS: usize = 1000;
/// A family ends where it needs a step this many halvings below the longest, as at a collision.
const MAX_HALVINGS: usize = 8;
/// The longest step of a search, and the amplitude of the first orbit, over the distance from the
/// Lagrange point to its primary.
const SEARCH_STEP: f64 = 0.05;
const FIRST_AMPLITUDE: f64 = 1e-4;

/// The orbits of a family, one after another, by pseudo-arclength continuation.
///
/// It passes folds and bifurcations. It ends, after one error, where no step succeeds, and may
/// otherwise go on for ever: bound it with `take` or `take_while`.
#[derive(Clone, Debug)]
pub struct Family {
    corrector: Corrector,
    last: Shot,
    direction: Vector3<f64>,
    step: f64,
    max_step: f64,
    ended: bool,
}

impl Family {
    fn new(corrector: Corrector, last: Shot, direction: Vector3<f64>, step: f64) -> Self {
        Self {
            corrector,
            last,
            direction,
            step,
            max_step: step,
            ended: false,
        }
    }

    fn advance(&mut self) -> Result<()> {
        let mut residual = f64::INFINITY;
        while self.step >= self.max_step / f64::from(1 << MAX_HALVINGS) && self.step > 0.0 {
            let predicted = self.last.unknowns + self.direction * self.step;
            if let Ok(shot) = self.corrector.converge(predicted, self.last.period, None) {
                // A long correction or a leap in period has landed on some other family.
                residual = (shot.unknowns - predicted).norm();
                let leap = (shot.period / self.last.period - 1.0).abs();
                if residual <= 0.2 * self.step && leap <= 0.1 {
                    let tangent = shot.tangent();
                    self.direction = tangent * tangent.dot(&self.direction).signum();
                    self.last = shot;
                    self.step = (1.5 * self.step).min(self.max_step);
                    return Ok(());
                }
            }
            self.step *= 0.5;
        }
        Err(Error::NoConvergence {
            operation: "the continuation of a family of orbits",
            iterations: MAX_HALVINGS,
            residual,
        })
    }

    /// The first member ahead at which `measure` passes through zero. If there is none, `missing`
    /// is given the measure that came nearest.
    fn search(
        mut self,
        measure: impl Fn(&Shot) -> f64,
        missing: impl Fn(f64) -> Error,
    ) -> Result<Shot> {
        let mut nearest = measure(&self.last);
        for _ in 0..MAX_MEMBERS {
            let before = self.last;
            if self.advance().is_err() {
                break;
            }
            let (near, far) = (measure(&before), measure(&self.last));
            if far.abs() < nearest.abs() {
                nearest = far;
            }
            if near * far <= 0.0 {
                let between = |share: f64| {
                    let period = before.period + share * (self.last.period - before.period);
                    let guess = before.unknowns.lerp(&self.last.unknowns, share);
                    self.corrector.converge(guess, period, None)
                };
                // A failure ends the search, and is met again below.
                let along = |share| between(share).map_or(0.0, |shot| measure(&shot));
                return between(root::bracketed(along, (0.0, near), (1.0, far)));
            }
        }
        Err(missing(nearest))
    }

    fn find(self, target: Parameter) -> Result<PeriodicOrbit> {
        target.check()?;
        let corrector = self.corrector;
        let missing = |excess| Error::NotInFamily {
            wanted: target,
            nearest: target.value() + excess,
        };
        corrector.orbit(&self.search(|shot| shot.excess(&corrector.system, target).0, missing)?)
    }
}

impl Iterator for Family {
    type Item = Result<PeriodicOrbit>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.ended {
            return None;
        }
        let orbit = self
            .advance()
            .and_then(|()| self.corrector.orbit(&self.last));
        self.ended = orbit.is_err();
        Some(orbit)
    }
}

impl PeriodicOrbit {
    /// The rest of this orbit's family, setting out towards the value of `towards`, in steps of
    /// at most `step` in (x, z, vy).
    ///
    /// # Errors
    /// If `step` or a period is not positive, or the value of `towards` is not finite.
    pub fn family(&self, towards: Parameter, step: f64) -> Result<Family> {
        towards.check()?;
        check::positive("the step along the family", step)?;
        let [x, _, z, _, vy, _] = self.state;
        let shot = self.corrector.shoot(Vector3::new(x, z, vy), self.period)?;
        let (excess, gradient) = shot.excess(&self.system(), towards);
        let tangent = shot.tangent();
        let direction = tangent * -(excess * (gradient * tangent).x).signum();
        Ok(Family::new(self.corrector, shot, direction, step))
    }

    /// The first orbit of this one's family that has the parameter `target`.
    ///
    /// # Errors
    /// As [`Self::family`]; [`Error::NotInFamily`] if the family ends, or 1000 members pass,
    /// without it.
    pub fn continue_to(&self, target: Parameter) -> Result<Self> {
        let hill_radius = (self.system().mu / 3.0).cbrt();
        let family = self.family(target, SEARCH_STEP * hill_radius)?;
        if family.last.excess(&self.system(), target).0.abs() < 1e-12 {
            return Ok(*self);
        }
        family.find(target)
    }
}

impl Corrector {
    /// The orbit near `guess` that has the parameter `hold`, or with `None` the nearest one.
    ///
    /// The guess is taken to be at a right-angled crossing of y = 0: its y, vx and vz are
    /// dropped. `period` is a guess too, which says when to expect the half-way crossing.
    ///
    /// # Errors
    /// If a period or the tolerance is not positive, or a flight fails; [`Error::NotReached`] if
    /// the guess does not come back to y = 0; [`Error::NoConvergence`] if it is too far from an
    /// orbit; [`Error::NotInFamily`] if that orbit's family has no member with `hold`.
    pub fn correct(
        &self,
        guess: &[f64; 6],
        period: f64,
        hold: impl Into<Option<Parameter>>,
    ) -> Result<PeriodicOrbit> {
        let hold = hold.into();
        check::positive("the period", period)?;
        hold.map_or(Ok(()), Parameter::check)?;
        let mut unknowns = Vector3::from(FREE.map(|index| guess[index]));
        match hold {
            Some(Parameter::X(x)) => unknowns.x = x,
            Some(Parameter::Z(z)) => unknowns.y = z,
            _ => {}
        }
        // Near a fold or a bifurcation the family is easier to reach than one member of it.
        let nearest = self.converge(self.settle(unknowns, period)?, period, None)?;
        let Some(hold) = hold else {
            return self.orbit(&nearest);
        };
        match self.converge(nearest.unknowns, nearest.period, Some(hold)) {
            Ok(shot) => self.orbit(&shot),
            Err(_) => self.orbit(&nearest)?.continue_to(hold),
        }
    }

    /// The smallest planar Lyapunov orbit about L1, L2 or L3 that has the parameter `target`.
    ///
    /// It starts on the side away from the smaller primary, or at the [`Parameter::X`] given.
    ///
    /// # Errors
    /// For L4, L5 or a [`Parameter::Z`], and as [`PeriodicOrbit::continue_to`].
    pub fn lyapunov(&self, point: Lagrange, target: Parameter) -> Result<PeriodicOrbit> {
        let centre = self.system.lagrange_point(point)[0];
        let side = match target {
            Parameter::X(x) => x - centre,
            Parameter::Z(z) => check::that(false, "z", z, "left free in a planar orbit")?,
            _ => centre - (1.0 - self.system.mu),
        };
        self.lyapunov_family(point, side.signum())?.find(target)
    }

    /// The smallest halo orbit about L1, L2 or L3 that has the parameter `target`.
    ///
    /// It starts on the side away from the smaller primary. There z is positive, which makes it a
    /// northern orbit, unless the target is a negative [`Parameter::Z`]: see also
    /// [`PeriodicOrbit::mirrored`].
    ///
    /// # Errors
    /// For L4 or L5; [`Error::NoConvergence`] if no halo branches off the planar family; and as
    /// [`PeriodicOrbit::continue_to`].
    pub fn halo(&self, point: Lagrange, target: Parameter) -> Result<PeriodicOrbit> {
        let side = self.system.lagrange_point(point)[0] - (1.0 - self.system.mu);
        let planar = self.lyapunov_family(point, side.signum())?;
        let step = planar.max_step;
        // Halos branch off where a small z comes back with no vz.
        let missing = |residual: f64| Error::NoConvergence {
            operation: "the search for the first halo orbit",
            iterations: MAX_MEMBERS,
            residual: residual.abs(),
        };
        let branch = planar.search(|shot| shot.miss_gradients[1].y, missing)?;
        let southern = matches!(target, Parameter::Z(z) if z < 0.0);
        let upwards = Vector3::y() * if southern { -1.0 } else { 1.0 };
        Family::new(*self, branch, upwards, step).find(target)
    }

    /// Begins with the linear oscillation, on the side of the point that `sign` gives.
    fn lyapunov_family(&self, point: Lagrange, sign: f64) -> Result<Family> {
        let [x, y, ..] = self.system.lagrange_point(point);
        let (number, rule) = (point as u8 + 1, "1, 2 or 3: only those have these orbits");
        check::that(y == 0.0, "the Lagrange point's number", number.into(), rule)?;
        let mode = self.system.linear_modes(point).planar[2];
        let [_, (first, second)] = self.system.offsets(&[x, 0.0, 0.0, 0.0]);
        let scale = first.min(second).sqrt();
        let outwards = Vector3::new(1.0, 0.0, mode.shape[3].re) * sign;
        let guess = Vector3::x() * x + outwards * (FIRST_AMPLITUDE * scale);
        let shot = self.converge(guess, TAU / mode.eigenvalue.im, None)?;
        Ok(Family::new(
            *self,
            shot,
            outwards.normalize(),
            SEARCH_STEP * scale,
        ))
    }
}
