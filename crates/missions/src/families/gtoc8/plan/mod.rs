//! What to search for, and the checks of it.

mod choice;
mod methods;
mod setting;

pub(super) use choice::Method;
pub use choice::Plan;
pub use methods::{Beam, Resonant, Sweep};
pub(super) use setting::Fault;
