//! What a partial schedule will be worth, by Lagrangian relaxation.
//!
//! Without the rule that a source is seen once at each size, the best schedule is a longest path
//! through the chances. Prices on each source's three sizes stand in for the rule, and are moved
//! along the subgradient until the path nearly keeps it. A source that is hard to come back to is
//! then dear to owe.

use super::opportunities::{Chance, Target};
use super::sizes::{LARGE, MIDDLE, REPEAT_WEIGHTS, SMALL, Triple};
use crate::gtoc8::model::rules::MIN_SPACING;
use crate::gtoc8::problem::sweep::value::{DEBTS, Row};

const ROUNDS: i32 = 300;
/// The first price of an observation that is owed, and the first and last steps, in millions of km.
const FIRST_PRICE: f64 = 3.0;
const STEPS: [f64; 2] = [0.4, 0.01];
/// What the source of a debt would lose at most, and so the most that paying it is worth.
const HIGHEST_PRICE: f64 = 6.0;
/// What a debt that is never paid loses beyond its price.
const DEFAULT: f32 = 2.0;
/// The share of its leeway that a chance can count on, in a long chain of them.
const USUAL_LEEWAY: f64 = 0.2;

pub struct Prices {
    /// By target: of being used at all, of its middle triangle, and of its small one.
    by_target: Vec<[f64; 3]>,
    /// By the number of chances left, the longest path for each debt.
    paths: Vec<Row>,
}

/// A chance, taken at one size.
struct Offer {
    chance: usize,
    target: usize,
    size: usize,
    pay: f64,
    /// The offers that can precede it.
    before: usize,
}

impl Offer {
    fn gain(&self, prices: &[[f64; 3]]) -> f64 {
        let prices = &prices[self.target];
        self.pay
            + if self.size == LARGE {
                -prices.iter().sum::<f64>()
            } else {
                prices[self.size]
            }
    }
}

impl Prices {
    /// For a schedule that has these `chances` left, and has `seen` each target so far.
    pub fn new(chances: &[Chance], targets: &[Target], seen: &[Triple]) -> Self {
        let offers = offers(chances, targets, seen);
        let mut by_target = vec![[0.0, FIRST_PRICE, FIRST_PRICE]; targets.len()];
        let mut longest = vec![0.0; offers.len() + 1];
        for round in 0..ROUNDS {
            for (index, offer) in offers.iter().enumerate() {
                let with_it = offer.gain(&by_target) + longest[offer.before];
                longest[index + 1] = if with_it > longest[index] {
                    with_it
                } else {
                    longest[index]
                };
            }
            let step = STEPS[0] * (STEPS[1] / STEPS[0]).powf(f64::from(round) / f64::from(ROUNDS));
            let mut left = offers.len();
            while longest[left] > 0.0 {
                let offer = &offers[longest.partition_point(|&length| length < longest[left]) - 1];
                match (offer.size, &mut by_target[offer.target]) {
                    (LARGE, prices) => *prices = prices.map(|price| price + step),
                    (size, prices) => prices[size] -= step,
                }
                left = offer.before;
            }
            for (prices, seen) in by_target.iter_mut().zip(seen) {
                prices[LARGE] = (prices[LARGE] - step).max(0.0);
                for owed in prices
                    .iter_mut()
                    .skip(seen.count)
                    .filter(|_| seen.count > 0)
                {
                    *owed = (*owed + step).min(HIGHEST_PRICE);
                }
            }
        }
        let paths = paths_by_debt(&offers, &by_target, chances.len());
        Self { by_target, paths }
    }

    /// What taking a target at a size does to the price of all that is owed or used up.
    pub fn charge(&self, target: usize, size: usize) -> f64 {
        let prices = self.by_target[target];
        if size == LARGE {
            prices.iter().sum()
        } else {
            -prices[size]
        }
    }

    /// The worth of the first so many chances, before the charges.
    pub fn worth(&self, chances_left: usize, debt: usize) -> f64 {
        self.paths[chances_left][debt].into()
    }
}

fn offers(chances: &[Chance], targets: &[Target], seen: &[Triple]) -> Vec<Offer> {
    let mut offers: Vec<Offer> = Vec::new();
    for (index, chance) in chances.iter().enumerate() {
        let latest = chance.time + USUAL_LEEWAY * chance.leeway - MIN_SPACING;
        let before = offers.partition_point(|offer| chances[offer.chance].time <= latest);
        for size in [LARGE, MIDDLE, SMALL] {
            if seen[chance.target].admits(size, chance.height) {
                let pay =
                    1e-6 * REPEAT_WEIGHTS[size] * chance.height * targets[chance.target].weight;
                offers.push(Offer {
                    chance: index,
                    target: chance.target,
                    size,
                    pay,
                    before,
                });
            }
        }
    }
    offers
}

fn paths_by_debt(offers: &[Offer], prices: &[[f64; 3]], chances: usize) -> Vec<Row> {
    let mut row: Row = std::array::from_fn(|debt| -DEFAULT * debt as f32);
    let mut paths = vec![row];
    for offer in offers {
        paths.resize(offer.chance + 1, row);
        let rest = &paths[offer
            .before
            .checked_sub(1)
            .map_or(0, |last| offers[last].chance + 1)];
        let (debts, rest) = match offer.size {
            LARGE => (&mut row[..DEBTS - 2], &rest[2..]),
            _ => (&mut row[1..], &rest[..]),
        };
        let gain = offer.gain(prices) as f32;
        for (best, rest) in debts.iter_mut().zip(rest) {
            *best = if gain + rest > *best {
                gain + rest
            } else {
                *best
            };
        }
    }
    paths.resize(chances + 1, row);
    paths
}
