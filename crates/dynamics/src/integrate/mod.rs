//! Integrators on fixed-size states. None allocates, and all run forwards or backwards.
//!
//! | need | call |
//! |---|---|
//! | the final state | [`RungeKutta::integrate`] |
//! | states on the way, events, or the whole path | [`RungeKutta::fly`], then a method of [`Flight`] |
//! | the state transition matrix | [`RungeKutta::transition`] |
//! | many trajectories, a SIMD lane each | [`RungeKutta::integrate_batch`] |
//!
//! [`Taylor`] has the same four calls, for the models that it knows, and is faster.
//!
//! ```
//! use periapse_dynamics::integrate::{Event, RungeKutta};
//!
//! let spring = |_time: f64, &[x, v]: &[f64; 2]| [v, -x];
//! let mut flight = RungeKutta::dop853().fly(spring, 0.0, [1.0, 0.0], 10.0)?;
//! flight.next_event(&[Event::falling(&|_, state| state[0])])?;
//! assert!((flight.time() - std::f64::consts::FRAC_PI_2).abs() < 1e-11);
//! # Ok::<(), periapse_dynamics::Error>(())
//! ```

mod batch;
mod clock;
mod event;
mod flight;
mod model;
mod runge_kutta;
mod section;
mod taylor;
mod trajectory;

pub use batch::Leg;
pub use event::{Crossing, Event};
pub use flight::{Flight, Stepper};
pub use model::{Model, Transition};
pub use runge_kutta::RungeKutta;
pub use section::Section;
pub(crate) use taylor::{Attraction, Expand, InverseCube, MAX_TERMS};
pub use taylor::{Taylor, TaylorModel};
pub use trajectory::Trajectory;
