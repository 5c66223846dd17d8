//! Write a formula once and run it on `f64` or on SIMD lanes chosen at run time.
//!
//! A formula is a function generic over [`Real`]. To run it on the widest lanes that the
//! processor has, call it from a [`LaneTask`] and pass that to [`dispatch`]. No compiler flag is
//! needed, but every function and closure between the task and the arithmetic must be
//! `#[inline(always)]`: anything else is compiled for the baseline processor and is slow.
//!
//! ```
//! use periapse_astro_core::simd::{dispatch, LaneTask, Lanes, Real};
//!
//! #[inline(always)]
//! fn circular_speed<R: Real>(mu: f64, radius: R) -> R {
//!     (radius.recip() * mu).sqrt()
//! }
//!
//! struct Speeds<'a>(&'a mut [f64]);
//!
//! impl LaneTask for Speeds<'_> {
//!     type Output = ();
//!
//!     #[inline(always)]
//!     fn run<L: Lanes>(self, lanes: L) {
//!         for chunk in self.0.chunks_mut(L::WIDTH) {
//!             let speeds = circular_speed(400.0, lanes.gather(chunk, |&radius| radius));
//!             speeds.store(chunk);
//!         }
//!     }
//! }
//!
//! let mut values = [4.0, 25.0, 100.0];
//! dispatch(Speeds(&mut values));
//! assert_eq!(values, [10.0, 4.0, 2.0]);
//! ```

mod dispatch;
mod dual;
mod elementary;
mod real;
mod scalar;
mod vec3;
mod wide;

pub use dispatch::{LaneTask, dispatch, instruction_set};
pub use dual::Dual;
pub use real::{Lanes, MAX_WIDTH, Mask, Order, Real};
pub use vec3::Vec3;
