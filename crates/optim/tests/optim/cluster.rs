//! Clusters whose ranks are threads of this process.

use std::io;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Barrier, Mutex};
use std::time::Duration;

use periapse_optim::cluster::{Cluster, Transport};
use periapse_optim::islands::{Migration, Selection, Topology};
use periapse_optim::{
    Bounds, Checkpoint, Error, FnProblem, Outcome, Problem, Runner, Search, Stop, StopReason,
};

use crate::functions::{boxed, rastrigin, zdt};
use crate::refusals::assert_says;
use crate::roster::{bits, everyone, parse};

struct Table {
    messages: Mutex<Vec<Vec<u8>>>,
    barrier: Barrier,
}

struct Seat(usize, Arc<Table>);

impl Transport for Seat {
    fn rank(&self) -> usize {
        self.0
    }

    fn size(&self) -> usize {
        self.1.messages.lock().unwrap().len()
    }

    fn all_gather(&self, message: &[u8]) -> io::Result<Vec<Vec<u8>>> {
        let Self(rank, table) = self;
        table.messages.lock().unwrap()[*rank] = message.to_vec();
        table.barrier.wait();
        let messages = table.messages.lock().unwrap().clone();
        table.barrier.wait();
        Ok(messages)
    }
}

/// What `work` gives on each rank that does not panic.
fn on_ranks<T: Send>(size: usize, work: impl Fn(&Cluster) -> T + Sync) -> Vec<T> {
    let table = Arc::new(Table {
        messages: Mutex::new(vec![Vec::new(); size]),
        barrier: Barrier::new(size),
    });
    std::thread::scope(|scope| {
        let (work, seats) = (&work, (0..size).map(|rank| Seat(rank, table.clone())));
        let ranks: Vec<_> = seats
            .map(|seat| scope.spawn(move || work(&Cluster::new(seat))))
            .collect();
        let ends = ranks.into_iter().map(|rank| rank.join());
        ends.filter_map(Result::ok).collect()
    })
}

fn runner(problem: &dyn Problem, stop: Stop) -> Runner<'_, dyn Problem + '_> {
    Runner::new(problem).seed(3).threads(1).stop(stop)
}

/// Unlike islands, of which the local search retires early.
fn mixed(topology: Topology) -> Search {
    let names = ["name = 'de'", "name = 'local'", "name = 'cma-es'"];
    let migration = Migration::default().selection(Selection::Random);
    Search::default()
        .optimizers(names.map(parse).to_vec())
        .islands(5)
        .migration(migration.topology(topology).interval(300))
}

#[track_caller]
fn assert_ranks_match_threads(problem: &dyn Problem, search: &Search, stop: Stop, sizes: &[usize]) {
    let ending = |outcome: Outcome| (bits(&outcome), outcome.stopped_by);
    let expected = ending(runner(problem, stop).threads(2).search(search).unwrap());
    for &size in sizes {
        let endings = on_ranks(size, |cluster| {
            let runner = runner(problem, stop).threads(1 + cluster.rank() % 2);
            ending(runner.cluster(cluster).search(search).unwrap())
        });
        assert!(endings == vec![expected.clone(); size], "{size} {search:?}");
    }
}

#[test]
fn every_topology_and_stop_rule_gives_the_bits_of_threads() {
    let problem = boxed(rastrigin, 4);
    for (topology, stop) in [
        (Topology::Ring, Stop::evaluations(7_001)),
        (Topology::Full, Stop::generations(60)),
        (Topology::Star, Stop::target(2.5)),
        (Topology::Random, Stop::stagnation(2_000)),
        (Topology::Isolated, Stop::evaluations(3)),
    ] {
        // Seven ranks are more than there are islands.
        assert_ranks_match_threads(&problem, &mixed(topology), stop, &[1, 2, 4, 7]);
    }
    let lone = Search::default().optimizer(parse("name = 'de'"));
    assert_ranks_match_threads(&problem, &lone, Stop::stagnation(500), &[2]);
}

#[test]
fn every_optimiser_and_a_pareto_front_give_the_bits_of_threads() {
    let (stop, often) = (
        Stop::evaluations(20_000),
        Migration::default().interval(200),
    );
    let all = Search::default().optimizers(everyone());
    let all = all.migration(often.clone());
    assert_ranks_match_threads(&boxed(rastrigin, 3), &all, stop, &[4]);
    let fronts = Search::default().islands(3).migration(often);
    assert_ranks_match_threads(&zdt(1), &fronts, Stop::evaluations(3_000), &[2]);
}

#[test]
fn each_rank_evaluates_only_its_own_islands() {
    let search = Search::default().optimizer(parse("name = 'de'")).islands(5);
    let counts = on_ranks(3, |cluster| {
        let count = AtomicU64::new(0);
        let problem = FnProblem::new(Bounds::cube(3, -5.0, 5.0).unwrap(), |x| {
            count.fetch_add(1, Ordering::Relaxed);
            rastrigin(x)
        });
        let runner = runner(&problem, Stop::evaluations(5_000)).cluster(cluster);
        assert_eq!(runner.search(&search).unwrap().evaluations, 5_000);
        count.load(Ordering::Relaxed)
    });
    assert_eq!(counts, [2_000, 2_000, 1_000]);
}

