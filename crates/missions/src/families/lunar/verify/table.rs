//! The defects of a table of rows, and the limits that it must keep.

use std::ops::RangeInclusive;

use periapse_dynamics::integrate::{Event, RungeKutta};

use super::equations::{self, Polar, Values, apsis_speed};
use crate::Result;
use crate::families::lunar::model::flight::Row;
use crate::families::lunar::model::{Centre, Craft, DAYS, EARTH, KM, KM_S, MOON, Parking, Target};

const INTEGRATOR: RungeKutta = RungeKutta::rkf78().tolerance(1e-14).max_steps(10_000);

const MAX_POSITION_DEFECTS_KM: f64 = 10.0;
const MAX_VELOCITY_DEFECTS_M_S: f64 = 1.0;
/// As a share of the initial mass.
const MAX_MASS_DEFECTS: f64 = 1e-6;
const MAX_ALTITUDE_ERROR_KM: f64 = 5.0;
/// How far a coast's perilune may be from where it is wanted.
pub(crate) const MAX_MISS_KM: f64 = 1.0;
/// What rounding may add to a quantity of order one that is at its limit.
const ROUNDING: f64 = 1e-12;

/// What a table of rows does when it is flown again.
#[derive(Clone, Debug)]
pub(crate) struct Verification {
    pub days: f64,
    pub impulse_km_s: f64,
    /// The last row, about the Moon.
    arrival: Polar,
    pub position_defects_km: f64,
    pub velocity_defects_m_s: f64,
    pub mass_defects: f64,
    /// Over Earth, then over the Moon.
    pub lowest_km: [f64; 2],
    pub failures: Vec<String>,
}

/// The second impulse of a transfer, and the perilune at which it is made.
#[derive(Clone, Debug)]
pub(crate) struct Insertion {
    pub impulse_km_s: f64,
    pub distance_km: f64,
    pub altitude_km: f64,
    pub miss_km: f64,
}

impl Verification {
    /// `rows` is not empty.
    pub fn of(rows: &[Row], craft: &Craft, parking: &Parking, max_days: f64) -> Result<Self> {
        let (first, last) = (&rows[0], &rows[rows.len() - 1]);
        let departure = Polar::about(EARTH, &first.values());
        let parked = apsis_speed(EARTH, parking.distance, parking.distance);
        let mut this = Self {
            days: (last.time - first.time) * DAYS,
            impulse_km_s: (departure.speed() - parked) * KM_S,
            arrival: Polar::about(MOON, &last.values()),
            position_defects_km: 0.0,
            velocity_defects_m_s: 0.0,
            mass_defects: 0.0,
            lowest_km: [f64::INFINITY; 2],
            failures: Vec::new(),
        };
        this.note_heights(&first.values());
        for pair in rows.windows(2) {
            this.propagate_interval(craft, &pair[0], &pair[1])?;
        }
        this.judge_departure(&departure, parking);
        this.judge_flight(rows, max_days);
        Ok(this)
    }

    /// Records a failure unless `value` is at most `limit`.
    fn at_most(&mut self, what: &str, value: f64, limit: f64, unit: &str) {
        if value > limit * (1.0 + ROUNDING) || value.is_nan() {
            let failure =
                format!("{what} is {value:.7}{unit}, above the limit of {limit:.7}{unit}");
            self.failures.push(failure);
        }
    }

    /// The altitudes of the last row's orbit, which must be those of `target`.
    pub fn final_altitudes_km(&mut self, target: &Target) -> [f64; 2] {
        let [periapsis, apoapsis] = self.arrival.apsides();
        let apsides = [
            ("perilune", periapsis, target.periapsis),
            ("apolune", apoapsis, target.apoapsis),
        ];
        apsides.map(|(name, reached, wanted)| {
            let (what, error) = (format!("the error of the {name}"), (reached - wanted) * KM);
            self.at_most(&what, error.abs(), MAX_ALTITUDE_ERROR_KM, " km");
            (reached - MOON.radius) * KM
        })
    }

    /// The impulse into `target` from the last row, which must be at its perilune.
    pub fn insertion(&mut self, target: &Target) -> Insertion {
        let arrival = self.arrival;
        let miss_km = (arrival.distance - target.periapsis).abs() * KM;
        self.at_most("the miss of the target orbit", miss_km, MAX_MISS_KM, " km");
        let wanted = apsis_speed(MOON, target.periapsis, target.apoapsis);
        Insertion {
            impulse_km_s: (arrival.transverse_speed - wanted).hypot(arrival.radial_speed) * KM_S,
            distance_km: arrival.distance * KM,
            altitude_km: arrival.altitude_km(),
            miss_km,
        }
    }

    /// The perilune's altitude in km and the energy in km²/s² of the last row's orbit, which must be
    /// closed, with a perilune at one of these `distances`.
    pub fn capture(&mut self, distances: &RangeInclusive<f64>) -> [f64; 2] {
        let (energy, [periapsis, _]) =
            (self.arrival.energy() * KM_S * KM_S, self.arrival.apsides());
        self.at_most("the energy about the Moon", energy, 0.0, " km²/s²");
        let outside = (distances.start() - periapsis).max(periapsis - distances.end());
        let what = "the perilune's distance from its range";
        self.at_most(what, outside * KM, MAX_MISS_KM, " km");
        [(periapsis - MOON.radius) * KM, energy]
    }

    fn propagate_interval(&mut self, craft: &Craft, from: &Row, to: &Row) -> Result<()> {
        let mut reached = from.values();
        if to.time != from.time {
            let rates = equations::rates(craft, from, to);
            let radial_speed = |body: Centre| {
                move |_: f64, values: &Values| Polar::about(body, values).radial_speed
            };
            let (earth, moon) = (radial_speed(EARTH), radial_speed(MOON));
            let closest = [Event::rising(&earth), Event::rising(&moon)];
            let mut flight = INTEGRATOR.fly(rates, from.time, reached, to.time)?;
            while flight.next_event(&closest)?.is_some() {
                self.note_heights(&flight.state());
            }
            reached = flight.state();
        }
        self.note_heights(&reached);
        let miss = |index: usize| reached[index] - to.values()[index];
        self.position_defects_km += miss(0).hypot(miss(1)) * KM;
        self.velocity_defects_m_s += miss(2).hypot(miss(3)) * KM_S * 1e3;
        self.mass_defects += miss(4).abs();
        Ok(())
    }

    fn note_heights(&mut self, values: &Values) {
        for (lowest, body) in self.lowest_km.iter_mut().zip([EARTH, MOON]) {
            *lowest = lowest.min(Polar::about(body, values).altitude_km());
        }
    }

    fn judge_departure(&mut self, departure: &Polar, parking: &Parking) {
        let off_orbit = (departure.distance - parking.distance).abs() * KM;
        self.at_most(
            "the start's distance from the parking orbit",
            off_orbit,
            1e-3,
            " km",
        );
        let radial = departure.radial_speed.abs() * KM_S * 1e3;
        self.at_most(
            "the radial part of the launcher's impulse",
            radial,
            1e-3,
            " m/s",
        );
        if departure.transverse_speed <= 0.0 {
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
            .map(|row| row.throttle[0].hypot(row.throttle[1]))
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
