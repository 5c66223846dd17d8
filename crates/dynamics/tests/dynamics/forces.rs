use std::f64::consts::{PI, TAU};

use periapse_astro_core::conic::{Elements, edelbaum};
use periapse_astro_core::constants::{AU, DAY, G0, JULIAN_CENTURY};
use periapse_astro_core::ephemeris::{FixedConic, MoonOrbit};
use periapse_astro_core::simd::{Dual, Vec3};
use periapse_astro_core::time::{Span, from_seconds_past_j2000};
use periapse_astro_core::{Body, Matrix3, State, Vector3, frame};
use periapse_dynamics::force::{
    Atmosphere, Axes, Drag, Exponential, Force, J2, LinearTangent, Point, PointMass,
    RadiationPressure, Relativity, SolarWind, ThirdBodies, Thrust, Timed, Us1976,
};
use periapse_dynamics::integrate::{Leg, Model};
use periapse_dynamics::{Craft, Error, Propagator, SolarSystem};

use crate::{assert_jacobian, distance};

const EARTH: Body = Body::EARTH;

fn circle(mu: f64, radius: f64, inclination: f64) -> State {
    let (sin, cos) = inclination.sin_cos();
    State::new(
        [radius, 0.0, 0.0],
        Vector3::new(0.0, cos, sin) * (mu / radius).sqrt(),
    )
}

fn fly(force: impl Force, state: State, time: f64) -> Craft {
    Propagator::new(force)
        .propagate(&Craft::new(0.0, state, 100.0), time)
        .unwrap()
}

fn acceleration(force: &impl Force, state: State) -> Vector3<f64> {
    force
        .acceleration(&Point::new(0.0, state.r.into(), state.v.into(), 100.0))
        .into()
}

fn sun() -> FixedConic {
    let epoch = from_seconds_past_j2000(0.0).unwrap();
    FixedConic::from_state(Body::SUN.mu, epoch, circle(Body::SUN.mu, AU, 0.0)).unwrap()
}

#[test]
fn j2_turns_the_node_about_each_bodys_own_pole() {
    for body in [EARTH, Body::MARS, Body::URANUS] {
        let axes = Matrix3::from_columns(&body.orientation.axes(0.0).map(Vector3::from));
        let (radius, inclination) = (1.5 * body.radius, 0.9);
        let motion = (body.mu / radius.powi(3)).sqrt();
        let (State { r, v }, time) = (circle(body.mu, radius, inclination), 40.0 * TAU / motion);
        let end = fly(
            (PointMass::of(body), J2::of(body)),
            State::new(axes * r, axes * v),
            time,
        );
        let normal = axes.transpose() * end.state.r.cross(&end.state.v);
        let expected = -1.5 * motion * body.j2 / 1.5_f64.powi(2) * inclination.cos() * time;
        assert!(
            (normal.x.atan2(-normal.y) / expected - 1.0).abs() < 0.01,
            "{}",
            body.name
        );
    }
    // A sun-synchronous orbit at 700 km.
    let forces = (PointMass::of(EARTH), J2::of(EARTH).pole(Vector3::z()));
    let end = fly(
        forces,
        circle(EARTH.mu, 7078.0, 98.19_f64.to_radians()),
        10.0 * DAY,
    );
    let node = Elements::from_state(EARTH.mu, &end.state).unwrap().node;
    assert!((node.to_degrees() / 9.856 - 1.0).abs() < 0.01);
}

#[test]
fn mercurys_perihelion_advances_43_arcseconds_a_century() {
    let (mu, axis, e) = (Body::SUN.mu, 0.387_098_93 * AU, 0.205_630_69);
    let perihelion = axis * (1.0 - e);
    let start = State::new(
        [perihelion, 0.0, 0.0],
        [0.0, (mu * (1.0 + e) / perihelion).sqrt(), 0.0],
    );
    let time = 415.0 * TAU * (axis.powi(3) / mu).sqrt();
    let State { r, v } = fly((PointMass::new(mu), Relativity::new(mu)), start, time).state;
    let apse = v.cross(&r.cross(&v)) / mu - r.normalize();
    let advance = apse.y.atan2(apse.x).to_degrees() * 3600.0 * JULIAN_CENTURY / time;
    assert!((advance - 42.98).abs() < 0.02, "{advance}");
}

