use periapse_astro_core::{State, Vector3};
use periapse_dynamics::Craft;
use periapse_dynamics::integrate::RungeKutta;
use periapse_lambert::{Segment, SimsFlanagan};

const MU: f64 = 1.327e11;
const YEAR: f64 = 3e7;

fn start() -> Craft {
    Craft::new(
        100.0,
        State::new([1.5e8, 0.0, 0.0], [0.0, 30.0, 1.0]),
        800.0,
    )
}

fn segments(count: usize) -> Vec<Segment> {
    vec![
        Segment {
            duration: YEAR / count as f64,
            throttle: Vector3::new(0.0, 0.6, 0.8)
        };
        count
    ]
}

#[test]
fn it_tends_to_continuous_thrust_at_second_order() {
    let rates = |_, &[x, y, z, vx, vy, vz, mass]: &[f64; 7]| {
        let (pull, push) = (-MU / (x * x + y * y + z * z).powf(1.5), 1e-4 / mass);
        [
            vx,
            vy,
            vz,
            pull * x,
            pull * y + 0.6 * push,
            pull * z + 0.8 * push,
            -0.1 / (3000.0 * 9.80665),
        ]
    };
    let truth = RungeKutta::dop853()
        .integrate(rates, 0.0, start().to_array(), YEAR)
        .unwrap();
    let truth = Craft::from_array(0.0, &truth);
    let leg = SimsFlanagan::new(MU, 0.1, 3000.0).unwrap();
    let [coarse, fine] = [40, 80].map(|count| leg.fly(&start(), &segments(count)).unwrap());
    let ratio = (coarse.state.r - truth.state.r).norm() / (fine.state.r - truth.state.r).norm();
    assert!((ratio - 4.0).abs() < 0.05, "{ratio}");
    assert!((fine.mass - truth.mass).abs() < 1e-9);
}

#[test]
fn a_leg_that_joins_its_ends_has_no_mismatch() {
    let (leg, segments) = (SimsFlanagan::new(MU, 0.1, 3000.0).unwrap(), segments(11));
    let mut end = leg.fly(&start(), &segments).unwrap();
    assert!(
        leg.mismatch(&start(), &end, &segments)
            .unwrap()
            .iter()
            .all(|gap| gap.abs() < 1e-4)
    );
    end.mass += 1.0;
    assert!((leg.mismatch(&start(), &end, &segments).unwrap()[6] + 1.0).abs() < 1e-9);
    assert!(
        leg.mismatch(&start(), &end, &segments[1..])
            .unwrap_err()
            .to_string()
            .contains("fill")
    );
    let light = Craft {
        mass: 50.0,
        ..start()
    };
    assert!(
        leg.fly(&light, &segments)
            .unwrap_err()
            .to_string()
            .contains("mass left")
    );
}
