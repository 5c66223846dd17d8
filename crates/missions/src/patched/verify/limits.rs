//! The limits of a plan, judged on its events.

use periapse_astro_core::constants::DAY;
use periapse_astro_core::time::seconds_past_j2000;

use crate::patched::{Event, EventKind, FlybyModel, Leg, Model, Plan, Trajectory};

/// The share by which a limit may be passed, for rounding.
const ROUNDING: f64 = 1e-9;

/// A sentence for each limit that `flown` breaks, with how near it came.
pub(crate) fn broken_limits(plan: &Plan, flown: &Trajectory) -> Vec<String> {
    let (Some(launch), Some(arrival)) = (flown.events.first(), flown.events.last()) else {
        return Vec::new();
    };
    let limits = &plan.limits;
    let c3_limit = match plan.max_c3() == limits.max_c3 {
        true => "its limit",
        false => "the launcher's limit",
    };
    let c3 = launch.asymptote.map(|it| it.c3);
    let (days, dv) = (Some(flown.duration_days()), Some(flown.total_dv()));
    let (v_inf, own) = (arrival.v_inf, "its limit");
    let ceilings = [
        ("launch C3", c3, plan.max_c3(), c3_limit, "km²/s²"),
        ("duration", days, limits.max_duration_days, own, "days"),
        ("total Δv", dv, limits.max_dv, own, "km/s"),
        ("arrival v∞", v_inf, limits.max_arrival_v_inf, own, "km/s"),
    ];
    let mut broken = Vec::new();
    for (name, value, limit, whose, unit) in ceilings {
        if let Some((value, limit)) = value.zip(limit)
            && value > limit * (1.0 + ROUNDING)
        {
            let percent = 100.0 * (value / limit - 1.0);
            broken.push(format!(
                "the {name} is above {whose} by {percent:.3}%: it is {value:.4} {unit}, against {}",
                (limit * 1e4).round() / 1e4
            ));
        }
    }
    if let Some(asymptote) = launch.asymptote {
        let (c3, declination) = (asymptote.c3, asymptote.declination_deg);
        if let Some([low, high]) = plan.launch.allowed_declinations()
            && (low - declination).max(declination - high) > 90.0 * ROUNDING
        {
            broken.push(format!(
                "the launch declination is {declination:.3}°, outside its limits of {low}° to {high}°"
            ));
        } else if let Some(launcher) = &plan.launch.launcher
            && launcher
                .mass(c3.min(launcher.max_c3), declination)
                .is_none()
        {
            broken.push(format!(
                "the launcher cannot reach a C3 of {c3:.4} km²/s² at a declination of {declination:.3}°"
            ));
        }
    }
    broken.extend(flight_times(plan, &flown.events));
    broken.extend(low_flybys(plan, &flown.events));
    broken
}

/// Only a flyby with a burn at periapsis can go below its lowest.
fn low_flybys(plan: &Plan, events: &[Event]) -> Vec<String> {
    let legs = plan.flyby_legs().iter().filter(|leg| leg.stay.is_none());
    let describe = |(leg, periapsis): (&Leg, f64)| {
        let lowest = leg.flyby.periapsis_radii.start() * leg.to.radius;
        let is_bound = plan.model == Model::Mga(FlybyModel::PeriapsisBurn)
            && leg.flyby.penalty_per_km.is_none();
        (is_bound && periapsis < lowest * (1.0 - ROUNDING)).then(|| {
            format!(
                "a flyby is below its lowest periapsis by {:.3}%: it is {periapsis:.0} km from {}, \
                 against {lowest:.0}",
                100.0 * (1.0 - periapsis / lowest),
                leg.to.name
            )
        })
    };
    let periapses = events.iter().filter_map(|event| event.periapsis);
    legs.zip(periapses).filter_map(describe).collect()
}

/// Of the legs that end on a date, whose flight times follow from the others.
fn flight_times(plan: &Plan, events: &[Event]) -> Vec<String> {
    let at_bodies: Vec<_> = events.iter().filter(|it| it.body.is_some()).collect();
    let flights = (at_bodies.windows(2)).filter(|pair| pair[0].kind != EventKind::Arrival);
    let describe = |(index, ends): (usize, &[&Event])| {
        let leg = plan.legs.get(index).filter(|leg| leg.arrive.is_some())?;
        let days = (seconds_past_j2000(ends[1].epoch) - seconds_past_j2000(ends[0].epoch)) / DAY;
        let (low, high) = leg.tof_days.clone().into_inner();
        ((low - days).max(days - high) > high * ROUNDING).then(|| {
            let number = index + 1;
            format!("leg {number} takes {days:.3} days, outside its range of {low:.3} to {high:.3}")
        })
    };
    flights.enumerate().filter_map(describe).collect()
}
