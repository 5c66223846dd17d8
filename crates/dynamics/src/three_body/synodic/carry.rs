//! Carries a periodic orbit into the forces of real bodies: stacks its revolutions, and joins them.
//!
//! A wide orbit pulses with the distance d of the bodies. One that is deep in the secondary's well
//! keeps its size and its period. So the guess takes as its unit of length ℓ = dˢ d̄¹⁻ˢ, and its time
//! runs at √(μ/ℓ³). Here d̄ is the mean of d, and s is the cube of the orbit's reach over Hill's
//! radius, up to 1: about the ratio of the tide to the secondary's own pull.

use std::f64::consts::TAU;

use periapse_astro_core::ephemeris::Ephemeris;
use periapse_astro_core::time::Span;
use periapse_astro_core::{State, Vector3, check};

use super::SynodicFrame;
use crate::force::Force;
use crate::integrate::{Leg, Model, RungeKutta};
use crate::three_body::PeriodicOrbit;
use crate::{Craft, MultipleShooting, Propagator, Result};

/// The most nondimensional time between the first patch points. Errors on a halo orbit grow about
/// threefold in it.
const SPACING: f64 = 0.45;
/// Those points keep this share of the orbit's reach from the secondary. Nearer to it, a small
/// error in timing is a large one in the state.
const CLEAR: f64 = 0.5;
/// The defects that may be left between them, and between the final points, over the reach.
const TOLERANCES: [f64; 2] = [1e-7, 1e-9];
/// The integrator's steps between the final points.
const STEPS: usize = 10;
/// The steps in which the clock is followed through one radian of the bodies.
const TICKS: f64 = 50.0;
const MAX_RADIANS: f64 = 10_000.0;
const MAX_REVOLUTIONS: f64 = 5000.0;

/// One revolution.
struct Pattern {
    /// The nondimensional time and state of each patch point.
    samples: Vec<(f64, [f64; 6])>,
    /// The greatest distance from the secondary.
    reach: f64,
    /// s.
    pulse: f64,
}

impl Pattern {
    fn of(orbit: &PeriodicOrbit) -> Result<Self> {
        let (path, system) = (orbit.trajectory()?, orbit.system());
        let count = (orbit.period() / SPACING).ceil().max(5.0);
        let at = |index| {
            let time = f64::from(index) * orbit.period() / count;
            Ok((time, path.state_at(time)?))
        };
        let mut samples = (0..count as u32).map(at).collect::<Result<Vec<_>>>()?;
        let distance = |it: &(f64, [f64; 6])| system.offsets(&it.1)[1].1.sqrt();
        let reach = samples.iter().map(distance).fold(0.0, f64::max);
        samples.retain(|it| distance(it) >= CLEAR * reach);
        Ok(Self {
            samples,
            reach,
            pulse: (3.0 * reach.powi(3) / system.mu).min(1.0),
        })
    }
}

/// Dates, and nondimensional times.
struct Clock {
    table: Vec<[f64; 2]>,
    mean_distance: f64,
}

impl Clock {
    /// From one column to the other, along straight lines.
    fn convert(&self, value: f64, [from, to]: [usize; 2]) -> f64 {
        let next = (self.table).partition_point(|it| it[from] <= value);
        let next = next.clamp(1, self.table.len() - 1);
        let (before, after) = (self.table[next - 1], self.table[next]);
        let share = (value - before[from]) / (after[from] - before[from]);
        before[to] + (after[to] - before[to]) * share
    }

    fn reading(&self, date: f64) -> f64 {
        self.convert(date, [0, 1])
    }

    fn date(&self, reading: f64) -> f64 {
        self.convert(reading, [1, 0])
    }
}

