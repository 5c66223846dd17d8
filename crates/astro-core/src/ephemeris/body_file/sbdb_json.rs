//! The JSON of JPL's services: the small-body database's answer for one object or for a query,
//! and the wrapper round the text of Horizons.

use std::borrow::Cow;

use serde_json::Value;

use super::entry::Held;
use super::horizons;
use super::names::tidy;
use super::sbdb::{Columns, NAMES, full_name};
use crate::Result;
use crate::internal::text::file_error;

const UNKNOWN: &str = "this JSON is not from Horizons or the small-body database: it has no \
                       `result`, `orbit`, or `fields` and `data`";

/// Also below a comment or the like, so that the error is about that line.
pub(super) fn recognises(head: &str) -> bool {
    let mut lines = head.trim_start().lines().take(3);
    lines.any(|line| line.trim_start().starts_with('{'))
}

pub(super) fn read(text: &str, path: &str) -> Result<Vec<Held>> {
    let json: Value = serde_json::from_str(text)
        .map_err(|cause| file_error(path, format!("the JSON is damaged: {cause}")))?;
    if let Some(message) = json["error"].as_str().or(json["message"].as_str()) {
        let reason = format!("JPL sent a message, not an orbit: {:.200}", tidy(message));
        Err(file_error(path, reason))
    } else if let Some(result) = json["result"].as_str() {
        horizons::read(result, path)
    } else if json["orbit"].is_object() {
        Ok(vec![object(&json, path)])
    } else if json["fields"].is_array() {
        query(&json, path)
    } else {
        Err(file_error(path, UNKNOWN))
    }
}

fn object(json: &Value, path: &str) -> Held {
    let (object, orbit) = (&json["object"], &json["orbit"]);
    let listed = items(&orbit["elements"])
        .iter()
        .chain(items(&json["phys_par"]));
    let (titles, values): (Vec<_>, Vec<_>) = listed
        .map(|item| (item["name"].as_str().unwrap_or_default(), &item["value"]))
        .chain(["epoch", "equinox"].map(|key| (key, &orbit[key])))
        .unzip();
    let names = ["fullname", "des", "shortname", "prefix", "spkid"].map(|key| plain(&object[key]));
    let names = names.each_ref().map(|name| &name[..]);
    let mut held = held(&Columns::new(titles), names, values, path);
    let designations = (items(&object["des_alt"]).iter())
        .filter_map(Value::as_object)
        .flat_map(|entry| ["pri", "des"].into_iter().filter_map(|key| entry.get(key)));
    let others = designations.chain(items(&object["spkid_alt"]));
    (held.aliases).extend(others.map(|other| plain(other).into_owned()));
    held
}

fn query(json: &Value, path: &str) -> Result<Vec<Held>> {
    let titles = items(&json["fields"]).iter();
    let columns = Columns::new(titles.map(|title| title.as_str().unwrap_or_default()));
    columns.check().map_err(|reason| file_error(path, reason))?;
    let read = |row: &Value| {
        let field = |name| columns.place(name).map(|place| plain(&row[place]));
        let names = NAMES.map(|name| field(name).unwrap_or_default());
        let names = names.each_ref().map(|name| &name[..]);
        held(&columns, names, items(row), path)
    };
    Ok(items(&json["data"]).iter().map(read).collect())
}

fn held<'a>(
    columns: &Columns,
    names: [&str; 5],
    values: impl IntoIterator<Item = &'a Value>,
    path: &str,
) -> Held {
    let values: Vec<_> = values.into_iter().map(plain).collect();
    let row: Vec<_> = values.iter().map(|value| &value[..]).collect();
    let (name, [_, designation, .., spk_id]) = (tidy(&full_name(names)), names);
    let body = columns.body(&name, &row);
    Held {
        body: body.map_err(|reason| file_error(path, format!("{name}: {reason}"))),
        aliases: vec![designation.to_owned(), spk_id.to_owned()],
        name,
    }
}

fn items(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

/// The database gives most numbers as strings, and some as numbers.
fn plain(value: &Value) -> Cow<'_, str> {
    match value {
        Value::String(text) => text.trim().into(),
        Value::Null => "".into(),
        other => other.to_string().into(),
    }
}
