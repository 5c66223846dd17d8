//! A craft flown under any forces.

use periapse_astro_core::simd::{Real, Vec3};
use periapse_astro_core::time::Span;
use periapse_astro_core::{State, check};

use crate::Result;
use crate::force::{Force, Point};
use crate::integrate::{Flight, Leg, Model, RungeKutta, Stepper, Transition};

/// A spacecraft at one moment.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Craft {
    /// TDB seconds past J2000.
    pub time: f64,
    /// Position and velocity.
    pub state: State,
    /// Mass, kg.
    pub mass: f64,
}

impl Craft {
    /// A craft of `mass` kg that has `state` at `time`.
    pub fn new(time: f64, state: State, mass: f64) -> Self {
        Self { time, state, mass }
    }

    /// From the integrators' `[x, y, z, vx, vy, vz, mass]`.
    pub fn from_array(time: f64, &[x, y, z, vx, vy, vz, mass]: &[f64; 7]) -> Self {
        Self::new(time, State::new([x, y, z], [vx, vy, vz]), mass)
    }

    /// The integrators' `[x, y, z, vx, vy, vz, mass]`.
    pub fn to_array(&self) -> [f64; 7] {
        let State { r, v } = self.state;
        [r.x, r.y, r.z, v.x, v.y, v.z, self.mass]
    }
}

/// Flies a [`Craft`] under a [`Force`]. It is a [`Model`] of `[x, y, z, vx, vy, vz, mass]`.
#[derive(Clone, Debug)]
pub struct Propagator<F> {
    force: F,
    pub(crate) integrator: RungeKutta,
}

impl<F: Force> Propagator<F> {
    /// Flies under `force` with DOP853 at a tolerance of 1e-14.
    pub fn new(force: F) -> Self {
        let integrator = RungeKutta::dop853().tolerance(1e-14);
        Self { force, integrator }
    }

    /// Sets the integrator.
    #[must_use]
    pub fn integrator(self, integrator: RungeKutta) -> Self {
        Self { integrator, ..self }
    }

    /// The force.
    pub fn force(&self) -> &F {
        &self.force
    }

    /// The craft at the time `end`, which may be earlier.
    ///
    /// # Errors
    /// As [`Self::fly`], then as [`Flight::step`]. A craft that burns all its mass stalls.
    pub fn propagate(&self, craft: &Craft, end: f64) -> Result<Craft> {
        Ok(Craft::from_array(end, &self.fly(craft, end)?.finish()?))
    }

    /// Begins what [`Self::propagate`] does, for dense output and events.
    ///
    /// # Errors
    /// If the mass is not positive, or [`Force::check`] or [`RungeKutta::fly`] refuses the flight.
    pub fn fly<'a>(
        &'a self,
        craft: &Craft,
        end: f64,
    ) -> Result<Flight<impl Stepper<7> + use<'a, F>, 7>> {
        self.check(craft.time, &craft.to_array(), end)?;
        self.fly_unchecked(*craft, end)
    }

    /// For a flight that an event will end, at a time not yet known.
    pub(crate) fn fly_unchecked(
        &self,
        craft: Craft,
        end: f64,
    ) -> Result<Flight<impl Stepper<7>, 7>> {
        let rates = |time, state: &[f64; 7]| self.derivative(time, state);
        self.integrator
            .fly(rates, craft.time, craft.to_array(), end)
    }

    /// The state at `end` and its transition matrix.
    ///
    /// # Errors
    /// As [`Self::propagate`], or if the matrix overflows.
    pub fn transition(&self, craft: &Craft, end: f64) -> Result<Transition<7>> {
        self.integrator
            .transition(self, craft.time, craft.to_array(), end)
    }

    /// Flies each of `legs` on SIMD lanes: see [`RungeKutta::integrate_batch`].
    ///
    /// # Errors
    /// That of the first leg that fails, as in [`Self::propagate`].
    pub fn propagate_batch(&self, legs: &mut [Leg<7>]) -> Result<()> {
        self.integrator.integrate_batch(self, legs)
    }
}

impl<F: Force> Model<7> for Propagator<F> {
    #[inline(always)]
    fn derivative<R: Real>(&self, time: R, state: &[R; 7]) -> [R; 7] {
        time.outline(
            #[inline(always)]
            || {
                let &[x, y, z, vx, vy, vz, mass] = state;
                let (r, v) = (Vec3::new(x, y, z), Vec3::new(vx, vy, vz));
                let point = Point::new(time, r, v, mass.or_nan(mass.greater(0.0)));
                let a = self.force.acceleration(&point);
                [vx, vy, vz, a.x, a.y, a.z, self.force.mass_rate(&point)]
            },
        )
    }

    fn check(&self, start: f64, state: &[f64; 7], end: f64) -> Result<()> {
        check::finite("the start time", start)?;
        check::finite("the end time", end)?;
        check::positive("the mass", state[6])?;
        let (start, end) = (start.min(end), start.max(end));
        self.force.check(Span { start, end })
    }
}
