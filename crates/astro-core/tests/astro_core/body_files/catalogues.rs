//! The MPC's lines, and the small-body database.

use periapse_astro_core::Body;
use periapse_astro_core::constants::{AU, DAY};

use super::{EPOCH, assert_refused, assert_true, find, open, perihelion_jd};

fn asteroid(packed: &str, name: &str) -> String {
    let elements = " 40.00000   70.00000   80.00000   10.00000  0.2000000  0.53649670   1.5000000";
    let start = format!("{packed:7} 15.0   0.15 K25BL {elements}  0 MPO000001");
    format!("{start:166}{name:28}20250101\n")
}

fn comet(packed: &str, name: &str) -> String {
    let day = perihelion_jd() - 2_460_918.5;
    let elements = "1.200000  0.200000   70.0000   80.0000   10.0000";
    format!("{packed:12}  2025 09 {day:7.4}  {elements}  20251121  10.0  4.0  {name:56} MPC 1\n")
}

fn mpc() -> String {
    let asteroids = [
        ("00007", "     (7) Testa"),
        ("00077", "    (77) Testarossa"),
        ("01714", "  (1714) Sy"),
        ("02004", "  (2004) Smith"),
        ("A0001", "(100001) 1999 XY12"),
        ("a0001", "(360001)"),
        ("~000a", "(620036) 2001 AB"),
        ("K04M04N", "         2004 MN4"),
        ("K04M41N", "         2004 MN41"),
        ("K07Tf8A", ""),
        ("PLS2010", "         2010 P-L"),
        ("K10P00L", "         2010 PL"),
        ("_QC0aEM", ""),
    ];
    let comets = [
        ("0007P", "7P/Smith"),
        ("0073P", "73P/Roe-Doe"),
        ("0073P      b", "73P-B/Roe-Doe"),
        ("    CJ95O010", "C/1995 O1 (Hill-Top)"),
        ("    PJ94P01b", ""),
    ];
    let header = "ORBITS (MADE UP)\n\n  Prose, of 2025 Nov. 21.\nDes'n  H  G\n-------\n";
    let asteroids = asteroids.map(|(packed, name)| asteroid(packed, name));
    let comets = comets.map(|(packed, name)| comet(packed, name));
    format!("{header}{}\n{}", asteroids.concat(), comets.concat())
}

const CSV: &str =
    "\"full_name\",\"a\",\"e\",\"i\",\"om\",\"w\",\"ma\",\"epoch\",\"GM\",\"diameter\"
\"     7 Testa (A847 PA)\",1.5,.2,10,80,70,40,2461000.5,0.9,200
\"   73P/Roe-Doe 3\",1.5,.2,10,80,70,40,2461000.5,,
\"   73P/Roe-Doe 3-B\",1.5,.2,10,80,70,40,2461000.5,,
\"       (2004 MN4)\",1.5,.2,10,80,70,,2461000.5,,
";

const OBJECT: &str = r#"{"object": {"fullname": "7 Testa (A847 PA)", "des": "7", "spkid": "20000007",
 "des_alt": [{"pri": "A847 PA"}, {"des": "1950 AB"}]},
 "phys_par": [{"name": "diameter", "value": "200"}, {"name": "GM", "value": "0.9"}],
 "orbit": {"epoch": "2461000.5", "equinox": "J2000", "elements": [{"name": "e", "value": ".2"},
 {"name": "a", "value": "1.5"}, {"name": "i", "value": "10"}, {"name": "om", "value": "80"},
 {"name": "w", "value": "70"}, {"name": "ma", "value": "40"}, {"name": "tp", "value": null}]}}"#;

const QUERY: &str = r#"{"data": [["7", "Testa", 0.2, "1.5", "10", "80", "70", "40", 61000]],
 "fields": ["pdes", "name", "e", "a", "i", "om", "w", "ma", "epoch_mjd"], "count": 1}"#;

