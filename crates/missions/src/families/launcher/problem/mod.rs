//! The decision vector, and what the search makes of it.

mod design;
mod launcher;

pub use design::{Design, Load, Variable, check_burn_share};
pub use launcher::{Launcher, early_end};
