//! The hypervolume indicator.

use super::checked_rows;
use crate::error::{Error, within};

/// The volume that the points dominate and that `reference` bounds. Larger is better.
///
/// It is exact. Points that are not below the reference in every objective add nothing. The time
/// is `n log n` for two objectives, about `n²` for three, and grows steeply beyond.
///
/// # Errors
/// If there are more than 8 objectives, or a point differs in length from `reference`, or any value
/// is not finite.
///
/// # References
/// - While, Bradstreet and Barone (2012), A fast way of calculating exact hypervolumes.
pub fn hypervolume<P: AsRef<[f64]>>(points: &[P], reference: &[f64]) -> Result<f64, Error> {
    within(
        "the number of objectives of a hypervolume",
        reference.len(),
        1..=8,
    )?;
    if !reference.iter().all(|value| value.is_finite()) {
        let value = format_args!("{reference:?}");
        return Err(Error::setting(
            "the reference point",
            value,
            "it must be finite",
        ));
    }
    let inside = checked_rows(points, Some(reference.len()))?
        .into_iter()
        .filter(|row| {
            row.iter()
                .zip(reference)
                .all(|(value, limit)| value < limit)
        });
    Ok(volume(inside.map(<[f64]>::to_vec).collect(), reference))
}

fn volume(mut points: Vec<Vec<f64>>, reference: &[f64]) -> f64 {
    let last = reference.len() - 1;
    points.sort_by(|a, b| a[last].total_cmp(&b[last]));
    match last {
        0 => return points.first().map_or(0.0, |point| reference[0] - point[0]),
        1 => return area(&points, reference),
        _ => {}
    }
    // Each point adds a prism: its height, times the part of its base that no lower point covers.
    let covers = |a: &[f64], b: &[f64]| a.iter().zip(b).all(|(a, b)| a <= b);
    let mut bases: Vec<&[f64]> = Vec::new();
    let mut total = 0.0;
    for point in &points {
        let base = &point[..last];
        if bases.iter().any(|lower| covers(lower, base)) {
            continue;
        }
        let overlap = |lower: &&[f64]| lower.iter().zip(base).map(|(a, b)| a.max(*b)).collect();
        let covered = volume(bases.iter().map(overlap).collect(), &reference[..last]);
        let whole: f64 = base
            .iter()
            .zip(reference)
            .map(|(value, limit)| limit - value)
            .product();
        total += (reference[last] - point[last]) * (whole - covered);
        bases.retain(|lower| !covers(base, lower));
        bases.push(base);
    }
    total
}

/// For points in rising order of their second objective.
fn area(points: &[Vec<f64>], reference: &[f64]) -> f64 {
    let (mut total, mut edge) = (0.0, reference[0]);
    for point in points {
        if point[0] < edge {
            total += (edge - point[0]) * (reference[1] - point[1]);
            edge = point[0];
        }
    }
    total
}
