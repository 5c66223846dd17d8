//! Halo and distant retrograde orbits of the Earth and the Moon, by name and on real dates.

mod flight;
mod orbit;
pub(crate) mod path;

pub use flight::HaloFlight;
pub use orbit::Halo;
