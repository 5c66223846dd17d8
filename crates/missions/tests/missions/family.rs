//! A family from outside the crate, and the typed way into the gravity assists.

use periapse_astro_core::time::{Span, parse_date, seconds_past_j2000};
use periapse_astro_core::{Body, check};
use periapse_dynamics::SolarSystem;
use periapse_missions::gravity_assist::{
    Forces, Leg, PerturbedTour, PerturbedTrajectory, Plan, Route, Sequences, Staged, Tour,
    Trajectory, Waypoint,
};
use periapse_missions::{
    Date, Error, Family, Found, Inputs, Job, Mission, ReadContext, Registry, Report, Result,
    RunOptions, RunResult, Scenario, solve,
};
use periapse_optim::{Bounds, Problem};

use crate::{BASE, mission, run};

const SOURCE: &str =
    "kind = 'Perihelion'\nbody = 'Mars'\nfirst = 2020-01-01\nlast = '1 Jun 2021'\nfield = 'km'\n";

/// When a body is nearest the Sun.
struct Perihelion {
    body: Waypoint,
    bounds: Bounds,
    field: String,
}

fn read(context: &ReadContext<'_>) -> Result<Perihelion> {
    #[derive(serde::Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Keys {
        body: String,
        first: Date,
        last: Date,
        field: String,
    }
    let keys: Keys = context.keys()?;
    let span = Span::between(keys.first.0, keys.last.0);
    Ok(Perihelion {
        body: context.waypoint(&keys.body, span)?,
        bounds: Bounds::new([(span.start, span.end)])?,
        field: keys.field,
    })
}

impl Problem for Perihelion {
    fn bounds(&self) -> &Bounds {
        &self.bounds
    }

    fn evaluate(&self, x: &[f64], outputs: &mut [f64]) {
        outputs[0] = self.body.ephemeris.state_unchecked(x[0]).r.norm();
    }
}

impl Family for Perihelion {
    /// The distance, and its rate.
    type Solution = [f64; 2];

    fn problem(&self) -> &dyn Problem {
        self
    }

    fn solve(&self, job: &mut Job<'_>) -> Result<Found> {
        let stages = [
            job.stage(self, job.budget() / 2)?,
            job.stage(self, job.budget() / 2)?,
        ];
        let [first, second] = stages.map(|stage| stage.best);
        Ok(Found::at(if first.objective() < second.objective() {
            first.x
        } else {
            second.x
        }))
    }

    fn verify(&self, x: &[f64]) -> Result<[f64; 2]> {
        check::count("x", x.len(), 1)?;
        let state = self.body.ephemeris.state_at(x[0])?;
        Ok([state.r.norm(), state.v.dot(&state.r.normalize())])
    }

    fn report(&self, &[distance, rate]: &[f64; 2]) -> Result<Report> {
        let failures = (rate.abs() > 1e-2).then(|| "this is no apsis".to_owned());
        let mut report = Report::new(distance, failures.into_iter().collect());
        report.set(&self.field, distance);
        Ok(report)
    }
}

fn own(source: &str) -> Result<Mission> {
    let registry = Registry::default().kind("perihelion", read);
    Scenario::parse(source, "own.toml")?.mission_with(&registry, &Inputs::default())
}

#[test]
fn a_registered_family_is_searched_resumed_stored_and_replayed() {
    let (mission, folder) = (own(SOURCE).unwrap(), tempfile::tempdir().unwrap());
    let options = |threads| {
        let saved = RunOptions::default().checkpoint(folder.path().join("saved"));
        saved.resume(true).max_evaluations(4000).threads(threads)
    };
    let result = mission.run(options(1)).unwrap();
    // Mars was at perihelion on 3 August 2020.
    let published = seconds_past_j2000(parse_date("2020-08-03T09:00").unwrap());
    assert!(result.verified && (result.x[0] - published).abs() < 43_200.0);
    assert!(folder.path().join("saved.1").exists());
    assert_eq!(mission.run(options(3)).unwrap().x, result.x);

    result.write_files(folder.path().join("out")).unwrap();
    assert!(folder.path().join("out/convergence.svg").exists());
    let stored = RunResult::load(folder.path().join("out/result.json")).unwrap();
    let again = own(stored.scenario.source())
        .unwrap()
        .replay(stored)
        .unwrap();
    assert_eq!(again.report.fields["km"], result.objective);
    assert_eq!(
        mission.solution::<[f64; 2]>(&result.x).unwrap()[0],
        result.objective
    );
    assert!(own(BASE).unwrap().tour().is_some());
}

