//! An optimiser of one's own on the ranks of an MPI job, and what its migrations cost.
//!
//! `mpirun -np 2 cluster [ISLANDS [ring|full]]`. An epoch is one short generation of a trivial
//! objective, so nearly all of its time is migration.

use std::cell::Cell;
use std::io;
use std::rc::Rc;

use periapse_optim::cluster::{Cluster, Mpi, Transport};
use periapse_optim::islands::{Islands, Migration, Topology};
use periapse_optim::{Bounds, FnProblem, Optimizer, Population, Rng, Runner, Start, Stop};

const VARIABLES: usize = 22;
const MEMBERS: usize = 16;
const EPOCHS: u64 = 200;

/// Each member redraws one coordinate, and keeps it if that is better.
#[derive(Debug)]
struct Redraw;

impl Optimizer for Redraw {
    type State = Population;

    fn start(&self, start: &Start<'_>, rng: &mut Rng) -> Population {
        start.sample(MEMBERS, rng)
    }

    fn ask(&self, members: &mut Population, candidates: &mut Population, rng: &mut Rng) {
        for member in 0..MEMBERS {
            let point = candidates.add();
            point.copy_from_slice(members.point(member));
            point[rng.below(VARIABLES)] = rng.uniform();
        }
    }

    fn tell(&self, members: &mut Population, evaluated: &Population, _: &mut Rng) {
        for member in 0..MEMBERS {
            if evaluated.fitness()[member] < members.fitness()[member] {
                members.replace(member, evaluated, member);
            }
        }
    }

    fn members<'s>(&self, members: &'s mut Population) -> Option<&'s mut Population> {
        Some(members)
    }
}

/// Counts the bytes that this rank receives.
struct Metered(Mpi, Rc<Cell<usize>>);

impl Transport for Metered {
    fn rank(&self) -> usize {
        self.0.rank()
    }

    fn size(&self) -> usize {
        self.0.size()
    }

    fn all_gather(&self, message: &[u8]) -> io::Result<Vec<Vec<u8>>> {
        let messages = self.0.all_gather(message)?;
        let bytes: usize = messages.iter().map(Vec::len).sum();
        self.1.update(|sum| sum + bytes);
        Ok(messages)
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut arguments = std::env::args().skip(1);
    let count: usize = arguments.next().map_or(Ok(8), |count| count.parse())?;
    let topology = match arguments.next().as_deref() {
        None | Some("ring") => Topology::Ring,
        Some("full") => Topology::Full,
        Some(other) => return Err(format!("{other} is neither ring nor full").into()),
    };
    let received = Rc::default();
    // Without the meter: `Cluster::new(Mpi::start()?)`.
    let cluster = Cluster::new(Metered(Mpi::start()?, Rc::clone(&received)));

    let sphere = |x: &[f64]| x.iter().map(|x| x * x).sum();
    let problem = FnProblem::new(Bounds::cube(VARIABLES, -1.0, 1.0)?, sphere);
    let migration = Migration::default().topology(topology);
    let islands = Islands::new()
        .with(count, Redraw)
        .migration(migration.interval(MEMBERS as u64));
    let mut marks = Vec::new();
    let outcome = Runner::new(&problem)
        .cluster(&cluster)
        .threads(1)
        .stop(Stop::generations(EPOCHS))
        .observer(|now| marks.push([received.get() as f64, now.seconds]))
        .run_islands(&islands)?;

    if cluster.rank() == 0 {
        let median = |column: usize| {
            let step = |pair: &[[f64; 2]]| pair[1][column] - pair[0][column];
            let mut steps: Vec<f64> = marks.windows(2).map(step).collect();
            steps.sort_by(f64::total_cmp);
            steps[steps.len() / 2]
        };
        println!("best {:e}", outcome.best.objective());
        let (bytes, micros) = (median(0), 1e6 * median(1));
        println!("median epoch: {bytes} bytes received, {micros:.1} µs");
    }
    Ok(())
}
