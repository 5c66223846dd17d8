//! The frame that turns and pulses with two real bodies, and periodic orbits carried into their real forces.
//!
//! The secondary is at D(t) from the primary, at the distance d. A nondimensional position ρ stands for
//!
//!   r = d C (ρ − ρ₁),   ṙ = (ḋ/d) r + ω × r + d C ρ′ √(μ/d³)
//!
//! where the columns of C are along D, across it and along D × Ḋ; ρ₁ is the primary; ω = D × Ḋ / d²; and μ is
//! of both bodies. The slow turning of their plane is left out of ω.
//!
//! # References
//! - Park and Howell (2024), "Assessment of dynamical models for transitioning from the circular restricted
//!   three-body problem to an ephemeris model", for a time that runs at √(μ/d³).

use std::f64::consts::TAU;

use periapse_astro_core::ephemeris::Ephemeris;
use periapse_astro_core::time::Span;
use periapse_astro_core::{Matrix3, State, Vector3, check, frame};

use super::{Cr3bp, PeriodicOrbit};
use crate::force::Force;
use crate::integrate::Leg;
use crate::{Craft, MultipleShooting, Propagator, Result};

/// The most nondimensional time between patch points. Errors on a halo orbit grow about threefold in it.
const SPACING: f64 = 0.45;
/// Patch points stay at least this share of the orbit's greatest distance from the secondary. Nearer to it, a
/// small error in timing is a large one in the state.
const CLEAR: f64 = 0.5;
/// The steps in which the clock is followed through one radian of the primaries.
const TICKS: f64 = 50.0;
const MAX_REVOLUTIONS: f64 = 5000.0;

/// The rotating frame of two bodies on real paths. Inertial states are about the primary, in the axes of the path.
#[derive(Clone, Debug)]
pub struct SynodicFrame<E> {
    system: Cr3bp,
    mu: f64,
    secondary: E,
}

/// The frame at one time.
struct Snapshot {
    axes: Matrix3<f64>,
    distance: f64,
    /// The inertial velocity of a point that is fixed in the frame, for each km of its position.
    drift: Matrix3<f64>,
    /// Nondimensional time a second.
    rate: f64,
}

impl<E: Ephemeris> SynodicFrame<E> {
    /// For the gravitational parameters of the primary and of the secondary, which is on `path` about it.
    ///
    /// # Errors
    /// If a parameter is not positive, or the secondary is the heavier.
    pub fn new([primary, secondary]: [f64; 2], path: E) -> Result<Self> {
        let mu = check::positive("the primary's mu", primary)? + secondary;
        Ok(Self {
            system: Cr3bp::new(secondary / mu)?,
            mu,
            secondary: path,
        })
    }

    /// The three-body problem of these bodies.
    pub fn system(&self) -> Cr3bp {
        self.system
    }

    fn at(&self, time: f64) -> Result<Snapshot> {
        let state = self.secondary.state_at(time)?;
        let (distance, State { r, v }) = (state.r.norm(), state);
        Ok(Snapshot {
            axes: frame::rsw(&state)?,
            distance,
            drift: (r.cross(&v).cross_matrix() + Matrix3::identity() * r.dot(&v))
                / r.norm_squared(),
            rate: (self.mu / distance.powi(3)).sqrt(),
        })
    }

    /// The inertial state of the nondimensional `state` at `time`, in TDB seconds past J2000.
    ///
    /// # Errors
    /// Outside the span of the path, or if the state is not finite.
    pub fn to_inertial(&self, time: f64, &[x, y, z, vx, vy, vz]: &[f64; 6]) -> Result<State> {
        let now = self.at(time)?;
        let r = now.axes * Vector3::new(x + self.system.mu, y, z) * now.distance;
        let v = now.drift * r + now.axes * Vector3::new(vx, vy, vz) * (now.distance * now.rate);
        check::finite("the size of the state", r.norm() + v.norm())?;
        Ok(State::new(r, v))
    }

    /// The reverse of [`Self::to_inertial`].
    ///
    /// # Errors
    /// As that.
    pub fn to_rotating(&self, time: f64, State { r, v }: &State) -> Result<[f64; 6]> {
        check::finite("the size of the state", r.norm() + v.norm())?;
        let now = self.at(time)?;
        let place = now.axes.tr_mul(r) / now.distance;
        let speed = now.axes.tr_mul(&(v - now.drift * r)) / (now.distance * now.rate);
        Ok([
            place.x - self.system.mu,
            place.y,
            place.z,
            speed.x,
            speed.y,
            speed.z,
        ])
    }

