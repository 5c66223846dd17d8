//! A trajectory as a table to read, fields for scripts, and a CSV file.

use std::fmt::Write;

use periapse_astro_core::conic::{self, Elements, Hohmann};
use periapse_astro_core::constants::DAY;
use periapse_astro_core::ephemeris::Oem;
use periapse_astro_core::{Body, time};
use serde_json::{Value, json};

use super::{Arrival, Asymptote, Event, EventKind, Plan, Sample, Trajectory};
use crate::bodies::Waypoint;
use crate::{Report, Result};

impl Trajectory {
    pub(crate) fn report(&self, plan: &Plan) -> Result<Report> {
        let mut report = self.report_of_events(plan, "total Δv")?;
        self.add_hohmann(plan, &mut report);
        report.add_file("trajectory.csv", path_csv(&self.verification.path)?);
        Ok(report)
    }

    /// With no CSV. `total` is what the table calls the sum of the events' Δv.
    pub(crate) fn report_of_events(&self, plan: &Plan, total: &str) -> Result<Report> {
        let mut report = Report::new(self.objective, self.verification.failures.clone());
        report.summary = self.summary(plan, total);
        report.set("total_dv_km_s", self.total_dv());
        report.set("duration_days", self.duration_days());
        report.set("events", events_json(&self.events));
        if let Some(Event {
            asymptote: Some(asymptote),
            ..
        }) = self.events.first()
        {
            report.set("launch", asymptote_fields(asymptote));
        }
        if plan.is_about_a_planet() {
            report.set("centre", plan.centre.name);
        }
        report.set(
            "residuals",
            json!({
                "position_km": self.verification.position_miss,
                "velocity_km_s": self.verification.velocity_miss,
            }),
        );
        let scene = self.scene(plan);
        report.plots = self.plots(plan, &scene);
        report.scene = Some(scene);
        if self.verification.passed() {
            report.add_oem(
                "trajectory",
                path_oem(plan.centre, &self.verification.path)?,
            );
        }
        Ok(report)
    }

    fn add_hohmann(&self, plan: &Plan, report: &mut Report) {
        if let (
            Arrival::Rendezvous,
            Some(Hohmann {
                departure_dv,
                arrival_dv,
                tof,
                ..
            }),
        ) = (plan.arrival, self.hohmann(plan))
        {
            let (dv, days) = (departure_dv + arrival_dv, tof / DAY);
            let _ = writeln!(
                report.summary,
                "Hohmann    {dv:.4} km/s in {days:.1} days, between circles in one plane"
            );
            report.set(
                "hohmann",
                json!({"total_dv_km_s": dv, "duration_days": days}),
            );
        }
    }

    /// Between the semi-major axes of the first and last bodies, if both are bound.
    fn hohmann(&self, plan: &Plan) -> Option<Hohmann> {
        let radius = |body: &Waypoint, event: &Event| {
            let state = body.ephemeris.state(event.epoch).ok()?;
            Some(
                Elements::from_state(plan.centre_mu, &state)
                    .ok()?
                    .semi_major_axis(),
            )
        };
        if plan.legs.iter().any(|leg| leg.stay.is_some()) {
            return None;
        }
        let from = radius(&plan.from, self.events.first()?)?;
        let to = radius(plan.body(plan.legs.len()), self.events.last()?)?;
        conic::hohmann(plan.centre_mu, from, to).ok()
    }

    fn summary(&self, plan: &Plan, total: &str) -> String {
        let number =
            |value: Option<f64>, digits| value.map_or(String::new(), |v| format!("{v:.digits$}"));
        let names = self.events.iter().filter_map(|event| event.body.as_ref());
        let width = names.fold(10, |width, name| {
            width.max(name.chars().count().min(200) + 2)
        });
        let has_masses = self.events.iter().any(|event| event.mass.is_some());
        let row = |[kind, body, date, days, v_inf, dv, periapsis, mass]: [&str; 8]| {
            let line = format!(
                "{kind:<11}{body:<width$}{date:<17} {days:>8} {v_inf:>9} {dv:>9} {periapsis:>13} {mass:>9}"
            );
            format!("{}\n", line.trim_end())
        };
        let mut text = row([
            "event",
            "body",
            "date (UTC)",
            "day",
            "v∞ km/s",
            "Δv km/s",
            "periapsis km",
            if has_masses { "mass kg" } else { "" },
        ]);
        for event in &self.events {
            let day = time::mjd2000(event.epoch) - time::mjd2000(self.events[0].epoch);
            let date = time::format_utc(event.epoch).replace('T', " ");
            text += &row([
                &format!("{:?}", event.kind).to_lowercase(),
                event.body.as_deref().unwrap_or(""),
                date.rsplit_once(':')
                    .map_or("", |(to_the_minute, _)| to_the_minute),
                &number(Some(day), 1),
                &number(event.v_inf, 4),
                &number(Some(event.dv), 4),
                &number(event.periapsis, 0),
                &number(event.mass, 1),
            ]);
        }
        text.push('\n');
        self.events.iter().for_each(|event| text += &remark(event));
        let unit = match (plan.arrival, plan.craft) {
            (Arrival::Impact { .. }, _) => " kg km²/s²",
            (_, Some(_)) => " kg",
            _ => "",
        };
        let _ = write!(
            text,
            "{total:<11}{:.4} km/s in {:.1} days\nobjective  {:.6}{unit}\n\
             residuals  {:.1e} km, {:.1e} km/s\n",
            self.total_dv(),
            self.duration_days(),
            self.objective,
            self.verification.position_miss,
            self.verification.velocity_miss,
        );
        text
    }
}

