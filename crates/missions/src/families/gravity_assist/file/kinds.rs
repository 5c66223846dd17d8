//! From a scenario to the search that it asks for.

use periapse_astro_core::constants::DAY;
use periapse_astro_core::time::Span;
use periapse_optim::Problem;

use super::reader;
use super::tables::{File, PerturbationsTable};
use crate::bodies::SolarSystem;
use crate::families::gravity_assist::model::{Forces, planet};
use crate::families::gravity_assist::problem::Tour;
use crate::families::gravity_assist::solve::{Compared, PerturbedTour, Sequences, Staged};
use crate::family::{AnyFamily, Family, ReadContext};
use crate::input::Document;
use crate::patched::{Plan, Trajectory, after};
use crate::{Error, Result};

pub(crate) fn mga(context: &ReadContext<'_>) -> Result<Box<dyn AnyFamily>> {
    read(context, false)
}

pub(crate) fn mga_1dsm(context: &ReadContext<'_>) -> Result<Box<dyn AnyFamily>> {
    read(context, true)
}

fn read(context: &ReadContext<'_>, has_manoeuvres: bool) -> Result<Box<dyn AnyFamily>> {
    let (document, inputs) = (context.document, context.inputs);
    let file: File = document.body()?;
    let system = SolarSystem::new(document, file.ephemeris.as_ref(), &file.bodies, inputs)?;
    let rule = "give either [sequence] or [[legs]]";
    let sequence = document.only_if(file.legs.is_empty(), &file.sequence, rule)?;
    let plan = reader::plan(document, &file, &system, has_manoeuvres)?;
    let single = sequence.is_none();
    let rule = "`first_guess` is for kind = \"mga-1dsm\", with [[legs]] and one objective";
    let allowed =
        single && has_manoeuvres && !plan.trade_against_duration && file.perturbations.is_none();
    let guess = document.only_if(allowed, &file.first_guess, rule)?;
    let staged = guess
        .map(|name| document.choose("first guess", name, &[("mga", ())]))
        .transpose()?;
    let rule = "[perturbations] is for [[legs]] among the real planets";
    let perturbations = document.only_if(single && !system.is_gtop, &file.perturbations, rule)?;
    let family = || {
        if let Some(table) = sequence {
            let sequences = Sequences::new(&plan, table.get_ref().max_flybys)?;
            return compared(sequences, &file, context);
        }
        let tour = Tour::new(plan)?;
        match (perturbations, staged) {
            (Some(table), _) => {
                let forces = document.at(table, forces(table.get_ref(), tour.plan(), &system))?;
                compared(PerturbedTour::new(tour, forces)?, &file, context)
            }
            (None, Some(())) => compared(Staged::new(tour)?, &file, context),
            (None, None) => compared(tour, &file, context),
        }
    };
    family().map_err(|error| match error {
        Error::Plan { part, message } => document.error(file.span_of(part), message),
        other => other,
    })
}

/// `family`, beside the flown mission that the file names, if it names one.
fn compared(
    family: impl Family,
    file: &File,
    context: &ReadContext<'_>,
) -> Result<Box<dyn AnyFamily>> {
    let Some(name) = &file.compare_with else {
        return Ok(Box::new(family));
    };
    let flown = context.document.at(name, flown(name.get_ref(), context))?;
    Ok(Box::new(Compared::new(family, name.get_ref(), flown)))
}

fn forces(table: &PerturbationsTable, plan: &Plan, system: &SolarSystem<'_>) -> Result<Forces> {
    // Crossing the sphere of an outer planet takes months.
    const MARGIN: f64 = 365.0 * DAY;
    let mut dates = vec![plan.window];
    for leg in &plan.legs {
        dates.push(after(dates[dates.len() - 1], &leg.tof_days, 1));
    }
    let around = |first: usize, last: usize| Span {
        start: dates[first].start - MARGIN,
        end: dates[last].end + MARGIN,
    };
    let met = |body| {
        let mut events = (0..dates.len()).filter(|&event| planet(plan.body(event)) == Some(body));
        let first = events.next()?;
        Some(around(first, events.next_back().unwrap_or(first)))
    };
    let system = system.forces(around(0, plan.legs.len()), met)?;
    let forces = Forces::new(system, table.mass_kg, table.area_m2, table.reflectivity)?;
    (table.drag_coefficient.into_iter()).try_fold(forces, Forces::drag_coefficient)
}

/// The flight of a preset whose dates are fixed.
fn flown(name: &str, context: &ReadContext<'_>) -> Result<Trajectory> {
    let (preset, inputs) = ((context.preset)(name)?, context.inputs);
    let document = Document::parse(preset.source(), preset.name())?;
    let file: File = document.body()?;
    let system = SolarSystem::new(&document, file.ephemeris.as_ref(), &file.bodies, inputs)?;
    let tour = Tour::new(reader::plan(&document, &file, &system, false)?)?;
    if tour.bounds().lower() != tour.bounds().upper() {
        return Err(document.error(None, "its dates are not fixed: choose a `flown-` preset"));
    }
    tour.fly(tour.bounds().lower())
}