pub fn samples() -> Vec<String> {
    let lines = [
        asteroid("00007", "(7) Testa"),
        comet("    CJ95O010", "C/1995 O1 (Testa)"),
    ];
    [
        lines.to_vec(),
        [CSV, OBJECT, QUERY].map(str::to_owned).to_vec(),
    ]
    .concat()
}

#[test]
fn every_catalogue_gives_the_orbit() {
    for (sample, accuracy) in samples().iter().zip([1e-9, 2e-6, 1e-12, 1e-12, 1e-12]) {
        let body = find(sample, "testa");
        assert!(body.centre == 10 && (body.epoch.unwrap() - EPOCH).abs() < 2e-3);
        for days in [0.0, -300.0, 4000.0] {
            assert_true(&body, days, accuracy);
        }
    }
    for body in [find(CSV, "a847pa"), find(OBJECT, "1950 AB")] {
        assert_eq!(body.name, "7 Testa (A847 PA)");
        assert_eq!((body.mu, body.radius), (Some(0.9), Some(100.0)));
    }
}

#[test]
fn a_body_is_found_by_any_whole_name() {
    let file = open(mpc()).unwrap();
    for (name, spellings) in [
        (
            "(7) Testa",
            "TESTA|7|(7) testa|7 Testa|7 Testa (A847 PA)|00007|2000007|20000007",
        ),
        ("(1714) Sy", "1714 sy|sy"),
        ("(2004) Smith", "2004|2004 Smith"),
        ("(100001) 1999 XY12", "100001|A0001|1999xy12|J99X12Y"),
        ("(360001)", "360001|a0001"),
        ("(620036) 2001 AB", "~000a|20620036"),
        ("2004 MN4", "2004 MN4|2004mn4|(2004 MN4)|K04M04N|k04m04n"),
        ("2007 TA418", "2007 TA418|K07Tf8A"),
        ("2010 P-L", "2010 p-l|PLS2010"),
        ("2010 PL", "2010 PL"),
        ("2026 CZ6190", "2026 CZ6190"),
        ("7P/Smith", "7p|7P/Smith|0007P|7P/Smith 2"),
        ("73P/Roe-Doe", "73P"),
        ("73P-B/Roe-Doe", "73P-B|73P/Roe-Doe 3-B"),
        (
            "C/1995 O1 (Hill-Top)",
            "c/1995 o1|1995 O1|Hill-Top|hill top|CJ95O010|Hill-Top (C/1995 O1)",
        ),
        ("P/1994 P1-B", "P/1994 P1-B"),
    ] {
        for spelling in spellings.split('|') {
            assert_eq!(file.find(spelling).unwrap().expect(spelling).name, name);
        }
    }
    for absent in [
        "Test",
        "",
        "()",
        "8",
        "77 Testa",
        "2004 MN",
        "Hill",
        "C/2001 A1 (Smith)",
        "Prose",
    ] {
        assert!(file.find(absent).unwrap().is_none(), "{absent}");
    }
    assert_refused(&mpc(), "smith", "may be (2004) Smith, or 7P/Smith");
    assert_eq!(find(CSV, "73P").name, "73P/Roe-Doe 3");
    assert_eq!(find(CSV, "73p-b").name, "73P/Roe-Doe 3-B");
    assert_eq!(file.names().unwrap().len(), 18);
    assert!(file.only().unwrap().is_none());
    assert_eq!(
        open(QUERY).unwrap().only().unwrap().unwrap().name,
        "7 Testa"
    );
}

