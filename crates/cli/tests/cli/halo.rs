use periapse_astro_core::ephemeris::{Ephemeris, Oem};
use serde_json::Value;

use crate::{fail, periapse};

const NRHO: &str = "halo nrho-9:2 --from 2027-01-01 --days 10";

#[test]
fn an_nrho_is_written_as_an_oem_that_is_not_replaced_unasked() {
    let folder = tempfile::tempdir().unwrap();
    let (here, arguments) = (folder.path(), format!("{NRHO} --out nrho"));
    let output = (periapse(here, &format!("{arguments} --json")).output()).unwrap();
    assert!(output.status.success(), "{output:?}");
    assert!(String::from_utf8_lossy(&output.stderr).contains("warning: the built-in Moon"));
    let fields: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert!(fields["position_defect_km"].as_f64().unwrap() < 1e-3);

    let text = std::fs::read_to_string(here.join("nrho/halo.oem")).unwrap();
    let oem = Oem::parse(&text).unwrap();
    for point in fields["points"].as_array().unwrap().iter().skip(1) {
        let state = oem.state_at(point["tdb_s"].as_f64().unwrap()).unwrap();
        assert!((state.r.z - point["r_km"][2].as_f64().unwrap()).abs() < 1e-4);
    }

    fail(here, &arguments, 2, "--overwrite");
    let output = (periapse(here, &format!("{arguments} --overwrite")).output()).unwrap();
    assert!(String::from_utf8_lossy(&output.stdout).contains("period     6.5624 days"));
}

#[test]
fn a_bad_orbit_writes_nothing() {
    let folder = tempfile::tempdir().unwrap();
    for (orbit, cause) in [
        ("lissajous", "unknown orbit"),
        ("dro", "give its period"),
        ("dro --period-days -3", "period in days"),
        (
            "halo-l1-north --z-km 1 --period-days 9",
            "cannot be used with",
        ),
        ("nrho-9:2 --kernel none.bsp", "none.bsp"),
    ] {
        let arguments = format!("halo {orbit} --from 2027-01-01 --days 10 --out out");
        fail(folder.path(), &arguments, 2, cause);
        assert!(!folder.path().join("out/halo.oem").exists());
    }
}
