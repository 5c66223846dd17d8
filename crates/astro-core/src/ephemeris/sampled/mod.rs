//! A coasting body between the rows of a table, which may be a large part of an orbit apart.
//!
//! As in Encke's method, the path between rows k and k + 1 is
//!
//!   r(t) = f(t) + c(t) + d(t)
//!
//! where f is the place of the attracting body, c the conic about it through row k, and d Hermite's
//! polynomial through the rows' departures from f + c. Neighbouring rows join the polynomial while
//! each changes it less than the one before, so it does not reach across a flyby. The last change
//! estimates the error, and the attracting body is the one for which that is least. A flyby within
//! the interval shows instead as a change of velocity that the intervals beside it lack. About a
//! planet, a path under its J2 is also tried for c.
//!
//! # References
//! - Harten, Engquist, Osher and Chakravarthy (1987), for the choice of rows.

mod focus;
mod oblate;
mod polynomial;

use std::f64::consts::PI;
use std::ops::Range;

use super::Ephemeris;
use crate::time::Span;
use crate::{Error, Result, State};
use focus::Focus;

pub(super) use focus::BarycentricConic;
pub(super) use polynomial::{Interpolation, MAX_DEGREE, Sample};

/// The most rows in one polynomial. More magnify the rounding of the table's numbers.
const MAX_ROWS: usize = 6;
/// The largest estimated error that is let through, as a part of the distance from the centre.
/// It is about that of the built-in planets.
const TOLERANCE: f64 = 1e-3;
/// Seconds from a row within which its own state is good, however coarse the table.
const AT_ROW: f64 = 1e-3;

/// The path through a table of states, in the ecliptic axes of J2000.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Sampled {
    /// What errors call the table.
    source: String,
    foci: Vec<Focus>,
    pieces: Vec<Piece>,
}

/// The path between two rows.
#[derive(Clone, Debug, PartialEq)]
struct Piece {
    span: Span,
    /// Its place in `foci`.
    focus: usize,
    /// The first row, about the focus.
    start: Sample,
    departures: Vec<Sample>,
    /// Estimated, km.
    error: f64,
    /// The most that `error` may be.
    allowed: f64,
}

impl Sampled {
    /// The path through `rows`, which are in order of time, about the body with the NAIF code
    /// `centre`; `None` with fewer than two.
    pub fn new(source: String, centre: Option<i32>, rows: &[Sample]) -> Option<Self> {
        let foci = Focus::candidates(centre);
        let pull = |pair: &[Sample]| {
            let miss = |focus: &Focus| {
                (focus.coast(focus.about(pair[0]), pair[1].0).v - pair[1].1.v).norm()
            };
            let least = foci.iter().map(miss).fold(f64::INFINITY, f64::min);
            least / (pair[1].0 - pair[0].0)
        };
        let pulls: Vec<_> = rows.windows(2).map(pull).collect();
        let best = |first| {
            let fits = (0..foci.len()).map(|focus| Piece::fit(&foci, focus, rows, first));
            let mut piece = fits.min_by(|a, b| a.error.total_cmp(&b.error))?;
            piece.error = piece.error.max(flyby_error(&pulls, first, piece.span));
            Some(piece)
        };
        let pieces: Vec<_> = (0..rows.len().saturating_sub(1)).filter_map(best).collect();
        (!pieces.is_empty()).then_some(Self {
            source,
            foci,
            pieces,
        })
    }

    fn piece_at(&self, time: f64) -> &Piece {
        let begun = (self.pieces).partition_point(|piece| piece.span.start <= time);
        &self.pieces[begun.saturating_sub(1)]
    }
}

impl Ephemeris for Sampled {
    fn span(&self) -> Span {
        Span {
            start: self.pieces[0].span.start,
            end: self.pieces[self.pieces.len() - 1].span.end,
        }
    }

