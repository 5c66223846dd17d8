//! From a reference to a flight, by successive convex programming.
//!
//! Free steps, at a small proximal weight, go for score. Closing steps then raise the weight, so that
//! the defects, which go as the square of a step, vanish and the regulator can fly it. Every step is
//! accepted: there is no merit function.

use super::reference::Reference;
use super::step;
use crate::gtoc8::model::design::Design;

/// ρ of the free steps. Less gains score faster, and leaves larger defects. Empirical.
const FREE_WEIGHT: f64 = 0.7;
/// Each closing step multiplies ρ by this, which cuts the next defects about sixteenfold.
const WEIGHT_GROWTH: f64 = 4.0;
/// By then ρ has grown 260,000 times, and the reference no longer moves.
const MOST_CLOSING_STEPS: usize = 9;
/// With a larger defect the regulator has no thrust to spare. Empirical.
const FLYABLE_DEFECT: f64 = 1e-3;
/// A flight that keeps this share of the reference's score has dropped no observation.
const WHOLE: f64 = 0.9999;

pub struct Refinement {
    /// `None` once it has ended.
    reference: Option<Reference>,
    free_steps: usize,
    closing_steps: usize,
    /// The best flight so far, and its score.
    pub flight: Option<(f64, Design)>,
}

impl Refinement {
    pub fn new(reference: Reference, free_steps: usize) -> Self {
        Self {
            reference: Some(reference),
            free_steps,
            closing_steps: 0,
            flight: None,
        }
    }

    pub fn has_ended(&self) -> bool {
        self.reference.is_none()
    }

    /// Gives up the steps that would go for score.
    pub fn hurry(&mut self) {
        self.free_steps = 0;
    }

    pub fn advance(&mut self) {
        self.reference = self
            .reference
            .take()
            .and_then(|reference| self.after(&reference));
    }

    fn after(&mut self, reference: &Reference) -> Option<Reference> {
        let linearisation = reference.linearisation().ok()?;
        if self.free_steps > 0 {
            self.free_steps -= 1;
            return step::take(&linearisation, FREE_WEIGHT);
        }
        if linearisation.defect() < FLYABLE_DEFECT
            && let Ok(Some((score, design))) = linearisation.fly()
        {
            if self.flight.as_ref().is_none_or(|(best, _)| score > *best) {
                self.flight = Some((score, design));
            }
            if score >= WHOLE * linearisation.score() {
                return None;
            }
        }
        self.closing_steps += 1;
        let proximal_weight = FREE_WEIGHT * WEIGHT_GROWTH.powi(self.closing_steps as i32);
        (self.closing_steps <= MOST_CLOSING_STEPS)
            .then(|| step::take(&linearisation, proximal_weight))?
    }
}
