//! Patched conics hold only if each flyby is within its body's sphere of influence, and each leg
//! gets out of it.

use periapse_astro_core::constants::DAY;
use periapse_astro_core::time::seconds_past_j2000;

use super::two_body::integrate;
use crate::Result;
use crate::patched::{Event, EventKind, Plan, Sample, Verification};

/// Adds a failure for each breach, judged on the path that was flown.
pub(crate) fn check_spheres(plan: &Plan, events: &[Event], out: &mut Verification) -> Result<()> {
    let is_departure =
        |(_, event): &(usize, &Event)| event.kind.sets_off() || event.kind == EventKind::Flyby;
    for (leg, (index, event)) in events.iter().enumerate().filter(is_departure).enumerate() {
        let (body, number) = (plan.body(leg), leg + 1);
        let (name, ratio) = (&body.name, (body.mu / plan.centre_mu).powf(0.4));
        let sphere = ratio * event.r.norm();
        // A body that is larger than its sphere bends no path.
        if sphere <= body.radius || sphere.is_nan() || (leg == 0 && plan.leaves_the_centre()) {
            continue;
        }
        if let Some(periapsis) = event.periapsis.filter(|&periapsis| periapsis > sphere) {
            out.failures.push(format!(
                "the flyby of leg {leg} passes {periapsis:.3e} km from {name}, outside its sphere \
                 of influence of {sphere:.3e} km"
            ));
        }
        let Some(exit) = exit(plan, leg, ratio, &out.path)? else {
            out.failures.push(format!(
                "leg {number} just follows {name}, and never leaves its sphere of influence"
            ));
            continue;
        };
        let start = seconds_past_j2000(event.epoch);
        let next = events
            .get(index + 1)
            .filter(|next| next.kind == EventKind::Manoeuvre);
        let wait = next.map_or(0.0, |next| seconds_past_j2000(next.epoch) - start);
        // Any escape from the sphere takes under half of √(R³/μ). The two times differ by rounding.
        if wait > (sphere.powi(3) / body.mu).sqrt() && exit - start > wait + 1e-3 {
            out.failures.push(format!(
                "leg {number} just follows {name}, within its sphere of influence, for the {:.0} \
                 days until its manoeuvre",
                wait / DAY
            ));
        }
    }
    Ok(())
}

/// The time of the leg's first sample that is outside the sphere of the body that it leaves.
fn exit(plan: &Plan, leg: usize, ratio: f64, path: &[Sample]) -> Result<Option<f64>> {
    let body = plan.body(leg);
    let same = [body, plan.body(leg + 1)]
        .into_iter()
        .filter(|it| it.name == body.name);
    let mut last = None;
    for &Sample { time, state, .. } in path.iter().filter(|sample| sample.leg == leg) {
        // An ephemeris need only cover the dates of the leg's ends.
        let place = match (
            same.clone().find_map(|it| it.ephemeris.state_at(time).ok()),
            last,
        ) {
            (Some(place), _) => place,
            (None, Some((before, place))) => integrate(plan.centre_mu, &place, time - before)?,
            (None, None) => continue,
        };
        if (state.r - place.r).norm() > ratio * place.r.norm() {
            return Ok(Some(time));
        }
        last = Some((time, place));
    }
    Ok(None)
}
