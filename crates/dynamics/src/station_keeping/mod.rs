//! Holding a satellite at a Lagrange point of Earth and the Moon.
//!
//! ```
//! use periapse_dynamics::feedback::{ProportionalDerivative, Thruster};
//! use periapse_dynamics::station_keeping::{EarthMoon, StationKeeping};
//! use periapse_dynamics::three_body::Lagrange;
//!
//! let system = EarthMoon::point_masses().degree_two()?;
//! let keeping = StationKeeping::new(system, 1000.0, Thruster::new(0.1, 25.0)?, 1e6)?;
//! let hold = keeping.hold(Lagrange::L2, &ProportionalDerivative::new(0.2, 20.0)?)?;
//! assert!(hold.largest_error_m < 0.1 && hold.held_for == 1e6);
//! # Ok::<(), periapse_dynamics::Error>(())
//! ```
//!
//! # References
//! - Alonso Zotes (2011), chapter 3.

mod earth_moon;
mod lunar_orbit;

use periapse_astro_core::simd::{Mask, Real, Vec3};
use periapse_astro_core::time::Span;
use periapse_astro_core::{Body, State, Vector3, check};

use crate::Result;
use crate::feedback::{Controller, Thruster};
use crate::force::{Force, KM_PER_METRE, pull};
use crate::three_body::Lagrange;
pub use earth_moon::EarthMoon;
use earth_moon::Surroundings;

/// The full forces are worked out this often, in seconds: the Moon moves 0.3° meanwhile.
const STRETCH: f64 = 2000.0;
const MAX_PERIODS: f64 = 1e8;

/// How well a point was held. `R` is `f64`, or SIMD lanes.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Hold<R = f64> {
    /// The largest distance from the point, at the middle or end of a period.
    pub largest_error_m: R,
    /// The Δv spent.
    pub dv_m_s: R,
    /// The largest thrust.
    pub peak_thrust_n: R,
    /// The seconds flown, which fall short of the duration if the point was lost.
    pub held_for: R,
}

/// A satellite of constant mass that is to stay at a Lagrange point, from [`EarthMoon::START`].
#[derive(Clone, Debug)]
pub struct StationKeeping {
    system: EarthMoon,
    mass: f64,
    thruster: Thruster,
    periods: u64,
    start_offset: Vector3<f64>,
    lost_beyond: f64,
}

impl StationKeeping {
    /// For `duration` seconds, rounded to whole periods of the thruster.
    ///
    /// # Errors
    /// If the mass is not positive, the thruster's period is over an hour, the duration is not from
    /// 1 to 10⁸ periods, or the system's forces do not cover it.
    pub fn new(system: EarthMoon, mass: f64, thruster: Thruster, duration: f64) -> Result<Self> {
        let period = thruster.period();
        check::that(
            period <= 3600.0,
            "the control period",
            period,
            "at most 3600 s",
        )?;
        let periods = (check::positive("the duration", duration)? / period).round();
        let fits = (1.0..=MAX_PERIODS).contains(&periods);
        check::that(
            fits,
            "the number of control periods",
            periods,
            "from 1 to 1e8",
        )?;
        let (start, end) = (EarthMoon::START, EarthMoon::START + periods * period);
        system.check(Span { start, end })?;
        Ok(Self {
            system,
            mass: check::positive("the mass", mass)?,
            thruster,
            periods: periods as u64,
            start_offset: Vector3::zeros(),
            lost_beyond: 1000.0,
        })
    }

    /// Starts the satellite this far from the point, km, with the point's velocity.
    ///
    /// # Errors
    /// If the offset is not finite.
    pub fn start_offset(mut self, offset: Vector3<f64>) -> Result<Self> {
        check::finite("the offset at the start", offset.norm())?;
        self.start_offset = offset;
        Ok(self)
    }

    /// Ends the flight once the satellite is this far from the point: 1000 km at first.
    ///
    /// # Errors
    /// If the distance is not above 0 and at most 20,000 km.
    pub fn lost_beyond(mut self, distance: f64) -> Result<Self> {
        let holds = distance > 0.0 && distance <= 2e4;
        let (name, rule) = (
            "the distance at which a point is lost",
            "above 0 and at most 20000 km",
        );
        self.lost_beyond = check::that(holds, name, distance, rule)?;
        Ok(self)
    }

    /// The forces.
    pub fn system(&self) -> &EarthMoon {
        &self.system
    }

    /// The duration, in whole periods.
    pub fn duration(&self) -> f64 {
        self.periods as f64 * self.thruster.period()
    }

    /// Flies under `controller`, without allocating.
    ///
    /// # Errors
    /// If the controller gives a thrust that is not a number. Losing the point is not an error: see
    /// [`Hold::held_for`].
    pub fn hold(&self, point: Lagrange, controller: &(impl Controller + ?Sized)) -> Result<Hold> {
        self.trace(point, controller, |_, _| {})
    }

    /// [`Self::hold`], which shows `each` period's thrust in newtons and the offset at its end.
    #[doc(hidden)]
    pub fn trace(
        &self,
        point: Lagrange,
        controller: &(impl Controller + ?Sized),
        mut each: impl FnMut(Vector3<f64>, State),
    ) -> Result<Hold> {
        let mut each = |thrust: Vec3<f64>, [r, v]: [Vec3<f64>; 2]| {
            each(
                thrust.into(),
                State::new(Vector3::from(r), Vector3::from(v)),
            );
        };
        let hold = self.fly(point, controller, 0.0, &mut each)?;
        check::finite("the controller's thrust", hold.dv_m_s)?;
        Ok(hold)
    }

