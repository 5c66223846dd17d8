//! Lambert solvers, scalar and SIMD.
