//! The first stage of each search as a `Problem`, and the ascents to the Moon that two start from.
//!
//! Here and in `solve`, a constant that is called *empirical* has no derivation. It is a value with
//! which the presets reach their scores, and nothing shows it to be the best. The searches are
//! chaotic, so judge a change over several seeds. None of them can make a wrong result pass the
//! verifier.

pub mod ascent;
pub mod beam;
pub mod orbit;
pub mod resonant;
pub mod sweep;