#[test]
fn a_distant_third_body_raises_a_tide() {
    let tide = ThirdBodies::new().with(Body::SUN.mu, sun());
    let found = acceleration(&tide, State::new([1e4, 2e4, 0.0], [0.0; 3]));
    let expected = Vector3::new(2e4, -2e4, 0.0) * Body::SUN.mu / AU.powi(3);
    assert!((found - expected).norm() < 1e-3 * expected.norm());
    let late = Propagator::new(ThirdBodies::new().with(1.0, MoonOrbit::of(Body::IO).unwrap()))
        .propagate(&Craft::new(0.0, circle(1.0, 1.0, 0.0), 1.0), 1e11);
    assert!(
        late.unwrap_err()
            .to_string()
            .contains("outside the ephemeris")
    );
}

#[test]
fn tabulated_bodies_pull_as_the_originals_do() {
    let span = Span {
        start: 3e8,
        end: 3e8 + 30.0 * DAY,
    };
    let system = SolarSystem::mean_elements(span).unwrap();
    let (_, _, plain, _) = system.encounter(Body::JUPITER, span.start).unwrap();
    let table = plain.clone().tabulated(span).unwrap();
    for step in 0..=1000 {
        let time = span.start + f64::from(step) * 0.03 * DAY;
        let at = Point::new(
            time,
            Vec3::new(1e6, 2e6, 3e5),
            Vec3::new(0.0, 0.0, 0.0),
            1.0,
        );
        assert!((table.acceleration(&at) - plain.acceleration(&at)).norm() < 1e-16);
    }
    // A dual time sees the bodies move.
    let at = |time| {
        Point::new(
            time,
            Vec3::constant(time, &[1e6, 2e6, 3e5].into()),
            Vec3::constant(time, &Vector3::x()),
            time,
        )
    };
    let pull = |time| table.acceleration(&at(Dual::variables([time])[0])).x;
    let slope = (pull(3.01e8 + 1.0).value - pull(3.01e8 - 1.0).value) / 2.0;
    assert!((pull(3.01e8).partials[0] / slope - 1.0).abs() < 1e-6);
    assert!(plain.tabulated(Span::ALWAYS).is_err());
}

#[test]
fn sunlight_and_wind_have_their_known_pressures() {
    let at_two_au = State::new([0.0, 2.0 * AU, 0.0], [0.0; 3]);
    let pascals = |a: Vector3<f64>| a.y * 1e3 * 100.0 / 10.0 * 4.0;
    let light = acceleration(&RadiationPressure::new(10.0, 1.5), at_two_au);
    assert!((pascals(light) / (1.5 * 4.54e-6) - 1.0).abs() < 1e-3);
    assert!(
        (pascals(acceleration(&SolarWind::new(10.0), at_two_au)) / 1.338e-9 - 1.0).abs() < 1e-3
    );
}

