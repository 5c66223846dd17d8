//! One route's parameters, and the ends of its legs that they fix.

use std::f64::consts::{FRAC_PI_2, PI};

use periapse_astro_core::constants::{DAY, G0};
use periapse_astro_core::simd::Vec3;
use periapse_astro_core::{Matrix3, State, flyby, frame};

use super::engine::Engine;
use crate::Result;
use crate::bodies::equator_of;
use crate::patched::spheres::Sphere;
use crate::patched::{Arrival, Plan};
use crate::search::batch::{mjd2000_of, time_of};

const FREE: [f64; 2] = [f64::NEG_INFINITY, f64::INFINITY];
/// A leg that returns to its body has at least so many sphere radii of excess speed for each radian of
/// the body's orbit, or it would just follow the body.
const LEAVING: f64 = 3.0;

/// What all of a plan's routes share.
#[derive(Clone, Debug)]
pub(crate) struct Vehicle {
    pub engine: Engine,
    /// Before the launch, if there is no launcher.
    pub mass: Option<f64>,
    pub launch_v_inf: [f64; 2],
    /// That of the engine which enters and leaves orbits, s.
    pub chemical_specific_impulse: f64,
    /// Whether the objective is the duration.
    pub is_timed: bool,
    /// Whether that is a second objective, so that searches may limit it.
    pub is_traded: bool,
}

/// The first of three parameters of an excess velocity: its speed, right ascension and declination.
/// With none, it is zero.
pub(crate) type Excess = Option<usize>;

/// Where a leg's parameters are.
#[derive(Clone, Debug)]
pub(crate) struct LegLayout {
    /// The days of the stay before it.
    pub stay: Option<usize>,
    /// Unless it starts with a flyby.
    pub start: Excess,
    /// Of the flyby before it: the lowest periapsis over its own, and then its plane angle.
    pub flyby: Option<usize>,
    /// The logarithm of its first mass, unless it is the first leg.
    pub mass: Option<usize>,
    pub days: usize,
    pub end: Excess,
    /// The date on which it must end.
    pub date: Option<usize>,
}

/// An itinerary with its parameters. The first is the launch, in MJD2000.
#[derive(Clone, Debug)]
pub(crate) struct Route {
    pub plan: Plan,
    pub craft: Vehicle,
    pub ranges: Vec<[f64; 2]>,
    pub legs: Vec<LegLayout>,
    /// The days of the whole mission, if they are limited.
    pub duration: Option<usize>,
    /// The axes of every excess velocity, in which the launch's declination is limited.
    pub equator: Matrix3<f64>,
    /// That of a circular orbit at the first body, km/s.
    pub speed: f64,
}

/// How a leg starts, and where it must end.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ends {
    pub times: [f64; 2],
    pub states: [State; 2],
    pub mass: f64,
    /// The logarithm of the mass ratio of the burns that follow it.
    pub burnt: f64,
}

