//! TOML with line numbers, forgiving of letter case and strict about unknown names.

use std::cell::RefCell;
use std::fmt::Display;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

pub(crate) use periapse_astro_core::internal::text::unknown;
use periapse_astro_core::{check, time};
use serde::de::DeserializeOwned;
use toml::de::{DeTable, DeValue, Deserializer};
use toml::{Spanned, Value};

use super::fault::{self, Fault};
use crate::output::add_new;
use crate::{Error, Result};

const MAX_BYTES: usize = 1 << 20;
/// The keys that every kind of scenario has.
const HEADER_KEYS: [&str; 5] = ["format_version", "name", "description", "kind", "search"];
/// The keys that name bodies, which may go by number.
const BODY_KEYS: [&str; 4] = ["from", "to", "via", "body"];

/// A name that is looked up in any letter case.
pub(crate) type Name = Spanned<String>;

/// `[lowest, highest]`, or one number for both.
#[derive(Clone, Copy, serde::Deserialize)]
#[serde(
    untagged,
    expecting = "expected [lowest, highest], or one number for both"
)]
pub(crate) enum Range<T = f64> {
    Between([T; 2]),
    Fixed(T),
}

impl<T: Copy> From<Range<T>> for RangeInclusive<T> {
    fn from(range: Range<T>) -> Self {
        match range {
            Range::Between([low, high]) => low..=high,
            Range::Fixed(value) => value..=value,
        }
    }
}

pub(crate) struct Document<'a> {
    source: &'a str,
    origin: &'a str,
    table: Spanned<DeTable<'a>>,
    /// That of the scenario's file.
    pub(super) folder: Option<&'a Path>,
    warnings: RefCell<Vec<String>>,
}

impl<'a> Document<'a> {
    pub fn parse(source: &'a str, origin: &'a str) -> Result<Self> {
        let mut document = Self {
            source,
            origin,
            table: Spanned::new(0..0, DeTable::new()),
            folder: None,
            warnings: RefCell::default(),
        };
        if source.len() > MAX_BYTES {
            return Err(document.error(None, "the scenario is over the limit of 1 MiB"));
        }
        let mut table = DeTable::parse(source).map_err(|error| document.explain(&error))?;
        document.fold_keys(table.get_mut(), false)?;
        document.table = table;
        Ok(document)
    }

    /// Puts keys in lower case, but for the names under `[bodies]`.
    fn fold_keys(&self, table: &mut DeTable<'a>, are_names: bool) -> Result<()> {
        for (mut key, mut value) in std::mem::take(table) {
            if !are_names {
                *key.get_mut() = key.get_ref().to_lowercase().into();
            }
            self.fold_value(value.get_mut(), key.get_ref() == "bodies")?;
            if key.get_ref() == "search" {
                fold_text(value.get_mut());
            }
            if !are_names && BODY_KEYS.contains(&key.get_ref().as_ref()) {
                numbers_to_text(value.get_mut());
            }
            if let Some((twin, _)) = table.get_key_value(&key) {
                let later = std::cmp::max_by_key(twin.span(), key.span(), |span| span.start);
                return Err(self.error(
                    Some(later),
                    format!("the key `{}` is given twice", key.get_ref()),
                ));
            }
            table.insert(key, value);
        }
        Ok(())
    }

    fn fold_value(&self, value: &mut DeValue<'a>, has_names: bool) -> Result<()> {
        match value {
            DeValue::Table(table) => self.fold_keys(table, has_names),
            DeValue::Array(items) => items
                .iter_mut()
                .try_for_each(|item| self.fold_value(item.get_mut(), false)),
            _ => Ok(()),
        }
    }

    /// Whether a table under `[bodies]` has a `file`.
    pub(super) fn names_files(&self) -> bool {
        let bodies = self.table.get_ref().get("bodies");
        let tables = bodies.and_then(|bodies| bodies.get_ref().as_table());
        let forces = self.table.get_ref().get("forces");
        (tables.into_iter().flatten()).any(|(_, body)| body.get_ref().get("file").is_some())
            || forces.is_some_and(|it| it.get_ref().get("lunar_field").is_some())
    }

    /// A file that the scenario names: beside it, or failing that from the working folder.
    pub fn path_of(&self, file: &Path) -> PathBuf {
        let beside = self.folder.map(|folder| folder.join(file));
        (beside.filter(|path| path.exists() || !file.exists())).unwrap_or_else(|| file.to_owned())
    }

    /// Keeps what is doubtful in the scenario or its inputs, for every result of it.
    pub fn warn(&self, warnings: impl IntoIterator<Item = String>) {
        add_new(&mut self.warnings.borrow_mut(), warnings);
    }

    pub fn into_warnings(self) -> Vec<String> {
        self.warnings.into_inner()
    }

    /// The keys that every scenario has.
    pub(super) fn header<T: DeserializeOwned>(&self) -> Result<T> {
        self.read(|key| HEADER_KEYS.contains(&key))
    }

    /// All other keys.
    pub fn body<T: DeserializeOwned>(&self) -> Result<T> {
        self.read(|key| !HEADER_KEYS.contains(&key))
    }

    /// All other keys but one.
    pub fn body_without<T: DeserializeOwned>(&self, left_out: &str) -> Result<T> {
        self.read(|key| key != left_out && !HEADER_KEYS.contains(&key))
    }

