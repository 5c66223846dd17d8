//! The text of Horizons.

use periapse_astro_core::conic;
use periapse_astro_core::constants::{AU, DAY};
use periapse_astro_core::ephemeris::{Ephemeris, MeanElements};
use periapse_astro_core::{Body, Error, State};

use super::horizons_text::{ECLIPTIC, Style, Table, USUAL, page};
use super::{EPOCH, assert_refused, assert_true, find, open, truth};
use crate::assert_close;

pub fn samples() -> Vec<String> {
    let elements = Table {
        style: Style::Labelled,
        is_elements: true,
        ..USUAL
    };
    let bare = Table {
        style: Style::Bare,
        rows: 1,
        centre: "Barycenter (0)",
        ..USUAL
    };
    vec![page(), USUAL.of(truth), elements.of(truth), bare.of(truth)]
}

#[test]
fn every_kind_of_table_gives_the_orbit_between_its_rows() {
    let frames = [
        ECLIPTIC,
        "ICRF",
        "ICRF/J2000.0\nCoordinate systm: Ecliptic and Mean Equinox of Reference Epoch",
        "ICRF/J2000.0\nCoordinate systm: Earth Mean Equator and Equinox of Reference Epoch",
    ];
    for style in [Style::Csv, Style::Labelled, Style::Bare] {
        for units in [("AU-D", AU, DAY), ("KM-S", 1.0, 1.0), ("KM-D", 1.0, DAY)] {
            for (frame, is_elements) in frames.into_iter().flat_map(|f| [(f, false), (f, true)]) {
                let table = Table {
                    style,
                    units,
                    frame,
                    is_elements,
                    ..USUAL
                };
                let body = find(&(page() + &table.of(truth)), "7");
                assert_eq!(
                    (body.epoch, body.mu, body.radius),
                    (None, None, Some(100.0))
                );
                assert_true(&body, 123.4, 1e-12);
                assert_true(&body, 400.0, 1e-12);
                let after = body.ephemeris.state_at(EPOCH + 401.0 * DAY);
                assert!(matches!(after, Err(Error::OutsideSpan { .. })));
            }
        }
    }
}

#[test]
fn a_page_or_a_single_row_is_a_conic() {
    let observer =
        "Target body name: 7 Testa\n Date__(UT)__HR:MN R.A.\n$$SOE\n 2025-Nov-21 1\n$$EOE";
    let wrapped = format!("{{\"signature\": {{}}, \"result\": {:?}}}", page());
    let row = Table { rows: 1, ..USUAL }.of(truth);
    for text in [page(), page() + observer, wrapped, row] {
        let body = open(text).unwrap().only().unwrap().unwrap();
        assert_eq!(
            (&body.name[..], body.epoch),
            ("7 Testa (A847 PA)", Some(EPOCH))
        );
        assert_true(&body, -2000.0, 1e-10);
    }
}

/// The orbit, about `weight` times the place of each planet.
fn about(planets: &[(Body, f64)]) -> impl Fn(f64) -> State {
    move |time| {
        planets
            .iter()
            .fold(truth(time), |state, &(planet, weight)| {
                let centre = MeanElements::jpl_1800_2050(planet)
                    .unwrap()
                    .state_at(time)
                    .unwrap();
                State::new(state.r - centre.r * weight, state.v - centre.v * weight)
            })
    }
}

#[test]
fn a_coarse_table_about_another_centre_still_follows_the_sun() {
    let barycentre = Body::PLANETS.map(|planet| (planet, planet.system_mu / 1.3289e11));
    for (centre, code, planets, rows, accuracy) in [
        ("Solar System Barycenter (0)", 0, &barycentre[..], 6, 2e-6),
        ("Solar System Barycenter (0)", 0, &barycentre[..], 1, 2e-4),
        (
            "Earth-Moon Barycenter (3)",
            3,
            &[(Body::EARTH, 1.0)][..],
            6,
            1e-5,
        ),
    ] {
        let path = about(planets);
        let body = find(
            &Table {
                centre,
                rows,
                step: 100.0,
                ..USUAL
            }
            .of(&path),
            "7",
        );
        assert_eq!((body.centre, body.epoch.is_some()), (code, rows == 1));
        for time in [0.0, 50.0, 270.0, 444.0].map(|days| EPOCH + days * DAY) {
            assert_close(
                body.ephemeris.state_at(time).unwrap().r,
                path(time).r,
                accuracy,
            );
        }
    }
}

