//! What the verifier finds.

use std::collections::BTreeSet;
use std::fmt;

use serde::Serialize;

use crate::gtoc8::Catalogue;

/// A rule of the competition.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Rule {
    /// The first use of an engine is from MJD 58849 to 58880, and every file begins then.
    Start,
    /// Each spacecraft begins on the parking orbit, with 4000 kg.
    InitialState,
    /// Rows go forward in time, in pairs at each event, with none inside a coast.
    Rows,
    /// Rows are 0.1° to 1° apart while the engine burns.
    RowAngle,
    /// Each row follows from the one before, by the equations of motion.
    Dynamics,
    /// The range is from 6578.14 to 1,000,000 km at all times.
    Range,
    /// The mass is at least 1890 kg, and falls as the engines burn it.
    Mass,
    /// The thrust is at most 0.1 N.
    Thrust,
    /// There is one impulse at most, of up to 3 km/s, before any low thrust.
    Impulse,
    /// A flyby is within 1 km of the Moon and 50 km up or more, and keeps an excess speed of
    /// 0.25 km/s or more.
    Flyby,
    /// The last observation is within three years of the start.
    Duration,
    /// Observations are at least 15 days apart.
    Spacing,
    /// The source is in the catalogue.
    Source,
    /// An observation's positions are those of the trajectories.
    Position,
    /// The triangle's smallest altitude is as listed, and at least 10,000 km.
    Height,
    /// The triangle's normal is as listed, and within 0.1° of the source.
    Pointing,
    /// P is as the rules for repeats give it.
    Weight,
}

/// A broken rule.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Violation {
    /// The name of the file.
    pub file: &'static str,
    /// The line, from one.
    pub line: usize,
    /// The rule.
    pub rule: Rule,
    /// The value and its limit.
    pub message: String,
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}: {}", self.file, self.line, self.message)
    }
}

/// An observation, as the verifier scores it.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Observation {
    /// When it is made.
    pub mjd: f64,
    /// The id of its source.
    pub source: u32,
    /// The weight P.
    pub repeat_weight: u8,
    /// The triangle's smallest altitude.
    pub height_km: f64,
    /// The angle between the normal and the source.
    pub pointing_error_deg: f64,
    /// What it adds to J.
    pub score_km: f64,
}

/// What one spacecraft did, and how well its rows agree.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Flown {
    /// The rows of its file.
    pub rows: usize,
    /// Its chemical impulse.
    pub impulse_km_s: f64,
    /// Its lunar flybys.
    pub flybys: usize,
    /// Its mass at the last row.
    pub final_mass_kg: f64,
    /// Its least and greatest distance from the Earth, between rows too.
    pub range_km: [f64; 2],
    /// The furthest that a flyby is from the Moon.
    pub flyby_miss_km: f64,
    /// The largest miss of a coast, as a share of the range or the speed.
    pub coast_miss: f64,
    /// The largest miss in position from one row of a burn to the next, at the first one's thrust.
    pub burn_miss_km: f64,
    /// The same in velocity.
    pub burn_miss_km_s: f64,
}

/// The verifier's findings. Its `Display` is a table for a person, without the violations.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Verdict {
    /// Whether no rule is broken.
    pub valid: bool,
    /// J of the listed observations, which counts only if the solution is valid.
    pub score_km: f64,
    /// Whether the catalogue is JPL's, without which J is not a GTOC8 score.
    pub official_catalogue: bool,
    /// The catalogue, in words.
    pub catalogue: String,
    /// The first use of an engine.
    pub start_mjd: f64,
    /// The number of different sources observed: the first tie breaker.
    pub sources_observed: usize,
    /// The observations, in order of time.
    pub observations: Vec<Observation>,
    /// The spacecraft.
    pub spacecraft: [Flown; 3],
    /// Every broken rule, by file and line.
    pub violations: Vec<Violation>,
}

impl Verdict {
    pub(crate) fn new(
        catalogue: &Catalogue,
        start_mjd: f64,
        observations: Vec<Observation>,
        spacecraft: [Flown; 3],
        violations: Vec<Violation>,
    ) -> Self {
        let sources: BTreeSet<_> = observations.iter().map(|it| it.source).collect();
        Self {
            valid: violations.is_empty(),
            score_km: observations.iter().fold(0.0, |sum, it| sum + it.score_km),
            official_catalogue: catalogue.is_official(),
            catalogue: catalogue.standing(),
            start_mjd,
            sources_observed: sources.len(),
            observations,
            spacecraft,
            violations,
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(
            f,
            "craft  impulse km/s  flybys  final mass kg  least range km  greatest range km     rows"
        )?;
        for (craft, number) in self.spacecraft.iter().zip(1..) {
            let [least, greatest] = craft.range_km;
            writeln!(
                f,
                "{number:5}  {:12.4}  {:6}  {:13.3}  {least:14.1}  {greatest:17.1}  {:7}",
                craft.impulse_km_s, craft.flybys, craft.final_mass_kg, craft.rows
            )?;
        }
        let worst = |miss: fn(&Flown) -> f64| self.spacecraft.iter().map(miss).fold(0.0, f64::max);
        writeln!(
            f,
            "\nJ          {:.0} km from {} observations of {} sources\n\
             sources    {}\n\
             residuals  burns {:.1e} m and {:.1e} mm/s a row, coasts {:.1e} relative, flybys {:.1e} km",
            self.score_km,
            self.observations.len(),
            self.sources_observed,
            self.catalogue,
            1e3 * worst(|craft| craft.burn_miss_km),
            1e6 * worst(|craft| craft.burn_miss_km_s),
            worst(|craft| craft.coast_miss),
            worst(|craft| craft.flyby_miss_km),
        )
    }
}
