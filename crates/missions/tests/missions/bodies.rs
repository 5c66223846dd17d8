//! Bodies from a scenario's tables and from kernels.

use std::sync::Arc;

use approx::assert_relative_eq;
use periapse_astro_core::constants::{AU, DAY};
use periapse_astro_core::ephemeris::{Ephemeris, MeanElements, MoonOrbit};
use periapse_astro_core::internal::paths::Combination;
use periapse_astro_core::time::{Span, from_mjd2000};
use periapse_astro_core::{Body, State};
use periapse_missions::gravity_assist::{Leg, Plan, Tour, Waypoint};
use periapse_missions::porkchop::Porkchop;
use periapse_missions::{Bodies, Inputs, Mission, Result, Scenario};

use crate::spk::{self, Segment};
use crate::{mission, run};

const TO_MARS: &str = "[launch]\nfrom = 'Earth'\nearliest = 2003-04-01\nlatest = 2003-08-01\n\
                       [[legs]]\nto = 'Mars'\ntof_days = [150, 260]\n";
const POINT: [f64; 2] = [1252.0, 200.0];
const PLANE: &str = "inclination_deg = 0\nnode_deg = 0\nargument_of_perihelion_deg = 0\n";
const DAYS: [f64; 2] = [600.0, 2200.0];

fn elements(body: Body) -> MeanElements {
    MeanElements::jpl_1800_2050(body).unwrap()
}

fn segment(codes: [i32; 2], days: [f64; 2], path: &dyn Ephemeris) -> Segment {
    let (span, step) = (
        days.map(|day| day * DAY),
        if codes[1] == 10 { 16.0 } else { 4.0 },
    );
    Segment::chebyshev(codes, span, (2, step * DAY), |time| {
        path.state_at(time).unwrap()
    })
}

/// The built-in path of `planet` about the Sun, under `code`.
fn planet(code: i32, days: [f64; 2], planet: Body) -> Segment {
    segment([code, 10], days, &elements(planet))
}

fn with_kernels(source: &str, files: &[&[Segment]]) -> Result<Mission> {
    let folder = tempfile::tempdir().unwrap();
    let write = |(n, file): (usize, &&[Segment])| spk::write(folder.path(), &format!("{n}"), file);
    let inputs = files
        .iter()
        .enumerate()
        .map(write)
        .fold(Inputs::default(), Inputs::kernel);
    Scenario::parse(source, "test.toml")?.mission(&inputs)
}

/// Checks that the mission is the built-in one to Mars, and gives its warnings.
#[track_caller]
fn warnings_to_mars(found: Result<Mission>) -> String {
    let (found, built_in) = (found.unwrap(), mission(TO_MARS).unwrap());
    let result = found.fly(&POINT).unwrap();
    assert!(result.verified && result.warnings == found.warnings());
    assert_relative_eq!(
        result.objective,
        built_in.objective(&POINT).unwrap(),
        epsilon = 1e-3
    );
    result.warnings.join("; ")
}

#[test]
fn a_kernels_faults_matter_only_within_the_missions_dates() {
    let (earth, mars) = (planet(399, DAYS, Body::EARTH), planet(4, DAYS, Body::MARS));
    let unreadable =
        |days: [f64; 2]| Segment::new([4, 10], days.map(|day| day * DAY), 10, vec![0.0]);
    let with = |more: &[Segment]| with_kernels(TO_MARS, &[std::slice::from_ref(&earth), more]);
    let gap = |day: f64| {
        [
            planet(4, [600.0, day], Body::MARS),
            planet(4, [day + 9.0, 2200.0], Body::MARS),
        ]
    };
    for files in [
        &[mars.clone(), planet(499, [1400.0, 1430.0], Body::VENUS)][..],
        &[planet(4, DAYS, Body::VENUS), mars.clone()],
        &[mars.clone(), unreadable([1200.0, 1210.0])],
        &gap(1200.0),
    ] {
        assert_eq!(warnings_to_mars(with(files)), "");
    }
    for (files, cause) in [
        (
            &gap(1400.0)[..],
            "gap from 2003-11-01T12:00:00 TDB to 2003-11-10",
        ),
        (
            &[mars.clone(), unreadable([1400.0, 1401.0])],
            "Mars barycentre (4) cannot be read",
        ),
        (&[planet(2, DAYS, Body::VENUS)], "no data for Mars (499)"),
    ] {
        let message = with(files).unwrap_err().to_string();
        assert!(
            message.starts_with("test.toml:6") && message.contains(cause),
            "{message}"
        );
    }
}

