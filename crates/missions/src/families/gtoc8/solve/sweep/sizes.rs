//! The three triangles in which a source is seen, as a backward search meets them.

use std::ops::Range;

use crate::gtoc8::model::rules::{MIN_HEIGHT, REPEAT_RATIO};

pub const LARGE: usize = 0;
pub const MIDDLE: usize = 1;
pub const SMALL: usize = 2;

/// The heights that each size may have.
const HEIGHTS: [Range<f64>; 3] = [
    500_000.0..f64::INFINITY,
    3.0 * MIN_HEIGHT..550_000.0,
    MIN_HEIGHT..170_000.0,
];
/// The repeat weight of each size, once all three are seen.
pub const REPEAT_WEIGHTS: [f64; 3] = [6.0, 3.0, 1.0];

/// The heights at which a source has been seen so far, by size.
#[derive(Clone, Copy, Default)]
pub struct Triple {
    heights: [f64; 3],
    /// The size that comes next.
    pub count: usize,
}

impl Triple {
    /// Whether a triangle could serve as this size.
    pub fn admits(&self, size: usize, height: f64) -> bool {
        let fits_below =
            |seen: usize| height * REPEAT_RATIO.powi((size - seen) as i32) <= self.heights[seen];
        (self.count..3).contains(&size)
            && HEIGHTS[size].contains(&height)
            && self.count.checked_sub(1).is_none_or(fits_below)
    }

    pub fn with(mut self, height: f64) -> Self {
        self.heights[self.count] = height;
        self.count += 1;
        self
    }

    /// ΣPh, if the source is not seen again.
    pub fn score(&self) -> f64 {
        let weights = &REPEAT_WEIGHTS[3 - self.count..];
        weights
            .iter()
            .zip(self.heights)
            .map(|(weight, height)| weight * height)
            .sum()
    }
}
