//! The rules that a plan must keep.

use std::ops::RangeInclusive;

use periapse_astro_core::check::{finite, non_negative, positive, that};
use periapse_astro_core::constants::DAY;
use periapse_astro_core::time::Span;

use super::{Arrival, Costs, Leg, Model, Plan};
use crate::bodies::Waypoint;
use crate::bodies::check_orbits_the_sun;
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
    for (index, leg) in plan.legs.iter().enumerate() {
        reach.start += leg.tof_days.start() * DAY;
        reach.end += leg.tof_days.end() * DAY;
        let name = format!(
            "leg {} ({} to {})",
            index + 1,
            plan.body(index).name,
            leg.to.name
        );
        within(Part::Leg(index), &name, self::leg(leg, reach))?;
        if index + 1 < plan.legs.len() {
            within(Part::Leg(index), &name, flyby(plan, leg))?;
        }
    }
    within(Part::Arrival, "arrival", arrival(plan))?;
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
    waypoint(&plan.from, reach)
}

fn leg(leg: &Leg, reach: Span) -> Checked {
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
    waypoint(&leg.to, reach)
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

fn arrival(plan: &Plan) -> Checked {
    let body = plan.body(plan.legs.len());
    match plan.arrival {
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
    if let Some(days) = plan.limits.max_duration_days {
        let shortest: f64 = plan.legs.iter().map(|leg| leg.tof_days.start()).sum();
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

fn waypoint(body: &Waypoint, reach: Span) -> Checked {
    body.ephemeris.span().check(reach.start)?;
    body.ephemeris.span().check(reach.end)?;
    Ok(check_orbits_the_sun(&body.name, &*body.ephemeris, reach)?)
}
