//! When a search is saved. The leader alone touches the file, which is the same for any team.

use std::time::Instant;

use super::archipelago::Archipelago;
use super::checkpoint::{Checkpoint, Identity};
use crate::cluster::failure;
use crate::{Error, Problem};

pub(super) struct Saver {
    /// Only on the leader.
    file: Option<(Checkpoint, Identity)>,
    /// Whether the leader has a file.
    is_kept: bool,
    saved_at: Instant,
    /// Why the last save failed.
    pub(super) error: Option<Error>,
}

impl Saver {
    /// Resumes `search` if that was asked for, and saves it.
    pub(super) fn open<P: Problem + ?Sized>(
        file: Option<(Checkpoint, Identity)>,
        search: &mut Archipelago<'_, P>,
    ) -> Result<Self, Error> {
        let mut resumed = None;
        if let Some((checkpoint, identity)) = &file {
            checkpoint.restore(identity, |state| {
                resumed = Some(state.to_vec());
                search.load(state)
            })?;
        }
        let (is_kept, resumed) = (search.team.exchange((file.is_some(), resumed))?).swap_remove(0);
        if let Some(state) = resumed.filter(|_| !search.team.is_leader()) {
            (search.load(&state))
                .map_err(|cause| failure(format!("the checkpoint cannot be decoded ({cause})")))?;
        }
        let mut saver = Self {
            file,
            is_kept,
            saved_at: Instant::now(),
            error: None,
        };
        // Saving at once finds an unwritable path before any work can be lost to it.
        saver.save(search)?;
        saver.error.take().map_or(Ok(saver), Err)
    }

    pub(super) fn is_due(&self) -> bool {
        (self.file.as_ref()).is_some_and(|file| self.saved_at.elapsed() >= file.0.interval)
    }

    /// All ranks call this together. A file that cannot be written does not end the search.
    pub(super) fn save<P: Problem + ?Sized>(
        &mut self,
        search: &Archipelago<'_, P>,
    ) -> Result<(), Error> {
        if self.is_kept {
            let state = search.save()?;
            if let Some((checkpoint, identity)) = &self.file {
                self.error = checkpoint.store(identity, state).err();
            }
            self.saved_at = Instant::now();
        }
        Ok(())
    }
}
