//! GTOC8.

mod ascents;
mod damage;
mod fixture;
mod rules;
mod scoring;
mod searches;
