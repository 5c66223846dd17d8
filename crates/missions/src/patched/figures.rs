//! A trajectory about the Sun as a scene and as plots.

use std::f64::consts::TAU;

use periapse_astro_core::conic::Elements;
use periapse_astro_core::constants::{AU, DAY};
use periapse_astro_core::time::{Span, seconds_past_j2000};
use periapse_astro_core::{State, Vector3};

use super::{Event, EventKind, Plan, Sample, Trajectory};
use crate::bodies::Waypoint;
use crate::figure::{Plot, Role, Scene, Style};

/// Samples of a body in each of its revolutions, and the limits on their number.
const BODY_SAMPLES_PER_TURN: f64 = 24.0;
const BODY_SAMPLES: [f64; 2] = [48.0, 20_000.0];
const ORBIT_SAMPLES: usize = 180;

/// A scene for each flight. A body has the same track in all, so that a page can hold it once.
pub(crate) fn scenes(flights: &[Option<(&Plan, Trajectory)>]) -> Vec<Option<Scene>> {
    let span = span_of(flights.iter().flatten().map(|(_, flown)| flown));
    let draw = |(plan, flown): &(&Plan, Trajectory)| flown.scene_over(plan, span);
    flights.iter().map(|it| it.as_ref().map(draw)).collect()
}

fn span_of<'a>(flights: impl IntoIterator<Item = &'a Trajectory>) -> Span {
    let times = flights
        .into_iter()
        .flat_map(|flown| &flown.events)
        .map(time_of);
    let (start, end) = times.fold((f64::MAX, f64::MIN), |(start, end), time| {
        (start.min(time), end.max(time))
    });
    Span { start, end }
}

fn time_of(event: &Event) -> f64 {
    seconds_past_j2000(event.epoch)
}

fn sample(time: f64, r: &Vector3<f64>) -> [f64; 4] {
    [time / DAY, r.x / AU, r.y / AU, r.z / AU]
}

fn label(event: &Event) -> String {
    let body = event.body.as_deref().unwrap_or_default();
    match event.kind {
        EventKind::Launch => format!("{body} launch"),
        EventKind::Manoeuvre => "manoeuvre".to_owned(),
        EventKind::Flyby => format!("{body} flyby"),
        EventKind::Arrival => format!("{body} arrival"),
    }
}

impl Trajectory {
    pub(crate) fn scene(&self, plan: &Plan) -> Scene {
        self.scene_over(plan, span_of([self]))
    }

    /// The path, in the units of a scene.
    pub(crate) fn track(&self) -> impl Iterator<Item = [f64; 4]> {
        (self.verification.path.iter()).map(|it| sample(it.time, &it.state.r))
    }

    fn scene_over(&self, plan: &Plan, span: Span) -> Scene {
        let mut scene = Scene::new("Sun-centred, ecliptic of J2000", "au", "days")
            .dated(0.0, DAY)
            .with("Sun", Role::Body, [[0.0; 4]])
            .radius(plan.centre_radius / AU);
        for body in (0..=plan.legs.len()).map(|index| plan.body(index)) {
            if !scene.tracks.iter().any(|track| track.label == body.name) {
                scene = with_body(scene, plan.centre_mu, body, span);
            }
        }
        scene = scene.with("spacecraft", Role::Craft, self.track());
        self.events.iter().fold(scene, |scene, event| {
            scene.with(
                &label(event),
                Role::Event,
                [sample(time_of(event), &event.r)],
            )
        })
    }

    /// `scene` is this trajectory's own.
    pub(crate) fn plots(&self, scene: &Scene) -> Vec<Plot> {
        let title = "The path on the ecliptic";
        let mut map = Plot::new("ecliptic", title, ["x", "au"], ["y", "au"]).equal_scales();
        for track in &scene.tracks {
            let (label, style) = match track.role {
                Role::Orbit => ("", Style::Guide),
                Role::Craft => (&track.label[..], Style::Line),
                Role::Event if track.label == "manoeuvre" => (&track.label[..], Style::Dots),
                Role::Body if track.samples.len() > 1 => continue,
                _ => (&track.label[..], Style::Labelled),
            };
            map = map.with(label, style, track.samples.iter().map(|it| [it[1], it[2]]));
        }
        let history = |name, title, y, value: fn(&State) -> f64| {
            let point = |it: &Sample| [it.time, value(&it.state)];
            let path = self.verification.path.iter().map(point);
            let plot = Plot::new(name, title, ["date", "UTC"], y).dated_x();
            let at_bodies = self.events.iter().filter_map(|event| {
                let state = State::new(event.r, event.v_after);
                Some((event.body.as_deref()?, [time_of(event), value(&state)]))
            });
            at_bodies.fold(plot.with("", Style::Line, path), |plot, (body, point)| {
                plot.with(body, Style::Labelled, [point])
            })
        };
        let (distance, speed) = (["distance", "au"], ["speed", "km/s"]);
        vec![
            map,
            history("distance", "Distance from the Sun", distance, |it| {
                it.r.norm() / AU
            }),
            history("speed", "Speed about the Sun", speed, |it| it.v.norm()),
        ]
    }
}

/// Adds the body's motion over `span` and, if it is bound, its whole orbit. A target that is no
/// body has no orbit, and is left out.
fn with_body(scene: Scene, mu: f64, body: &Waypoint, span: Span) -> Scene {
    let known = body.ephemeris.span();
    let (start, end) = (span.start.max(known.start), span.end.min(known.end));
    let state = body.ephemeris.state_at(start);
    let Ok(elements) = state.and_then(|state| Elements::from_state(mu, &state)) else {
        return scene;
    };
    // As fast as it turns at periapsis.
    let rate = (mu * elements.semi_latus_rectum).sqrt() / elements.periapsis().powi(2);
    let wanted = BODY_SAMPLES_PER_TURN * rate * (end - start) / TAU;
    let steps = wanted.clamp(BODY_SAMPLES[0], BODY_SAMPLES[1]) as usize;
    let motion = (0..=steps).filter_map(|step| {
        let time = end.min(start + (end - start) * step as f64 / steps as f64);
        Some(sample(time, &body.ephemeris.state_at(time).ok()?.r))
    });
    let scene = scene.with(&body.name, Role::Body, motion);
    if elements.period(mu).is_none() {
        return scene;
    }
    let orbit = (0..=ORBIT_SAMPLES).filter_map(|step| {
        let true_anomaly = TAU * step as f64 / ORBIT_SAMPLES as f64;
        let there = Elements {
            true_anomaly,
            ..elements
        };
        Some(sample(start, &there.to_state(mu).ok()?.r))
    });
    scene.with(&body.name, Role::Orbit, orbit)
}
