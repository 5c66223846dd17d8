use periapse_astro_core::simd::Vec3;
use periapse_astro_core::{Body, Orientation, Vector3, frame};
use periapse_dynamics::Propagator;
use periapse_dynamics::force::{Force, GravityField, Harmonics, J2, Point};
use periapse_dynamics::integrate::Model;
use rand::Rng;

use crate::assert_jacobian;

const OBLATE: &str = "The radius of this made-up body is Earth's.
begin_of_head ====
earth_gravity_constant 0.4D+15
radius   6.4e6
max_degree 2
norm unnormalized
end_of_head ====
gfc 2 0 -1.0d-3 0.0 1e-9 0.0
gfct 2 1 0 0 0 0 20050101
trnd 2 1 1e-11 0
gfc 2 2 0 0
";

fn acceleration(force: &impl Force, time: f64, r: Vector3<f64>) -> Vector3<f64> {
    force
        .acceleration(&Point::new(time, r.into(), Vec3::new(0.0, 0.0, 0.0), 1.0))
        .into()
}

/// The field of a unit mass at `distance` from the origin on the equator, at `longitude`.
fn displaced_mass(degree: usize, distance: f64, longitude: f64) -> GravityField {
    let mut text = format!(
        "gravity_constant 1e9\nradius 1e3\nmax_degree {degree}\nnorm unnormalized\nend_of_head\n"
    );
    let product =
        |from: usize, to: usize, step| (from..=to).step_by(step).map(|k| k as f64).product::<f64>();
    for (n, m) in (0..=degree).flat_map(|n| (0..=n).map(move |m| (n, m))) {
        // The addition theorem, with Pₙₘ(0) = ±(n + m − 1)!!/(n − m)!!.
        let sign = [1.0, 0.0, -1.0, 0.0][(n - m) % 4];
        let legendre = sign * product(1, (n + m).max(1) - 1, 2) / product(2, n - m, 2);
        let size = legendre * distance.powi(n as i32) / product(n - m + 1, n + m, 1);
        let (size, angle) = (if m == 0 { size } else { 2.0 * size }, m as f64 * longitude);
        text += &format!(
            "gfc {n} {m} {:e} {:e}\n",
            size * angle.cos(),
            size * angle.sin()
        );
    }
    GravityField::parse(&text).unwrap()
}

#[test]
fn degree_fifty_sums_to_the_pull_of_a_displaced_mass() {
    let force = Harmonics::new(
        &displaced_mass(50, 0.5, 0.7),
        50,
        Orientation::about_z(0.1, 0.02),
    )
    .unwrap();
    let mass = frame::direction(0.7 + 0.1 + 0.02 * 30.0, 0.0) * 0.5;
    for r in [
        [1.1, 0.3, -0.2],
        [0.2, 1.2, 0.0],
        [0.0, 0.0, 1.1],
        [-0.5, -0.6, 0.9],
    ]
    .map(Vector3::<f64>::from)
    {
        let expected = r / r.norm().powi(3) - (r - mass) / (r - mass).norm().powi(3);
        assert!(
            (acceleration(&force, 30.0, r) - expected).norm() < 1e-13,
            "{r}"
        );
    }
    let (model, state) = (Propagator::new(force), [1.1, 0.3, -0.2, 0.0, 0.0, 0.0, 1.0]);
    assert_jacobian(
        &model.jacobian(5.0, &state),
        |y| model.derivative(5.0, &y),
        state,
        [1e-5; 7],
    );
}

#[test]
fn degree_two_is_j2_about_the_bodys_pole() {
    let (field, orientation) = (GravityField::parse(OBLATE).unwrap(), Body::MOON.orientation);
    let force = Harmonics::new(&field, 2, orientation).unwrap();
    let j2 = J2::new(4e5, 6400.0, 1e-3).pole(orientation.pole(1e8));
    let r = Vector3::new(4000.0, -3000.0, 5000.0);
    assert!((acceleration(&force, 1e8, r) - acceleration(&j2, 1e8, r)).norm() < 1e-18);
    assert!(Harmonics::new(&field, 3, orientation).is_err());
}

