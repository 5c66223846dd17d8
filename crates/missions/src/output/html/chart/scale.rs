//! From values to places along an axis, and the axis's ticks.

use crate::figure::Axis;
use periapse_astro_core::Epoch;
use periapse_astro_core::constants::DAY;
use periapse_astro_core::time::{format_utc, from_seconds_past_j2000, seconds_past_j2000};

use crate::output::html::markup::number;

/// The share of the data's range that is left clear at each end.
const PADDING: f64 = 0.05;
const MONTH: f64 = 30.44 * DAY;

/// The range of an axis. Its ends are logarithms if the axis is logarithmic.
#[derive(Clone, Copy)]
pub struct Scale<'a> {
    axis: &'a Axis,
    low: f64,
    high: f64,
}

/// A value, and its label.
pub type Tick = (f64, String);

impl<'a> Scale<'a> {
    /// Wide enough for all of `values` that can be shown.
    pub fn fit(axis: &'a Axis, values: impl Iterator<Item = f64>) -> Self {
        let shown = values
            .map(|value| along(axis, value))
            .filter(|at| at.abs() < 1e300);
        let ends = shown
            .map(|at| (at, at))
            .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
        let (low, high) = ends.unwrap_or((0.0, 1.0));
        let size = low.abs().max(high.abs());
        let margin = if high - low > 1e-11 * size.max(1e-280) {
            PADDING * (high - low)
        } else if size > 1e-280 {
            PADDING * size
        } else {
            1.0
        };
        Self {
            axis,
            low: low - margin,
            high: high + margin,
        }
    }

    pub fn length(&self) -> f64 {
        self.high - self.low
    }

    /// With the same middle.
    pub fn with_length(self, length: f64) -> Self {
        let low = 0.5 * (self.low + self.high - length);
        Self {
            low,
            high: low + length,
            ..self
        }
    }

    /// From 0 at the low end to 1 at the high one. It is not finite if `value` cannot be shown.
    pub fn share(&self, value: f64) -> f64 {
        (along(self.axis, value) - self.low) / self.length()
    }

    /// No more than about `most`, at round values.
    pub fn ticks(&self, most: f64) -> Vec<Tick> {
        let mut ticks = if self.axis.logarithmic {
            self.powers(most)
        } else if self.axis.dated {
            self.dates(0.8 * most).unwrap_or_default()
        } else {
            round_numbers(self.low, self.high, most)
        };
        ticks.retain(|(value, _)| (0.0..=1.0).contains(&self.share(*value)));
        ticks
    }

    fn powers(&self, most: f64) -> Vec<Tick> {
        let leads: &[f64] = match self.length() {
            ..1.0 => return round_numbers(10f64.powf(self.low), 10f64.powf(self.high), most),
            ..3.0 => &[1.0, 2.0, 5.0],
            _ => &[1.0],
        };
        let decades = multiples(self.low - 1.0, self.high, (self.length() / most).ceil());
        let values = decades.flat_map(|power| leads.iter().map(move |it| it * 10f64.powf(power)));
        values.map(|value| (value, number(value, 1))).collect()
    }

    fn dates(&self, most: f64) -> Option<Vec<Tick>> {
        let wanted = self.length() / most;
        let step =
            |unit: f64, counts: &[f64]| counts.iter().copied().find(|it| it * unit >= wanted);
        // Only the end of a date's text is cut, since a year may have any length.
        let tick = |epoch: Epoch, dropped: &str| {
            let text = format_utc(epoch).replace('T', " ");
            (
                seconds_past_j2000(epoch),
                text[..text.len() - dropped.len()].to_owned(),
            )
        };
        let [first, last] = [self.low, self.high].map(|time| from_seconds_past_j2000(time).ok());
        let (first, last) = (first?, last?);
        let hours = [1.0, 2.0, 6.0, 12.0, 24.0, 48.0, 120.0, 240.0, 480.0];
        if let Some(hours) = step(3600.0, &hours) {
            let (days, dropped) = match hours {
                ..24.0 => (hours / 12.0, ":00"),
                _ => (hours / 24.0, " 00:00:00"),
            };
            let ticks = multiples(first.to_mjd_utc_days(), last.to_mjd_utc_days(), days);
            return Some(
                ticks
                    .map(|day| tick(Epoch::from_mjd_utc(day), dropped))
                    .collect(),
            );
        }
        let (months, dropped) = match step(MONTH, &[1.0, 2.0, 3.0, 6.0]) {
            Some(months) => (months, "-01 00:00:00"),
            None => (12.0 * round_step(wanted / MONTH / 12.0), "-01-01 00:00:00"),
        };
        let january = |epoch: Epoch| 12.0 * f64::from(epoch.to_gregorian_utc().0);
        let start_of = |count: f64| {
            let (year, month) = (count.div_euclid(12.0), count.rem_euclid(12.0) + 1.0);
            let epoch = Epoch::maybe_from_gregorian_utc(year as i32, month as u8, 1, 0, 0, 0, 0);
            Some(tick(epoch.ok()?, dropped))
        };
        multiples(january(first), january(last) + 11.0, months)
            .map(start_of)
            .collect()
    }
}

fn along(axis: &Axis, value: f64) -> f64 {
    if axis.logarithmic {
        value.log10()
    } else {
        value
    }
}

/// The least of 1, 2 or 5 times a power of ten that is at least `wanted`.
fn round_step(wanted: f64) -> f64 {
    let power = 10f64.powf(wanted.log10().floor());
    let lead = [1.0, 2.0, 5.0]
        .into_iter()
        .find(|lead| lead * power >= wanted);
    lead.unwrap_or(10.0) * power
}

fn multiples(low: f64, high: f64, step: f64) -> impl Iterator<Item = f64> {
    ((low / step).ceil() as i64..=(high / step).floor() as i64)
        .map(move |count| count as f64 * step)
}

fn round_numbers(low: f64, high: f64, most: f64) -> Vec<Tick> {
    let values = multiples(low, high, round_step((high - low) / most));
    values.map(|value| (value, number(value, 14))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(axis: &Axis, ends: [f64; 2]) -> Vec<String> {
        let ticks = Scale::fit(axis, ends.into_iter()).ticks(7.0);
        ticks.into_iter().map(|tick| tick.1).collect()
    }

    #[test]
    fn ticks_are_round_numbers_powers_or_calendar_dates() {
        let mut axis = Axis::default();
        assert_eq!(
            labels(&axis, [-0.1, 0.3]),
            ["−0.1", "0", "0.1", "0.2", "0.3"]
        );
        assert_eq!(labels(&axis, [0.0, 0.0]), ["−1", "−0.5", "0", "0.5", "1"]);
        axis.logarithmic = true;
        assert_eq!(
            labels(&axis, [1e-6, 0.02]),
            ["10⁻⁶", "10⁻⁵", "0.0001", "0.001", "0.01"]
        );
        (axis.logarithmic, axis.dated) = (false, true);
        assert_eq!(
            labels(&axis, [0.0, 1200.0 * DAY]),
            ["2000", "2001", "2002", "2003"]
        );
        assert_eq!(
            labels(&axis, [0.0, 140.0 * DAY])[..2],
            ["2000-01", "2000-02"]
        );
        assert_eq!(
            labels(&axis, [0.0, 4.0 * DAY])[..2],
            ["2000-01-02", "2000-01-03"]
        );
    }
}
