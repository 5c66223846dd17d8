//! From a draft to a flight: steps that go for score, then ever stiffer ones until it can be flown.

use super::reference::Draft;
use super::step;
use crate::gtoc8::model::design::Plan;

const FREE_STIFFNESS: f64 = 0.7;
const STIFFENING: f64 = 4.0;
const MOST_STIFF_STEPS: usize = 9;
/// With a larger defect the regulator has no thrust to spare.
const FLYABLE_DEFECT: f64 = 1e-3;
/// A flight that keeps this share of the draft's score has dropped no observation.
const WHOLE: f64 = 0.9999;

pub struct Refinement {
    /// `None` once it has ended.
    draft: Option<Draft>,
    free_steps: usize,
    stiff_steps: usize,
    /// The best flight so far, and its score.
    pub flight: Option<(f64, Plan)>,
}

impl Refinement {
    pub fn new(draft: Draft, free_steps: usize) -> Self {
        Self {
            draft: Some(draft),
            free_steps,
            stiff_steps: 0,
            flight: None,
        }
    }

    pub fn has_ended(&self) -> bool {
        self.draft.is_none()
    }

    /// Gives up the steps that would go for score.
    pub fn hurry(&mut self) {
        self.free_steps = 0;
    }

    pub fn advance(&mut self) {
        self.draft = self.draft.take().and_then(|draft| self.after(&draft));
    }

    fn after(&mut self, draft: &Draft) -> Option<Draft> {
        let measured = draft.measured().ok()?;
        if self.free_steps > 0 {
            self.free_steps -= 1;
            return step::take(&measured, FREE_STIFFNESS);
        }
        if measured.defect() < FLYABLE_DEFECT
            && let Ok(Some((score, plan))) = measured.fly()
        {
            if self.flight.as_ref().is_none_or(|(best, _)| score > *best) {
                self.flight = Some((score, plan));
            }
            if score >= WHOLE * measured.score() {
                return None;
            }
        }
        self.stiff_steps += 1;
        let stiffness = FREE_STIFFNESS * STIFFENING.powi(self.stiff_steps as i32);
        (self.stiff_steps <= MOST_STIFF_STEPS).then(|| step::take(&measured, stiffness))?
    }
}
