//! Declinations, parking orbits, launchers and masses.

use approx::assert_relative_eq;
use periapse_astro_core::constants::G0;
use periapse_astro_core::{Body, Vector3, frame};
use periapse_missions::gravity_assist::{Launcher, Trajectory};

use crate::{mission, of_events, refuses, run, solved, with_manoeuvres};

/// The cheapest launch of this window is far to the south.
const MARS_2033: &str = "[launch]
from = 'Earth'
earliest = 2033-02-01
latest = 2033-07-01
[[legs]]
to = 'Mars'
tof_days = [130, 220]
";
const CRAFT: &str = "[launcher]
mass_kg_polynomial = [5000, -90, 0.5]
[craft]
specific_impulse_s = 300
[arrival]
kind = 'capture'
periapsis_km = 3700
eccentricity = 0.8
";

fn launching(keys: &str) -> String {
    MARS_2033.replace("[[legs]]", &format!("{keys}\n[[legs]]"))
}

#[test]
fn a_limit_on_the_declination_holds_and_costs() {
    let source = launching("declination_deg = [-30, 30]");
    let (free, limited) = (solved(MARS_2033, 50_000), solved(&source, 100_000));
    assert!(free.report.fields["launch"]["declination_deg"].as_f64() < Some(-50.0));
    assert!(limited.objective > free.objective + 0.5);

    let flown: Trajectory = mission(&source).unwrap().solution(&limited.x).unwrap();
    let v_inf: Vector3<f64> = flown.events[0].v_after - flown.events[0].v_before;
    let (ascension, declination) =
        frame::right_ascension_declination(&frame::ecliptic_to_equatorial(&v_inf)).unwrap();
    let asymptote = flown.events[0].asymptote.unwrap();
    assert_relative_eq!(declination.to_degrees(), -30.0, epsilon = 1e-3);
    assert_relative_eq!(
        asymptote.declination_deg,
        declination.to_degrees(),
        epsilon = 1e-9
    );
    let turned = asymptote.right_ascension_deg.to_radians() - ascension;
    assert!(turned.cos() > 1.0 - 1e-12);

    let aimed = solved(&with_manoeuvres(&source), 400_000);
    assert!(aimed.objective < limited.objective + 1e-3);
    assert!(aimed.report.fields["launch"]["declination_deg"].as_f64() > Some(-30.0001));
}

#[test]
fn a_parking_orbit_costs_the_burn_at_its_periapsis() {
    let result = solved(&launching("parking_altitude_km = 185"), 50_000);
    let circular = Body::EARTH.mu / (Body::EARTH.radius + 185.0);
    let burn = (of_events(&result, "v_inf_km_s")[0].powi(2) + 2.0 * circular).sqrt();
    assert_relative_eq!(result.objective, burn - circular.sqrt(), epsilon = 1e-12);
}

#[test]
fn the_mass_delivered_follows_the_launcher_and_the_rocket_equation() {
    let source = format!("{MARS_2033}{CRAFT}");
    let result = solved(&source, 100_000);
    let (c3, dv) = (
        of_events(&result, "dv_km_s")[0].powi(2),
        of_events(&result, "dv_km_s")[1],
    );
    let launched = 5000.0 - 90.0 * c3 + 0.5 * c3 * c3;
    let delivered = launched * (-dv / (300.0 * G0)).exp();
    let masses = of_events(&result, "mass_kg");
    assert_relative_eq!(masses[..], [launched, delivered], max_relative = 1e-12);
    assert_relative_eq!(result.objective, delivered, max_relative = 1e-12);
    assert_relative_eq!(
        mission(&source).unwrap().objective(&result.x).unwrap(),
        delivered,
        max_relative = 1e-12
    );

    let front = solved(
        &format!("{source}[cost]\ntrade_against_duration = true"),
        30_000,
    )
    .front;
    let masses = front.iter().map(|point| point.objectives[0]);
    assert_relative_eq!(masses.fold(0.0, f64::max), delivered, max_relative = 5e-3);

    let sequence = format!("{source}[sequence]\nvia = ['Venus']\nmax_flybys = 1");
    let ranked = solved(&sequence, 200_000);
    assert!(
        ranked.objective > delivered - 0.1 && ranked.objective == ranked.front[0].objectives[0]
    );
}

