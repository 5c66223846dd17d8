//! Turns a solver that calls its objective into one that can be asked and told.
//!
//! The solver runs on a thread of its own, and waits there for each answer. Its stack cannot be
//! saved, but it is deterministic: after a resume it is started again and fed the recorded answers.

use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::JoinHandle;

use super::oracle::Source;

#[derive(Debug)]
pub(super) struct Worker {
    questions: Receiver<Vec<f64>>,
    answers: Option<Sender<Vec<f64>>>,
    thread: Option<JoinHandle<()>>,
}

impl Worker {
    /// Starts `solve`, answering its first questions from `recorded`.
    pub(super) fn spawn(
        dimension: usize,
        recorded: Vec<f64>,
        solve: impl FnOnce(&mut Source<'_>) + Send + 'static,
    ) -> Self {
        let ((ask, questions), (answers, hear)) = (channel(), channel());
        let thread = std::thread::spawn(move || {
            let mut recorded = recorded.into_iter();
            solve(&mut |points: Vec<f64>| {
                if recorded.len() > 0 {
                    return Some(recorded.by_ref().take(points.len() / dimension).collect());
                }
                ask.send(points).ok()?;
                hear.recv().ok()
            });
        });
        Self {
            questions,
            answers: Some(answers),
            thread: Some(thread),
        }
    }

    /// The points that the solver wants next; none once it has ended.
    pub(super) fn question(&self) -> Vec<f64> {
        self.questions.recv().unwrap_or_default()
    }

    pub(super) fn answer(&self, merits: Vec<f64>) {
        if let Some(answers) = &self.answers {
            // A solver that has ended needs no answer.
            let _ = answers.send(merits);
        }
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        // Hanging up calls the search off.
        self.answers = None;
        let _ending = self.thread.take().map(JoinHandle::join);
    }
}
