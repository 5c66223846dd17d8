//! The rules of one trajectory file, row by row.

use periapse_astro_core::{State, Vector3};

use super::burn::Interval;
use super::coast::{miss_across, range_between, worth};
use super::equations::{PARKING, coast, separation};
use super::log::Log;
use super::tolerances::{COAST_TOLERANCE, MASS_TOLERANCE, ROUNDING};
use crate::Result;
use crate::gtoc8::model::files::Row;
use crate::gtoc8::model::rules::{
    INITIAL_MASS, MAX_RANGE, MAX_THRUST, MIN_MASS, MIN_RANGE, ROW_ANGLES, mjd_of,
};
use crate::gtoc8::solution::{Flown, Rule};

/// Misses that each pass could add up to a free manoeuvre, so a file's may total this many km/s.
/// It is what the statement forgives a single flyby.
const MAX_UNEXPLAINED: f64 = 1e-3;
/// For the angle between rows, in radians.
const ANGLE_ROUNDING: f64 = 1e-9;

/// What lies between two successive rows.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Stretch {
    Instant,
    Coast,
    Burn,
}

impl Stretch {
    pub fn between(from: &Row, to: &Row) -> Self {
        let ramps_up = to.thrust != Vector3::zeros() && to.craft.mass < from.craft.mass;
        if to.craft.time <= from.craft.time {
            Self::Instant
        } else if from.thrust != Vector3::zeros() || ramps_up {
            Self::Burn
        } else {
            Self::Coast
        }
    }
}

/// The verifier's way through one file.
pub(super) struct Walk<'a> {
    pub log: Log<'a>,
    pub flown: Flown,
    /// The line and time of the first use of an engine.
    pub departure: Option<(usize, f64)>,
    pub last_flyby: Option<f64>,
    unexplained: f64,
}

impl<'a> Walk<'a> {
    /// Checks `rows`, of which there is at least one. Gives what was flown, and its departure.
    pub fn through(rows: &[(usize, Row)], log: Log<'a>) -> (Flown, Option<(usize, f64)>) {
        let (first, last) = (&rows[0], &rows[rows.len() - 1]);
        let flown = Flown {
            rows: rows.len(),
            final_mass_kg: last.1.craft.mass,
            range_km: [first.1.craft.state.r.norm(); 2],
            ..Flown::default()
        };
        let mut walk = Self {
            log,
            flown,
            departure: None,
            last_flyby: None,
            unexplained: 0.0,
        };
        walk.log.line = first.0;
        walk.check_parked(&first.1);
        walk.check_limits(&first.1);
        let mut previous = Stretch::Instant;
        for (index, [(line, from), (next_line, to)]) in rows.array_windows().enumerate() {
            let stretch = Stretch::between(from, to);
            walk.log.line = *line;
            walk.check_sequence(previous, stretch);
            if stretch == Stretch::Burn {
                walk.departure.get_or_insert((*line, from.craft.time));
            }
            walk.log.line = *next_line;
            walk.check_limits(to);
            let flight = match stretch {
                Stretch::Instant => {
                    walk.check_instant(from, to);
                    Ok(())
                }
                Stretch::Coast => walk.check_coast(from, to),
                Stretch::Burn => walk.check_burn(&Interval::new(rows, index), from, to),
            };
            if let Err(cause) = flight {
                walk.log.fault(
                    Rule::Dynamics,
                    format!("the row before cannot be flown to this one: {cause}"),
                );
            }
            previous = stretch;
        }
        (walk.flown, walk.departure)
    }

    fn check_parked(&mut self, Row { craft, .. }: &Row) {
        let miss = relative_miss(&PARKING.state_at(craft.time), &craft.state);
        self.log
            .require(miss <= COAST_TOLERANCE, Rule::InitialState, || {
                format!(
                    "the state is {miss:.2e} relative from that of the parking orbit at MJD {}",
                    mjd_of(craft.time)
                )
            });
        self.log.require(
            (craft.mass - INITIAL_MASS).abs() <= MASS_TOLERANCE,
            Rule::InitialState,
            || format!("the initial mass is {} kg, not {INITIAL_MASS}", craft.mass),
        );
    }

    fn check_limits(&mut self, Row { craft, thrust }: &Row) {
        self.log.require(
            craft.mass >= MIN_MASS * (1.0 - ROUNDING),
            Rule::Mass,
            || format!("the mass is {} kg, below {MIN_MASS}", craft.mass),
        );
        self.log.require(
            thrust.norm() <= MAX_THRUST * (1.0 + ROUNDING),
            Rule::Thrust,
            || format!("the thrust is {} N, above {MAX_THRUST}", thrust.norm()),
        );
    }

