//! A smooth map from the real line onto `[0, 1]`, for methods that know no bounds.
//!
//! It is the identity in the middle and a parabola near each bound, and mirrors beyond. An optimum
//! on a bound becomes an ordinary stationary point, where clamping would make a plateau.

const MARGIN: f64 = 0.05;

#[inline]
pub(crate) fn fold(value: f64) -> f64 {
    const SPAN: f64 = 1.0 + 2.0 * MARGIN;
    let mut value = value;
    if !(-MARGIN - SPAN..=1.0 + MARGIN + SPAN).contains(&value) {
        value = (value + MARGIN).rem_euclid(2.0 * SPAN) - MARGIN;
    }
    fold_near(value)
}

/// [`fold`] for a value less than one span outside. It has no branches, so it vectorises.
#[inline]
fn fold_near(value: f64) -> f64 {
    let larger = |a: f64, b: f64| if a > b { a } else { b };
    let smaller = |a: f64, b: f64| if a < b { a } else { b };
    let value = larger(value, -2.0 * MARGIN - value);
    let value = smaller(value, 2.0 + 2.0 * MARGIN - value);
    let below = larger(MARGIN - value, 0.0);
    let above = larger(value - (1.0 - MARGIN), 0.0);
    value + (below * below - above * above) * (0.25 / MARGIN)
}

/// The point nearest the unit interval that folds onto `coordinate`.
pub(crate) fn unfold(coordinate: f64) -> f64 {
    let edge = |distance: f64| 2.0 * (MARGIN * distance.max(0.0)).sqrt() - MARGIN;
    if coordinate < MARGIN {
        edge(coordinate)
    } else if coordinate > 1.0 - MARGIN {
        1.0 - edge(1.0 - coordinate)
    } else {
        coordinate
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn folding_is_continuous_stays_inside_and_undoes_unfolding() {
        for step in -8000..8000 {
            let value = f64::from(step) * 1e-3;
            assert!((-1e-15..=1.0 + 1e-15).contains(&fold(value)));
            assert!((fold(value + 1e-3) - fold(value)).abs() < 1.001e-3);
        }
        for step in 0..=1000 {
            let coordinate = f64::from(step) * 1e-3;
            assert!((fold(unfold(coordinate)) - coordinate).abs() < 1e-15);
        }
    }
}
