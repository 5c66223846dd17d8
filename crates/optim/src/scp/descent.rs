//! The outer loop: the trust region, the multipliers and the penalty.

use nalgebra::DVector;
use serde::{Deserialize, Serialize};

use super::programme::{Iterate, Linearisation, Programme};
use super::step::Subproblem;

/// The first and the largest penalty w. Multipliers near 1 then leave violations of about 1/w.
const PENALTY: [f64; 2] = [10.0, 1e6];
/// The least, the first and the largest damping ρ.
const DAMPING: [f64; 3] = [1e-5, 0.5, 1e8];
/// A step that gains this share of what was predicted widens the trust region.
const GOOD: f64 = 0.6;
/// The most corrections of a step.
const CORRECTIONS: u32 = 2;
/// A larger change of the multipliers than this waits until the steps gain still less.
const USUAL_UPDATE: f64 = 3.0;
/// From this penalty up, they also move half-way after so many good steps.
const HIGH_PENALTY: f64 = 1000.0;
const GOOD_STEPS: u32 = 3;
/// A multiplier this large means that the equalities cannot be met from here.
const HOPELESS: f64 = 300.0;

/// A local search of a [`Programme`]. It keeps its multipliers and its trust region, so it can go on
/// with a finer form of the same problem.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Descent {
    multipliers: Vec<f64>,
    penalty: f64,
    damping: f64,
}

/// How a descent ended.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// f + λ·h: what f would be with the equalities met.
    pub objective: f64,
    /// ‖h‖.
    pub violation: f64,
    /// The points that were evaluated.
    pub evaluations: u64,
}

impl Default for Descent {
    fn default() -> Self {
        Self {
            multipliers: Vec::new(),
            penalty: PENALTY[0],
            damping: DAMPING[1],
        }
    }
}

impl Descent {
    /// Sets the first penalty w, which is 10 by default. Each equality is let slip by about 1/w until its
    /// multiplier is known, so a problem with many of them needs more.
    #[must_use]
    pub fn penalty(self, penalty: f64) -> Self {
        Self { penalty, ..self }
    }

