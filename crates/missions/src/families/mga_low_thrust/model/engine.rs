//! Electric propulsion: a steady thrust, or thrusters on solar power.

use std::ops::RangeInclusive;

use periapse_astro_core::check;
use periapse_astro_core::constants::{AU, G0};
use periapse_astro_core::simd::Real;
use periapse_dynamics::segment::Propulsion;

use super::named::THRUSTERS;
use crate::input::unknown;
use crate::{Error, Result};

const MAX_THRUSTERS: u32 = 16;
/// For the search, one more thruster comes on over this share of the power on either side of its threshold.
const BLEND: f64 = 0.03;

/// What gives the thrust. A throttle below 1 is a share of the time at the full thrust, so it
/// leaves the exhaust speed as it is.
#[derive(Clone, Debug, PartialEq)]
pub struct Engine {
    source: Source,
    duty_cycle: f64,
}

#[derive(Clone, Debug, PartialEq)]
enum Source {
    /// N and kg/s.
    Steady([f64; 2]),
    Solar(Power, Thruster, u32),
}

/// Solar power, which falls with the square of the distance from the Sun.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Power {
    /// What the arrays give at 1 au.
    pub at_1_au_kw: f64,
    /// What the rest of the craft takes. Default: 0.
    pub bus_kw: f64,
    /// The share of the remainder that is held back. Default: 0.
    pub margin: f64,
}

/// One throttled thruster.
#[derive(Clone, Debug, PartialEq)]
pub struct Thruster {
    power_kw: [f64; 2],
    thrust_mn: Vec<f64>,
    flow_mg_s: Vec<f64>,
}

impl Power {
    /// Arrays that give so much at 1 au.
    pub fn new(at_1_au_kw: f64) -> Self {
        Self {
            at_1_au_kw,
            bus_kw: 0.0,
            margin: 0.0,
        }
    }

    #[inline(always)]
    fn available<R: Real>(&self, distance: R) -> R {
        (distance.square().recip() * (self.at_1_au_kw * AU * AU) - self.bus_kw)
            * (1.0 - self.margin)
    }
}

impl Thruster {
    /// One that takes this range of power, with its thrust and flow as polynomials in kW, from the
    /// constant up.
    ///
    /// # Errors
    /// If the range is not positive and rising, or a polynomial is not positive all over it.
    pub fn new(
        power_kw: RangeInclusive<f64>,
        thrust_mn: Vec<f64>,
        flow_mg_s: Vec<f64>,
    ) -> Result<Self> {
        let (least, most) = power_kw.into_inner();
        check::positive("the thruster's least power", least)?;
        let holds = (least..f64::INFINITY).contains(&most);
        check::that(
            holds,
            "the thruster's most power",
            most,
            "finite, and at least its least",
        )?;
        let thruster = Self {
            power_kw: [least, most],
            thrust_mn,
            flow_mg_s,
        };
        for step in 0..=100 {
            let [thrust, flow] = thruster.at(least + (most - least) * f64::from(step) / 100.0);
            check::positive("the thrust in N, within the range of power", thrust)?;
            check::positive("the flow in kg/s, within the range of power", flow)?;
        }
        Ok(thruster)
    }

    /// `NSTAR`, `XIPS-25`, `BPT-4000 high thrust`, `BPT-4000 high Isp`, `NEXT-C high thrust` or
    /// `NEXT-C high Isp`, in any letter case.
    ///
    /// # Errors
    /// [`Error::Lookup`] for any other name.
    pub fn named(name: &str) -> Result<Self> {
        match THRUSTERS
            .iter()
            .find(|it| it.0.eq_ignore_ascii_case(name.trim()))
        {
            Some((_, [least, most], thrust, flow)) => {
                Self::new(*least..=*most, thrust.to_vec(), flow.to_vec())
            }
            None => Err(Error::Lookup(unknown(
                "thruster",
                name,
                THRUSTERS.map(|it| it.0),
            ))),
        }
    }

    /// N and kg/s, at the nearest power within its range.
    #[inline(always)]
    fn at<R: Real>(&self, kw: R) -> [R; 2] {
        let (kw, mut sums) = (
            kw.max(self.power_kw[0]).min(self.power_kw[1]),
            [kw.constant(0.0); 2],
        );
        for (sum, coefficients) in sums.iter_mut().zip([&self.thrust_mn, &self.flow_mg_s]) {
            for &coefficient in coefficients.iter().rev() {
                *sum = *sum * kw + coefficient;
            }
        }
        [sums[0] * 1e-3, sums[1] * 1e-6]
    }

    /// The power above which so many run: more than one fewer can take, and enough for each.
    fn threshold(&self, running: u32) -> f64 {
        (f64::from(running - 1) * self.power_kw[1]).max(f64::from(running) * self.power_kw[0])
    }
}