#[test]
fn a_mistake_in_or_with_a_family_is_named() {
    let said = |source: &str| {
        let outcome = own(source).and_then(|it| it.run(RunOptions::default().max_evaluations(100)));
        outcome.unwrap_err().to_string()
    };
    assert!(
        said(&SOURCE.replace("first", "frist"))
            .contains("own.toml:3: unknown key `frist`; the nearest is `first`")
    );
    assert!(said(&SOURCE.replace("1 Jun", "31 Jun")).contains("own.toml:4: cannot read the date"));
    assert!(said(&SOURCE.replace("Mars", "Moon")).contains("`centre`"));
    assert!(said(&SOURCE.replace("'km'", "'seed'")).contains("may not set the field `seed`"));
    assert!(
        mission(SOURCE)
            .unwrap_err()
            .to_string()
            .contains("unknown kind of mission")
    );
    let (mission, x) = (own(SOURCE).unwrap(), [6.5e8]);
    assert!(
        mission
            .solution::<Trajectory>(&x)
            .unwrap_err()
            .to_string()
            .contains("is not a")
    );
    assert!(mission.objective(&[]).is_err());
}

/// [`BASE`], in Rust.
fn base() -> Plan {
    let window = Span::between(
        parse_date("1977-01-01").unwrap(),
        parse_date("1978-01-01").unwrap(),
    );
    let planet = |body: Body| Inputs::default().planet(body.name, window).unwrap();
    let legs = [(Body::JUPITER, 300.0), (Body::SATURN, 400.0)]
        .map(|(to, days)| Leg::new(planet(to), days..=1500.0));
    Plan::new(planet(Body::EARTH), window, legs.to_vec())
}

#[test]
fn a_plan_in_rust_gives_what_its_scenario_does() {
    let options = || RunOptions::default().max_evaluations(20_000);
    let (solved, from_file) = (base().solve(options()).unwrap(), mission(BASE).unwrap());
    assert_eq!(solved.result.x, run(&from_file, 20_000).x);
    assert_eq!(
        solved.solution,
        from_file.solution(&solved.result.x).unwrap()
    );

    let mut direct = base();
    direct.legs.remove(0);
    let routes = solve(
        "routes",
        Sequences::new(&direct, &base().legs[..1], 1).unwrap(),
        options(),
    )
    .unwrap();
    let Route {
        plan, trajectory, ..
    } = routes.solution;
    assert_eq!((plan.legs.len(), trajectory.events.len()), (2, 3));

    let system = SolarSystem::mean_elements(Span {
        start: -8e8,
        end: -3e8,
    })
    .unwrap();
    let forces = Forces::new(system, 800.0, 10.0, 1.3).unwrap();
    let tour = PerturbedTour::new(Tour::new(base()).unwrap(), forces).unwrap();
    let PerturbedTrajectory {
        encounters,
        conic_objective,
        ..
    } = tour.verify(&solved.result.x).unwrap();
    assert_eq!(encounters[1].planet, Some(Body::JUPITER));
    assert!((conic_objective - solved.solution.objective).abs() < 1e-12);

    assert!(matches!(
        Staged::new(Tour::new(base()).unwrap()),
        Err(Error::Plan { .. })
    ));
    let mut weak = base();
    weak.limits.max_c3 = Some(1.0);
    assert!(matches!(weak.solve(options()), Err(Error::Unverified(_))));
}
