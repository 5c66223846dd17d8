//! Alonso Zotes's flybys of Mars, by GA and by PSO, with and without a limit on the turn, beside
//! Hohmann; then the front of Δv against time, by NSGA-II and by MOPSO.

use periapse_astro_core::constants::{AU, DAY};
use periapse_astro_core::ephemeris::MeanElements;
use periapse_astro_core::time::Span;
use periapse_astro_core::{Body, conic};
use periapse_missions::Result;
use periapse_missions::gravity_assist::{Arrival, FlybyModel, Leg, Model, Plan, Tour, Waypoint};
use periapse_optim::compose::{Restarts, Until};
use periapse_optim::ga::Ga;
use periapse_optim::{Algorithm, Mopso, Nsga2, Pso, Runner, Stop};

fn main() -> Result<()> {
    let planet = |body| MeanElements::jpl_3000bc_3000ad(body).map(|path| Waypoint::of(body, path));
    // Tables 6 and 8: launch in days past J2000, and the longest flight to Mars.
    for (target, au, [first, last], longest) in [
        (Body::JUPITER, 5.203, [0.0, 100_000.0], 1000.0),
        (Body::SATURN, 9.537, [-10_000.0, 8000.0], 500.0),
    ] {
        let hohmann = conic::hohmann(Body::SUN.mu, AU, au * AU)?;
        println!(
            "{}: Hohmann {:.2} km/s",
            target.name,
            hohmann.departure_dv + hohmann.arrival_dv
        );
        let legs = vec![
            Leg::new(planet(Body::MARS)?, 100.0..=longest),
            Leg::new(planet(target)?, 500.0..=20_000.0),
        ];
        let mut plan = Plan::new(
            planet(Body::EARTH)?,
            Span {
                start: first * DAY,
                end: last * DAY,
            },
            legs,
        );
        plan.arrival = Arrival::Rendezvous;

        for model in [FlybyModel::UnlimitedTurn, FlybyModel::TurnLimited] {
            plan.model = Model::Mga(model);
            let tour = Tour::new(plan.clone())?;
            for (name, optimizer) in [
                ("GA", Algorithm::from(Ga::default())),
                ("PSO", Pso::default().into()),
            ] {
                let restarts = Restarts::new(optimizer).until(Until::default().evaluations(4000));
                let best = Runner::new(&tour)
                    .stop(Stop::evaluations(5_000_000))
                    .run(restarts)?
                    .best;
                let flyable = tour.fly(&best.x)?.verification.passed();
                println!(
                    "  {model:?} by {name}: {:.3} km/s, can be flown: {flyable}",
                    best.objective()
                );
            }
        }

        plan.trade_against_duration = true;
        let tour = Tour::new(plan)?;
        for (name, optimizer) in [
            ("NSGA-II", Algorithm::from(Nsga2::default())),
            ("MOPSO", Mopso::default().into()),
        ] {
            let front = Runner::new(&tour)
                .stop(Stop::evaluations(1_000_000))
                .run(optimizer)?
                .front;
            println!(
                "  {name}: {} points, from {:.3?} (km/s, days)",
                front.len(),
                front[0].objectives
            );
        }
    }
    Ok(())
}
