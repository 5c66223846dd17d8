//! Migration, seen through an optimiser that is written outside the crate.

use std::sync::Mutex;

use periapse_optim::islands::{Islands, Migration, Replacement, Topology};
use periapse_optim::{Bounds, FnProblem, Optimizer, Population, Rng, Runner, Search, Start, Stop};

use crate::functions::{boxed, rastrigin};
use crate::roster::parse;

/// Proposes only its own number, and logs the numbers of those that it hears from.
#[derive(Debug)]
struct Beacon<'a>(usize, &'a Mutex<Vec<(usize, usize)>>);

impl Optimizer for Beacon<'_> {
    type State = ();

    fn start(&self, _: &Start<'_>, _: &mut Rng) {}

    fn ask(&self, (): &mut (), candidates: &mut Population, _: &mut Rng) {
        candidates.add()[0] = self.0 as f64 / 8.0;
    }

    fn tell(&self, (): &mut (), _: &Population, _: &mut Rng) {}

    fn immigrate(&self, (): &mut (), migrants: &Population, _: Replacement, _: &mut Rng) {
        let routes =
            (0..migrants.len()).map(|index| ((migrants.point(index)[0] * 8.0) as usize, self.0));
        self.1.lock().unwrap().extend(routes);
    }
}

#[test]
fn migrants_travel_the_routes_once_an_interval() {
    let problem = FnProblem::new(Bounds::cube(1, 0.0, 1.0).unwrap(), |x| x[0]);
    for (topology, routes) in [
        (Topology::Isolated, vec![]),
        (Topology::Ring, vec![(0, 1), (1, 2), (2, 0)]),
        (Topology::Routes(vec![(0, 2), (1, 2)]), vec![(0, 2), (1, 2)]),
    ] {
        let log = Mutex::new(Vec::new());
        let islands = (0..3).fold(Islands::new(), |islands, number| {
            islands.with(1, Beacon(number, &log))
        });
        let islands = islands.migration(Migration::default().topology(topology).interval(10));
        Runner::new(&problem)
            .stop(Stop::generations(25))
            .run_islands(&islands)
            .unwrap();
        let mut heard = log.lock().unwrap().clone();
        heard.sort_unstable();
        assert_eq!(
            heard,
            routes
                .iter()
                .flat_map(|&route| [route; 2])
                .collect::<Vec<_>>()
        );
    }
}

#[test]
fn every_kind_of_population_builds_on_a_good_migrant() {
    // Island 0 solves the problem before the first migration; island 1 cannot, on its own.
    let problem = boxed(rastrigin, 6);
    let solver = parse("name = 'de', population = 30, strategy = 'rand', control = 'jde'");
    for settings in [
        "name = 'de', population = 400",
        "name = 'pso'",
        "name = 'cma-es', population = 600",
        "name = 'continuous-aco'",
    ] {
        let best_of_second_island = |topology| {
            let search = Search::default()
                .optimizers(vec![solver.clone(), parse(settings)])
                .migration(
                    Migration::default()
                        .topology(topology)
                        .interval(6_000)
                        .migrants(20),
                );
            let outcome = Runner::new(&problem)
                .stop(Stop::evaluations(30_000))
                .search(&search)
                .unwrap();
            outcome.history[1].last().unwrap().best_so_far
        };
        let (joined, alone) = (
            best_of_second_island(Topology::Ring),
            best_of_second_island(Topology::Isolated),
        );
        assert!(joined < 0.5 * alone, "{settings}: {joined} against {alone}");
    }
}

#[test]
fn the_set_up_of_woods_can_be_written_down() {
    let search: Search = toml::from_str(
        r#"
        optimizers = [{ name = "ga", population = 200, mutation_rate = 0.4 }, { name = "de", population = 200 }]
        islands = 4
        migration = { topology = "full", interval = 2000, migrants = 5, selection = "random", replacement = "nearest" }
        stop.generations = 30
        "#,
    )
    .unwrap();
    let outcome = Runner::new(&boxed(rastrigin, 2)).search(&search).unwrap();
    assert_eq!(
        (outcome.evaluations, outcome.history.len()),
        (4 * 200 * 30, 4)
    );
    assert!(outcome.best.objective() < 1e-3);
}
