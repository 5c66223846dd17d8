//! The saved state of a search that is not one run of an optimiser.
//!
//! The header of its [`envelope`] is the [`Format`]'s magic, which ends in the format's version. The
//! body is an [`Owner`] and then the state, in postcard.

use std::path::PathBuf;
use std::{fs, io};

use periapse_optim::internal::envelope;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::Result;
use crate::search::job::Job;

/// A format of checkpoint.
#[derive(Default)]
pub(crate) struct Format {
    pub magic: &'static str,
    /// What errors call its search.
    pub name: &'static str,
    /// What a run must share with the saved one besides its scenario and seed, and a number that
    /// changes with it.
    pub setting: (&'static str, u64),
}

/// What must match for a checkpoint to be resumed.
#[derive(Default, Serialize, Deserialize)]
struct Owner {
    scenario: String,
    seed: u64,
    setting: u64,
}

/// A run's checkpoint, which does nothing if the run keeps none.
#[derive(Default)]
pub(crate) struct FamilyCheckpoint {
    path: Option<PathBuf>,
    resume: bool,
    owner: Owner,
    format: Format,
}

impl FamilyCheckpoint {
    pub fn of(job: &Job<'_>, format: Format) -> Self {
        job.own_checkpoint()
            .map_or_else(Self::default, |(path, resume, identity)| Self {
                path: Some(path.to_owned()),
                resume,
                owner: Owner {
                    scenario: identity.to_owned(),
                    seed: job.seed(),
                    setting: format.setting.1,
                },
                format,
            })
    }

    /// In the file that the run's next [stage](Job::stage) would have.
    pub fn after_stages(mut self, stages: usize) -> Self {
        if let Some(path) = self.path.as_mut().filter(|_| stages > 0) {
            path.add_extension(stages.to_string());
        }
        self
    }

    /// The saved state, if a resume was asked for and the file exists.
    pub fn load<T: DeserializeOwned>(&self) -> Result<Option<T>> {
        let Some(path) = self.path.clone().filter(|_| self.resume) else {
            return Ok(None);
        };
        let state = match fs::read(&path) {
            Ok(bytes) => self.decode(&bytes),
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
            Err(error) => Err(error.to_string()),
        };
        Ok(Some(state.map_err(|reason| {
            periapse_optim::Error::CheckpointRefused { path, reason }
        })?))
    }

    fn decode<T: DeserializeOwned>(&self, bytes: &[u8]) -> std::result::Result<T, String> {
        let rest = bytes
            .strip_prefix(self.format.magic.as_bytes())
            .ok_or(format!(
                "it is not the checkpoint of {} in format 1",
                self.format.name
            ))?;
        let body = envelope::body(rest)?;
        let unreadable = |error| format!("its state cannot be decoded ({error})");
        let (saved, state): (Owner, _) = postcard::take_from_bytes(body).map_err(unreadable)?;
        if saved.setting != self.owner.setting {
            Err(format!(
                "it was made with another {}",
                self.format.setting.0
            ))
        } else if saved.scenario != self.owner.scenario {
            Err(envelope::OTHER_PROBLEM.to_owned())
        } else if saved.seed != self.owner.seed {
            Err(format!(
                "its seed is {}, not {}",
                saved.seed, self.owner.seed
            ))
        } else {
            postcard::from_bytes(state).map_err(unreadable)
        }
    }

    /// Replaces the file atomically. A failure does not end the search: it is a warning of the run.
    pub fn save(&self, state: &impl Serialize, job: &mut Job<'_>) {
        let Some(path) = &self.path else { return };
        let body = postcard::to_stdvec(&(&self.owner, state)).map_err(io::Error::other);
        let written =
            body.and_then(|body| envelope::write(path, self.format.magic.as_bytes(), &body));
        if let Err(cause) = written {
            let warning = format!("cannot write the checkpoint {}: {cause}", path.display());
            if !job.warnings.contains(&warning) {
                job.warnings.push(warning);
            }
        }
    }
}
