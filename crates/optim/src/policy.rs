//! Which solutions leave an island, and whose place they take on arrival.

use rand::seq::SliceRandom;
use serde::{Deserialize, Serialize};

use crate::{Population, Rng, pareto};

/// Which members an island sends copies of. Failed candidates are never sent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Selection {
    /// The fittest; with several objectives, by front and then by crowding distance.
    Best,
    /// Any, with equal chances.
    Random,
}

impl Selection {
    pub(crate) fn choose(self, members: &Population, count: usize, rng: &mut Rng) -> Population {
        let mut order = pareto::best_first(members);
        if self == Self::Random {
            order.shuffle(rng);
        }
        members.select(
            order
                .into_iter()
                .filter(|&i| members.fitness()[i].is_finite())
                .take(count),
        )
    }
}

/// Whose place a migrant takes. A migrant that the island already holds is dropped.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Replacement {
    /// That of the worst member, unless the migrant is worse still.
    Worst,
    /// That of any member but the best, whatever the migrant is worth.
    Random,
    /// That of the nearest member, unless the migrant is worse. This keeps an island diverse.
    Nearest,
}

impl Replacement {
    /// Overwrites some of `members` with `migrants`.
    pub fn apply(self, members: &mut Population, migrants: &Population, rng: &mut Rng) {
        // Worst last. Each slot is offered once, so migrants do not displace one another.
        let mut slots = pareto::best_first(members);
        for migrant in pareto::best_first(migrants) {
            let point = migrants.point(migrant);
            if (0..members.len()).any(|member| members.point(member) == point) {
                continue;
            }
            let distance = |place: &usize| members.distance_squared(slots[*place], point);
            let place = match self {
                Self::Worst => slots.len().checked_sub(1),
                Self::Random => (slots.len() > 1).then(|| 1 + rng.below(slots.len() - 1)),
                Self::Nearest => {
                    (0..slots.len()).min_by(|a, b| distance(a).total_cmp(&distance(b)))
                }
            };
            let Some(place) = place else { return };
            if self == Self::Random || !pareto::beats((members, slots[place]), (migrants, migrant))
            {
                members.replace(slots.remove(place), migrants, migrant);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Outputs;

    /// One-variable members from (coordinate, objective) pairs.
    fn population(members: &[(f64, f64)]) -> Population {
        let mut population = Population::with_layout(1, Outputs::default());
        for (index, &(coordinate, objective)) in members.iter().enumerate() {
            population.add()[0] = coordinate;
            population.rows_mut(index..index + 1).1[0] = objective;
        }
        population.score(0..members.len());
        population
    }

    fn objectives(population: &Population) -> Vec<f64> {
        population
            .fitness()
            .iter()
            .map(|fitness| fitness.objective())
            .collect()
    }

    #[test]
    fn selection_sends_the_best_or_any_but_never_the_failed() {
        let members = population(&[(0.1, 3.0), (0.2, f64::NAN), (0.3, 1.0), (0.4, 2.0)]);
        let mut rng = Rng::new(0);
        assert_eq!(
            objectives(&Selection::Best.choose(&members, 2, &mut rng)),
            [1.0, 2.0]
        );
        let drawn: Vec<f64> = (0..40)
            .flat_map(|_| objectives(&Selection::Random.choose(&members, 1, &mut rng)))
            .collect();
        assert!(drawn.contains(&3.0) && drawn.iter().all(|value| value.is_finite()));
    }

    #[test]
    fn each_replacement_takes_its_slot() {
        let after = |policy: Replacement, migrants: &[(f64, f64)]| {
            let mut members = population(&[(0.1, 1.0), (0.5, 5.0), (0.9, 9.0)]);
            policy.apply(&mut members, &population(migrants), &mut Rng::new(0));
            objectives(&members)
        };
        assert_eq!(
            after(Replacement::Worst, &[(0.6, 7.0), (0.4, 4.0)]),
            [1.0, 5.0, 4.0]
        );
        assert_eq!(after(Replacement::Worst, &[(0.1, 1.0)]), [1.0, 5.0, 9.0]);
        assert_eq!(
            after(Replacement::Nearest, &[(0.4, 4.0), (0.2, 2.0)]),
            [1.0, 4.0, 9.0]
        );
        assert_eq!(
            after(
                Replacement::Random,
                &[(0.2, 20.0), (0.3, 20.0), (0.4, 20.0)]
            ),
            [1.0, 20.0, 20.0]
        );
    }
}
