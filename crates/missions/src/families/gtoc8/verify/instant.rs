//! Two rows at one time: the engine switched, the impulse, or a flyby.

use periapse_astro_core::Vector3;
use periapse_dynamics::Craft;

use super::coast::worth;
use super::equations::{MOON, flyby_altitude, mass_after_impulse, separation};
use super::tolerances::{MASS_TOLERANCE, POSITION_TOLERANCE, ROUNDING, VELOCITY_TOLERANCE};
use super::trajectory::Walk;
use crate::gtoc8::model::files::Row;
use crate::gtoc8::model::rules::{
    FLYBY_DISTANCE, FLYBY_SPEED_TOLERANCE, MAX_IMPULSE, MIN_EXCESS_SPEED, MIN_FLYBY_ALTITUDE,
    mjd_of,
};
use crate::gtoc8::solution::Rule;

/// A spacecraft stays within a kilometre of the Moon for 8 s at most. Turns closer in time than
/// this are parts of one flyby, which together could pass its limit.
const ONE_ENCOUNTER: f64 = 60.0;
/// The mass after the impulse may be this many kg off, which is worth 2 mm/s.
const IMPULSE_MASS_TOLERANCE: f64 = 1e-3;
/// The altitude of a flyby is sensitive to the last digits of its velocities.
const ALTITUDE_ROUNDING: f64 = 1e-6;

impl Walk<'_> {
    pub fn check_instant(&mut self, from: &Row, to: &Row) {
        let (before, after) = (&from.craft, &to.craft);
        if after.time < before.time {
            let message = format!(
                "time goes back, from MJD {} to {}",
                mjd_of(before.time),
                mjd_of(after.time)
            );
            return self.log.fault(Rule::Rows, message);
        }
        let jump = (after.state.r - before.state.r).norm();
        let dv = (after.state.v - before.state.v).norm();
        let spent = before.mass - after.mass;
        if jump <= POSITION_TOLERANCE {
            self.add_unexplained(worth(jump, 0.0, &before.state));
        } else {
            self.log.fault(
                Rule::Dynamics,
                format!("the position jumps by {jump:.3e} km in no time"),
            );
        }
        if dv <= VELOCITY_TOLERANCE {
            self.add_unexplained(dv);
            return self
                .log
                .require(spent.abs() <= MASS_TOLERANCE, Rule::Mass, || {
                    format!(
                        "the mass goes from {} to {} kg in no time, with no impulse",
                        before.mass, after.mass
                    )
                });
        }
        self.log
            .require(from.thrust == Vector3::zeros(), Rule::Rows, || {
                "the first row of an impulse or a flyby must list no thrust".to_owned()
            });
        if spent.abs() > MASS_TOLERANCE {
            self.check_impulse(before, after, dv);
        } else {
            self.check_flyby(before, after);
        }
    }

    fn check_impulse(&mut self, before: &Craft, after: &Craft, dv: f64) {
        if let Some((line, _)) = self.departure {
            let first = if self.flown.impulse_km_s > 0.0 {
                "another impulse"
            } else {
                "low thrust"
            };
            self.log.fault(
                Rule::Impulse,
                format!("this impulse comes after {first}, at line {line}"),
            );
        }
        self.departure.get_or_insert((self.log.line, before.time));
        self.flown.impulse_km_s += dv;
        self.log
            .require(dv <= MAX_IMPULSE * (1.0 + ROUNDING), Rule::Impulse, || {
                format!("the impulse is {dv} km/s, above {MAX_IMPULSE}")
            });
        let left = mass_after_impulse(before.mass, dv);
        self.log.require(
            (after.mass - left).abs() <= IMPULSE_MASS_TOLERANCE,
            Rule::Mass,
            || {
                format!(
                    "an impulse of {dv:.6} km/s leaves {left:.6} kg, not {:.6}",
                    after.mass
                )
            },
        );
    }

    fn check_flyby(&mut self, before: &Craft, after: &Craft) {
        let moon = MOON.state_at(before.time);
        let distance = (before.state.r - moon.r).norm();
        if distance > FLYBY_DISTANCE || distance.is_nan() {
            let message = format!(
                "the velocity jumps with no mass spent, {distance:.3} km from the Moon: a flyby must be within {FLYBY_DISTANCE} km"
            );
            return self.log.fault(Rule::Flyby, message);
        }
        self.flown.flybys += 1;
        self.flown.flyby_miss_km = self.flown.flyby_miss_km.max(distance);
        let is_new = self
            .last_flyby
            .replace(before.time)
            .is_none_or(|last| before.time - last > ONE_ENCOUNTER);
        self.log.require(is_new, Rule::Flyby, || {
            "this is a second turn in one passage of the Moon".to_owned()
        });

        let (v_in, v_out) = (before.state.v - moon.v, after.state.v - moon.v);
        let (arrival, departure) = (v_in.norm(), v_out.norm());
        self.log.require((departure - arrival).abs() <= FLYBY_SPEED_TOLERANCE, Rule::Flyby, || {
            format!("the excess speed goes from {arrival:.6} to {departure:.6} km/s, a change of over 1 m/s")
        });
        let speed = arrival.min(departure);
        self.log.require(
            speed >= MIN_EXCESS_SPEED * (1.0 - ROUNDING),
            Rule::Flyby,
            || format!("the excess speed is {speed:.6} km/s, below {MIN_EXCESS_SPEED}"),
        );
        let altitude = flyby_altitude(speed, separation(&v_in, &v_out));
        self.log.require(
            altitude >= MIN_FLYBY_ALTITUDE - ALTITUDE_ROUNDING,
            Rule::Flyby,
            || {
                format!(
                    "the turn needs an altitude of {altitude:.3} km, below {MIN_FLYBY_ALTITUDE}"
                )
            },
        );
    }
}
