//! A flyby flown under any forces, from sphere of influence to sphere of influence.
//!
//! States are relative to the centre of the body.
//!
//! # References
//! - Woods (2018), chapter 6. The entry state is built from the hyperbola, not by eqs. 6.8-6.20.

use std::f64::consts::TAU;

use periapse_astro_core::flyby::BPlane;
use periapse_astro_core::{Body, check, conic};

use crate::force::Force;
use crate::integrate::{Crossing, Event, Model, RungeKutta};
use crate::{Craft, Error, Propagator, Result};

/// How a flyby ends. A periapsis is the craft at its closest, before any burn.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Outcome {
    /// The craft leaves the sphere of influence.
    Exit {
        /// The closest approach.
        periapsis: Craft,
        /// The craft on the sphere.
        exit: Craft,
    },
    /// The craft reaches the surface. The moons have none.
    Impact(Craft),
    /// The craft turns back before it gets out.
    Capture {
        /// The closest approach.
        periapsis: Craft,
        /// The craft at its farthest.
        apoapsis: Craft,
    },
}

/// A body, its sphere of influence, and the forces within it.
#[derive(Clone, Debug)]
pub struct Flyby<F> {
    propagator: Propagator<F>,
    mu: f64,
    surface: f64,
    sphere: f64,
    burn: f64,
}

/// What ends half of a flyby.
enum Stop {
    Surface,
    Sphere,
    Apsis,
}

impl<F: Force> Flyby<F> {
    /// A flyby of `body` within `sphere_radius`, where `force` includes the body's own gravity.
    pub fn new(body: Body, sphere_radius: f64, force: F) -> Self {
        Self {
            propagator: Propagator::new(force),
            mu: body.mu,
            surface: body.radius,
            sphere: sphere_radius,
            burn: 0.0,
        }
    }

    /// Sets the integrator.
    #[must_use]
    pub fn integrator(self, integrator: RungeKutta) -> Self {
        let propagator = self.propagator.integrator(integrator);
        Self { propagator, ..self }
    }

    /// Sets the radius that counts as an impact. The default is the equatorial one.
    #[must_use]
    pub fn surface(self, radius: f64) -> Self {
        Self {
            surface: radius,
            ..self
        }
    }

    /// Adds an impulse of `dv` along the velocity at periapsis; a negative one brakes. The mass
    /// is left as it is.
    #[must_use]
    pub fn periapsis_burn(self, dv: f64) -> Self {
        Self { burn: dv, ..self }
    }

    /// Where the hyperbola of `approach`, with its periapsis at `periapsis_time`, enters the sphere.
    ///
    /// # Errors
    /// If the periapsis is not inside the sphere, its time is not finite, or a setting is unusable,
    /// such as a sphere no larger than the surface.
    pub fn conic_entry(&self, approach: &BPlane, periapsis_time: f64, mass: f64) -> Result<Craft> {
        self.check()?;
        check::finite("the time of periapsis", periapsis_time)?;
        let periapsis = approach.periapsis_state(self.mu)?;
        let radius = self.check_inside(periapsis.r.norm())?;
        let v_inf = approach.v_in.norm();
        let axis = self.mu / (v_inf * v_inf);
        let anomaly = ((axis + self.sphere) / (axis + radius)).acosh();
        let fall = ((axis + radius) * anomaly.sinh() - axis * anomaly) / v_inf;
        // The time is rounded first, so that the state belongs to it.
        let time = periapsis_time - fall;
        let state = conic::propagate(self.mu, &periapsis, time - periapsis_time)?;
        Ok(Craft::new(time, state, mass))
    }

    /// Where a craft entered the sphere, under the full forces, to be at `periapsis` before any
    /// burn.
    ///
    /// # Errors
    /// If `periapsis` is not between the surface and the sphere, or a setting or the integration
    /// fails; [`Error::NotReached`] if the flight back does not get to the sphere.
    pub fn entry_before(&self, periapsis: &Craft) -> Result<Craft> {
        self.check_start(periapsis)?;
        self.check_inside(periapsis.state.r.norm())?;
        match self.half(*periapsis, -self.longest(), Crossing::Falling)? {
            (Stop::Sphere, entry) => Ok(entry),
            (_, Craft { time, .. }) => Err(Error::NotReached { goal: SPHERE, time }),
        }
    }