#[test]
fn version_two_gives_the_latest_interval() {
    let file = |errors: &str, starts: [&str; 3]| {
        let mut text = "format icgem2.0\ngravity_constant 4e14\nradius 6.4e6\nmax_degree 2\n\
                        end_of_head\ngfc 2 1 0 0\ngfc 2 2 0 0\n"
            .to_owned();
        for (value, start) in ["-1e-4", "-2e-4", "-3e-4"].into_iter().zip(starts) {
            let rest = format!("0 {errors} {start} 20500101.0000");
            text += &format!("gfct 2 0 {value} {rest}\ntrnd 2 0 1e-11 {rest}\n");
            text += &format!("acos 2 0 1e-10 {rest} 1.0\nasin 2 0 1e-10 {rest} 0.5\n");
        }
        GravityField::parse(&text)
    };
    for errors in ["", "1e-12 0", "1e-12 0 2e-12 0"] {
        let field = file(errors, ["20041226.0000", "20041226.0100", "19500101.0000"]).unwrap();
        assert_eq!(field.coefficients(2, 0), Some([-2e-4, 0.0]));
    }
    for last in ["20100101", ""] {
        let error = file("", ["20000101", "20100101", last]).unwrap_err();
        assert!(
            error
                .to_string()
                .contains("line 16: degree 2, order 0 is given twice")
        );
    }
}

#[test]
fn a_spreadsheets_dialect_gives_the_same_field() {
    let respelt = OBLATE.replace(' ', ";").replace('.', ",").to_uppercase();
    let read = |text: &str| format!("{:?}", GravityField::parse(text).unwrap());
    assert_eq!(read(&respelt), read(OBLATE));
}

#[test]
fn a_damaged_file_is_refused_with_its_line() {
    for (from, to, cause) in [
        ("end_of_head", "", "no end_of_head"),
        ("6.4e6", "6,400.0", "line 4: radius is \"6,400.0\""),
        ("norm un", "nrom un", "line 6: unknown key `nrom`"),
        ("earth_gravity", "lunar", "no gravity_constant"),
        ("unnormalized", "schmidt", "line 6: norm"),
        ("-1.0d-3", "NaN", "line 8: C is `NaN`, not a finite number"),
        ("gfc 2 2 0 0", "", "degree 2, order 2 is missing"),
        ("gfc 2 2 0 0", "gfc 2 2 0", "line 11: a record needs"),
        ("gfc 2 2", "gfc 2 3", "the order is \"3\""),
        ("gfc 2 2", "gfc 2 0", "given twice"),
        (
            "max_degree 2",
            "max_degree 99999999999",
            "degree 3, order 0 is missing",
        ),
    ] {
        let message = GravityField::parse(&OBLATE.replace(from, to))
            .unwrap_err()
            .to_string();
        assert!(message.contains(cause), "{message}");
    }
    assert!(
        GravityField::load("no such file.gfc")
            .unwrap_err()
            .to_string()
            .contains("no such file.gfc")
    );
}

#[test]
fn a_file_damaged_at_random_is_refused_or_gives_a_finite_force() {
    let scraps = ["", "-", "0", "9e99", "nan", "\n", " ", ";", ",", "é", "."];
    let orientation = Body::EARTH.orientation;
    let (mut rng, mut refused) = (crate::rng(7), 0);
    for _ in 0..3000 {
        let mut text = OBLATE.to_owned();
        let start = text.floor_char_boundary(rng.random_range(0..text.len()));
        let end = text.floor_char_boundary(start + rng.random_range(0..4));
        text.replace_range(start..end, scraps[rng.random_range(0..scraps.len())]);
        match GravityField::parse(&text).and_then(|field| Harmonics::new(&field, 2, orientation)) {
            Ok(force) => {
                let pull = acceleration(&force, 0.0, Vector3::new(7000.0, 100.0, 900.0));
                assert!(pull.iter().all(|part| part.is_finite()), "{text}");
            }
            Err(_) => refused += 1,
        }
    }
    assert!((500..2900).contains(&refused), "{refused}");
}
