//! Which source to observe when: a beam search from the end of the mission to its start.
//!
//! Backwards, the large triangles that earn the score are chosen first, and each owes two smaller
//! ones. A node is ranked by what it will be worth once its debts are paid.

use periapse_optim::Rng;
use periapse_optim::beam::{Beam, BeamSearch, Tree};

use super::multipliers::Prices;
use super::opportunities::{Chance, MAX_TARGETS, Survey, Target};
use super::pointing::Aim;
use super::sizes::{LARGE, REPEAT_WEIGHTS, Triple};
use crate::Result;
use crate::gtoc8::model::design::Sighting;
use crate::gtoc8::model::rules::{DAY, MAX_DURATION, MIN_SPACING};
use crate::gtoc8::problem::sweep::value::DEBTS;

const MAX_OBSERVATIONS: usize = (MAX_DURATION / MIN_SPACING) as usize + 1;
/// Every chance within the usual wait is tried, and beyond it only until there are enough.
const USUAL_WAIT: f64 = 12.0 * DAY;
const ENOUGH_CHILDREN: usize = 24;
/// What a day of aiming at full thrust costs, in millions of kilometres of score, and the most
/// days for one observation.
const EFFORT_PRICE: f64 = 0.05;
const MOST_EFFORT: f64 = 25.0;
/// After each search, so many more of the best schedule's observations are settled, and the rest
/// are priced and searched again.
const STRIDE: usize = 3;

#[derive(Clone, Debug)]
pub struct Schedule {
    /// The turn of the formation about the pole.
    pub rotation: f64,
    /// In order of time, with the height of each triangle.
    pub sightings: Vec<(Sighting, f64)>,
    /// The score less the price of aiming, in millions of kilometres.
    pub merit: f64,
}

#[derive(Clone)]
struct Node {
    /// The chances taken, latest first.
    taken: [u32; MAX_OBSERVATIONS],
    count: usize,
    /// The next observation is no later than this, so only the first so many chances are left.
    latest: f64,
    left: usize,
    debt: usize,
    /// The merit if nothing more is observed.
    merit: f64,
    /// What it has gained since the root if its debts are paid, less the price of paying them.
    promise: f64,
    /// Stands for how often each target has been seen.
    tally: u64,
    aim: Aim,
}

struct Calendar<'a> {
    targets: &'a [Target],
    chances: Vec<Chance>,
    /// For each chance, the earliest time to which it or any later one can be moved.
    earliest: Vec<f64>,
}

struct Priced<'a> {
    calendar: &'a Calendar<'a>,
    prices: Prices,
}

impl Calendar<'_> {
    fn seen(&self, node: &Node) -> [Triple; MAX_TARGETS] {
        let mut seen = [Triple::default(); MAX_TARGETS];
        for &taken in &node.taken[..node.count] {
            let chance = &self.chances[taken as usize];
            seen[chance.target] = seen[chance.target].with(chance.height);
        }
        seen
    }

    fn schedule(&self, node: &Node, rotation: f64) -> Schedule {
        let sighting = |&taken: &u32| {
            let Chance {
                time,
                target,
                height,
                ..
            } = self.chances[taken as usize];
            (
                Sighting {
                    time,
                    source: self.targets[target].source,
                },
                height,
            )
        };
        let sightings = node.taken[..node.count]
            .iter()
            .rev()
            .map(sighting)
            .collect();
        Schedule {
            rotation,
            sightings,
            merit: node.merit,
        }
    }
}

