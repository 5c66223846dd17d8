//! What the verifiers of impulsive and low-thrust tours share.

mod spheres;
mod two_body;

pub(crate) use spheres::check_spheres;
pub(crate) use two_body::{INTEGRATOR, integrate, swing};
