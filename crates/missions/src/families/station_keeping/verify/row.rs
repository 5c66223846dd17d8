//! One controller at one point: flown by the search and by the verifier, and judged.

use periapse_astro_core::constants::DAY;
use periapse_dynamics::station_keeping::Hold;
use periapse_dynamics::three_body::Lagrange;

use super::closed_loop::{ClosedLoop, repropagate};
use super::defects::Defects;
use super::leg::LEG;
use crate::Result;
use crate::families::station_keeping::model::{Study, Tuned, three_digits};
use crate::families::station_keeping::solution::Flight;

/// The shares by which the two flights may differ. They are round figures, not derived bounds: the
/// error, being one peak, is the more sensitive.
const DV_TOLERANCE: f64 = 0.02;
const ERROR_TOLERANCE: f64 = 0.1;
/// Rounding makes differences of this size, where there is nothing else to measure.
const DV_FLOOR_M_S: f64 = 0.01;
const ERROR_FLOOR_M: f64 = 1e-3;

pub struct Row {
    environment: usize,
    controller: usize,
    point: Lagrange,
    /// The search's flight, and its check.
    planned: Hold,
    defects: Defects,
    /// The verifier's flight in closed loop.
    pub flown: ClosedLoop,
    /// A loop that switches or saturates may be chaotic: rounding then decides when each axis
    /// fires, and two true flights of it need not agree.
    may_be_chaotic: bool,
}

impl Row {
    pub fn fly(
        study: &Study,
        environment: usize,
        controller: usize,
        point: Lagrange,
        tuned: &Tuned<'_, f64>,
    ) -> Result<Self> {
        let keeping = &study.environments[environment].keeping;
        let (satellite, system) = (&study.satellite, keeping.system());
        let (planned, defects) = Defects::of(keeping, satellite, system, point, tuned)?;
        let saturates = planned.peak_thrust_n >= satellite.max_thrust_n * (1.0 - 1e-9);
        let switches = study.controllers[controller].switches() || satellite.has_dead_band;
        Ok(Self {
            environment,
            controller,
            point,
            planned,
            defects,
            flown: repropagate(satellite, system, point, tuned)?,
            may_be_chaotic: saturates || switches,
        })
    }

    /// The shares by which the two flights differ, in Δv and in error. If the point was lost, the
    /// error is the limit in both, and the first is that of the time held.
    fn residuals(&self) -> [f64; 2] {
        let apart = |a: f64, b: f64, floor: f64| (a - b).abs() / a.max(b).max(floor);
        let (planned, flown) = (&self.planned, &self.flown.whole);
        if self.flown.is_lost {
            // The search looks for a loss only about twice a leg.
            return [
                apart(planned.held_for, flown.time, 2.0 * LEG / DV_TOLERANCE),
                0.0,
            ];
        }
        [
            apart(planned.dv_m_s, flown.dv_m_s, DV_FLOOR_M_S / DV_TOLERANCE),
            apart(
                planned.largest_error_m,
                flown.largest_error_m,
                ERROR_FLOOR_M / ERROR_TOLERANCE,
            ),
        ]
    }

    fn flights_agree(&self) -> bool {
        let [dv, error] = self.residuals();
        dv <= DV_TOLERANCE && error <= ERROR_TOLERANCE
    }

    /// Whether the flights have parted, though both hold the point and the search's is a true one.
    fn is_chaotic(&self) -> bool {
        let both_hold = !self.flown.is_lost && self.planned.held_for == self.flown.whole.time;
        self.may_be_chaotic
            && both_hold
            && !self.flights_agree()
            && self.defects.failure().is_none()
    }

    /// Why the verifier does not confirm the search's flight.
    pub fn disagreement(&self) -> Option<String> {
        if self.flights_agree() || self.is_chaotic() {
            return self.defects.failure();
        }
        let describe = |error, dv, time: f64| {
            format!(
                "{} m and {} m/s in {:.1} days",
                three_digits(error),
                three_digits(dv),
                time / DAY
            )
        };
        let (planned, flown) = (&self.planned, &self.flown.whole);
        let first = describe(planned.largest_error_m, planned.dv_m_s, planned.held_for);
        let second = describe(flown.largest_error_m, flown.dv_m_s, flown.time);
        Some(format!("one flight gives {first}, and the other {second}"))
    }

    pub fn into_flight(self, study: &Study) -> Flight {
        let [dv_share, error_share] = self.residuals();
        Flight {
            controller: study.controllers[self.controller].name.clone(),
            point: self.point,
            has_sun: study.environments[self.environment].has_sun,
            whole: self.flown.whole,
            peak_power_w: self.flown.whole.peak_thrust_n * study.satellite.watts_per_newton,
            is_lost: self.flown.is_lost,
            is_chaotic: self.is_chaotic(),
            dv_share,
            error_share,
            defect_share: self.defects.dynamics,
            samples: self.flown.samples,
        }
    }

    /// Why it fails a solution whose chosen controller is `subject`.
    pub fn failure(&self, study: &Study, subject: usize) -> Option<String> {
        let (law, flown) = (&study.controllers[self.controller], &self.flown.whole);
        let is_relied_on =
            self.controller == subject && self.environment == 0 && !law.is_free_drift();
        let what = if is_relied_on && self.flown.is_lost {
            format!("the point is lost after {:.1} days", flown.time / DAY)
        } else {
            self.disagreement()?
        };
        Some(format!(
            "{} at {:?}, {}: {what}",
            law.name,
            self.point,
            study.environments[self.environment].name()
        ))
    }
}
