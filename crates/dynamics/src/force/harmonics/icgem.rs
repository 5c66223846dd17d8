//! The ICGEM file format.
//!
//! Version 2.0 gives a coefficient once for each interval of time. The interval that starts last
//! is used, since a mission is later than the data.
//!
//! # References
//! - Förste, Barthelmes and Ince, "The ICGEM-format", GFZ Potsdam.

use std::path::Path;

use periapse_astro_core::Error;
use periapse_astro_core::internal::text::{self, Numbers, words};

use super::GravityField;

/// Higher degrees in a file are left out. Near 1400 the recursion would overflow.
const MAX_DEGREE: usize = 1000;
const RECORD_KEYS: [&str; 6] = ["gfc", "gfct", "dot", "trnd", "asin", "acos"];

type Parsed<T> = Result<T, String>;
/// A line's number, and its text.
type Line<'a> = (usize, &'a str);

/// A coefficient's C and S.
#[derive(Clone, Copy)]
struct Term {
    pair: [f64; 2],
    /// The start of the interval in which it holds, as yyyymmdd.hhmm, if it has one.
    start: Option<f64>,
}

impl GravityField {
    /// Reads an ICGEM (`.gfc`) file, to degree 1000 at most.
    ///
    /// Each coefficient from degree 2 up must be there. A time-variable field is taken at its
    /// reference epoch: in version 2.0, the start of each coefficient's latest interval.
    ///
    /// # Errors
    /// If the file cannot be read, is malformed, or lacks a coefficient.
    pub fn load(path: impl AsRef<Path>) -> crate::Result<Self> {
        let path = path.as_ref();
        parse(&text::read(path)?, &path.display().to_string())
    }

    /// Reads the text of an ICGEM file, as [`Self::load`] does.
    ///
    /// # Errors
    /// If the text is malformed, or lacks a coefficient.
    pub fn parse(icgem: &str) -> crate::Result<Self> {
        parse(icgem, "the gravity field")
    }
}

fn parse(content: &str, name: &str) -> crate::Result<GravityField> {
    let error = |reason| Error::File {
        path: name.to_owned(),
        reason,
    };
    Ok(read_field(content).map_err(error)?)
}

fn keyword(line: &str) -> String {
    let first = words(line).next();
    first.unwrap_or_default().to_ascii_lowercase()
}

fn read_field(content: &str) -> Parsed<GravityField> {
    let mut lines = (1..).zip(content.lines());
    let header = Header::read(&mut lines)?;
    let kept = header.degree.min(MAX_DEGREE);
    let mut found: Vec<Vec<Option<Term>>> =
        (0..=kept).map(|degree| vec![None; degree + 1]).collect();
    let mut numbers = Numbers::default();
    for (number, line) in lines {
        let at_line = |reason| format!("line {number}: {reason}");
        let Some((degree, order, term)) =
            read_record(line, header.degree, &mut numbers).map_err(at_line)?
        else {
            continue;
        };
        let Some(slot) = found.get_mut(degree).map(|row| &mut row[order]) else {
            continue;
        };
        match (slot.map(|earlier| earlier.start), term.start) {
            (None, _) => *slot = Some(term),
            (Some(Some(earlier)), Some(start)) if start > earlier => *slot = Some(term),
            (Some(Some(earlier)), Some(start)) if start < earlier => {}
            _ => {
                return Err(at_line(format!(
                    "degree {degree}, order {order} is given twice"
                )));
            }
        }
    }
    let complete = |degree: usize, order: usize| match found[degree][order] {
        Some(term) if header.normalised => Ok(term.pair),
        Some(term) => Ok(term.pair.map(|value| normalise(value, degree, order))),
        None if degree < 2 => Ok([f64::from(degree == 0), 0.0]),
        None => Err(format!(
            "degree {degree}, order {order} is missing, though max_degree is {}: is the file cut short?",
            header.degree
        )),
    };
    let row = |degree| (0..=degree).map(|order| complete(degree, order)).collect();
    Ok(GravityField {
        mu: header.mu_m3_s2 * 1e-9,
        radius: header.radius_m * 1e-3,
        coefficients: (0..=kept).map(row).collect::<Parsed<_>>()?,
    })
}

struct Header {
    mu_m3_s2: f64,
    radius_m: f64,
    degree: usize,
    normalised: bool,
}

