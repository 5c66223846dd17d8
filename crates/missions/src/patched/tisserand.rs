//! A tour's Tisserand plot.
//!
//! A flyby keeps the excess speed v∞, and changes the pump angle α between the excess velocity and
//! the body's velocity V. For a body on a circle of radius r, the craft's orbit in that plane has
//!
//!   v² = V² + v∞² + 2 V v∞ cos α,   h = r (V + v∞ cos α),
//!
//! so each flyby moves the orbit along a curve of constant v∞.
//!
//! # References
//! - Strange and Longuski (2002), "Graphical method for gravity-assist trajectory design".

use std::f64::consts::{PI, TAU};

use periapse_astro_core::State;
use periapse_astro_core::conic::generic::{Shape, shape};
use periapse_astro_core::constants::DAY;

use super::{Event, EventKind, Plan};
use crate::figure::{Plot, Style};

const PUMP_ANGLES: u32 = 180;
/// A curve is cut where it is this many times beyond the periods or the periapses of the tour.
const REACH: f64 = 1.6;

/// The orbit of each arc, among the curves of the flybys, if there are any. Lengths are in `unit` km.
pub(super) fn plot(plan: &Plan, events: &[Event], unit: f64, unit_name: &str) -> Option<Plot> {
    let is_flyby = |event: &&Event| event.kind == EventKind::Flyby;
    events.iter().find(is_flyby)?;
    let mu = plan.centre_mu;
    let arcs = events.iter().filter(|it| it.kind != EventKind::Arrival);
    let orbit = |event: &Event| shape(mu, State::new(event.r, event.v_after).into());
    // An open orbit has no period.
    let by_period = arcs.clone().all(|event| orbit(event).inverse_axis > 0.0);
    let place = |orbit: Shape| {
        let size = match by_period {
            true => TAU / (mu * orbit.inverse_axis.powi(3)).sqrt() / DAY,
            false => -0.5 * mu * orbit.inverse_axis,
        };
        [orbit.periapsis() / unit, size]
    };
    let tour: Vec<_> = arcs.clone().map(|event| place(orbit(event))).collect();
    let is_in_view = |point: &[f64; 2]| {
        (0..=usize::from(by_period)).all(|axis| {
            tour.iter().any(|it| point[axis] < it[axis] * REACH)
                && tour.iter().any(|it| point[axis] > it[axis] / REACH)
        })
    };

    let up = match by_period {
        true => ["period", "days"],
        false => ["orbital energy", "km²/s²"],
    };
    let title = "Tisserand plot: each flyby's curve of constant v∞";
    let mut plot = Plot::new("tisserand", title, ["periapsis", unit_name], up);
    for event in events.iter().filter(is_flyby) {
        let (radius, v_inf) = (event.r.norm(), event.v_inf?);
        let pumped = |step: u32| {
            let (sin, cos) = (PI * f64::from(step) / f64::from(PUMP_ANGLES)).sin_cos();
            let v = [v_inf * sin, (mu / radius).sqrt() + v_inf * cos, 0.0];
            place(shape(mu, State::new([radius, 0.0, 0.0], v).into()))
        };
        let label = format!("{}, {v_inf:.1} km/s", event.body.as_deref()?);
        plot = plot.with(
            &label,
            Style::Line,
            (0..=PUMP_ANGLES).map(pumped).filter(is_in_view),
        );
    }
    let mut leg = 0;
    for (event, &point) in arcs.zip(&tour) {
        if event.kind != EventKind::Manoeuvre {
            leg += 1;
            plot = plot.with(&format!("leg {leg}"), Style::Labelled, [point]);
        }
    }
    let plot = plot.with("", Style::Guide, tour.iter().copied());
    Some(plot.logarithmic_beyond(1, 8.0))
}
