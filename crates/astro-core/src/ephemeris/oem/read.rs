//! Reading a message.

use std::iter::Peekable;
use std::path::Path;

use super::{Interpolation, Oem, Segment};
use crate::ephemeris::sampled::{MAX_DEGREE, Sampled};
use crate::frame::equatorial_to_ecliptic;
use crate::internal::text::{self, Numbers, words};
use crate::time::{Span, parse_date, seconds_past_j2000};
use crate::{Error, Result, State};

const VERSION: &str = "CCSDS_OEM_VERS";
const HEADER_KEYS: &str = "CCSDS_OEM_VERS CLASSIFICATION CREATION_DATE ORIGINATOR MESSAGE_ID";
const METADATA_KEYS: &str = "OBJECT_NAME OBJECT_ID CENTER_NAME REF_FRAME REF_FRAME_EPOCH \
    TIME_SYSTEM START_TIME USEABLE_START_TIME USEABLE_STOP_TIME STOP_TIME INTERPOLATION \
    INTERPOLATION_DEGREE";
const FRAMES: &str = "EME2000 J2000 ICRF ICRF2 ICRF3 GCRF ECLIPJ2000";
const METHODS: &str = "HERMITE LAGRANGE LINEAR PROPAGATE";
const COMPONENTS: [&str; 9] = [
    "X", "Y", "Z", "X_DOT", "Y_DOT", "Z_DOT", "X_DDOT", "Y_DDOT", "Z_DDOT",
];
/// Seconds by which the states may miss the times in the metadata, which are often rounded.
const SLACK: f64 = 1.0;

/// A line's number, and its text.
type Line<'a> = (usize, &'a str);

impl Oem {
    /// Reads a file: see [`Self::parse`].
    ///
    /// # Errors
    /// An [`Error::File`], if the file cannot be read or [`Self::parse`] refuses its text.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Self::parse(&text::read(&path)?).map_err(|error| error.in_file(path.as_ref().display()))
    }

    /// Reads a message of version 1, 2 or 3.
    ///
    /// Its frame is `ECLIPJ2000`, or one of `EME2000`, `ICRF` and `GCRF`, which are taken as the
    /// same. Its time system is `UTC`, `TAI`, `TT`, `TDB` or `GPS`. States are interpolated as it
    /// says, or else by Hermite polynomials of degree 7. Accelerations and covariances are not used.
    ///
    /// With `PROPAGATE`, states follow the centre's gravity and J2, corrected to pass through the
    /// samples. Where that may be off by a thousandth of the distance, a state is an error.
    ///
    /// # Errors
    /// If the message is malformed, or has another version, frame or time system.
    pub fn parse(text: &str) -> Result<Self> {
        parse(text)
    }
}

fn parse(content: &str) -> Result<Oem> {
    let is_title = |&(_, line): &Line<'_>| !entry(line).0.eq_ignore_ascii_case(VERSION);
    let is_comment = |word: &str| word.eq_ignore_ascii_case("COMMENT") || word.starts_with('#');
    let mut lines = (1..)
        .zip(content.lines())
        .skip_while(is_title)
        .filter(|(_, line)| words(line).next().is_some_and(|word| !is_comment(word)))
        .peekable();
    let Some(&(first, _)) = lines.peek() else {
        let reason = format!("this is not an OEM in text form: no line begins with {VERSION}");
        return Err(Error::at_line(1, reason));
    };
    let header = Block::read(&mut lines, first, HEADER_KEYS, "META_START")?;
    let (line, version) = header.required(VERSION)?;
    if !matches!(Numbers::default().read(version), Ok(1.0 | 2.0 | 3.0)) {
        let reason = format!("the version is `{version:.40}`, but must be 1.0, 2.0 or 3.0");
        return Err(Error::at_line(line, reason));
    }
    let (mut start, mut numbers) = (header.end, Numbers::default());
    let mut oem = None;
    loop {
        let metadata = Block::read(&mut lines, start, METADATA_KEYS, "META_STOP")?;
        let (object, centre) = (
            metadata.required("OBJECT_NAME")?,
            metadata.required("CENTER_NAME")?,
        );
        let so_far = oem.take().unwrap_or_else(|| Oem {
            object: object.1.to_owned(),
            id: (metadata.get("OBJECT_ID").map(|id| id.1.to_owned()))
                .filter(|id| !id.is_empty() && !id.eq_ignore_ascii_case("UNKNOWN")),
            centre: centre.1.to_uppercase(),
            segments: Vec::new(),
        });
        let segment = read_segment(&mut lines, &metadata, &so_far, &mut numbers)?;
        let longer = append(so_far, segment, [object, centre], start)?;
        match lines.next() {
            None => return Ok(longer),
            Some((line, text)) if is(text, "META_START") => (start, oem) = (line, Some(longer)),
            Some((line, _)) => return Err(Error::at_line(line, "META_START is expected here")),
        }
    }
}

