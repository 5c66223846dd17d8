//! CCSDS orbit ephemeris messages.
//!
//! # References
//! - CCSDS 502.0-B-3, *Orbit Data Messages*, section 5.

mod read;
mod write;

use super::Ephemeris;
use super::sampled::{Interpolation, Sampled};
use crate::internal::naif;
use crate::time::{Span, from_seconds_past_j2000};
use crate::{Body, Error, Result, State, check};

/// Seconds. Times are written to this, so samples that are nearer count as one.
const RESOLUTION: f64 = 1e-6;

/// The states of one object about one centre, in segments between which it may manoeuvre: a CCSDS
/// orbit ephemeris message in its text form.
///
/// Times are TDB seconds past J2000 and states are in the ecliptic axes of J2000, whatever the
/// file has. Where two segments meet, the later one counts.
///
/// ```
/// use periapse_astro_core::ephemeris::{Ephemeris, Oem};
/// use periapse_astro_core::{Body, State, time};
///
/// let drift = |time: f64| (time, State::new([1e6, time, 0.0], [0.0, 1.0, 0.0]));
/// let mut oem = Oem::new("Probe", Body::EARTH);
/// oem.push_segment([0.0, 60.0].map(drift))?;
/// let file = oem.to_text(time::parse_date("2030-01-01")?);
/// assert!((Oem::parse(&file)?.state_at(30.0)?.r.y - 30.0).abs() < 1e-6);
/// # Ok::<(), periapse_astro_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Oem {
    object: String,
    id: Option<String>,
    centre: String,
    segments: Vec<Segment>,
}

/// At least one sample, in order of time.
#[derive(Clone, Debug, PartialEq)]
struct Segment {
    useable: Span,
    interpolation: Interpolation,
    /// Used instead of `interpolation`, where the message says to propagate.
    propagated: Option<Sampled>,
    samples: Vec<(f64, State)>,
}

impl Oem {
    /// A message with no states yet.
    pub fn new(object: &str, centre: Body) -> Self {
        let is_barycentre = centre.naif_id < 10;
        let suffix = if is_barycentre { " BARYCENTER" } else { "" };
        Self {
            object: object.to_owned(),
            id: None,
            centre: centre.name.to_uppercase() + suffix,
            segments: Vec::new(),
        }
    }

    /// Adds a smooth arc, which starts no earlier than the last one ends.
    ///
    /// A sample within a microsecond of the one before is dropped, as is an arc of one sample.
    ///
    /// # Errors
    /// If a time goes backwards or is over 100,000 years from J2000, or a state is not finite.
    /// Nothing is then added.
    pub fn push_segment(&mut self, samples: impl IntoIterator<Item = (f64, State)>) -> Result<()> {
        let mut latest = self
            .segments
            .last()
            .map_or(f64::MIN, |last| last.useable.end);
        let mut kept: Vec<(f64, State)> = Vec::new();
        for (time, state) in samples {
            from_seconds_past_j2000(time)?;
            let rule = "no earlier than that of the sample before";
            check::that(time > latest - RESOLUTION, "a sample's time", time, rule)?;
            if kept.is_empty() || time > latest + RESOLUTION {
                latest = latest.max(time);
                kept.push((latest, state.finite_result_of("the trajectory")?));
            }
        }
        if let [(start, _), .., (end, _)] = kept[..] {
            self.segments.push(Segment {
                useable: Span { start, end },
                interpolation: Interpolation::Hermite(kept.len().min(4)),
                propagated: None,
                samples: kept,
            });
        }
        Ok(())
    }

    /// The name of the object.
    pub fn object(&self) -> &str {
        &self.object
    }

    /// The name of the centre, in capitals, such as `MARS BARYCENTER`.
    pub fn centre(&self) -> &str {
        &self.centre
    }

    /// NAIF's code for the centre, if it is known.
    pub(super) fn centre_code(&self) -> Option<i32> {
        naif::code_of(&self.centre).or_else(|| self.centre.parse().ok())
    }

    /// The object's identifier, if it has one.
    pub(super) fn id(&self) -> Option<&str> {
        self.id.as_deref()
    }

    /// The times and states of each segment.
    pub fn segments(&self) -> impl Iterator<Item = &[(f64, State)]> {
        self.segments.iter().map(|segment| &segment.samples[..])
    }

    /// The last segment to start by `time`, or else the first.
    fn segment_at(&self, time: f64) -> Option<&Segment> {
        let begun = (self.segments).partition_point(|segment| segment.useable.start <= time);
        self.segments.get(begun.saturating_sub(1))
    }
}

impl Ephemeris for Oem {
    fn span(&self) -> Span {
        Span {
            start: (self.segments.first()).map_or(f64::NAN, |first| first.useable.start),
            end: (self.segments.last()).map_or(f64::NAN, |last| last.useable.end),
        }
    }

    /// Between segments that do not meet, the state is not finite.
    fn state_unchecked(&self, time: f64) -> State {
        match self.segment_at(time) {
            Some(segment) if time <= segment.useable.end + RESOLUTION => {
                match &segment.propagated {
                    Some(path) => path.state_unchecked(time),
                    None => segment.interpolation.state(&segment.samples, time),
                }
            }
            _ => State::new([f64::NAN; 3], [f64::NAN; 3]),
        }
    }

    fn state_at(&self, time: f64) -> Result<State> {
        self.span().check(time)?;
        match self.segment_at(time) {
            Some(segment) if time > segment.useable.end + RESOLUTION => {
                Err(Error::BetweenSegments { time })
            }
            Some(Segment {
                propagated: Some(path),
                useable,
                ..
            }) => path.state_at(time.min(useable.end)),
            _ => self.state_unchecked(time).finite_result_of("the ephemeris"),
        }
    }
}