#[test]
fn the_shadow_matches_counted_rays() {
    let lit = RadiationPressure::new(1.0, 1.0).sun(sun());
    let shaded = lit.clone().shadow(EARTH.radius);
    // Umbra, penumbra and daylight at GEO; an annular eclipse; the day side.
    let places = [0.0, 6250.0, 6378.0, 6500.0, 6700.0].map(|y| [-42_164.0, y, 0.0]);
    for place in places
        .into_iter()
        .chain([[-3e6, 1000.0, 0.0], [7000.0, 0.0, 0.0]])
    {
        let state = State::new(place, [0.0; 3]);
        let grid = (-150..=150)
            .flat_map(|i| (-150..=150).map(move |j| Vector3::new(0, i, j).cast::<f64>() / 150.0));
        let clear: Vec<bool> = (grid.filter(|spot| spot.norm() <= 1.0))
            .map(|spot| (Vector3::x() * AU + spot * Body::SUN.radius - state.r).normalize())
            .map(|ray| ray.dot(&state.r) > 0.0 || ray.cross(&state.r).norm() > EARTH.radius)
            .collect();
        let expected = clear.iter().filter(|&&clear| clear).count() as f64 / clear.len() as f64;
        let share = acceleration(&shaded, state).norm() / acceleration(&lit, state).norm();
        assert!(
            (share - expected).abs() < 4e-3,
            "{place:?}: {share} {expected}"
        );
    }
}

#[test]
fn drag_lowers_an_orbit_as_king_hele_says() {
    let (radius, density) = (EARTH.radius + 400.0, 3e-12);
    let air = Exponential::new(400.0, density, 60.0).unwrap();
    let forces = (
        PointMass::of(EARTH),
        Drag::new(EARTH, air, 2.0, 2.2).pole(Vector3::z()),
    );
    for (inclination, sign) in [(0.0, 1.0), (PI, -1.0)] {
        let start = circle(EARTH.mu, radius, inclination);
        let end = fly(forces, start, TAU * radius / start.v.norm()).state;
        let fall = radius
            - Elements::from_state(EARTH.mu, &end)
                .unwrap()
                .semi_major_axis();
        let wind = (1.0 - sign * 7.292_115e-5 * radius / start.v.norm()).powi(2);
        let expected = TAU * (2.2 * 2.0 / 100.0) * density * (radius * 1e3).powi(2) * wind / 1e3;
        assert!((fall / expected - 1.0).abs() < 2e-3, "{fall} {expected}");
    }
}

#[test]
fn the_standard_atmosphere_has_its_published_densities() {
    for (altitude, density) in [
        (0.0, 1.225),
        (10.0, 0.413_51),
        (50.0, 1.0269e-3),
        (150.0, 2.076e-9),
        (450.0, 1.184e-12),
    ] {
        assert!(
            (Us1976.density_kg_m3(altitude) / density - 1.0).abs() < 2e-3,
            "{altitude}"
        );
    }
    let densities: Vec<f64> = (-50..20_000)
        .map(|step| Us1976.density_kg_m3(f64::from(step) / 10.0))
        .collect();
    assert!(
        densities
            .windows(2)
            .all(|pair| (0.98..1.0).contains(&(pair[1] / pair[0])))
    );
    assert!(Exponential::of(Body::MARS).is_some() && Exponential::of(Body::MOON).is_none());
}

#[test]
fn a_spiral_costs_what_edelbaum_and_the_rocket_equation_say() {
    let engine = Thrust::new(0.1, 2000.0, Axes::Ntw, Vector3::y());
    let end = fly(
        (PointMass::of(EARTH), engine),
        circle(EARTH.mu, 8000.0, 0.3),
        10.0 * DAY,
    );
    assert!((end.mass - (100.0 - 0.1e-3 / (2000.0 * G0) * 10.0 * DAY)).abs() < 1e-11);
    let axis = Elements::from_state(EARTH.mu, &end.state)
        .unwrap()
        .semi_major_axis();
    let spent = 2000.0 * G0 * (100.0 / end.mass).ln();
    assert!((edelbaum(EARTH.mu, 8000.0, axis, 0.0).unwrap() / spent - 1.0).abs() < 1e-5);
}

