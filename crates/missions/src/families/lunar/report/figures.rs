//! The plots and the scene of a table of rows.

use periapse_dynamics::three_body::Lagrange;

use crate::Report;
use crate::families::lunar::model::flight::Row;
use crate::families::lunar::model::{
    Centre, Craft, DAYS, EARTH, KM, MODEL, MOON, State, length, turned,
};
use crate::figure::{Plot, Role, Scene, Style};

pub(super) const MEGAMETRES: &str = "1000 km";
const TIME: [&str; 2] = ["time from departure", "days"];

/// Several lines as one series.
pub(super) fn strands(
    lines: impl IntoIterator<Item = Vec<[f64; 2]>>,
) -> impl Iterator<Item = [f64; 2]> {
    (lines.into_iter()).flat_map(|line| line.into_iter().chain([[f64::NAN; 2]]))
}

/// The path in the Moon's frame, with the strands of `tube`, and seen from Earth.
pub(super) fn add_paths(report: &mut Report, rows: &[Row], tube: &[Vec<(f64, State)>]) {
    let scale = 1e-3 * KM;
    let place = |state: &State| [state[0] * scale, state[1] * scale];
    let title = "The path in the frame that turns with the Moon";
    let mut turning =
        Plot::new("rotating", title, ["x", MEGAMETRES], ["y", MEGAMETRES]).equal_scales();
    if !tube.is_empty() {
        let lines = tube
            .iter()
            .map(|path| path.iter().map(|(_, state)| place(state)).collect());
        turning = turning.with("stable manifold of L2", Style::Guide, strands(lines));
    }
    turning = turning.with(
        "craft",
        Style::Line,
        rows.iter().map(|row| place(&row.state)),
    );
    for (name, centre) in [("Earth", EARTH), ("Moon", MOON)] {
        turning = turning.with(name, Style::Labelled, [[centre.x * scale, 0.0]]);
    }
    for point in Lagrange::ALL {
        let [x, y, ..] = MODEL.primaries().lagrange_point(point);
        turning = turning.with(
            &format!("{point:?}"),
            Style::Labelled,
            [[x * scale, y * scale]],
        );
    }

    let from_earth = |row: &Row| seen_from(&EARTH, row).map(|part| part * scale);
    let title = "The path seen from Earth, on fixed axes";
    let fixed = Plot::new("inertial", title, ["x", MEGAMETRES], ["y", MEGAMETRES])
        .equal_scales()
        .with("the Moon's orbit", Style::Guide, circle(scale))
        .with("craft", Style::Line, rows.iter().map(from_earth))
        .with("Earth", Style::Labelled, [[0.0; 2]]);
    report.plots.extend([turning, fixed]);
    report.scene = Some(scene(rows, tube));
}

/// The capture and the spiral, from the row `spiral` on, and what the engine does.
pub(super) fn add_thrust(report: &mut Report, rows: &[Row], spiral: usize, craft: &Craft) {
    /// The capture is shown from where the craft last comes within this distance of the Moon.
    const NEAR: f64 = 0.2;
    let is_far = |row: &Row| MOON.distance(&row.state) > NEAR;
    let capture = rows[..spiral].iter().rposition(is_far).unwrap_or(0);
    let from_moon = |row: &Row| seen_from(&MOON, row).map(|part| part * KM);
    let title = "The capture seen from the Moon, on fixed axes";
    let lunar = Plot::new("spiral", title, ["x", "km"], ["y", "km"])
        .equal_scales()
        .with(
            "capture",
            Style::Line,
            rows[capture..=spiral].iter().map(from_moon),
        )
        .with("spiral", Style::Line, rows[spiral..].iter().map(from_moon))
        .with("Moon", Style::Guide, circle(MOON.radius * KM));

    let day = |row: &Row| (row.time - rows[0].time) * DAYS;
    let height = |apsis: fn(&State) -> f64| {
        (rows[spiral..].iter()).map(move |row| [day(row), MOON.altitude_km(apsis(&row.state))])
    };
    let heights = Plot::new(
        "altitudes",
        "The orbit during the spiral",
        TIME,
        ["altitude", "km"],
    )
    .logarithmic_y()
    .with(
        "apolune",
        Style::Line,
        height(|state| MOON.osculating(state).apoapsis()),
    )
    .with(
        "perilune",
        Style::Line,
        height(|state| MOON.osculating(state).periapsis()),
    );

    // The spiral's hundreds of burns would fill the plot, so each revolution is shown by its mean.
    let transfer = rows[..=spiral]
        .iter()
        .map(|row| [day(row), length(row.throttle)]);
    let lights = |pair: &&[Row]| length(pair[0].throttle) == 0.0 && length(pair[1].throttle) > 0.0;
    let ignitions: Vec<&Row> = rows[spiral..]
        .windows(2)
        .filter(lights)
        .map(|pair| &pair[0])
        .collect();
    let means = ignitions.windows(2).map(|pair| {
        let burning = (pair[0].mass - pair[1].mass) / craft.flow();
        [day(pair[0]), burning / (pair[1].time - pair[0].time)]
    });
    let throttle = Plot::new(
        "throttle",
        "The throttle",
        TIME,
        ["throttle", "share of full thrust"],
    )
    .with("transfer", Style::Line, transfer)
    .with("spiral, mean of each revolution", Style::Line, means);

    let masses = rows.iter().map(|row| [day(row), row.mass * craft.mass_kg]);
    let mass = Plot::new("mass", "The mass", TIME, ["mass", "kg"]).with("", Style::Line, masses);
    report.plots.extend([lunar, heights, throttle, mass]);
}

fn scene(rows: &[Row], tube: &[Vec<(f64, State)>]) -> Scene {
    let sample = |day: f64, [x, y]: [f64; 2]| [day, x * KM, y * KM, 0.0];
    let craft = (rows.iter()).map(|row| {
        sample(
            (row.time - rows[0].time) * DAYS,
            [row.state[0], row.state[1]],
        )
    });
    let mut scene = Scene::new("barycentric, turning with the Moon", "km", "days").with(
        "craft",
        Role::Craft,
        craft,
    );
    for (name, centre) in [("Earth", EARTH), ("Moon", MOON)] {
        scene = (scene.with(name, Role::Body, [sample(0.0, [centre.x, 0.0])]))
            .radius(centre.radius * KM);
    }
    for point in Lagrange::ALL {
        let [x, y, ..] = MODEL.primaries().lagrange_point(point);
        scene = scene.with(&format!("{point:?}"), Role::Body, [sample(0.0, [x, y])]);
    }
    for path in tube {
        let samples =
            (path.iter().rev()).map(|(time, state)| sample(time * DAYS, [state[0], state[1]]));
        scene = scene.with("stable manifold of L2", Role::Reference, samples);
    }
    scene
}

/// The position from `centre`, on the axes that the frame has at time zero.
fn seen_from(centre: &Centre, row: &Row) -> [f64; 2] {
    turned([row.state[0] - centre.x, row.state[1]], row.time)
}

fn circle(radius: f64) -> impl Iterator<Item = [f64; 2]> {
    (0..=180).map(move |step| turned([radius, 0.0], f64::from(2 * step).to_radians()))
}
