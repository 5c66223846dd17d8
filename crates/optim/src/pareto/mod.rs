//! Tools for several objectives, all minimised: dominance, fronts, crowding and hypervolume.
//!
//! ```
//! use periapse_optim::pareto::{hypervolume, non_dominated_sort};
//!
//! let points = [[1.0, 3.0], [2.0, 2.0], [3.0, 3.0]];
//! assert_eq!(non_dominated_sort(&points)?, [vec![0, 1], vec![2]]);
//! assert_eq!(hypervolume(&points, &[4.0, 4.0])?, 5.0);
//! # Ok::<(), periapse_optim::Error>(())
//! ```

mod crowding;
mod hypervolume;
mod sorting;

pub use crowding::crowding_distances;
pub(crate) use crowding::thin;
pub use hypervolume::hypervolume;
pub(crate) use sorting::{beats, best_first, distinct_front, fronts};
pub use sorting::{dominates, non_dominated_sort};

use crate::Error;

/// Borrows the points as rows, checking that each has `objectives` finite values.
fn checked_rows<P: AsRef<[f64]>>(
    points: &[P],
    objectives: Option<usize>,
) -> Result<Vec<&[f64]>, Error> {
    let rows: Vec<&[f64]> = points.iter().map(AsRef::as_ref).collect();
    let objectives = objectives
        .or(rows.first().map(|row| row.len()))
        .unwrap_or(1)
        .max(1);
    let is_sound = |row: &[f64]| row.len() == objectives && row.iter().all(|v| v.is_finite());
    match rows.iter().position(|row| !is_sound(row)) {
        Some(index) => Err(Error::setting(
            format!("point {index}"),
            format_args!("{:?}", rows[index]),
            format!("it must be {objectives} finite objectives"),
        )),
        None => Ok(rows),
    }
}
