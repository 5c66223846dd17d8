use approx::assert_relative_eq;
use periapse_astro_core::Body;
use periapse_dynamics::ascent::{Ascent, Ending, Programme, Stage, Turning, Vehicle};
use periapse_dynamics::force::{Exponential, Us1976};
use rand::Rng;

/// Ground so far from its centre that it is flat, with a gravity of 10 m/s² and no air.
fn flat_vacuum() -> Ascent<Exponential> {
    let radius = 1e12;
    Ascent::new(
        0.01 * radius * radius,
        radius,
        Exponential::new(0.0, 0.0, 1e3).unwrap(),
    )
    .unwrap()
}

fn earth() -> Ascent<Us1976> {
    Ascent::new(Body::EARTH.mu, Body::EARTH.radius, Us1976).unwrap()
}

/// 1000 kg, of which 800 are burnt in 80 s at an exhaust speed of 3 km/s.
fn rocket() -> Vehicle {
    Vehicle::new(50.0, &[Stage::new(3e4, 10.0, 800.0, 150.0)]).unwrap()
}

fn three_stages() -> Vehicle {
    let stages = [
        Stage::new(4e6, 1500.0, 1.5e5, 1e4)
            .drag_area_m2(12.0)
            .booster(),
        Stage::new(1e6, 250.0, 8e4, 8e3).drag_area_m2(6.0),
        Stage::new(1e5, 25.0, 1e4, 1e3).drag_area_m2(3.0),
    ];
    Vehicle::new(5e3, &stages).unwrap()
}

#[test]
fn a_vertical_flight_in_vacuum_matches_its_closed_form() {
    let end = flat_vacuum()
        .fly(&rocket(), &Programme::VERTICAL)
        .unwrap()
        .end;
    let (speed, altitude) = (
        3.0 * 5.0_f64.ln() - 0.8,
        3.0 * (80.0 - 20.0 * 5.0_f64.ln()) - 32.0,
    );
    assert_relative_eq!(end.speed, speed, max_relative = 1e-8);
    assert_relative_eq!(end.altitude, altitude, max_relative = 1e-8);
    assert_relative_eq!(end.mass, 200.0, max_relative = 1e-12);

    let top = flat_vacuum()
        .fly(&rocket(), &Programme::VERTICAL.climb_to(1e6))
        .unwrap()
        .end;
    assert_relative_eq!(
        top.altitude,
        altitude + speed * speed / 0.02,
        max_relative = 1e-6
    );
    let gate = flat_vacuum()
        .fly(&rocket(), &Programme::VERTICAL.climb_to(200.0))
        .unwrap()
        .end;
    assert_relative_eq!(gate.altitude, 200.0, max_relative = 1e-9);
}

#[test]
fn throttling_holds_the_limit_and_spends_the_same_dv() {
    let launch = flat_vacuum()
        .max_acceleration(0.02)
        .fly(&rocket(), &Programme::VERTICAL)
        .unwrap();
    let time = 3.0 * 5.0_f64.ln() / 0.02;
    assert_relative_eq!(launch.peak_acceleration, 0.02, max_relative = 1e-12);
    assert_relative_eq!(launch.end.time, time, max_relative = 1e-8);
    assert_relative_eq!(launch.end.speed, 0.01 * time, max_relative = 1e-8);
}

#[test]
fn boosters_burn_beside_their_core() {
    // The boosters last 100 s, in which the core burns 25 t.
    let together = 5e3 / 1750.0 * (264.0_f64 / 89.0).ln();
    let expected = together + 4.0 * (79.0_f64 / 24.0).ln() + 4.0 * (16.0_f64 / 6.0).ln();
    assert_relative_eq!(three_stages().ideal_dv(), expected, max_relative = 1e-13);
    assert_eq!(three_stages().burn_time(), 720.0);
}

#[test]
fn speed_and_losses_add_up_and_no_sample_is_above_a_peak() {
    let (mut rng, vehicle, mut endings) = (crate::rng(1), three_stages(), Vec::new());
    for case in 0..100 {
        let pitch_angle = rng.random_range(50.0_f64..90.0).to_radians();
        let programme = Programme::gravity_turn(rng.random_range(2.0..20.0), 15.0, pitch_angle)
            .coast(rng.random_range(0.0..100.0))
            .linear_tangent(rng.random_range(-1.0..1.0), rng.random_range(-1.0..1.0));
        let turning = [Turning::Steered, Turning::Dictated][case % 2];
        let ascent = earth()
            .turning(turning)
            .max_acceleration(rng.random_range(0.03..0.08));
        let (launch, samples) = ascent.trace(&vehicle, &programme).unwrap();
        let (end, lost) = (launch.end, launch.end.losses);
        assert_eq!(lost.unpaid > 0.0, turning == Turning::Dictated);
        let peak = launch.peak_dynamic_pressure_pa * (1.0 + 1e-9);
        assert!(samples.iter().all(|at| at.dynamic_pressure_pa <= peak));
        if launch.ending == Ending::Complete {
            let sum = end.speed + lost.gravity + lost.drag + lost.steering;
            assert!(
                (sum - vehicle.ideal_dv()).abs() < 1e-5,
                "{programme:?}: {sum}"
            );
        } else {
            assert!(end.altitude.abs() < 1e-6);
        }
        endings.push(launch.ending);
    }
    assert!(endings.contains(&Ending::Complete) && endings.contains(&Ending::CameDown));
}

#[test]
fn a_heavy_vehicle_stays_on_the_pad() {
    let heavy = Vehicle::new(2100.0, rocket().stages()).unwrap();
    let launch = flat_vacuum().fly(&heavy, &Programme::VERTICAL).unwrap();
    assert_eq!((launch.ending, launch.end.time), (Ending::NoLiftOff, 0.0));
}

#[test]
fn bad_vehicles_and_programmes_are_refused() {
    let stage = rocket().stages()[0];
    let flown = |programme| earth().fly(&rocket(), &programme).unwrap_err();
    for (error, expected) in [
        (Vehicle::new(1.0, &[]).unwrap_err(), "number of stages"),
        (
            Vehicle::new(1.0, &[stage; 9]).unwrap_err(),
            "number of stages",
        ),
        (
            Vehicle::new(1.0, &[stage.booster()]).unwrap_err(),
            "booster",
        ),
        (Vehicle::new(f64::NAN, &[stage]).unwrap_err(), "payload"),
        (
            Vehicle::new(0.0, &[Stage::new(1.0, 1.0, 1.0, 0.0)]).unwrap_err(),
            "final mass",
        ),
        (
            flown(Programme::gravity_turn(5.0, 5.0, 85.0)),
            "pitch angle",
        ),
        (flown(Programme::VERTICAL.coast(-1.0)), "coast"),
    ] {
        assert!(error.to_string().contains(expected), "{error}");
    }
}