impl Header {
    fn read<'a>(lines: &mut impl Iterator<Item = Line<'a>>) -> Parsed<Self> {
        // Free text may come first, so a keyword's last line is the one that counts.
        let mut head = Vec::new();
        for (number, line) in lines {
            let key = keyword(line);
            if key.starts_with("end_of_head") {
                return Self::from_lines(&head);
            } else if key.starts_with("begin_of_head") {
                head.clear();
            }
            head.push((number, key, words(line).nth(1).unwrap_or_default()));
        }
        Err("this is not an ICGEM file: it has no end_of_head line".to_owned())
    }

    fn from_lines(head: &[(usize, String, &str)]) -> Parsed<Self> {
        let find = |name: &str| {
            let is_named = |key: &str| key == name || key.strip_prefix("earth_") == Some(name);
            let entry = head.iter().rev().find(|(_, key, _)| is_named(key));
            entry.map(|&(number, _, value)| (number, value))
        };
        let wrong = |name: &str, (number, value): Line<'_>, rule: &str| {
            format!("line {number}: {name} is \"{value}\", but must be {rule}")
        };
        let required = |name: &str| find(name).ok_or_else(|| format!("the header has no {name}"));
        let positive = |name: &str| {
            let entry = required(name)?;
            let value = Numbers::default()
                .read(entry.1)
                .ok()
                .filter(|&value| value > 0.0);
            value.ok_or_else(|| wrong(name, entry, "a positive number"))
        };
        let is = |entry: Line<'_>, word: &str| entry.1.eq_ignore_ascii_case(word);
        if let Some(entry) = find("product_type").filter(|&entry| !is(entry, "gravity_field")) {
            return Err(wrong("product_type", entry, "gravity_field"));
        }
        // Other keywords are free text, but to pass over this one would misread every coefficient.
        let misspelt = |(_, key, value): &&(usize, String, &str)| {
            key != "norm" && value.eq_ignore_ascii_case("unnormalized")
        };
        if let (None, Some((number, key, _))) = (find("norm"), head.iter().find(misspelt)) {
            return Err(format!(
                "line {number}: {}",
                text::unknown("key", key, ["norm"])
            ));
        }
        let degree = required("max_degree")?;
        Ok(Self {
            mu_m3_s2: positive("gravity_constant")?,
            radius_m: positive("radius")?,
            degree: degree
                .1
                .parse()
                .map_err(|_| wrong("max_degree", degree, "a whole number"))?,
            normalised: match find("norm") {
                Some(entry) if is(entry, "unnormalized") => false,
                Some(entry) if !is(entry, "fully_normalized") => {
                    return Err(wrong("norm", entry, "fully_normalized or unnormalized"));
                }
                _ => true,
            },
        })
    }
}

/// Degree, order and term; `None` for a line that holds no static coefficient.
fn read_record(
    line: &str,
    max_degree: usize,
    numbers: &mut Numbers,
) -> Parsed<Option<(usize, usize, Term)>> {
    let start = match keyword(line).as_str() {
        "gfc" => None,
        "gfct" => interval_start(line),
        "" | "dot" | "trnd" | "asin" | "acos" => return Ok(None),
        comment if comment.starts_with('#') => return Ok(None),
        other => return Err(text::unknown("key", other, RECORD_KEYS)),
    };
    let fields: Vec<&str> = words(line).skip(1).take(4).collect();
    let [degree, order, cosine, sine] = fields[..] else {
        return Err("a record needs a degree, an order, C and S".to_owned());
    };
    let index = |name: &str, field: &str, most: usize| {
        let value = field.parse().ok().filter(|&value: &usize| value <= most);
        value.ok_or_else(|| format!("the {name} is \"{field}\", but must be from 0 to {most}"))
    };
    let mut number = |name, field| {
        numbers
            .read(field)
            .map_err(|cause| format!("{name} {cause}"))
    };
    let degree = index("degree", degree, max_degree)?;
    let order = index("order", order, degree)?;
    let pair = [number("C", cosine)?, number("S", sine)?];
    Ok(Some((degree, order, Term { pair, start })))
}

/// The first of two dates, which follow C, S and any number of their errors.
fn interval_start(line: &str) -> Option<f64> {
    let date = |word| Numbers::default().read(word).ok();
    let mut dates = (words(line).skip(5).filter_map(date)).filter(|day| (1e7..1e8).contains(day));
    dates.next().filter(|_| dates.next().is_some())
}

/// Multiplies by √((n + m)! / ((n − m)! (2n + 1) (2 − δₘ₀))), a factor at a time against overflow.
fn normalise(value: f64, degree: usize, order: usize) -> f64 {
    let weight = (2 * degree + 1) as f64 * if order == 0 { 1.0 } else { 2.0 };
    let factors = (degree - order + 1..=degree + order).map(|factor| (factor as f64).sqrt());
    factors.fold(value / weight.sqrt(), |product, factor| product * factor)
}
