//! The Earth, the Moon and the Sun on real dates.

use std::sync::Arc;

use periapse_astro_core::ephemeris::{Ephemeris, Fitted};
use periapse_astro_core::frame::ecliptic_to_equatorial;
use periapse_astro_core::time::Span;
use periapse_astro_core::{Body, State};

use super::world::{Moon, Sun, World};
use crate::Result;
use crate::bodies::Bodies;

impl World {
    /// The Earth with J2, the Moon and the Sun over `span`, in the equatorial axes of J2000. Any
    /// warning about their accuracy is left with `bodies`.
    pub fn earth_moon(bodies: &Bodies, span: Span) -> Result<Self> {
        let path = |body: Body| -> Result<Arc<dyn Ephemeris>> {
            let source = bodies.locate(Body::EARTH, &bodies.find(body.name, [])?, span)?;
            Ok(Arc::new(Fitted::new(span, |time| {
                let State { r, v } = source.ephemeris.state_at(time)?;
                let [r, v] = [r, v].map(|it| ecliptic_to_equatorial(&it));
                Ok(State::new(r, v))
            })?))
        };
        Ok(Self {
            j2: Body::EARTH.j2,
            moon: Some(Moon {
                globe: Body::MOON.into(),
                path: path(Body::MOON)?,
                orientation: Body::MOON.orientation.in_equatorial_axes(),
                harmonics: None,
            }),
            sun: Some(Sun {
                mu: Body::SUN.mu,
                path: path(Body::SUN)?,
            }),
            ..Self::of(Body::EARTH.into())
        })
    }
}