#[test]
fn a_stand_in_for_what_the_kernels_lack_is_warned_of() {
    let barycentres = [planet(3, DAYS, Body::EARTH), planet(4, DAYS, Body::MARS)];
    assert!(
        warnings_to_mars(with_kernels(TO_MARS, &[&barycentres])).contains("Earth-Moon barycentre")
    );
    let rock = [planet(2_000_009, DAYS, Body::MARS)];
    let named = TO_MARS.replace("Mars", "Rock") + "[bodies.Rock]\nnaif_id = 2000009";
    for source in [
        named,
        TO_MARS.replace("'Mars'", "2000009"),
        TO_MARS.replace("Mars", "2000009"),
    ] {
        assert!(warnings_to_mars(with_kernels(&source, &[&rock])).contains("no planets"));
    }
}

#[test]
fn the_sun_is_placed_about_the_barycentre_by_the_planets() {
    let bodies = Bodies::load(&Inputs::default()).unwrap();
    let sun = bodies
        .state("Sun", "SSB", from_mjd2000(0.5).unwrap())
        .unwrap();
    // DE421 at J2000.
    let published = State::new(
        [-1_067_599.0, -418_234.0, 30_838.0],
        [0.009_313, -0.012_825, -0.000_163],
    );
    assert!((sun.r - published.r).norm() < 3000.0 && (sun.v - published.v).norm() < 1e-4);
    assert!(bodies.warnings()[0].contains("no kernel has the Sun"));
}