#[test]
fn steering_is_read_in_its_axes_and_cut_to_full_throttle() {
    let (state, throttle) = (
        State::new([7e3, 1e3, 2e3], [3.0, 6.0, 1.0]),
        Vector3::new(0.1, 0.5, -0.3),
    );
    let [rsw, ntw] = [frame::rsw(&state).unwrap(), frame::ntw(&state).unwrap()];
    for (axes, matrix) in [
        (Axes::Inertial, Matrix3::identity()),
        (Axes::Rsw, rsw),
        (Axes::Ntw, ntw),
    ] {
        let part = acceleration(&Thrust::new(2.0, 300.0, axes, Timed(|_| throttle)), state);
        assert!((part - matrix * throttle * 2e-5).norm() < 1e-19);
        let full = acceleration(&Thrust::new(2.0, 300.0, axes, throttle * 9.0), state);
        assert!((full - part.normalize() * 2e-5).norm() < 1e-19);
    }
}

#[test]
fn every_force_has_the_jacobian_of_differences_and_runs_on_lanes() {
    fn check(force: impl Force, r: [f64; 3]) {
        let (model, craft) = (
            Propagator::new(force),
            Craft::new(0.0, State::new(r, [1.0, 7.0, 2.0]), 100.0),
        );
        let state = craft.to_array();
        // The rates of position and mass would hide the small accelerations.
        let mut jacobian = model.jacobian(0.0, &state);
        jacobian.rows_mut(0, 3).fill(0.0);
        let rates = |y| {
            std::array::from_fn(|i| {
                if i < 3 {
                    0.0
                } else {
                    model.derivative(0.0, &y)[i]
                }
            })
        };
        assert_jacobian(
            &jacobian,
            rates,
            state,
            [1e-2, 1e-2, 1e-2, 1e-4, 1e-4, 1e-4, 1e-3],
        );
        let mut legs = [30.0, -2.0].map(|end| Leg::new(0.0, state, end));
        model.propagate_batch(&mut legs).unwrap();
        for leg in legs {
            assert!(
                distance(
                    &leg.state,
                    &model.propagate(&craft, leg.end).unwrap().to_array()
                ) < 1e-9
            );
        }
    }
    let low = [5000.0, 3000.0, 3100.0];
    check(
        (
            J2::of(EARTH),
            Relativity::new(1e10),
            ThirdBodies::new().with(1e7, MoonOrbit::of(Body::MOON).unwrap()),
        ),
        low,
    );
    check(Drag::new(EARTH, Us1976, 1.0, 2.2), low);
    check(
        Drag::new(EARTH, Us1976, 0.01, 2.2),
        [5000.0, 3000.0, 2750.0],
    );
    check(SolarWind::new(1e-3), low);
    check(
        RadiationPressure::new(1e3, 1.0)
            .sun(sun())
            .shadow(EARTH.radius),
        [-42_164.0, 5000.0, 4000.0],
    );
    check(
        Thrust::new(
            1.0,
            300.0,
            Axes::Rsw,
            LinearTangent::new(5.0, Vector3::y(), Vector3::x() * 0.01),
        ),
        low,
    );
}

#[test]
fn bad_settings_are_named_and_running_dry_is_an_error() {
    fn message(force: impl Force, mass: f64) -> String {
        let craft = Craft::new(0.0, circle(EARTH.mu, 7000.0, 0.0), mass);
        Propagator::new(Some(force))
            .propagate(&craft, 10.0)
            .unwrap_err()
            .to_string()
    }
    assert!(message(PointMass::new(-1.0), 1.0).contains("mu is -1"));
    assert!(message(PointMass::of(EARTH), 0.0).contains("the mass is 0"));
    assert!(message(J2::of(EARTH).pole(Vector3::zeros()), 1.0).contains("pole"));
    assert!(message(RadiationPressure::new(1.0, 1.0).shadow(1.0), 1.0).contains("Sun's path"));
    let engine = Thrust::new(1000.0, 100.0, Axes::Inertial, Vector3::y());
    let dry = Propagator::new(engine).propagate(&Craft::new(0.0, State::default(), 1.0), 10.0);
    assert!(
        matches!(dry, Err(Error::Stalled { time }) if (time - 100.0 * G0).abs() < 1e-6),
        "{dry:?}"
    );
}
