//! The stages of each kind's search.

mod arrivals;
#[cfg(feature = "nlp")]
mod collocation;
mod low_thrust;
mod manifold;
mod plan;
mod translunar;
mod two_impulse;

pub(super) use manifold::Manifold;
pub(super) use two_impulse::TwoImpulse;
