//! The tables of a `gtoc8-sweep` scenario.

use std::ops::RangeInclusive;

use serde::Deserialize;
use toml::Spanned;

use crate::Result;
use crate::gtoc8::model::rules::DAY;
use crate::input::{Document, Range};

pub struct Settings {
    /// The Δv that the pair's climb, and the in-plane craft's, may take.
    pub climb_dv: [f64; 2],
    /// For the design of each formation.
    pub evaluations: u64,
    pub max_declination: f64,
    pub rotations: usize,
    pub beam_width: usize,
    /// How far an observation from the final orbits may be moved in time. Each round draws one.
    pub half_window: RangeInclusive<f64>,
    /// The steps of a refinement that go for score, before those that make it flyable.
    pub free_steps: usize,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    formation: FormationTable,
    schedule: ScheduleTable,
    refinement: RefinementTable,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct FormationTable {
    pair_climb_km_s: Spanned<f64>,
    lone_climb_km_s: Spanned<f64>,
    evaluations: Spanned<u64>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ScheduleTable {
    max_declination_deg: Spanned<f64>,
    rotations: Spanned<usize>,
    beam_width: Spanned<usize>,
    leeway_days: Spanned<Range>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct RefinementTable {
    steps: Spanned<usize>,
}

impl Settings {
    pub fn read(document: &Document<'_>) -> Result<Self> {
        let File {
            formation,
            schedule,
            refinement,
        } = document.body()?;
        let half_window = document.range_within("leeway_days", &schedule.leeway_days, 0.0..=5.0)?;
        let climb = |key, value| document.within(key, value, 1.0..=3.4);
        Ok(Self {
            climb_dv: [
                climb("pair_climb_km_s", &formation.pair_climb_km_s)?,
                climb("lone_climb_km_s", &formation.lone_climb_km_s)?,
            ],
            evaluations: document.within("evaluations", &formation.evaluations, 1..=100_000_000)?,
            max_declination: document
                .within(
                    "max_declination_deg",
                    &schedule.max_declination_deg,
                    0.0..=45.0,
                )?
                .to_radians(),
            rotations: document.within("rotations", &schedule.rotations, 1..=1000)?,
            beam_width: document.within("beam_width", &schedule.beam_width, 1..=10_000)?,
            half_window: half_window.start() * DAY..=half_window.end() * DAY,
            free_steps: document.within("steps", &refinement.steps, 1..=1000)?,
        })
    }
}
