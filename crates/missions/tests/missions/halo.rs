//! Named orbits in the real Earth-Moon system.

use periapse_missions::astro_core::constants::DAY;
use periapse_missions::astro_core::ephemeris::{Ephemeris, MeanElements, MoonOrbit};
use periapse_missions::astro_core::internal::paths::Combination;
use periapse_missions::astro_core::time::{parse_date, seconds_past_j2000};
use periapse_missions::astro_core::{Body, Vector3, frame};
use periapse_missions::dynamics::force::{J2, PointMass, ThirdBodies};
use periapse_missions::dynamics::three_body::SynodicFrame;
use periapse_missions::dynamics::{Craft, Propagator};
use periapse_missions::{Halo, HaloFlight, Inputs, Result};

const FROM: &str = "2027-01-01";

fn named(name: &str) -> Halo {
    Halo::named(name).unwrap()
}

fn fly(halo: Halo, days: f64) -> Result<HaloFlight> {
    halo.fly(parse_date(FROM)?, days, &Inputs::default())
}

#[test]
fn the_oem_of_an_nrho_is_one_coast() {
    let flight = fly(named("nrho-9:2"), 30.0).unwrap();
    let (span, (start, first)) = (flight.oem.span(), flight.points[0]);
    assert_eq!(start, seconds_past_j2000(parse_date(FROM).unwrap()));
    assert_eq!((span.start, span.end), (start, start + 30.0 * DAY));
    assert!((flight.period / DAY - 6.5624).abs() < 1e-4);
    assert!(flight.warnings.len() == 1 && flight.warnings[0].contains("built-in Moon"));
    let ([lowest, _], [_, highest]) = (flight.perilune.unwrap(), flight.apolune.unwrap());
    assert!((3000.0..3600.0).contains(&lowest) && (70_000.0..73_000.0).contains(&highest));

    // In one piece, in the ecliptic axes, and from the series themselves.
    let earth = MeanElements::jpl(Body::EARTH, span).unwrap();
    let others = ThirdBodies::new()
        .with(Body::MOON.mu, MoonOrbit::of(Body::MOON).unwrap())
        .with(
            Body::SUN.mu,
            Combination(vec![(-1.0, std::sync::Arc::new(earth))]),
        );
    let bulge = J2::of(Body::EARTH).pole(frame::equatorial_to_ecliptic(&Vector3::z()));
    let coast = Propagator::new((PointMass::of(Body::EARTH), bulge, others));
    let mut craft = Craft::new(start, first, 1.0);
    for hour in 1..=14 * 24 {
        craft = (coast.propagate(&craft, start + f64::from(hour) * 3600.0)).unwrap();
        let miss = (flight.oem.state_at(craft.time).unwrap().r - craft.state.r).norm();
        assert!(miss < 0.02, "{miss} km at hour {hour}");
    }
}

#[test]
fn each_family_starts_on_its_own_side() {
    let moon = MoonOrbit::of(Body::MOON).unwrap();
    let frame = SynodicFrame::new([Body::EARTH.mu, Body::MOON.mu], moon).unwrap();
    for (halo, near_x, near_z) in [
        (named("halo-l1-north").z_km(20_000.0), 0.824, 0.052),
        (named("halo-l1-south").z_km(20_000.0), 0.824, -0.052),
        (named("halo-l2-north").z_km(20_000.0), 1.177, 0.052),
        (named("halo-l2-south").period_days(7.0), 1.03, -0.187),
        (named(" DRO ").period_days(12.0), 1.15, 0.0),
    ] {
        let (time, state) = fly(halo, 1.0).unwrap().points[0];
        let [x, _, z, ..] = frame.to_rotating(time, &state).unwrap();
        // Not y, along which a DRO runs ahead and falls behind in the course of a month.
        assert!((x - near_x).hypot(z - near_z) < 0.015, "{halo}: {x} {z}");
    }
}

#[test]
fn what_is_no_orbit_is_refused() {
    let says = |error: periapse_missions::Error, part: &str| {
        assert!(error.to_string().contains(part), "{error}");
    };
    for name in ["nrho", "nrho-9", "nrho-0:2", "nrho-9:-2", "nrho-9:2:1"] {
        says(Halo::named(name).unwrap_err(), "nrho-P:Q");
    }
    says(Halo::named("halo-l2-nort").unwrap_err(), "halo-l2-north");
    let family = named("halo-l2-north");
    for (halo, part) in [
        (family, "give either"),
        (family.z_km(1e4).period_days(9.0), "give either"),
        (family.z_km(-1e4), "height z"),
        (family.period_days(f64::NAN), "period in days"),
        (family.period_days(20.0), "a period of 14.85"),
        (family.z_km(1e5), "has z = 77"),
        (named("dro").z_km(1e4), "its period alone"),
        (named("nrho-9:2").period_days(6.5), "is one orbit"),
        (named("nrho-5:1"), "under the Moon's surface"),
    ] {
        says(fly(halo, 10.0).unwrap_err(), part);
    }
    for days in [0.0, -5.0, 1e5, f64::NAN] {
        says(fly(named("nrho-9:2"), days).unwrap_err(), "number of days");
    }
}
