//! Files of made-up bodies, checked against Kepler's equation as a textbook solves it.

mod catalogues;
mod horizons;
mod horizons_text;

use std::ops::Deref;

use periapse_astro_core::constants::{AU, DAY};
use periapse_astro_core::ephemeris::{BodyFile, Oem, SmallBody};
use periapse_astro_core::nalgebra::Rotation3;
use periapse_astro_core::{Body, Result, State, Vector3};
use rand::Rng;
use tempfile::NamedTempFile;

use crate::{assert_close, seeded};

/// 2025-11-21, which the MPC packs as K25BL.
const EPOCH_JD: f64 = 2_461_000.5;
const EPOCH: f64 = (EPOCH_JD - 2_451_545.0) * DAY;

/// The mean motion at a = 1.5 au, degrees a day.
fn motion() -> f64 {
    (Body::SUN.mu / (1.5 * AU).powi(3)).sqrt().to_degrees() * DAY
}

fn perihelion_jd() -> f64 {
    EPOCH_JD - 40.0 / motion()
}

/// The orbit with a = 1.5 au, e = 0.2, i = 10°, node 80°, argument 70° and M = 40° at the epoch.
fn truth(time: f64) -> State {
    let (a, e) = (1.5 * AU, 0.2_f64);
    let mean = (40.0 + motion() * (time - EPOCH) / DAY).to_radians();
    let (sin, cos) = (0..60)
        .fold(mean, |anomaly, _| mean + e * anomaly.sin())
        .sin_cos();
    let (b, rate) = (
        a * (1.0 - e * e).sqrt(),
        motion().to_radians() / DAY / (1.0 - e * cos),
    );
    let turn = |axis: Vector3<f64>, degrees: f64| Rotation3::new(axis * degrees.to_radians());
    let axes = turn(Vector3::z(), 80.0) * turn(Vector3::x(), 10.0) * turn(Vector3::z(), 70.0);
    State::new(
        axes * Vector3::new(a * (cos - e), b * sin, 0.0),
        axes * Vector3::new(-a * sin, b * cos, 0.0) * rate,
    )
}

#[track_caller]
fn assert_true(body: &SmallBody, days: f64, relative: f64) {
    let time = EPOCH + days * DAY;
    let (found, expected) = (body.ephemeris.state_at(time).unwrap(), truth(time));
    assert_close(found.r, expected.r, relative);
    assert_close(found.v, expected.v, relative);
}

/// An open file that is removed when it is dropped.
struct Saved(BodyFile, NamedTempFile);

impl Deref for Saved {
    type Target = BodyFile;

    fn deref(&self) -> &BodyFile {
        &self.0
    }
}

fn open(content: impl AsRef<[u8]>) -> Result<Saved> {
    let file = NamedTempFile::new().unwrap();
    std::fs::write(&file, content).unwrap();
    Ok(Saved(BodyFile::open(&file)?, file))
}

fn find(content: &str, name: &str) -> SmallBody {
    open(content).unwrap().find(name).unwrap().expect(name)
}

#[track_caller]
fn assert_refused(content: &str, name: &str, cause: &str) {
    let error = open(content)
        .and_then(|file| file.find(name))
        .expect_err(cause);
    assert!(error.to_string().contains(cause), "{error}");
}

fn message() -> String {
    let mut oem = Oem::new("Testa", Body::SUN);
    let times = (0..5).map(|day| EPOCH + DAY * f64::from(day));
    oem.push_segment(times.map(|time| (time, truth(time))))
        .unwrap();
    (oem.to_text(Default::default())
        .replace("UNKNOWN", "2031-007A"))
    .replace("HERMITE", "PROPAGATE")
}

#[test]
fn an_oem_is_a_body() {
    let body = find(&message(), "2031-007a");
    assert_eq!(
        (&body.name[..], body.centre, body.epoch),
        ("Testa", 10, None)
    );
    assert_true(&body, 2.5, 1e-12);
    let about = |centre| message().replace("= SUN", centre);
    assert_eq!(find(&about("= MARS BARYCENTER"), "testa").centre, 4);
    assert_refused(&about("= VULCAN"), "testa", "CENTER_NAME is `VULCAN`");
}

#[test]
fn other_files_are_refused_by_name() {
    fn is_shared(_: impl Send + Sync + Clone) {}
    is_shared(open(message()).unwrap().clone());
    for (content, cause) in [
        ("", "is empty"),
        ("kind = \"mga\"", "not a file of bodies"),
        ("DAF/SPK \0\0", "not a text file"),
        ("{\"a\": 1}", "not from Horizons"),
        ("{\"orbit\": {", "JSON is damaged"),
        ("{\"message\": \"no such object\"}", "no such object"),
    ] {
        assert_refused(content, "1", cause);
    }
    let error = BodyFile::open("no such file.txt").unwrap_err();
    assert!(error.to_string().starts_with("no such file.txt: "));
}

#[test]
fn damaged_files_are_refused_or_give_finite_states() {
    let scraps = [
        "",
        "\n",
        "9e300",
        "e-300",
        "é",
        "=",
        "-",
        "99999999999",
        " ",
        "(",
        ",",
        "\"",
        "0",
    ];
    let (mut rng, mut read) = (seeded(15), 0);
    let samples = [catalogues::samples(), horizons::samples(), vec![message()]].concat();
    for sample in samples.iter().cycle().take(300 * samples.len()) {
        let mut text = sample.clone();
        let at = rng.random_range(0..text.len());
        let length = [0, 1, 3, 40, text.len()][rng.random_range(0..5)];
        let scrap = scraps[rng.random_range(0..scraps.len())];
        text.replace_range(at..text.len().min(at + length), scrap);
        let Ok(file) = open(&text) else { continue };
        assert!(file.names().is_ok());
        for body in [file.find("Testa"), file.only()]
            .into_iter()
            .flatten()
            .flatten()
        {
            let span = body.ephemeris.span();
            let times = body
                .epoch
                .map_or([span.start, span.end], |epoch| [epoch, epoch + 1e8]);
            for time in times {
                assert!(body.ephemeris.state_at(time).is_ok(), "{text}");
            }
            body.ephemeris.state_unchecked(f64::NAN);
            read += 1;
        }
    }
    assert!(read > 500, "{read}");
}
