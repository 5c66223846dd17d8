//! One three-body orbit by each method, and a cruise among the planets.

use std::hint::black_box;

use criterion::Criterion;
use periapse_astro_core::constants::{AU, DAY};
use periapse_astro_core::{Body, State, time::Span};
use periapse_dynamics::integrate::{Leg, Model, RungeKutta, Taylor};
use periapse_dynamics::segment::{Gauss, Node, Segment, Shooter};
use periapse_dynamics::three_body::{Corrector, Cr3bp, Lagrange, Parameter};
use periapse_dynamics::{Craft, Propagator, Result, SolarSystem};

fn main() -> Result<()> {
    let mut criterion = Criterion::default().configure_from_args();
    let mut bench = |name: &str, work: &dyn Fn() -> bool| {
        criterion.bench_function(name, |bencher| bencher.iter(|| assert!(work())));
    };
    let (system, taylor) = (Cr3bp::EARTH_MOON, Taylor::default());
    let find = || Corrector::new(system).halo(Lagrange::L2, Parameter::Z(0.05));
    let (halo, rates) = (find()?, |time, state: &[f64; 6]| {
        system.derivative(time, state)
    });
    let (start, period) = (|| black_box(halo.state()), halo.period());
    bench("halo from nothing", &|| find().is_ok());
    bench("taylor", &|| {
        taylor.integrate(&system, 0.0, start(), period).is_ok()
    });
    bench("taylor with matrix", &|| {
        taylor.transition(&system, 0.0, start(), period).is_ok()
    });
    bench("taylor, 64 legs", &|| {
        taylor
            .integrate_batch(&system, &mut [Leg::new(0.0, start(), period); 64])
            .is_ok()
    });
    let shooter = Shooter::new(Gauss::new(Body::SUN.mu, [0.3, 1e-5]), 1);
    let circle = State::new([AU, 0.0, 0.0], [0.0, 30.0, 1.0]);
    let node = Node::equinoctial(Body::SUN.mu, &Craft::new(0.0, circle, 1000.0));
    for count in [100, 1000] {
        let segments = vec![Segment::new(node, DAY, [0.0, 0.6, 0.8]); count];
        bench(
            &format!("{count} thrust segments with derivatives"),
            &|| {
                let mut jacobians = Vec::with_capacity(count);
                shooter.linearise(black_box(&segments), &mut jacobians);
                jacobians.len() == count
            },
        );
    }
    for (name, method) in [
        ("rkf78", RungeKutta::rkf78()),
        ("dop853", RungeKutta::dop853()),
    ] {
        bench(name, &|| {
            method.integrate(rates, 0.0, start(), period).is_ok()
        });
    }

    let span = Span {
        start: 0.0,
        end: 1000.0 * DAY,
    };
    let cruise = Propagator::new(SolarSystem::mean_elements(span)?.cruise());
    let craft = Craft::new(0.0, State::new([AU, 0.0, 0.0], [0.0, 38.5, 1.0]), 1000.0);
    bench("1000 days among the planets", &|| {
        cruise.propagate(&craft, span.end).is_ok()
    });
    criterion.final_summary();
    Ok(())
}
