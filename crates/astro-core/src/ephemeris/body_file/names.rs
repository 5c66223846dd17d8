//! Whether two names are of one body.
//!
//! A full name is taken apart into a number, a designation and a proper name, which are compared
//! whole. Nothing is allocated for each body of a catalogue.

use super::packed::unpack;

/// JPL's kernels add one of these to an asteroid's number, which is below the second.
const SPK_OFFSETS: [(u32, u32); 2] = [(2_000_000, 1_000_000), (20_000_000, 10_000_000)];

/// `name`, and what it stands for if it is packed or an SPK id.
pub(super) fn spellings(name: &str) -> Vec<String> {
    let name = name.trim();
    let number = |(offset, limit)| {
        let number = name.parse::<u32>().ok()?.checked_sub(offset)?;
        (number < limit).then(|| format!("({number})"))
    };
    // Case tells a cycle count of 100 from one of 360, so such a form is taken only as typed.
    let is_caseless = name
        .chars()
        .rev()
        .nth(2)
        .is_some_and(|c| c.is_ascii_digit());
    let unpacked = unpack(name).or_else(|| unpack(&name.to_uppercase()).filter(|_| is_caseless));
    let others = SPK_OFFSETS.into_iter().filter_map(number).chain(unpacked);
    [name.to_owned()].into_iter().chain(others).collect()
}

/// What a user asked for.
pub(super) struct Query<'a> {
    spellings: Vec<Parts<'a>>,
    /// A name that matches has one of these runs of digits, or one of `words` once it is folded.
    /// That is several times quicker to rule out than taking it apart.
    numbers: Vec<&'a str>,
    words: Vec<String>,
    folded: String,
}

impl<'a> Query<'a> {
    pub fn new(spellings: &'a [String]) -> Self {
        let spellings: Vec<_> = spellings.iter().map(|name| Parts::of(name)).collect();
        let codes = spellings.iter().flat_map(|ask| [ask.number, ask.code]);
        let words = spellings.iter().flat_map(|ask| [ask.designation, ask.name]);
        Self {
            numbers: codes.flat_map(digit_runs).collect(),
            words: (words.filter(|word| !word.is_empty()))
                .map(|word| fold(word).collect())
                .collect(),
            folded: String::new(),
            spellings,
        }
    }

    /// Whether the body with this full name, and these other designations, is the one asked for.
    pub fn matches(&mut self, name: &str, aliases: &[&str]) -> bool {
        [name].iter().chain(aliases).any(|text| {
            let has_number = !self.numbers.is_empty()
                && digit_runs(text).any(|number| self.numbers.contains(&number));
            if !has_number && !self.has_word(text) {
                return false;
            }
            let mut body = Parts::of(text);
            if body.name.is_empty() {
                body.name = Parts::of(name).name;
            }
            self.spellings.iter().any(|asked| asked.select(&body))
        })
    }

    fn has_word(&mut self, name: &str) -> bool {
        if self.words.iter().all(|word| word.len() > name.len()) {
            return false;
        }
        self.folded.clear();
        self.folded.extend(fold(name));
        self.words.iter().any(|word| self.folded.contains(word))
    }
}

fn digit_runs(text: &str) -> impl Iterator<Item = &str> {
    let runs = text.split(|c: char| !c.is_ascii_digit());
    (runs.map(|run| run.trim_start_matches('0'))).filter(|run| !run.is_empty())
}

fn fold(text: &str) -> impl Iterator<Item = char> {
    (text.bytes().filter(u8::is_ascii_alphanumeric)).map(|byte| byte.to_ascii_lowercase().into())
}

/// Whether `text` is a provisional or survey designation, such as `2004 MN4` or `C/1995 O1`.
pub(super) fn is_designation(text: &str) -> bool {
    designation(text).is_some()
}

/// A part that a name lacks is empty.
#[derive(Default)]
struct Parts<'a> {
    whole: &'a str,
    /// `433` or `73P`.
    number: &'a str,
    /// The `B` of `73P-B`.
    fragment: &'a str,
    /// Without a comet's prefix, which changes as more is learnt of it.
    designation: &'a str,
    name: &'a str,
    /// The NAIF code in `Mars (499)`.
    code: &'a str,
}

impl<'a> Parts<'a> {
    fn of(whole: &'a str) -> Self {
        let mut parts = Self {
            whole,
            ..Self::default()
        };
        let segments = whole.split(['(', ')']).map(str::trim);
        for (place, segment) in segments.filter(|text| !text.is_empty()).enumerate() {
            if place > 0 && is_digits(segment.strip_prefix('-').unwrap_or(segment)) {
                parts.code = segment;
                continue;
            }
            let rest = match place {
                0 if !is_designation(segment) => parts.take_number(segment),
                _ => segment,
            };
            match designation(rest) {
                Some(found) => parts.designation = found,
                None if parts.name.is_empty() => parts.name = rest,
                None => {}
            }
        }
        parts
    }

