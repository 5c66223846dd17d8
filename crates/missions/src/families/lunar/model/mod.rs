//! What the searches and the verifier share: the system, and the rows that a stored vector stands for.

pub(super) mod design;
pub(super) mod flight;
pub(super) mod spiral;
mod system;
pub(super) mod table;

#[cfg(feature = "nlp")]
pub(super) use system::Osculating;
pub(super) use system::{
    Centre, Craft, DAYS, EARTH, KM, KM_S, Launch, MAX_DAYS, MODEL, MONTH, MOON, Parking, State,
    Target, between, interpolate, length, turned,
};