#[test]
fn an_interrupt_on_one_rank_ends_all_and_they_resume_on_other_ranks() {
    let (search, stop) = (mixed(Topology::Random), Stop::evaluations(12_000));
    let unbroken = runner(&boxed(rastrigin, 4), stop).search(&search).unwrap();
    let folder = tempfile::tempdir().unwrap();
    for (size, patience) in [(4, 555), (2, 1_234), (3, u64::MAX)] {
        let outcomes = on_ranks(size, |cluster| {
            let (count, flag) = (AtomicU64::new(0), AtomicBool::new(false));
            let is_last = cluster.rank() == size - 1;
            let problem = FnProblem::new(boxed(rastrigin, 4).bounds().clone(), |x| {
                if is_last && count.fetch_add(1, Ordering::Relaxed) == patience {
                    flag.store(true, Ordering::Relaxed);
                }
                rastrigin(x)
            });
            let path = folder.path().join(cluster.rank().to_string());
            let checkpoint = Checkpoint::new(path, "rastrigin").resume(true);
            let runner = runner(&problem, stop).checkpoint(checkpoint);
            let runner = runner.interrupt(&flag).cluster(cluster);
            runner.search(&search).unwrap()
        });
        assert_eq!(outcomes.len(), size);
        for outcome in outcomes {
            match patience {
                u64::MAX => assert!(bits(&outcome) == bits(&unbroken)),
                _ => assert_eq!(outcome.stopped_by, StopReason::Interrupted),
            }
        }
    }
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn a_rank_that_panics_ends_the_others_and_threads_resume_their_work() {
    let (search, stop) = (mixed(Topology::Ring), Stop::evaluations(9_000));
    let (problem, folder) = (boxed(rastrigin, 4), tempfile::tempdir().unwrap());
    let checkpoint = Checkpoint::new(folder.path().join("saved"), "rastrigin");
    let ends = on_ranks(3, |cluster| {
        let runner = runner(&problem, stop).cluster(cluster);
        runner
            .checkpoint(checkpoint.clone().interval(Duration::ZERO))
            .observer(|now| assert!(cluster.rank() != 2 || now.evaluations < 4_000))
            .search(&search)
    });
    assert_eq!(ends.len(), 2);
    for end in ends {
        assert_says(end, "rank 2 has left: it panicked");
    }
    let resume = |stop| {
        let runner = runner(&problem, stop).checkpoint(checkpoint.clone().resume(true));
        runner.search(&search).unwrap()
    };
    assert!(resume(Stop::evaluations(1)).evaluations > 2_000);
    assert!(bits(&resume(stop)) == bits(&runner(&problem, stop).search(&search).unwrap()));
}

#[test]
fn a_fault_on_one_rank_is_an_error_on_all() {
    let (problem, search) = (boxed(rastrigin, 2), Search::default());
    let folder = tempfile::tempdir().unwrap();
    let damaged = folder.path().join("damaged");
    std::fs::write(&damaged, "not a checkpoint, by any means").unwrap();
    for (fault, expected) in [
        ("seed", "ranks 0 and 1 differ in their bounds, seed"),
        ("threads", "the number of threads is 0"),
        ("damaged", "it is not a checkpoint file"),
        ("unwritable", "cannot write checkpoint"),
    ] {
        let ends = on_ranks(2, |cluster| {
            let runner = runner(&problem, Stop::evaluations(100)).cluster(cluster);
            let runner = match fault {
                "seed" => runner.seed(cluster.rank() as u64),
                "threads" => runner.threads(1 - cluster.rank()),
                "damaged" => runner.checkpoint(Checkpoint::new(&damaged, "").resume(true)),
                _ => runner.checkpoint(Checkpoint::new(damaged.join("below"), "")),
            };
            [runner.search(&search).map(drop), cluster.agree("", "")]
        });
        assert_eq!(ends.len(), 2);
        for end in ends.into_iter().flatten() {
            assert_says(end, expected);
        }
    }
}

#[test]
fn a_search_that_finds_nothing_leaves_the_cluster_open() {
    let barren = FnProblem::new(Bounds::cube(2, 0.0, 1.0).unwrap(), |_| f64::NAN);
    let ends = on_ranks(2, |cluster| {
        [&barren as &dyn Problem, &boxed(rastrigin, 2)].map(|problem| {
            let runner = runner(problem, Stop::evaluations(500)).cluster(cluster);
            runner.search(&Search::default())
        })
    });
    let as_expected = |ends: &[_; 2]| matches!(ends, [Err(Error::NoFiniteValue { .. }), Ok(_)]);
    assert!(ends.len() == 2 && ends.iter().all(as_expected));
}
