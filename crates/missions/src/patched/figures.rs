//! A trajectory as a scene and as plots.

use std::f64::consts::TAU;

use periapse_astro_core::conic::Elements;
use periapse_astro_core::constants::{AU, DAY};
use periapse_astro_core::time::{Span, seconds_past_j2000};
use periapse_astro_core::{Matrix3, State, Vector3};

use super::{Event, EventKind, Plan, Sample, Trajectory, tisserand};
use crate::bodies::{Waypoint, equator_of};
use crate::figure::{Plot, Role, Scene, Style};

/// Samples of a body in each of its revolutions, and the limits on their number.
const BODY_SAMPLES_PER_TURN: f64 = 24.0;
const BODY_SAMPLES: [f64; 2] = [48.0, 20_000.0];
const ORBIT_SAMPLES: usize = 180;
const STAY_SAMPLES: usize = 400;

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

/// The axes and the unit of a mission's figures.
pub(crate) struct View {
    axes: Matrix3<f64>,
    /// km.
    unit: f64,
    unit_name: &'static str,
    plane: &'static str,
}

impl View {
    pub fn of(plan: &Plan) -> Self {
        if !plan.is_about_a_planet() {
            return Self::heliocentric();
        }
        Self {
            axes: equator_of(plan.centre.name, plan.window.start),
            unit: 1e3,
            unit_name: "1000 km",
            plane: "equator",
        }
    }

    fn heliocentric() -> Self {
        Self {
            axes: Matrix3::identity(),
            unit: AU,
            unit_name: "au",
            plane: "ecliptic",
        }
    }

    pub fn sample(&self, time: f64, r: &Vector3<f64>) -> [f64; 4] {
        let r = self.axes * r / self.unit;
        [time / DAY, r.x, r.y, r.z]
    }

    /// The body's path over `span`, in so many steps.
    fn follow(&self, body: &Waypoint, span: Span, steps: usize) -> Vec<[f64; 4]> {
        let Span { start, end } = span;
        let at = |step: usize| {
            let time = end.min(start + (end - start) * step as f64 / steps as f64);
            Some(self.sample(time, &body.ephemeris.state_at(time).ok()?.r))
        };
        (0..=steps).filter_map(at).collect()
    }
}

fn label(event: &Event) -> String {
    let body = event.body.as_deref().unwrap_or_default();
    match event.kind {
        EventKind::Launch => format!("{body} launch"),
        EventKind::Manoeuvre => "manoeuvre".to_owned(),
        EventKind::Flyby => format!("{body} flyby"),
        EventKind::Arrival => format!("{body} arrival"),
        EventKind::Departure => format!("{body} departure"),
    }
}

impl Trajectory {
    pub(crate) fn scene(&self, plan: &Plan) -> Scene {
        self.scene_over(plan, span_of([self]))
    }

    /// The path about the Sun, in the units of a scene.
    pub(crate) fn track(&self) -> impl Iterator<Item = [f64; 4]> {
        let view = View::heliocentric();
        (self.verification.path.iter()).map(move |it| view.sample(it.time, &it.state.r))
    }

    /// The path, which follows the body during a stay.
    fn whole_track(&self, plan: &Plan, view: &View) -> Vec<[f64; 4]> {
        let (mut track, mut reached) = (Vec::new(), 0.0);
        for leg in self.verification.path.chunk_by(|a, b| a.leg == b.leg) {
            if plan.stay_before(leg[0].leg).is_some() {
                let (start, end) = (reached, leg[0].time);
                track.extend(view.follow(plan.body(leg[0].leg), Span { start, end }, STAY_SAMPLES));
            }
            track.extend(leg.iter().map(|it| view.sample(it.time, &it.state.r)));
            reached = leg[leg.len() - 1].time;
        }
        track
    }

    fn scene_over(&self, plan: &Plan, span: Span) -> Scene {
        let (view, centre) = (View::of(plan), plan.centre.name);
        let frame = match plan.is_about_a_planet() {
            true => format!("{centre}-centred, on its equator"),
            false => "Sun-centred, ecliptic of J2000".to_owned(),
        };
        let mut scene = Scene::new(&frame, view.unit_name, "days")
            .dated(0.0, DAY)
            .with(centre, Role::Body, [[0.0; 4]])
            .radius(plan.centre_radius / view.unit);
        for body in (0..=plan.legs.len()).map(|index| plan.body(index)) {
            if !scene.tracks.iter().any(|track| track.label == body.name) {
                scene = with_body(scene, &view, plan.centre_mu, body, span);
            }
        }
        scene = scene.with("spacecraft", Role::Craft, self.whole_track(plan, &view));
        self.events.iter().fold(scene, |scene, event| {
            let place = view.sample(time_of(event), &event.r);
            scene.with(&label(event), Role::Event, [place])
        })
    }

    /// `scene` is this trajectory's own.
    pub(crate) fn plots(&self, plan: &Plan, scene: &Scene) -> Vec<Plot> {
        let view = View::of(plan);
        let (title, unit) = (format!("The path on the {}", view.plane), view.unit_name);
        let mut map = Plot::new(view.plane, &title, ["x", unit], ["y", unit]).equal_scales();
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
        let history = |name, title: &str, y, value: &dyn Fn(&State) -> f64| {
            let point = |it: &Sample| [it.time, value(&it.state)];
            let is_one_flight =
                |a: &Sample, b: &Sample| a.leg == b.leg || plan.stay_before(b.leg).is_none();
            let plot = (self.verification.path.chunk_by(is_one_flight)).fold(
                Plot::new(name, title, ["date", "UTC"], y).dated_x(),
                |plot, flight| plot.with("", Style::Line, flight.iter().map(point)),
            );
            let at_bodies = self.events.iter().filter_map(|event| {
                let state = State::new(event.r, event.v_after);
                Some((event.body.as_deref()?, [time_of(event), value(&state)]))
            });
            at_bodies.fold(plot, |plot, (body, point)| {
                plot.with(body, Style::Labelled, [point])
            })
        };
        let centre = match plan.is_about_a_planet() {
            true => plan.centre.name,
            false => "the Sun",
        };
        let titles = ["Distance from", "Speed about"].map(|words| format!("{words} {centre}"));
        let distance = |it: &State| it.r.norm() / view.unit;
        let mut plots = vec![
            map,
            history("distance", &titles[0], ["distance", unit], &distance),
            history("speed", &titles[1], ["speed", "km/s"], &|it| it.v.norm()),
        ];
        plots.extend(tisserand::plot(plan, &self.events, view.unit, unit));
        plots
    }
}

/// Adds the body's motion over `span` and, if it is bound, its whole orbit. A target that is no
/// body has no orbit, and is left out.
fn with_body(scene: Scene, view: &View, mu: f64, body: &Waypoint, span: Span) -> Scene {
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
    let motion = view.follow(body, Span { start, end }, steps);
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
        Some(view.sample(start, &there.to_state(mu).ok()?.r))
    });
    scene.with(&body.name, Role::Orbit, orbit)
}