#[test]
fn an_orbit_is_the_same_by_anomaly_by_perihelion_and_by_state() {
    let (axis, e) = (1.6 * AU, 0.2);
    let quarter = 0.5 * std::f64::consts::PI * (axis.powi(3) / Body::SUN.mu).sqrt() / DAY;
    let speed = (Body::SUN.mu / axis * (1.0 + e) / (1.0 - e)).sqrt();
    let orbit = format!("orbit]\nsemi_major_axis_au = 1.6\neccentricity = {e}\n{PLANE}");
    let to_rock = |table: &str| {
        mission(&format!(
            "{}[bodies.Rock.{table}",
            TO_MARS.replace("Mars", "Rock")
        ))
    };
    let objectives = [
        format!(
            "{orbit}epoch = 'MJD2000 {} TDB'\nmean_anomaly_deg = 90",
            1000.0 + quarter
        ),
        format!("{orbit}time_of_perihelion = 'MJD2000 1000 TDB'"),
        format!("{orbit}epoch = 2001-01-01\ntime_of_perihelion = 'MJD2000 1000 TDB'"),
        format!(
            "state]\nepoch = 'MJD2000 1000 TDB'\nr_km = [{}, 0, 0]\nv_km_s = [0, {speed}, 0]",
            axis * (1.0 - e)
        ),
    ]
    .map(|table| {
        let mission = to_rock(&table).unwrap();
        assert!(mission.warnings().is_empty());
        mission.objective(&POINT).unwrap()
    });
    assert!(
        objectives
            .iter()
            .all(|it| (it - objectives[0]).abs() < 1e-8),
        "{objectives:?}"
    );

    let slip = to_rock(&format!(
        "{orbit}epoch = 'MJD 2455902 TDB'\nmean_anomaly_deg = 0"
    ))
    .unwrap();
    assert!(run(&slip, 100).warnings[0].contains("the year 8582"));
    for (table, cause) in [
        (format!("{orbit}mean_anomaly_deg = 0"), "with its `epoch`"),
        (
            format!(
                "{orbit}epoch = 2001-01-01\nmean_anomaly_deg = 0\ntime_of_perihelion = 2001-01-01"
            ),
            "give either",
        ),
        (
            "state]\nepoch = 2001-01-01\nr_km = [1.5, 0, 0]\nv_km_s = [0, 20, 0]".to_owned(),
            "is in km",
        ),
        (format!("{orbit}[bodies.Rock]\nnaif_id = 5"), "only one of"),
    ] {
        let message = to_rock(&table).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}

/// A moon of the built-in planets, about the Sun.
fn about_the_sun(moon: Body) -> Combination {
    let planet = Arc::new(elements(moon.planet().unwrap()));
    Combination(vec![
        (1.0, planet),
        (1.0, Arc::new(MoonOrbit::of(moon).unwrap())),
    ])
}

#[test]
fn a_body_within_a_planets_sphere_is_no_end_of_an_arc_about_the_sun() {
    let window = Span {
        start: 0.0,
        end: 30.0 * DAY,
    };
    let refused =
        |outcome: Result<()>| assert!(outcome.unwrap_err().to_string().contains("`centre`"));
    for (from, to) in [
        ("Earth", "Moon"),
        ("Europa", "Ganymede"),
        ("Earth", "Titan"),
        ("301", "Mars"),
    ] {
        refused(
            mission(
                &TO_MARS
                    .replace("Earth", from)
                    .replace("'Mars'", &format!("'{to}'")),
            )
            .map(drop),
        );
    }
    // A relay in orbit about the Earth is known for one only by its path.
    let relay = segment([-7, 399], DAYS, &MoonOrbit::of(Body::MOON).unwrap());
    let files = [planet(399, DAYS, Body::EARTH), relay];
    refused(with_kernels(&TO_MARS.replace("Mars", "-7"), &[&files]).map(drop));

    let [europa, ganymede] = [Body::EUROPA, Body::GANYMEDE].map(about_the_sun);
    refused(
        Porkchop::new(&europa, &ganymede, window, 1.0..=9.0)
            .solve()
            .map(drop),
    );
    let plan = |from: Waypoint, to| Plan::new(from, window, vec![Leg::new(to, 1.0..=9.0)]);
    let wrong = plan(
        Waypoint::of(Body::EUROPA, europa),
        Waypoint::of(Body::GANYMEDE, ganymede),
    );
    refused(Tour::new(wrong).map(drop));

    let moon = |body| Waypoint::of(body, MoonOrbit::of(body).unwrap());
    let mut right = plan(moon(Body::EUROPA), moon(Body::GANYMEDE));
    (right.centre_mu, right.centre_radius) = (Body::JUPITER.mu, Body::JUPITER.radius);
    assert!(
        Tour::new(right)
            .unwrap()
            .fly(&[5.0, 3.0])
            .unwrap()
            .verification
            .passed()
    );
}

#[test]
fn a_perturbed_tour_takes_the_earths_centre_and_the_moon_from_the_kernel() {
    // A Moon that is a week ahead of the built-in one, so that neither can pass for the other.
    let moon = |time: f64| {
        MoonOrbit::of(Body::MOON)
            .unwrap()
            .state_at(time + 7.0 * DAY)
            .unwrap()
    };
    let scaled = |code, share: f64| {
        let path = |time| State::new(moon(time).r * share, moon(time).v * share);
        Segment::chebyshev([code, 3], DAYS.map(|day| day * DAY), (2, 4.0 * DAY), path)
    };
    let share = Body::MOON.mu / Body::EARTH.system_mu;
    let planets = Body::PLANETS.map(|it| planet(it.barycentre().naif_id, DAYS, it));
    let source = format!("{TO_MARS}[perturbations]\nmass_kg = 1\narea_m2 = 0\nreflectivity = 1");
    let mission = with_kernels(
        &source,
        &[&planets, &[scaled(399, -share), scaled(301, 1.0 - share)]],
    );
    let result = mission.unwrap().fly(&POINT).unwrap();
    assert!(result.verified, "{:?}", result.report.failures);

    // The pull on the craft, less that on the Sun, of each mass where the kernel has it.
    let rates = |time: f64, y: &[f64; 6]| {
        let r = State::new([y[0], y[1], y[2]], [0.0; 3]).r;
        let place = |body| elements(body).state_at(time).unwrap().r;
        let earth = place(Body::EARTH) - moon(time).r * share;
        let others = Body::PLANETS.into_iter().filter(|it| *it != Body::EARTH);
        let masses = (others.map(|it| (it.system_mu, place(it)))).chain([
            (Body::EARTH.mu, earth),
            (Body::MOON.mu, earth + moon(time).r),
        ]);
        let mut a = r * (-Body::SUN.mu / r.norm().powi(3));
        for (mu, at) in masses {
            a += ((at - r) / (at - r).norm().powi(3) - at / at.norm().powi(3)) * mu;
        }
        [y[3], y[4], y[5], a.x, a.y, a.z]
    };
    let segments: Vec<_> = result.report.ephemerides[0].1.segments().collect();
    let ((launch, state), cruise) = (segments[0][0], segments[1]);
    let earth = elements(Body::EARTH).state_at(launch).unwrap().r - moon(launch).r * share;
    assert_relative_eq!(
        (state.r - earth).norm(),
        Body::EARTH.radius + 300.0,
        epsilon = 0.1
    );
    let ((start, first), (end, last)) = (cruise[0], cruise[cruise.len() - 1]);
    let integrator = periapse_dynamics::integrate::RungeKutta::dop853().tolerance(1e-13);
    let y = integrator
        .integrate(rates, start, spk::components(first), end)
        .unwrap();
    // Relativity, which is left out here, accounts for some 40 km.
    let miss = (State::new([y[0], y[1], y[2]], [0.0; 3]).r - last.r).norm();
    assert!(miss < 60.0, "{miss} km");
}
