//! The charts and the scene of a solution.

use periapse_astro_core::{Vector3, frame};
use periapse_dynamics::Craft;

use crate::figure::{Plot, Role, Scene, Style};
use crate::gtoc8::model::files::Entry;
use crate::gtoc8::model::rules::{
    DAY, EARTH_RADIUS, FIRST_WEIGHT, INITIAL_MASS, MAX_RANGE, MAX_THRUST, SECOND_WEIGHT,
    THIRD_WEIGHT, moon_state, past_j2000, time_of,
};
use crate::gtoc8::model::trajectory::Trajectory;
use crate::gtoc8::{Catalogue, Observation, Triangle, Verdict};

const TIME_AXIS: [&str; 2] = ["time from the start", "days"];
const NAMES: [&str; 3] = ["spacecraft 1", "spacecraft 2", "spacecraft 3"];
/// Between the samples of the triangle and of the Moon.
const SAMPLE_STEP: f64 = 0.25 * DAY;
/// The normal's path is broken where it jumps by more degrees than this.
const LONGEST_STROKE: f64 = 30.0;

fn times(from: f64, until: f64) -> impl Iterator<Item = f64> {
    (0..=((until - from) / SAMPLE_STEP) as u32)
        .map(move |index| from + SAMPLE_STEP * f64::from(index))
}

pub(super) fn plots(
    trajectories: &[Trajectory; 3],
    start: f64,
    verdict: &Verdict,
    catalogue: &Catalogue,
) -> Vec<Plot> {
    let day = |time: f64| (time - start) / DAY;
    let observations = &verdict.observations;
    let end = observations.last().map_or(start, |last| time_of(last.mjd));
    let triangle_at = |time| {
        (
            time,
            Triangle::of(
                &trajectories
                    .each_ref()
                    .map(|trajectory| trajectory.at(time).state.r),
            ),
        )
    };
    let triangles: Vec<_> = times(start, end).map(triangle_at).collect();
    let each_craft = |plot: Plot, value: fn(&Craft, f64) -> f64| {
        trajectories
            .iter()
            .zip(NAMES)
            .fold(plot, |plot, (trajectory, name)| {
                let points = trajectory
                    .samples(start)
                    .map(|(craft, thrust)| [day(craft.time), value(&craft, thrust)]);
                plot.with(name, Style::Line, points)
            })
    };
    let steps = observations.iter().scan(0.0, |total, it| {
        let (day, before) = (day(time_of(it.mjd)), *total);
        *total += it.score_km / 1e6;
        Some([[day, before], [day, *total]])
    });
    let heights = Plot::new(
        "height",
        "Smallest altitude of the triangle",
        TIME_AXIS,
        ["h", "km"],
    )
    .with(
        "h",
        Style::Line,
        triangles
            .iter()
            .map(|(time, triangle)| [day(*time), triangle.height]),
    );
    let ranges = Plot::new(
        "range",
        "Distance from the Earth",
        TIME_AXIS,
        ["range", "km"],
    )
    .with(
        "limit",
        Style::Guide,
        [[0.0, MAX_RANGE], [day(end), MAX_RANGE]],
    );
    vec![
        sky(&triangles, observations, catalogue),
        Plot::new("score", "Score so far", TIME_AXIS, ["J", "million km"]).with(
            "J",
            Style::Line,
            [[0.0; 2]].into_iter().chain(steps.flatten()),
        ),
        by_weight(heights, observations, |it| {
            Some([day(time_of(it.mjd)), it.height_km])
        }),
        each_craft(ranges, |craft, _| craft.state.r.norm()),
        each_craft(
            Plot::new("throttle", "Throttle", TIME_AXIS, ["thrust", "% of 0.1 N"]),
            |_, thrust| 100.0 * thrust / MAX_THRUST,
        ),
        each_craft(
            Plot::new(
                "mass",
                "Mass once an engine has been used",
                TIME_AXIS,
                ["mass", "kg"],
            ),
            |craft, _| {
                // The fall of the impulse would flatten all that follows.
                if craft.mass < INITIAL_MASS {
                    craft.mass
                } else {
                    f64::NAN
                }
            },
        ),
    ]
}

/// Adds the observations as dots, in a series for each value of P.
fn by_weight(
    mut plot: Plot,
    observations: &[Observation],
    place: impl Fn(&Observation) -> Option<[f64; 2]>,
) -> Plot {
    for weight in [FIRST_WEIGHT, SECOND_WEIGHT, THIRD_WEIGHT].map(|it| it as u8) {
        let of_weight = observations.iter().filter(|it| it.repeat_weight == weight);
        let points: Vec<_> = of_weight.filter_map(&place).collect();
        if !points.is_empty() {
            plot = plot.with(&format!("observed with P = {weight}"), Style::Dots, points);
        }
    }
    plot
}

fn on_sky(direction: &Vector3<f64>) -> Option<[f64; 2]> {
    let (right_ascension, declination) = frame::right_ascension_declination(direction).ok()?;
    Some([right_ascension.to_degrees(), declination.to_degrees()])
}

/// The path is that of the normal on the side of the next source, from the first observation on.
fn sky(triangles: &[(f64, Triangle)], observations: &[Observation], catalogue: &Catalogue) -> Plot {
    let direction = |it: &Observation| Some(catalogue.source(it.source)?.direction);
    let mut path: Vec<[f64; 2]> = Vec::new();
    for (time, triangle) in triangles {
        let next = observations.partition_point(|it| time_of(it.mjd) < *time);
        let source = observations
            .get(next)
            .filter(|_| next > 0)
            .and_then(direction);
        if let Some(point) = source.and_then(|source| on_sky(&triangle.facing(&source))) {
            if path
                .last()
                .is_some_and(|last| (point[0] - last[0]).hypot(point[1] - last[1]) > LONGEST_STROKE)
            {
                path.push([f64::NAN; 2]);
            }
            path.push(point);
        }
    }
    let plot = Plot::new(
        "sky",
        "The sky in ecliptic axes",
        ["right ascension", "degrees"],
        ["declination", "degrees"],
    )
    .equal_scales()
    .with("the triangle's normal", Style::Guide, path)
    .with(
        "sources",
        Style::Dots,
        catalogue
            .sources()
            .iter()
            .filter_map(|source| on_sky(&source.direction)),
    );
    by_weight(plot, observations, |it| on_sky(&direction(it)?))
}

pub(super) fn scene(trajectories: &[Trajectory; 3], start: f64, entries: &[Entry]) -> Scene {
    let sample = |time: f64, r: Vector3<f64>| [(time - start) / DAY, r.x, r.y, r.z];
    let end = entries.last().map_or(start, |last| last.time);
    let mut scene = Scene::new("Earth-centred, ecliptic of J2000", "km", "days")
        .dated(past_j2000(start), DAY)
        .with("Earth", Role::Body, [[0.0; 4]])
        .radius(EARTH_RADIUS)
        .with(
            "Moon",
            Role::Body,
            times(start, end).map(|time| sample(time, moon_state(time).r)),
        );
    for (trajectory, name) in trajectories.iter().zip(NAMES) {
        let flown = trajectory.samples(start).map(|(craft, _)| craft);
        let path = flown
            .filter(|craft| craft.time < end)
            .chain([trajectory.at(end)]);
        scene = scene.with(
            name,
            Role::Craft,
            path.map(|craft| sample(craft.time, craft.state.r)),
        );
    }
    let corners = entries
        .iter()
        .flat_map(|entry| entry.positions.map(|r| sample(entry.time, r)));
    scene.with("observations", Role::Event, corners)
}
