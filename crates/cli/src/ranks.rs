//! `run` as one rank of an MPI job.

use anyhow::Result;
use periapse_optim::cluster::Cluster;

/// Where launchers put a process's rank: Open MPI's, those that speak PMIx, and those that speak PMI.
const RANK_VARIABLES: [&str; 3] = ["OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK"];

/// Does `work` with the cluster, if a launcher started this process. Only rank 0 reports a failure:
/// the others hand theirs to it.
pub fn together(work: impl FnOnce(Option<&Cluster>) -> Result<()>) -> Result<()> {
    let Some(cluster) = join()? else {
        return work(None);
    };
    let outcome = work(Some(&cluster));
    if let Err(error) = &outcome {
        cluster.leave(error);
    }
    if cluster.rank() == 0 { outcome } else { Ok(()) }
}

fn launched_as() -> Option<String> {
    (RANK_VARIABLES.iter()).find_map(|name| std::env::var(name).ok())
}

/// Without a launcher MPI is left alone, since it is slow to start.
#[cfg(feature = "mpi")]
fn join() -> Result<Option<Cluster>> {
    let transport = launched_as().map(|_| periapse_optim::cluster::Mpi::start());
    Ok(transport.transpose()?.map(Cluster::new))
}

#[cfg(not(feature = "mpi"))]
fn join() -> Result<Option<Cluster>> {
    if launched_as().is_some_and(|rank| rank == "1") {
        crate::console::tell(
            "warning: this build lacks the feature `mpi`, so each rank searches alone",
        );
    }
    Ok(None)
}
