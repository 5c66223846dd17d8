use approx::assert_relative_eq;
use periapse_astro_core::ephemeris::Ephemeris;
use periapse_astro_core::{Body, State, Vector3};
use periapse_dynamics::feedback::{Controller, FreeDrift, ProportionalDerivative, Thruster};
use periapse_dynamics::station_keeping::{EarthMoon, StationKeeping};
use periapse_dynamics::three_body::{Cr3bp, Lagrange};
use periapse_dynamics::{Craft, Propagator};

fn circular() -> EarthMoon {
    EarthMoon::point_masses()
        .precession(false)
        .eccentricity(0.0)
        .unwrap()
}

/// The largest distance in metres, from a start `offset` km away.
fn drift(system: EarthMoon, point: Lagrange, offset: Vector3<f64>, duration: f64) -> f64 {
    let keeping = StationKeeping::new(system, 1.0, Thruster::new(1.0, 500.0).unwrap(), duration);
    let keeping = keeping
        .unwrap()
        .start_offset(offset)
        .unwrap()
        .lost_beyond(2e4)
        .unwrap();
    keeping.hold(point, &FreeDrift).unwrap().largest_error_m
}

#[test]
fn the_collinear_points_repel_at_the_rate_of_the_linear_theory() {
    let offset = Vector3::new(1e-6, 1e-6, 0.0);
    for point in [Lagrange::L1, Lagrange::L2, Lagrange::L3] {
        let rate = Cr3bp::EARTH_MOON.linear_modes(point).growth_rate() * EarthMoon::MEAN_MOTION;
        let [early, late] = [8.0, 12.0].map(|foldings| (foldings / rate / 500.0).round() * 500.0);
        let growth =
            drift(circular(), point, offset, late) / drift(circular(), point, offset, early);
        assert_relative_eq!(growth.ln() / (late - early), rate, max_relative = 2e-3);
    }
}

#[test]
fn the_triangular_points_keep_what_is_near_them() {
    let offset = Vector3::new(1e-3, 1e-3, 0.0);
    for point in [Lagrange::L4, Lagrange::L5] {
        let [year, four_years] = [3e7, 1.2e8].map(|time| drift(circular(), point, offset, time));
        assert!(
            year < 100.0 && four_years < 1.1 * year,
            "{year} {four_years}"
        );
    }
}

#[test]
fn the_points_of_a_fixed_ellipse_are_true_paths() {
    let system = EarthMoon::point_masses().precession(false);
    for point in Lagrange::ALL {
        for time in [0.0, 4e5, 9e6] {
            assert!(system.disturbance(point, time, 1.0).unwrap().norm() < 1e-18);
        }
    }
}

#[test]
fn a_free_drift_matches_a_flight_about_the_barycentre() {
    let system = EarthMoon::point_masses()
        .degree_two()
        .unwrap()
        .sun()
        .unwrap();
    let (start, end) = (EarthMoon::START, EarthMoon::START + 3e5);
    for point in Lagrange::ALL {
        let path = system.lagrange_point(point).unwrap();
        let craft = Craft::new(start, path.state_unchecked(start), 1.0);
        let State { r, .. } = Propagator::new(&system)
            .propagate(&craft, end)
            .unwrap()
            .state;
        let expected = 1e3 * (r - path.state_unchecked(end).r).norm();
        assert_relative_eq!(
            drift(system.clone(), point, Vector3::zeros(), 3e5),
            expected,
            max_relative = 1e-3
        );
    }
}

#[test]
fn the_moon_keeps_its_known_distances() {
    let distance = |days: f64| {
        let [(_, earth), (moon, state)] =
            EarthMoon::point_masses().bodies(EarthMoon::START + days * 86_400.0);
        assert_eq!(moon, Body::MOON);
        (state.r - earth.r).norm()
    };
    // Mean perigee and apogee, from NASA's fact sheet, half an anomalistic month apart.
    assert_relative_eq!(distance(0.0), 363_300.0, max_relative = 1e-3);
    assert_relative_eq!(distance(27.5546 / 2.0), 405_500.0, max_relative = 1e-3);
}

#[test]
fn a_stiff_controller_pays_for_the_disturbance_and_no_more() {
    let (system, mass, kp) = (EarthMoon::point_masses(), 500.0, 0.1);
    let size = |step| {
        let time = EarthMoon::START + (f64::from(step) + 0.5) * 1e3;
        1e3 * system.disturbance(Lagrange::L1, time, mass).unwrap().norm()
    };
    let (dv, largest) = (
        (0..1000).map(size).sum::<f64>() * 1e3,
        (0..1000).map(size).fold(0.0, f64::max),
    );
    let keeping =
        StationKeeping::new(system, mass, Thruster::new(1.0, 10.0).unwrap(), 1e6).unwrap();
    let hold = keeping
        .hold(
            Lagrange::L1,
            &ProportionalDerivative::new(kp, 15.0).unwrap(),
        )
        .unwrap();
    assert_relative_eq!(hold.dv_m_s, dv, max_relative = 1e-3);
    assert_relative_eq!(
        hold.largest_error_m,
        mass * largest / kp,
        max_relative = 1e-2
    );
}

#[test]
fn a_weak_thruster_loses_the_point_and_a_broken_law_is_an_error() {
    struct Broken;
    impl Controller for Broken {
        fn thrust_n(&self, _: f64, _: f64) -> f64 {
            f64::NAN
        }
    }
    let thruster = Thruster::new(1e-4, 50.0).unwrap();
    let keeping = StationKeeping::new(EarthMoon::point_masses(), 1e3, thruster, 1e7).unwrap();
    let hold = keeping
        .hold(
            Lagrange::L2,
            &ProportionalDerivative::new(0.1, 10.0).unwrap(),
        )
        .unwrap();
    assert!(hold.held_for < 2e6 && hold.largest_error_m > 1e6);
    assert_relative_eq!(hold.peak_thrust_n, 1e-4, max_relative = 1e-12);
    assert!(keeping.hold(Lagrange::L2, &Broken).is_err());
}
