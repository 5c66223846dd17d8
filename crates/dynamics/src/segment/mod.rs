//! Arcs of constant throttle, with exact derivatives: the pieces of a low-thrust trajectory.
//!
//! The state is the modified equinoctial elements and the mass. Those change slowly and nearly
//! linearly under thrust, so a few fixed steps fly a segment, and a linearisation holds over many
//! revolutions.
//!
//! ```
//! use periapse_astro_core::{Body, State};
//! use periapse_dynamics::segment::{Node, Segment, Shooter};
//!
//! let (mu, engine) = (Body::EARTH.mu, [1.0, 3e-5]);
//! let circle = State::new([7000.0, 0.0, 0.0], [0.0, (mu / 7000.0).sqrt(), 0.0]);
//! let segment = Segment::new(Node::of(mu, &circle, 500.0), 0.0, 300.0, [0.0, 1.0, 0.0]);
//! let mut jacobians = Vec::new();
//! Shooter::new(mu, engine).linearise(&[segment], &mut jacobians);
//! // Along the path, Δv = 0.6 m/s raises ln p by 2 Δv / v.
//! assert!((jacobians[0].by_throttle[(0, 1)] / (2.0 * 6e-4 / circle.v.y) - 1.0).abs() < 1e-3);
//! ```

mod node;
mod shooter;

pub use node::Node;
pub use shooter::{Jacobian, Propulsion, Segment, Shooter};