fn append(mut oem: Oem, segment: Segment, names: [Line<'_>; 2], start: usize) -> Result<Oem> {
    for ((line, name), first) in names.into_iter().zip([&oem.object, &oem.centre]) {
        if name.to_uppercase() != first.to_uppercase() {
            let reason = format!(
                "`{name:.40}` follows `{first:.40}`, but an ephemeris has one object and one \
                 centre: split the file here"
            );
            return Err(Error::at_line(line, reason));
        }
    }
    let span = segment.useable;
    let is_later = |last: &Segment| last.useable.start > span.start || last.useable.end > span.end;
    if oem.segments.last().is_some_and(is_later) {
        return Err(Error::at_line(
            start,
            "the segments are not in order of time",
        ));
    }
    oem.segments.push(segment);
    Ok(oem)
}

fn read_segment<'a>(
    lines: &mut Peekable<impl Iterator<Item = Line<'a>>>,
    metadata: &Block<'_>,
    oem: &Oem,
    numbers: &mut Numbers,
) -> Result<Segment> {
    let is_ecliptic = metadata.choice("REF_FRAME", FRAMES)? == "ECLIPJ2000";
    let system = metadata.choice("TIME_SYSTEM", "UTC TAI TT TDB GPS")?;
    let mut samples: Vec<(f64, State)> = Vec::new();
    let mut last_line = metadata.end;
    let is_data = |&(_, text): &Line<'_>| !is(text, "META_START") && !is(text, "COVARIANCE_START");
    while let Some(line) = lines.next_if(is_data) {
        let (time, mut state) = read_sample(line, system, numbers)?;
        last_line = line.0;
        if samples.last().is_some_and(|before| before.0 >= time) {
            let reason = "the time is not after that of the state before";
            return Err(Error::at_line(last_line, reason));
        }
        if !is_ecliptic {
            state.r = equatorial_to_ecliptic(&state.r);
            state.v = equatorial_to_ecliptic(&state.v);
        }
        samples.push((time, state));
    }
    let covariance = lines.next_if(|&(_, text)| is(text, "COVARIANCE_START"));
    if let Some((line, _)) = covariance
        && !lines.any(|(_, text)| is(text, "COVARIANCE_STOP"))
    {
        return Err(Error::at_line(line, "no COVARIANCE_STOP follows"));
    }
    let (Some(&(first, _)), Some(&(last, _))) = (samples.first(), samples.last()) else {
        return Err(Error::at_line(last_line, "no states follow"));
    };
    let limit = |useable, whole| {
        let whole = metadata.required(whole)?;
        read_time(metadata.get(useable).unwrap_or(whole), system)
    };
    let start = limit("USEABLE_START_TIME", "START_TIME")?;
    let end = limit("USEABLE_STOP_TIME", "STOP_TIME")?;
    // The stop time also covers the covariances, which may outlast the states.
    if last < end - SLACK && covariance.is_none() {
        let reason = "the states end here, before the stop time: is the file cut short?";
        return Err(Error::at_line(last_line, reason));
    }
    let (start, end) = (start.max(first), end.min(last));
    if start > end {
        let reason = "no state lies between the start time and the stop time";
        return Err(Error::at_line(metadata.end, reason));
    }
    let method = (metadata.get("INTERPOLATION"))
        .map_or(Ok("HERMITE"), |_| metadata.choice("INTERPOLATION", METHODS))?;
    let propagate = || {
        let source = format!("the OEM of {}", oem.object);
        Sampled::new(source, oem.centre_code(), &samples)
    };
    Ok(Segment {
        useable: Span { start, end },
        interpolation: metadata.interpolation(method)?,
        propagated: (method == "PROPAGATE").then(propagate).flatten(),
        samples,
    })
}

