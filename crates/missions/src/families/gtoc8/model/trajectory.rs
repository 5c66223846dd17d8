//! A spacecraft's whole flight, as samples and as the rows of its file.

use periapse_astro_core::{State, Vector3, internal::root};
use periapse_dynamics::Craft;
use periapse_dynamics::integrate;

use super::design::Step;
use super::files::Row;
use super::flight::{fly_step, parked, record_arc};
use super::rules::{INITIAL_MASS, MU, ROW_ANGLES, parking_state};
use super::score::angle_between;
use crate::{Error, Result};

/// A file of more rows would be too large to read back.
const MAX_ROWS: usize = 1_000_000;
/// Rows are this share of the widest angle apart, and the last of an arc up to the second share.
/// The difference is more than the narrowest angle, so that no sliver is left over.
const ROW_SHARES: (f64, f64) = (0.87, 0.99);
/// For drawings and exports, to each step of the integrator.
const SAMPLES_A_STEP: u32 = 4;

/// A step that has been flown.
#[derive(Clone)]
pub(crate) struct Piece {
    start: Craft,
    end: Craft,
    thrust: Vector3<f64>,
    /// What lies between, unless the step is instant.
    path: Option<integrate::Trajectory<7>>,
}

impl Piece {
    fn fly(start: Craft, step: &Step) -> Result<Self> {
        let end = fly_step(&start, step)?;
        let (thrust, path) = match step {
            Step::Arc { until, thrust } => (*thrust, Some(record_arc(&start, *until, thrust)?)),
            _ => (Vector3::zeros(), None),
        };
        Ok(Self {
            start,
            end,
            thrust,
            path,
        })
    }

    pub fn is_instant(&self) -> bool {
        self.path.is_none()
    }

    fn is_coast(&self) -> bool {
        !self.is_instant() && self.thrust == Vector3::zeros()
    }

    /// The spacecraft at a time, or at the nearer end if that is outside the piece.
    fn at(&self, time: f64) -> Craft {
        let time = time.max(self.start.time);
        let inside = self.path.as_ref().filter(|_| time < self.end.time);
        (inside.and_then(|path| path.state_at(time).ok()))
            .map_or(self.end, |state| Craft::from_array(time, &state))
    }

    /// Points from end to end that crowd where the motion is fast, with none before `start`.
    pub fn samples(&self, start: f64) -> impl Iterator<Item = Craft> {
        let nodes = self
            .path
            .as_ref()
            .map_or(&[][..], integrate::Trajectory::nodes);
        let within = |[(from, _), (until, _)]: &[(f64, _); 2]| {
            let (from, step) = (*from, (until - from) / f64::from(SAMPLES_A_STEP));
            (0..SAMPLES_A_STEP).map(move |part| from + step * f64::from(part))
        };
        let first = start.max(self.start.time);
        let later = nodes
            .array_windows()
            .flat_map(within)
            .chain([self.end.time])
            .filter(move |&time| time > first);
        (first <= self.end.time)
            .then_some(first)
            .into_iter()
            .chain(later)
            .map(|time| self.at(time))
    }

    /// Where the row after `from` goes, or `None` if it is the end.
    fn next_row(&self, from: &Craft) -> Option<Craft> {
        let [usual, widest] = [ROW_SHARES.0, ROW_SHARES.1].map(|share| share * ROW_ANGLES.end());
        let angle = |craft: &Craft| angle_between(&from.state.r, &craft.state.r);
        let mut ahead = *from;
        while angle(&ahead) <= widest {
            if ahead.time >= self.end.time {
                return None;
            }
            let State { r, v } = ahead.state;
            let stride =
                (widest * r.norm() / v.norm()).min(widest * (r.norm().powi(3) / MU).sqrt());
            ahead = self.at((ahead.time + stride).max(ahead.time.next_up()));
        }
        let excess = |time| angle(&self.at(time)) - usual;
        let time = root::bracketed(
            excess,
            (from.time, -usual),
            (ahead.time, angle(&ahead) - usual),
        );
        Some(self.at(time))
    }
}

/// One spacecraft's whole flight.
#[derive(Clone)]
pub(crate) struct Trajectory {
    pub pieces: Vec<Piece>,
}

impl Trajectory {
    /// Flies `steps`, and then coasts until `end` if they stop short of it.
    pub fn fly(steps: &[Step], end: f64) -> Result<Self> {
        let (mut craft, mut pieces) = (parked(), Vec::new());
        for step in steps.iter().chain(&[Step::coast(end)]) {
            let does_nothing = match step {
                Step::Arc { until, .. } => *until <= craft.time,
                Step::Impulse(dv) => *dv == Vector3::zeros(),
                Step::Flyby(_) | Step::Resonance { .. } => false,
            };
            if !does_nothing {
                let piece = Piece::fly(craft, step)?;
                craft = piece.end;
                pieces.push(piece);
            }
        }
        Ok(Self { pieces })
    }

    /// When it first uses an engine.
    pub fn departure(&self) -> Option<f64> {
        let first = self.pieces.iter().find(|piece| !piece.is_coast());
        first.map(|piece| piece.start.time)
    }

    /// The spacecraft at a time, before anything that happens at that instant.
    pub fn at(&self, time: f64) -> Craft {
        let next = self.pieces.partition_point(|piece| piece.end.time < time);
        match self.pieces.get(next).or(self.pieces.last()) {
            Some(piece) if time > 0.0 => piece.at(time),
            _ => parked(),
        }
    }

    /// The spacecraft and the size of its thrust, from `start` on.
    pub fn samples(&self, start: f64) -> impl Iterator<Item = (Craft, f64)> {
        (self.pieces.iter()).flat_map(move |piece| {
            piece
                .samples(start)
                .map(|craft| (craft, piece.thrust.norm()))
        })
    }

    /// The rows of its trajectory file, from the mission's `start`.
    pub fn rows(&self, start: f64) -> Result<Vec<Row>> {
        let row = |craft, thrust| Row { craft, thrust };
        let mut rows = vec![row(
            Craft::new(start, parking_state(start), INITIAL_MASS),
            Vector3::zeros(),
        )];
        let mut previous: Option<&Piece> = None;
        let under_way = |piece: &&Piece| piece.end.time > start || !piece.is_coast();
        for piece in self.pieces.iter().filter(under_way) {
            let last = rows.len() - 1;
            let after_arc = previous.filter(|previous| !previous.is_instant());
            match after_arc {
                Some(previous) if previous.is_coast() && piece.is_coast() => drop(rows.pop()),
                // With a row on each side of a step, a reader may hold the thrust or interpolate it.
                Some(previous) if previous.thrust != piece.thrust => {
                    rows.push(row(piece.start, piece.thrust));
                }
                _ => rows[last].thrust = piece.thrust,
            }
            let mut craft = piece.start;
            while piece.thrust != Vector3::zeros()
                && let Some(next) = piece.next_row(&craft)
            {
                if rows.len() == MAX_ROWS {
                    return Err(Error::Point(format!(
                        "a trajectory file would have over {MAX_ROWS} rows"
                    )));
                }
                craft = next;
                rows.push(row(craft, piece.thrust));
            }
            rows.push(row(piece.end, piece.thrust));
            previous = Some(piece);
        }
        Ok(rows)
    }
}