#[test]
fn a_flyby_between_rows_spoils_only_its_own_interval() {
    let flyby = EPOCH + 105.0 * DAY;
    let path = |time| {
        let mut turned = truth(flyby);
        turned.v.z += 3.0;
        let after = conic::propagate(Body::SUN.mu, &turned, time - flyby).unwrap();
        if time < flyby { truth(time) } else { after }
    };
    let body = find(
        &Table {
            rows: 8,
            step: 30.0,
            ..USUAL
        }
        .of(path),
        "7",
    );
    for time in [75.0, 90.0, 120.0, 135.0].map(|days| EPOCH + days * DAY) {
        assert_close(
            body.ephemeris.state_at(time).unwrap().r,
            path(time).r,
            1e-12,
        );
    }
    let error = body.ephemeris.state_at(flyby).unwrap_err().to_string();
    assert!(
        error.contains("from 2026-02-19T00:00:00 TDB to 2026-03-21"),
        "{error}"
    );
}

#[test]
fn rows_in_ut_or_tt_are_moved_to_tdb() {
    for (title, later) in [("JDUT ", 69.184), ("JDTT", 0.0)] {
        let span = find(&USUAL.of(truth).replace("JDTDB", title), "7")
            .ephemeris
            .span();
        assert!((span.start - EPOCH - later).abs() < 2e-3);
    }
}

#[test]
fn outputs_may_follow_one_another() {
    let other = USUAL
        .of(truth)
        .replace("7 Testa (A847 PA)", "Probe (spacecraft) (-77)");
    let file = open(page() + &USUAL.of(truth) + &other).unwrap();
    assert_eq!(file.names().unwrap().len(), 2);
    for name in ["probe", "-77"] {
        assert_eq!(file.find(name).unwrap().unwrap().radius, None);
    }
    assert!(file.find("77").unwrap().is_none());
}

#[test]
fn what_cannot_be_used_is_refused_by_name() {
    let text = page() + &USUAL.of(truth);
    let body_equator = "ICRF/J2000.0\nCoordinate systm: Body Mean Equator and Node of Date";
    for (from, to, cause) in [
        ("$$EOE", "", "no $$EOE"),
        ("$$SOE", "", "no $$SOE"),
        (
            "BODY CENTER",
            "Mauna Kea",
            "line 13: the site is `Mauna Kea`",
        ),
        ("Sun (10)", "1 Ceres (A801 AA)", "the centre is `1 Ceres"),
        (
            ECLIPTIC,
            "Ecliptic of B1950.0",
            "the frame is `Ecliptic of B1950.0`",
        ),
        (ECLIPTIC, "FK4/B1950.0", "FK4/B1950.0"),
        (ECLIPTIC, body_equator, "Body Mean Equator"),
        ("GEOMETRIC", "LT CORRECTED", "light time"),
        ("VX, VY, VZ", "LT, RG, RR", "no VX"),
        ("KM-S", "MI-H", "`MI-H`"),
        ("2461200.5", "2461000.5", "line 23: the time is not after"),
        (", 5E-1\n", "\n", "line 22: 10 fields"),
    ] {
        assert_refused(&text.replace(from, to), "7", cause);
    }
    assert_refused(&page().replace("IAU76/J2000", "FK4/B1950"), "7", "B1950");
    assert_refused(
        &page()[..page().find("0.\n   MOID").unwrap()],
        "7",
        "cut short",
    );
    let single = Table {
        rows: 1,
        centre: "Earth (399)",
        ..USUAL
    };
    assert_refused(&single.of(truth), "7", "one row about Earth (399)");
}
