//! Files of asteroids, comets and spacecraft, as people download them.

mod entry;
mod horizons;
mod mpc;
mod names;
mod oem;
mod orbit;
mod packed;
mod sbdb;
mod sbdb_csv;
mod sbdb_json;
mod small_body;

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::internal::text;
use crate::{Error, Result};
use entry::{Entry, Held, Visit};
use names::{Query, tidy};
pub use small_body::SmallBody;

/// The most names that a message lists.
const LISTED: usize = 20;
const UNKNOWN_FORMAT: &str = "this is not a file of bodies: it must be the text of Horizons, the \
    JSON or CSV of JPL's small-body database, the MPC's asteroid or comet lines, or an OEM";

/// A file of bodies: the text of JPL's Horizons, the JSON or CSV of its small-body database, the
/// Minor Planet Center's asteroid or comet lines, or a CCSDS OEM.
///
/// A catalogue of the MPC or in CSV is not held in memory: each call reads it again. Every error
/// is an [`Error::File`], with the line at fault if there is one.
///
/// ```no_run
/// use periapse_astro_core::ephemeris::BodyFile;
/// use periapse_astro_core::time::parse_date;
///
/// if let Some(eros) = BodyFile::open("MPCORB.DAT")?.find("433")? {
///     let state = eros.ephemeris.state(parse_date("2030-01-01")?)?;
///     println!("{} is {:.0} km from the Sun", eros.name, state.r.norm());
/// }
/// # Ok::<(), periapse_astro_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct BodyFile {
    path: PathBuf,
    source: Source,
}

#[derive(Clone, Debug)]
enum Source {
    Mpc,
    Csv(sbdb_csv::Header),
    Held(Arc<[Held]>),
}

impl BodyFile {
    /// Opens a file, and tells its format from its content.
    ///
    /// # Errors
    /// If the file cannot be read, its format is none of those above, or its one body is damaged.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        Ok(Self {
            source: Source::of(path).map_err(|error| in_file(error, path))?,
            path: path.to_owned(),
        })
    }

    /// The body with this name, number or designation, in any letter case: `Ceres`, `1`,
    /// `(1) Ceres`, `2004 MN4`, `K04M04N`, `1P`, `C/1995 O1` or `2000001`. Part of a name is not
    /// enough.
    ///
    /// # Errors
    /// If the file cannot be read, if that body's record is damaged, or if several bodies have
    /// the name.
    pub fn find(&self, name: &str) -> Result<Option<SmallBody>> {
        let spellings = names::spellings(name);
        let mut query = Query::new(&spellings);
        let mut found: Vec<(String, Result<SmallBody>)> = Vec::new();
        self.each(&mut |entry| {
            if query.matches(entry.name, entry.aliases) {
                let body = (entry.body)();
                if !found.iter().any(|earlier| is_repeat(&earlier.1, &body)) {
                    found.push((tidy(entry.name), body));
                }
            }
            Ok(until(found.len() > LISTED))
        })?;
        if found.iter().all(|other| other.0 == found[0].0) {
            let bodies: Result<Vec<_>> = found.iter().map(|one| one.1.clone()).collect();
            let mut bodies = bodies.map_err(|error| in_file(error, &self.path))?;
            if let [body, _, ..] = &bodies[..] {
                let reason = format!("{} is given twice, with different paths", body.name);
                return Err(text::file_error(&self.path, reason));
            }
            return Ok(bodies.pop());
        }
        let listed: Vec<_> = found.iter().take(LISTED).map(|one| &one.0[..]).collect();
        let more = if found.len() > LISTED {
            " and more"
        } else {
            ""
        };
        let reason = format!(
            "`{name:.60}` may be {}{more}: give the number or designation of one",
            listed.join(", or ")
        );
        Err(text::file_error(&self.path, reason))
    }

    /// The body, if the file holds exactly one.
    ///
    /// # Errors
    /// If the file cannot be read, or that body's record is damaged.
    pub fn only(&self) -> Result<Option<SmallBody>> {
        let mut bodies = Vec::new();
        self.each(&mut |entry| {
            bodies.push((entry.body)());
            Ok(until(bodies.len() > 1))
        })?;
        let only = bodies.pop().filter(|_| bodies.is_empty());
        only.transpose().map_err(|error| in_file(error, &self.path))
    }

    /// Every body in the order of the file, or what is wrong with its record.
    ///
    /// # Errors
    /// If the file cannot be read.
    pub fn all(&self) -> Result<Vec<Result<SmallBody>>> {
        let mut bodies = Vec::new();
        self.each(&mut |entry| {
            bodies.push((entry.body)().map_err(|error| in_file(error, &self.path)));
            Ok(until(false))
        })?;
        Ok(bodies)
    }

    /// The names of the first bodies, 20 at most, for messages.
    ///
    /// # Errors
    /// If a catalogue, which is read again, can no longer be read.
    pub fn names(&self) -> Result<Vec<String>> {
        let mut names = Vec::new();
        self.each(&mut |entry| {
            names.push(tidy(entry.name));
            Ok(until(names.len() == LISTED))
        })?;
        Ok(names)
    }

    fn each(&self, visit: Visit<'_>) -> Result<()> {
        match &self.source {
            Source::Mpc => text::each_line(&self.path, |at, line| mpc::read(at, line, visit)),
            Source::Csv(header) => {
                text::each_line(&self.path, |at, line| header.read(at, line, visit))
            }
            Source::Held(bodies) => {
                for held in bodies.iter() {
                    let aliases: Vec<_> = held.aliases.iter().map(String::as_str).collect();
                    let entry = Entry {
                        name: &held.name,
                        aliases: &aliases,
                        body: &|| held.body.clone(),
                    };
                    if visit(entry)?.is_break() {
                        break;
                    }
                }
                Ok(())
            }
        }
    }
}

impl Source {
    fn of(path: &Path) -> Result<Self> {
        let (head, label) = (text::head(path)?, path.display().to_string());
        if head.trim().is_empty() {
            return Err(text::file_error(path, "the file is empty"));
        }
        let held = if sbdb_json::recognises(&head) {
            sbdb_json::read(&text::read(path)?, &label)?
        } else if oem::recognises(&head) {
            vec![oem::read(&text::read(path)?, &label)?]
        } else if horizons::recognises(&head) {
            horizons::read(&text::read(path)?, &label)?
        } else if mpc::recognises(&head) {
            return Ok(Self::Mpc);
        } else {
            let header = sbdb_csv::Header::find(&head)?;
            return (header.map(Self::Csv)).ok_or_else(|| text::file_error(path, UNKNOWN_FORMAT));
        };
        match &held[..] {
            [
                Held {
                    body: Err(error), ..
                },
            ] => Err(error.clone()),
            _ => Ok(Self::Held(held.into())),
        }
    }
}

/// Whether two records are one body on one path, as where lists that overlap were joined.
fn is_repeat(first: &Result<SmallBody>, second: &Result<SmallBody>) -> bool {
    let path = |body: &SmallBody| {
        let span = body.ephemeris.span();
        let state = body.ephemeris.state_at(body.epoch.unwrap_or(span.start));
        (body.centre, span, state)
    };
    matches!((first, second), (Ok(a), Ok(b)) if a.name == b.name && path(a) == path(b))
}

fn until(done: bool) -> ControlFlow<()> {
    if done {
        ControlFlow::Break(())
    } else {
        ControlFlow::Continue(())
    }
}

fn in_file(error: Error, path: &Path) -> Error {
    match error {
        Error::File { .. } => error,
        _ => error.in_file(path.display()),
    }
}
