//! The state between two segments.

use periapse_astro_core::State;
use periapse_astro_core::conic::generic::shape;
use periapse_astro_core::simd::{Real, Vec3};

use crate::Craft;

/// Six numbers for the orbit, which the [`Motion`](super::Motion) defines; the mass, kg; and the time,
/// in TDB seconds past J2000.
///
/// For [`Cowell`](super::Cowell) the six are the position and the velocity. For [`Gauss`](super::Gauss)
/// they are ln p for the semi-latus rectum p in km; f, g, h and k of the prograde
/// [`Equinoctial`](periapse_astro_core::conic::Equinoctial) elements; and the true longitude, which
/// counts its revolutions.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Node(pub [f64; 8]);

impl Node {
    /// The position and the velocity of `craft`.
    pub fn cartesian(craft: &Craft) -> Self {
        let [x, y, z, vx, vy, vz, mass] = craft.to_array();
        Self([x, y, z, vx, vy, vz, mass, craft.time])
    }

    /// The craft at a node of position and velocity.
    pub fn craft(&self) -> Craft {
        let [x, y, z, vx, vy, vz, mass, time] = self.0;
        Craft::from_array(time, &[x, y, z, vx, vy, vz, mass])
    }

    /// The elements of `craft`, with a longitude within π of zero. They are not finite for a
    /// straight fall, or an inclination of 180°.
    pub fn equinoctial(mu: f64, craft: &Craft) -> Self {
        let state = &craft.state;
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
            craft.mass,
            craft.time,
        ])
    }

    /// The position and the velocity at a node of elements.
    pub fn state(&self, mu: f64) -> State {
        let [ln_p, f, g, h, k, longitude, ..] = self.0;
        cartesian(mu, ln_p.exp(), [f, g, h, k], longitude.sin_cos()).into()
    }

    /// The true longitude of a node of elements.
    pub fn longitude(&self) -> f64 {
        self.0[5]
    }

    /// The mass, kg.
    pub fn mass(&self) -> f64 {
        self.0[6]
    }

    /// The time.
    pub fn time(&self) -> f64 {
        self.0[7]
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