impl Route {
    pub fn new(plan: Plan, craft: Vehicle) -> Result<Self> {
        let dates = plan.dates();
        let distance = |index: usize| {
            plan.body(index)
                .ephemeris
                .state_at(dates[index].start)
                .map(|it| it.r.norm())
        };
        let speed = (plan.centre_mu / distance(0)?).sqrt();
        let mut ranges = vec![[plan.window.start, plan.window.end].map(mjd2000_of)];
        let mut push = |more: &[[f64; 2]]| {
            ranges.extend(more);
            ranges.len() - more.len()
        };
        let mut legs = Vec::new();
        for (index, leg) in plan.legs.iter().enumerate() {
            let before = plan.stay_before(index);
            let stay = before.map(|stay| push(&[[*stay.days.start(), *stay.days.end()]]));
            let start = match before {
                _ if index == 0 => {
                    let most = plan.max_c3().map_or(f64::INFINITY, f64::sqrt);
                    let speeds = craft.launch_v_inf.map(|speed| speed.min(most));
                    let declinations = plan
                        .launch
                        .allowed_declinations()
                        .map(|it| it.map(f64::to_radians));
                    (speeds[1] > 0.0).then(|| push(&[speeds, FREE, declinations.unwrap_or(FREE)]))
                }
                Some(stay) if stay.arrival != Arrival::Rendezvous => {
                    Some(push(&[[0.0, 2.0 * speed], FREE, FREE]))
                }
                _ => None,
            };
            let mut flyby = None;
            if index > 0 && before.is_none() {
                let (body, rules) = (plan.body(index), &plan.legs[index - 1].flyby);
                let highest = Sphere::of(&plan, index).highest_periapsis(body, distance(index)?);
                let lowest = rules.periapsis_radii.start() * body.radius;
                // The sphere changes along an eccentric orbit.
                flyby = Some(push(&[[(1.5 * lowest / highest).min(1.0), 1.0], FREE]));
            }
            let mass = (index > 0).then(|| push(&[FREE]));
            let coasts: f64 = leg.coast_days.iter().sum();
            let days = push(&[[leg.tof_days.start().max(coasts), *leg.tof_days.end()]]);
            let is_last = index + 1 == plan.legs.len();
            let arrival =
                (leg.stay.as_ref().map(|it| it.arrival)).or(is_last.then_some(plan.arrival));
            let returns =
                |index: usize| index < plan.legs.len() && Sphere::of(&plan, index).is_return;
            let mut speeds = [
                0.0,
                plan.limits
                    .max_arrival_v_inf
                    .filter(|_| is_last)
                    .unwrap_or(2.0 * speed),
            ];
            if arrival.is_none() && (returns(index) || returns(index + 1)) {
                let own = (plan.centre_mu / distance(index + 1)?).sqrt();
                speeds[0] = LEAVING * (leg.to.mu / plan.centre_mu).powf(0.4) * own;
            }
            let end = (arrival != Some(Arrival::Rendezvous)).then(|| push(&[speeds, FREE, FREE]));
            let date = leg
                .arrive
                .map(|it| push(&[[it.start, it.end].map(mjd2000_of)]));
            legs.push(LegLayout {
                stay,
                start,
                flyby,
                mass,
                days,
                end,
                date,
            });
        }
        let longest = (plan.limits.max_duration_days).or(craft.is_traded.then_some(f64::MAX));
        let duration = longest.map(|days| push(&[[0.0, days]]));
        Ok(Self {
            equator: equator_of(&plan.from.name, plan.window.start),
            plan,
            craft,
            ranges,
            legs,
            duration,
            speed,
        })
    }

    /// Which parameters are the launch date, and each leg's stay and flight time.
    pub fn times(&self) -> impl Iterator<Item = usize> {
        let of_legs = (self.legs.iter()).flat_map(|at| at.stay.into_iter().chain([at.days]));
        [0].into_iter().chain(of_legs)
    }

    /// The number of dates and excess velocities that are free, which is a measure of its minima.
    pub fn freedom(&self) -> u64 {
        let dates = self
            .times()
            .filter(|&it| self.ranges[it][0] < self.ranges[it][1]);
        let excesses = self
            .legs
            .iter()
            .flat_map(|at| [at.start, at.end, at.flyby])
            .flatten();
        (dates.count() + excesses.count()) as u64
    }

    /// Shortens or lengthens the times before each fixed date, and within the longest duration, as
    /// far as their ranges allow.
    pub fn keep_dates(&self, parameters: &mut [f64]) {
        let times: Vec<_> = self.times().collect();
        let fit = |parameters: &mut [f64], own: &[usize], target: usize| {
            let [low, high] = self.ranges[target];
            let sum: f64 = own.iter().map(|&it| parameters[it]).sum();
            let end = usize::from(sum < low);
            let room: f64 = own
                .iter()
                .map(|&it| self.ranges[it][end] - parameters[it])
                .sum();
            parameters[target] = sum.max(low).min(high);
            let share = if room == 0.0 {
                0.0
            } else {
                ((parameters[target] - sum) / room).clamp(0.0, 1.0)
            };
            for &it in own {
                parameters[it] += share * (self.ranges[it][end] - parameters[it]);
            }
        };
        self.duration
            .inspect(|&it| fit(parameters, &times[1..], it));
        for at in &self.legs {
            let before = times.partition_point(|&it| it <= at.days);
            at.date.inspect(|&it| fit(parameters, &times[..before], it));
        }
    }

