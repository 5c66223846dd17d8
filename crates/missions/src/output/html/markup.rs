//! Text and numbers as they stand in HTML and SVG.

/// Text that cannot be taken for markup, in an element or a quoted attribute.
pub fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '&' => escaped += "&amp;",
            '<' => escaped += "&lt;",
            '>' => escaped += "&gt;",
            '"' => escaped += "&quot;",
            '\n' | '\t' => escaped.push(c),
            // XML has no way to write these.
            _ if c.is_control() || matches!(c, '\u{FFFE}' | '\u{FFFF}') => escaped.push('\u{FFFD}'),
            _ => escaped.push(c),
        }
    }
    escaped
}

/// `value` rounded to so many significant figures.
pub fn rounded(value: f64, figures: usize) -> f64 {
    format!("{value:.*e}", figures - 1).parse().unwrap_or(value)
}

/// `value` to at most so many figures, as it would be printed in a paper.
pub fn number(value: f64, figures: usize) -> String {
    // Adding zero clears a negative zero.
    let value = rounded(value, figures) + 0.0;
    let is_plain = value == 0.0 || (1e-4..1e7).contains(&value.abs());
    let text = match format!("{value:e}").split_once('e') {
        Some(("1", exponent)) if !is_plain => format!("10{}", raised(exponent)),
        Some((mantissa, exponent)) if !is_plain => format!("{mantissa}×10{}", raised(exponent)),
        _ => grouped(&value.to_string()),
    };
    text.replace('-', "−")
}

/// With thin spaces between the thousands of a long whole part.
fn grouped(plain: &str) -> String {
    let mut text = plain.to_owned();
    let first = usize::from(plain.starts_with('-'));
    let point = plain.find('.').unwrap_or(plain.len());
    if point - first > 4 {
        for at in (first + 1..=point - 3).rev().step_by(3) {
            text.insert(at, '\u{202F}');
        }
    }
    text
}

fn raised(exponent: &str) -> String {
    let raise = |c: char| {
        c.to_digit(10)
            .and_then(|at| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(at as usize))
    };
    exponent.chars().map(|c| raise(c).unwrap_or('⁻')).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_printed_as_in_a_paper() {
        for (value, text) in [
            (9.706_123_4, "9.70612"),
            (-0.0, "0"),
            (-1_581_950.2, "−1\u{202F}581\u{202F}950"),
            (250_000.0, "250\u{202F}000"),
            (1997.0, "1997"),
            (1.46e8, "1.46×10⁸"),
            (1e-12, "10⁻¹²"),
        ] {
            assert_eq!(number(value, 6), text);
        }
    }
}
