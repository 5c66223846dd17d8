//! The zero of a function between two points where its signs differ.

const MAX_ITERATIONS: usize = 200;

/// A point within rounding of a zero, at which `function` is zero or has the sign of `far`.
///
/// Each end is an argument and its value. This is false position with the Illinois rule, and a
/// bisection whenever three steps fail to halve the bracket. Events need to know on which side
/// of the zero the answer lies, which library root finders do not promise.
pub fn bracketed(
    mut function: impl FnMut(f64) -> f64,
    (mut near, mut near_value): (f64, f64),
    (mut far, mut far_value): (f64, f64),
) -> f64 {
    let near_is_negative = near_value < 0.0;
    let mut width = (far - near).abs();
    let resolution = f64::EPSILON * near.abs().max(far.abs());
    let mut last_moved_near = None;
    for iteration in 1..=MAX_ITERATIONS {
        let (low, high) = (near.min(far), near.max(far));
        if far_value == 0.0 || high - low <= 2.0 * resolution {
            break;
        }
        let mut next = near + (far - near) * (near_value / (near_value - far_value));
        if next.is_nan() || (iteration % 4 == 0 && high - low > 0.5 * width) {
            next = 0.5 * (low + high);
        }
        if iteration % 4 == 0 {
            width = high - low;
        }
        next = next.max(low + resolution).min(high - resolution);
        let value = function(next);
        let moves_near = value != 0.0 && (value < 0.0) == near_is_negative;
        let weight = if last_moved_near == Some(moves_near) {
            0.5
        } else {
            1.0
        };
        last_moved_near = Some(moves_near);
        if moves_near {
            (near, near_value, far_value) = (next, value, far_value * weight);
        } else {
            (far, far_value, near_value) = (next, value, near_value * weight);
        }
    }
    far
}
