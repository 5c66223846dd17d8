//! The keys of an itinerary, which kinds of tour share.

mod ends;
mod legs;
mod tables;

pub(crate) use ends::{ArrivalTable, LauncherTable, arrival};
pub(crate) use legs::LegReader;
pub(crate) use tables::{CostTable, FlybyTable, LaunchTable, LegTable, SequenceTable};
