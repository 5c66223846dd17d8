//! A kind of mission of your own: two burns from an inclined parking orbit to an equatorial one.
//! It gets scenario files, threads, checkpoints, replay, figures and the HTML report.

use std::f64::consts::PI;

use periapse_missions::astro_core::{Body, State, Vector3, check};
use periapse_missions::dynamics::{Craft, Propagator, force::PointMass};
use periapse_missions::figure::{Plot, Role, Scene, Style};
use periapse_missions::optim::{Bounds, Problem};
use periapse_missions::{
    Family, Inputs, ReadContext, Registry, Report, Result, RunOptions, RunResult, Scenario,
};

const MU: f64 = Body::EARTH.mu;
const SCENARIO: &str = "kind = 'plane-change'
radii_km = [6678, 42164]
inclination_deg = 28.5
search.stop.evaluations = 4000";

#[derive(serde::Deserialize)]
#[serde(deny_unknown_fields)]
struct Keys {
    radii_km: [f64; 2],
    inclination_deg: f64,
}

/// The one variable is the inclination of the transfer orbit.
struct PlaneChange {
    radii: [f64; 2],
    inclination: f64,
    bounds: Bounds,
}

struct Transfer {
    burns: [f64; 2],
    miss_km: f64,
    path: Vec<Craft>,
}

fn read(context: &ReadContext<'_>) -> Result<PlaneChange> {
    let keys: Keys = context.keys()?;
    if !keys.radii_km.iter().all(|&km| km > Body::EARTH.radius) {
        return Err(context.error("both `radii_km` must be above the ground"));
    }
    let inclination = keys.inclination_deg.to_radians();
    Ok(PlaneChange {
        radii: keys.radii_km,
        inclination,
        bounds: Bounds::new([(0.0, inclination)])?,
    })
}

impl PlaneChange {
    /// At `radius` on an orbit of semi-major axis `axis`, as it crosses the equator northwards.
    fn velocity(radius: f64, axis: f64, inclination: f64) -> Vector3<f64> {
        let speed = (MU * (2.0 / radius - 1.0 / axis)).sqrt();
        Vector3::new(0.0, inclination.cos(), inclination.sin()) * speed
    }
}

impl Problem for PlaneChange {
    fn bounds(&self) -> &Bounds {
        &self.bounds
    }

    fn evaluate(&self, x: &[f64], outputs: &mut [f64]) {
        let ([low, high], at) = (self.radii, Self::velocity);
        let axis = low.midpoint(high);
        outputs[0] = (at(low, axis, x[0]) - at(low, low, self.inclination)).norm()
            + (at(high, axis, x[0]) - at(high, high, 0.0)).norm();
    }
}

impl Family for PlaneChange {
    type Solution = Transfer;

    fn problem(&self) -> &dyn Problem {
        self
    }

    /// Integrates the transfer, and takes the second burn from where it really ends.
    fn verify(&self, x: &[f64]) -> Result<Transfer> {
        check::count("x", x.len(), 1)?;
        let ([low, high], at) = (self.radii, Self::velocity);
        let (axis, earth) = (low.midpoint(high), Propagator::new(PointMass::new(MU)));
        let start = Craft::new(0.0, State::new([low, 0.0, 0.0], at(low, axis, x[0])), 1.0);
        let time = |step: u8| PI * (axis.powi(3) / MU).sqrt() * f64::from(step) / 100.0;
        let path = (0..=100).map(|step| Ok(earth.propagate(&start, time(step))?));
        let path: Vec<_> = path.collect::<Result<_>>()?;
        let (first, last) = (start.state, path[100].state);
        let burns = [
            first.v - at(low, low, self.inclination),
            last.v + at(high, high, 0.0),
        ];
        Ok(Transfer {
            burns: burns.map(|burn| burn.norm()),
            miss_km: (last.r + Vector3::x() * high).norm(),
            path,
        })
    }

    fn report(&self, transfer: &Transfer) -> Result<Report> {
        let ([first, second], miss) = (transfer.burns, transfer.miss_km);
        let failures = (miss > 1.0).then(|| format!("it misses by {miss} km"));
        let mut report = Report::new(first + second, failures.into_iter().collect());
        report.name_objective("total Δv", "km/s");
        report.summary = format!("burns      {first:.4} and {second:.4} km/s\n");
        report.set("burns_km_s", vec![first, second]);
        let path = || transfer.path.iter().map(|it| (it.time, it.state));
        let plot = Plot::new("speed", "Speed", ["time", "s"], ["speed", "km/s"]);
        let speeds = path().map(|(time, state)| [time, state.v.norm()]);
        report.plots.push(plot.with("", Style::Line, speeds));
        let track = path().map(|(time, State { r, .. })| [time, r.x, r.y, r.z]);
        let scene = Scene::new("Earth-centred", "km", "s").with("craft", Role::Craft, track);
        let scene = scene.with("Earth", Role::Body, [[0.0; 4]]);
        report.scene = Some(scene.radius(Body::EARTH.radius));
        Ok(report)
    }
}

fn main() -> Result<()> {
    let registry = Registry::default().kind("plane-change", read);
    let load = |scenario: &Scenario| scenario.mission_with(&registry, &Inputs::default());
    let mission = load(&Scenario::parse(SCENARIO, "to-geo")?)?;
    let options = RunOptions::default().threads(2).checkpoint("to-geo.bin");
    mission.run(options)?.write_files("to-geo")?;

    let stored = RunResult::load("to-geo/result.json")?;
    let replayed = load(&stored.scenario)?.replay(stored)?;
    let transfer: Transfer = mission.solution(&replayed.x)?;
    println!("{:.4?} km/s: see to-geo/report.html", transfer.burns);
    // The textbook's optimum takes out 2.2° at the first burn.
    assert!(replayed.verified && (28.5 - replayed.x[0].to_degrees() - 2.2).abs() < 0.05);
    Ok(())
}
