//! Successive convex programming, for some parameters and very many bounded controls:
//!
//!   minimise    f(p, u)
//!   subject to  h(p, u) = 0,  lower ≤ p ≤ upper,  ‖uₖ‖ ≤ 1
//!
//! Each uₖ has three components, and f and h may depend on its size ‖uₖ‖ as well as on it. That is
//! the form of an optimal control problem whose states have been eliminated by single or multiple shooting.
//!
//! A step minimises the linearised augmented Lagrangian within a soft trust region:
//!
//!   ∇f·δ + λ·ν + ½ w ‖ν‖² + ½ ρ ‖δ‖²,   ν = h + ∇h δ,   ‖uₖ‖ ≤ Γₖ ≤ 1
//!
//! For given multipliers of the equalities, each control's part of that is one projection. So it is
//! solved through its dual, in a time that is linear in the controls.
//!
//! # References
//! - Oguri (2023), "Successive convexification with feasibility guarantee via augmented Lagrangian
//!   for non-convex optimal control problems".
//! - Açıkmeşe and Ploen (2007), "Convex programming approach to powered descent guidance for Mars
//!   landing", for the slack Γ.

mod descent;
mod programme;
mod restore;
mod skyline;
mod step;

pub use descent::{Descent, Report};
pub use programme::{Control, Iterate, Linearisation, Parameter, Programme};
