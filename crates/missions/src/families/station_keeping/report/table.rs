//! Every controller at every point, tabulated.

use std::fmt::Write;

use periapse_astro_core::constants::DAY;
use serde_json::{Map, Value, json};

use super::figures;
use crate::families::station_keeping::model::{Gain, Study, three_digits};
use crate::families::station_keeping::verify::Row;
use crate::{Report, Result};

pub fn report(study: &Study, x: &[f64]) -> Result<Report> {
    let (subject, mut rows) = (study.subject(x)?, Vec::new());
    for environment in 0..study.environments.len() {
        for controller in 0..study.controllers.len() {
            for &point in &study.points {
                rows.push(Row::fly(
                    study,
                    environment,
                    controller,
                    point,
                    &study.tuned(controller, x),
                )?);
            }
        }
    }
    let [dv, error, _] = study.score(x)?;
    let failures = rows.iter().filter_map(|row| row.failure(study, subject));
    let mut report = Report::new(dv, failures.collect());
    report.name_objective("Δv", "m/s");
    report.name_objective(figures::ERROR[0], figures::ERROR[1]);
    tabulate(study, &rows, &mut report);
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
    describe_gains(study, x, &mut report);

    let worst = |share: fn(&Row) -> f64| rows.iter().map(share).fold(0.0, f64::max);
    let (dv_share, error_share) = (
        worst(|row| row.residuals()[0]),
        worst(|row| row.residuals()[1]),
    );
    let defect_share = worst(|row| row.defects.dynamics);
    let name = &study.controllers[subject].name;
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
    figures::add(study, &rows, &mut report)?;
    Ok(report)
}

fn tabulate(study: &Study, rows: &[Row], report: &mut Report) {
    let names = study.controllers.iter().map(|law| law.name.chars().count());
    let headings = study
        .environments
        .iter()
        .map(|environment| environment.name().len());
    let width = names.chain(headings).fold(0, usize::max);
    let mut entries = Vec::new();
    for rows in rows.chunk_by(|a, b| a.environment == b.environment) {
        let environment = &study.environments[rows[0].environment];
        let heading = "point  largest error, m   Δv, m/s  peak thrust, mN  peak power, W";
        let _ = writeln!(report.summary, "{:width$}  {heading}", environment.name());
        for row @ Row {
            controller,
            point,
            flown,
            ..
        } in rows
        {
            let [dv_share, error_share] = row.residuals();
            let mark = if row.is_chaotic() {
                let [dv, error] = [dv_share, error_share].map(|share| 100.0 * share);
                format!("  chaotic: flights {error:.1}% apart in error, {dv:.1}% in Δv")
            } else {
                String::new()
            };
            let (name, whole) = (&study.controllers[*controller].name, &flown.whole);
            let power = whole.peak_thrust_n * study.satellite.watts_per_newton;
            let error = if flown.is_lost {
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
                "lost": flown.is_lost,
                "chaotic": row.is_chaotic(),
                "held_for_s": whole.time,
                "largest_error_m": whole.largest_error_m,
                "dv_m_s": whole.dv_m_s,
                "peak_thrust_n": whole.peak_thrust_n,
                "peak_power_w": power,
                "dv_share": dv_share,
                "error_share": error_share,
                "defect_share": row.defects.dynamics,
            }));
        }
        report.summary.push('\n');
    }
    report.set("table", entries);
}

fn describe_gains(study: &Study, x: &[f64], report: &mut Report) {
    let mut all = Map::new();
    for (index, law) in study.controllers.iter().enumerate() {
        let values = x[study.gains_of(index)]
            .iter()
            .copied()
            .map(Gain::from_variable);
        let gains: Vec<_> = law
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
                law.name,
                text.join(", ")
            );
            all.insert(law.name.clone(), Value::from_iter(gains));
        }
    }
    report.set("gains", all);
}
