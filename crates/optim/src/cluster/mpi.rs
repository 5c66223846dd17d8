//! All that knows of MPI.

use std::io;

use mpi::datatype::PartitionMut;
use mpi::environment::Universe;
use mpi::traits::{Communicator, CommunicatorCollectives, Root};
use mpi::{Count, Threading};

use super::{Transport, failure};
use crate::Error;

/// The ranks of `MPI_COMM_WORLD`. Dropping it finalises MPI.
pub struct Mpi {
    universe: Universe,
    /// MPI is called only from the thread that started it.
    _not_send: std::marker::PhantomData<*const ()>,
}

impl Mpi {
    /// Initialises MPI.
    ///
    /// # Errors
    /// If this process has done so before.
    pub fn start() -> Result<Self, Error> {
        let (universe, _) = mpi::initialize_with_threading(Threading::Funneled)
            .ok_or_else(|| failure("MPI can be started only once in a process"))?;
        Ok(Self {
            universe,
            _not_send: std::marker::PhantomData,
        })
    }

    /// Where each rank's message lies in one buffer. Every rank learns it, so all fail together.
    fn layout(&self, message: &[u8]) -> io::Result<Layout> {
        let mut lengths = vec![0u64; self.size()];
        (self.universe.world()).all_gather_into(&(message.len() as u64), &mut lengths[..]);
        let total: u64 = lengths.iter().sum();
        if Count::try_from(total).is_err() {
            let cause = format!("{total} bytes are over MPI's limit of 2 GiB in one exchange");
            return Err(io::Error::other(cause));
        }
        let counts: Vec<Count> = lengths.iter().map(|&length| length as Count).collect();
        let starts = (counts.iter())
            .scan(0, |end, count| Some(std::mem::replace(end, *end + count)))
            .collect();
        Ok(Layout { counts, starts })
    }
}

struct Layout {
    counts: Vec<Count>,
    starts: Vec<Count>,
}

type Buffer<'a> = PartitionMut<'a, [u8], &'a [Count], &'a [Count]>;

impl Layout {
    fn receive(&self, fill: impl FnOnce(&mut Buffer<'_>)) -> Vec<Vec<u8>> {
        let mut bytes = vec![0; self.counts.iter().sum::<Count>() as usize];
        fill(&mut Buffer::new(&mut bytes, &self.counts, &self.starts));
        (self.starts.iter().zip(&self.counts))
            .map(|(&start, &count)| bytes[start as usize..][..count as usize].to_vec())
            .collect()
    }
}

impl Transport for Mpi {
    fn rank(&self) -> usize {
        self.universe.world().rank() as usize
    }

    fn size(&self) -> usize {
        self.universe.world().size() as usize
    }

    fn all_gather(&self, message: &[u8]) -> io::Result<Vec<Vec<u8>>> {
        let (world, layout) = (self.universe.world(), self.layout(message)?);
        Ok(layout.receive(|buffer| world.all_gather_varcount_into(message, buffer)))
    }

    fn gather(&self, message: &[u8]) -> io::Result<Vec<Vec<u8>>> {
        let (world, layout) = (self.universe.world(), self.layout(message)?);
        let root = world.process_at_rank(0);
        if self.rank() == 0 {
            return Ok(layout.receive(|buffer| root.gather_varcount_into_root(message, buffer)));
        }
        root.gather_varcount_into(message);
        Ok(Vec::new())
    }
}
