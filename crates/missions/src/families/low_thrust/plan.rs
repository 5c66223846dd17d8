//! What a flight may do.

use periapse_astro_core::time::Span;

/// The path of the last leg's target, which is a distance and not a body.
pub(super) struct Nowhere;

impl periapse_astro_core::ephemeris::Ephemeris for Nowhere {
    fn span(&self) -> Span {
        Span::ALWAYS
    }

    fn state_unchecked(&self, _: f64) -> periapse_astro_core::State {
        periapse_astro_core::State::default()
    }
}
