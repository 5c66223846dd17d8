//! Modified equinoctial elements.

use nalgebra::Vector3;

use super::classical::{Shape, state_in_plane};
use crate::frame::wrap_angle;
use crate::{Result, State, check};

/// Modified equinoctial elements, which are regular on circular and equatorial orbits.
///
/// With I = 1, or -1 if `retrograde`, the longitude of periapsis is ϖ = ω + IΩ.
///
/// # References
/// - Walker, Ireland and Owens (1985), "A set of modified equinoctial orbit elements".
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Equinoctial {
    /// Semi-latus rectum, km.
    pub semi_latus_rectum: f64,
    /// e cos ϖ.
    pub f: f64,
    /// e sin ϖ.
    pub g: f64,
    /// tanᴵ(i/2) cos Ω.
    pub h: f64,
    /// tanᴵ(i/2) sin Ω.
    pub k: f64,
    /// ϖ + ν, in [0, 2π).
    pub true_longitude: f64,
    /// Whether this is the set that is regular at an inclination of 180° in place of 0°.
    pub retrograde: bool,
}

impl Equinoctial {
    /// The elements of the conic through `state`, in the retrograde set past 90° of inclination.
    ///
    /// # Errors
    /// If `mu` is not positive, or the state is not finite or has no angular momentum.
    pub fn from_state(mu: f64, state: &State) -> Result<Self> {
        let shape = Shape::of(mu, state)?;
        let retrograde = shape.normal.z < 0.0;
        let scale = 1.0 + shape.normal.z.abs();
        let (h, k) = (-shape.normal.y / scale, shape.normal.x / scale);
        let [first, second] = plane(h, k, retrograde);
        let longitude = state.r.dot(&second).atan2(state.r.dot(&first));
        let (sin, cos) = longitude.sin_cos();
        Ok(Self {
            semi_latus_rectum: shape.semi_latus_rectum,
            f: shape.e_cos * cos + shape.e_sin * sin,
            g: shape.e_cos * sin - shape.e_sin * cos,
            h,
            k,
            true_longitude: wrap_angle(longitude),
            retrograde,
        })
    }

    /// Position and velocity.
    ///
    /// # Errors
    /// If an element or `mu` is out of range, or the longitude is past the asymptotes.
    pub fn to_state(&self, mu: f64) -> Result<State> {
        for (name, value) in [("f", self.f), ("g", self.g), ("h", self.h), ("k", self.k)] {
            check::finite(name, value)?;
        }
        let longitude = self.true_longitude;
        let on_conic = 1.0 + self.f * longitude.cos() + self.g * longitude.sin() > 0.0;
        let rule = "finite and between the asymptotes";
        check::that(on_conic, "the true longitude", longitude, rule)?;
        let plane = plane(self.h, self.k, self.retrograde);
        state_in_plane(
            mu,
            self.semi_latus_rectum,
            (self.f, self.g),
            longitude,
            plane,
        )
    }
}

fn plane(h: f64, k: f64, retrograde: bool) -> [Vector3<f64>; 2] {
    let sense = if retrograde { -1.0 } else { 1.0 };
    let scale = 1.0 + h * h + k * k;
    [
        Vector3::new(1.0 + h * h - k * k, 2.0 * h * k, -2.0 * sense * k) / scale,
        Vector3::new(2.0 * sense * h * k, sense * (1.0 - h * h + k * k), 2.0 * h) / scale,
    ]
}
