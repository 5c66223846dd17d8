/// Compiles a block for each instruction set, and runs the widest that this processor has.
///
/// Rust neither fuses nor reorders floating-point operations, so the result is the same on each.
macro_rules! vectorised {
    ($body:block) => {
        fearless_simd::dispatch!(fearless_simd::Level::new(), _ => $body)
    };
}
pub(crate) use vectorised;
