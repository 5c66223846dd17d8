//! A parking orbit about a mission's own centre.

use periapse_astro_core::State;
use periapse_astro_core::simd::{Real, Vec3};

/// The state on the circle of this `radius` in the plane of the `target`'s orbit, `angle` behind it.
/// The launch can choose that plane, and waiting at most a revolution chooses the angle.
#[inline(always)]
pub(crate) fn behind<R: Real>(
    mu: f64,
    radius: f64,
    target: State<Vec3<R>>,
    angle: R,
) -> State<Vec3<R>> {
    let out = target.r.unit();
    let ahead = target.r.cross(target.v).unit().cross(out);
    let (sin, cos) = angle.sin_cos();
    State {
        r: out.mul_add(cos, ahead * -sin) * angle.constant(radius),
        v: ahead.mul_add(cos, out * sin) * angle.constant((mu / radius).sqrt()),
    }
}
