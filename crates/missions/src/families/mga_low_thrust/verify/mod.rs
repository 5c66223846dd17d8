//! Checks a flight from its rows alone.

mod events;
mod intervals;

pub(super) use events::check;
