//! A low-thrust leg as a chain of conics and small impulses.

use periapse_astro_core::conic::{propagate, rocket_dv};
use periapse_astro_core::constants::G0;
use periapse_astro_core::{Vector3, check};
use periapse_dynamics::Craft;

use crate::Result;

/// A stretch of a leg with one setting of the engine.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Segment {
    /// Its length, s.
    pub duration: f64,
    /// The thrust as a share of the engine's. A length above 1 is flown as given, so that an
    /// optimiser may hold it as a constraint.
    pub throttle: Vector3<f64>,
}

/// Flies [`Segment`]s as conics, with all that each would burn given as an impulse at its middle.
///
/// Against continuous thrust, the error falls with the square of the segments' length.
///
/// A day's thrust at 1 au gains, over a coast, the Δv of the rocket equation:
///
/// ```
/// use periapse_lambert::astro_core::constants::{AU, DAY};
/// use periapse_lambert::astro_core::{Body, State, Vector3, conic};
/// use periapse_lambert::dynamics::Craft;
/// use periapse_lambert::{Segment, SimsFlanagan};
///
/// let start = Craft::new(0.0, State::new([AU, 0.0, 0.0], [0.0, 29.8, 0.0]), 1000.0);
/// let hour = Segment { duration: 3600.0, throttle: Vector3::y() };
/// let end = SimsFlanagan::new(Body::SUN.mu, 0.5, 3000.0)?.fly(&start, &[hour; 24])?;
///
/// let exhaust_m_s = 3000.0 * 9.806_65;
/// assert!((start.mass - end.mass - 0.5 * DAY / exhaust_m_s).abs() < 1e-9);
/// let coast = conic::propagate(Body::SUN.mu, &start.state, DAY)?;
/// let gain_m_s = 1e3 * (end.state.v - coast.v).norm();
/// assert!((gain_m_s - exhaust_m_s * (start.mass / end.mass).ln()).abs() < 0.01);
/// # Ok::<(), periapse_lambert::Error>(())
/// ```
///
/// # References
/// - Sims and Flanagan (1999), "Preliminary design of low-thrust interplanetary missions".
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SimsFlanagan {
    mu: f64,
    thrust_n: f64,
    specific_impulse: f64,
}

impl SimsFlanagan {
    /// An engine of this thrust (N) and specific impulse (s), about a centre of parameter `mu`.
    ///
    /// # Errors
    /// If an argument is not positive and finite.
    pub fn new(mu: f64, thrust_n: f64, specific_impulse: f64) -> Result<Self> {
        Ok(Self {
            mu: check::positive("mu", mu)?,
            thrust_n: check::positive("the thrust", thrust_n)?,
            specific_impulse: check::positive("the specific impulse", specific_impulse)?,
        })
    }

    /// The exhaust speed, km/s.
    pub fn exhaust_speed(&self) -> f64 {
        self.specific_impulse * G0
    }

    /// The mass burnt at full throttle, kg/s.
    pub fn mass_flow(&self) -> f64 {
        1e-3 * self.thrust_n / self.exhaust_speed()
    }

    /// The mass that `segments` burn, kg.
    pub fn propellant(&self, segments: &[Segment]) -> f64 {
        let burning = segments
            .iter()
            .map(|segment| segment.duration * segment.throttle.norm());
        self.mass_flow() * burning.sum::<f64>()
    }

    /// The craft after `segments`.
    ///
    /// # Errors
    /// If a duration is negative, a throttle is not finite, the mass runs out, or a conic cannot be
    /// propagated.
    pub fn fly(&self, start: &Craft, segments: &[Segment]) -> Result<Craft> {
        segments
            .iter()
            .try_fold(*start, |craft, segment| self.cross(craft, segment, 1.0))
    }

    /// The craft before `segments`, given the craft after them.
    ///
    /// # Errors
    /// As [`Self::fly`].
    pub fn fly_back(&self, end: &Craft, segments: &[Segment]) -> Result<Craft> {
        segments
            .iter()
            .try_rfold(*end, |craft, segment| self.cross(craft, segment, -1.0))
    }

    /// Position, velocity and mass flown forward from `start`, less those flown back from `end`,
    /// after half of the segments. It is zero on a leg that joins the two.
    ///
    /// # Errors
    /// As [`Self::fly`], or if the segments do not fill the time from `start` to `end`.
    pub fn mismatch(&self, start: &Craft, end: &Craft, segments: &[Segment]) -> Result<[f64; 7]> {
        let (first, second) = segments.split_at(segments.len() / 2);
        let (forward, backward) = (self.fly(start, first)?, self.fly_back(end, second)?);
        let (gap, length) = (backward.time - forward.time, end.time - start.time);
        let rule = "zero: the segments must fill the leg";
        check::that(
            gap.abs() <= 1e-6 + 1e-9 * length,
            "the time left over",
            gap,
            rule,
        )?;
        let (forward, backward) = (forward.to_array(), backward.to_array());
        Ok(std::array::from_fn(|index| {
            forward[index] - backward[index]
        }))
    }

    fn cross(&self, craft: Craft, segment: &Segment, sense: f64) -> Result<Craft> {
        let half = 0.5 * sense * check::non_negative("a segment's duration", segment.duration)?;
        let throttle = check::finite("the throttle", segment.throttle.norm())?;
        let before = check::positive("the mass", craft.mass)?;
        let after = before - sense * self.propellant(&[*segment]);
        check::positive("the mass left", after)?;
        let mut middle = propagate(self.mu, &craft.state, half)?;
        if throttle > 0.0 {
            let dv = rocket_dv(after.min(before) / after.max(before), self.specific_impulse)?;
            middle.v += segment.throttle * (sense * dv / throttle);
        }
        Ok(Craft::new(
            craft.time + 2.0 * half,
            propagate(self.mu, &middle, half)?,
            after,
        ))
    }
}
