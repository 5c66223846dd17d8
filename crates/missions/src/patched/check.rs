//! The rules that a plan must keep.

use std::ops::RangeInclusive;

use periapse_astro_core::check::{finite, non_negative, positive, that};
use periapse_astro_core::time::Span;

use super::{Arrival, Costs, Leg, Model, Plan, Resonance};
use crate::bodies::{Waypoint, check_orbits};
use crate::error::Part;
use crate::{Error, Result};

const MAX_LEGS: usize = 100;
const MAX_REVS: u32 = 1000;

type Checked = std::result::Result<(), Box<dyn std::error::Error>>;

impl Plan {
    /// Refuses a plan that breaks a rule, or whose ephemerides miss a date that it allows.
    pub(crate) fn check(&self) -> Result<()> {
        check(self)
    }
}

fn check(plan: &Plan) -> Result<()> {
    let within = |part, name: &str, checked: Checked| {
        checked.map_err(|cause| Error::Plan {
            part,
            message: format!("{name}: {cause}"),
        })
    };
    let mut reach = plan.costs.launches(plan.window);
    within(Part::Costs, "cost", costs(&plan.costs))?;
    within(Part::Launch, "launch", launch(plan, reach))?;
    within(Part::Launch, "launch", departure(plan))?;
    within(Part::Craft, "craft", craft(plan))?;
    for (index, leg) in plan.legs.iter().enumerate() {
        let (from, is_last) = (plan.body(index), index + 1 == plan.legs.len());
        let name = format!("leg {} ({} to {})", index + 1, from.name, leg.to.name);
        let arrivals = match leg.arrive {
            Some(dates) => plan.costs.launches(dates),
            None => leg.arrivals(reach),
        };
        let at_end = || match (&leg.stay, is_last) {
            (None, true) => Ok(()),
            (None, false) => flyby(plan, leg),
            (Some(_), true) => Err("the last leg has no stay: use the arrival".into()),
            (Some(_), false) => stay(plan, leg, arrivals),
        };
        let checked = (self::leg(leg))
            .and_then(|()| arrival_dates(leg, reach))
            .and_then(|()| waypoint(plan, &leg.to, arrivals))
            .and_then(|()| resonance(from, leg))
            .and_then(|()| at_end());
        within(Part::Leg(index), &name, checked)?;
        reach = leg.onward(arrivals);
    }
    let last = plan.body(plan.legs.len());
    within(Part::Arrival, "arrival", arrival(plan.arrival, last))?;
    within(Part::Limits, "limits", limits(plan))
}

fn launch(plan: &Plan, reach: Span) -> Checked {
    positive("the centre's mu", plan.centre_mu)?;
    non_negative("the centre's radius", plan.centre_radius)?;
    if !(1..=MAX_LEGS).contains(&plan.legs.len()) {
        return Err(format!(
            "there are {} legs, but must be 1 to {MAX_LEGS}",
            plan.legs.len()
        )
        .into());
    }
    if plan.window.start > plan.window.end {
        return Err(format!("the earliest date is after the latest: {}", plan.window).into());
    }
    if let Model::Mga1Dsm { launch_v_inf } = &plan.model {
        non_negative("the lowest excess speed", *launch_v_inf.start())?;
        ordered(launch_v_inf, "lowest excess speed", "highest", " km/s")?;
    }
    if plan.leaves_the_centre() {
        return Ok(());
    }
    waypoint(plan, &plan.from, reach)
}