impl<E: Ephemeris> SynodicFrame<E> {
    /// A path under `force` that stays near `orbit`, as the patch points within `span` of a craft of
    /// `mass` kg. At the time `epoch` it is near [`PeriodicOrbit::state`], and it keeps step with
    /// `orbit` as the secondary goes round. Each point's flight ends at the next to 10⁻⁹ of the
    /// orbit's reach from the secondary: 7 cm for a lunar halo orbit.
    ///
    /// The first and last revolutions are held from one side only, so they stray most: ask for two
    /// more at each end than you need.
    ///
    /// # Errors
    /// If the mass is not positive, `epoch` is outside `span`, or the path or the force does not
    /// cover `span`; if `span` is over 10,000 radians of the secondary, or does not hold from 1 to
    /// 5000 revolutions; and those of [`MultipleShooting::join`].
    pub fn carry(
        &self,
        orbit: &PeriodicOrbit,
        epoch: f64,
        (force, mass): (impl Force, f64),
        span: Span,
    ) -> Result<Vec<Craft>> {
        check::positive("the mass", mass)?;
        check::that(span.contains(epoch), "the epoch", epoch, "within the span")?;
        let (pattern, period) = (Pattern::of(orbit)?, orbit.period());
        let clock = self.clock(span, pattern.pulse)?;
        let zero = clock.reading(epoch);
        let [first, last] = [span.start, span.end].map(|it| (clock.reading(it) - zero) / period);
        let (turns, rule) = (last - first, "from 1 to 5000");
        let holds = (1.0..=MAX_REVOLUTIONS).contains(&turns);
        check::that(holds, "the number of revolutions", turns, rule)?;

        let mut legs: Vec<Leg<7>> = Vec::new();
        for turn in first.floor() as i32..=last as i32 {
            for (phase, state) in &pattern.samples {
                let time = clock.date(zero + f64::from(turn) * period + phase);
                if span.contains(time) {
                    let state = self.guess(time, state, pattern.pulse, clock.mean_distance)?;
                    legs.last_mut().into_iter().for_each(|it| it.end = time);
                    legs.push(Leg::new(
                        time,
                        Craft::new(time, state, mass).to_array(),
                        time,
                    ));
                }
            }
        }

        let size = pattern.reach * clock.mean_distance;
        let speed = size * TAU * turns / (span.end - span.start);
        // A unit of mass this small holds the mass still.
        let shooting = MultipleShooting::new([size, size, size, speed, speed, speed, 1e-9 * mass]);
        let flight = Propagator::new(force);
        shooting.tolerance(TOLERANCES[0]).join(&flight, &mut legs)?;
        let mut legs = subdivided(&flight, &legs)?;
        shooting.tolerance(TOLERANCES[1]).join(&flight, &mut legs)?;
        let point = |leg: &Leg<7>| Craft {
            mass,
            ..Craft::from_array(leg.time, &leg.state)
        };
        Ok(legs.iter().map(point).collect())
    }

    /// As [`Self::to_inertial`], with ℓ in place of d about the secondary.
    fn guess(&self, time: f64, state: &[f64; 6], pulse: f64, mean: f64) -> Result<State> {
        let (now, &[x, y, z, vx, vy, vz]) = (self.at(time)?, state);
        let length = mean * (now.distance / mean).powf(pulse);
        let r = now.axes * Vector3::new(x - 1.0 + self.system.mu, y, z) * length;
        let own = now.axes * Vector3::new(vx, vy, vz) * (self.mu / length).sqrt();
        let v = now.spin.cross(&r) + r * (pulse * now.swell) + own;
        Ok(State::new(now.secondary.r + r, now.secondary.v + v))
    }

    /// It is scaled so that over `span` it gains just the angle through which the bodies turn.
    fn clock(&self, span: Span, pulse: f64) -> Result<Clock> {
        self.secondary.span().check(span.end)?;
        let length = (span.end - span.start) * self.at(span.start)?.rate;
        let (holds, rule) = (
            length > 0.0 && length <= MAX_RADIANS,
            "above 0, and at most 10,000",
        );
        check::that(holds, "the span in radians of the secondary", length, rule)?;
        let ticks = (length * TICKS).ceil();
        let step = (span.end - span.start) / ticks;
        let mut table = vec![[span.start, 0.0]];
        let (mut reading, mut angle, mut mean_distance) = (0.0, 0.0, 0.0);
        for tick in 1..=ticks as u32 {
            let time = span.start + f64::from(tick) * step;
            let middle = self.at(time - 0.5 * step)?;
            reading += middle.rate.powf(pulse);
            angle += middle.spin.norm() * step;
            mean_distance += middle.distance / ticks;
            table.push([time, reading]);
        }
        table.iter_mut().for_each(|it| it[1] *= angle / reading);
        Ok(Clock {
            table,
            mean_distance,
        })
    }
}

/// A date is rounded to 10⁻⁷ s, which shakes the secondary, and a close pass magnifies that to
/// decimetres. Short legs keep this noise below the tolerance.
fn subdivided(model: &impl Model<7>, legs: &[Leg<7>]) -> Result<Vec<Leg<7>>> {
    let (integrator, mut pieces) = (RungeKutta::dop853().tolerance(1e-13), Vec::new());
    for leg in legs {
        let rates = |time, state: &[f64; 7]| model.derivative(time, state);
        let path = (integrator.fly(rates, leg.time, leg.state, leg.end)?).record()?;
        let (nodes, steps) = (path.nodes(), path.nodes().len() - 1);
        let count = steps.div_ceil(STEPS).max(1);
        pieces.extend((0..count).map(|piece| {
            let [from, to] = [piece, piece + 1].map(|it| nodes[it * steps / count]);
            Leg::new(from.0, from.1, to.0)
        }));
    }
    Ok(pieces)
}
