//! The searches for a coast to the Moon, and the low-thrust problem that starts from either.

pub(super) mod backward;
pub(super) mod ballistic;
pub(super) mod low_thrust;
pub(super) mod patch;
pub(super) mod shooting;
pub(super) mod tube;
