//! The seam at which a kind of mission joins, whether it is built in or a user's own.

mod context;
mod contract;
mod erased;
mod registry;

pub use context::{Date, ReadContext};
pub use contract::Family;
pub(crate) use erased::AnyFamily;
pub use registry::Registry;
