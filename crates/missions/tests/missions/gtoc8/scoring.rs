//! The score and the catalogue.

use periapse_astro_core::Vector3;
use periapse_missions::gtoc8::{Catalogue, Triangle, repeat_weight};

use super::fixture::catalogue;

#[test]
fn repeats_are_weighted_as_in_table_3_of_the_statement() {
    for (heights, weights) in [
        ([10e3, 30e3, 95e3], [1, 3, 6]),
        ([100e3, 30e3, 10e3], [1, 3, 6]),
        ([100e3, 10e3, 40e3], [1, 3, 1]),
        ([10e3, 20e3, 30e3], [1, 1, 3]),
        ([10e3, 20e3, 29e3], [1, 1, 1]),
    ] {
        assert_eq!(
            [0, 1, 2].map(|seen| repeat_weight(&heights[..seen], heights[seen])),
            weights
        );
        assert_eq!(repeat_weight(&heights, 1e6), 0);
    }
}

#[test]
fn a_triangle_has_its_smallest_altitude_and_two_normals() {
    let triangle = Triangle::of(&[Vector3::zeros(), Vector3::x() * 3.0, Vector3::y() * 4.0]);
    assert_eq!((triangle.height, triangle.normal), (2.4, Vector3::z()));
    assert!(
        (triangle.pointing_error(&Vector3::new(0.0, 0.6, -0.8)) - 0.8_f64.acos()).abs() < 1e-15
    );
    let line = Triangle::of(&[Vector3::zeros(), Vector3::x(), Vector3::x() * 2.0]);
    assert!(line.height == 0.0 && line.pointing_error(&Vector3::z()) > 1.5);
}

#[test]
fn a_catalogue_is_read_as_published() {
    let read = catalogue("% ID RA DEC\n  16  -90.0  -60.0\n   2  0.0  0.0\n").unwrap();
    let source = read.source(16).unwrap();
    assert!((source.direction - Vector3::new(0.0, -0.5, -0.75_f64.sqrt())).norm() < 1e-15);
    assert!((source.weight - 0.45).abs() < 1e-15 && read.sources()[0].weight == 1.2);
    assert!(!read.is_official() && read.source(3).is_none());
    for (text, cause) in [
        ("% nothing\n", "lists no source"),
        ("1 0 0\n1 5 5\n", ":2: source 1 is listed twice"),
        ("1.5 0 0\n", ":1: the id is 1.5"),
        ("1 0 91\n", ":1: the declination is 91"),
        ("1 400 0\n", ":1: the right ascension is 400"),
    ] {
        let message = catalogue(text).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn the_generated_catalogue_covers_the_sky_evenly() {
    let generated = Catalogue::generated();
    let sources = generated.sources();
    let mean_weight = sources.iter().map(|source| source.weight).sum::<f64>() / 420.0;
    let centre: Vector3<f64> = sources.iter().map(|source| source.direction).sum();
    assert!(sources.len() == 420 && !generated.is_official());
    assert!((mean_weight - (0.2 + 2.0 / 3.0)).abs() < 1e-4 && centre.norm() < 1.0);
}
