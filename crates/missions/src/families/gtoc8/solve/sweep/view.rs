//! The triangle as seen from a source: its tilt and its altitudes, with their derivatives.

use nalgebra::{Matrix2, Vector2};
use periapse_astro_core::Vector3;
use periapse_astro_core::simd::{Dual, Real};

/// A quantity, and its gradient by the position of each craft.
#[derive(Clone, Copy)]
pub struct Measure {
    pub value: f64,
    pub gradients: [Vector3<f64>; 3],
}

pub struct View {
    /// The slopes of the triangle's plane, whose length is the tangent of the pointing error.
    /// Their gradients hold the triangle's outline fixed, which makes their zeros exactly linear.
    pub tilt: [Measure; 2],
    /// The altitudes of its outline, the least first.
    pub altitudes: [Measure; 3],
}

impl View {
    pub fn new(positions: [Vector3<f64>; 3], source: &Vector3<f64>) -> Self {
        let east = Vector3::z().cross(source).normalize();
        let north = source.cross(&east);
        let edges = [positions[1] - positions[0], positions[2] - positions[0]];
        let outline = Matrix2::from_fn(|edge, axis| edges[edge].dot(&[east, north][axis]));
        let by_edges = |value, [first, second]: [Vector3<f64>; 2]| Measure {
            value,
            gradients: [-first - second, first, second],
        };

        let inverse = outline
            .try_inverse()
            .unwrap_or_else(|| Matrix2::repeat(f64::NAN));
        let slopes = inverse * Vector2::from(edges.map(|edge| edge.dot(source)));
        let tilt = [0, 1].map(|axis| {
            by_edges(
                slopes[axis],
                [0, 1].map(|edge| source * inverse[(axis, edge)]),
            )
        });

        let [ax, ay, bx, by] =
            Dual::variables([outline.m11, outline.m12, outline.m21, outline.m22]);
        let twice_area = (ax * by - ay * bx).abs();
        let mut altitudes = [(ax, ay), (bx, by), (bx - ax, by - ay)].map(|(x, y)| {
            let Dual { value, partials } = twice_area / (x * x + y * y).sqrt();
            by_edges(
                value,
                [0, 2].map(|first| east * partials[first] + north * partials[first + 1]),
            )
        });
        altitudes.sort_by(|a, b| a.value.total_cmp(&b.value));
        Self { tilt, altitudes }
    }

    /// In radians.
    pub fn pointing_error(&self) -> f64 {
        self.tilt[0].value.hypot(self.tilt[1].value).atan()
    }

    pub fn height(&self) -> f64 {
        self.altitudes[0].value
    }
}