impl Engine {
    /// The same thrust everywhere, at this specific impulse in seconds.
    ///
    /// # Errors
    /// If either is not positive and finite.
    pub fn steady(thrust_n: f64, specific_impulse: f64) -> Result<Self> {
        let exhaust_m_s = check::positive("the specific impulse", specific_impulse)? * G0 * 1e3;
        Ok(Self {
            source: Source::Steady([
                check::positive("the thrust", thrust_n)?,
                thrust_n / exhaust_m_s,
            ]),
            duty_cycle: 1.0,
        })
    }

    /// Up to `count` thrusters. The fewest that can take the power run, and share it equally.
    ///
    /// # Errors
    /// A power that is negative, a margin of 1 or more, or a count outside 1 to 16.
    pub fn solar(power: Power, thruster: Thruster, count: u32) -> Result<Self> {
        check::positive("the power at 1 au", power.at_1_au_kw)?;
        check::non_negative("the bus's power", power.bus_kw)?;
        let margin = power.margin;
        check::that(
            (0.0..1.0).contains(&margin),
            "the margin",
            margin,
            "from 0 to below 1",
        )?;
        let holds = (1..=MAX_THRUSTERS).contains(&count);
        check::that(
            holds,
            "the number of thrusters",
            count.into(),
            "from 1 to 16",
        )?;
        Ok(Self {
            source: Source::Solar(power, thruster, count),
            duty_cycle: 1.0,
        })
    }

    /// Sets the share of the time for which it may run.
    ///
    /// # Errors
    /// Unless that is above 0 and at most 1.
    pub fn duty_cycle(mut self, share: f64) -> Result<Self> {
        let holds = share > 0.0 && share <= 1.0;
        self.duty_cycle = check::that(holds, "the duty cycle", share, "above 0 and at most 1")?;
        Ok(self)
    }

    /// The kW for its thrusters `distance` km from the Sun, if it has solar power.
    pub fn power(&self, distance: f64) -> Option<f64> {
        match &self.source {
            Source::Steady(_) => None,
            Source::Solar(power, ..) => Some(power.available(distance).max(0.0)),
        }
    }

    /// Its most thrust, N, and the flow at that, kg/s, `distance` km from the Sun.
    pub fn performance(&self, distance: f64) -> [f64; 2] {
        self.with_running(self.running(distance), distance)
    }

    /// The thrusters that run.
    pub(crate) fn running(&self, distance: f64) -> u32 {
        let Source::Solar(power, thruster, count) = &self.source else {
            return 1;
        };
        let available = power.available(distance);
        (1..=*count)
            .take_while(|&it| available > thruster.threshold(it))
            .last()
            .unwrap_or(0)
    }

    #[inline(always)]
    pub(crate) fn with_running<R: Real>(&self, running: u32, distance: R) -> [R; 2] {
        let (share, [thrust, flow]) = match &self.source {
            Source::Steady(steady) => (1.0, steady.full(distance)),
            Source::Solar(power, thruster, _) => (
                f64::from(running),
                thruster.at(power.available(distance) / f64::from(running.max(1))),
            ),
        };
        [
            thrust * (share * self.duty_cycle),
            flow * (share * self.duty_cycle),
        ]
    }

    /// As it is at one `distance` from the Sun, for a mission about a planet.
    pub(crate) fn fixed_at(&self, distance: f64) -> Self {
        Self {
            source: Source::Steady(self.performance(distance)),
            duty_cycle: 1.0,
        }
    }

    /// With one thruster at its most power, km/s.
    pub(crate) fn exhaust_speed(&self) -> f64 {
        let [thrust, flow] = match &self.source {
            Source::Steady(steady) => *steady,
            Source::Solar(_, thruster, _) => thruster.at(f64::MAX),
        };
        1e-3 * thrust / flow
    }
}

/// [`Engine::performance`], with its steps made smooth.
impl Propulsion for Engine {
    #[inline(always)]
    fn full<R: Real>(&self, distance: R) -> [R; 2] {
        let Source::Solar(power, thruster, count) = &self.source else {
            return self.with_running(1, distance);
        };
        let (available, mut blend) = (power.available(distance), [distance.constant(0.0); 2]);
        for running in 1..=*count {
            let above =
                available * (0.5 / (BLEND * thruster.threshold(running))) + (0.5 - 0.5 / BLEND);
            let above = above.max(0.0).min(1.0);
            let weight = above.square() * (above * -2.0 + 3.0);
            for (sum, own) in blend.iter_mut().zip(self.with_running(running, distance)) {
                *sum = *sum + (own - *sum) * weight;
            }
        }
        blend
    }
}