    /// [`Self::hold`] on the lanes of `like`, for a controller that differs from lane to lane. A
    /// thrust that is not a number gives NaN in its own lane.
    ///
    /// What is integrated is the offset from the point (Encke's method), by one leapfrog step a
    /// period, which is exact for the thrust.
    ///
    /// # Errors
    /// None at present: a fault shows as NaN in its lane.
    #[inline(always)]
    pub fn hold_lanes<R: Real>(
        &self,
        point: Lagrange,
        controller: &(impl Controller<R> + ?Sized),
        like: R,
    ) -> Result<Hold<R>> {
        self.fly(point, controller, like, &mut |_, _| {})
    }

    #[inline(always)]
    fn fly<R: Real>(
        &self,
        point: Lagrange,
        controller: &(impl Controller<R> + ?Sized),
        like: R,
        each: &mut impl FnMut(Vec3<R>, [Vec3<R>; 2]),
    ) -> Result<Hold<R>> {
        let (station, period) = (self.system.station(point)?, self.thruster.period());
        let surroundings = |periods: u64| {
            let time = EarthMoon::START + periods as f64 * period;
            self.system.surroundings(&station, time, self.mass)
        };
        let zero = like.constant(0.0);
        let mut motion = [self.start_offset, Vector3::zeros()].map(|v| Vec3::constant(like, &v));
        let mut hold = Hold {
            largest_error_m: like.constant(self.start_offset.norm() / KM_PER_METRE),
            dv_m_s: zero,
            peak_thrust_n: zero,
            held_for: zero,
        };
        let (mut flown, mut before) = (0, surroundings(0));
        while flown < self.periods {
            let held = hold
                .largest_error_m
                .at_most(self.lost_beyond / KM_PER_METRE);
            if !held.any() {
                break;
            }
            let count = Ord::min((STRETCH / period).ceil() as u64, self.periods - flown);
            flown += count;
            let after = surroundings(flown);
            let part = self.fly_stretch(controller, &mut motion, [&before, &after], count, each);
            let so_far = hold;
            for (sum, value) in [
                (
                    &mut hold.largest_error_m,
                    part.largest_error_m.max(so_far.largest_error_m),
                ),
                (&mut hold.dv_m_s, part.dv_m_s + so_far.dv_m_s),
                (
                    &mut hold.peak_thrust_n,
                    part.peak_thrust_n.max(so_far.peak_thrust_n),
                ),
                (&mut hold.held_for, like.constant(flown as f64 * period)),
            ] {
                *sum = R::select(held, value, *sum);
            }
            before = after;
        }
        Ok(hold)
    }

    /// Over a stretch the disturbance changes steadily, and the bodies stand at their mean places.
    #[inline(always)]
    fn fly_stretch<R: Real>(
        &self,
        controller: &(impl Controller<R> + ?Sized),
        [offset, velocity]: &mut [Vec3<R>; 2],
        [before, after]: [&Surroundings; 2],
        count: u64,
        each: &mut impl FnMut(Vec3<R>, [Vec3<R>; 2]),
    ) -> Hold<R> {
        let (like, period) = (offset.x, self.thruster.period());
        let [earth, moon] = [0, 1].map(|i| 0.5 * (before.from_bodies[i] + after.from_bodies[i]));
        let at_point = pull(Body::EARTH.mu, earth.into()) + pull(Body::MOON.mu, moon.into());
        let change = (after.disturbance - before.disturbance) / count as f64;
        let first = before.disturbance + 0.5 * change - Vector3::from(at_point);
        let tide = 0.5 * (before.tide + after.tide);
        let squeeze = like.constant(-tide.norm_squared());
        let (earth, moon) = (Vec3::constant(like, &earth), Vec3::constant(like, &moon));
        let tide = Vec3::constant(like, &tide);

        let (step, half) = (like.constant(period), like.constant(0.5 * period));
        let (to_error, per_newton) = (-1.0 / KM_PER_METRE, KM_PER_METRE / self.mass);
        let (to_error, per_newton) = (like.constant(to_error), like.constant(per_newton));
        let zero = like.constant(0.0);
        let (mut farthest, mut impulse, mut peak) = (zero, zero, zero);
        for index in 0..count {
            let thrust =
                (self.thruster).thrust_n(controller, *offset * to_error, *velocity * to_error);
            let middle = velocity.mul_add(half, *offset);
            let natural = pull(Body::EARTH.mu, earth + middle)
                + pull(Body::MOON.mu, moon + middle)
                + Vec3::constant(like, &(first + change * index as f64))
                + tide.mul_add(tide.dot(middle) * 3.0, middle * squeeze);
            let kick = thrust.mul_add(per_newton, natural) * step;
            *velocity = *velocity + kick;
            *offset = velocity.mul_add(half, middle);
            each(thrust, [*offset, *velocity]);

            let midway = kick.mul_add(step * 0.125, middle);
            farthest = offset
                .norm_squared()
                .max(midway.norm_squared())
                .max(farthest);
            let size = thrust.norm();
            (impulse, peak) = (size.mul_add(step, impulse), size.max(peak));
        }
        Hold {
            largest_error_m: farthest.sqrt() / KM_PER_METRE,
            dv_m_s: impulse / self.mass,
            peak_thrust_n: peak,
            held_for: step * count as f64,
        }
    }
}
