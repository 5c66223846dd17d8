//! Scenarios of kind `mga` and `mga-1dsm`.

mod reader;
mod tables;

use periapse_astro_core::constants::DAY;
use periapse_astro_core::time::Span;
use periapse_astro_core::{Body, check};
use periapse_optim::Problem;

use super::compare::Compared;
use super::perturbed::{Forces, PerturbedTour};
use super::sequence::Sequences;
use super::staged::Staged;
use super::{Plan, Tour};
use crate::mission::Family;
use crate::scenario::{Document, Name, SolarSystem};
use crate::{Error, Inputs, Result, Scenario};
pub(crate) use reader::after;
use tables::{File, PerturbationsTable};

pub(crate) fn mga(document: &Document<'_>, inputs: &Inputs) -> Result<Box<dyn Family>> {
    read(document, inputs, false)
}

pub(crate) fn mga_1dsm(document: &Document<'_>, inputs: &Inputs) -> Result<Box<dyn Family>> {
    read(document, inputs, true)
}

fn read(document: &Document<'_>, inputs: &Inputs, has_manoeuvres: bool) -> Result<Box<dyn Family>> {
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
    let perturbations = document.only_if(
        single && system.sun_mu == Body::SUN.mu,
        &file.perturbations,
        rule,
    )?;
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
        flown(name, inputs).and_then(|tour| Compared::new(family, name.get_ref(), &tour));
    Ok(Box::new(compared.map_err(|cause| {
        document.error(Some(name.span()), cause)
    })?))
}

fn forces(table: &PerturbationsTable, plan: &Plan, system: &SolarSystem<'_>) -> Result<Forces> {
    // Crossing the sphere of an outer planet takes months.
    const MARGIN: f64 = 365.0 * DAY;
    let end = plan
        .legs
        .iter()
        .fold(plan.window, |dates, leg| after(dates, &leg.tof_days, 1))
        .end;
    Ok(Forces {
        system: system.planets(Span {
            start: plan.window.start - MARGIN,
            end: end + MARGIN,
        })?,
        mass: check::positive("the mass", table.mass_kg)?,
        area_m2: check::non_negative("the area", table.area_m2)?,
        reflectivity: check::non_negative("the reflectivity", table.reflectivity)?,
    })
}

/// The tour of a preset whose dates are fixed.
fn flown(name: &Name, inputs: &Inputs) -> Result<Tour> {
    let preset = Scenario::preset(name.get_ref())?;
    let document = Document::parse(preset.source(), preset.name())?;
    let file: File = document.body()?;
    let system = SolarSystem::new(&document, file.ephemeris.as_ref(), &file.bodies, inputs)?;
    let tour = Tour::new(reader::plan(&document, &file, &system, false)?)?;
    if tour.bounds().lower() != tour.bounds().upper() {
        return Err(document.error(None, "its dates are not fixed: choose a `flown-` preset"));
    }
    Ok(tour)
}
