//! Dominance and non-dominated sorting.

use std::cmp::Ordering;

use super::{checked_rows, crowding};
use crate::{Error, Population};

/// Whether `a` is nowhere worse than `b`, and somewhere better.
#[inline]
pub fn dominates(a: &[f64], b: &[f64]) -> bool {
    a.iter().zip(b).all(|(a, b)| a <= b) && a.iter().zip(b).any(|(a, b)| a < b)
}

/// Splits points into fronts: those that nothing dominates, those that only the first front
/// dominates, and so on. Each front lists indices by rising first objective.
///
/// # Errors
/// If the points differ in length or are not finite.
///
/// # References
/// - Zhang, Tian, Cheng and Jin (2015), An efficient approach to nondominated sorting for
///   evolutionary multiobjective optimization: the binary search strategy.
pub fn non_dominated_sort<P: AsRef<[f64]>>(points: &[P]) -> Result<Vec<Vec<usize>>, Error> {
    let rows = checked_rows(points, None)?;
    Ok(sort((0..rows.len()).collect(), |index| rows[index]))
}

fn lexical(a: &[f64], b: &[f64]) -> Ordering {
    a.partial_cmp(b).unwrap_or(Ordering::Equal)
}

fn sort<'a>(mut indices: Vec<usize>, row: impl Fn(usize) -> &'a [f64]) -> Vec<Vec<usize>> {
    // In this order a point can be dominated only by earlier ones.
    indices.sort_by(|&a, &b| lexical(row(a), row(b)));
    let mut fronts: Vec<Vec<usize>> = Vec::new();
    for index in indices {
        let point = row(index);
        // With two objectives a front's last point has its lowest second objective.
        let depth = if point.len() <= 2 { 1 } else { usize::MAX };
        let rank = fronts.partition_point(|front| {
            front
                .iter()
                .rev()
                .take(depth)
                .any(|&other| dominates(row(other), point))
        });
        match fronts.get_mut(rank) {
            Some(front) => front.push(index),
            None => fronts.push(vec![index]),
        }
    }
    fronts
}

/// Dominance with constraints: the smaller violation wins, and objectives decide between equals.
#[inline]
pub(crate) fn beats((a, i): (&Population, usize), (b, j): (&Population, usize)) -> bool {
    let (ours, theirs) = (a.fitness()[i], b.fitness()[j]);
    if ours.violation() == theirs.violation() {
        ours.is_finite() && dominates(a.objectives(i), b.objectives(j))
    } else {
        ours.violation() < theirs.violation()
    }
}

/// The fronts of a population under [`beats`]. Failed candidates make up the last.
pub(crate) fn fronts(population: &Population) -> Vec<Vec<usize>> {
    let fitness = population.fitness();
    population
        .ranking()
        .chunk_by(|&a, &b| fitness[a].violation() == fitness[b].violation())
        .flat_map(|equals| match fitness[equals[0]].is_finite() {
            true => sort(equals.to_vec(), |index| population.objectives(index)),
            false => vec![equals.to_vec()],
        })
        .collect()
}

/// The first front without repeats, by rising first objective. Empty if every candidate failed.
pub(crate) fn distinct_front(population: &Population) -> Vec<usize> {
    let mut front = fronts(population).into_iter().next().unwrap_or_default();
    front.retain(|&index| population.fitness()[index].is_finite());
    front.dedup_by(|a, b| population.objectives(*a) == population.objectives(*b));
    front
}

/// All members: by fitness, or with several objectives by front and then least crowded first.
pub(crate) fn best_first(population: &Population) -> Vec<usize> {
    if population.layout().objectives == 1 {
        return population.ranking();
    }
    let by_crowding = |front: Vec<usize>| {
        let distances = crowding::of_members(population, &front);
        let mut places: Vec<usize> = (0..front.len()).collect();
        places.sort_by(|&a, &b| distances[b].total_cmp(&distances[a]));
        places.into_iter().map(move |place| front[place])
    };
    fronts(population)
        .into_iter()
        .flat_map(by_crowding)
        .collect()
}
