use periapse_astro_core::internal::text::{self, Row, Table};
use periapse_astro_core::{Error, Result};

fn values(rows: Result<Vec<Row>>) -> Vec<Vec<f64>> {
    rows.unwrap().into_iter().map(|row| row.values).collect()
}

fn points(table: &str) -> Result<Vec<Row>> {
    Table::with_column(table, "x0").unwrap().rows(&["x0", "x1"])
}

#[track_caller]
fn assert_refused(rows: Result<Vec<Row>>, at: usize, cause: &str) {
    assert!(
        matches!(&rows, Err(Error::Line { line, reason }) if *line == at && reason.contains(cause)),
        "{rows:?}"
    );
}

#[test]
fn every_dialect_gives_the_same_rows() {
    for table in [
        "1 -1.5 2000\n2 3 4",
        "% made by hand\n\n  1   -1.5D0\t2.0e+3 # first\n\n# between\n2 3 4\n# END",
        "Catalogue of 2015, issue 2\nid,ra (deg),dec (deg)\n1, -1.5, 2000,\n,,\n2,3,4",
        "sep=;\n\"# a; b\";;\nid;ra;dec\n1;-1,5;2000\n2;3;4;;",
        "\"1\",\"-1,5\",\"2000\"\n2,3,4",
        "Table 1\n1\t-1,5\t2,0e3\n2\t3\t4",
        "1 | -1.5 | 2000\n2 | 3 | 4",
    ] {
        let expected = [[1.0, -1.5, 2000.0], [2.0, 3.0, 4.0]];
        assert_eq!(values(text::rows(table, 3)), expected, "{table}");
    }
}

#[test]
fn a_damaged_row_is_never_passed_over() {
    for (table, line, cause) in [
        ("title\n1 2.x 3\n4 5 6", 2, "field 2 is `2.x`"),
        ("l 2 3\n4 5 6", 1, "field 1"),
        ("1 2\n4 5 6", 1, "2 fields"),
        ("1 NaN NaN\n4 5 6", 1, "`NaN`"),
        ("1;n/a;n/a\n4;5;6", 1, "`n/a`"),
        ("1,,3\n4,5,6", 1, "field 2 is missing"),
        ("1,2,3\n#N/A,5,6", 2, "`#N/A`"),
        ("1 2 3\n\nthe end", 3, "2 fields"),
        ("1 2 3\nTotal 2 3", 2, "`Total`"),
        ("1,2,5,3,5", 1, "decimal commas"),
        ("1;2,5;3\n1.500;2;3", 2, "both points and commas"),
    ] {
        assert_refused(text::rows(table, 3), line, cause);
    }
}

#[test]
fn every_dialect_gives_the_same_named_columns() {
    for table in [
        "x0,x1\n-1.5,2000\n3,4",
        "My points\n\n# made by hand\nf, X1 , X0,\n9, 2D3 , -1.5,\n,,\n9,4,3",
        "note;x0;x1\n\"a\"\";b\";-1,5;2000\n5\" dish;3;4",
        "\"x0\",\"x1\"\n\"-1,5\",\"2000\"\n3,4",
        "x0\tx1\n-1,5\t2,0e3\n3\t4",
        "  x0   x1\n-1.5 2000\n 3    4",
    ] {
        assert_eq!(
            values(points(table)),
            [[-1.5, 2000.0], [3.0, 4.0]],
            "{table}"
        );
    }
}

#[test]
fn a_bad_table_names_the_line_and_the_cause() {
    for (table, line, cause) in [
        ("x0", 1, "no column x1"),
        ("x0,x1,x1", 1, "two columns"),
        ("x0,x1\n\n1", 3, "x1 is missing"),
        ("x0,x1\n1,nan", 2, "`nan`"),
        ("x0,x1\n1,5,2,5", 2, "decimal commas"),
        ("f,x0,x1\n\"a\nb\",1,2", 2, "quoted cell"),
        ("f x0 x1 g\n1 2 3", 2, "3 fields"),
        ("note,x0,x1\na,1,2\nb,3,4\nTotal:,4,6", 4, "totals"),
    ] {
        assert_refused(points(table), line, cause);
    }
}

#[test]
fn damage_to_one_character_never_loses_a_row() {
    let table = "id ra dec\n1 10.5 -20.25\n2 30.5 40.75\n";
    for (at, _) in table.char_indices().skip(10).filter(|&(_, c)| c != '\n') {
        for damage in ["", "x", " ", ",", ";", "\"", "é", "e", "-"] {
            let damaged = format!("{}{damage}{}", &table[..at], &table[at + 1..]);
            if let Ok(rows) = text::rows(&damaged, 3) {
                assert_eq!(rows.len(), 2, "{damaged}");
            }
        }
    }
}
