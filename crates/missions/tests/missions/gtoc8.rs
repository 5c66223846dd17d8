//! GTOC8.

mod fixture;
mod rules;
mod scoring;
