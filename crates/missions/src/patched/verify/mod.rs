//! What the verifiers of impulsive and low-thrust tours share.

mod limits;
mod spheres;
mod two_body;

pub(crate) use limits::broken_limits;
pub(crate) use spheres::check_spheres;
pub(crate) use two_body::{INTEGRATOR, burn, integrate, swing};
