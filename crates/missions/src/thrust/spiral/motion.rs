//! Gauss's equations with the true longitude L as the clock, so that a throttle keeps its place on the orbit.
//!
//! A segment's length is the longitude that it sweeps: x′ = length · ẋ / L̇, for the elements, mass and time x.
//!
//! On a coarse mesh L itself moves by a smaller angle than that. One revolution of the mesh then stands for
//! several true ones, which is averaging; and their number is a smooth variable.

use periapse_astro_core::simd::Real;
use periapse_dynamics::force::Point;
use periapse_dynamics::segment::{Gauss, Motion, Propulsion, Shooter};

use crate::thrust::world::Frame;

pub(super) struct Winding<'a> {
    gauss: Gauss<Shaded<'a>, Frame<'a>>,
    /// What L moves by on a coarse mesh.
    mesh_angle: Option<f64>,
}

/// An engine that fades out over `blur` radians on each side of a shadow's edge, so that a segment sees a smooth
/// thrust with the true mean. With no blur it sees no shadows.
struct Shaded<'a> {
    engine: [f64; 2],
    frame: Frame<'a>,
    blur: f64,
}

impl<'a> Winding<'a> {
    pub fn shooter(
        frame: Frame<'a>,
        engine: [f64; 2],
        blur: f64,
        mesh_angle: Option<f64>,
    ) -> Shooter<Self> {
        let gauss = Gauss::new(
            frame.globe().mu,
            Shaded {
                engine,
                frame,
                blur,
            },
        )
        .force(frame.perturbations());
        Shooter::new(Self { gauss, mesh_angle }, 1)
    }
}

impl Motion for Winding<'_> {
    #[inline(always)]
    fn rates<R: Real>(&self, node: &[R; 8], throttle: &[R; 4], length: R) -> [R; 8] {
        let mut rates = self.gauss.rates(node, throttle, length.constant(1.0));
        let seconds = (length / rates[5]).or_nan(rates[5].greater(0.0));
        for rate in &mut rates {
            *rate = *rate * seconds;
        }
        rates[5] = match self.mesh_angle {
            Some(angle) => length.constant(angle),
            None => length,
        };
        rates
    }
}

impl Propulsion for Shaded<'_> {
    #[inline(always)]
    fn full<R: Real>(&self, distance: R) -> [R; 2] {
        self.engine.full(distance)
    }

    #[inline(always)]
    fn share<R: Real>(&self, at: &Point<R>) -> Option<R> {
        if self.blur == 0.0 {
            return None;
        }
        let [gap, discs] = self.frame.shadow(at)?;
        Some(smooth_step((gap - discs) / self.blur) - smooth_step((gap + discs) / self.blur) + 1.0)
    }
}

/// From 0 at −1 to 1 at 1.
#[inline(always)]
fn smooth_step<R: Real>(x: R) -> R {
    let x = x.max(-1.0).min(1.0);
    x * (x.square() * -0.25 + 0.75) + 0.5
}
