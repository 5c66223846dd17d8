//! What the command says, and how it fails.

use std::io::{ErrorKind, Write};

/// A failure that is not the input's fault, for exit status 1.
#[derive(Debug)]
pub struct Unsolved(pub String);

impl std::fmt::Display for Unsolved {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Unsolved {}

/// Writes to standard output. A reader that has gone away is no error.
pub fn print(text: &str) -> anyhow::Result<()> {
    let mut out = std::io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            anyhow::bail!("cannot write to standard output: {error}")
        }
        _ => Ok(()),
    }
}

pub fn warn(warnings: &[String]) {
    for warning in warnings {
        tell(&format!("warning: {warning}"));
    }
}

/// Writes a line to standard error, which has nowhere to report its own failure.
pub fn tell(line: &str) {
    let _ = writeln!(std::io::stderr(), "{line}");
}
