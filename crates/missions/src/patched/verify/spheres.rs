//! Patched conics hold only if each flyby is within its body's sphere of influence, and each leg
//! gets out of it.

use periapse_astro_core::constants::DAY;
use periapse_astro_core::time::seconds_past_j2000;

use super::two_body::integrate;
use crate::Result;
use crate::patched::{Event, EventKind, Plan, Resonance, Sample, Verification};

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
        if let Some(resonance) = event.resonance
            && (resonance.repeats()
                || (resonance == Resonance::new(1.0, 1.0)
                    && nearest_on_the_way(plan, leg, &out.path) < sphere))
        {
            (out.failures).push(format!(
                "leg {number} meets {name} on the way, with no flyby"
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

/// The least distance at which a leg passes the body that it returns to, before it arrives.
fn nearest_on_the_way(plan: &Plan, leg: usize, path: &[Sample]) -> f64 {
    let relative = |sample: &Sample| {
        let body = plan.legs[leg].to.ephemeris.state_at(sample.time).ok()?;
        Some((sample.state.r - body.r, sample.state.v - body.v))
    };
    let samples: Vec<_> = path.iter().filter(|it| it.leg == leg).collect();
    let between = samples
        .get(1..samples.len().saturating_sub(1))
        .unwrap_or_default();
    let pass = |pair: &[&Sample]| {
        let ((r, v), (next_r, next_v)) = (relative(pair[0])?, relative(pair[1])?);
        (r.dot(&v) < 0.0 && next_r.dot(&next_v) >= 0.0).then(|| r.cross(&v).norm() / v.norm())
    };
    between
        .windows(2)
        .filter_map(pass)
        .fold(f64::INFINITY, f64::min)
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
