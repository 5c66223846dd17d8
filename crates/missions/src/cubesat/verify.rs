//! Flies each interval of a table of rows again, and judges the table alone.
//!
//! The searches integrate by Taylor series, by Dormand and Prince's method and by collocation.
//! This uses Fehlberg's, with error control, and knows nothing of how the rows were made.

use std::fmt::Write;

use periapse_dynamics::integrate::{Event, RungeKutta};
use serde_json::json;

use super::flight::{Row, csv};
use super::model::{Centre, Craft, DAYS, EARTH, KM, KM_S, MOON, Parking, Target, length};
use crate::{Report, Result};

const INTEGRATOR: RungeKutta = RungeKutta::rkf78().tolerance(1e-14).max_steps(10_000);

const MAX_POSITION_DEFECTS_KM: f64 = 10.0;
const MAX_VELOCITY_DEFECTS_M_S: f64 = 1.0;
/// As a share of the initial mass.
const MAX_MASS_DEFECTS: f64 = 1e-6;
const MAX_ALTITUDE_ERROR_KM: f64 = 5.0;
/// What rounding may add to a quantity of order one that is at its limit.
const ROUNDING: f64 = 1e-12;

/// What a table of rows does when it is flown again.
pub(super) struct Verification {
    pub days: f64,
    pub impulse_km_s: f64,
    position_defects_km: f64,
    velocity_defects_m_s: f64,
    mass_defects: f64,
    /// Over Earth, then over the Moon.
    lowest_km: [f64; 2],
    pub failures: Vec<String>,
}

impl Verification {
    /// `rows` is not empty.
    pub fn of(rows: &[Row], craft: &Craft, parking: &Parking, max_days: f64) -> Result<Self> {
        let (first, last) = (&rows[0], &rows[rows.len() - 1]);
        let mut this = Self {
            days: (last.time - first.time) * DAYS,
            impulse_km_s: (EARTH.speed(&first.state) - parking.speed()) * KM_S,
            position_defects_km: 0.0,
            velocity_defects_m_s: 0.0,
            mass_defects: 0.0,
            lowest_km: [f64::INFINITY; 2],
            failures: Vec::new(),
        };
        this.note_heights(&first.values());
        for pair in rows.windows(2) {
            this.fly_interval(craft, &pair[0], &pair[1])?;
        }
        this.judge_departure(first, parking);
        this.judge_flight(rows, max_days);
        Ok(this)
    }

    /// Records a failure unless `value` is at most `limit`.
    pub fn at_most(&mut self, what: &str, value: f64, limit: f64, unit: &str) {
        if value > limit * (1.0 + ROUNDING) || value.is_nan() {
            let failure =
                format!("{what} is {value:.7}{unit}, above the limit of {limit:.7}{unit}");
            self.failures.push(failure);
        }
    }

    /// The altitudes of the orbit in which `last` is, which must be those of `target`.
    pub fn final_altitudes_km(&mut self, last: &Row, target: &Target) -> [f64; 2] {
        let orbit = MOON.osculating(&last.state);
        let apsides = [
            ("perilune", orbit.periapsis(), target.periapsis),
            ("apolune", orbit.apoapsis(), target.apoapsis),
        ];
        apsides.map(|(name, reached, wanted)| {
            let (what, error) = (format!("the error of the {name}"), (reached - wanted) * KM);
            self.at_most(&what, error.abs(), MAX_ALTITUDE_ERROR_KM, " km");
            MOON.altitude_km(reached)
        })
    }

    /// A report with `summary` above the residuals, and `trajectory.csv`.
    pub fn report(self, objective: f64, summary: String, rows: &[Row], craft: &Craft) -> Report {
        let [earth, moon] = self.lowest_km;
        let mut report = Report::new(objective, self.failures);
        report.summary = summary;
        let _ = writeln!(
            report.summary,
            "lowest     {earth:.0} km over Earth, {moon:.0} km over the Moon\n\
             defects    {:.1e} km and {:.1e} m/s, summed over {} intervals",
            self.position_defects_km,
            self.velocity_defects_m_s,
            rows.len() - 1,
        );
        report.set("flight_days", self.days);
        report.set("launcher_impulse_km_s", self.impulse_km_s);
        let residuals = json!({
            "position_defects_km": self.position_defects_km,
            "velocity_defects_m_s": self.velocity_defects_m_s,
            "mass_defects_kg": self.mass_defects * craft.mass_kg,
            "lowest_earth_altitude_km": earth,
            "lowest_moon_altitude_km": moon,
        });
        report.set("residuals", residuals);
        report.add_file("trajectory.csv", csv(rows, craft));
        report
    }