#[test]
fn a_damaged_record_is_an_error_only_when_it_is_asked_for() {
    let good = asteroid("00007", "(7) Testa");
    let bad = asteroid("00008", "(8) Mala");
    for (line, name, cause) in [
        (
            bad.replace("0.2000000", "0.2OOOOOO"),
            "mala",
            "line 2: the eccentricity is `0.2OOOOOO`",
        ),
        (
            bad.replace("0.2000000", "1.2000000"),
            "mala",
            "line 2: the semi-major axis",
        ),
        (
            bad.replace("K25BL", "K252V"),
            "mala",
            "line 2: cannot read the date",
        ),
        (
            bad.replace("  70.0", "70.0"),
            "mala",
            "line 2: the fields are not in the MPC's columns",
        ),
        (bad[..100].to_owned(), "8", "line 2: the line is cut short"),
        (good.replace("40.0", "41.0"), "7 Testa", "given twice"),
    ] {
        assert_refused(&(good.clone() + &line), name, cause);
    }
    assert_true(&find(&(good.repeat(2) + &bad[..50]), "7"), 0.0, 1e-9);
    let cut = &asteroid("K04M41N", "2004 MN41")[..174];
    assert!(open(cut).unwrap().find("2004 MN4").unwrap().is_none());

    assert_refused(CSV, "2004 MN4", "line 5: these have no value: ma or tp");
    assert_refused(&CSV.replace(",0.9,200", ""), "7", "line 2: 8 fields");
    assert_refused(&CSV.replace("2461000.5", "61000"), "7", "a Julian date");
    assert_refused(&OBJECT.replace("J2000", "B1950"), "7", "B1950");
    let missing = "line 1: these columns are missing: a or q; om; ma or tp";
    assert_refused("name,e,Q,i,w,epoch\n", "7", missing);
}

#[test]
fn columns_come_in_any_order_and_dialect() {
    let by_perihelion = format!("tp,w,om,i,q,e,pdes\n{},70,80,10,1.2,0.2,7", perihelion_jd());
    for text in [
        &by_perihelion,
        "Mine\n\nEPOCH.CAL;MA;W;OM;I;A;E;SPKID;\n2025-11-21,0;40;70;80;10;1,5;0,2;7;\r\n",
        "epoch_cal\tma\tperi\tnode\ti\tq\te\tpdes\n20251121.0\t400\t70\t80\t10\t1.2\t.2\t7",
    ] {
        assert_true(&find(text, "7"), 100.0, 1e-10);
    }
}

#[test]
fn open_orbits_keep_their_own_time_equations() {
    let text = "prefix,pdes,name,e,q,a,i,om,w,ma,tp,epoch
C,2025 A1,Barker,1,2,,30,0,0,,2461000.5,
C,2025 B1,,3,,-1,30,0,0,400,,2461000.5";
    let distance = |name, time| find(text, name).ephemeris.state_at(time).unwrap().r.norm() / AU;
    // A quarter turn from perihelion, a parabola is twice as far.
    let quarter = 4.0 / 3.0 * (2.0 * (2.0 * AU).powi(3) / Body::SUN.mu).sqrt();
    assert!((distance("C/2025 A1 (Barker)", EPOCH + quarter) - 4.0).abs() < 1e-11);
    let anomaly = ((distance("C/2025 B1", EPOCH) + 1.0) / 3.0).acosh();
    assert!(((3.0 * anomaly.sinh() - anomaly).to_degrees() - 400.0).abs() < 1e-9);
    assert!(distance("2025 B1", EPOCH + DAY) > distance("2025 B1", EPOCH));
}

#[test]
fn a_catalogue_of_many_blocks_keeps_its_lines_in_any_encoding() {
    let line = |number| asteroid(&format!("{number:05}"), &format!("({number})"));
    let text = (1..12_000).map(line).collect::<String>() + &line(12_000)[..60];
    let windows = text.replace('\n', "\r\n");
    let utf16 = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [
        text.replace('\n', "\r").into_bytes(),
        windows.into_bytes(),
        utf16,
    ] {
        let file = open(bytes).unwrap();
        assert_true(&file.find("11999").unwrap().unwrap(), 0.0, 1e-9);
        assert_eq!(file.names().unwrap().len(), 20);
        let start = format!("{}: line 12000: ", file.1.path().display());
        assert!(
            file.find("12000")
                .unwrap_err()
                .to_string()
                .starts_with(&start)
        );
    }
}
