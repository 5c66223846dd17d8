//! The kinds of mission. Each has the same few modules, and none uses another.

pub mod gravity_assist;
pub mod gtoc8;
pub(crate) mod launcher;
pub(crate) mod low_thrust;
pub(crate) mod lunar;
pub(crate) mod station_keeping;
