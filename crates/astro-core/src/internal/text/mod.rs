//! The one place where users' text files are decoded.

mod fields;
mod stream;
mod table;

use std::io::Read;
use std::path::Path;

use crate::{Error, Result};

pub use fields::{Numbers, words};
pub(crate) use fields::{fields, has_content};
pub(crate) use stream::{each_line, head};
pub use table::{Row, Table, rows};

/// The largest text file that [`read`] accepts: 256 MiB.
const MAX_FILE_BYTES: u64 = 256 << 20;

const NOT_TEXT: &str = "this is not a text file, or it is damaged";

/// Windows-1252 from 0x80 to 0x9F, where it differs from Latin-1.
const WINDOWS_1252: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

/// Reads and [`decode`]s a text file.
pub fn read(path: impl AsRef<Path>) -> Result<String> {
    let path = path.as_ref();
    let mut bytes = Vec::new();
    std::fs::File::open(path)
        .and_then(|file| file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes))
        .map_err(|cause| file_error(path, cause))?;
    if bytes.len() as u64 > MAX_FILE_BYTES {
        return Err(file_error(path, "the file is over the limit of 256 MiB"));
    }
    decode(&bytes).ok_or_else(|| file_error(path, NOT_TEXT))
}

pub(crate) fn file_error(path: impl AsRef<Path>, reason: impl ToString) -> Error {
    Error::File {
        path: path.as_ref().display().to_string(),
        reason: reason.to_string(),
    }
}

/// The text of a file in UTF-8, UTF-16 or, failing those, Windows-1252; `None` if it is not text.
///
/// Byte-order marks are dropped, lines end in `\n`, and no-break spaces become plain ones.
pub fn decode(bytes: &[u8]) -> Option<String> {
    tidy(match utf16_unit(bytes) {
        Some(unit) => utf16(bytes, unit)?,
        None => {
            let bytes = bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(bytes);
            str::from_utf8(bytes).map_or_else(|_| windows_1252(bytes), str::to_owned)
        }
    })
}

/// How to read each pair of bytes, if the first pair shows a file to be UTF-16.
fn utf16_unit(bytes: &[u8]) -> Option<fn([u8; 2]) -> u16> {
    match bytes {
        [0xFF, 0xFE, ..] | [1..=0x7F, 0, ..] => Some(u16::from_le_bytes),
        [0xFE, 0xFF, ..] | [0, 1..=0x7F, ..] => Some(u16::from_be_bytes),
        _ => None,
    }
}

fn tidy(text: String) -> Option<String> {
    if text.contains('\0') {
        return None;
    }
    // 0x1A ends a DOS file.
    let mut pieces = text.trim_end_matches('\u{1A}').split('\r');
    let mut text = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        text.push('\n');
        text.push_str(piece.strip_prefix('\n').unwrap_or(piece));
    }
    if text.is_ascii() {
        return Some(text);
    }
    let plain = text.chars().filter_map(|c| match c {
        '\u{FEFF}' | '\u{200B}' => None,
        '\u{A0}' | '\u{202F}' => Some(' '),
        _ => Some(c),
    });
    Some(plain.collect())
}

/// A finite number, also with stray spaces, a Fortran `D` exponent or a typographic minus.
pub fn number(field: &str) -> Option<f64> {
    let field = field.trim();
    let respelled = || {
        field
            .replace(['D', 'd'], "e")
            .replace('\u{2212}', "-")
            .parse()
    };
    let value: f64 = field.parse().or_else(|_| respelled()).ok()?;
    value.is_finite().then_some(value)
}

/// Says that `name` is not one of `valid`, and which of those is nearest.
pub fn unknown<'a>(what: &str, name: &str, valid: impl IntoIterator<Item = &'a str>) -> String {
    let valid: Vec<_> = valid.into_iter().collect();
    let shown: String = name.chars().take(60).collect();
    let typed = shown.to_lowercase();
    // A name with its first word left out, such as `cassini1`, is nearer than any misspelling.
    let likeness = |choice: &str| match choice.to_lowercase() {
        choice if choice.ends_with(&format!("-{typed}")) => 1.0,
        choice => strsim::jaro_winkler(&typed, &choice),
    };
    match valid
        .iter()
        .max_by(|a, b| likeness(a).total_cmp(&likeness(b)))
    {
        Some(nearest) => format!(
            "unknown {what} `{shown}`; the nearest is `{nearest}` (valid: {})",
            valid.join(", ")
        ),
        None => format!("unknown {what} `{shown}`"),
    }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Option<String> {
    let (pairs, []) = bytes.as_chunks() else {
        return None;
    };
    let text: std::result::Result<_, _> =
        char::decode_utf16(pairs.iter().copied().map(unit)).collect();
    text.ok()
}

fn windows_1252(bytes: &[u8]) -> String {
    let special = |byte: u8| WINDOWS_1252.chars().nth(byte.checked_sub(0x80)?.into());
    (bytes
        .iter()
        .map(|&byte| special(byte).unwrap_or(byte.into())))
    .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_gives_the_same_text() {
        let units = |text: &str, bytes: fn(u16) -> [u8; 2]| -> Vec<u8> {
            text.encode_utf16().flat_map(bytes).collect()
        };
        for bytes in [
            "a é –Ÿ\nb".as_bytes().to_vec(),
            "\u{FEFF}a\u{A0}é –Ÿ\r\nb".as_bytes().to_vec(),
            b"a \xE9 \x96\x9F\rb\x1A".to_vec(),
            units("\u{FEFF}a é –Ÿ\r\nb", u16::to_le_bytes),
            units("\u{FEFF}a é –Ÿ\nb", u16::to_be_bytes),
            units("a é –Ÿ\nb", u16::to_le_bytes),
        ] {
            assert_eq!(decode(&bytes).as_deref(), Some("a é –Ÿ\nb"));
        }
        assert_eq!(decode(b"\x7FELF\0\0"), None);
        assert_eq!(decode(b"\xFF\xFEa"), None);
    }

    #[test]
    fn the_nearest_name_may_lack_its_first_word() {
        let presets = ["cassini", "gtop-cassini1"];
        assert!(unknown("preset", "Cassini1", presets).contains("nearest is `gtop-cassini1`"));
        assert!(unknown("preset", "casini", presets).contains("nearest is `cassini`"));
    }

    #[test]
    fn numbers_as_fortran_and_typesetters_write_them() {
        for field in ["-1500", " -1.5D+03 ", "−1.5e3", "-.15d4"] {
            assert_eq!(number(field), Some(-1500.0));
        }
        for field in ["", "NaN", "inf", "1e999", "1,5"] {
            assert_eq!(number(field), None);
        }
    }
}
