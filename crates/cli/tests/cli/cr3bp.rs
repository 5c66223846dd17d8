use std::path::Path;

use crate::{fail, json, succeed};

const ORBIT: &str = "cr3bp --mu 0.01215058560962404 --state 1.18,0,0,0,-0.14934154684245107,0";

#[test]
fn a_lyapunov_orbit_closes_either_way() {
    for time in ["3.4115647467139034", "-3.4115647467139034"] {
        let end = json(Path::new("."), &format!("{ORBIT} --time {time}"));
        assert!((end["state"][0].as_f64().unwrap() - 1.18).abs() < 1e-12);
        assert!((end["jacobi"].as_f64().unwrap() - 3.153_9).abs() < 1e-2);
    }
    assert!(succeed(Path::new("."), &format!("{ORBIT} --time 1")).contains("Jacobi constant 3.1"));
}

#[test]
fn the_matrix_is_printed_by_rows() {
    let end = json(Path::new("."), &format!("{ORBIT} --time 1e-3"));
    assert!((end["stm"][0][3].as_f64().unwrap() - 1e-3).abs() < 1e-8);
}

#[test]
fn bad_input_and_unfinished_flights_differ_in_status() {
    let here = Path::new(".");
    fail(
        here,
        "cr3bp --mu 0.7 --state 1,0,0,0,0,0 --time 1",
        2,
        "mu is 0.7",
    );
    fail(
        here,
        "cr3bp --mu 0.5 --state -0.5,0,0,0,0,0 --time 1",
        2,
        "nearer primary",
    );
    fail(
        here,
        "cr3bp --mu 0.5 --state 1,0,0,0 --time 1",
        2,
        "give 6 numbers",
    );
    fail(
        here,
        &format!("{ORBIT} --time 100 --max-steps 10"),
        1,
        "10 steps",
    );
}