    fn read<T: DeserializeOwned>(&self, is_wanted: impl Fn(&str) -> bool) -> Result<T> {
        let mut table = self.table.clone();
        let entries = std::mem::take(table.get_mut()).into_iter();
        let wanted = entries.filter(|(key, _)| is_wanted(key.get_ref()));
        table.get_mut().extend(wanted);
        T::deserialize(Deserializer::from(table)).map_err(|error| self.explain(&error))
    }

    pub fn error(&self, span: Option<std::ops::Range<usize>>, message: impl Display) -> Error {
        let lines_before = |at: usize| {
            self.source
                .bytes()
                .take(at)
                .filter(|&byte| byte == b'\n')
                .count()
        };
        Error::Input {
            origin: self.origin.to_owned(),
            line: span
                .filter(|span| span.end > 0)
                .map(|span| 1 + lines_before(span.start)),
            message: message.to_string(),
        }
    }

    /// Adds the nearest valid name to serde's "unknown field `a`, expected one of `b`, `c`".
    fn explain(&self, error: &toml::de::Error) -> Error {
        let message = error.message();
        let mut quoted = message.split('`').skip(1).step_by(2);
        let message = match (message.split(" `").next(), quoted.next()) {
            (Some("unknown field"), Some(key)) => {
                let mut keys: Vec<_> = quoted.collect();
                if self
                    .table
                    .get_ref()
                    .keys()
                    .any(|top| Some(top.span()) == error.span())
                {
                    keys.extend(HEADER_KEYS);
                }
                unknown("key", key, keys)
            }
            (Some("unknown variant"), Some(name)) => unknown("name", name, quoted),
            _ => message.replace("missing field", "missing key"),
        };
        self.error(error.span(), message)
    }

    pub fn choose<T: Copy>(&self, what: &str, name: &Name, choices: &[(&str, T)]) -> Result<T> {
        choose(what, name.get_ref(), choices)
            .map_err(|message| self.error(Some(name.span()), message))
    }

    /// Blames the line of `place` for a failure.
    pub fn at<T, P>(
        &self,
        place: &Spanned<P>,
        result: std::result::Result<T, impl Display>,
    ) -> Result<T> {
        result.map_err(|cause| self.error(Some(place.span()), cause))
    }

    /// Blames the line of a fault's key.
    pub fn blame(&self, Fault { key, message }: Fault) -> Error {
        let mut steps = key.split(['.', '[', ']']).filter(|step| !step.is_empty());
        let top = steps.next().and_then(|name| self.table.get_ref().get(name));
        let value = steps.fold(top, |value, step| match step.parse::<usize>() {
            Ok(index) => value?.get_ref().get(index),
            Err(_) => value?.get_ref().get(step),
        });
        self.error(value.map(Spanned::span), message)
    }

    /// An optional `value`, which is refused with `rule` if it is given though not `allowed`.
    pub fn only_if<'v, T>(
        &self,
        allowed: bool,
        value: &'v Option<Spanned<T>>,
        rule: &str,
    ) -> Result<Option<&'v Spanned<T>>> {
        match value {
            Some(value) if !allowed => Err(self.error(Some(value.span()), rule)),
            _ => Ok(value.as_ref()),
        }
    }

    /// The value of `key`, which must be positive and finite.
    pub fn positive(&self, key: &'static str, given: &Spanned<f64>) -> Result<f64> {
        self.at(given, check::positive(key, *given.get_ref()))
    }

    /// The lowest and highest of the range under `key`, which must be finite and in order.
    pub fn ends(&self, key: &'static str, range: &Spanned<Range>) -> Result<(f64, f64)> {
        self.at(range, fault::ends(key, &(*range.get_ref()).into()))
    }

    /// A TOML date, or text in any form that [`time::parse_date`] reads, as TDB seconds past J2000.
    pub fn date(&self, value: &Spanned<Value>) -> Result<f64> {
        let text = date_text(value.get_ref());
        let epoch =
            time::parse_date(&text).map_err(|cause| self.error(Some(value.span()), cause))?;
        Ok(time::seconds_past_j2000(epoch))
    }
}

/// Puts every text in lower case, in a table where all are names that serde must match.
fn fold_text(value: &mut DeValue<'_>) {
    match value {
        DeValue::String(text) => *text = text.trim().to_lowercase().into(),
        DeValue::Table(table) => table
            .iter_mut()
            .for_each(|(_, item)| fold_text(item.get_mut())),
        DeValue::Array(items) => items.iter_mut().for_each(|item| fold_text(item.get_mut())),
        _ => {}
    }
}

pub(crate) fn date_text(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Datetime(date) => date.to_string(),
        other => other.to_string(),
    }
}

fn numbers_to_text(value: &mut DeValue<'_>) {
    match value {
        DeValue::Integer(number) => *value = DeValue::String(number.to_string().into()),
        DeValue::Array(items) => items
            .iter_mut()
            .for_each(|item| numbers_to_text(item.get_mut())),
        _ => {}
    }
}

pub(crate) fn choose<T: Copy>(
    what: &str,
    name: &str,
    choices: &[(&str, T)],
) -> std::result::Result<T, String> {
    let found = choices
        .iter()
        .find(|(choice, _)| choice.eq_ignore_ascii_case(name.trim()));
    (found.map(|&(_, value)| value))
        .ok_or_else(|| unknown(what, name, choices.iter().map(|choice| choice.0)))
}
