//! The checkpoint file.
//!
//! The header of its [`envelope`] is [`MAGIC`] and the format's version, a little-endian `u32`. The
//! body is an [`Identity`] and the state, in postcard.

use std::fs::File;
use std::io::{self, Read};
use std::path::PathBuf;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::Error;
use crate::internal::envelope;
use crate::setters::setters;

const MAGIC: [u8; 8] = *b"PERIAPSE";
/// Raise this whenever the state of the runner or of a built-in optimiser changes shape.
const VERSION: u32 = 1;

/// Where and how often a search is saved, and whether to carry on from the last save.
///
/// The file is replaced atomically: at the start, at every interval, and at the end, whatever the
/// reason for it. A resumed search gives the same bits as an unbroken one. Its thread count and
/// stop rules may differ, so a finished search can be extended.
#[derive(Clone, Debug)]
pub struct Checkpoint {
    path: PathBuf,
    problem: String,
    resume: bool,
    pub(super) interval: Duration,
}

/// What must match for a checkpoint to be resumed.
#[derive(Serialize, Deserialize)]
pub(super) struct Identity {
    problem: String,
    shape: Vec<u8>,
    seed: u64,
    settings: String,
}

impl Checkpoint {
    /// Saves to `path`. The runner cannot look inside an objective, so `problem` is any text that
    /// changes when the objective does: a name and version, or a whole scenario file.
    pub fn new(path: impl Into<PathBuf>, problem: impl Into<String>) -> Self {
        Self {
            path: path.into(),
            problem: problem.into(),
            resume: false,
            interval: Duration::from_secs(2),
        }
    }

    setters! {
        /// Whether to carry on from the file, if it exists, instead of replacing it. Default: no.
        resume: bool,
        /// The time between saves. Default: 2 s.
        interval: Duration,
    }

    pub(super) fn identity(
        &self,
        shape: impl Serialize,
        seed: u64,
        settings: String,
    ) -> Result<Identity, Error> {
        let shape =
            postcard::to_stdvec(&shape).map_err(|e| self.io("write", io::Error::other(e)))?;
        Ok(Identity {
            problem: self.problem.clone(),
            shape,
            seed,
            settings,
        })
    }

    /// Hands the saved state to `load`, if a resume was asked for and the file exists.
    pub(super) fn restore(
        &self,
        identity: &Identity,
        load: impl FnOnce(&[u8]) -> postcard::Result<()>,
    ) -> Result<(), Error> {
        if !self.resume {
            return Ok(());
        }
        let body = match File::open(&self.path) {
            Ok(file) => self.read_body(file)?,
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(()),
            Err(error) => return Err(self.io("read", error)),
        };
        let unreadable = |error| self.refuse(format!("its state cannot be decoded ({error})"));
        let (saved, state): (Identity, &[u8]) = postcard::from_bytes(&body).map_err(unreadable)?;
        if saved.problem != identity.problem || saved.shape != identity.shape {
            Err(self.refuse(envelope::OTHER_PROBLEM))
        } else if saved.seed != identity.seed {
            Err(self.refuse(format!("its seed is {}, not {}", saved.seed, identity.seed)))
        } else if saved.settings != identity.settings {
            Err(self.refuse("it was made with other optimisers or settings"))
        } else {
            load(state).map_err(unreadable)
        }
    }

    fn read_body(&self, mut file: File) -> Result<Vec<u8>, Error> {
        let (mut magic, mut version) = ([0; 8], [0; 4]);
        for field in [&mut magic[..], &mut version] {
            file.read_exact(field).map_err(|error| match error.kind() {
                io::ErrorKind::UnexpectedEof => self.refuse("it is damaged: the file is cut short"),
                _ => self.io("read", error),
            })?;
        }
        if magic != MAGIC {
            return Err(self.refuse("it is not a checkpoint file"));
        }
        let version = u32::from_le_bytes(version);
        if version != VERSION {
            return Err(self.refuse(format!(
                "its format is {version}; this version reads {VERSION}"
            )));
        }
        let mut rest = Vec::new();
        file.read_to_end(&mut rest)
            .map_err(|error| self.io("read", error))?;
        Ok(envelope::body(&rest)
            .map_err(|reason| self.refuse(reason))?
            .to_vec())
    }

    pub(super) fn store(
        &self,
        identity: &Identity,
        state: postcard::Result<Vec<u8>>,
    ) -> Result<(), Error> {
        state
            .and_then(|state| postcard::to_stdvec(&(identity, state)))
            .map_err(io::Error::other)
            .and_then(|body| {
                envelope::write(
                    &self.path,
                    &[&MAGIC[..], &VERSION.to_le_bytes()].concat(),
                    &body,
                )
            })
            .map_err(|error| self.io("write", error))
    }

    fn refuse(&self, reason: impl Into<String>) -> Error {
        Error::CheckpointRefused {
            path: self.path.clone(),
            reason: reason.into(),
        }
    }

    fn io(&self, action: &'static str, source: io::Error) -> Error {
        Error::CheckpointIo {
            action,
            path: self.path.clone(),
            source,
        }
    }
}
