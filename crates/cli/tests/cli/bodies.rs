use std::fs;

use periapse_astro_core::State;
use periapse_astro_core::constants::DAY;

use crate::{fail, json, periapse, succeed};

#[path = "../../../astro-core/tests/astro_core/spk.rs"]
mod spk;

/// A made-up asteroid on a circle of 1.5 au, which is on the x axis at J2000.
const CATALOGUE: &str = "full_name,epoch,e,a,i,om,w,ma\n\
    \"900001 Pebble (2000 ZZ9)\",2451545.0,0,1.5,0,0,0,0\n\
    \"900002 Cobble (2000 ZZ8)\",2451545.0,0.1,2.5,3,0,0,0\n";
const MISSION: &str = "[launch]\nfrom = 'Earth'\nearliest = 2000-06-01\nlatest = 2002-06-01\n\
    [[legs]]\nto = 'Pebble'\ntof_days = [100, 400]\n";

#[test]
fn state_takes_the_last_kernel_and_any_centre() {
    let folder = tempfile::tempdir().unwrap();
    let here = folder.path();
    for (name, code, x) in [("a.bsp", -5, 1e8), ("b.bsp", -5, 2e8), ("c.bsp", 499, 5e7)] {
        let path = |time| State::new([x, time, 0.0], [0.0, 1.0, 0.0]);
        let segment = spk::Segment::chebyshev([code, 10], [-DAY, DAY], (2, DAY), path);
        spk::write(here, name, &[segment]);
    }
    let x =
        |flags: &str| json(here, &format!("state -5 --at 2000-01-01 {flags}"))["r_km"][0].as_f64();
    for (flags, expected) in [
        ("--kernel a.bsp --kernel b.bsp", 2e8),
        ("--kernel b.bsp --kernel a.bsp", 1e8),
        ("--kernel a.bsp --kernel c.bsp --centre mars", 5e7),
    ] {
        assert!((x(flags).unwrap() - expected).abs() < 1e-6, "{flags}");
    }
    fail(
        here,
        "state -5 --at 2001-01-01 --kernel a.bsp",
        2,
        "which covers",
    );
    fail(
        here,
        "state -6 --at 2000-01-01 --kernel a.bsp",
        2,
        "their codes are -5, 10",
    );
    fail(here, "state Moon --at 2000-01-01", 2, "give a kernel");
    assert!(succeed(here, "state earth --at 2000-01-01").contains("km/s"));
}

#[test]
fn a_body_of_a_file_is_named_in_each_command_and_a_replay_finds_it_again() {
    let folder = tempfile::tempdir().unwrap();
    let here = folder.path();
    fs::create_dir(here.join("in")).unwrap();
    fs::write(here.join("in/rocks.csv"), CATALOGUE).unwrap();
    fs::write(here.join("flag.toml"), MISSION).unwrap();
    let keyed = format!("{MISSION}[bodies.Pebble]\nfile = 'rocks.csv'");
    fs::write(here.join("in/key.toml"), keyed).unwrap();

    let state = json(
        here,
        "state 900001 --at 2000-01-01T12:00TDB --bodies in/rocks.csv",
    );
    assert!((state["r_km"][0].as_f64().unwrap() - 1.5 * 149_597_870.7).abs() < 1e-3);
    let by_flag = json(
        here,
        "run flag.toml --bodies in/rocks.csv --max-evals 9000 --out a",
    );
    let by_key = json(here, "run in/key.toml --max-evals 9000 --out b");
    // A Hohmann transfer from 1 au to 1.5 leaves at 2.84 km/s.
    assert!((by_flag["objective"].as_f64().unwrap() - 2.84).abs() < 0.15);
    assert_eq!(by_flag["objective"], by_key["objective"]);
    assert_eq!(json(here, "replay a/result.json")["verified"], true);
    assert_eq!(
        json(&here.join("b"), "replay result.json")["verified"],
        true
    );
    assert!(
        fs::read_to_string(here.join("a/report.html"))
            .unwrap()
            .contains("--bodies in/rocks.csv")
    );

    let dates = "--depart 2000-06-01..2002-06-01 --tof-days 100..400 --grid 20";
    succeed(
        here,
        &format!("porkchop earth pebble {dates} --bodies in/rocks.csv"),
    );
    fail(here, &format!("porkchop earth moon {dates}"), 2, "`centre`");
    fail(here, "run flag.toml", 2, "unknown body `Pebble`");
    let far = periapse(here, "state cobble --at 2300-01-01 --bodies in/rocks.csv")
        .output()
        .unwrap();
    assert!(
        far.status.success() && String::from_utf8_lossy(&far.stderr).contains("over a century")
    );
}
