//! From a scenario to the search that it asks for.

use periapse_astro_core::check;
use periapse_astro_core::constants::DAY;
use periapse_astro_core::time::Span;
use periapse_optim::Problem;

use super::reader;
use super::tables::{File, PerturbationsTable};
use crate::bodies::SolarSystem;
use crate::families::gravity_assist::model::{Forces, planet};
use crate::families::gravity_assist::problem::Tour;
use crate::families::gravity_assist::solve::{Compared, PerturbedTour, Sequences, Staged};
use crate::family::Family;
use crate::input::{Document, Name};
use crate::patched::{Plan, after};
use crate::{Error, Inputs, Result, Scenario};

type Presets = fn(&str) -> Result<Scenario>;

pub(crate) fn mga(
    document: &Document<'_>,
    inputs: &Inputs,
    preset: Presets,
) -> Result<Box<dyn Family>> {
    read(document, inputs, preset, false)
}

pub(crate) fn mga_1dsm(
    document: &Document<'_>,
    inputs: &Inputs,
    preset: Presets,
) -> Result<Box<dyn Family>> {
    read(document, inputs, preset, true)
}

fn read(
    document: &Document<'_>,
    inputs: &Inputs,
    preset: Presets,
    has_manoeuvres: bool,
) -> Result<Box<dyn Family>> {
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
    let family = || -> Result<Box<dyn Family>> {
        if let Some(table) = sequence {
            return Ok(Box::new(Sequences::new(&plan, table.get_ref().max_flybys)?));
        }
        let tour = Tour::new(plan)?;
        Ok(match (perturbations, staged) {
            (Some(table), _) => {
                let forces = document.at(table, forces(table.get_ref(), tour.plan(), &system))?;
                Box::new(PerturbedTour::new(tour, forces)?)
            }
            (None, Some(())) => Box::new(Staged::new(tour)?),
            (None, None) => Box::new(tour),
        })
    };
    let family = family().map_err(|error| match error {
        Error::Plan { part, message } => document.error(file.span_of(part), message),
        other => other,
    })?;
    let Some(name) = &file.compare_with else {
        return Ok(family);
    };
    let compared =
        flown(name, inputs, preset).and_then(|tour| Compared::new(family, name.get_ref(), &tour));
    Ok(Box::new(compared.map_err(|cause| {
        document.error(Some(name.span()), cause)
    })?))
}

fn forces(table: &PerturbationsTable, plan: &Plan, system: &SolarSystem<'_>) -> Result<Forces> {
    // Crossing the sphere of an outer planet takes months.
    const MARGIN: f64 = 365.0 * DAY;
    // The usual figure for a compact craft in free molecular flow.
    const DRAG_COEFFICIENT: f64 = 2.2;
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
    let drag_coefficient = table.drag_coefficient.unwrap_or(DRAG_COEFFICIENT);
    Ok(Forces {
        system: system.forces(around(0, plan.legs.len()), met)?,
        drag_coefficient: check::non_negative("the drag coefficient", drag_coefficient)?,
        mass: check::positive("the mass", table.mass_kg)?,
        area_m2: check::non_negative("the area", table.area_m2)?,
        reflectivity: check::non_negative("the reflectivity", table.reflectivity)?,
    })
}

/// The tour of a preset whose dates are fixed.
fn flown(name: &Name, inputs: &Inputs, preset: Presets) -> Result<Tour> {
    let preset = preset(name.get_ref())?;
    let document = Document::parse(preset.source(), preset.name())?;
    let file: File = document.body()?;
    let system = SolarSystem::new(&document, file.ephemeris.as_ref(), &file.bodies, inputs)?;
    let tour = Tour::new(reader::plan(&document, &file, &system, false)?)?;
    if tour.bounds().lower() != tour.bounds().upper() {
        return Err(document.error(None, "its dates are not fixed: choose a `flown-` preset"));
    }
    Ok(tour)
}
