//! Crowding distance, and thinning a front by it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::checked_rows;
use crate::{Error, Population};

/// For each point of a front, the sum over objectives of the gap between its two neighbours, as a
/// share of the front's extent. The ends get infinity; an objective with no extent adds nothing.
///
/// # Errors
/// If the points differ in length or are not finite.
///
/// # References
/// - Deb, Pratap, Agarwal and Meyarivan (2002), A fast and elitist multiobjective genetic
///   algorithm: NSGA-II.
pub fn crowding_distances<P: AsRef<[f64]>>(front: &[P]) -> Result<Vec<f64>, Error> {
    Ok(Neighbours::new(checked_rows(front, None)?).distances())
}

pub(super) fn of_members(population: &Population, front: &[usize]) -> Vec<f64> {
    Neighbours::of_members(population, front).distances()
}

/// Cuts a front down to `size` by dropping its most crowded member, again and again. Unlike one cut
/// by the first distances, this does not empty a crowded stretch.
///
/// # References
/// - Kukkonen and Deb (2006), Improved pruning of non-dominated solutions based on crowding
///   distance for bi-objective optimization problems.
pub(crate) fn thin(population: &Population, front: &[usize], size: usize) -> Vec<usize> {
    let mut neighbours = Neighbours::of_members(population, front);
    // Distances are never negative, so their bits are in the same order.
    let entry = |place: usize, distance: f64| Reverse((distance.to_bits(), Reverse(place)));
    let distances = neighbours.distances().into_iter().enumerate();
    let mut queue: BinaryHeap<_> = distances
        .map(|(place, distance)| entry(place, distance))
        .collect();
    while queue.len() > size {
        let Some(Reverse((queued, Reverse(place)))) = queue.pop() else {
            break;
        };
        // Removals only widen gaps, so an entry that is still current is the least.
        let distance = neighbours.distance(place);
        if distance.to_bits() == queued {
            neighbours.remove(place);
        } else {
            queue.push(entry(place, distance));
        }
    }
    let mut kept: Vec<usize> = queue
        .into_iter()
        .map(|Reverse((_, Reverse(place)))| place)
        .collect();
    kept.sort_unstable();
    kept.into_iter().map(|place| front[place]).collect()
}

/// The points of a front, linked in order along each objective that has any extent.
struct Neighbours<'a> {
    rows: Vec<&'a [f64]>,
    axes: Vec<Axis>,
}

struct Axis {
    objective: usize,
    /// Halved, as are the gaps, so that neither overflows.
    half_extent: f64,
    links: Vec<[Option<usize>; 2]>,
}

impl<'a> Neighbours<'a> {
    fn of_members(population: &'a Population, front: &[usize]) -> Self {
        let row = |&index: &usize| match population.fitness()[index].is_finite() {
            true => population.objectives(index),
            false => &[],
        };
        Self::new(front.iter().map(row).collect())
    }

    fn new(rows: Vec<&'a [f64]>) -> Self {
        let axis = |objective: usize| {
            let value = |place: usize| rows[place][objective];
            let mut order: Vec<usize> = (0..rows.len()).collect();
            order.sort_by(|&a, &b| value(a).total_cmp(&value(b)));
            let mut links = vec![[None; 2]; rows.len()];
            for pair in order.windows(2) {
                links[pair[0]][1] = Some(pair[1]);
                links[pair[1]][0] = Some(pair[0]);
            }
            let half_extent = 0.5 * value(*order.last()?) - 0.5 * value(order[0]);
            (half_extent > 0.0).then_some(Axis {
                objective,
                half_extent,
                links,
            })
        };
        let axes = (0..rows.first().map_or(0, |row| row.len()))
            .filter_map(axis)
            .collect();
        Self { rows, axes }
    }

    fn distance(&self, place: usize) -> f64 {
        let gap = |axis: &Axis| match axis.links[place] {
            [Some(below), Some(above)] => {
                let half = |place: usize| 0.5 * self.rows[place][axis.objective];
                (half(above) - half(below)) / axis.half_extent
            }
            _ => f64::INFINITY,
        };
        self.axes.iter().map(gap).fold(0.0, |sum, gap| sum + gap)
    }

    fn distances(&self) -> Vec<f64> {
        (0..self.rows.len())
            .map(|place| self.distance(place))
            .collect()
    }

    fn remove(&mut self, place: usize) {
        for axis in &mut self.axes {
            let [below, above] = axis.links[place];
            if let Some(below) = below {
                axis.links[below][1] = above;
            }
            if let Some(above) = above {
                axis.links[above][0] = below;
            }
        }
    }
}
