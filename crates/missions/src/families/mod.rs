//! The kinds of mission. Each has the same few modules, and none uses another.

pub mod cislunar;
pub mod gravity_assist;
pub mod gtoc8;
pub mod launcher;
pub mod low_thrust;
pub mod lunar;
pub mod mga_low_thrust;
pub mod orbit_transfer;
pub mod station_keeping;
pub mod three_body_thrust;
