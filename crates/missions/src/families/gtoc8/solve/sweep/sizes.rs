//! The three triangles in which a source is seen, as a backward search meets them.

use std::ops::Range;

use crate::gtoc8::model::rules::{
    FIRST_WEIGHT, MIN_HEIGHT, REPEAT_RATIO, SECOND_WEIGHT, THIRD_WEIGHT,
};
use crate::gtoc8::model::score::Repeats;

pub const LARGE: usize = 0;
pub const MIDDLE: usize = 1;
pub const SMALL: usize = 2;

/// The heights that each size may have. The least follow from the rules; the others are about a
/// third and a ninth of the tallest triangles, 1.5 million km, and only prune the search.
const HEIGHTS: [Range<f64>; 3] = [
    500_000.0..f64::INFINITY,
    3.0 * MIN_HEIGHT..550_000.0,
    MIN_HEIGHT..170_000.0,
];
/// The repeat weight of each size, once all three are seen.
pub const REPEAT_WEIGHTS: [f64; 3] = [THIRD_WEIGHT, SECOND_WEIGHT, FIRST_WEIGHT];

/// Whether a triangle could serve as this size, for a source that has been `seen` at larger ones.
pub fn admits(seen: &Repeats, size: usize, height: f64) -> bool {
    let fits_below =
        |last: usize| height * REPEAT_RATIO.powi((size - last) as i32) <= seen.heights()[last];
    (seen.count()..=SMALL).contains(&size)
        && HEIGHTS[size].contains(&height)
        && seen.count().checked_sub(1).is_none_or(fits_below)
}

/// ΣPh of these triangles, the largest first, if the source is not seen again.
pub fn score(seen: &Repeats) -> f64 {
    let weights = &REPEAT_WEIGHTS[REPEAT_WEIGHTS.len() - seen.count()..];
    (weights.iter().zip(seen.heights()))
        .map(|(weight, height)| weight * height)
        .sum()
}
