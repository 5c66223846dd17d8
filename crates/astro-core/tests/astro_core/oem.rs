use periapse_astro_core::ephemeris::{Ephemeris, Oem};
use periapse_astro_core::frame::ecliptic_to_equatorial;
use periapse_astro_core::{Body, Error, State, Vector3, conic, nalgebra, time};
use rand::Rng;

use crate::{EARTH_MU, assert_close, seeded};

const SAMPLE: &str = "CCSDS_OEM_VERS = 2.0
CREATION_DATE = 2020-01-01T00:00:00
ORIGINATOR = TEST
META_START
OBJECT_NAME = Probe
CENTER_NAME = EARTH
REF_FRAME = EME2000
TIME_SYSTEM = UTC
START_TIME = 2016-12-31T23:59:50
STOP_TIME = 2017-01-01T00:00:09
META_STOP
COMMENT A straight line, across a leap second
2016-12-31T23:59:50.0 7000 0.0 0 0 1.5 0
2016-12-31T23:59:60.0 7000 1.5E1 0 0 1.5 0
2017-001T00:00:09Z 7000 30.0 0 0 1.5 0 0 0 0
";

#[test]
fn a_written_manoeuvre_reads_back_between_its_samples() {
    let start = 6.3e8 + 0.123_456_7;
    let first = State::new([7000.0, 0.0, 0.0], [0.0, 7.0, 3.0]);
    let mut second = conic::propagate(EARTH_MU, &first, 3000.0).unwrap();
    second.v.z += 0.5;
    let arcs = [(start, first), (start + 3000.0, second)];
    let along = |(from, state): (f64, State), dt: f64| {
        (from + dt, conic::propagate(EARTH_MU, &state, dt).unwrap())
    };
    let mut oem = Oem::new("a=b\nMETA_STOP", Body::EARTH);
    for arc in arcs {
        let samples = (0..=30).map(|step| along(arc, 100.0 * f64::from(step)));
        oem.push_segment(samples).unwrap();
    }
    let text = oem.to_text(time::parse_date("2020-01-01").unwrap());
    for method in ["HERMITE", "LAGRANGE"] {
        let read = Oem::parse(&text.replace("HERMITE", method)).unwrap();
        assert_eq!((read.object(), read.centre()), ("a_b_META_STOP", "EARTH"));
        assert_eq!(read.segments().count(), 2);
        for arc in arcs {
            for dt in [0.01, 1234.5, 2999.99] {
                let (time, expected) = along(arc, dt);
                let found = read.state_at(time).unwrap();
                assert_close(found.r, expected.r, 1e-8);
                assert_close(found.v, expected.v, 1e-8);
            }
        }
    }
    assert!(oem.push_segment([arcs[0]]).is_err());
}

#[test]
fn propagation_bridges_samples_that_no_polynomial_could() {
    let first = State::new([7000.0, 0.0, 0.0], [0.0, 8.0, 3.0]);
    // An ellipse whose plane turns about as fast as J2 would turn it.
    let truth = |time: f64| {
        let spin = Vector3::z() * 1e-6;
        let State { r, v } = conic::propagate(Body::EARTH.mu, &first, time).unwrap();
        let turn = nalgebra::Rotation3::new(spin * time);
        State::new(turn * r, turn * (v + spin.cross(&r)))
    };
    let message = |step: f64| {
        let mut oem = Oem::new("Probe", Body::EARTH);
        let times = (0..20).map(|count| step * f64::from(count));
        oem.push_segment(times.map(|time| (time, truth(time))))
            .unwrap();
        oem.to_text(time::parse_date("2020-01-01").unwrap())
    };
    let propagated = |step| {
        let text = message(step).replace("HERMITE", "PROPAGATE");
        Oem::parse(&text.replace("DEGREE = 7", "DEGREE = 0")).unwrap()
    };
    let worst = |oem: &Oem| {
        let miss = |time| (oem.state_at(time).unwrap().r - truth(time).r).norm();
        (0..200)
            .map(|count| miss(111.0 * f64::from(count)))
            .fold(0.0, f64::max)
    };
    let (oem, polynomial) = (propagated(1200.0), Oem::parse(&message(1200.0)).unwrap());
    assert!(
        worst(&oem) < 0.5 && worst(&polynomial) > 5.0,
        "{} {}",
        worst(&oem),
        worst(&polynomial)
    );
    assert!(oem.to_text(Default::default()).contains("PROPAGATE"));
    let error = propagated(40_000.0).state_at(60_000.0).unwrap_err();
    assert!(error.to_string().contains("too far apart"), "{error}");
}

