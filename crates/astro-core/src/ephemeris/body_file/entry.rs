//! What the reader of each format hands over.

use std::ops::ControlFlow;

use super::SmallBody;
use crate::Result;

/// A body of a file that is read whole. A fault in it counts only if it is asked for.
#[derive(Debug)]
pub(super) struct Held {
    pub name: String,
    pub aliases: Vec<String>,
    pub body: Result<SmallBody>,
}

/// A body of any file, whose numbers need not have been read.
pub(super) struct Entry<'a> {
    pub name: &'a str,
    /// Other designations and codes.
    pub aliases: &'a [&'a str],
    pub body: &'a dyn Fn() -> Result<SmallBody>,
}

pub(super) type Visit<'a> = &'a mut dyn FnMut(Entry<'_>) -> Result<ControlFlow<()>>;
