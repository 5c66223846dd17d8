//! The keys of an itinerary, which kinds of tour share.

mod ends;
mod itinerary;
mod legs;
mod tables;

pub(crate) use ends::{ArrivalTable, LauncherTable};
pub(crate) use itinerary::{LimitsTable, Tables};
pub(crate) use tables::{CostTable, FlybyTable, LaunchTable, LegTable, SequenceTable};
