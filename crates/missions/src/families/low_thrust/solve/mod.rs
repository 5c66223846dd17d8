//! A front for each route, and then one point improved.

mod family;
mod improve;
mod programme;

pub(crate) use family::LowThrust;
