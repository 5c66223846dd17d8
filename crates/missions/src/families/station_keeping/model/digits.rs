//! How a number is shown, in a table or a failure.

/// Three significant digits, or all those before the point.
pub fn three_digits(value: f64) -> String {
    if value == 0.0 {
        "0".to_owned()
    } else if (1e-4..1e9).contains(&value) {
        format!("{value:.*}", (2.0 - value.log10().floor()) as usize)
    } else {
        format!("{value:.2e}")
    }
}
