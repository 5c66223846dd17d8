//! Transfers of two tangential impulses, found by shooting forwards from the parking orbit.
//!
//! A point is (α, β, t₀, δ). Agüera stops the flight at δ, so that a search must hit a perilune to
//! the minute. Here δ only picks the perilune: the last before it within the Moon's sphere of
//! influence or, if there is none, the closest.
//!
//! # References
//! - Agüera (2017), section 5.2.

use std::f64::consts::{SQRT_2, TAU};
use std::ops::RangeInclusive;

use periapse_dynamics::integrate::Taylor;
use periapse_optim::{Bounds, Outputs, Problem, Solution};

use super::ballistic::{Coast, FINE, Pass, ROUGH, SPHERE, perilune_near, perilunes};
use super::figures;
use super::flight::{Knot, Row, check_duration};
use super::model::{Craft, DAYS, KM, KM_S, Launch, MODEL, MONTH, MOON, Parking, Target};
use super::plan::fixed;
use super::verify::{MAX_MISS_KM, Verification};
use crate::family::Family;
use crate::search::job::{Found, Job};
use crate::{Error, FrontPoint, Report, Result};
use periapse_astro_core::internal::newton::Newton;

/// The most points of a front that are corrected.
const CORRECTED: usize = 24;
/// A corrected point's δ is this much after its perilune.
const JUST_AFTER: f64 = 1e-6;

/// Moves α, β and t₀ until the perilune is right.
const AIM: Newton<3> = Newton {
    scales: [0.05, 0.001, 0.1],
    difference_step: 1e-8,
    tolerance: 1e-8,
    iterations: 20,
};

/// The cost of a transfer, and its miss of the target's perilune.
pub(super) struct Shooting {
    bounds: Bounds,
    parking: Parking,
    target: Target,
    prices: Prices,
}

/// What is added to the arrival's impulse, to make the cost.
#[derive(Clone, Copy)]
pub(super) struct Prices {
    /// For each km/s of the launcher's.
    pub impulse: f64,
    /// In km/s, for each day.
    pub day: f64,
}

impl Prices {
    pub const TOTAL_DV: Self = Self {
        impulse: 1.0,
        day: 0.0,
    };
}

