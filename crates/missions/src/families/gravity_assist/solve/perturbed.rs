//! A tour flown under planets, moons, J2, drag, radiation pressure and relativity.
//!
//! For given dates, [`patch`] finds one continuous trajectory whose flybys follow the tour's own
//! rule. Its excess velocities differ from the conic ones by offsets that change slowly with the
//! dates, so the conic tour with those offsets held is a cheap model to optimise. The two steps
//! alternate.

use periapse_optim::{CmaEs, Problem, Runner, Stop};

use crate::error::Part;
use crate::families::gravity_assist::model::{Forces, planet};
use crate::families::gravity_assist::problem::Tour;
use crate::families::gravity_assist::problem::patch::{self, Patched};
use crate::families::gravity_assist::report;
use crate::families::gravity_assist::solution::PerturbedTrajectory;
use crate::families::gravity_assist::verify::perturbed as verify;
use crate::family::Family;
use crate::patched::{FlybyModel, Model};
use crate::search::job::{Found, Job};
use crate::{Error, Report, Result};

const MAX_ROUNDS: usize = 6;
/// A relative gain below this ends the rounds.
const SETTLED: f64 = 1e-6;
const EVALUATIONS_PER_ROUND: u64 = 40_000;

/// A tour that is optimised again as one continuous trajectory under [`Forces`]: a scenario's
/// `[perturbations]`. Run it with [`solve`](crate::solve).
#[derive(Clone, Debug)]
pub struct PerturbedTour {
    conic: Tour,
    forces: Forces,
}

impl PerturbedTour {
    /// `conic` under `forces`, which must cover its dates and the months of crossing each sphere.
    ///
    /// # Errors
    /// [`Error::Plan`] unless it is MGA with turn-limited flybys of planets, and one objective.
    pub fn new(conic: Tour, forces: Forces) -> Result<Self> {
        let plan = conic.plan();
        let refuse = |part, rule: &str| {
            Err(Error::Plan {
                part,
                message: format!("with [perturbations], {rule}"),
            })
        };
        if plan.model != Model::Mga(FlybyModel::TurnLimited) {
            return refuse(
                Part::Launch,
                "the kind must be `mga`, with turn-limited flybys",
            );
        }
        if plan.trade_against_duration || plan.costs.synodicity != 0.0 {
            return refuse(Part::Costs, "there is no front and no synodicity");
        }
        if plan.is_about_a_planet() {
            return refuse(Part::Launch, "the centre must be the Sun");
        }
        if let Some(leg) =
            (plan.legs.iter()).position(|it| it.stay.is_some() || it.resonance.is_some())
        {
            return refuse(Part::Leg(leg), "there is no stay and no resonance");
        }
        match plan
            .flyby_legs()
            .iter()
            .position(|leg| planet(&leg.to).is_none())
        {
            Some(leg) => refuse(
                Part::Leg(leg),
                "a flyby must be of a planet, with its own mu and radius",
            ),
            None => Ok(Self {
                conic: conic.narrow(),
                forces,
            }),
        }
    }

    fn patch(&self, x: &[f64]) -> Result<Patched> {
        patch::settle(&self.conic, &self.forces, x)
    }
}

impl Family for PerturbedTour {
    type Solution = PerturbedTrajectory;

    fn problem(&self) -> &dyn Problem {
        &self.conic
    }

    fn fingerprint(&self, x: &[f64]) -> f64 {
        self.conic.fingerprint(x)
    }

    fn objective(&self, x: &[f64]) -> Result<f64> {
        self.patch(x)?.tour.objective(x)
    }

    fn maximises(&self) -> bool {
        self.conic.maximises()
    }

    fn solve(&self, job: &mut Job<'_>) -> Result<Found> {
        let mut found = job.search(&self.conic)?;
        let rank = |patched: &Patched, x: &[f64]| {
            let is_allowed = (patched.tour.describe(x)).is_ok_and(|it| it.verification.passed());
            (!is_allowed, patched.tour.plain_objective(x))
        };
        let mut patched = self.patch(&found.x)?;
        let mut best = rank(&patched, &found.x);
        let mut x = found.x.clone();
        for round in 0..MAX_ROUNDS {
            if job.is_cut_short() {
                break;
            }
            // Aims a little inside the limits, since the offsets will have moved.
            let model = patched.tour.with_margin(1e-5);
            let runner = Runner::new(&model).seed(round as u64).threads(1).start(&x);
            x = runner
                .stop(Stop::evaluations(EVALUATIONS_PER_ROUND))
                .run(CmaEs::default().step(1e-3))?
                .best
                .x;
            let Ok(next) = self.patch(&x) else { break };
            let (rank, before) = (rank(&next, &x), best.1);
            if rank < best {
                (best, found.x) = (rank, x.clone());
            }
            if !rank.0 && (rank.1 - before).abs() < SETTLED * before.abs() {
                break;
            }
            patched = next;
        }
        Ok(found)
    }

    fn verify(&self, x: &[f64]) -> Result<PerturbedTrajectory> {
        let Patched { tour, encounters } = self.patch(x)?;
        let (mut trajectory, conic) = (tour.describe(x)?, self.conic.describe(x)?);
        verify::fly_again(&self.forces, &encounters, &mut trajectory.verification)?;
        Ok(PerturbedTrajectory {
            trajectory,
            conic_objective: conic.objective,
            conic_misses: verify::conic_misses(&self.forces, &conic.events, &encounters)?,
            encounters,
        })
    }

    fn report(&self, solution: &PerturbedTrajectory) -> Result<Report> {
        report::of_perturbed(self.conic.plan(), solution)
    }
}