    fn fly_interval(&mut self, craft: &Craft, from: &Row, to: &Row) -> Result<()> {
        let mut reached = from.values();
        if to.time != from.time {
            let end = to.knot();
            let rates =
                |time, values: &_| craft.rates(time, values, from.throttle_towards(&end, time));
            let recession = |centre: Centre| {
                move |_: f64, &[x, y, vx, vy, _]: &[f64; 5]| centre.recession(&[x, y, vx, vy])
            };
            let (earth, moon) = (recession(EARTH), recession(MOON));
            let closest = [Event::rising(&earth), Event::rising(&moon)];
            let mut flight = INTEGRATOR.fly(rates, from.time, reached, to.time)?;
            while flight.next_event(&closest)?.is_some() {
                self.note_heights(&flight.state());
            }
            reached = flight.state();
        }
        self.note_heights(&reached);
        let miss = |index: usize| reached[index] - to.values()[index];
        self.position_defects_km += length([miss(0), miss(1)]) * KM;
        self.velocity_defects_m_s += length([miss(2), miss(3)]) * KM_S * 1e3;
        self.mass_defects += miss(4).abs();
        Ok(())
    }

    fn note_heights(&mut self, &[x, y, vx, vy, _]: &[f64; 5]) {
        for (lowest, centre) in self.lowest_km.iter_mut().zip([EARTH, MOON]) {
            *lowest = lowest.min(centre.altitude_km(centre.distance(&[x, y, vx, vy])));
        }
    }

    fn judge_departure(&mut self, first: &Row, parking: &Parking) {
        let distance = EARTH.distance(&first.state);
        let off_orbit = (distance - parking.distance).abs() * KM;
        self.at_most(
            "the start's distance from the parking orbit",
            off_orbit,
            1e-3,
            " km",
        );
        let radial = (EARTH.recession(&first.state) / distance).abs() * KM_S * 1e3;
        self.at_most(
            "the radial part of the launcher's impulse",
            radial,
            1e-3,
            " m/s",
        );
        if EARTH.osculating(&first.state).periapsis_root <= 0.0 {
            self.failures.push("the departure is retrograde".to_owned());
        }
        let (impulse, most) = (self.impulse_km_s.abs(), parking.max_impulse * KM_S);
        self.at_most("the launcher's impulse", impulse, most, " km/s");
    }

    fn judge_flight(&mut self, rows: &[Row], max_days: f64) {
        if !rows.is_sorted_by(|a, b| a.time <= b.time) {
            self.failures
                .push("time runs backwards between two rows".to_owned());
        }
        let throttle = rows
            .iter()
            .map(|row| length(row.throttle))
            .fold(0.0, f64::max);
        for (what, value, limit, unit) in [
            ("the flight time", self.days, max_days, " days"),
            ("the largest throttle", throttle, 1.0, ""),
            (
                "the sum of the position defects",
                self.position_defects_km,
                MAX_POSITION_DEFECTS_KM,
                " km",
            ),
            (
                "the sum of the velocity defects",
                self.velocity_defects_m_s,
                MAX_VELOCITY_DEFECTS_M_S,
                " m/s",
            ),
            (
                "the sum of the mass defects",
                self.mass_defects,
                MAX_MASS_DEFECTS,
                " of the mass",
            ),
        ] {
            self.at_most(what, value, limit, unit);
        }
        for (body, lowest) in ["Earth", "the Moon"].iter().zip(self.lowest_km) {
            if lowest <= 0.0 {
                let failure = format!(
                    "the path goes {:.1} km under the surface of {body}",
                    -lowest
                );
                self.failures.push(failure);
            }
        }
    }
}
