//! What an observation is worth.

use periapse_astro_core::Vector3;

use super::catalogue::Source;
use super::rules::{FIRST_WEIGHT, REPEAT_RATIO, SECOND_WEIGHT, THIRD_WEIGHT};

/// The weight P of an observation with a triangle of this `height`, given the heights of the
/// `earlier` ones of the same source in order of time. It adds P × height × the source's weight to J.
///
/// # References
/// - Petropoulos (2015), section 5.
pub fn repeat_weight(earlier: &[f64], height: f64) -> u8 {
    let differ = |a: f64, b: f64| a.max(b) / a.min(b) >= REPEAT_RATIO;
    let weight = match *earlier {
        [first] if differ(first, height) => SECOND_WEIGHT,
        [] | [_] => FIRST_WEIGHT,
        [first, second] => {
            let mut heights = [first, second, height];
            heights.sort_by(f64::total_cmp);
            let [least, middle, most] = heights;
            if differ(least, middle) && differ(middle, most) {
                THIRD_WEIGHT
            } else if differ(least, most) && !differ(first, second) {
                SECOND_WEIGHT
            } else {
                FIRST_WEIGHT
            }
        }
        _ => 0.0,
    };
    weight as u8
}

/// The heights of the triangles in which one source has been seen. Only the first three count.
#[derive(Clone, Copy, Default)]
pub(crate) struct Repeats {
    heights: [f64; 3],
    count: usize,
}

impl Repeats {
    /// In the order in which they were added.
    pub fn heights(&self) -> &[f64] {
        &self.heights[..self.count]
    }

    pub fn count(&self) -> usize {
        self.count
    }

    /// Whether another observation would score nothing.
    pub fn is_full(&self) -> bool {
        self.count == self.heights.len()
    }

    /// With one more observation.
    pub fn with(mut self, height: f64) -> Self {
        if !self.is_full() {
            self.heights[self.count] = height;
            self.count += 1;
        }
        self
    }

    /// P of one more observation.
    pub fn weight(&self, height: f64) -> f64 {
        repeat_weight(self.heights(), height).into()
    }

    /// What one more observation adds to J.
    pub fn gain(&self, source: &Source, height: f64) -> f64 {
        self.weight(height) * height * source.weight
    }
}

/// The triangle of the three spacecraft.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Triangle {
    /// The smallest of its altitudes, km.
    pub height: f64,
    /// The unit vector along (r₂ − r₁) × (r₃ − r₁), or zero if the three are in line.
    pub normal: Vector3<f64>,
}

impl Triangle {
    /// The triangle with these corners.
    pub fn of([first, second, third]: &[Vector3<f64>; 3]) -> Self {
        let sides = [second - first, third - first, third - second];
        let across = sides[0].cross(&sides[1]);
        let longest = sides
            .iter()
            .map(Vector3::norm)
            .fold(f64::MIN_POSITIVE, f64::max);
        Self {
            height: across.norm() / longest,
            normal: across / across.norm().max(f64::MIN_POSITIVE),
        }
    }

    /// The angle from `direction` to the nearer of the two normals: a right angle if there is none.
    pub fn pointing_error(&self, direction: &Vector3<f64>) -> f64 {
        if self.height > 0.0 {
            angle_between(&self.facing(direction), direction)
        } else {
            std::f64::consts::FRAC_PI_2
        }
    }

    /// The normal on the side of `direction`.
    pub(crate) fn facing(&self, direction: &Vector3<f64>) -> Vector3<f64> {
        self.normal * self.normal.dot(direction).signum()
    }
}

/// Exact for small angles too, which an arc cosine is not.
pub(crate) fn angle_between(a: &Vector3<f64>, b: &Vector3<f64>) -> f64 {
    a.cross(b).norm().atan2(a.dot(b))
}
