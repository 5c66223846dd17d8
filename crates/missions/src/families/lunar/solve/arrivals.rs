//! The backward search for two impulses: sample the arrivals, correct the best, and descend.

use std::ops::Range;

use rayon::ThreadPool;
use rayon::prelude::*;

use crate::families::lunar::problem::backward::{Backward, Shot};
use crate::families::lunar::problem::ballistic::Coast;
use crate::families::lunar::problem::shooting::Shooting;
use crate::search::job::Job;

/// The samples that are ranked together. The run can be ended between two such rounds.
const ROUND: u64 = 10_000;
/// One sample in so many is corrected. The counts are empirical.
const CORRECTED: usize = 80;
/// One sample in so many then descends for so many steps.
const DESCENTS: [(usize, usize); 2] = [(600, 8), (3000, 60)];
/// 2⁶⁴ over the first three powers of the root of x⁴ = x + 1, made odd. Their multiples fill a
/// cube evenly.
const STRIDES: [u64; 3] = [
    0xd1b5_4a32_d192_ed03,
    0xabc9_8388_fb8f_ac03,
    0x8cb9_2ba7_2f3d_8dd7,
];

/// Coasts that meet the target, the cheapest first, from these `samples` of the seed's sequence.
pub(super) fn search(
    shooting: &Shooting,
    samples: Range<u64>,
    job: &Job<'_>,
    pool: &ThreadPool,
) -> Vec<Coast> {
    let backward = Backward {
        parking: shooting.parking,
        target: shooting.target,
        durations: shooting.durations.clone(),
    };
    // Each seed has its own stretch of the sequence.
    let (offset, mut coasts) = (job.seed().rotate_left(32), Vec::new());
    for first in samples.clone().step_by(ROUND as usize) {
        if job.is_over() || job.is_cut_short() {
            break;
        }
        let points: Vec<_> = (first..samples.end.min(first + ROUND))
            .map(|index| point(offset.wrapping_add(index)))
            .collect();
        let shots = pool.install(|| round(&backward, &points));
        coasts.extend((shots.iter()).filter_map(|shot| shooting.correct(&backward.coast(shot))));
    }
    coasts.sort_by(|a, b| shooting.cost(a).total_cmp(&shooting.cost(b)));
    coasts
}

fn point(index: u64) -> [f64; 3] {
    STRIDES.map(|stride| index.wrapping_mul(stride) as f64 / u64::MAX as f64)
}

fn round(backward: &Backward, points: &[[f64; 3]]) -> Vec<Shot> {
    let best = |mut shots: Vec<Shot>, one_in: usize| {
        shots.sort_by(|a, b| a.merit().total_cmp(&b.merit()));
        shots.truncate(points.len().div_ceil(one_in));
        shots.into_par_iter()
    };
    let sampled = points.par_iter().filter_map(|&it| backward.sample(it));
    let corrected = best(sampled.collect(), CORRECTED).filter_map(|it| backward.correct(&it));
    (DESCENTS.into_iter()).fold(corrected.collect(), |shots, (one_in, steps)| {
        (best(shots, one_in).map(|it| backward.descend(it, steps))).collect()
    })
}
