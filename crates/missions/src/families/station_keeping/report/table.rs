//! Every controller at every point, tabulated.

use std::fmt::Write;

use periapse_astro_core::constants::DAY;
use serde_json::{Map, Value, json};

use super::figures;
use crate::families::station_keeping::model::{Study, three_digits};
use crate::families::station_keeping::solution::{Flight, Solution, TunedGain};
use crate::{FrontPoint, Report, Result};

pub fn report(study: &Study, solution: &Solution) -> Result<Report> {
    let (flights, dv, error) = (&solution.flights, solution.dv_m_s, solution.largest_error_m);
    let mut report = Report::new(dv, solution.failures.clone());
    report.name_objective("Δv", "m/s");
    report.name_objective(figures::ERROR[0], figures::ERROR[1]);
    tabulate(study, flights, &mut report);
    if study.precesses
        && study
            .environments
            .iter()
            .any(|environment| !environment.has_sun)
    {
        report.summary.push_str(
            "note       without its tide the Sun still turns the Moon's orbit, which can be nearly all of \
             the cost: `precession = false` stops that\n",
        );
    }
    describe_gains(&solution.gains, &mut report);

    let worst = |share: fn(&Flight) -> f64| flights.iter().map(share).fold(0.0, f64::max);
    let (dv_share, error_share) = (worst(|it| it.dv_share), worst(|it| it.error_share));
    let (defect_share, name) = (worst(|it| it.defect_share), &solution.controller);
    let _ = writeln!(
        report.summary,
        "chosen     {name}: {} m/s within {} m, at {:?}\n\
         residuals  the two flights differ by at most {:.2}% in Δv or time held, and {:.2}% in error\n\
         defects    each hour flown again under the search's thrusts: at most {:.3}% of a flight's changes in velocity",
        three_digits(dv),
        three_digits(error),
        study.tuning_points,
        100.0 * dv_share,
        100.0 * error_share,
        100.0 * defect_share,
    );
    report.set("controller", name.as_str());
    report.set("largest_error_m", error);
    report.set("mass_kg", study.satellite.mass);
    report.set(
        "residuals",
        json!({"dv_share": dv_share, "error_share": error_share, "defect_share": defect_share}),
    );
    figures::add(study, flights, &mut report)?;
    Ok(report)
}

fn tabulate(study: &Study, flights: &[Flight], report: &mut Report) {
    let names = study.controllers.iter().map(|law| law.name.chars().count());
    let headings = study
        .environments
        .iter()
        .map(|environment| environment.name().len());
    let width = names.chain(headings).fold(0, usize::max);
    let mut entries = Vec::new();
    let groups = flights.chunk_by(|a, b| a.has_sun == b.has_sun);
    for (environment, flights) in study.environments.iter().zip(groups) {
        let heading = "point  largest error, m   Δv, m/s  peak thrust, mN  peak power, W";
        let _ = writeln!(report.summary, "{:width$}  {heading}", environment.name());
        for flight in flights {
            let (name, point, whole) = (&flight.controller, flight.point, &flight.whole);
            let (dv_share, error_share, power) =
                (flight.dv_share, flight.error_share, flight.peak_power_w);
            let mark = if flight.is_chaotic {
                let [dv, error] = [dv_share, error_share].map(|share| 100.0 * share);
                format!("  chaotic: flights {error:.1}% apart in error, {dv:.1}% in Δv")
            } else {
                String::new()
            };
            let error = if flight.is_lost {
                format!("lost, day {:.1}", whole.time / DAY)
            } else {
                three_digits(whole.largest_error_m)
            };
            let [dv, thrust, watts] =
                [whole.dv_m_s, 1e3 * whole.peak_thrust_n, power].map(three_digits);
            let _ = writeln!(
                report.summary,
                "{name:width$}  {point:?}  {error:>19}  {dv:>8}  {thrust:>15}  {watts:>13}{mark}"
            );
            entries.push(json!({
                "sun": environment.has_sun,
                "controller": name,
                "point": format!("{point:?}"),
                "lost": flight.is_lost,
                "chaotic": flight.is_chaotic,
                "held_for_s": whole.time,
                "largest_error_m": whole.largest_error_m,
                "dv_m_s": whole.dv_m_s,
                "peak_thrust_n": whole.peak_thrust_n,
                "peak_power_w": power,
                "dv_share": dv_share,
                "error_share": error_share,
                "defect_share": flight.defect_share,
            }));
        }
        report.summary.push('\n');
    }
    report.set("table", entries);
}

fn describe_gains(gains: &[TunedGain], report: &mut Report) {
    let mut all = Map::new();
    for own in gains.chunk_by(|a, b| a.controller == b.controller) {
        let name = &own[0].controller;
        let text: Vec<_> = (own.iter())
            .map(|gain| format!("{} = {:.3e}", gain.name, gain.value))
            .collect();
        let _ = writeln!(report.summary, "gains      {name}: {}", text.join(", "));
        let values = own.iter().map(|gain| (gain.name, gain.value));
        all.insert(name.clone(), Value::from_iter(values));
    }
    report.set("gains", all);
}

/// A line for the two ends of each controller's front.
pub fn describe_front(study: &Study, front: &[FrontPoint], report: &mut Report) {
    for (index, law) in study.controllers.iter().enumerate() {
        let own: Vec<_> = front
            .iter()
            .filter(|point| point.x[0] == index as f64)
            .collect();
        let describe = |point: &FrontPoint| {
            let (dv, error) = (point.objectives[0], point.objectives[1]);
            format!("{} m/s within {} m", three_digits(dv), three_digits(error))
        };
        if let Some((first, last)) = own.first().zip(own.last()) {
            let (name, count) = (&law.name, own.len());
            let (first, last) = (describe(first), describe(last));
            let _ = writeln!(
                report.summary,
                "front      {name}: {count} points, {first} to {last}"
            );
        }
    }
}
