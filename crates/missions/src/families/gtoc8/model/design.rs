//! A solution as a search gives it: what each spacecraft does, and what is observed when.

use periapse_astro_core::Vector3;

use super::rules::{LATEST_START, MAX_DURATION};
use crate::gtoc8::Catalogue;
use crate::{Error, Result};

/// The first number of a stored design.
const VERSION: f64 = 1.0;
/// No design goes on for longer: twice what the rules allow, so that the verifier can name a late end.
const HORIZON: f64 = 2.0 * (LATEST_START + MAX_DURATION);

const COAST: u8 = 0;
const BURN: u8 = 1;
const IMPULSE: u8 = 2;
const FLYBY: u8 = 3;
const RESONANCE: u8 = 4;

/// Times are seconds past [`super::rules::EPOCH_MJD`].
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Design {
    /// Each spacecraft's steps, from the parking orbit at time zero.
    pub craft: [Vec<Step>; 3],
    /// In order of time.
    pub observations: Vec<PlannedObservation>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Step {
    /// A thrust in newtons, fixed in space, or a coast if it is zero.
    Arc { until: f64, thrust: Vector3<f64> },
    /// The chemical impulse, in km/s.
    Impulse(Vector3<f64>),
    /// A lunar flyby, with the direction of the outgoing excess velocity.
    Flyby(Vector3<f64>),
    /// A lunar flyby onto the orbit with this period, at this angle about the Moon's velocity.
    /// Along a chain of flybys with given directions, rounding errors would grow without limit.
    Resonance { period: f64, angle: f64 },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct PlannedObservation {
    pub time: f64,
    /// Its place in the catalogue, from zero.
    pub source: usize,
}

impl Step {
    pub fn coast(until: f64) -> Self {
        let thrust = Vector3::zeros();
        Self::Arc { until, thrust }
    }
}

impl Design {
    /// The version and the catalogue's fingerprint; for each spacecraft, the number of its steps and
    /// then the tag and values of each; the number of observations, and the time and source of each.
    pub fn to_x(&self, catalogue: &Catalogue) -> Vec<f64> {
        let mut x = vec![VERSION, catalogue.fingerprint().into()];
        for steps in &self.craft {
            x.push(steps.len() as f64);
            for step in steps {
                match *step {
                    Step::Arc { until, thrust } if thrust == Vector3::zeros() => {
                        x.extend([COAST.into(), until])
                    }
                    Step::Arc { until, thrust } => {
                        x.extend([BURN.into(), until, thrust.x, thrust.y, thrust.z])
                    }
                    Step::Impulse(dv) => x.extend([IMPULSE.into(), dv.x, dv.y, dv.z]),
                    Step::Flyby(out) => x.extend([FLYBY.into(), out.x, out.y, out.z]),
                    Step::Resonance { period, angle } => {
                        x.extend([RESONANCE.into(), period, angle])
                    }
                }
            }
        }
        x.push(self.observations.len() as f64);
        x.extend(
            self.observations
                .iter()
                .flat_map(|it| [it.time, it.source as f64]),
        );
        x
    }

    /// The inverse of [`Self::to_x`]. It refuses a design that was made for another catalogue.
    pub fn from_x(x: &[f64], catalogue: &Catalogue) -> Result<Self> {
        let mut cursor = Cursor { x, next: 0 };
        cursor.take("the version, 1", |version| version == VERSION)?;
        catalogue.require(cursor.below("a catalogue's fingerprint", 1 << 32)? as u32)?;
        let mut design = Self::default();
        for steps in &mut design.craft {
            let mut now = 0.0;
            for _ in 0..cursor.below("a number of steps", x.len() as u64)? {
                steps.push(cursor.step(&mut now)?);
            }
        }
        let mut now = 0.0;
        for _ in 0..cursor.below("a number of observations", x.len() as u64)? {
            let time = cursor.time(&mut now)?;
            let source = cursor
                .below("a place in the catalogue", catalogue.sources().len() as u64)?
                as usize;
            design
                .observations
                .push(PlannedObservation { time, source });
        }
        if cursor.next < x.len() {
            return Err(damaged(format!(
                "it should end after {} numbers, not {}",
                cursor.next,
                x.len()
            )));
        }
        Ok(design)
    }
}

fn damaged(cause: String) -> Error {
    Error::Point(format!("x is not a GTOC8 plan: {cause}"))
}

struct Cursor<'a> {
    x: &'a [f64],
    next: usize,
}

impl Cursor<'_> {
    fn take(&mut self, what: &str, fits: impl Fn(f64) -> bool) -> Result<f64> {
        let index = self.next;
        self.next += 1;
        match self.x.get(index) {
            Some(&value) if fits(value) => Ok(value),
            Some(value) => Err(damaged(format!(
                "x{index} is {value}, and should be {what}"
            ))),
            None => Err(damaged(format!(
                "it ends at x{index}, which should be {what}"
            ))),
        }
    }

    fn below(&mut self, what: &str, limit: u64) -> Result<u64> {
        let fits = |value: f64| value.fract() == 0.0 && (0.0..limit as f64).contains(&value);
        Ok(self.take(what, fits)? as u64)
    }

    fn time(&mut self, now: &mut f64) -> Result<f64> {
        let what = "a time within six years, and not before the last";
        *now = self.take(what, |time| (*now..=HORIZON).contains(&time))?;
        Ok(*now)
    }

    fn vector(&mut self) -> Result<Vector3<f64>> {
        let mut component = || self.take("a finite component", f64::is_finite);
        Ok(Vector3::new(component()?, component()?, component()?))
    }

    fn step(&mut self, now: &mut f64) -> Result<Step> {
        Ok(match self.below("the tag of a step, 0 to 4", 5)? as u8 {
            COAST => Step::coast(self.time(now)?),
            BURN => Step::Arc {
                until: self.time(now)?,
                thrust: self.vector()?,
            },
            IMPULSE => Step::Impulse(self.vector()?),
            FLYBY => Step::Flyby(self.vector()?),
            _ => Step::Resonance {
                period: self.take("a period", |period| period > 0.0)?,
                angle: self.take("an angle", f64::is_finite)?,
            },
        })
    }
}