    /// Improves `x` until the violation is under `tolerance` and a step gains less than a hundredth of
    /// that, or for `limit` evaluations. The report is NaN if `x` itself has no value.
    pub fn run<const ROWS: usize>(
        &mut self,
        programme: &mut impl Programme<ROWS>,
        x: &mut Iterate,
        tolerance: f64,
        limit: u64,
    ) -> Report {
        let (mut f, mut h) = programme.evaluate(x);
        self.multipliers.resize(h.len(), 0.0);
        self.damping = self.damping.min(DAMPING[1]);
        let mut multipliers = DVector::from_column_slice(&self.multipliers);
        let (mut model, mut is_stale) = (Linearisation::default(), true);
        let (mut guess, mut updated_at, mut evaluations) = (multipliers.clone(), f64::INFINITY, 1);
        let (mut pace, mut good_steps) = (Pace::new(x.parameters.len()), 0);
        while evaluations < limit && (f + h.sum()).is_finite() {
            if std::mem::take(&mut is_stale) {
                programme.linearise(x, &mut model);
                pace.apply(&mut model);
            }
            let (penalty, damping) = (self.penalty, self.damping);
            let merit = |f: f64, h: &DVector<f64>| {
                f + multipliers.dot(h) + 0.5 * penalty * h.norm_squared()
            };
            let solve = |h: &DVector<f64>, guess: DVector<f64>| {
                let (model, multipliers) = (&model, &multipliers);
                Subproblem {
                    x,
                    h,
                    model,
                    multipliers,
                    penalty,
                    damping,
                }
                .solve(guess)
            };
            let mut step = solve(&h, guess);
            let predicted = merit(f, &h) - merit(f + step.change, &step.violation);
            let gain = |(next_f, next_h): &(f64, DVector<f64>)| {
                (merit(f, &h) - merit(*next_f, next_h)) / predicted
            };
            let (mut next, mut shifted) = (programme.evaluate(&step.to), h.clone());
            evaluations += 1;
            // A second-order correction: the step again, with what the curvature added to h allowed for.
            for _ in 0..CORRECTIONS {
                let linear = merit(next.0, &step.violation)
                    + step.multipliers.dot(&(&next.1 - &step.violation));
                if !(gain(&next) < GOOD && merit(f, &h) - linear > 0.25 * predicted) {
                    break;
                }
                shifted += &next.1 - &step.violation;
                step = solve(&shifted, step.multipliers);
                next = programme.evaluate(&step.to);
                evaluations += 1;
            }
            let (ratio, (next_f, next_h)) = (gain(&next), next);
            let is_accepted = predicted > 0.0 && ratio > 0.0;
            self.damping *= match ratio {
                _ if !is_accepted => 4.0,
                ..0.25 => 2.0,
                ..GOOD => 1.0,
                _ => 0.4,
            };
            self.damping = self.damping.clamp(DAMPING[0], DAMPING[2]);
            // A step that promises a loss was not solved, and says nothing of the point or of the multipliers.
            let is_unsolved = predicted < -0.01 * tolerance;
            guess = if is_unsolved {
                multipliers.clone()
            } else {
                step.multipliers
            };
            if is_unsolved && self.damping < DAMPING[2] {
                continue;
            }
            if is_accepted {
                pace.learn(x, &step.to);
                (*x, f, h, is_stale) = (step.to, next_f, next_h, true);
            }
            let violation = h.norm();
            let is_met = violation < tolerance
                && predicted < 0.01 * tolerance + 0.1 * penalty * violation * violation;
            if is_met || self.damping == DAMPING[2] {
                break;
            }
            // What is left to gain is small beside what the violation costs, so the multipliers are due. A step
            // that is held short says less of what is left.
            let left = predicted * damping.max(1.0).sqrt();
            if left >= 0.1 * (penalty * violation).min(USUAL_UPDATE) * violation + 0.01 * tolerance
            {
                // Under a high penalty, the violation after a good step is mostly the multipliers' error.
                good_steps += u32::from(is_accepted && ratio >= GOOD && penalty >= HIGH_PENALTY);
                if good_steps >= GOOD_STEPS && penalty * h.amax() < 10.0 * USUAL_UPDATE {
                    multipliers.axpy(0.5 * penalty, &h, 1.0);
                    good_steps = 0;
                }
                continue;
            }
            if multipliers.amax() > HOPELESS {
                break;
            }
            multipliers.axpy(penalty, &h, 1.0);
            if violation > 0.3 * updated_at {
                self.penalty = (3.0 * penalty).min(PENALTY[1].max(penalty));
            }
            updated_at = violation;
        }
        self.multipliers = multipliers.as_slice().to_vec();
        Report {
            objective: f + multipliers.dot(&h),
            violation: h.norm(),
            evaluations,
        }
    }
}

/// One damping cannot suit every parameter. So one that goes back and forth is made stiffer, and one
/// that keeps on its way is made looser.
struct Pace {
    stiffness: Vec<f64>,
    last_moves: Vec<f64>,
}

impl Pace {
    fn new(parameters: usize) -> Self {
        Self {
            stiffness: vec![1.0; parameters],
            last_moves: vec![0.0; parameters],
        }
    }

    fn learn(&mut self, from: &Iterate, to: &Iterate) {
        let moves = (to.parameters.iter().zip(&from.parameters)).map(|(to, from)| to - from);
        for ((stiffness, last), moved) in self
            .stiffness
            .iter_mut()
            .zip(&mut self.last_moves)
            .zip(moves)
        {
            let factor = if moved * *last < 0.0 { 2.0 } else { 0.85 };
            (*stiffness, *last) = ((*stiffness * factor).clamp(0.03, 1e3), moved);
        }
    }

    fn apply<const ROWS: usize>(&self, model: &mut Linearisation<ROWS>) {
        for (parameter, stiffness) in model.parameters.iter_mut().zip(&self.stiffness) {
            parameter.weight *= stiffness;
        }
    }
}
