//! A flight that is stored as its rows.
//!
//! The vector is the number 2, which is its format; then the time, state, mass and throttle of each row; then
//! zeros up to a multiple of three values. A [`Design`](super::design::Design) never has such a length.

use super::flight::{Row, check_duration};
use crate::{Error, Result};

const FORMAT: f64 = 2.0;

pub(crate) fn is_table(x: &[f64]) -> bool {
    x.first() == Some(&FORMAT) && x.len().is_multiple_of(3)
}

pub(crate) fn values(rows: &[Row]) -> Vec<f64> {
    let numbers = |row: &Row| {
        [row.time]
            .into_iter()
            .chain(row.values())
            .chain(row.throttle)
    };
    let mut x: Vec<_> = [FORMAT]
        .into_iter()
        .chain(rows.iter().flat_map(numbers))
        .collect();
    x.resize(x.len().next_multiple_of(3), 0.0);
    x
}

/// At least two rows.
pub(crate) fn read(x: &[f64]) -> Result<Vec<Row>> {
    let row = |&[time, x, y, vx, vy, mass, ux, uy]: &[f64; 8]| Row {
        time,
        state: [x, y, vx, vy],
        mass,
        throttle: [ux, uy],
    };
    let is_sound = |[time, .., mass, _, _]: &[f64; 8]| *mass > 0.0 && time.abs() < 1e6;
    match x[1..].as_chunks() {
        (rows @ [first, .., last], [] | [0.0] | [0.0, 0.0]) if x.iter().all(|it| it.is_finite()) && rows.iter().all(is_sound) => {
            check_duration(last[0] - first[0])?;
            let rows: Vec<_> = rows.iter().map(row).collect();
            match rows.is_sorted_by(|a, b| a.time <= b.time) && (rows[0].mass - 1.0).abs() < 1e-6 {
                true => Ok(rows),
                false => Err(Error::Point("the rows must start with the whole mass, and be in the order of time".to_owned())),
            }
        }
        _ => Err(Error::Point("this is not a low-thrust plan: it is not whole rows of 8 finite numbers, with positive masses".to_owned())),
    }
}
