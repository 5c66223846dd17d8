//! Every controller at every point: flown twice, compared, and tabulated.

use std::fmt::Write;

use periapse_astro_core::constants::DAY;
use periapse_dynamics::station_keeping::Hold;
use periapse_dynamics::three_body::Lagrange;
use serde_json::{Map, Value, json};

use super::controller::Gain;
use super::verify::{self, Flown, LEG};
use super::{Study, figures};
use crate::{Report, Result};

/// The shares by which the two flights may differ.
const DV_TOLERANCE: f64 = 0.02;
const ERROR_TOLERANCE: f64 = 0.1;
/// Rounding makes differences of this size, where there is nothing else to measure.
const DV_FLOOR_M_S: f64 = 0.01;
const ERROR_FLOOR_M: f64 = 1e-3;
/// A controller that switches on and off is chaotic: the least change decides whether its axes fire
/// together, and so moves its Δv. Its second flight must lie among so many first ones, between
/// which the logarithms of the gains differ by a nudge.
const NUDGED_FLIGHTS: u32 = 200;
const NUDGE: f64 = 1e-6;

/// One controller at one point, in one setting.
pub(super) struct Row {
    pub setting: usize,
    pub controller: usize,
    pub point: Lagrange,
    /// One flight, or several if the controller is chaotic.
    planned: Vec<Hold>,
    pub flown: Flown,
}

impl Row {
    pub fn fly(
        study: &Study,
        setting: usize,
        controller: usize,
        point: Lagrange,
        x: &[f64],
    ) -> Result<Self> {
        let (keeping, tuned) = (&study.settings[setting].keeping, study.tuned(controller, x));
        let mut row = Self {
            setting,
            controller,
            point,
            planned: vec![keeping.hold(point, &tuned)?],
            flown: verify::fly_again(&study.satellite, keeping, point, &tuned)?,
        };
        for step in 1..NUDGED_FLIGHTS {
            if row.is_confirmed() {
                break;
            }
            let nudged: Vec<f64> = x.iter().map(|it| it + NUDGE * f64::from(step)).collect();
            row.planned
                .push(keeping.hold(point, &study.tuned(controller, &nudged))?);
        }
        Ok(row)
    }

    /// The shares by which the second flight is outside the first ones, in Δv and in error. If the
    /// point was lost, the error is the limit in all, and the first is that of the time held.
    fn residuals(&self) -> [f64; 2] {
        let apart = |of: fn(&Hold) -> f64, flown: f64, floor: f64| {
            let planned = self.planned.iter().map(of);
            let least = planned.clone().fold(f64::INFINITY, f64::min);
            let nearest = flown.max(least).min(planned.fold(0.0, f64::max));
            (nearest - flown).abs() / nearest.max(flown).max(floor)
        };
        let flown = &self.flown.whole;
        if self.flown.is_lost {
            // The search looks for a loss only about twice a leg.
            return [
                apart(|it| it.held_for, flown.time, 2.0 * LEG / DV_TOLERANCE),
                0.0,
            ];
        }
        [
            apart(|it| it.dv_m_s, flown.dv_m_s, DV_FLOOR_M_S / DV_TOLERANCE),
            apart(
                |it| it.largest_error_m,
                flown.largest_error_m,
                ERROR_FLOOR_M / ERROR_TOLERANCE,
            ),
        ]
    }

    fn is_chaotic(&self) -> bool {
        self.planned.len() > 1 && self.is_confirmed()
    }

    pub fn is_confirmed(&self) -> bool {
        let [dv, error] = self.residuals();
        dv <= DV_TOLERANCE && error <= ERROR_TOLERANCE
    }

    fn failure(&self, study: &Study, subject: usize) -> Option<String> {
        let (design, flown) = (&study.controllers[self.controller], &self.flown.whole);
        let is_relied_on =
            self.controller == subject && self.setting == 0 && !design.is_free_drift();
        let what = if is_relied_on && self.flown.is_lost {
            format!("the point is lost after {:.1} days", flown.time / DAY)
        } else if !self.is_confirmed() {
            let describe = |error, dv, time: f64| {
                format!(
                    "{} m and {} m/s in {:.1} days",
                    figure(error),
                    figure(dv),
                    time / DAY
                )
            };
            let planned = &self.planned[0];
            let first = describe(planned.largest_error_m, planned.dv_m_s, planned.held_for);
            let second = describe(flown.largest_error_m, flown.dv_m_s, flown.time);
            format!("one flight gives {first}, and the other {second}")
        } else {
            return None;
        };
        Some(format!(
            "{} at {:?}, {}: {what}",
            design.name,
            self.point,
            study.settings[self.setting].name()
        ))
    }
}

