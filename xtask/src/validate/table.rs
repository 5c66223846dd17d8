//! The reference tables: plain comma-separated text, with comments.

use std::collections::HashMap;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use periapse_astro_core::internal::text;

pub struct Row(HashMap<String, String>);

impl Row {
    pub fn text(&self, column: &str) -> &str {
        self.0.get(column).map_or("", String::as_str)
    }

    pub fn number(&self, column: &str) -> Result<f64> {
        text::number(self.text(column)).with_context(|| format!("a row has no number for {column}"))
    }
}

pub fn read(path: &Path) -> Result<Vec<Row>> {
    let content = text::read(path)?;
    let mut lines = content.lines().filter(|line| !line.starts_with('#'));
    let fields = |line: &str| line.split(',').map(str::to_owned).collect::<Vec<_>>();
    let names = fields(lines.next().unwrap_or_default());
    let row = |line| Row(names.iter().cloned().zip(fields(line)).collect());
    let rows: Vec<Row> = lines.map(row).collect();
    ensure!(!rows.is_empty(), "{} has no rows", path.display());
    Ok(rows)
}
