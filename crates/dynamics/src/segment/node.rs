//! The state between two segments.

use periapse_astro_core::State;
use periapse_astro_core::conic::generic::shape;
use periapse_astro_core::simd::{Real, Vec3};

/// ln p for the semi-latus rectum p in km; f, g, h and k of the prograde
/// [`Equinoctial`](periapse_astro_core::conic::Equinoctial) elements; the true longitude, which
/// counts its revolutions; and the mass, kg.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Node(pub [f64; 7]);

impl Node {
    /// Of a craft of `mass` at `state`, with a longitude within π of zero. It is not finite for a
    /// straight fall, or an inclination of 180°.
    pub fn of(mu: f64, state: &State, mass: f64) -> Self {
        let (normal, orbit) = (
            state.r.cross(&state.v).normalize(),
            shape::<f64>(mu, (*state).into()),
        );
        let (h, k) = (-normal.y / (1.0 + normal.z), normal.x / (1.0 + normal.z));
        let ([first, second], r, e) = (plane(h, k), Vec3::from(state.r), orbit.eccentricity_vector);
        let longitude = r.dot(second).atan2(r.dot(first));
        Self([
            orbit.semi_latus_rectum.ln(),
            e.dot(first),
            e.dot(second),
            h,
            k,
            longitude,
            mass,
        ])
    }

    /// Its position and velocity.
    pub fn state(&self, mu: f64) -> State {
        let [ln_p, f, g, h, k, longitude, _] = self.0;
        cartesian(mu, ln_p.exp(), [f, g, h, k], longitude.sin_cos()).into()
    }

    /// The true longitude.
    pub fn longitude(&self) -> f64 {
        self.0[5]
    }

    /// The mass, kg.
    pub fn mass(&self) -> f64 {
        self.0[6]
    }
}

/// The axes in the orbit's plane from which the longitude is measured.
#[inline(always)]
fn plane<R: Real>(h: R, k: R) -> [Vec3<R>; 2] {
    let (scale, odd, cross) = ((h * h + k * k + 1.0).recip(), h * h - k * k, h * k * 2.0);
    [
        Vec3::new(odd + 1.0, cross, k * -2.0) * scale,
        Vec3::new(cross, -odd + 1.0, h * 2.0) * scale,
    ]
}

#[inline(always)]
pub(super) fn cartesian<R: Real>(
    mu: f64,
    p: R,
    [f, g, h, k]: [R; 4],
    (sin, cos): (R, R),
) -> State<Vec3<R>> {
    let [first, second] = plane(h, k);
    State {
        r: first.mul_add(cos, second * sin) * (p / (f * cos + g * sin + 1.0)),
        v: second.mul_add(cos + f, first * -(sin + g)) * (p.recip() * mu).sqrt(),
    }
}
