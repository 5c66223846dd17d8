//! Checks and measurements for the Periapse workspace.

fn main() {}
