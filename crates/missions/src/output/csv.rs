//! The missions' tables, as CSV.

use std::fmt::Write;

/// Each number has the fewest digits that give it back exactly.
pub(crate) fn numbers<Row: IntoIterator<Item = f64>>(
    header: &str,
    rows: impl IntoIterator<Item = Row>,
) -> String {
    let mut table = format!("{header}\n");
    for row in rows {
        for value in row {
            let _ = match value == 0.0 || (1e-5..1e16).contains(&value.abs()) {
                true => write!(table, "{value},"),
                false => write!(table, "{value:e},"),
            };
        }
        table.pop();
        table.push('\n');
    }
    table
}

/// A cell that a spreadsheet shows as text, and never runs as a formula.
pub(crate) fn text(text: &str) -> String {
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@']);
    let text = format!("{}{text}", if is_formula { "'" } else { "" });
    if text.contains([',', ';', '"', '\t', '\n', '\r']) {
        format!("\"{}\"", text.replace('"', "\"\""))
    } else {
        text
    }
}
