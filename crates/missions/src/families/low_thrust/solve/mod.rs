//! A front for each route, and then the best flight on any of them.

mod family;
mod improve;

pub(crate) use family::LowThrust;