fn departure(plan: &Plan) -> Checked {
    let launch = &plan.launch;
    if let Some(range) = &launch.declination_deg {
        for &end in [range.start(), range.end()] {
            that(end.abs() <= 90.0, "a declination", end, "from -90 to 90°")?;
        }
        ordered(range, "lowest declination", "highest", "°")?;
    }
    if let Some(([low, high], launcher)) =
        (launch.allowed_declinations()).zip(launch.launcher.as_ref())
        && low > high
    {
        let (low, high) = launcher.declination_deg.clone().into_inner();
        return Err(format!("the launcher reaches only declinations of {low}° to {high}°").into());
    }
    if let Some(altitude) = launch.parking_altitude {
        non_negative("the parking altitude", altitude)?;
        positive("the mu of the body of departure", plan.from.mu)?;
        positive("the radius of the body of departure", plan.from.radius)?;
        if launch.launcher.is_some() || plan.costs.free_launch_v_inf > 0.0 {
            return Err(
                "the craft makes the burn from a parking orbit itself, so there is no \
                        launcher and no free excess speed"
                    .into(),
            );
        }
    }
    let has_no_asymptote = launch.declination_deg.is_none() && plan.limits.max_c3.is_none();
    if plan.leaves_the_centre() && !(launch.parking_altitude.is_some() && has_no_asymptote) {
        return Err(format!(
            "{} is the centre, so a mission from it needs a parking altitude, and has no launcher, \
             declination or C3",
            plan.from.name
        )
        .into());
    }
    Ok(())
}

fn craft(plan: &Plan) -> Checked {
    let Some(craft) = plan.craft else {
        return Ok(());
    };
    positive("the specific impulse", craft.specific_impulse)?;
    positive("the mass", craft.mass.unwrap_or(1.0))?;
    if craft.mass.is_some() == plan.launch.launcher.is_some() {
        return Err("give either its mass or a launcher".into());
    }
    if !plan.costs_only_dv() || matches!(plan.arrival, Arrival::Impact { .. }) {
        return Err(
            "its objective is the mass delivered, so there is no impact, and no weight, \
                    penalty or other cost"
                .into(),
        );
    }
    Ok(())
}

fn arrival_dates(leg: &Leg, departures: Span) -> Checked {
    let Some(arrivals) = leg.arrive else {
        return Ok(());
    };
    finite("the date of arrival", arrivals.start + arrivals.end)?;
    let reached = super::after(departures, &leg.tof_days, 1);
    // A millisecond, since the flight times may have been worked out from these dates.
    let overlap = arrivals.end.min(reached.end) - arrivals.start.max(reached.start) + 1e-3;
    if overlap < 0.0 {
        return Err(format!("it must arrive from {arrivals}, but can only from {reached}").into());
    }
    Ok(())
}

fn resonance(from: &Waypoint, leg: &Leg) -> Checked {
    let Some(Resonance {
        body_revs,
        craft_revs,
    }) = leg.resonance
    else {
        return Ok(());
    };
    let is_count =
        |revs: f64| (0.5..=MAX_REVS.into()).contains(&revs) && (2.0 * revs).fract() == 0.0;
    if !(is_count(body_revs) && is_count(craft_revs) && body_revs.fract() == craft_revs.fract()) {
        return Err(format!(
            "the resonance is {body_revs}:{craft_revs}, but must be two whole numbers or two odd \
             halves, up to {MAX_REVS}"
        )
        .into());
    }
    if Resonance::new(body_revs, craft_revs).repeats() {
        return Err(format!(
            "{body_revs}:{craft_revs} meets the body on the way: write a flyby there"
        )
        .into());
    }
    if from.name != leg.to.name {
        return Err("a resonant leg must return to the body that it leaves".into());
    }
    Ok(())
}

fn stay(plan: &Plan, leg: &Leg, arrivals: Span) -> Checked {
    let Some(stay) = &leg.stay else {
        return Ok(());
    };
    non_negative("the shortest stay", *stay.days.start())?;
    ordered(&stay.days, "shortest stay", "longest", " days")?;
    if !matches!(stay.arrival, Arrival::Rendezvous | Arrival::Capture { .. }) {
        return Err("a stay begins with a rendezvous or a capture".into());
    }
    arrival(stay.arrival, &leg.to)?;
    waypoint(plan, &leg.to, leg.onward(arrivals))
}

