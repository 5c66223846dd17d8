//! Lets pounce, which must own its problem, solve one that is borrowed.
//!
//! It runs on a thread of its own and asks the caller's thread for each evaluation. So a program
//! need be neither `'static` nor `Send`.

use std::sync::mpsc::channel;

use super::line::{Line, Question};
use super::pounce::{self, Ending, Settings};
use super::shape::Shape;
use super::{Iteration, Program, Status};

/// The sparse factorisation recurses over its elimination tree.
const STACK_BYTES: usize = 64 << 20;

pub(super) fn serve(
    program: &dyn Program,
    shape: &Shape,
    settings: Settings,
    stop_when: Option<&dyn Fn(&Iteration) -> bool>,
    start: &[f64],
) -> Ending {
    let mut interrupted = false;
    let ending = std::thread::scope(|scope| {
        // Owned by this closure, so that a panic in the program hangs up before the join.
        let ((questions, asked), (reply, answers)) = (channel(), channel());
        let line = Line { questions, answers };
        let thread = std::thread::Builder::new()
            .stack_size(STACK_BYTES)
            .spawn_scoped(scope, move || {
                pounce::solve(shape.clone(), start, settings, line)
            })
            .ok()?;
        for question in asked {
            if let (Question::GoOn(iteration), Some(stop)) = (&question, stop_when) {
                interrupted = interrupted || stop(iteration);
            }
            let refused = interrupted && matches!(question, Question::GoOn(_));
            // A solver that has ended needs no answer.
            let _ = reply.send((!refused).then(|| answer(program, shape, question)));
        }
        thread.join().ok()
    });
    let mut ending = ending.unwrap_or_else(|| Ending::failed(start));
    if interrupted {
        ending.status = Status::Interrupted;
    }
    ending
}

fn answer(program: &dyn Program, shape: &Shape, question: Question) -> Vec<f64> {
    match question {
        Question::Values(x) => {
            let mut values = vec![0.0; 1 + shape.constraints.len()];
            values[0] = program.values(&x, &mut values[1..]);
            values
        }
        Question::Derivatives(x) => {
            let mut values = vec![0.0; x.len() + shape.jacobian.len()];
            let (gradient, jacobian) = values.split_at_mut(x.len());
            program.derivatives(&x, gradient, jacobian);
            values
        }
        Question::Hessian {
            x,
            weight,
            multipliers,
        } => {
            let mut values = vec![0.0; shape.hessian.len()];
            program.hessian(&x, weight, &multipliers, &mut values);
            values
        }
        Question::GoOn(_) => Vec::new(),
    }
}
