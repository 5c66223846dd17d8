//! A Pareto front, or a ranking, as a table and a figure.

use crate::FrontPoint;
use crate::family::AnyFamily;
use crate::figure::{Axis, Front, Pick, Plot, Style};

/// Of a larger front, an even spread of this many points is given trajectories.
const MAX_PICKS: usize = 400;
/// An objective whose values span this ratio is drawn on a logarithmic scale.
const WIDE: f64 = 300.0;

/// Any row can go back to `periapse eval`.
pub(crate) fn csv(front: &[FrontPoint]) -> String {
    let names = |prefix, count| (0..count).map(move |index| format!("{prefix}{index}"));
    let header: Vec<_> = names("f", front[0].objectives.len())
        .chain(names("x", front[0].x.len()))
        .collect();
    let rows = front
        .iter()
        .map(|point| point.objectives.iter().chain(&point.x).copied());
    crate::output::csv::numbers(&header.join(","), rows)
}

/// The first objective against the second or, if there is only one, against the rank.
pub(crate) fn figure(family: &dyn AnyFamily, front: &[FrontPoint], objectives: &[Axis]) -> Front {
    let place = |index: usize| {
        let objective = |number: usize| front[index].objectives.get(number).copied();
        [
            objective(1).unwrap_or((index + 1) as f64),
            objective(0).unwrap_or(f64::NAN),
        ]
    };
    let (title, across) = match (front[0].objectives.len(), objectives.get(1)) {
        (0 | 1, _) => ("Ranking", ["rank", "1 is the best"]),
        (_, Some(axis)) => ("Pareto front", axis.words()),
        (_, None) => ("Pareto front", ["second objective", Axis::OWN_UNIT]),
    };
    let labels: Vec<_> = front.iter().map(|it| family.group_of(&it.x)).collect();
    let mut plot = Plot::new("front", title, across, objectives[0].words());
    let mut start = 0;
    for group in labels.chunk_by(|a, b| a == b) {
        let points = (start..start + group.len()).map(place);
        plot = plot.with(&group[0], Style::Dots, points);
        start += group.len();
    }

    let count = front.len().min(MAX_PICKS);
    let spread = |step: usize| step * (front.len() - 1) / (count - 1).max(1);
    let chosen: Vec<usize> = (0..count).map(spread).collect();
    let vectors: Vec<_> = chosen.iter().map(|&index| &front[index].x[..]).collect();
    let pick = |(&index, scene): (&usize, Option<_>)| {
        Some(Pick {
            index,
            label: labels[index].clone(),
            at: place(index),
            scene: scene?,
        })
    };
    let scenes = family.front_scenes(&vectors);
    Front {
        plot: plot.logarithmic_beyond(0, WIDE).logarithmic_beyond(1, WIDE),
        picks: chosen.iter().zip(scenes).filter_map(pick).collect(),
    }
}
