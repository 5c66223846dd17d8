//! Two-body motion under a thrust that is fixed in inertial axes.

use periapse_astro_core::simd::Real;
use periapse_astro_core::{Vector3, check};

use crate::force::{Axes, PointMass, Thrust};
use crate::integrate::{Attraction, Expand, Model};
use crate::{Propagator, Result};

/// A point mass and a thrust of fixed size and direction: a [`Model`] of
/// `[x, y, z, vx, vy, vz, mass]` that [`Taylor`](crate::integrate::Taylor) can integrate.
#[derive(Clone, Debug)]
pub struct ConstantThrust {
    general: Propagator<(PointMass, Thrust<Vector3<f64>>)>,
    mu: f64,
    /// kg km/s².
    force: Vector3<f64>,
    /// kg/s.
    flow: f64,
}

impl ConstantThrust {
    /// The thrust `thrust_n`, which may be zero, from an engine of this specific impulse in
    /// seconds, about a centre of gravitational parameter `mu`.
    pub fn new(mu: f64, thrust_n: Vector3<f64>, specific_impulse: f64) -> Self {
        let size = thrust_n.norm();
        let direction = thrust_n / size.max(f64::MIN_POSITIVE);
        let engine = Thrust::new(size, specific_impulse, Axes::Inertial, direction);
        Self {
            mu,
            force: direction * engine.force(),
            flow: engine.flow(),
            general: Propagator::new((PointMass::new(mu), engine)),
        }
    }
}

impl Model<7> for ConstantThrust {
    #[inline(always)]
    fn derivative<R: Real>(&self, time: R, state: &[R; 7]) -> [R; 7] {
        self.general.derivative(time, state)
    }

    fn check(&self, start: f64, state: &[f64; 7], end: f64) -> Result<()> {
        self.general.check(start, state, end)?;
        check::positive("the final mass", state[6] - self.flow * (end - start))?;
        Ok(())
    }
}

impl Expand<7> for ConstantThrust {
    #[inline(always)]
    fn expand<R: Real>(&self, time: R, terms: &mut [[R; 7]]) {
        let mut gravity = Attraction::new(self.mu, time);
        // 1/m is a geometric series.
        let mut inverse_mass = terms[0][6].recip();
        let ratio = inverse_mass * self.flow;
        for k in 0..terms.len() - 1 {
            let (term, share) = (terms[k], 1.0 / (k + 1) as f64);
            let pull = gravity.push(k, [term[0], term[1], term[2]]);
            let next = &mut terms[k + 1];
            for axis in 0..3 {
                next[axis] = term[3 + axis] * share;
                next[3 + axis] = (pull[axis] + inverse_mass * self.force[axis]) * share;
            }
            next[6] = time.constant(if k == 0 { -self.flow } else { 0.0 });
            inverse_mass = inverse_mass * ratio;
        }
    }
}
