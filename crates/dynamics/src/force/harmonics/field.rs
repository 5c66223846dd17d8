//! The coefficients of a gravity field.

use periapse_astro_core::Body;

/// The fully normalised coefficients of a body's gravity.
#[derive(Clone, Debug, PartialEq)]
pub struct GravityField {
    pub(super) mu: f64,
    pub(super) radius: f64,
    /// C and S by degree, then by order.
    pub(super) coefficients: Vec<Vec<[f64; 2]>>,
}

impl GravityField {
    /// The J2 of `body`, and these C and S of order two, referred to its radius.
    pub(crate) fn of_degree_two(body: Body, sectoral: [f64; 2]) -> Self {
        let zonal = [-body.j2 / 5.0_f64.sqrt(), 0.0];
        Self {
            mu: body.mu,
            radius: body.radius,
            coefficients: vec![
                vec![[1.0, 0.0]],
                vec![[0.0; 2]; 2],
                vec![zonal, [0.0; 2], sectoral],
            ],
        }
    }

    /// The field's own gravitational parameter, km³/s².
    pub fn mu(&self) -> f64 {
        self.mu
    }

    /// Its reference radius, km.
    pub fn radius(&self) -> f64 {
        self.radius
    }

    /// Its highest degree.
    pub fn degree(&self) -> usize {
        self.coefficients.len() - 1
    }

    /// C and S of this degree and order, if it has them.
    pub fn coefficients(&self, degree: usize, order: usize) -> Option<[f64; 2]> {
        self.coefficients.get(degree)?.get(order).copied()
    }
}
