//! Transfers of two tangential impulses, found by shooting forwards from the parking orbit.
//!
//! ```text
//! minimise    w₁ Δv₁ + Δv₂ + w₂ (t − t₀)  and  |r(t) − rₚ|,  over (α, β, t₀, δ)
//! subject to  r(t) ≤ the Moon's sphere of influence
//! ```
//!
//! The craft leaves at the bearing α and the time t₀, with β times the circular speed. t is the time
//! of a perilune, r the distance from the Moon, and rₚ the target's. Agüera stops the flight at
//! t₀ + δ, so that a search must hit a perilune to the minute. Here δ only picks the perilune: the
//! last before it within the sphere or, if there is none, the closest.
//!
//! # References
//! - Agüera (2017), section 5.2.

use std::f64::consts::{SQRT_2, TAU};
use std::ops::RangeInclusive;

use periapse_astro_core::internal::newton::Newton;
use periapse_dynamics::integrate::Taylor;
use periapse_optim::{Bounds, Outputs, Problem, Solution};

use super::ballistic::{Coast, FINE, Pass, ROUGH, SPHERE, perilune_near, perilunes};
use crate::Result;
use crate::families::lunar::model::design::fixed;
use crate::families::lunar::model::{DAYS, KM, KM_S, Launch, MODEL, MONTH, MOON, Parking, Target};

/// The most points of a front that are corrected. Each costs a Newton solve; the count is empirical.
const CORRECTED: usize = 24;
/// A corrected point's δ is this much after its perilune.
pub(crate) const JUST_AFTER: f64 = 1e-6;

/// Moves α, β and t₀ until the perilune is right. The scales are empirical.
const CORRECTOR: Newton<3> = Newton {
    scales: [0.05, 0.001, 0.1],
    difference_step: 1e-8,
    tolerance: 1e-8,
    iterations: 20,
};

/// The cost of a transfer, and its miss of the target's perilune.
pub(crate) struct Shooting {
    bounds: Bounds,
    /// The range of δ.
    pub durations: RangeInclusive<f64>,
    pub parking: Parking,
    pub target: Target,
    weights: Weights,
}

/// What is added to the arrival's impulse, to make the cost.
#[derive(Clone, Copy)]
pub(crate) struct Weights {
    /// w₁, for each km/s of the launcher's.
    pub impulse: f64,
    /// w₂, in km/s for each day.
    pub day: f64,
}

impl Weights {
    pub const TOTAL_DV: Self = Self {
        impulse: 1.0,
        day: 0.0,
    };
}

impl Shooting {
    pub fn new(
        parking: Parking,
        target: Target,
        days: &RangeInclusive<f64>,
        weights: Weights,
    ) -> Result<Self> {
        let fastest = SQRT_2.min(1.0 + parking.max_impulse / parking.speed());
        let durations = days.start() / DAYS..=days.end() / DAYS;
        let bounds = Bounds::new([
            (0.0, TAU),
            (1.0, fastest),
            (0.0, MONTH),
            durations.clone().into_inner(),
        ])?;
        Ok(Self {
            bounds,
            durations,
            parking,
            target,
            weights,
        })
    }

    /// The points of `front` that can be corrected to meet the target, the cheapest first.
    pub fn corrected(&self, front: &[Solution]) -> Vec<Coast> {
        let stride = front.len().div_ceil(CORRECTED).max(1);
        let mut coasts: Vec<Coast> = (front.iter().rev().step_by(stride))
            .filter_map(|point| self.correct(&self.coast(ROUGH, fixed(&point.x).ok()?)?))
            .collect();
        coasts.sort_by(|a, b| self.cost(a).total_cmp(&self.cost(b)));
        coasts
    }

    pub fn coast(
        &self,
        integrator: Taylor,
        [alpha, beta, start, duration]: [f64; 4],
    ) -> Option<Coast> {
        let launch = Launch::of([alpha, beta, start]);
        let reach = |pass: &Pass| MOON.distance(&pass.state).max(SPHERE);
        let arrival = perilunes(integrator, &self.parking, &launch, start + duration)
            .filter(|pass| pass.time - start >= *self.durations.start())
            .reduce(|best, pass| {
                if reach(&pass) <= reach(&best) {
                    pass
                } else {
                    best
                }
            })?;
        Some(Coast { launch, arrival })
    }

    /// The coast nearest to `near` that meets the target, if it is within the bounds.
    pub fn correct(&self, near: &Coast) -> Option<Coast> {
        let coast = |values| {
            let launch = Launch::of(values);
            let arrival = perilune_near(&self.parking, &launch, near.arrival.time)?;
            Some(Coast { launch, arrival })
        };
        let miss = |values| {
            let orbit = MOON.osculating(&coast(values)?.arrival.state);
            Some([orbit.periapsis_root - self.target.periapsis.sqrt()])
        };
        let [alpha, beta, start] = CORRECTOR.root(miss, near.launch.values())?;
        let found = coast([alpha, beta, start])?;
        // The Sun is where it was a month before.
        let duration = found.duration() + JUST_AFTER;
        let x = [
            alpha.rem_euclid(TAU),
            beta,
            start.rem_euclid(MONTH),
            duration,
        ];
        self.bounds.check(&x).ok()?;
        self.coast(FINE, x)
    }

    /// The impulse that would enter the target from a perilune at its height, with the Jacobi
    /// constant of `pass`. Once the pass is at that height, this is its own.
    fn arrival_impulse(&self, pass: &Pass) -> f64 {
        let (system, distance) = (MODEL.primaries(), self.target.periapsis);
        let at_rest = MOON.apsis(MOON.bearing(&pass.state), distance, distance);
        let frame_speed = (system.jacobi(&at_rest) - system.jacobi(&pass.state)).sqrt();
        (frame_speed + distance - self.target.speed_at(distance)).abs()
    }

    /// In km/s.
    pub fn cost(&self, coast: &Coast) -> f64 {
        let launcher = self.weights.impulse * self.parking.impulse(&coast.launch);
        (launcher + self.arrival_impulse(&coast.arrival)) * KM_S
            + self.weights.day * coast.duration() * DAYS
    }

    /// A retrograde pass misses by the way round the other side.
    fn miss_km(&self, pass: &Pass) -> f64 {
        let periapsis = MOON.osculating(&pass.state).periapsis();
        let distance = if pass.struck {
            periapsis
        } else {
            MOON.distance(&pass.state).copysign(periapsis)
        };
        (distance - self.target.periapsis).abs() * KM
    }
}

impl Problem for Shooting {
    fn bounds(&self) -> &Bounds {
        &self.bounds
    }

    fn outputs(&self) -> Outputs {
        Outputs::default().objectives(2).inequalities(1)
    }

    fn evaluate(&self, x: &[f64], outputs: &mut [f64]) {
        let coast = x.try_into().ok().and_then(|x| self.coast(ROUGH, x));
        let values = coast.map_or([f64::NAN; 3], |coast| {
            let outside = MOON.distance(&coast.arrival.state) - SPHERE;
            [self.cost(&coast), self.miss_km(&coast.arrival), outside]
        });
        outputs.copy_from_slice(&values);
    }
}