fn read_sample(
    (line, text): Line<'_>,
    system: &str,
    numbers: &mut Numbers,
) -> Result<(f64, State)> {
    let fields: Vec<_> = words(text).collect();
    if !matches!(fields.len(), 7 | 10) {
        let count = fields.len();
        let reason = format!("{count} fields, but a state is a date and 6 or 9 numbers");
        return Err(Error::at_line(line, reason));
    }
    let mut values = [0.0; 9];
    for ((value, field), name) in values.iter_mut().zip(&fields[1..]).zip(COMPONENTS) {
        *value = (numbers.read(field))
            .map_err(|cause| Error::at_line(line, format!("{name} {cause}")))?;
    }
    let [x, y, z, vx, vy, vz, ..] = values;
    let time = read_time((line, fields[0]), system)?;
    Ok((time, State::new([x, y, z], [vx, vy, vz])))
}

fn read_time((line, text): Line<'_>, system: &str) -> Result<f64> {
    let date = text.trim_end_matches(['Z', 'z']).replace(',', ".");
    let epoch = parse_date(&format!("{date:.60} {system}"));
    (epoch.map(seconds_past_j2000)).map_err(|cause| Error::at_line(line, cause))
}

/// The `KEY = value` lines of the header, or of a segment's metadata.
struct Block<'a> {
    entries: Vec<(&'static str, Line<'a>)>,
    /// The line that closes it.
    end: usize,
}

impl<'a> Block<'a> {
    fn read(
        lines: &mut impl Iterator<Item = Line<'a>>,
        start: usize,
        keys: &'static str,
        closer: &'static str,
    ) -> Result<Self> {
        let mut entries = Vec::new();
        for (line, text) in lines {
            let (key, value) = entry(text);
            let key = one_of("key", (line, key), keys.split(' ').chain([closer]))?;
            if key == closer {
                return Ok(Self { entries, end: line });
            }
            if entries.iter().any(|&(earlier, _)| earlier == key) {
                return Err(Error::at_line(line, format!("{key} is given twice")));
            }
            entries.push((key, (line, value)));
        }
        let reason = format!("no {closer} follows: is the file cut short?");
        Err(Error::at_line(start, reason))
    }

    fn get(&self, key: &str) -> Option<Line<'a>> {
        let found = self.entries.iter().find(|entry| entry.0 == key);
        found.map(|entry| entry.1)
    }

    fn required(&self, key: &str) -> Result<Line<'a>> {
        (self.get(key)).ok_or_else(|| Error::at_line(self.end, format!("{key} is missing above")))
    }

    fn choice(&self, key: &str, choices: &'static str) -> Result<&'static str> {
        one_of(key, self.required(key)?, choices.split(' '))
    }

    fn interpolation(&self, method: &str) -> Result<Interpolation> {
        let degree = match (self.get("INTERPOLATION_DEGREE")).filter(|_| method != "PROPAGATE") {
            None => 7,
            Some((line, text)) => (1..=MAX_DEGREE)
                .find(|&degree| text::number(text) == Some(degree as f64))
                .ok_or_else(|| {
                    let reason =
                        format!("the degree is `{text:.40}`, but must be 1 to {MAX_DEGREE}");
                    Error::at_line(line, reason)
                })?,
        };
        Ok(match method {
            "LINEAR" => Interpolation::Lagrange(2),
            "LAGRANGE" => Interpolation::Lagrange(degree + 1),
            _ => Interpolation::Hermite((degree / 2 + 1).max(2)),
        })
    }
}

fn one_of(
    what: &str,
    (line, name): Line<'_>,
    valid: impl Iterator<Item = &'static str> + Clone,
) -> Result<&'static str> {
    (valid
        .clone()
        .find(|choice| choice.eq_ignore_ascii_case(name)))
    .ok_or_else(|| Error::at_line(line, text::unknown(what, name, valid)))
}

/// A line's key and value, without what a spreadsheet puts round them.
fn entry(line: &str) -> (&str, &str) {
    let is_padding = |c: char| c.is_whitespace() || c == ';' || c == '"';
    let (key, value) = line.split_once('=').unwrap_or((line, ""));
    (key.trim_matches(is_padding), value.trim_matches(is_padding))
}

fn is(line: &str, marker: &str) -> bool {
    entry(line).0.eq_ignore_ascii_case(marker)
}
