//! What a launch may do, and the rules that it must keep.

mod builder;
mod steering;
mod variable;

pub use builder::{Load, Plan};
pub use steering::Steering;
pub(super) use variable::{Variable, check_burn_share};
