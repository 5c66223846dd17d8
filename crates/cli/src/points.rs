//! Tables of decision vectors, as scripts and spreadsheets write them.

use periapse_astro_core::text;

/// A line number, from one, and what is wrong there.
type Failure = (usize, String);

/// Each row's line, and its columns `x0` to `x{dimension - 1}`. Other columns are passed over.
pub fn parse(table: &str, dimension: usize) -> Result<Vec<(usize, Vec<f64>)>, Failure> {
    let mut lines = (1..)
        .zip(table.lines())
        .filter(|(_, line)| !line.trim_start().starts_with('#'));
    let header_in = |(number, line): (usize, &str)| {
        b",;\t| ".iter().find_map(|&delimiter| {
            let names: Vec<_> = fields(line, delimiter)
                .iter()
                .map(|name| name.to_lowercase())
                .collect();
            names
                .contains(&"x0".to_owned())
                .then_some((number, delimiter, names))
        })
    };
    let Some((header_line, delimiter, names)) = lines.find_map(header_in) else {
        return Err((1, "no header row names the columns x0, x1, ...".to_owned()));
    };
    let columns = columns(&names, dimension).map_err(|message| (header_line, message))?;

    let mut decimal_mark = None;
    let mut points = Vec::new();
    for (line, row) in lines {
        let row = fields(row, delimiter);
        if row.iter().all(String::is_empty) {
            continue;
        }
        if row.iter().skip(names.len()).any(|field| !field.is_empty()) {
            let message = format!("{} fields, but the header has {}", row.len(), names.len());
            return Err((
                line,
                message + "; with decimal commas, separate fields by semicolons",
            ));
        }
        let value = |(index, &column): (usize, &usize)| {
            let field = row.get(column).map_or("", String::as_str);
            number(field, &mut decimal_mark).map_err(|cause| (line, format!("x{index} {cause}")))
        };
        points.push((
            line,
            columns
                .iter()
                .enumerate()
                .map(value)
                .collect::<Result<_, _>>()?,
        ));
    }
    Ok(points)
}

fn fields(line: &str, delimiter: u8) -> Vec<String> {
    let unquoted = |field: &str| field.trim().trim_matches('"').trim().to_owned();
    if delimiter == b' ' {
        return line.split_whitespace().map(unquoted).collect();
    }
    if !line.contains('"') {
        return line.split(char::from(delimiter)).map(unquoted).collect();
    }
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(delimiter)
        .has_headers(false)
        .from_reader(line.as_bytes());
    reader
        .records()
        .flatten()
        .take(1)
        .flat_map(|record| record.iter().map(unquoted).collect::<Vec<_>>())
        .collect()
}

fn columns(names: &[String], dimension: usize) -> Result<Vec<usize>, String> {
    let needed = format!("this scenario has the variables x0 to x{}", dimension - 1);
    if names.contains(&format!("x{dimension}")) {
        return Err(format!("there is a column x{dimension}, but {needed}"));
    }
    let column = |index| {
        let name = format!("x{index}");
        let mut places = (0..names.len()).filter(|&place| names[place] == name);
        match (places.next(), places.next()) {
            (Some(place), None) => Ok(place),
            (None, _) => Err(format!("there is no column {name}, but {needed}")),
            _ => Err(format!("there are two columns {name}")),
        }
    };
    (0..dimension).map(column).collect()
}

/// A table keeps to one decimal mark: were there two, one might separate thousands.
fn number(field: &str, decimal_mark: &mut Option<char>) -> Result<f64, String> {
    if field.is_empty() {
        return Err("is missing".to_owned());
    }
    let mut marks = field.chars().filter(|c| matches!(c, '.' | ','));
    if marks.any(|mark| *decimal_mark.get_or_insert(mark) != mark) {
        return Err(format!(
            "is `{field}`, but the table has both points and commas in its numbers: use one as \
             the decimal mark, and no thousands separator"
        ));
    }
    text::number(&field.replace(',', "."))
        .ok_or_else(|| format!("is `{field}`, not a finite number"))
}

#[cfg(test)]
mod tests {
    use super::parse;

    #[test]
    fn every_dialect_gives_the_same_points() {
        for table in [
            "x0,x1\n-1.5,2000\n3,4",
            "My points\n\n# made by hand\nf, X1 , X0,\n9, 2D3 , -1.5,\n,,\n9,4,3",
            "note;x0;x1\n\"a;b\";-1,5;2000\n;3;4",
            "\"x0\",\"x1\"\n\"-1,5\",\"2000\"\n3,4",
            "x0\tx1\n-1,5\t2,0e3\n3\t4",
            "  x0   x1\n-1.5 2000\n 3    4",
        ] {
            let points: Vec<_> = parse(table, 2)
                .unwrap()
                .into_iter()
                .map(|row| row.1)
                .collect();
            assert_eq!(points, [[-1.5, 2000.0], [3.0, 4.0]], "{table}");
        }
    }

    #[test]
    fn a_bad_table_names_the_line_and_the_cause() {
        for (table, line, cause) in [
            ("1,2", 1, "no header"),
            ("x0,x2", 1, "column x2"),
            ("x0", 1, "no column x1"),
            ("x0,x1,x1", 1, "two columns"),
            ("x0,x1\n\n1", 3, "x1 is missing"),
            ("x0,x1\n1,nan", 2, "`nan`"),
            ("x0,x1\n1,5,2,5", 2, "decimal commas"),
            ("x0;x1\n1,5;2\n1.500;2", 3, "both points and commas"),
        ] {
            let failure = parse(table, 2).unwrap_err();
            assert!(
                failure.0 == line && failure.1.contains(cause),
                "{failure:?}"
            );
        }
    }
}
