//! The second flight of a launch, and what is concluded from it.

mod equations;
mod flight;
mod residuals;

pub use residuals::check;