    fn check_sequence(&mut self, before: Stretch, after: Stretch) {
        let fault = match (before, after) {
            (Stretch::Coast, Stretch::Coast) => {
                "this row is inside a coast, which has a row at each end only"
            }
            (Stretch::Burn, Stretch::Coast) => {
                "the thrust turns off here, which takes two rows at one time"
            }
            (Stretch::Coast, Stretch::Burn) => {
                "the thrust turns on here, which takes two rows at one time"
            }
            _ => return,
        };
        self.log.fault(Rule::Rows, fault);
    }

    fn check_coast(&mut self, from: &Row, to: &Row) -> Result<()> {
        let (start, listed) = (from.craft, to.craft);
        self.log.require(
            (listed.mass - start.mass).abs() <= MASS_TOLERANCE,
            Rule::Mass,
            || {
                format!(
                    "the mass goes from {} to {} kg in a coast",
                    start.mass, listed.mass
                )
            },
        );
        let end = coast(&start.state, listed.time - start.time)?;
        let miss = relative_miss(&end, &listed.state);
        self.flown.coast_miss = self.flown.coast_miss.max(miss);
        if miss <= COAST_TOLERANCE {
            let State { r, v } = miss_across(&end, &listed.state);
            self.add_unexplained(worth(r.norm(), v.norm(), &end));
        } else {
            let message = format!(
                "the coast misses this row by {miss:.2e} relative, over {COAST_TOLERANCE:e}"
            );
            self.log.fault(Rule::Dynamics, message);
        }
        self.check_range(range_between(&start.state, &end, listed.time - start.time));
        Ok(())
    }

    fn check_burn(&mut self, interval: &Interval<'_>, from: &Row, to: &Row) -> Result<()> {
        let (held, curved) = interval.readings()?;
        let [position, velocity, _] = interval.misses(&held);
        self.flown.burn_miss_km = self.flown.burn_miss_km.max(position);
        self.flown.burn_miss_km_s = self.flown.burn_miss_km_s.max(velocity);
        let burn = curved.unwrap_or(held);

        // Rows that look close may be whole turns apart.
        let seen = separation(&from.craft.state.r, &to.craft.state.r);
        let angle = if burn.swept > std::f64::consts::PI {
            burn.swept
        } else {
            seen
        };
        let allowed = ROW_ANGLES.start() - ANGLE_ROUNDING..=ROW_ANGLES.end() + ANGLE_ROUNDING;
        self.log
            .require(allowed.contains(&angle), Rule::RowAngle, || {
                format!(
                    "this row is {:.6}° from the one before, outside the 0.1° to 1° of a burn",
                    angle.to_degrees()
                )
            });
        let ([position, velocity, mass], agrees) =
            (interval.misses(&burn), interval.agreement(&burn));
        self.log
            .require(agrees[0] && agrees[1], Rule::Dynamics, || {
                format!(
                    "the listed thrust misses this row by {:.3e} m and {:.3e} mm/s",
                    1e3 * position,
                    1e6 * velocity
                )
            });
        self.log.require(agrees[2], Rule::Mass, || {
            format!("the mass is {mass:.3e} kg from what the listed thrust leaves")
        });
        if agrees == [true; 3] {
            self.add_unexplained(interval.unexplained(&burn));
        }
        self.check_range(burn.range);
        Ok(())
    }

    fn check_range(&mut self, [least, greatest]: [f64; 2]) {
        let [lowest, highest] = self.flown.range_km;
        self.flown.range_km = [lowest.min(least), highest.max(greatest)];
        self.log
            .require(least >= MIN_RANGE * (1.0 - ROUNDING), Rule::Range, || {
                format!(
                    "on the way to this row the range falls to {least:.3} km, below {MIN_RANGE}"
                )
            });
        self.log.require(
            greatest <= MAX_RANGE * (1.0 + ROUNDING),
            Rule::Range,
            || {
                format!(
                    "on the way to this row the range rises to {greatest:.3} km, above {MAX_RANGE}"
                )
            },
        );
    }

    /// Counts a miss that is within its tolerance, and names the row where the total gets too large.
    pub fn add_unexplained(&mut self, dv: f64) {
        let was_within = self.unexplained <= MAX_UNEXPLAINED;
        self.unexplained += dv;
        self.log.require(
            self.unexplained <= MAX_UNEXPLAINED || !was_within,
            Rule::Dynamics,
            || {
                "by this row, small misses add up to over 1 m/s that no engine has paid for"
                    .to_owned()
            },
        );
    }
}

fn relative_miss(flown: &State, listed: &State) -> f64 {
    let position = (listed.r - flown.r).norm() / flown.r.norm();
    let velocity = (listed.v - flown.v).norm() / flown.v.norm();
    if position > velocity {
        position
    } else {
        velocity
    }
}
