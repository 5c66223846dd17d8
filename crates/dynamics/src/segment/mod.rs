//! Arcs of constant throttle, with exact derivatives: the pieces of a low-thrust trajectory.
//!
//! A [`Shooter`] flies them under a [`Motion`]: [`Gauss`]'s equations for many revolutions about one body,
//! [`Cowell`]'s for anything else, or your own.
//!
//! ```
//! use periapse_astro_core::{Body, State};
//! use periapse_dynamics::Craft;
//! use periapse_dynamics::segment::{Gauss, Node, Segment, Shooter};
//!
//! let (mu, engine) = (Body::EARTH.mu, [1.0, 3e-5]);
//! let circle = State::new([7000.0, 0.0, 0.0], [0.0, (mu / 7000.0).sqrt(), 0.0]);
//! let start = Node::equinoctial(mu, &Craft::new(0.0, circle, 500.0));
//! let segment = Segment::new(start, 300.0, [0.0, 1.0, 0.0]);
//! let mut jacobians = Vec::new();
//! Shooter::new(Gauss::new(mu, engine), 1).linearise(&[segment], &mut jacobians);
//! // Along the path, Δv = 0.6 m/s raises ln p by 2 Δv / v.
//! assert!((jacobians[0].by_throttle[(0, 1)] / (2.0 * 6e-4 / circle.v.y) - 1.0).abs() < 1e-3);
//! ```

mod motion;
mod node;
mod shooter;

pub use motion::{Cowell, Gauss, Motion, Propulsion};
pub use node::Node;
pub use shooter::{Jacobian, Segment, Shooter};
