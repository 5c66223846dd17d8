//! The three- and four-body problems as worlds, whose bodies are on circles in the plane z = 0.

use std::sync::Arc;

use periapse_astro_core::ephemeris::Ephemeris;
use periapse_astro_core::time::Span;
use periapse_astro_core::{Orientation, State, Vector3};
use periapse_dynamics::three_body::{Bicircular, RotatingFrame};

use super::world::{Globe, Moon, Sun, World};

/// A sum of circular motions, each of a radius and a rate, which are all on the x axis at time zero.
struct Epicycles<const N: usize>([[f64; 2]; N]);

impl<const N: usize> Ephemeris for Epicycles<N> {
    fn span(&self) -> Span {
        Span::ALWAYS
    }

    fn state_unchecked(&self, time: f64) -> State {
        self.0.iter().fold(State::default(), |sum, [radius, rate]| {
            let (sin, cos) = (rate * time).sin_cos();
            State::new(
                sum.r + Vector3::new(cos, sin, 0.0) * *radius,
                sum.v + Vector3::new(-sin, cos, 0.0) * (radius * rate),
            )
        })
    }
}

impl World {
    /// About the larger primary, in the axes that `frame` has at time zero. `radii` are the primaries'.
    pub fn three_body(frame: &RotatingFrame, radii: [f64; 2]) -> Self {
        let (distance, rate, share) = (
            frame.length_unit(),
            frame.time_unit().recip(),
            frame.system().mu(),
        );
        let mu = distance.powi(3) * rate * rate;
        let moon = Moon {
            globe: Globe {
                name: "the smaller primary",
                mu: share * mu,
                radius: radii[1],
            },
            path: Arc::new(Epicycles([[distance, rate]])),
            orientation: Orientation::about_z(0.0, rate),
            harmonics: None,
        };
        let centre = Globe {
            name: "the larger primary",
            mu: (1.0 - share) * mu,
            radius: radii[0],
        };
        Self {
            moon: Some(moon),
            ..Self::of(centre)
        }
    }

    /// With the Sun of `model` too. Between rows the thrust is linear in the axes of `frame`.
    pub fn bicircular(model: &Bicircular, frame: &RotatingFrame, radii: [f64; 2]) -> Self {
        let (distance, rate, share) = (
            frame.length_unit(),
            frame.time_unit().recip(),
            frame.system().mu(),
        );
        let path = Epicycles([
            [share * distance, rate],
            [
                model.sun_distance() * distance,
                (1.0 + model.sun_rate()) * rate,
            ],
        ]);
        let sun = Sun {
            mu: model.sun_mass() * distance.powi(3) * rate * rate,
            path: Arc::new(path),
        };
        Self {
            sun: Some(sun),
            barycentre: share,
            spin: rate,
            ..Self::three_body(frame, radii)
        }
    }
}
