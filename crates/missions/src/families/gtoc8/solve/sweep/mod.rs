//! A formation whose normal sweeps the ecliptic: two craft mirrored in it, and one in it.
//!
//! The climb to the range limit passes through every size of triangle, so a source is seen in a
//! small and a middle one on the way up, and in a large one from the final orbits. A round of the
//! search designs a formation, finds it a [`schedule`], and [`refine`]s the two into a flight.

mod elements;
mod multipliers;
mod opportunities;
mod path;
mod pointing;
mod reference;
mod refine;
mod rounds;
mod schedule;

mod sizes;
mod step;
mod track;
mod view;

pub(super) use rounds::SweepStages;