/// Three significant digits, or all those before the point.
pub(super) fn figure(value: f64) -> String {
    if value == 0.0 {
        "0".to_owned()
    } else if (1e-4..1e9).contains(&value) {
        format!("{value:.*}", (2.0 - value.log10().floor()) as usize)
    } else {
        format!("{value:.2e}")
    }
}

pub(super) fn report(study: &Study, x: &[f64]) -> Result<Report> {
    let (subject, mut rows) = (study.subject(x)?, Vec::new());
    for setting in 0..study.settings.len() {
        for controller in 0..study.controllers.len() {
            for &point in &study.points {
                rows.push(Row::fly(study, setting, controller, point, x)?);
            }
        }
    }
    let [dv, error, _] = study.score(x)?;
    let failures = rows.iter().filter_map(|row| row.failure(study, subject));
    let mut report = Report::new(dv, failures.collect());
    report.name_objective("Δv", "m/s");
    report.name_objective(figures::ERROR[0], figures::ERROR[1]);
    tabulate(study, &rows, &mut report);
    describe_gains(study, x, &mut report);

    let worst = |index: usize| {
        rows.iter()
            .map(|row| row.residuals()[index])
            .fold(0.0, f64::max)
    };
    let name = &study.controllers[subject].name;
    let _ = writeln!(
        report.summary,
        "chosen     {name}: {} m/s within {} m, at {:?}\n\
         residuals  the two flights differ by at most {:.2}% in Δv or time held, and {:.2}% in error",
        figure(dv),
        figure(error),
        study.tuning_points,
        100.0 * worst(0),
        100.0 * worst(1),
    );
    report.set("controller", name.as_str());
    report.set("largest_error_m", error);
    report.set("mass_kg", study.satellite.mass);
    report.set(
        "residuals",
        json!({"dv_share": worst(0), "error_share": worst(1)}),
    );
    figures::add(study, &rows, &mut report)?;
    Ok(report)
}

fn tabulate(study: &Study, rows: &[Row], report: &mut Report) {
    let names = study
        .controllers
        .iter()
        .map(|design| design.name.chars().count());
    let width = names.fold("without the Sun".len(), usize::max);
    let mut entries = Vec::new();
    for rows in rows.chunk_by(|a, b| a.setting == b.setting) {
        let setting = &study.settings[rows[0].setting];
        let heading = "point  largest error, m   Δv, m/s  peak thrust, mN  peak power, W";
        let _ = writeln!(report.summary, "{:width$}  {heading}", setting.name());
        for row @ Row {
            controller,
            point,
            flown,
            ..
        } in rows
        {
            let mark = if row.is_chaotic() { "  chaotic" } else { "" };
            let (name, whole) = (&study.controllers[*controller].name, &flown.whole);
            let power = whole.peak_thrust_n * study.satellite.watts_per_newton;
            let error = if flown.is_lost {
                format!("lost, day {:.1}", whole.time / DAY)
            } else {
                figure(whole.largest_error_m)
            };
            let [dv, thrust, watts] = [whole.dv_m_s, 1e3 * whole.peak_thrust_n, power].map(figure);
            let _ = writeln!(
                report.summary,
                "{name:width$}  {point:?}  {error:>19}  {dv:>8}  {thrust:>15}  {watts:>13}{mark}"
            );
            entries.push(json!({
                "sun": setting.has_sun,
                "controller": name,
                "point": format!("{point:?}"),
                "lost": flown.is_lost,
                "chaotic": row.is_chaotic(),
                "held_for_s": whole.time,
                "largest_error_m": whole.largest_error_m,
                "dv_m_s": whole.dv_m_s,
                "peak_thrust_n": whole.peak_thrust_n,
                "peak_power_w": power,
            }));
        }
        report.summary.push('\n');
    }
    report.set("table", entries);
}

fn describe_gains(study: &Study, x: &[f64], report: &mut Report) {
    let mut all = Map::new();
    for (index, design) in study.controllers.iter().enumerate() {
        let values = x[study.gains_of(index)]
            .iter()
            .copied()
            .map(Gain::from_variable);
        let gains: Vec<_> = design
            .gains
            .iter()
            .map(|(gain, _)| gain.key())
            .zip(values)
            .collect();
        let text: Vec<_> = gains
            .iter()
            .map(|(key, value)| format!("{key} = {value:.3e}"))
            .collect();
        if !text.is_empty() {
            let _ = writeln!(
                report.summary,
                "gains      {}: {}",
                design.name,
                text.join(", ")
            );
            all.insert(design.name.clone(), Value::from_iter(gains));
        }
    }
    report.set("gains", all);
}
