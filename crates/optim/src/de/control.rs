//! The weight and the crossover rate of each trial.

use serde::{Deserialize, Serialize};

use crate::error::{Error, within};
use crate::{Fitness, Rng};

/// How [`De`](super::De) chooses the differential weight F and the crossover rate CR.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
#[non_exhaustive]
pub enum DeControl {
    /// Both are fixed.
    Constant {
        /// F, from 0 to 2.
        weight: f64,
        /// CR, from 0 to 1.
        crossover: f64,
    },
    /// F is drawn uniformly for each trial.
    Dithered {
        /// The least F.
        min_weight: f64,
        /// The greatest F, at most 2.
        max_weight: f64,
        /// CR, from 0 to 1.
        crossover: f64,
    },
    /// Each member carries its own, redraws them one time in ten, and keeps those that succeed.
    Jde,
    /// Both are drawn about the means of recent successes.
    Shade,
}

impl DeControl {
    pub(super) fn check(self) -> Result<(), Error> {
        match self {
            Self::Constant { weight, crossover } => {
                within("de: weight", weight, 0.0..=2.0)?;
                within("de: crossover", crossover, 0.0..=1.0)
            }
            Self::Dithered {
                min_weight,
                max_weight,
                crossover,
            } => {
                within("de: min_weight", min_weight, 0.0..=2.0)?;
                within("de: max_weight", max_weight, min_weight..=2.0)?;
                within("de: crossover", crossover, 0.0..=1.0)
            }
            Self::Jde | Self::Shade => Ok(()),
        }
    }
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct Parameters {
    pub(super) weight: f64,
    pub(super) crossover: f64,
}

const SHADE_MEMORY: usize = 6;

#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Controller {
    /// Those of the generation in hand.
    trials: Vec<Parameters>,
    /// jDE: those of each member.
    inherited: Vec<Parameters>,
    /// SHADE: the means of recent successes, newest first.
    memory: [Parameters; SHADE_MEMORY],
}

impl Controller {
    pub(super) fn new(size: usize) -> Self {
        Self {
            trials: Vec::new(),
            inherited: vec![
                Parameters {
                    weight: 0.5,
                    crossover: 0.9
                };
                size
            ],
            memory: [Parameters {
                weight: 0.5,
                crossover: 0.5,
            }; SHADE_MEMORY],
        }
    }

    pub(super) fn draw(&mut self, control: DeControl, rng: &mut Rng) -> &[Parameters] {
        let draw = |own: &Parameters| match control {
            DeControl::Constant { weight, crossover } => Parameters { weight, crossover },
            DeControl::Dithered {
                min_weight,
                max_weight,
                crossover,
            } => Parameters {
                weight: rng.between(min_weight, max_weight),
                crossover,
            },
            DeControl::Jde => Parameters {
                weight: if rng.chance(0.1) {
                    rng.between(0.1, 1.0)
                } else {
                    own.weight
                },
                crossover: if rng.chance(0.1) {
                    rng.uniform()
                } else {
                    own.crossover
                },
            },
            DeControl::Shade => {
                let mean = self.memory[rng.below(SHADE_MEMORY)];
                Parameters {
                    weight: positive_cauchy(mean.weight, rng).min(1.0),
                    crossover: (mean.crossover + 0.1 * rng.normal()).clamp(0.0, 1.0),
                }
            }
        };
        self.trials.clear();
        self.trials.extend(self.inherited.iter().map(draw));
        &self.trials
    }

    pub(super) fn learn(&mut self, control: DeControl, parents: &[Fitness], trials: &[Fitness]) {
        let successes = (0..self.trials.len()).filter(|&index| trials[index] < parents[index]);
        match control {
            DeControl::Jde => {
                successes.for_each(|index| self.inherited[index] = self.trials[index])
            }
            DeControl::Shade => {
                let (mut weight, mut crossover) = (LehmerMean::default(), LehmerMean::default());
                for index in successes {
                    let gain = gain(parents[index], trials[index]);
                    weight.add(self.trials[index].weight, gain);
                    crossover.add(self.trials[index].crossover, gain);
                }
                if let Some(weight) = weight.value() {
                    self.memory.rotate_right(1);
                    self.memory[0] = Parameters {
                        weight,
                        crossover: crossover.value().unwrap_or(0.0),
                    };
                }
            }
            DeControl::Constant { .. } | DeControl::Dithered { .. } => {}
        }
    }

    pub(super) fn retain(&mut self, survivors: &[usize]) {
        self.inherited = survivors
            .iter()
            .map(|&index| self.inherited[index])
            .collect();
    }
}

/// A Cauchy variate of scale 0.1 about `centre`, given that it is positive.
fn positive_cauchy(centre: f64, rng: &mut Rng) -> f64 {
    // The slope of a point in a half disc is Cauchy, and costs less than a tangent.
    for _ in 0..64 {
        let (run, rise) = (rng.uniform(), rng.between(-1.0, 1.0));
        let value = centre + 0.1 * rise / run;
        if run * run + rise * rise < 1.0 && value > 0.0 {
            return value;
        }
    }
    centre
}

/// How much a trial improved on its parent; nothing if the parent had failed.
fn gain(parent: Fitness, trial: Fitness) -> f64 {
    if !parent.is_finite() {
        0.0
    } else if parent.violation() > trial.violation() {
        parent.violation() - trial.violation()
    } else {
        parent.objective() - trial.objective()
    }
}

#[derive(Default)]
struct LehmerMean {
    squares: f64,
    sum: f64,
}

impl LehmerMean {
    fn add(&mut self, value: f64, weight: f64) {
        self.squares += weight * value * value;
        self.sum += weight * value;
    }

    fn value(&self) -> Option<f64> {
        Some(self.squares / self.sum).filter(|mean| mean.is_finite())
    }
}
