//! Gauss's equations with the angle swept in the orbit's plane as the clock, so that a throttle keeps its place on
//! the orbit. A segment's length is that angle:
//!
//!   x′ = length · ẋ r² / √(μ p)
//!
//! for the elements, the mass and the time x. The true longitude L moves by that angle, and by a little more as the
//! plane turns.
//!
//! On a coarse mesh L moves by a smaller angle than the length. One revolution of the mesh then stands for several
//! true ones, which is averaging; and their number is a smooth variable.

use periapse_astro_core::simd::Real;
use periapse_dynamics::force::Point;
use periapse_dynamics::segment::{Gauss, Motion, Propulsion, Shooter};

use crate::thrust::world::Frame;

pub(super) struct Winding<'a> {
    gauss: Gauss<Shaded<'a>, Frame<'a>>,
    root_mu: f64,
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
        Shooter::new(
            Self {
                gauss,
                root_mu: frame.globe().mu.sqrt(),
                mesh_angle,
            },
            1,
        )
    }
}

impl Motion for Winding<'_> {
    #[inline(always)]
    fn rates<R: Real>(&self, node: &[R; 8], throttle: &[R; 4], length: R) -> [R; 8] {
        let mut rates = self.gauss.rates(node, throttle, length.constant(1.0));
        let [ln_p, f, g, _, _, longitude, ..] = *node;
        let (sin, cos) = longitude.sin_cos();
        let seconds =
            length * (ln_p * 1.5).exp() / ((f * cos + g * sin + 1.0).square() * self.root_mu);
        for rate in &mut rates {
            *rate = *rate * seconds;
        }
        if let Some(angle) = self.mesh_angle {
            rates[5] = rates[5] - length + angle;
        }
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
