//! The verifier: every rule of the statement and its clarifications, on JPL's files alone.
//!
//! It shares the statement's constants with the searches, and no formula: its own are in
//! [`equations`] and [`index`]. It integrates by DOP853, where designs are flown by Taylor's method.

mod burn;
mod coast;
mod design;
mod equations;
mod index;
mod instant;
mod log;
mod observations;
mod submission;
mod tolerances;
mod trajectory;

pub(super) use design::campaign;