    /// Flies in from `entry`, which is usually on the sphere, past periapsis and out again.
    ///
    /// # Errors
    /// If `entry` is not above the surface and falling, its periapsis is outside the sphere, a
    /// setting or the integration fails, or the forces do not cover the flight. An impact or a
    /// capture is an [`Outcome`].
    pub fn fly(&self, entry: &Craft) -> Result<Outcome> {
        self.check_start(entry)?;
        let rate = entry.state.r.dot(&entry.state.v) / entry.state.r.norm();
        check::that(rate < 0.0, "the radial speed at entry", rate, "negative")?;
        let periapsis = match self.descend(*entry)? {
            (Stop::Surface, craft) => return Ok(Outcome::Impact(craft)),
            (_, craft) => craft,
        };
        let radius = self.check_inside(periapsis.state.r.norm())?;
        let mut outbound = periapsis;
        outbound.state.v *= 1.0 + self.burn / periapsis.state.v.norm();
        if outbound.state.v.norm_squared() * radius < self.mu {
            // So hard a burn leaves the craft at the top of its orbit.
            return Ok(match self.descend(outbound)? {
                (Stop::Surface, craft) => Outcome::Impact(craft),
                _ => Outcome::Capture {
                    periapsis,
                    apoapsis: outbound,
                },
            });
        }
        Ok(
            match self.half(outbound, self.longest(), Crossing::Falling)? {
                (Stop::Surface, craft) => Outcome::Impact(craft),
                (Stop::Sphere, exit) => Outcome::Exit { periapsis, exit },
                (Stop::Apsis, apoapsis) => Outcome::Capture {
                    periapsis,
                    apoapsis,
                },
            },
        )
    }

    /// Flies down to periapsis or to the surface.
    fn descend(&self, start: Craft) -> Result<(Stop, Craft)> {
        let (stop, lowest) = self.half(start, self.longest(), Crossing::Rising)?;
        if matches!(stop, Stop::Surface) || lowest.state.r.norm() >= self.surface {
            return Ok((stop, lowest));
        }
        // A graze fell between two probes. Ending the flight inside the body exposes it.
        let graze = self.half(start, lowest.time - start.time, Crossing::Rising);
        Ok((Stop::Surface, graze.map_or(lowest, |(_, craft)| craft)))
    }

    /// Flies to the surface, out to the sphere, or to where r·v makes the crossing `apsis`.
    fn half(&self, start: Craft, duration: f64, apsis: Crossing) -> Result<(Stop, Craft)> {
        let radius = |y: &[f64; 7]| Craft::from_array(0.0, y).state.r.norm();
        let outwards = if duration > 0.0 {
            Crossing::Rising
        } else {
            Crossing::Falling
        };
        let (surface, sphere) = (self.surface, self.sphere);
        let mut flight = self
            .propagator
            .fly_unchecked(start, start.time + duration)?;
        let event = flight.next_event(&[
            Event::new(Crossing::Either, &|_, y| radius(y) - surface),
            Event::new(outwards, &|_, y| radius(y) - sphere),
            Event::new(apsis, &|_, y| y[0] * y[3] + y[1] * y[4] + y[2] * y[5]),
        ]);
        let (time, state) = (flight.time(), flight.state());
        self.propagator.check(start.time, &state, time)?;
        let stop = match event? {
            Some(0) => Stop::Surface,
            Some(1) => Stop::Sphere,
            Some(_) => Stop::Apsis,
            None => return Err(Error::NotReached { goal: SPHERE, time }),
        };
        Ok((stop, Craft::from_array(time, &state)))
    }

    /// The period of a circle on the sphere, which is far longer than any way across it.
    fn longest(&self) -> f64 {
        TAU * (self.sphere.powi(3) / self.mu).sqrt()
    }

    fn check(&self) -> Result<()> {
        check::positive("mu", self.mu)?;
        check::positive("the radius of the surface", self.surface)?;
        let holds = self.sphere > self.surface && self.sphere.is_finite();
        check::that(
            holds,
            "the radius of the sphere",
            self.sphere,
            "finite, and above the surface",
        )?;
        check::finite("the periapsis burn", self.burn)?;
        Ok(())
    }

    fn check_start(&self, craft: &Craft) -> Result<()> {
        self.check()?;
        let radius = craft.state.r.norm();
        check::that(
            radius > self.surface,
            "the starting radius",
            radius,
            "above the surface",
        )?;
        self.propagator
            .check(craft.time, &craft.to_array(), craft.time)
    }

    fn check_inside(&self, radius: f64) -> Result<f64> {
        let rule = "inside the sphere of influence";
        Ok(check::that(
            radius < self.sphere,
            "the periapsis radius",
            radius,
            rule,
        )?)
    }
}

const SPHERE: &str = "the sphere of influence";
