//! A smooth map from the real line onto `[0, 1]`, for methods that know no bounds.
//!
//! It is the identity in the middle and a parabola near each bound, and mirrors beyond. An optimum
//! on a bound becomes an ordinary stationary point, where clamping would make a plateau.

const MARGIN: f64 = 0.05;

/// It has no branches, so that loops over it vectorise.
#[inline(always)]
pub(crate) fn fold(value: f64) -> f64 {
    const PERIOD: f64 = 2.0 + 4.0 * MARGIN;
    /// Adding this and taking it away again rounds to a whole number.
    const ROUNDER: f64 = 1.5 * (1u64 << 52) as f64;
    let larger = |a: f64, b: f64| if a > b { a } else { b };
    let periods = (value + MARGIN) * PERIOD.recip() + ROUNDER - ROUNDER;
    let value = value - periods * PERIOD;
    let value = larger(value, -2.0 * MARGIN - value);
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
