//! The search for a low-thrust design.
//!
//! 1. A first guess gives a coast to the Moon.
//! 2. [`capture`] brakes it into a closed orbit by a simple law, so that a design exists early.
//! 3. [`transcription`] optimises that transfer, with the [`averaged`] spiral as a second phase.
//! 4. [`tracking`] flies the nodes in one piece, under a regulator.
//! 5. [`join`] flies the true spiral backwards from the target, and makes it meet that flight.

mod averaged;
mod capture;
mod join;
mod stages;
mod tracking;
mod transcription;

pub(super) use stages::search;