    /// Between rows that are too far apart, the state is not finite.
    fn state_unchecked(&self, time: f64) -> State {
        let piece = self.piece_at(time);
        if !piece.is_good_at(time) {
            return State::new([f64::NAN; 3], [f64::NAN; 3]);
        }
        let coasted = self.foci[piece.focus].coast(piece.start, time);
        let departure = hermite(&piece.departures, time);
        State::new(coasted.r + departure.r, coasted.v + departure.v)
    }

    fn state_at(&self, time: f64) -> Result<State> {
        self.span().check(time)?;
        let piece = self.piece_at(time);
        if piece.is_good_at(time) {
            return self.state_unchecked(time).finite_result_of("the ephemeris");
        }
        Err(Error::File {
            path: self.source.clone(),
            reason: format!(
                "the rows from {} are too far apart: a state between them may be {:.1e} km off. \
                 Make the table with a shorter step",
                piece.span, piece.error
            ),
        })
    }
}

impl Piece {
    fn fit(foci: &[Focus], focus: usize, rows: &[Sample], first: usize) -> Self {
        let [(start, from), (end, to)] = [rows[first], rows[first + 1]];
        let origin = foci[focus].about(rows[first]);
        let departure = |&(time, state): &Sample| {
            let coasted = foci[focus].coast(origin, time);
            (time, State::new(state.r - coasted.r, state.v - coasted.v))
        };
        let lowest = first.saturating_sub(MAX_ROWS - 2);
        let near = &rows[lowest..rows.len().min(first + MAX_ROWS)];
        let departures: Vec<_> = near.iter().map(departure).collect();
        // Rows that are turns apart can agree with one another and say nothing of what is between.
        let rate = |(_, state): Sample| state.v.norm() / state.r.norm();
        let turn = (end - start) * rate(origin).min(rate(foci[focus].about(rows[first + 1])));
        let most = if turn > PI { 2 } else { MAX_ROWS };
        let (used, error) = choose_rows(&departures, first - lowest, most);
        Self {
            span: Span { start, end },
            focus,
            start: origin,
            departures: departures[used].to_vec(),
            error,
            allowed: TOLERANCE * from.r.norm().max(to.r.norm()),
        }
    }

    fn is_good_at(&self, time: f64) -> bool {
        self.error <= self.allowed || (time - self.span.start).min(self.span.end - time) < AT_ROW
    }
}

/// The rows to use from `first` to the next, and the change that the last of them made halfway.
fn choose_rows(departures: &[Sample], first: usize, most: usize) -> (Range<usize>, f64) {
    let half = (departures[first + 1].0 - departures[first].0) / 2.0;
    let widen = |rows: Range<usize>, before: State| {
        let state = hermite(departures.get(rows.clone())?, departures[first].0 + half);
        // The slope counts too, since the value may be unchanged by chance.
        let change = (state.r - before.r).norm() + (state.v - before.v).norm() * half / 2.0;
        change.is_finite().then_some((rows, state, change))
    };
    let ends = first..first + 2;
    let Some((mut rows, mut state, mut change)) = widen(ends.clone(), State::default()) else {
        return (ends, f64::INFINITY);
    };
    while rows.len() < most {
        let earlier = (rows.start.checked_sub(1)).and_then(|start| widen(start..rows.end, state));
        let wider = earlier
            .into_iter()
            .chain(widen(rows.start..rows.end + 1, state));
        match wider.min_by(|a, b| a.2.total_cmp(&b.2)) {
            Some(better) if better.2 < change => (rows, state, change) = better,
            _ => break,
        }
    }
    (rows, change)
}

/// A cubic misses a corner of Δv by about Δv Δt / 8. `pulls` are each interval's mean acceleration
/// off its conic, and one that is over twice its neighbours' is taken for a corner.
fn flyby_error(pulls: &[f64], place: usize, span: Span) -> f64 {
    let beside = [place.wrapping_sub(1), place + 1].map(|other| pulls.get(other).copied());
    let usual = beside.into_iter().flatten().fold(0.0, f64::max);
    (pulls[place] - 2.0 * usual) * (span.end - span.start).powi(2) / 8.0
}

fn hermite(samples: &[Sample], time: f64) -> State {
    Interpolation::Hermite(samples.len()).state(samples, time)
}
