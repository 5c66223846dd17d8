//! A formation whose normal sweeps the ecliptic: two craft mirrored in it, and one in it.
//!
//! The climb to the range limit passes through every size of triangle, so a source is seen in a
//! small and a middle one on the way up, and in a large one from the final orbits. A round of the
//! search designs a [`formation`], finds it a [`schedule`], and [`refine`]s the two into a flight.

mod elements;
mod multipliers;
mod opportunities;
mod path;
mod pointing;
mod reference;
mod refine;
mod rounds;
mod schedule;
mod settings;
mod sizes;
mod step;
mod track;
mod view;

use periapse_optim::Problem;

use crate::family::Family;
use crate::gtoc8::problem::sweep::formation::Formations;
use crate::gtoc8::{Catalogue, report};
use crate::input::Document;
use crate::search::job::{Found, Job};
use crate::search::point::outputs_at;
use crate::{Error, Inputs, Report, Result};
use opportunities::Target;
use settings::Settings;

struct Sweep {
    settings: Settings,
    catalogue: Catalogue,
    targets: Vec<Target>,
    formations: Formations,
}

pub(crate) fn read(
    document: &Document<'_>,
    inputs: &Inputs,
) -> Result<Box<dyn crate::family::AnyFamily>> {
    let settings = Settings::read(document)?;
    let catalogue = Catalogue::of(inputs)?;
    let targets = Target::near_the_ecliptic(&catalogue, settings.max_declination);
    if targets.is_empty() {
        let message = "no source of the catalogue lies within `max_declination_deg`";
        return Err(document.error(None, message));
    }
    Ok(Box::new(Sweep {
        formations: Formations::new(settings.climb_dv)?,
        settings,
        catalogue,
        targets,
    }))
}

impl Family for Sweep {
    type Solution = Report;

    fn problem(&self) -> &dyn Problem {
        &self.formations
    }

    /// The score that a formation promises, before any source is chosen.
    fn objective(&self, x: &[f64]) -> Result<f64> {
        let variables = self.formations.bounds().dimension();
        if x.len() != variables {
            let message = format!("a formation has {variables} variables, not {}", x.len());
            return Err(Error::Point(message));
        }
        Some(-outputs_at(&self.formations, x)[0])
            .filter(|lagrangian| lagrangian.is_finite())
            .ok_or_else(|| Error::Point("the climb to this formation cannot be flown".to_owned()))
    }

    fn maximises(&self) -> bool {
        true
    }

    fn solve(&self, job: &mut Job<'_>) -> Result<Found> {
        let x = rounds::search(self, job)?;
        Ok(Found {
            x,
            front: Vec::new(),
        })
    }

    fn report(&self, solution: &Report) -> Result<Report> {
        Ok(solution.clone())
    }

    fn verify(&self, x: &[f64]) -> Result<Report> {
        report::report(&self.catalogue, x)
    }
}
