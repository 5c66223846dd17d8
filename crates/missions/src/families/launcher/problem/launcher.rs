//! The objective and the constraints.

use periapse_dynamics::ascent::{Ascent, Ending, Launch};
use periapse_optim::{Bounds, Outputs, Problem};

use super::Design;
use crate::Result;
use crate::families::launcher::model::{Air, LIMITS, Model, Performance, Planet};
use crate::families::launcher::plan::Plan;
use crate::input::Fault;

// Each way to fail counts for more than those below it, and than all the limits together,
// which are about one each. Only that order matters.
const OVERWEIGHT: f64 = 30.0;
const GROUNDED: f64 = 20.0;
const CRASHED: f64 = 10.0;

pub struct Launcher {
    pub model: Model,
    pub design: Design,
}

impl Launcher {
    pub fn new(plan: Plan) -> Result<Self, Fault> {
        Ok(Self {
            model: plan.model()?,
            design: Design::new(plan)?,
        })
    }

    pub fn ascent(&self) -> Result<Ascent<Air>> {
        let Planet { mu, radius, air } = self.model.planet;
        let ascent = Ascent::new(mu, radius, air)?.turning(self.model.turning);
        Ok(ascent.max_acceleration(self.model.requirements.max_acceleration))
    }

    pub fn fly(&self, x: &[f64]) -> Result<Launch> {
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
                let performance = Performance::of(&self.model.planet, &launch);
                limits.copy_from_slice(
                    &self
                        .model
                        .requirements
                        .with_margin()
                        .violations(&performance),
                );
                [-self.model.requirements.objective(&performance), 0.0]
            }
            Ending::NoLiftOff => [0.0, GROUNDED - launch.weakest_ignition],
            _ => [0.0, CRASHED + (1.0 + launch.end.time).sqrt().recip()],
        })
    }
}

/// Why a flight did not reach the end of its programme.
pub fn early_end(launch: &Launch) -> Option<String> {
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