    /// The ends of each leg.
    pub fn ends(&self, parameters: &[f64]) -> Vec<Ends> {
        let (plan, mut time) = (&self.plan, time_of(parameters[0]));
        let speed = |excess: Excess| excess.map_or(0.0, |first| parameters[first]);
        let excess = |excess: Excess| match excess.map(|first| &parameters[first..first + 3]) {
            Some(&[speed, ascension, declination]) => {
                self.equator
                    .tr_mul(&frame::direction(ascension, declination))
                    * speed
            }
            _ => Default::default(),
        };
        let exhaust = self.craft.chemical_specific_impulse * G0;
        let mut all: Vec<Ends> = Vec::with_capacity(self.legs.len());
        for (index, (leg, at)) in plan.legs.iter().zip(&self.legs).enumerate() {
            time += at.stay.map_or(0.0, |stay| parameters[stay] * DAY);
            let (body, start) = (plan.body(index), time);
            let mut from = self.locate(index, start);
            from.v += match at.flyby {
                Some(first) => {
                    let lowest = plan.legs[index - 1].flyby.periapsis_radii.start() * body.radius;
                    let v_in = Vec3::from(all[index - 1].states[1].v - from.v);
                    let (periapsis, angle) = (lowest / parameters[first], parameters[first + 1]);
                    flyby::generic::unpowered(body.mu, v_in, from.v.into(), periapsis, angle).into()
                }
                None => excess(at.start),
            };
            time += parameters[at.days] * DAY;
            let mut to = self.locate(index + 1, time);
            to.v += excess(at.end);
            let burns = match (&leg.stay, self.legs.get(index + 1)) {
                (Some(stay), Some(next)) => {
                    [at.end, next.start].map(|it| stay.arrival.burn(leg.to.mu, speed(it)))
                }
                (_, None) => [plan.arrival.burn(leg.to.mu, speed(at.end)), 0.0],
                _ => [0.0; 2],
            };
            all.push(Ends {
                times: [start, time],
                states: [from, to],
                mass: at
                    .mass
                    .map_or_else(|| self.launch_mass(parameters), |it| parameters[it].exp()),
                burnt: (burns[0] + burns[1]) / exhaust,
            });
        }
        all
    }

    /// A search may stray outside the dates that its limits allow, so there a body is where it was last known.
    pub fn locate(&self, body: usize, time: f64) -> State {
        let path = &self.plan.body(body).ephemeris;
        path.state_unchecked(time.max(path.span().start).min(path.span().end))
    }

    /// About the most that the craft may weigh.
    pub fn heaviest(&self) -> f64 {
        let lifted = self
            .plan
            .launch
            .launcher
            .as_ref()
            .map(|it| it.lift(0.0, 0.0)[0]);
        self.craft.mass.or(lifted).unwrap_or(0.0).max(1e-3)
    }

    fn launch_mass(&self, parameters: &[f64]) -> f64 {
        let [speed, declination] = self.legs[0]
            .start
            .map_or([0.0; 2], |it| [parameters[it], parameters[it + 2]]);
        if let Some(launcher) = &self.plan.launch.launcher {
            // A declination that is free may have gone over the pole.
            let declination =
                FRAC_PI_2 - ((declination + FRAC_PI_2).rem_euclid(2.0 * PI) - PI).abs();
            return launcher.lift(speed * speed, declination.to_degrees())[0];
        }
        let burn = |radius| flyby::generic::capture_dv(self.plan.from.mu, speed, radius, 0.0);
        let dv = self.plan.parking_radius().map_or(0.0, burn);
        self.craft.mass.unwrap_or(f64::NAN)
            * (-dv / (self.craft.chemical_specific_impulse * G0)).exp()
    }
}
