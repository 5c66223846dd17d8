//! GTOC8.

mod ascents;
mod fixture;
mod rules;
mod scoring;
mod searches;