    /// Takes the number from `433 Eros`, `1P/Halley` or the like, and gives the rest.
    fn take_number(&mut self, text: &'a str) -> &'a str {
        let (first, rest) = text.split_once([' ', '/']).unwrap_or((text, ""));
        let (number, fragment) = first.split_once('-').unwrap_or((first, ""));
        let comet = number.strip_suffix(['P', 'D', 'I', 'p', 'd', 'i']);
        if !comet.map_or(is_digits(first), is_digits) {
            return text;
        }
        (self.number, self.fragment) = (number.trim_start_matches('0'), fragment);
        // JPL puts the fragment last: `73P/Schwassmann-Wachmann 3-B`.
        match rest.rsplit_once('-') {
            Some((name, last)) if comet.is_some() && is_fragment(name, last) => {
                self.fragment = last;
                name
            }
            _ => rest.trim_start(),
        }
    }

    /// Whether these parts, which a user gave, pick out `body`.
    fn select(&self, body: &Parts<'_>) -> bool {
        let compare = |ours: &str, theirs: &str, same: fn(&str, &str) -> bool| {
            (!ours.is_empty() && !theirs.is_empty()).then(|| same(ours, theirs))
        };
        let is_whole = |text| compare(self.whole, text, same_code) == Some(true);
        if is_whole(body.whole) || is_whole(body.code) {
            return true;
        }
        let number = compare(self.number, body.number, same_code)
            .map(|same| same && same_code(self.fragment, body.fragment));
        let designation = compare(self.designation, body.designation, same_code);
        let code = compare(self.code, body.code, same_code);
        if [number, designation, code].contains(&Some(false)) {
            false
        } else if number.or(designation).or(code).is_some() {
            // JPL's `9P/Tempel 1` is the MPC's `9P/Tempel`.
            let [ours, theirs] =
                [self.name, body.name].map(|n| n.trim_end_matches(char::is_numeric));
            compare(ours, theirs, same_name) != Some(false)
        } else {
            // Many comets share a name, so it does not stand in for a number that the file lacks.
            let is_all = self.number.is_empty() && self.designation.is_empty();
            is_all && compare(self.name, body.name, same_name) == Some(true)
        }
    }
}

fn designation(text: &str) -> Option<&str> {
    let text = match text.as_bytes() {
        [prefix, b'/', ..] if prefix.is_ascii_alphabetic() => text[2..].trim_start(),
        _ => text,
    };
    let (year, rest) = text.split_at_checked(4)?;
    let rest = rest.trim_start_matches([' ', '_']);
    // `A801 AA` is of 1801.
    if !is_digits(year.strip_prefix(['A', 'a']).unwrap_or(year)) {
        return None;
    }
    let is_survey = |survey: &&str| survey.eq_ignore_ascii_case(rest);
    let body = rest.split('-').next()?;
    let count = body.trim_start_matches(|c: char| c.is_ascii_alphabetic());
    let is_provisional = match body.len() - count.len() {
        1 => is_digits(count),
        // `1714 Sy` is a number and a name.
        2 if count.is_empty() => !is_digits(year) || ("1800".."2200").contains(&year),
        2 => is_digits(count),
        _ => false,
    };
    (is_provisional || ["P-L", "T-1", "T-2", "T-3"].iter().any(is_survey)).then_some(text)
}

fn is_fragment(name: &str, last: &str) -> bool {
    let is_marked = name.ends_with(char::is_numeric) || !last.contains(char::is_lowercase);
    (1..=2).contains(&last.len()) && last.chars().all(char::is_alphabetic) && is_marked
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Spaces do not count, but hyphens do: `2010 P-L` is not `2010 PL`.
fn same_code(first: &str, second: &str) -> bool {
    same_letters(first, second, |c| !c.is_whitespace() && *c != '_')
}

fn same_name(first: &str, second: &str) -> bool {
    // The ʻokina of ʻOumuamua is a letter, which files write as an apostrophe.
    same_letters(first, second, |c| c.is_alphanumeric() && *c != 'ʻ')
}

fn same_letters(first: &str, second: &str, counts: impl Fn(&char) -> bool + Copy) -> bool {
    let lower = |c: char| c.to_lowercase().next();
    let [first, second] = [first, second].map(|text| text.chars().filter(counts).map(lower));
    first.eq(second)
}

/// A name without its padding.
pub(super) fn tidy(name: &str) -> String {
    name.split_whitespace().collect::<Vec<_>>().join(" ")
}
