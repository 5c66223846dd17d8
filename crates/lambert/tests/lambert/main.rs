//! Tests through the public API.

mod classical;
mod izzo;
mod perturbed;
mod sims_flanagan;
