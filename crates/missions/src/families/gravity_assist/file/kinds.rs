//! From a scenario to the search that it asks for.

use periapse_astro_core::constants::DAY;
use periapse_astro_core::time::Span;
use periapse_optim::Problem;

use super::reader;
use super::tables::{File, PerturbationsTable};
use crate::bodies::{SolarSystem, WILDCARD, Waypoint};
use crate::families::gravity_assist::model::{Forces, planet};
use crate::families::gravity_assist::problem::Tour;
use crate::families::gravity_assist::solve::{Compared, PerturbedTour, Sequences, Staged};
use crate::family::{AnyFamily, Family, ReadContext};
use crate::input::Document;
use crate::patched::{Plan, Trajectory};
use crate::{Error, Inputs, Ranking, Result, RunOptions};

pub(crate) fn mga(context: &ReadContext<'_>) -> Result<Box<dyn AnyFamily>> {
    read(context, false)
}

pub(crate) fn mga_1dsm(context: &ReadContext<'_>) -> Result<Box<dyn AnyFamily>> {
    read(context, true)
}

fn read(context: &ReadContext<'_>, has_manoeuvres: bool) -> Result<Box<dyn AnyFamily>> {
    let (document, inputs) = (context.document, context.inputs);
    let file: File = document.body()?;
    let system = system(document, &file, inputs)?;
    let (plan, via) = reader::plan(document, &file, &system, has_manoeuvres)?;
    let (sequence, single) = (file.sequence.as_ref(), file.sequence.is_none());
    let rule = "the flown missions are about the Sun, so there is no `compare_with`";
    document.only_if(!plan.is_about_a_planet(), &file.compare_with, rule)?;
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
            let sequences = Sequences::new(&plan, &via, table.get_ref().max_flybys)?;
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
    family().map_err(|error| blame(error, document, &file))
}

fn system<'a>(
    document: &'a Document<'a>,
    file: &'a File,
    inputs: &Inputs,
) -> Result<SolarSystem<'a>> {
    let (centre, ephemeris) = (file.centre.as_ref(), file.ephemeris.as_ref());
    SolarSystem::about(centre, document, ephemeris, &file.bodies, inputs)
}

/// Gives a plan's fault its line.
fn blame(error: Error, document: &Document<'_>, file: &File) -> Error {
    match error {
        Error::Plan { part, message } => document.error(file.tables().span_of(part), message),
        other => other,
    }
}

/// Ranks the bodies of the body files as the scenario's target: each leg to `*`.
pub(crate) fn rank(
    document: &Document<'_>,
    inputs: &Inputs,
    has_manoeuvres: bool,
    identity: &str,
    options: RunOptions<'_>,
) -> Result<Ranking> {
    let file: File = document.body()?;
    let rule = "a ranking is in patched conics, so it has no [perturbations]";
    document.only_if(false, &file.perturbations, rule)?;
    let system = system(document, &file, inputs)?.with_wildcard();
    let (mut plan, via) = reader::plan(document, &file, &system, has_manoeuvres)?;
    // A front's best is its end of least cost.
    plan.trade_against_duration = false;
    if !plan.legs.iter().any(|leg| leg.to.name == WILDCARD) {
        return Err(document.error(None, "no leg is to the body to be ranked: write to = \"*\""));
    }
    let targets = system.catalogue(system.wildcard_dates())?;
    let to = |target: &Waypoint| {
        let mut plan = plan.clone();
        for leg in plan.legs.iter_mut().filter(|leg| leg.to.name == WILDCARD) {
            leg.to = target.clone();
        }
        plan
    };
    let ranking = match file.sequence.as_ref().map(|it| it.get_ref().max_flybys) {
        Some(most) => crate::rank(
            identity,
            &targets,
            |it| Sequences::new(&to(it), &via, most),
            options,
        ),
        None => crate::rank(identity, &targets, |it| Tour::new(to(it)), options),
    };
    ranking.map_err(|error| blame(error, document, &file))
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
    let dates = plan.dates();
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
    let system = system(&document, &file, inputs)?;
    let tour = Tour::new(reader::plan(&document, &file, &system, false)?.0)?;
    if tour.bounds().lower() != tour.bounds().upper() {
        return Err(document.error(None, "its dates are not fixed: choose a `flown-` preset"));
    }
    tour.fly(tour.bounds().lower())
}
