//! The triangle of a Lambert problem, without cancellation near 0°, 180° and 360°.

use periapse_astro_core::simd::{Mask, Real, Vec3};

use crate::Direction;

/// A sine this small is rounding noise.
const NOISE: f64 = 4.0 * f64::EPSILON;

#[derive(Clone, Copy)]
pub(crate) struct Geometry<R: Real> {
    pub r1: Vec3<R>,
    pub r2: Vec3<R>,
    pub radius1: R,
    pub radius2: R,
    pub chord: R,
    pub semiperimeter: R,
    /// |r1| − |r2|.
    pub radius_difference: R,
    /// √(|r1||r2|) times the cosine and sine of half the transfer angle. The cosine is negative
    /// the long way.
    pub scaled_cos_half: R,
    pub scaled_sin_half: R,
    /// Unit vector along the angular momentum.
    pub normal: Vec3<R>,
    /// Whether the positions fail to fix an arc.
    pub collinear: R::Mask,
}

impl<R: Real> Geometry<R> {
    #[inline(always)]
    pub fn new(r1: Vec3<R>, r2: Vec3<R>, direction: &Direction) -> Self {
        let (radius1, radius2) = (r1.norm(), r2.norm());
        let difference = r2 - r1;
        let chord = difference.norm();
        // r1 × r2, in the form that stays accurate when the two are close.
        let mut cross = Vec3::select(radius1.less(radius2), r1, r2).cross(difference);
        let (product, dot) = (radius1 * radius2, r1.dot(r2));
        let mut cross_norm = cross.norm();
        let noise = product * NOISE;
        let mut collinear = cross_norm.at_most(noise);

        let larger = ((product + dot.abs()) * 0.5).sqrt();
        let smaller = cross_norm * 0.5 / larger;
        let obtuse = dot.less(0.0);
        let long_way = match direction {
            Direction::Prograde => cross.z.less(-noise),
            Direction::Retrograde => cross.z.at_least(-noise),
            Direction::ShortWay => noise.less(0.0),
            Direction::LongWay => noise.at_least(0.0),
            Direction::Normal(normal) => {
                let normal = Vec3::constant(dot, normal).unit();
                let opposite = collinear & obtuse;
                if opposite.any() {
                    let across = r1.cross(normal).cross(r1);
                    let across_norm = across.norm();
                    cross = Vec3::select(opposite, across, cross);
                    cross_norm = R::select(opposite, across_norm, cross_norm);
                    let fixed = opposite & across_norm.greater(radius1.square() * NOISE);
                    collinear = collinear & !fixed;
                }
                cross.dot(normal).less(-noise) & !opposite
            }
        };
        Self {
            r1,
            r2,
            radius1,
            radius2,
            chord,
            semiperimeter: (radius1 + radius2 + chord) * 0.5,
            radius_difference: -difference.dot(r1 + r2) / (radius1 + radius2),
            scaled_cos_half: R::select(obtuse, smaller, larger).negate_if(long_way),
            scaled_sin_half: R::select(obtuse, larger, smaller),
            normal: cross * cross_norm.recip().negate_if(long_way),
            collinear,
        }
    }
}
