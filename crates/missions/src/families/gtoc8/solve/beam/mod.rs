//! Scenarios of kind `gtoc8-beam`: one flyby each, and then a beam search over observations.
//!
//! Formations are screened by random sampling and a swarm. Each that is found gets a narrow beam,
//! and those that score best go on to wider ones.
//!
//! # References
//! - Peloni, Wolz, Ceriotti and Althöfer (2016), "Construction and verification of a solution of the
//!   8th Global Trajectory Optimization Competition problem".

mod convert;
mod halving;
mod history;
mod reach;
mod steer;
mod tree;

use periapse_optim::Problem;
use serde::Deserialize;
use toml::Spanned;

use super::staged::score_at;
use crate::family::Family;
use crate::gtoc8::problem::beam::screen::Screen;
use crate::gtoc8::{Catalogue, report};
use crate::input::Document;
use crate::search::job::{Found, Job};
use crate::{Inputs, Report, Result};

const MAX_EVALUATIONS: u64 = 1_000_000_000;
const MAX_FORMATIONS: usize = 100_000;
/// A checkpoint takes up to 30 kB a node.
const MAX_WIDTH: usize = 50_000;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    screen: ScreenTable,
    beam: BeamTable,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ScreenTable {
    random_samples: Spanned<u64>,
    swarm_evaluations: Spanned<u64>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct BeamTable {
    leg_evaluations: Spanned<u64>,
    rounds: Spanned<Vec<RoundTable>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct RoundTable {
    formations: Spanned<usize>,
    width: Spanned<usize>,
}

/// So many formations, each searched by a beam of this width.
struct Round {
    formations: usize,
    width: usize,
}

struct BeamMission {
    screen: Screen,
    random_samples: u64,
    swarm_evaluations: u64,
    leg_evaluations: u64,
    rounds: Vec<Round>,
}

pub(crate) fn read(
    document: &Document<'_>,
    inputs: &Inputs,
) -> Result<Box<dyn crate::family::AnyFamily>> {
    let File { screen, beam } = document.body()?;
    let evaluations = |name, value| document.within(name, value, 1..=MAX_EVALUATIONS);
    let (mut rounds, mut most) = (Vec::new(), MAX_FORMATIONS);
    for round in beam.rounds.get_ref() {
        rounds.push(Round {
            formations: document.within("formations", &round.formations, 1..=most)?,
            width: document.within("width", &round.width, 1..=MAX_WIDTH)?,
        });
        most = *round.formations.get_ref();
    }
    if rounds.is_empty() {
        return Err(document.error(Some(beam.rounds.span()), "`rounds` lists no round"));
    }
    Ok(Box::new(BeamMission {
        random_samples: evaluations("random_samples", &screen.random_samples)?,
        swarm_evaluations: evaluations("swarm_evaluations", &screen.swarm_evaluations)?,
        leg_evaluations: evaluations("leg_evaluations", &beam.leg_evaluations)?,
        rounds,
        screen: Screen::new(Catalogue::of(inputs)?)?,
    }))
}

impl Family for BeamMission {
    type Solution = Report;

    fn problem(&self) -> &dyn Problem {
        &self.screen
    }

    fn objective(&self, x: &[f64]) -> Result<f64> {
        score_at(&self.screen, x, Screen::LIMITS)
    }

    fn maximises(&self) -> bool {
        true
    }

    fn solve(&self, job: &mut Job<'_>) -> Result<Found> {
        Ok(Found {
            x: halving::run(self, job)?.to_x(&self.screen.catalogue),
            front: Vec::new(),
        })
    }

    fn report(&self, solution: &Report) -> Result<Report> {
        Ok(solution.clone())
    }

    fn verify(&self, x: &[f64]) -> Result<Report> {
        report::report(&self.screen.catalogue, x)
    }
}
