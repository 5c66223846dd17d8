//! Scenarios of kind `mga` and `mga-1dsm`.

mod reader;
mod tables;

use periapse_optim::Problem;

use super::Tour;
use super::compare::Compared;
use super::sequence::Sequences;
use crate::mission::Family;
use crate::scenario::{Document, Name, SolarSystem};
use crate::{Error, Inputs, Result, Scenario};
use tables::File;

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
    let family = || -> Result<Box<dyn Family>> {
        Ok(match sequence {
            Some(table) => Box::new(Sequences::new(&plan, table.get_ref().max_flybys)?),
            None => Box::new(Tour::new(plan)?),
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
