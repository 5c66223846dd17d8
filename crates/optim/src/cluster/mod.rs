//! Islands on several processes, such as the ranks of an MPI job.
//!
//! Every rank runs the same program, and hands its [`Cluster`] to
//! [`Runner::cluster`](crate::Runner::cluster). The islands are dealt to the ranks, and each rank
//! gets the whole outcome, with the same bits as on threads. Problems and optimisers need no change.
//!
//! The feature `mpi` provides the transport `Mpi`: see `examples/cluster.rs`.

#[cfg(feature = "mpi")]
mod mpi;
pub(crate) mod team;

#[cfg(feature = "mpi")]
pub use self::mpi::Mpi;

use std::cell::OnceCell;
use std::fmt::Display;
use std::io;

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::Error;

/// The last byte of a message says whether its sender is at work, or is giving its reason to leave.
const PRESENT: u8 = 0;
const LEAVING: u8 = 1;

/// Carries bytes between ranks. All ranks make the same calls in the same order.
pub trait Transport {
    /// This rank's number, from zero.
    fn rank(&self) -> usize;

    /// The number of ranks.
    fn size(&self) -> usize;

    /// Gives every rank the message of each, in the order of the ranks.
    ///
    /// # Errors
    /// If it cannot be done, and then on all ranks.
    fn all_gather(&self, message: &[u8]) -> io::Result<Vec<Vec<u8>>>;

    /// As [`Self::all_gather`], but only rank 0 reads the result.
    ///
    /// # Errors
    /// If it cannot be done, and then on all ranks.
    fn gather(&self, message: &[u8]) -> io::Result<Vec<Vec<u8>>> {
        self.all_gather(message)
    }
}

/// One rank's place among several that search together.
///
/// A rank that drops it, by a panic too, or whose search fails, does not leave the others waiting:
/// the cluster is closed, and their searches end with [`Error::Cluster`]. Only
/// [`Error::NoFiniteValue`], which all ranks meet together, leaves it open.
pub struct Cluster {
    transport: Box<dyn Transport>,
    /// Why nothing more can be exchanged. All ranks learn it in the same exchange.
    closed: OnceCell<String>,
}

impl Cluster {
    /// Joins the ranks that `transport` reaches.
    pub fn new(transport: impl Transport + 'static) -> Self {
        Self {
            transport: Box::new(transport),
            closed: OnceCell::new(),
        }
    }

    /// This rank's number. Rank 0 keeps the checkpoint, and should be the one to print and write.
    pub fn rank(&self) -> usize {
        self.transport.rank()
    }

    /// The number of ranks.
    pub fn size(&self) -> usize {
        self.transport.size()
    }

    /// Waits for all ranks, and checks that they give the same `value` for `what`. The runner does
    /// so for bounds, seeds and settings, but cannot look inside an objective.
    ///
    /// # Errors
    /// If they differ, or the cluster is closed.
    pub fn agree(&self, what: &str, value: &str) -> Result<(), Error> {
        let digests = self.exchange(&crc32fast::hash(value.as_bytes()))?;
        match digests.iter().position(|digest| *digest != digests[0]) {
            Some(rank) => Err(self.close(format!("ranks 0 and {rank} differ in {what}"))),
            None => Ok(()),
        }
    }

    /// Waits for all ranks, and gives each the `value` of rank 0.
    ///
    /// # Errors
    /// If the cluster is closed.
    #[doc(hidden)]
    pub fn broadcast<T: Serialize + DeserializeOwned>(&self, value: T) -> Result<T, Error> {
        Ok(self.exchange(&value)?.into_iter().next().unwrap_or(value))
    }

    /// Closes the cluster, and gives `reason` to the other ranks once they next exchange or leave.
    pub fn leave(&self, reason: impl Display) {
        // Its own message comes back to it as an error.
        let _ = self.send(reason.to_string().into_bytes(), LEAVING);
    }

    /// The value of each rank.
    fn exchange<T: Serialize + DeserializeOwned>(&self, value: &T) -> Result<Vec<T>, Error> {
        self.decode(self.send(encode(value)?, PRESENT)?)
    }

    /// The value of each rank on rank 0, and none on the others.
    fn collect<T: Serialize + DeserializeOwned>(&self, value: &T) -> Result<Vec<T>, Error> {
        let message = encode(value)?;
        // A rank that has left can only say so in an exchange.
        self.exchange(&())?;
        let messages = (self.transport.gather(&message)).map_err(|cause| self.close(cause))?;
        match self.rank() {
            0 => self.decode(messages),
            _ => Ok(Vec::new()),
        }
    }

    fn send(&self, mut message: Vec<u8>, state: u8) -> Result<Vec<Vec<u8>>, Error> {
        if let Some(reason) = self.closed.get() {
            return Err(failure(reason));
        }
        message.push(state);
        let mut messages =
            (self.transport.all_gather(&message)).map_err(|cause| self.close(cause))?;
        for (rank, message) in messages.iter_mut().enumerate() {
            if message.pop() != Some(PRESENT) {
                let reason = String::from_utf8_lossy(message);
                return Err(self.close(format!("rank {rank} has left: {reason}")));
            }
        }
        Ok(messages)
    }

    fn decode<T: DeserializeOwned>(&self, messages: Vec<Vec<u8>>) -> Result<Vec<T>, Error> {
        let read = |(rank, message): (usize, &Vec<u8>)| {
            postcard::from_bytes(message)
                .map_err(|cause| failure(format!("rank {rank} is out of step ({cause})")))
        };
        messages.iter().enumerate().map(read).collect()
    }

    fn close(&self, reason: impl Display) -> Error {
        failure(self.closed.get_or_init(|| reason.to_string()))
    }
}

impl Drop for Cluster {
    fn drop(&mut self) {
        self.leave(match std::thread::panicking() {
            true => "it panicked",
            false => "its work is over",
        });
    }
}

fn encode(value: &impl Serialize) -> Result<Vec<u8>, Error> {
    postcard::to_stdvec(value).map_err(failure)
}

pub(crate) fn failure(reason: impl Display) -> Error {
    Error::Cluster {
        reason: reason.to_string(),
    }
}
