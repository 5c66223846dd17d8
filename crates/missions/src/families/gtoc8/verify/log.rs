//! The violations of one file.

use crate::gtoc8::solution::{Rule, Violation};

/// Where a file's violations go.
pub(super) struct Log<'a> {
    pub file: &'static str,
    pub line: usize,
    pub violations: &'a mut Vec<Violation>,
}

impl Log<'_> {
    pub fn fault(&mut self, rule: Rule, message: impl Into<String>) {
        let (file, line, message) = (self.file, self.line, message.into());
        self.violations.push(Violation {
            file,
            line,
            rule,
            message,
        });
    }

    /// Stated as what must hold, so that a NaN fails.
    pub fn require(&mut self, holds: bool, rule: Rule, message: impl FnOnce() -> String) {
        if !holds {
            self.fault(rule, message());
        }
    }
}
