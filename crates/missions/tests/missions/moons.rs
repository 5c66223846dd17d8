//! Missions about a planet.

use approx::assert_relative_eq;
use periapse_astro_core::{Body, conic};

use crate::{mission, of_events, refuses, run, solved, with_manoeuvres};

fn between(planet: &str, from: &str, to: &str) -> String {
    format!(
        "centre = '{planet}'
[launch]
from = '{from}'
earliest = 2040-01-01
latest = 2040-02-15
[[legs]]
to = '{to}'
tof_days = [0.5, 9]
[arrival]
kind = 'rendezvous'
"
    )
}

/// The moons of Uranus go the other way round the ecliptic's pole.
#[test]
fn moon_to_moon_costs_a_hohmann_transfer() {
    for (planet, from, to) in [("Saturn", "Rhea", "Dione"), ("Uranus", "Ariel", "Titania")] {
        let source = between(planet, from, to);
        let result = solved(&source, 100_000);
        let hohmann = result.report.fields["hohmann"]["total_dv_km_s"]
            .as_f64()
            .unwrap();
        assert_relative_eq!(result.objective, hohmann, max_relative = 5e-3);
        assert!(result.warnings[0].contains("give a kernel"));
        let oem = result.report.ephemerides[0].1.to_text(Default::default());
        assert!(oem.contains(&format!("CENTER_NAME = {}", planet.to_uppercase())));
        assert!(result.report.scene.unwrap().frame.starts_with(planet));
        let aimed = solved(&with_manoeuvres(&source), 500_000);
        assert_relative_eq!(aimed.objective, hohmann, max_relative = 2e-2);
    }
}

#[test]
fn a_mission_from_the_centre_leaves_a_parking_orbit() {
    let source = between("Earth", "Earth", "Moon").replace("'rendezvous'", "'flyby'");
    refuses(&source, "needs a parking altitude");
    let result = solved(
        &source.replace("[[legs]]", "parking_altitude_km = 300\n[[legs]]"),
        200_000,
    );
    let r = result.report.fields["events"][1]["r_km"]
        .as_array()
        .unwrap();
    let distance = r
        .iter()
        .map(|it| it.as_f64().unwrap().powi(2))
        .sum::<f64>()
        .sqrt();
    let hohmann = conic::hohmann(Body::EARTH.mu, Body::EARTH.radius + 300.0, distance).unwrap();
    assert_relative_eq!(result.objective, hohmann.departure_dv, epsilon = 1e-5);
}

#[test]
fn a_body_of_ones_own_orbits_the_centre() {
    let ring = |name: &str, radius: f64| {
        format!(
            "[bodies.{name}.orbit]
            semi_major_axis_km = {radius}
            eccentricity = 0
            from_equator = true
            inclination_deg = 0
            node_deg = 0
            argument_of_periapsis_deg = 0
            time_of_periapsis = 2040-01-01\n"
        )
    };
    let source = between("Jupiter", "Depot", "Io") + &ring("Depot", 8e5);
    let result = solved(&source, 100_000);
    let hohmann = conic::hohmann(Body::JUPITER.mu, 8e5, 4.218e5).unwrap();
    assert_relative_eq!(
        result.objective,
        hohmann.departure_dv + hohmann.arrival_dv,
        max_relative = 1e-2
    );
    refuses(
        &(between("Jupiter", "Far", "Io") + &ring("Far", 1e8)),
        "outside the sphere",
    );
}

#[test]
fn a_tour_with_flybys_has_a_tisserand_plot_whose_curves_join_its_legs() {
    let flyby = "[[legs]]\nto = 'Ganymede'\ntof_days = [2, 12]\n[[legs]]";
    let source = between("Jupiter", "Callisto", "Europa").replace("[[legs]]", flyby);
    let result = solved(&format!("{source}[cost]\nflybys = 100"), 300_000);
    assert!(of_events(&result, "dv_km_s")[1] < 0.05);
    let plot = result
        .report
        .plots
        .iter()
        .find(|it| it.name == "tisserand")
        .unwrap();
    for leg in plot.series.iter().filter(|it| it.label.starts_with("leg")) {
        let apart = |point: &[f64; 2]| {
            (0..2)
                .map(|i| (point[i] / leg.points[0][i] - 1.0).abs())
                .sum()
        };
        assert!(plot.series[0].points.iter().map(apart).fold(1.0, f64::min) < 0.03);
    }
}

#[test]
fn the_search_keeps_out_of_the_planet() {
    // So quick a way to the far side of the orbit would be straight through.
    let source = between("Jupiter", "Io", "Europa").replace("[0.5, 9]", "0.2");
    let source = source.replace("[arrival]", "direction = 'long-way'\n[arrival]");
    let result = run(&mission(&source).unwrap(), 50_000);
    assert!(result.verified);
    let mission = mission(&source).unwrap();
    let mut inside = 0;
    for step in 0..40 {
        let launch = mission.problem().bounds().lower()[0] + 0.1 * f64::from(step);
        let flown = mission.fly(&[launch, 0.2]).unwrap();
        let is_penalised = mission.objective(&[launch, 0.2]).unwrap() > 1e9;
        assert!((flown.verified || is_penalised) && flown.objective < 1e3);
        inside += usize::from(!flown.verified);
    }
    assert!((1..40).contains(&inside));
}

#[test]
fn a_body_of_another_centre_is_refused() {
    refuses(
        &between("Jupiter", "Io", "Titan"),
        "Titan is outside the sphere of influence of Jupiter",
    );
    refuses(&between("Jupiter", "Io", "Mars"), "Mars is outside");
    refuses(&between("Jupiter", "Io", "Jupiter"), "within the centre");
    refuses(
        &between("Jupitr", "Io", "Europa"),
        "the nearest is `Jupiter`",
    );
}
