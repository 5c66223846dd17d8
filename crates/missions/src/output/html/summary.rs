//! The text that the command prints, set as tables.

use std::fmt::Write;
use std::ops::Range;

use super::markup::escape;

/// Each block between blank lines is a table with aligned columns, or lines of a label and a text.
pub fn html(summary: &str) -> String {
    let lines: Vec<&str> = summary.lines().map(str::trim_end).collect();
    let blocks = lines
        .split(|line| line.is_empty())
        .filter(|it| !it.is_empty());
    blocks
        .map(|block| table(block).unwrap_or_else(|| facts(block)))
        .collect()
}

fn table(block: &[&str]) -> Option<String> {
    let rows: Vec<Vec<char>> = block.iter().map(|line| line.chars().collect()).collect();
    let cell = |row: &[char], column: &Range<usize>| {
        let text: String = row.iter().take(column.end).skip(column.start).collect();
        text.trim().to_owned()
    };
    let columns = columns(&rows);
    if rows.len() < 2 || columns.len() < 3 {
        return None;
    }
    let is_numeric = |column: &Range<usize>| {
        let is_number = |text: String| text.is_empty() || text.parse::<f64>().is_ok();
        rows[1..].iter().all(|row| is_number(cell(row, column)))
    };
    let classes: Vec<_> = (columns.iter())
        .map(|column| if is_numeric(column) { "number" } else { "text" })
        .collect();
    let mut html = "<div class=\"table\"><table>\n".to_owned();
    for (index, row) in rows.iter().enumerate() {
        let tag = if index == 0 { "th" } else { "td" };
        html += "<tr>";
        for (column, class) in columns.iter().zip(&classes) {
            let text = escape(&cell(row, column));
            let _ = write!(html, "<{tag} class=\"{class}\">{text}</{tag}>");
        }
        html += "</tr>\n";
    }
    Some(html + "</table></div>\n")
}

/// The spans between gaps of two or more spaces that run through every row.
fn columns(rows: &[Vec<char>]) -> Vec<Range<usize>> {
    let width = rows.iter().map(Vec::len).max().unwrap_or(0);
    let is_used = |at: &usize| {
        rows.iter()
            .any(|row| row.get(*at).is_some_and(|&c| c != ' '))
    };
    let used: Vec<usize> = (0..width).filter(is_used).collect();
    let spans = used.chunk_by(|a, b| b - a <= 2);
    spans
        .map(|span| span[0]..span[span.len() - 1] + 1)
        .collect()
}

fn facts(block: &[&str]) -> String {
    let mut html = "<dl>\n".to_owned();
    for line in block {
        let (label, text) = line.split_once("  ").unwrap_or(("", line));
        let _ = writeln!(
            html,
            "<dt>{}</dt><dd>{}</dd>",
            escape(label),
            escape(text.trim())
        );
    }
    html + "</dl>\n"
}

#[cfg(test)]
mod tests {
    #[test]
    fn columns_become_cells_and_labels_become_terms() {
        let html = super::html(
            "event   date (UTC)        Δv km/s\n\
             launch  1977-08-20 14:29   9.7000\n\
             <b>     1979-07-09 22:29\n\n\
             total Δv   9.7 km/s\n",
        );
        for part in [
            "<th class=\"text\">date (UTC)</th><th class=\"number\">Δv km/s</th>",
            "<td class=\"text\">1977-08-20 14:29</td><td class=\"number\">9.7000</td>",
            "<td class=\"text\">&lt;b&gt;</td>",
            "<dt>total Δv</dt><dd>9.7 km/s</dd>",
        ] {
            assert!(html.contains(part), "{part} is not in {html}");
        }
    }
}