impl Priced<'_> {
    /// `node` and the chance at `index`, if it can be taken.
    fn child(&self, node: &Node, seen: &[Triple], index: usize) -> Option<Node> {
        let chance = &self.calendar.chances[index];
        let before = seen[chance.target];
        let size = before.count;
        if chance.time - chance.leeway > node.latest || !before.admits(size, chance.height) {
            return None;
        }
        let debt = if size == LARGE {
            node.debt + 2
        } else {
            node.debt - 1
        };
        let (effort, aim) = node
            .aim
            .meeting(&chance.condition, MOST_EFFORT)
            .filter(|_| debt < DEBTS)?;
        let weight = 1e-6 * self.calendar.targets[chance.target].weight;
        let promised =
            weight * REPEAT_WEIGHTS[size] * chance.height - self.prices.charge(chance.target, size);
        let latest = node.latest.min(chance.time + chance.leeway) - MIN_SPACING;
        let cost = EFFORT_PRICE * effort;
        let mut taken = node.taken;
        *taken.get_mut(node.count)? = index as u32;
        Some(Node {
            taken,
            count: node.count + 1,
            latest,
            left: self
                .calendar
                .earliest
                .partition_point(|&time| time <= latest),
            debt,
            merit: node.merit + weight * (before.with(chance.height).pay() - before.pay()) - cost,
            promise: node.promise + promised - cost,
            tally: node.tally.wrapping_add(scatter(chance.target)),
            aim,
        })
    }
}

impl Tree for Priced<'_> {
    type Node = Node;
    type Key = (u32, u64);

    fn expand(&self, node: &Node, children: &mut Vec<Node>, _: &mut Rng) {
        let seen = self.calendar.seen(node);
        for (index, chance) in self.calendar.chances[..node.left].iter().enumerate().rev() {
            if chance.time < node.latest - USUAL_WAIT && children.len() >= ENOUGH_CHILDREN {
                break;
            }
            children.extend(self.child(node, &seen, index));
        }
    }

    fn estimate(&self, node: &Node) -> f64 {
        -node.promise - self.prices.worth(node.left, node.debt)
    }

    fn key(&self, node: &Node) -> Self::Key {
        (node.taken[node.count.saturating_sub(1)], node.tally)
    }

    fn solution_cost(&self, node: &Node) -> Option<f64> {
        // The rest are not worth the copy that it takes to rank them.
        (node.debt < 6 || node.latest < 0.15 * MAX_DURATION).then_some(-node.merit)
    }
}

/// A number for each target, such that sums of different ones hardly ever agree.
fn scatter(target: usize) -> u64 {
    let mixed = (target as u64 + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    (mixed ^ (mixed >> 31)).wrapping_mul(0xBF58_476D_1CE4_E5B9)
}

/// The best schedule that is found for the formation, turned by `rotation`.
pub fn search(
    survey: &Survey<'_>,
    targets: &[Target],
    rotation: f64,
    width: usize,
) -> Result<Schedule> {
    let chances = survey.chances(targets, rotation);
    let mut earliest: Vec<_> = chances
        .iter()
        .map(|chance| chance.time - chance.leeway)
        .collect();
    for index in (1..earliest.len()).rev() {
        earliest[index - 1] = earliest[index - 1].min(earliest[index]);
    }
    let mut root = Node {
        taken: [0; MAX_OBSERVATIONS],
        count: 0,
        latest: MAX_DURATION,
        left: chances.len(),
        debt: 0,
        merit: 0.0,
        promise: 0.0,
        tally: 0,
        aim: survey.reach.free(),
    };
    let calendar = Calendar {
        targets,
        chances,
        earliest,
    };
    let mut best = root.clone();
    loop {
        let prices = Prices::new(
            &calendar.chances[..root.left],
            targets,
            &calendar.seen(&root),
        );
        let tree = Priced {
            calendar: &calendar,
            prices,
        };
        let mut beam = Beam::new([root.clone()]);
        BeamSearch::new(width)
            .per_key(1)
            .solutions(1)
            .threads(1)
            .run(&tree, &mut beam)?;
        if let Some(found) = beam
            .solutions()
            .first()
            .filter(|found| found.node.merit > best.merit)
        {
            best = found.node.clone();
        }
        let settle =
            |node: Node, &index: &u32| tree.child(&node, &calendar.seen(&node), index as usize);
        let next = best.taken[..best.count]
            .get(root.count..)
            .filter(|rest| rest.len() > STRIDE);
        match next.and_then(|rest| rest[..STRIDE].iter().try_fold(root, settle)) {
            Some(node) => root = node,
            None => return Ok(calendar.schedule(&best, rotation)),
        }
    }
}
