//! Launcher ascent: the propellant loads and the steering that best reach a goal.

mod design;
mod figures;
pub(crate) mod file;
mod goal;
mod report;
mod verify;

use periapse_astro_core::simd::Real;
use periapse_dynamics::ascent::{Ascent, Ending, Launch, Turning};
use periapse_dynamics::force::{Atmosphere, Exponential, Us1976};
use periapse_optim::{Bounds, Outputs, Problem};

use crate::family::Family;
use crate::search::job::{Found, Job};
use crate::{Error, Report, Result};
use design::Design;
use goal::{Aim, Attained, Goal, LIMITS};

// Each way to fail counts for more than those below it, and than all the limits together.
const OVERWEIGHT: f64 = 30.0;
const GROUNDED: f64 = 20.0;
const CRASHED: f64 = 10.0;

const MUST_BURN_OUT: &str = "the last stage must burn out, so a lighter payload can end in a lower \
    orbit, or in none: `last_stage_burn_share = [0.5, 1]` under [steering] lets it stop early, \
    and a range of `propellant_kg` loads less";

#[derive(Clone, Copy)]
enum Air {
    Standard,
    Exponential(Exponential),
}

impl Atmosphere for Air {
    #[inline(always)]
    fn density_kg_m3<R: Real>(&self, altitude: R) -> R {
        match self {
            Self::Standard => Us1976.density_kg_m3(altitude),
            Self::Exponential(air) => air.density_kg_m3(altitude),
        }
    }
}

/// A sphere that does not turn.
#[derive(Clone, Copy)]
struct Planet {
    mu: f64,
    radius: f64,
    air: Air,
}

struct Launcher {
    planet: Planet,
    turning: Turning,
    design: Design,
    goal: Goal,
}

impl Launcher {
    fn ascent(&self) -> Result<Ascent<Air>> {
        let Planet { mu, radius, air } = self.planet;
        let ascent = Ascent::new(mu, radius, air)?.turning(self.turning);
        Ok(ascent.max_acceleration(self.goal.max_acceleration))
    }

    fn fly(&self, x: &[f64]) -> Result<Launch> {
        let (vehicle, programme) = self.design.at(x)?;
        Ok(self.ascent()?.fly(&vehicle, &programme)?)
    }

    /// The objective, and how badly the flight failed, which leads a search to flights that do not.
    fn score(&self, x: &[f64], limits: &mut [f64]) -> Result<[f64; 2]> {
        limits.fill(0.0);
        if let Some(share) = self.design.overweight(x) {
            return Ok([0.0, OVERWEIGHT + share]);
        }
        let launch = self.fly(x)?;
        Ok(match launch.ending {
            Ending::Complete => {
                let attained = Attained::of(&self.planet, &launch);
                limits.copy_from_slice(&self.goal.with_margin().excesses(&attained));
                [-self.goal.objective(&attained), 0.0]
            }
            Ending::NoLiftOff => [0.0, GROUNDED - launch.weakest_ignition],
            _ => [0.0, CRASHED + (1.0 + launch.end.time).sqrt().recip()],
        })
    }
}

/// Why a flight did not reach the end of its programme.
fn mishap(launch: &Launch) -> Option<String> {
    let end = &launch.end;
    match launch.ending {
        Ending::Complete => None,
        Ending::NoLiftOff => Some(format!(
            "the vehicle cannot lift off: its thrust is {:.1}% of its weight",
            100.0 * end.acceleration / (end.acceleration - launch.weakest_ignition)
        )),
        _ => Some(format!(
            "the vehicle comes down after {:.1} s, {:.1} km from the pad",
            end.time, end.downrange
        )),
    }
}

impl Problem for Launcher {
    fn bounds(&self) -> &Bounds {
        &self.design.bounds
    }

    fn outputs(&self) -> Outputs {
        Outputs::default().inequalities(1 + LIMITS)
    }

    fn evaluate(&self, x: &[f64], outputs: &mut [f64]) {
        let (first, limits) = outputs.split_at_mut(2);
        first.copy_from_slice(&self.score(x, limits).unwrap_or([f64::NAN; 2]));
    }
}

impl Family for Launcher {
    type Solution = Report;

    fn problem(&self) -> &dyn Problem {
        self
    }

    fn objective(&self, x: &[f64]) -> Result<f64> {
        let launch = self.fly(x)?;
        match mishap(&launch) {
            Some(mishap) => Err(Error::Point(mishap)),
            None => Ok(self.goal.objective(&Attained::of(&self.planet, &launch))),
        }
    }

    fn maximises(&self) -> bool {
        true
    }

    fn solve(&self, job: &mut Job<'_>) -> Result<Found> {
        // Any other goal gains from all the Δv that there is.
        if self.goal.aim == Aim::Circular && self.design.burn_share().is_none() {
            job.warnings.push(MUST_BURN_OUT.to_owned());
        }
        job.search(self)
    }

    fn report(&self, solution: &Report) -> Result<Report> {
        Ok(solution.clone())
    }

    fn verify(&self, x: &[f64]) -> Result<Report> {
        report::report(self, x)
    }
}