    /// The path under `force` that is nearest to `orbit`, as patch points of a craft of `mass` kg. It starts at
    /// the start of `span` near [`PeriodicOrbit::state`], and covers `span`. Each point's flight ends within
    /// 10⁻¹¹ of the next, in the units of the frame.
    ///
    /// Its mean period is that of `orbit`, for a unit of time of `time_unit` seconds. The first and last
    /// revolutions are held by only one neighbour, so they stray most: ask for a few more than you need.
    ///
    /// # Errors
    /// If the path or the force does not cover `span` and half a period more, or that is not from 0 to 5000
    /// revolutions; and those of [`MultipleShooting::join`].
    pub fn carry(
        &self,
        orbit: &PeriodicOrbit,
        time_unit: f64,
        (force, mass): (impl Force, f64),
        span: Span,
    ) -> Result<Vec<Craft>> {
        let length = (span.end - span.start) / check::positive("the unit of time", time_unit)?;
        let revolutions = length / orbit.period();
        let holds = revolutions > 0.0 && revolutions <= MAX_REVOLUTIONS;
        check::that(
            holds,
            "the number of revolutions",
            revolutions,
            "above 0, and at most 5000",
        )?;
        let (samples, clock) = (
            self.samples(orbit)?,
            self.clock(span.start, time_unit, length + orbit.period())?,
        );
        let mut legs: Vec<Leg<7>> = Vec::new();
        for (turn, (phase, state)) in
            (0..).flat_map(|turn| samples.iter().map(move |it| (turn, it)))
        {
            let time = clock(f64::from(turn) * orbit.period() + phase);
            let craft = Craft::new(time, self.to_inertial(time, state)?, mass);
            legs.last_mut().into_iter().for_each(|it| it.end = time);
            legs.push(Leg::new(time, craft.to_array(), time));
            if time >= span.end {
                break;
            }
        }
        let size = self.at(span.start)?.distance;
        let speed = size / time_unit;
        // A unit of mass this small holds the mass still.
        MultipleShooting::new([size, size, size, speed, speed, speed, 1e-9 * mass])
            .join(&Propagator::new(force), &mut legs)?;
        Ok(legs
            .iter()
            .map(|it| Craft::from_array(it.time, &it.state))
            .collect())
    }

    /// The time and the state of the patch points of one revolution.
    fn samples(&self, orbit: &PeriodicOrbit) -> Result<Vec<(f64, [f64; 6])>> {
        let (path, count) = (
            orbit.trajectory()?,
            (orbit.period() / SPACING).ceil().max(5.0),
        );
        let at = |index| {
            let time = f64::from(index) * orbit.period() / count;
            Ok((time, path.state_at(time)?))
        };
        let mut samples = (0..count as u32).map(at).collect::<Result<Vec<_>>>()?;
        let distance = |it: &(f64, [f64; 6])| self.system.offsets(&it.1)[1].1.sqrt();
        let farthest = samples.iter().map(distance).fold(0.0, f64::max);
        samples.retain(|it| it.0 == 0.0 || distance(it) >= CLEAR * farthest);
        Ok(samples)
    }

    /// From nondimensional time, up to `length`, to the date. It is faster when the bodies are nearer, and on
    /// average keeps `time_unit`.
    fn clock(&self, start: f64, time_unit: f64, length: f64) -> Result<impl Fn(f64) -> f64> {
        let (step, mut readings) = (time_unit / TICKS, vec![0.0]);
        let end = self.secondary.span().end;
        // Whole months, over which the rate has its true mean.
        for tick in 0..((length / TAU).ceil() * TAU * TICKS) as usize {
            let rate = self.at((start + (tick as f64 + 0.5) * step).min(end))?.rate;
            readings.push(readings[tick] + rate * step);
        }
        let last = readings.len() - 1;
        let scale = readings[last] * TICKS / last as f64;
        Ok(move |time: f64| {
            let tick = readings
                .partition_point(|&it| it <= time * scale)
                .clamp(1, last)
                - 1;
            let share = (time * scale - readings[tick]) / (readings[tick + 1] - readings[tick]);
            start + (tick as f64 + share) * step
        })
    }
}
