//! Flies the rows again, and checks their two ends.

use periapse_astro_core::constants::DAY;

use super::model::Transfer;
use super::solution::Solution;
use crate::Result;
use crate::thrust::Row;
use crate::thrust::verify::Check;

/// How far an end may be from its state, and the flight from its time, in the units of the frame.
const TOLERANCE: f64 = 1e-6;

pub(super) fn check(transfer: &Transfer, rows: Vec<Row>) -> Result<Solution> {
    let (first, last) = (rows[0], rows[rows.len() - 1]);
    let mut check = Check::of(&transfer.world, &transfer.drive, &rows, 0.0)?;
    for ((end, row), wanted) in [("start", first), ("end", last)]
        .into_iter()
        .zip(transfer.states)
    {
        let (_, reached): (_, [f64; 6]) = transfer.frame.to_rotating(row.time, &row.state)?;
        let miss = reached
            .iter()
            .zip(wanted)
            .map(|(a, b)| (a - b).abs())
            .fold(0.0, f64::max);
        check.require(miss <= TOLERANCE, || {
            format!("the {end} misses its state by {miss:.1e}")
        });
    }
    let (days, late) = (
        (last.time - first.time) / DAY,
        (last.time - first.time - transfer.seconds) / transfer.frame.time_unit(),
    );
    let is_on_time = late <= TOLERANCE && (transfer.is_timed || late >= -TOLERANCE);
    check.require(is_on_time, || {
        format!(
            "it takes {days} days, and the plan has {}",
            transfer.seconds / DAY
        )
    });
    check.require((first.mass / transfer.mass - 1.0).abs() < 1e-9, || {
        "the first row has not the mass of the plan".to_owned()
    });
    Ok(Solution {
        final_mass: last.mass,
        dv: transfer.drive.dv(first.mass, last.mass),
        days,
        defects: check.defects,
        failures: check.failures,
        rows,
    })
}
