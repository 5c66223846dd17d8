//! The three searches.

mod beam;
mod family;
mod resonant;
mod staged;
mod sweep;

pub(super) use family::Gtoc8;