impl Shooting {
    pub fn new(
        parking: Parking,
        target: Target,
        days: RangeInclusive<f64>,
        prices: Prices,
    ) -> Result<Self> {
        let fastest = SQRT_2.min(1.0 + parking.max_impulse / parking.speed());
        let bounds = Bounds::new([
            (0.0, TAU),
            (1.0, fastest),
            (0.0, MONTH),
            (days.start() / DAYS, days.end() / DAYS),
        ])?;
        Ok(Self {
            bounds,
            parking,
            target,
            prices,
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

    fn coast(&self, integrator: Taylor, [alpha, beta, start, duration]: [f64; 4]) -> Option<Coast> {
        let launch = Launch::of([alpha, beta, start]);
        let reach = |pass: &Pass| MOON.distance(&pass.state).max(SPHERE);
        let arrival = perilunes(integrator, &self.parking, &launch, start + duration)
            .filter(|pass| pass.time - start >= self.bounds.lower()[3])
            .reduce(|best, pass| {
                if reach(&pass) <= reach(&best) {
                    pass
                } else {
                    best
                }
            })?;
        Some(Coast { launch, arrival })
    }

    fn correct(&self, near: &Coast) -> Option<Coast> {
        let coast = |values| {
            let launch = Launch::of(values);
            let arrival = perilune_near(&self.parking, &launch, near.arrival.time)?;
            Some(Coast { launch, arrival })
        };
        let miss = |values| {
            let orbit = MOON.osculating(&coast(values)?.arrival.state);
            Some([orbit.periapsis_root - self.target.periapsis.sqrt()])
        };
        let [alpha, beta, start] = AIM.root(miss, near.launch.values())?;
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
    fn cost(&self, coast: &Coast) -> f64 {
        let launcher = self.prices.impulse * self.parking.impulse(&coast.launch);
        (launcher + self.arrival_impulse(&coast.arrival)) * KM_S
            + self.prices.day * coast.duration() * DAYS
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

/// A scenario of kind `lunar-two-impulse`.
pub(super) struct TwoImpulse {
    pub shooting: Shooting,
    pub craft: Craft,
    pub attempts: u64,
}

impl TwoImpulse {
    fn coast(&self, x: &[f64]) -> Result<Coast> {
        let x = fixed(x)?;
        check_duration(x[3])?;
        let none = || Error::Point("the flight has no perilune in the time allowed".to_owned());
        self.shooting.coast(FINE, x).ok_or_else(none)
    }

    /// The rows up to the second impulse.
    fn fly_again(&self, coast: &Coast) -> Result<(Vec<Row>, Verification)> {
        let Shooting {
            parking, bounds, ..
        } = &self.shooting;
        let rows = (self.craft).rows(parking, &coast.launch, [Knot::off(coast.arrival.time)])?;
        let verification = Verification::of(&rows, &self.craft, parking, bounds.upper()[3] * DAYS)?;
        Ok((rows, verification))
    }
}

impl Family for TwoImpulse {
    type Solution = Report;

    fn problem(&self) -> &dyn Problem {
        &self.shooting
    }

    fn objective(&self, x: &[f64]) -> Result<f64> {
        Ok(self.shooting.cost(&self.coast(x)?))
    }

    fn solve(&self, job: &mut Job<'_>) -> Result<Found> {
        job.require_budget(self.attempts)?;
        let (mut points, mut best) = (Vec::new(), None::<(f64, Vec<f64>)>);
        for _ in 0..self.attempts {
            let front = job
                .auxiliary_stage(&self.shooting, job.budget() / self.attempts)?
                .front;
            let corrected = self
                .shooting
                .corrected(&front)
                .into_iter()
                .find_map(|coast| {
                    let x = [&coast.launch.values()[..], &[coast.duration() + JUST_AFTER]].concat();
                    let report = self.verify(&x).ok()?;
                    report.failures.is_empty().then_some((report.objective, x))
                });
            best = (best.into_iter().chain(corrected)).min_by(|a, b| a.0.total_cmp(&b.0));
            points.extend(front);
            if job.advance(0, best.as_ref().map(|best| best.0)) {
                break;
            }
        }
        // With nothing corrected, the nearest miss is reported as a failure.
        let nearest = (points.iter()).min_by(|a, b| a.objectives[1].total_cmp(&b.objectives[1]));
        let x = best
            .map(|best| best.1)
            .or(nearest.map(|point| point.x.clone()));
        Ok(Found {
            x: x.unwrap_or_default(),
            front: merged(points),
        })
    }

    fn report(&self, solution: &Report) -> Result<Report> {
        Ok(solution.clone())
    }

    fn verify(&self, x: &[f64]) -> Result<Report> {
        let coast = self.coast(x)?;
        let (rows, mut verification) = self.fly_again(&coast)?;
        let insertion = verification.insertion(&self.shooting.target);
        let second = insertion.impulse_km_s;
        let (first, days) = (verification.impulse_km_s, verification.days);
        let summary = format!(
            "departure  {first:.4} km/s, with α {:.2}°, β {:.5} and t0 {:.4}\n\
             arrival    {second:.4} km/s on day {days:.1}, {:.3} km over the Moon\n\
             total      {:.4} km/s\n",
            x[0].to_degrees(),
            x[1],
            x[2],
            insertion.altitude_km,
            first + second,
        );
        let mut report = verification.report(first + second, summary, &rows, &self.craft);
        report.name_objective("total Δv", "km/s");
        report.name_objective("miss of the perilune", "km");
        report.set("arrival_impulse_km_s", second);
        report.set("perilune_distance_km", insertion.distance_km);
        report.set("miss_km", insertion.miss_km);
        figures::add_paths(&mut report, &rows, &[]);
        Ok(report)
    }

    /// A point of the front need not meet the target, but must miss it by what it says.
    fn can_fly(&self, x: &[f64]) -> bool {
        let flown = |coast: Coast| {
            let (rows, verification) = self.fly_again(&coast).ok()?;
            let searched = self.shooting.coast(ROUGH, fixed(x).ok()?)?.arrival.state;
            let doubt = MOON.distance(&rows.last()?.state) - MOON.distance(&searched);
            Some(verification.failures.is_empty() && doubt.abs() * KM <= MAX_MISS_KM)
        };
        self.coast(x).ok().and_then(flown).unwrap_or(false)
    }
}

/// The feasible points that no other betters in both objectives.
fn merged(mut points: Vec<Solution>) -> Vec<FrontPoint> {
    points.retain(Solution::is_feasible);
    points.sort_by(|a, b| a.objective().total_cmp(&b.objective()));
    points.dedup_by(|dearer, kept| dearer.objectives[1] >= kept.objectives[1]);
    let point = |Solution { x, objectives, .. }| FrontPoint { objectives, x };
    points.into_iter().map(point).collect()
}
