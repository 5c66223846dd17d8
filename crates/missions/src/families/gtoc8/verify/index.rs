//! The verifier's own terms of the performance index, J = Σ P h (0.2 + cos²δ). No search uses them.
//!
//! # References
//! - Petropoulos (2015), sections 5 and 6.5.

use periapse_astro_core::Vector3;

use crate::gtoc8::model::rules::REPEAT_RATIO;

/// The unit vector to a source at this right ascension and declination in degrees, and 0.2 + cos²δ.
pub(super) fn direction_and_worth(degrees: [f64; 2]) -> (Vector3<f64>, f64) {
    let [(sin_ra, cos_ra), (sin, cos)] = degrees.map(|angle| angle.to_radians().sin_cos());
    let direction = Vector3::new(cos * cos_ra, cos * sin_ra, sin);
    (direction, 0.2 + cos * cos)
}

/// h: the least distance from a corner to the line through the other two.
pub(super) fn smallest_altitude(&[a, b, c]: &[Vector3<f64>; 3]) -> f64 {
    let altitude = |[corner, from, to]: [Vector3<f64>; 3]| {
        let (offset, side) = (corner - from, to - from);
        let along = side.try_normalize(0.0).unwrap_or_default();
        (offset - along * offset.dot(&along)).norm()
    };
    let [first, second, third] = [[a, b, c], [b, c, a], [c, a, b]].map(altitude);
    first.min(second).min(third)
}

/// The triangle's unit normal on the side of `source`, unless its corners are in line.
pub(super) fn normal_towards(
    [a, b, c]: &[Vector3<f64>; 3],
    source: &Vector3<f64>,
) -> Option<Vector3<f64>> {
    let normal = (b - a).cross(&(c - a)).try_normalize(0.0)?;
    Some(normal * normal.dot(source).signum())
}

/// P of the last of a source's observations, whose `heights` are in order of time.
pub(super) fn weight_of_last(heights: &[f64]) -> u8 {
    let mut sorted = heights.to_vec();
    sorted.sort_by(f64::total_cmp);
    let apart = |low: usize, high: usize| sorted[high] / sorted[low] >= REPEAT_RATIO;
    match heights.len() {
        2 if apart(0, 1) => 3,
        3 if apart(0, 1) && apart(1, 2) => 6,
        3 if apart(0, 2) && weight_of_last(&heights[..2]) == 1 => 3,
        1..=3 => 1,
        _ => 0,
    }
}
