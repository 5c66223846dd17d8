use std::path::Path;

use crate::{fail, json, succeed};

const EARTH: &str = "--mu 398600.4418";

#[test]
fn lambert_lists_every_branch() {
    let (here, ends) = (Path::new("."), "--r1 10000,0,0 --r2 8000,-5000,0");
    let long_way = json(here, &format!("lambert {EARTH} {ends} --tof 7200"));
    assert!((long_way["solutions"][0]["v1"][1].as_f64().unwrap() - 5.822881).abs() < 1e-6);
    let many = json(
        here,
        &format!("lambert {EARTH} {ends} --tof 3e4 --retrograde --max-revs 2"),
    );
    let revs: Vec<_> = many["solutions"]
        .as_array()
        .unwrap()
        .iter()
        .map(|arc| &arc["revs"])
        .collect();
    assert_eq!(revs, [0, 1, 1, 2, 2]);
}

#[test]
fn a_half_turn_needs_a_normal() {
    let half_turn = format!("lambert {EARTH} --r1 -7000,0,0 --r2 9100,0,0 --tof 4000");
    fail(Path::new("."), &half_turn, 2, "collinear");
    assert!(succeed(Path::new("."), &format!("{half_turn} --normal 0,0,1")).contains("km/s"));
}

#[test]
fn propagate_moves_a_state_or_names_the_bad_argument() {
    let (here, start) = (Path::new("."), "--r 8000,1000,0 --v -0.5,-0.5,0");
    let end = json(here, &format!("propagate {EARTH} {start} --dt 3600"));
    assert!((end["r"][0].as_f64().unwrap() - 3212.3228524).abs() < 1e-6);
    fail(
        here,
        &format!("propagate --mu -1 {start} --dt -5"),
        2,
        "mu is -1",
    );
    fail(
        here,
        &format!("propagate {EARTH} {start} --dt nan"),
        2,
        "not a finite number",
    );
    fail(
        here,
        "propagate --mu 1 --r 1,2 --v 0,0,1 --dt 1",
        2,
        "give 3 numbers",
    );
}
