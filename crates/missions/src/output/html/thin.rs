//! Fewer points for the same picture.

use std::collections::BinaryHeap;

/// A long path is first cut into pieces of this many points, which keeps the work linear.
const PIECE: usize = 512;

/// At most `limit` of `points`, but both ends: each is added where the line so far is furthest
/// off, until it is within `tolerance`. `error` is that of a point between two that are kept.
///
/// # References
/// - Douglas and Peucker (1973), *The Canadian Cartographer* 10(2).
pub fn by_shape<P: Copy>(
    points: &[P],
    limit: usize,
    tolerance: f64,
    error: impl Fn(&P, [&P; 2]) -> f64,
) -> Vec<P> {
    let Some(last) = points.len().checked_sub(1) else {
        return Vec::new();
    };
    let worst = |from: usize, to: usize| {
        let errors =
            (from + 1..to).map(|at| (error(&points[at], [&points[from], &points[to]]), at));
        let (error, at) = errors.max_by(|a, b| a.0.total_cmp(&b.0))?;
        // The bits of positive numbers are in the order of the numbers.
        (error > tolerance).then_some((error.to_bits(), from, at, to))
    };
    let piece = PIECE.max(last.div_ceil((limit / 4).max(1)));
    let mut kept: Vec<usize> = (0..last).step_by(piece).chain([last]).collect();
    let mut gaps: BinaryHeap<_> = (kept.array_windows())
        .filter_map(|&[from, to]| worst(from, to))
        .collect();
    while kept.len() < limit
        && let Some((_, from, at, to)) = gaps.pop()
    {
        kept.push(at);
        gaps.extend(worst(from, at).into_iter().chain(worst(at, to)));
    }
    kept.sort_unstable();
    kept.into_iter().map(|at| points[at]).collect()
}

/// At most `limit` of `points`, evenly spread, but both ends.
pub fn evenly<P: Copy>(points: &[P], limit: usize) -> Vec<P> {
    let limit = limit.max(2);
    if points.len() <= limit {
        return points.to_vec();
    }
    let at = |step: usize| points[step * (points.len() - 1) / (limit - 1)];
    (0..limit).map(at).collect()
}

/// The most that any one of several paths may keep, if all together have `budget` points.
pub fn fair_share(lengths: impl Iterator<Item = usize>, mut budget: usize) -> usize {
    let mut lengths: Vec<_> = lengths.collect();
    lengths.sort_unstable();
    for (served, &length) in lengths.iter().enumerate() {
        let share = budget / (lengths.len() - served);
        if length > share {
            return share.max(2);
        }
        budget -= length;
    }
    usize::MAX
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_spike_in_a_long_flat_line_is_kept() {
        let line: Vec<[f64; 2]> = (0..100_000)
            .map(|step| [step.into(), f64::from(step == 31_416)])
            .collect();
        let off = |[x, y]: &[f64; 2], [a, b]: [&[f64; 2]; 2]| {
            (y - a[1] - (b[1] - a[1]) * (x - a[0]) / (b[0] - a[0])).abs()
        };
        let kept = by_shape(&line, 40, 0.0, off);
        assert!(kept.len() <= 40 && kept[0] == line[0] && kept.last() == line.last());
        assert!(kept.windows(3).any(|three| three == &line[31_415..31_418]));
    }

    #[test]
    fn short_paths_leave_their_share_to_long_ones() {
        assert_eq!(fair_share([10, 5000, 900].into_iter(), 1000), 495);
        assert_eq!(fair_share([10, 20].into_iter(), 1000), usize::MAX);
    }
}
