//! Successive convex programming and basin hopping, on problems with known answers.

use nalgebra::Vector3;
use periapse_optim::hopping::Hopping;
use periapse_optim::scp::Descent;

use crate::programmes::{Terraces, drive};

const STEPS: usize = 400;

/// Burns of length t at each end cover t (1 − t).
#[test]
fn a_sled_is_driven_bang_off_bang() {
    let (mut sled, mut x, report) = drive(0.16, STEPS);
    assert!((report.objective - 0.4).abs() < 1e-5, "{report:?}");
    let partial = x
        .controls
        .iter()
        .filter(|it| (0.01..0.99).contains(&Vector3::from(**it).norm()));
    assert!(partial.count() <= 8);
    sled.distance.y += 1e-4;
    assert!(Descent::restore(&mut sled, &mut x, 1e-7) < 1e-6);
}

#[test]
fn a_distance_out_of_reach_is_left_short_by_about_the_excess() {
    let report = drive(0.35, STEPS).2;
    assert!(
        (0.08..0.11).contains(&report.violation) && report.evaluations < 500,
        "{report:?}"
    );
}

#[test]
fn hopping_keeps_the_best_distinct_minima_in_order() {
    let mut hopping = Hopping::new(3, 1e-9);
    while hopping.idle() < 200 {
        assert_eq!(hopping.round(&Terraces, 5), 5);
    }
    let points: Vec<_> = hopping.minima().iter().map(|it| it.1).collect();
    assert_eq!(points[..4], [7.0, 8.0, 6.0, 9.0]);
}
