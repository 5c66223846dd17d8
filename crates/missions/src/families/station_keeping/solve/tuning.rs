//! The search for each controller's front of Δv against error.

use periapse_optim::{Bounds, Solution, StopReason};

use crate::families::station_keeping::model::Study;
use crate::families::station_keeping::problem::{Score, Tuning, score};
use crate::{Found, FrontPoint, Job, Result};

/// A controller with one set of gains.
struct Trial {
    controller: usize,
    gains: Vec<f64>,
    score: Score,
}

/// The controller's front, if it has gains to tune and the run is not over.
fn search(study: &Study, controller: usize, job: &mut Job<'_>, budget: u64) -> Result<Vec<Trial>> {
    let law = &study.controllers[controller];
    if !law.has_ranges() {
        return Ok(Vec::new());
    }
    if job.is_over() {
        let warning = format!(
            "{} was not tuned: each gain is the middle of its range",
            law.name
        );
        job.warnings.push(warning);
        return Ok(Vec::new());
    }
    let bounds = Bounds::new(law.log_ranges())?;
    let outcome = job.stage(&Tuning { study, law, bounds }, budget)?;
    let trial = |Solution {
                     x,
                     objectives,
                     violation,
                     ..
                 }| Trial {
        controller,
        gains: x,
        score: Score {
            dv_m_s: objectives[0],
            error_m: objectives[1].exp(),
            time_lost: violation,
        },
    };
    let front = if outcome.front.is_empty() {
        vec![outcome.best]
    } else {
        outcome.front
    };
    Ok(front.into_iter().map(trial).collect())
}

fn untuned(study: &Study, controller: usize) -> Result<Trial> {
    let law = &study.controllers[controller];
    let gains: Vec<_> = law
        .log_ranges()
        .map(|(low, high)| low.midpoint(high))
        .collect();
    let score = score(study, &law.tuned(0.0, |index| gains[index]), 0.0)?;
    Ok(Trial {
        controller,
        gains,
        score,
    })
}

/// The cheapest that holds the point within `error_m`, or else the one that comes nearest to it.
fn pick<'a>(trials: impl Iterator<Item = &'a Trial>, error_m: f64) -> Option<&'a Trial> {
    let rank =
        |Trial { score, .. }: &Trial| [score.time_lost, score.error_m.max(error_m), score.dv_m_s];
    trials.min_by(|a, b| {
        rank(a)
            .partial_cmp(&rank(b))
            .unwrap_or(std::cmp::Ordering::Equal)
    })
}

pub(super) fn solve(study: &Study, job: &mut Job<'_>) -> Result<Found> {
    let searches = study
        .controllers
        .iter()
        .filter(|law| law.has_ranges())
        .count()
        .max(1) as u64;
    job.require_budget(searches)?;
    let (mut trials, mut on_target) = (Vec::new(), None);
    for controller in 0..study.controllers.len() {
        let front = search(study, controller, job, job.budget() / searches)?;
        if front.is_empty() {
            trials.push(untuned(study, controller)?);
        } else if job.reason == StopReason::Target {
            on_target = Some(controller);
        }
        trials.extend(front);
    }

    let with = |mut x: Vec<f64>, trial: &Trial| {
        x[0] = trial.controller as f64;
        x[study.gains_of(trial.controller)].copy_from_slice(&trial.gains);
        x
    };
    // A target is a Δv, so the controller that met it is picked by its Δv alone.
    let within = |controller| match on_target {
        Some(met) if met == controller => f64::INFINITY,
        _ => study.pick_within_m,
    };
    let own = |controller| {
        trials
            .iter()
            .filter(move |trial| trial.controller == controller)
    };
    let picked: Vec<_> = (0..study.controllers.len())
        .filter_map(|controller| pick(own(controller), within(controller)))
        .collect();
    let best = match on_target {
        Some(controller) => picked.get(controller).copied(),
        None => pick(picked.iter().copied(), study.pick_within_m),
    };
    let x = picked
        .into_iter()
        .chain(best)
        .fold(vec![0.0; study.bounds.dimension()], with);
    let front = trials
        .iter()
        .filter(|trial| {
            study.controllers[trial.controller].has_ranges() && trial.score.time_lost == 0.0
        })
        .map(|trial| FrontPoint {
            objectives: vec![trial.score.dv_m_s, trial.score.error_m],
            x: with(x.clone(), trial),
        })
        .collect();
    Ok(Found { x, front })
}
