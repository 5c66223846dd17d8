//! GTOC8.

mod ascents;
mod damage;
mod fixture;
mod interpolation;
mod plans;
mod rules;
mod scoring;
mod searches;