pub(crate) fn events_json(events: &[Event]) -> Value {
    events.iter().map(fields).collect()
}

/// A line each for an event's asymptote and resonance.
fn remark(event: &Event) -> String {
    let (mut lines, body) = (String::new(), event.body.as_deref().unwrap_or(""));
    if let Some(it) = event.asymptote {
        let _ = writeln!(
            lines,
            "{:<11}C3 {:.3} km²/s², declination {:.2}°, right ascension {:.2}°",
            format!("{:?}", event.kind).to_lowercase(),
            it.c3,
            it.declination_deg,
            it.right_ascension_deg
        );
    }
    if let Some(it) = event.resonance {
        let date = time::format_utc(event.epoch);
        let (n, m) = (it.body_revs, it.craft_revs);
        let _ = writeln!(lines, "resonance  {n}:{m} with {body}, from {date:.10}");
    }
    lines
}

fn asymptote_fields(asymptote: &Asymptote) -> Value {
    json!({
        "c3_km2_s2": asymptote.c3,
        "declination_deg": asymptote.declination_deg,
        "right_ascension_deg": asymptote.right_ascension_deg,
    })
}

fn fields(event: &Event) -> Value {
    let mut fields = json!({
        "kind": event.kind,
        "body": event.body,
        "utc": time::format_utc(event.epoch),
        "mjd2000_tdb": time::mjd2000(event.epoch),
        "dv_km_s": event.dv,
        "v_inf_km_s": event.v_inf,
        "periapsis_km": event.periapsis,
        "r_km": event.r.as_slice(),
        "v_before_km_s": event.v_before.as_slice(),
        "v_after_km_s": event.v_after.as_slice(),
    });
    if let Some(mass) = event.mass {
        fields["mass_kg"] = mass.into();
    }
    if let (EventKind::Departure, Some(asymptote)) = (event.kind, &event.asymptote) {
        fields["asymptote"] = asymptote_fields(asymptote);
    }
    if let Some(it) = event.resonance {
        fields["resonance"] = json!([it.body_revs, it.craft_revs]);
    }
    fields
}

/// A new segment begins wherever the path has two samples of one instant, and after a stay.
fn path_oem(centre: Body, path: &[Sample]) -> Result<Oem> {
    // Seconds. The two samples' times differ by rounding.
    const INSTANT: f64 = 1e-3;
    let mut oem = Oem::new("SPACECRAFT", centre);
    let mut arcs = path
        .chunk_by(|a, b| a.leg == b.leg && b.time - a.time > INSTANT)
        .peekable();
    while let Some(arc) = arcs.next() {
        let end = arcs.peek().map_or(f64::MAX, |next| next[0].time);
        oem.push_segment(arc.iter().map(|it| (it.time.min(end), it.state)))?;
    }
    Ok(oem)
}

fn path_csv(path: &[Sample]) -> Result<String> {
    let mut text = "utc,mjd2000_tdb,leg,x_km,y_km,z_km,vx_km_s,vy_km_s,vz_km_s\n".to_owned();
    for Sample { leg, time, state } in path {
        let epoch = time::from_seconds_past_j2000(*time)?;
        let _ = write!(
            text,
            "{},{},{}",
            time::format_utc(epoch),
            time::mjd2000(epoch),
            leg + 1
        );
        for value in state.r.iter().chain(&state.v) {
            let _ = write!(text, ",{value}");
        }
        text.push('\n');
    }
    Ok(text)
}
