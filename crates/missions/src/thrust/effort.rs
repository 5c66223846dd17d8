//! The work of a solver that runs on many threads.

use std::sync::atomic::{AtomicU64, Ordering};

/// Counts evaluations, and says when to hurry to a result.
pub(crate) struct Effort<'a> {
    spent: AtomicU64,
    is_cut_short: &'a (dyn Fn() -> bool + Sync),
}

impl<'a> Effort<'a> {
    pub fn new(is_cut_short: &'a (dyn Fn() -> bool + Sync)) -> Self {
        let spent = AtomicU64::new(0);
        Self {
            spent,
            is_cut_short,
        }
    }

    /// Gives whether the clock or the user has ended the run.
    pub fn spend(&self, evaluations: u64) -> bool {
        self.spent.fetch_add(evaluations, Ordering::Relaxed);
        (self.is_cut_short)()
    }

    pub fn spent(&self) -> u64 {
        self.spent.load(Ordering::Relaxed)
    }
}
