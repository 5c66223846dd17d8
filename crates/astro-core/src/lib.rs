//! Time, frames, ephemerides, conics and flybys, scalar and SIMD.
