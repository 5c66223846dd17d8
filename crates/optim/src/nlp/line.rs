//! What the solver's thread asks of the caller's.

use std::sync::mpsc::{Receiver, Sender};

use super::Iteration;

pub(super) enum Question {
    /// Answered by the objective, then the constraints.
    Values(Vec<f64>),
    /// Answered by the gradient, then the Jacobian.
    Derivatives(Vec<f64>),
    Hessian {
        x: Vec<f64>,
        weight: f64,
        multipliers: Vec<f64>,
    },
    /// Answered by an empty list to go on, and by `None` to stop.
    GoOn(Iteration),
}

/// The solver's end of the line.
pub(super) struct Line {
    pub questions: Sender<Question>,
    pub answers: Receiver<Option<Vec<f64>>>,
}

impl Line {
    /// The answer, if there is one and all of it is finite.
    pub fn ask(&self, question: Question) -> Option<Vec<f64>> {
        self.questions.send(question).ok()?;
        let answer = self.answers.recv().ok()??;
        answer
            .iter()
            .all(|value| value.is_finite())
            .then_some(answer)
    }
}