fn leg(leg: &Leg) -> Checked {
    positive("the shortest flight time", *leg.tof_days.start())?;
    ordered(&leg.tof_days, "shortest flight time", "longest", " days")?;
    let revs = f64::from(*leg.revs.start())..=f64::from(*leg.revs.end());
    ordered(&revs, "fewest revolutions", "most", "")?;
    that(
        *leg.revs.end() <= MAX_REVS,
        "the most revolutions",
        *revs.end(),
        "at most 1000",
    )?;
    for &fraction in [leg.manoeuvre_fraction.start(), leg.manoeuvre_fraction.end()] {
        let rule = "at least 0 and below 1";
        that(
            (0.0..1.0).contains(&fraction),
            "the manoeuvre fraction",
            fraction,
            rule,
        )?;
    }
    ordered(
        &leg.manoeuvre_fraction,
        "earliest manoeuvre fraction",
        "latest",
        "",
    )?;
    finite("the cost of a day", leg.cost_per_day)?;
    Ok(())
}

fn flyby(plan: &Plan, Leg { to, flyby, .. }: &Leg) -> Checked {
    positive("the mu of the body flown by", to.mu)?;
    positive("the radius of the body flown by", to.radius)?;
    let lowest = *flyby.periapsis_radii.start();
    let outside = (1.0..f64::INFINITY).contains(&lowest);
    that(outside, "the lowest periapsis", lowest, "at least 1 radius")?;
    if let Model::Mga1Dsm { .. } = plan.model {
        ordered(
            &flyby.periapsis_radii,
            "lowest periapsis",
            "highest",
            " radii",
        )?;
    }
    non_negative("the penalty", flyby.penalty_per_km.unwrap_or(0.0))?;
    non_negative("the flyby's weight", flyby.weight)?;
    finite("the cost of periapsis", flyby.cost_per_periapsis_km)?;
    Ok(())
}

fn arrival(arrival: Arrival, body: &Waypoint) -> Checked {
    match arrival {
        Arrival::Flyby | Arrival::Rendezvous => {}
        Arrival::Capture {
            periapsis,
            eccentricity,
        } => {
            periapse_astro_core::flyby::capture_dv(body.mu, 0.0, periapsis, eccentricity)?;
            let rule = "at least the body's radius: it is measured from the centre";
            that(periapsis >= body.radius, "the periapsis", periapsis, rule)?;
        }
        Arrival::Impact {
            initial_mass,
            specific_impulse,
        } => {
            positive("the initial mass", initial_mass)?;
            positive("the specific impulse", specific_impulse)?;
        }
    }
    Ok(())
}

fn costs(costs: &Costs) -> Checked {
    non_negative("the launch's weight", costs.launch)?;
    non_negative("the free excess speed", costs.free_launch_v_inf)?;
    non_negative("the manoeuvres' weight", costs.manoeuvres)?;
    non_negative("the arrival's weight", costs.arrival)?;
    finite("the final energy's weight", costs.final_energy)?;
    non_negative("the synodicity's weight", costs.synodicity)?;
    finite("the synodic shift", costs.synodic_shift_days)?;
    Ok(())
}

fn limits(plan: &Plan) -> Checked {
    if let Some(c3) = plan.limits.max_c3 {
        positive("the largest C3", c3)?;
    }
    if let Some(dv) = plan.limits.max_dv {
        positive("the largest Δv", dv)?;
    }
    if let Some(speed) = plan.limits.max_arrival_v_inf {
        positive("the largest excess speed on arrival", speed)?;
    }
    if let Some(days) = plan.limits.max_duration_days {
        let shortest: f64 = plan.legs.iter().map(Leg::shortest_days).sum();
        let rule = "finite, and at least the sum of the shortest flight times";
        that(
            (shortest..f64::INFINITY).contains(&days),
            "the longest duration",
            days,
            rule,
        )?;
    }
    Ok(())
}

fn ordered(range: &RangeInclusive<f64>, low_name: &str, high_name: &str, unit: &str) -> Checked {
    let (low, high) = (
        *range.start(),
        finite("the end of the range", *range.end())?,
    );
    if low > high {
        return Err(
            format!("{low_name}, {low}{unit}, is above the {high_name}, {high}{unit}").into(),
        );
    }
    Ok(())
}

fn waypoint(plan: &Plan, body: &Waypoint, reach: Span) -> Checked {
    body.ephemeris.span().check(reach.start)?;
    body.ephemeris.span().check(reach.end)?;
    Ok(check_orbits(
        plan.centre,
        &body.name,
        &*body.ephemeris,
        reach,
    )?)
}
