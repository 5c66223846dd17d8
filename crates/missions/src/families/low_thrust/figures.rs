//! The throttle and the mass of a voyage.

use super::route::{Route, Voyage};
use crate::figure::{Plot, Style};

pub(super) fn plots(route: &Route, voyage: &Voyage) -> [Plot; 2] {
    let (mut throttles, mut masses, mut flybys) = (Vec::new(), Vec::new(), Vec::new());
    let mut mass = voyage.launch_mass;
    for (index, leg) in voyage.legs.iter().enumerate() {
        let mut time = leg.time;
        masses.push([time, mass]);
        flybys.push((&route.plan.body(index).name, [time, mass]));
        for segment in &leg.segments {
            let percent = 100.0 * segment.throttle.norm();
            throttles.extend([[time, percent], [time + segment.duration, percent]]);
            time += segment.duration;
            mass -= route.engine.propellant(&[*segment]);
            masses.push([time, mass]);
        }
    }
    let dated = |name, title, y, points| {
        Plot::new(name, title, ["date", "UTC"], y)
            .dated_x()
            .with("", Style::Line, points)
    };
    let label = |plot: Plot, (body, point): (&String, _)| plot.with(body, Style::Labelled, [point]);
    [
        dated(
            "throttle",
            "Throttle",
            ["throttle", "% of full thrust"],
            throttles,
        ),
        (flybys.into_iter()).fold(dated("mass", "Mass", ["mass", "kg"], masses), label),
    ]
}