#[test]
fn a_limit_that_cannot_be_met_is_named_with_the_nearest_value() {
    for (source, words) in [
        (
            launching("declination_deg = [80, 90]"),
            "outside its limits of 80° to 90°",
        ),
        (
            format!("{MARS_2033}[arrival]\nmax_v_inf_km_s = 2"),
            "it is 3.3",
        ),
        (
            format!("{MARS_2033}[launcher]\nname = 'atlas v 401'\nmax_c3_km2_s2 = 4"),
            "C3 is above the launcher's limit",
        ),
    ] {
        let failures = run(&mission(&source).unwrap(), 30_000).report.failures;
        assert!(failures.join("; ").contains(words), "{failures:?}");
    }
}

#[test]
fn a_launcher_is_used_only_where_its_curve_holds() {
    // It has its least at a C3 of 50, and would be back at 1000 kg by 100.
    let parabola = Launcher::polynomial(vec![vec![1000.0, -20.0, 0.2]], None).unwrap();
    assert_eq!(
        (parabola.mass(10.0, 80.0), parabola.mass(51.0, 0.0)),
        (Some(820.0), None)
    );
    let tilted = Launcher::polynomial(vec![vec![1000.0, -10.0], vec![], vec![-0.5]], None).unwrap();
    assert_eq!(
        (tilted.mass(10.0, 20.0), tilted.mass(10.0, 60.0)),
        (Some(700.0), None)
    );

    let rows = vec![vec![900.0, 700.0, 0.0], vec![800.0, 500.0, 100.0]];
    let table = Launcher::table(vec![0.0, 10.0, 20.0], vec![0.0, 40.0], rows).unwrap();
    assert_eq!(table.mass(5.0, 10.0), Some(762.5));
    assert_eq!(
        (table.mass(15.0, 40.0), table.mass(15.0, 30.0)),
        (Some(300.0), None)
    );
    assert_eq!(
        (table.mass(5.0, -1.0), table.mass(f64::NAN, 0.0)),
        (None, None)
    );

    // Its table is by excess speed.
    let soyuz = Launcher::named("soyuz-fregat").unwrap();
    assert_relative_eq!(soyuz.mass(3.5 * 3.5, 0.0).unwrap(), (2013.6 + 1745.1) / 2.0);
    let result = solved(
        &format!("{MARS_2033}[launcher]\nname = 'Soyuz-Fregat'"),
        50_000,
    );
    assert!(of_events(&result, "mass_kg")[0] > 100.0);
}

#[test]
fn keys_that_disagree_are_refused() {
    let named = "[launcher]\nname = 'Atlas V 551'\n";
    refuses(
        &format!("{MARS_2033}[launcher]\nname = 'Atlas V 552'"),
        "nearest is `Atlas V 551`",
    );
    refuses(
        &(launching("declination_deg = [40, 50]") + named),
        "reaches only declinations",
    );
    refuses(
        &(launching("parking_altitude_km = 200") + named),
        "no launcher",
    );
    refuses(&launching("declination_deg = [-100, 0]"), "-90 to 90");
    refuses(
        &format!("{MARS_2033}[craft]\nspecific_impulse_s = 300"),
        "its mass or a launcher",
    );
    refuses(
        &format!("{MARS_2033}{CRAFT}[cost]\nper_day = 1"),
        "no weight",
    );
    let table = "[launcher]\nc3_km2_s2 = [0, 10]\nmass_kg = [1, 2, 3]";
    refuses(&format!("{MARS_2033}{table}"), "a mass for each C3");
}
