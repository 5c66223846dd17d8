use approx::assert_relative_eq;
use periapse_astro_core::Epoch;
use periapse_astro_core::time::{self, parse_date};
use rand::Rng;

use crate::seeded;

#[test]
fn every_spelling_gives_the_same_instant() {
    let midnight = Epoch::from_gregorian_utc_at_midnight(1997, 10, 15);
    for text in [
        "1997-10-15",
        " 15 oct 1997",
        "October 15, 1997",
        "15-OCT-1997",
        "1997 Oct 15",
        "1997/10/15",
        "1997-288",
        "MJD 50736",
        "mjd2000 -808",
        "JD 2450736.5 UTC",
        "1997.10.15",
        "Oct. 15, 1997",
        "2450736.5",
        "19971015",
        "1997-Oct-15.00 (UT)",
        "j97af utc",
    ] {
        assert_eq!(parse_date(text).unwrap(), midnight, "{text}");
    }
    let launch = Epoch::from_gregorian_utc_hms(1997, 10, 15, 8, 43, 0);
    for text in [
        "1997-10-15T08:43:00 UTC",
        "1997-288T08:43:00",
        "1997-10-15 08:43",
        "15 Oct 1997 08:43:00.0",
        "1997-10-15t08:43:00z",
        "1997-10-15T04:43:00-04:00",
        "1997-10-15T08:43:31 TAI",
        "1997-10-15T10:43:00+0200",
        "1997-10-15 14:13:00 +0530",
        "1997-10-15T04:43-04",
        "1997-10-15T08:43:12 GPST",
    ] {
        assert_eq!(parse_date(text).unwrap(), launch, "{text}");
    }
}

#[test]
fn bad_dates_are_refused_with_the_cause() {
    for (text, cause) in [
        ("03/04/1997", "ambiguous"),
        ("03.04.97", "ambiguous"),
        ("1997-02-29", "no such day"),
        ("1997-13-01", "no such day"),
        ("1997-00-01", "no such day"),
        ("1997-366", "no such day"),
        ("1997-000", "no such day"),
        ("1997-10-15T25:00", "23:59:59"),
        ("1997-10-15T08:43+200", "write it as"),
        ("50736", "ambiguous"),
        ("7305.125", "ambiguous"),
        ("1997288", "ambiguous"),
        ("971015", "ambiguous"),
        ("15101997", "no such day"),
        ("K252U", "no such day"),
        ("15 Oct 1997.5", "write it as"),
        ("2022-07-30.5 12:00", "write it as"),
        ("A.D. 1066-Mar-20 00:00 TDB", "Julian calendar"),
        ("B.C. 0240-May-25 00:00 TDB", "Julian calendar"),
        ("2015-12-31T23:59:60 UTC", "leap second"),
        ("2016-12-31T23:58:60 UTC", "leap second"),
        ("2016-12-31T23:59:60 TAI", "leap second"),
        ("2016-12-31T23:59:61 UTC", "leap second"),
        ("MJD 1e300", "100,000 years"),
        ("MJD NaN", "100,000 years"),
        ("15 Oct 97", "write it as"),
        ("tomorrow", "write it as"),
        ("é:ß", "write it as"),
        ("", "write it as"),
    ] {
        let message = parse_date(text).unwrap_err().to_string();
        assert!(message.contains(cause), "{text}: {message}");
    }
}

#[test]
fn dates_read_as_jpl_and_the_mpc_print_them() {
    for (text, jd) in [
        ("2455907.5 TDB", 2_455_907.5),
        ("2011-Dec-12.00 (TDB)", 2_455_907.5),
        ("A.D. 2011-Dec-12 00:00:00.0000 TDB", 2_455_907.5),
        ("2011-346.25 TDB", 2_455_907.75),
        ("2022-07-30.4017 TT", 2_459_790.901_7),
        ("2022 07 30.4017", 2_459_790.901_7 + 69.184 / 86_400.0),
        ("20211117.5 TDB", 2_459_536.0),
        ("K25BL", 2_461_000.5),
    ] {
        // TT is within 2 ms of TDB.
        let error = time::jd(parse_date(text).unwrap()) - jd;
        assert!(error.abs() < 2.5e-8, "{text} is {error} days off");
    }
}

#[test]
fn every_second_about_a_leap_second_prints_as_itself() {
    for (eve, day) in [("2016-12-31", "2017-01-01"), ("1972-06-30", "1972-07-01")] {
        let before = (0..=60).map(|second| format!("{eve}T23:59:{second:02}"));
        let after = (0..60).map(|second| format!("{day}T00:00:{second:02}"));
        let start = time::seconds_past_j2000(parse_date(&format!("{eve}T23:59")).unwrap());
        for (elapsed, text) in (0..).zip(before.chain(after)) {
            let epoch = parse_date(&text).unwrap();
            let seconds = time::seconds_past_j2000(epoch);
            assert_relative_eq!(seconds - start, f64::from(elapsed), epsilon = 1e-6);
            assert_eq!(time::format_utc(epoch), text);
            for rounded in [seconds - 0.49, seconds + 0.49] {
                let near = time::from_seconds_past_j2000(rounded).unwrap();
                assert_eq!(time::format_utc(near), text);
            }
        }
    }
    let in_tai = parse_date("2017-01-01T00:00:36.5 TAI");
    assert_eq!(parse_date("2017-01-01T01:59:60.5+02"), in_tai);
}

#[test]
fn utc_converts_to_tdb_once() {
    // 31 leap seconds and 32.184 s; TDB differs from TT by under 2 ms.
    let seconds = |text| time::seconds_past_j2000(parse_date(text).unwrap());
    let offset = seconds("1997-10-15") - seconds("1997-10-15 TDB");
    assert_relative_eq!(offset, 63.184, epsilon = 2e-3);
    assert_eq!(seconds("2000-01-01T12:00 TDB"), 0.0);
}

#[test]
fn day_counts_agree_with_the_calendar() {
    let epoch = parse_date("1997-10-15 TDB").unwrap();
    let counts = (time::jd(epoch), time::mjd(epoch), time::mjd2000(epoch));
    assert_eq!(counts, (2_450_736.5, 50_736.0, -808.0));
    assert_eq!(time::from_jd(counts.0).unwrap(), epoch);
    assert_eq!(time::from_mjd(counts.1).unwrap(), epoch);
    assert_eq!(time::from_mjd2000(counts.2).unwrap(), epoch);
    assert_eq!(time::jd(parse_date("-4713-11-24T12:00 TDB").unwrap()), 0.0);
    assert!(time::from_jd(f64::NAN).is_err());
}

#[test]
fn formatted_dates_read_back_from_3000_bc_to_3000_ad() {
    let mut rng = seeded(1);
    for _ in 0..2000 {
        let epoch = time::from_mjd2000(rng.random_range(-1.826e6..3.66e5)).unwrap();
        let text = time::format_utc(epoch);
        let error = (parse_date(&text).unwrap() - epoch).abs().to_seconds();
        assert!(error < 0.501, "{text} is {error} s off");
    }
}
