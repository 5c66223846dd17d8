//! The forces on a perturbed tour, which its search and its verifier share.

mod air;
mod encounter;
mod forces;

pub use encounter::Encounter;
pub use forces::Forces;
pub(super) use forces::planet;
