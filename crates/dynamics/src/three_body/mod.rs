//! The circular restricted three-body problem and the bicircular four-body one.
//!
//! Everything here is nondimensional, in the frame that turns with the primaries: they are one
//! unit apart, go round in 2π, and lie at x = −μ and x = 1 − μ. A state is `[x, y, z, vx, vy, vz]`,
//! or `[x, y, vx, vy]` in the plane. [`RotatingFrame`] converts to kilometres and seconds.
//!
//! ```
//! use periapse_dynamics::three_body::{Corrector, Cr3bp, Lagrange, Parameter};
//!
//! let halo = Corrector::new(Cr3bp::EARTH_MOON).halo(Lagrange::L2, Parameter::Z(0.05))?;
//! assert!((halo.period() - 3.395).abs() < 1e-3);
//! assert!(halo.stability_index() > 500.0);
//! # Ok::<(), periapse_dynamics::Error>(())
//! ```
//!
//! # References
//! - Agüera (2017), chapters 4 and 5.1.
//! - Koon, Lo, Marsden and Ross, *Dynamical Systems, the Three-Body Problem and Space Mission
//!   Design*.

mod bicircular;
mod corrector;
mod cr3bp;
mod family;
mod frame;
mod lagrange;
mod manifold;
mod orbit;
mod series;
mod synodic;
mod zero_velocity;

pub use crate::orbit_parameter::Parameter;
pub use bicircular::Bicircular;
pub use corrector::Corrector;
pub use cr3bp::Cr3bp;
pub use family::Family;
pub use frame::{Origin, RotatingFrame};
pub use lagrange::{Lagrange, LinearModes, Mode};
pub use manifold::{Manifold, Side};
pub use orbit::PeriodicOrbit;
pub use synodic::SynodicFrame;