#[test]
fn propagation_knows_the_planets_oblateness() {
    // On the equator, J2 makes a circular orbit faster than Kepler's.
    let (earth, radius) = (Body::EARTH, 6800.0_f64);
    let bulge = 1.5 * earth.j2 * (earth.radius / radius).powi(2);
    let rate = (earth.mu * (1.0 + bulge) / radius.powi(3)).sqrt();
    let truth = |time: f64| {
        let spin = earth.orientation.pole(0.0) * rate;
        let r = nalgebra::Rotation3::new(spin * time) * Vector3::x() * radius;
        (time, State::new(r, spin.cross(&r)))
    };
    let mut oem = Oem::new("Station", earth);
    oem.push_segment([0.0, 3600.0, 7200.0].map(truth)).unwrap();
    let text = oem
        .to_text(Default::default())
        .replace("HERMITE", "PROPAGATE");
    let found = Oem::parse(&text).unwrap().state_at(5000.0).unwrap();
    assert_close(found.r, truth(5000.0).1.r, 1e-7);
}

#[test]
fn frames_and_time_systems_are_converted() {
    let state = Oem::parse(SAMPLE)
        .unwrap()
        .state(time::parse_date("2017-01-01T00:00:04").unwrap());
    let expected = Vector3::new(7000.0, 22.5, 0.0);
    assert_close(ecliptic_to_equatorial(&state.unwrap().r), expected, 1e-9);

    let start_in = |system| {
        let text = SAMPLE.replace("UTC", system).replace(":60.0", ":59.0");
        Oem::parse(&text).unwrap().span().start
    };
    for (system, later) in [
        ("UTC", 68.184),
        ("GPS", 51.184),
        ("TAI", 32.184),
        ("TT", 0.0),
    ] {
        assert!((start_in(system) - start_in("TDB") - later).abs() < 2e-3);
    }
}

#[test]
fn every_dialect_gives_the_same_message() {
    let expected = Oem::parse(SAMPLE).unwrap();
    for text in [
        SAMPLE.to_lowercase().replace("probe", "Probe"),
        format!("My orbit\n\n{}", SAMPLE.replace('\n', "  \n\n ")),
        SAMPLE.replace(' ', ";").replace('.', ","),
        SAMPLE.replace(' ', "\t").replace("E1", "D+01"),
        format!("{SAMPLE}COVARIANCE_START\nEPOCH = 2017-01-01T00:00:00\n1.0\nCOVARIANCE_STOP\n"),
    ] {
        assert_eq!(Oem::parse(&text).as_ref(), Ok(&expected), "{text}");
    }
}

#[test]
fn a_bad_message_names_the_line_and_the_cause() {
    let second = &SAMPLE[SAMPLE.find("META_START").unwrap()..];
    for (text, at, cause) in [
        (
            SAMPLE.replace("CENTER", "CENTRE"),
            6,
            "nearest is `CENTER_NAME`",
        ),
        (SAMPLE.replace("EME2000", "ITRF"), 7, "unknown REF_FRAME"),
        (SAMPLE.replace("2.0\n", "4.0\n"), 1, "version"),
        (SAMPLE.replace("1.5E1", "NaN"), 14, "Y is `NaN`"),
        (SAMPLE.replace(":60.0", ":40.0"), 14, "not after"),
        (
            SAMPLE[..SAMPLE.find("2017-001").unwrap()].to_owned(),
            14,
            "cut short",
        ),
        (
            SAMPLE.to_owned() + &second.replace("EARTH", "MOON"),
            18,
            "one centre",
        ),
        ("<oem/>".to_owned(), 1, "text form"),
    ] {
        let error = Oem::parse(&text).unwrap_err();
        assert!(
            matches!(&error, Error::Line { line, reason } if *line == at && reason.contains(cause)),
            "{error}"
        );
    }
}

#[test]
fn a_gap_between_segments_has_no_state() {
    let mut oem = Oem::new("Probe", Body::MARS.barycentre());
    for times in [[0.0, 10.0], [20.0, 30.0]] {
        (oem.push_segment(times.map(|time| (time, State::default())))).unwrap();
    }
    assert_eq!(oem.centre(), "MARS BARYCENTER");
    assert_eq!(
        oem.state_at(15.0),
        Err(Error::BetweenSegments { time: 15.0 })
    );
    assert!(oem.state_at(10.0).is_ok() && oem.state_at(31.0).is_err());
}

#[test]
fn damaged_messages_are_read_or_refused() {
    let mut rng = seeded(9);
    let mut refused = 0;
    for _ in 0..3000 {
        let mut text = SAMPLE.to_owned();
        let at = rng.random_range(0..text.len());
        let end = (at + rng.random_range(0..30)).min(text.len());
        let damage = ["", "\n", "9e999", "é", "=", "-", "99999999999", " "];
        text.replace_range(at..end, damage[rng.random_range(0..damage.len())]);
        match Oem::parse(&text) {
            Ok(oem) => assert!(oem.state_at(oem.span().end).is_ok(), "{text}"),
            Err(_) => refused += 1,
        }
    }
    assert!(refused > 1500);
}
