//! The routes as a landscape of local minima, on coarse segments.

use std::f64::consts::TAU;

use periapse_astro_core::Vector3;
use periapse_optim::hopping::Landscape;
use periapse_optim::scp::{Descent, Iterate, Programme, Report};
use periapse_optim::{Fitness, Rng};
use serde::{Deserialize, Serialize};

use super::start;
use crate::families::mga_low_thrust::model::{Design, Phase, Route};
use crate::families::mga_low_thrust::problem::{Fidelity, Transcription, remesh};

/// The radians of a coarse segment. The best mass is then within about 0.5% of that on fine ones.
const COARSE: f64 = 0.35;
/// The evaluations of a pass, after which the segments are cut afresh, and the most passes.
const PASSES: (u64, u32) = (40, 16);
/// The tolerance of the first pass, and of the others.
const TOLERANCES: [f64; 2] = [3e-3, 3e-5];
/// The violation below which a coarse minimum counts as feasible.
const FEASIBLE: f64 = 3e-4;
/// A descent is given up once it trails the best by more than the first of these times its violation, and the
/// second over its passes so far: 600 m/s about the Sun after one.
const HOPE: [f64; 2] = [3.0, 0.02];

/// A design on its way to a minimum.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Candidate {
    pub design: Design,
    /// The longitude that each leg is to sweep, or none for that which it does.
    sweeps: Vec<Option<f64>>,
    descent: Descent,
}

impl Candidate {
    /// Cuts its segments afresh, to `angle` each.
    pub fn remesh(&mut self, route: &Route, angle: f64) -> Option<()> {
        let swept = remesh(route, &mut self.design, angle)?;
        for (sweep, swept) in self.sweeps.iter_mut().zip(swept) {
            sweep.get_or_insert(swept);
        }
        Some(())
    }

    pub fn descend(
        &mut self,
        route: &Route,
        fidelity: Fidelity,
        (tolerance, limit): (f64, u64),
    ) -> Report {
        self.with(route, fidelity, |descent, programme, x| {
            descent.run(programme, x, tolerance, limit)
        })
    }

    pub fn with<T>(
        &mut self,
        route: &Route,
        fidelity: Fidelity,
        work: impl FnOnce(&mut Descent, &mut Transcription<'_>, &mut Iterate) -> T,
    ) -> T {
        let sweeps: Vec<_> = self.sweeps.iter().map(|it| it.unwrap_or(0.0)).collect();
        let (mut programme, mut x) = (
            Transcription::new(route, &self.design, &sweeps, fidelity),
            self.design.x.clone(),
        );
        let outcome = work(&mut self.descent, &mut programme, &mut x);
        self.sweeps = programme.sweeps.iter().copied().map(Some).collect();
        self.design.x = x;
        outcome
    }
}

pub(super) struct Routes<'a> {
    pub all: &'a [Route],
    /// The least objective of the rounds before.
    pub best: f64,
}

impl Landscape for Routes<'_> {
    type Point = Candidate;

    fn start(&self, count: u64, rng: &mut Rng) -> Candidate {
        let routes = self.all.len() as u64;
        let (design, sweeps) =
            start::draw(self.all, (count % routes) as usize, count / routes, rng);
        Candidate {
            design,
            sweeps,
            descent: Descent::default(),
        }
    }

    fn hop(&self, from: &Candidate, rng: &mut Rng) -> Candidate {
        let (route, mut next) = (&self.all[from.design.route], from.clone());
        next.descent = Descent::default();
        match rng.uniform() {
            draw if draw < 0.75 && route.freedom() > 0 => next.shift(route, rng),
            _ if rng.chance(0.5) => next.wind(rng),
            _ => next.stretch(route, rng),
        }
        next
    }

    fn descend(&self, point: &mut Candidate) -> (Fitness, u64) {
        let (route, (limit, passes)) = (&self.all[point.design.route], PASSES);
        let (mut spent, mut before, mut fitness) = (1, f64::INFINITY, Fitness::WORST);
        for pass in 0..passes {
            if point.remesh(route, COARSE).is_none() {
                return (Fitness::WORST, spent);
            }
            let report = point.descend(
                route,
                Fidelity::Elements(1),
                (TOLERANCES[usize::from(pass > 0)], limit),
            );
            let is_feasible = report.violation < FEASIBLE;
            let violation = if is_feasible { 0.0 } else { report.violation };
            (fitness, spent) = (
                Fitness::new(report.objective, violation),
                spent + report.evaluations,
            );
            let is_done =
                report.evaluations < limit && (pass > 0 || report.violation > 10.0 * TOLERANCES[0]);
            let is_stuck = report.violation > (0.8 * before).max(10.0 * TOLERANCES[0]);
            let hope = HOPE[0] * report.violation + HOPE[1] / f64::from(pass + 1);
            if is_done || is_stuck || report.objective - hope > self.best {
                break;
            }
            before = report.violation;
        }
        (fitness, spent)
    }
}

/// The hops.
impl Candidate {
    /// One leg gains or loses a revolution.
    fn wind(&mut self, rng: &mut Rng) {
        let leg = rng.below(self.sweeps.len());
        let turned = |sweep: f64| {
            sweep
                + if sweep > TAU && rng.chance(0.5) {
                    -TAU
                } else {
                    TAU
                }
        };
        self.sweeps[leg] = self.sweeps[leg].map(turned);
    }

    /// The throttle also stretches the orbit towards some longitude. A plane is turned more cheaply far
    /// out, so there is a minimum for each node that the apoapsis may be at.
    fn stretch(&mut self, route: &Route, rng: &mut Rng) {
        let (towards, size) = (rng.between(0.0, TAU), rng.between(0.1, 0.8));
        let segments = self.with(route, Fidelity::Elements(1), |_, programme, x| {
            programme.evaluate(x);
            std::mem::take(&mut programme.segments)
        });
        let pieces = self.design.mesh.iter().flatten();
        for ((throttle, segment), piece) in
            self.design.x.controls.iter_mut().zip(segments).zip(pieces)
        {
            let (sin, cos) = (segment.start.longitude() - towards).sin_cos();
            let more = Vector3::new(0.5 * sin, cos, 0.0)
                * (size * f64::from(piece.phase == Phase::Thrust));
            *throttle = (Vector3::from(*throttle) * (1.0 - size) + more)
                .cap_magnitude(1.0)
                .into();
        }
    }

    /// Some parameters move, by a step of any size from a twentieth of a radian to five.
    fn shift(&mut self, route: &Route, rng: &mut Rng) {
        let mut units = self.with(route, Fidelity::Elements(1), |_, programme, x| {
            programme.units(&x.parameters)
        });
        for (index, unit) in units.iter_mut().enumerate() {
            // An excess velocity or a flyby changes an orbit far more than a date does.
            *unit *= match route.times().any(|it| it == index) {
                true => 1.0,
                false => 0.2 * f64::from(route.legs.iter().all(|at| at.mass != Some(index))),
            };
        }
        let (size, share) = (0.05 * 100f64.powf(rng.uniform()), rng.between(0.1, 0.7));
        let parameters = &mut self.design.x.parameters;
        for ((value, unit), range) in parameters.iter_mut().zip(units).zip(&route.ranges) {
            if rng.chance(share) {
                *value = (*value + unit * size * rng.normal())
                    .max(range[0])
                    .min(range[1]);
            }
        }
        route.keep_dates(parameters);
        self.sweeps.fill(None);
    }

    /// The revolutions of all its legs.
    pub fn revolutions(&self) -> f64 {
        self.sweeps.iter().flatten().sum::<f64>() / TAU
    }
}
