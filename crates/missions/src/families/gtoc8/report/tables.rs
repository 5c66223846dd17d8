//! The table, the fields and the files of a campaign.

use std::fmt::Write;

use periapse_astro_core::ephemeris::Oem;
use periapse_astro_core::{Body, time};
use serde_json::json;

use super::figures;
use crate::gtoc8::model::files::{OBSERVATION_FILE, TRAJECTORY_FILES};
use crate::gtoc8::model::rules::{DAY, mjd_of, past_j2000};
use crate::gtoc8::model::trajectory::Trajectory;
use crate::gtoc8::{Campaign, Catalogue, Verdict};
use crate::{Report, Result};

pub(crate) fn report(catalogue: &Catalogue, campaign: &Campaign) -> Result<Report> {
    let Campaign {
        verdict,
        failures,
        trajectories,
        start,
        entries,
        texts,
    } = campaign;
    let start = *start;
    let mut report = Report::new(verdict.score_km, failures.clone());
    report.name_objective("J", "km");
    report.summary = summary(verdict)?;
    for (name, value) in [
        ("score_km", json!(verdict.score_km)),
        ("official_catalogue", json!(verdict.official_catalogue)),
        ("catalogue", json!(verdict.catalogue)),
        ("start_mjd", json!(verdict.start_mjd)),
        ("sources_observed", json!(verdict.sources_observed)),
        ("spacecraft", json!(verdict.spacecraft)),
        ("observations", json!(verdict.observations)),
    ] {
        report.set(name, value);
    }
    for (name, text) in (TRAJECTORY_FILES.into_iter().chain([OBSERVATION_FILE])).zip(texts) {
        report.add_file(name, text.clone());
    }
    if catalogue.is_generated() {
        report.add_file("sources.txt", catalogue.to_text());
    }
    report.add_file("trajectory.csv", trajectory_csv(trajectories, start));
    for (trajectory, number) in trajectories.iter().zip(1..) {
        report.add_oem(&format!("sc{number}"), oem(trajectory, number, start)?);
    }
    report.plots = figures::plots(trajectories, start, verdict, catalogue);
    report.scene = Some(figures::scene(trajectories, start, entries));
    Ok(report)
}

fn summary(verdict: &Verdict) -> Result<String> {
    let date = |mjd| time::from_mjd(mjd).map(time::format_utc);
    let mut text = format!(
        "start      {} UTC\n\n  #  date (UTC)                   MJD  source  P       h km  pointing °   J so far km\n",
        date(verdict.start_mjd)?
    );
    let mut total = 0.0;
    for (it, number) in verdict.observations.iter().zip(1..) {
        total += it.score_km;
        let _ = writeln!(
            text,
            "{number:3}  {}  {:11.4}  {:6}  {}  {:9.0}  {:10.4}  {total:12.0}",
            date(it.mjd)?,
            it.mjd,
            it.source,
            it.repeat_weight,
            it.height_km,
            it.pointing_error_deg
        );
    }
    Ok(format!("{text}\n{verdict}"))
}

fn trajectory_csv(trajectories: &[Trajectory; 3], start: f64) -> String {
    let header = "spacecraft,mjd,day,x_km,y_km,z_km,vx_km_s,vy_km_s,vz_km_s,mass_kg,thrust_n";
    let rows = trajectories
        .iter()
        .zip(1_u8..)
        .flat_map(|(trajectory, number)| {
            trajectory.samples(start).map(move |(craft, thrust)| {
                let when = [
                    number.into(),
                    mjd_of(craft.time),
                    (craft.time - start) / DAY,
                ];
                when.into_iter().chain(craft.to_array()).chain([thrust])
            })
        });
    crate::output::csv::numbers(header, rows)
}

/// A segment for each stretch of one thrust, since an interpolant must not cross a manoeuvre.
fn oem(trajectory: &Trajectory, number: usize, start: f64) -> Result<Oem> {
    let mut oem = Oem::new(&format!("Spacecraft {number}"), Body::EARTH);
    for piece in trajectory.pieces.iter().filter(|piece| !piece.is_instant()) {
        oem.push_segment(
            piece
                .samples(start)
                .map(|craft| (past_j2000(craft.time), craft.state)),
        )?;
    }
    Ok(oem)
}
