//! Choice of the instruction set at run time.

use fearless_simd::{Level, Simd};

use super::real::Lanes;
use super::wide::Wide;

/// Work that can run on lanes of any width.
pub trait LaneTask {
    /// What the work returns.
    type Output;

    /// Does the work. `lanes` is a zero from which to make other values. Mark the
    /// implementation `#[inline(always)]`.
    fn run<L: Lanes>(self, lanes: L) -> Self::Output;
}

/// Runs `task` on the widest lanes that this processor has.
///
/// Only instruction sets with a fused multiply-add count, so all of them give the same bits.
/// Other processors run the task on plain `f64`. So does a build with `opt-level = 0`, in which
/// lanes gain nothing and take megabytes of stack.
#[inline]
pub fn dispatch<T: LaneTask>(task: T) -> T::Output {
    if cfg!(unoptimised) {
        return task.run(0.0);
    }
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    if let Some(simd) = Level::new().as_avx512() {
        return run_on(simd, task);
    } else if let Some(simd) = Level::new().as_avx2() {
        return run_on(simd, task);
    }
    #[cfg(target_arch = "aarch64")]
    if let Some(simd) = Level::new().as_neon() {
        return run_on(simd, task);
    }
    task.run(0.0)
}

/// The instruction set that [`dispatch`] uses here: `"avx512"`, `"avx2"`, `"neon"` or `"scalar"`.
pub fn instruction_set() -> &'static str {
    struct Width;
    impl LaneTask for Width {
        type Output = usize;
        fn run<L: Lanes>(self, _: L) -> usize {
            L::WIDTH
        }
    }
    match dispatch(Width) {
        16 => "avx512",
        8 => "avx2",
        4 => "neon",
        _ => "scalar",
    }
}

#[inline]
pub(super) fn run_on<S: Simd, T: LaneTask>(simd: S, task: T) -> T::Output {
    simd.vectorize(
        #[inline(always)]
        || task.run(Wide::zero(simd)),
    )
}
