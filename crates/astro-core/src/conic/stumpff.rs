//! Stumpff's functions cₙ(z) = Σ (−z)ᵏ / (n + 2k)!, for any z.
//!
//! Kepler's equation, in `universal`, has a faster form for SIMD lanes: it needs only c₀ to c₃,
//! over a bounded z.

/// Enough for |z| up to `SERIES_LIMIT`.
const TERMS: u32 = 12;
/// Beyond this the closed forms no longer cancel.
const SERIES_LIMIT: f64 = 4.0;

/// c₀ to c₅.
pub fn stumpff(z: f64) -> [f64; 6] {
    if z.abs() <= SERIES_LIMIT {
        // n! cₙ.
        let series = |n: u32| {
            let ratio = |k: u32| z / f64::from((n + 2 * k - 1) * (n + 2 * k));
            (1..TERMS).rev().fold(1.0, |sum, k| 1.0 - sum * ratio(k))
        };
        let (c4, c5) = (series(4) / 24.0, series(5) / 120.0);
        let (c2, c3) = (0.5 - z * c4, 1.0 / 6.0 - z * c5);
        return [1.0 - z * c2, 1.0 - z * c3, c2, c3, c4, c5];
    }
    let half = 0.5 * z.abs().sqrt();
    let (sin, cos) = if z > 0.0 {
        half.sin_cos()
    } else {
        (half.sinh(), half.cosh())
    };
    let (c1, c2) = (sin * cos / half, 0.5 * (sin / half).powi(2));
    let c3 = (1.0 - c1) / z;
    [
        1.0 - z * c2,
        c1,
        c2,
        c3,
        (0.5 - c2) / z,
        (1.0 / 6.0 - c3) / z,
    ]
}
