//! The optimisers' own arithmetic, on an objective that costs almost nothing.

#[path = "../tests/optim/programmes.rs"]
mod programmes;

use std::hint::black_box;

use criterion::{Criterion, Throughput};
use periapse_optim::ga::Ga;
use periapse_optim::hopping::Hopping;
use periapse_optim::pareto::{hypervolume, non_dominated_sort};
use periapse_optim::{Algorithm, Bounds, CmaEs, ContinuousAco, Coordinated, De, FnProblem};
use periapse_optim::{GraphAco, Mopso, Nsga2, Outputs, Problem, Pso, Rng, Runner, Stop};

const EVALUATIONS: u64 = 4096;
const VARIABLES: usize = 22;

fn overhead(criterion: &mut Criterion) {
    let bounds = Bounds::cube(VARIABLES, -1.0, 2.0).unwrap();
    let sphere = |x: &[f64]| x.iter().map(|x| x * x).sum();
    let single = FnProblem::new(bounds.clone(), sphere);
    let double = FnProblem::with_outputs(bounds, Outputs::default().objectives(2), |x, f| {
        f.copy_from_slice(&[x[0], sphere(&x[1..]) - x[0]]);
    });
    let cases: [(&str, &dyn Problem, Algorithm); 9] = [
        ("coordinated", &single, Coordinated::default().into()),
        ("de", &single, De::default().population(32).into()),
        ("cma-es", &single, CmaEs::default().population(32).into()),
        ("ga", &single, Ga::default().into()),
        ("pso", &single, Pso::default().into()),
        ("graph-aco", &single, GraphAco::default().into()),
        ("continuous-aco", &single, ContinuousAco::default().into()),
        ("nsga2", &double, Nsga2::default().into()),
        ("mopso", &double, Mopso::default().into()),
    ];
    let mut group = criterion.benchmark_group("22 variables");
    group.throughput(Throughput::Elements(EVALUATIONS));
    for (name, problem, optimizer) in cases {
        let runner = || {
            Runner::new(problem)
                .threads(1)
                .stop(Stop::evaluations(EVALUATIONS))
        };
        group.bench_function(name, |b| {
            b.iter(|| runner().run(optimizer.clone()).unwrap())
        });
    }
    group.finish();
}

fn fronts(criterion: &mut Criterion) {
    let mut rng = Rng::new(0);
    let points: Vec<[f64; 3]> = (0..1000).map(|_| [(); 3].map(|()| rng.uniform())).collect();
    let on_plane = |point: &[f64; 3]| point.map(|value| value / point.iter().sum::<f64>());
    let front: Vec<[f64; 3]> = points.iter().map(on_plane).collect();
    criterion.bench_function("sort 1000 points of 3 objectives", |b| {
        b.iter(|| non_dominated_sort(black_box(&points)).unwrap());
    });
    criterion.bench_function("hypervolume of 1000 points of 3 objectives", |b| {
        b.iter(|| hypervolume(black_box(&front), &[1.0; 3]).unwrap());
    });
}

fn local_searches(criterion: &mut Criterion) {
    for controls in [400, 4000, 40_000] {
        criterion.bench_function(&format!("scp of {controls} controls"), |b| {
            b.iter(|| programmes::drive(black_box(0.16), controls).2);
        });
    }
    criterion.bench_function("hopping, 100 rounds of 6 descents", |b| {
        b.iter(|| {
            let mut hopping = Hopping::new(0, 1e-9);
            let round = |_| hopping.round(&programmes::Terraces, 6);
            (0..100).map(round).sum::<u64>()
        });
    });
}

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    overhead(&mut criterion);
    fronts(&mut criterion);
    local_searches(&mut criterion);
    criterion.final_summary();
}
