//! Which source to observe when: a beam search from the end of the mission to its start.
//!
//! It maximises J less a penalty on the energy of pointing, with observations 15 days apart.
//! Backwards, the large triangles that earn the score are chosen first, and each leaves two smaller
//! ones pending. A node is ranked by its Lagrangian plus the value to go of the [`Multipliers`].

use periapse_optim::Rng;
use periapse_optim::beam::{Beam, BeamSearch, Tree};

use super::multipliers::Multipliers;
use super::opportunities::{MAX_TARGETS, Opportunity, Scan, Target};
use super::pointing::MinimumEnergy;
use super::sizes::{self, LARGE, REPEAT_WEIGHTS};
use crate::Result;
use crate::gtoc8::model::design::PlannedObservation;
use crate::gtoc8::model::rules::{DAY, MAX_DURATION, MIN_SPACING};
use crate::gtoc8::model::score::Repeats;
use crate::gtoc8::problem::sweep::value::PENDING_LEVELS;

const MAX_OBSERVATIONS: usize = (MAX_DURATION / MIN_SPACING) as usize + 1;
/// Every opportunity within the usual wait is tried, and beyond it only until there are enough. A
/// longer wait wastes most of an observation's 15 days. Empirical.
const USUAL_WAIT: f64 = 12.0 * DAY;
const ENOUGH_CHILDREN: usize = 24;
/// What a day of pointing at full thrust costs, in millions of km of score. It stands for the limit
/// on propellant, which the refinement enforces. Empirical.
const ENERGY_PENALTY: f64 = 0.05;
/// The most such days for one observation: beyond it the linear model is not trusted. Empirical.
const MOST_ENERGY: f64 = 25.0;
/// After each search, so many more of the best schedule's observations are settled, and the rest
/// get new multipliers and a new search. The work goes as its inverse. Empirical.
const STRIDE: usize = 3;
/// A node counts as a whole schedule if it has fewer pending than this, or has come back to
/// [`NEAR_START`]. The rest are not worth the copy that it takes to rank them. Empirical.
const FEW_PENDING: usize = 6;
const NEAR_START: f64 = 0.15 * MAX_DURATION;

#[derive(Clone, Debug)]
pub struct Schedule {
    /// The turn of the formation about the pole.
    pub rotation: f64,
    /// In order of time, with the height of each triangle.
    pub observations: Vec<(PlannedObservation, f64)>,
    /// The score less the penalty on pointing, in millions of kilometres.
    pub net_score: f64,
}

#[derive(Clone)]
struct Node {
    /// The opportunities taken, latest first.
    taken: [u32; MAX_OBSERVATIONS],
    count: usize,
    /// The next observation is no later than this, so only the first so many opportunities are left.
    latest: f64,
    left: usize,
    pending: usize,
    /// The net score if nothing more is observed.
    net_score: f64,
    /// Its score since the root if all that is pending is made, with the multipliers' terms.
    lagrangian: f64,
    /// A Zobrist hash of how often each target has been seen.
    hash: u64,
    control: MinimumEnergy,
}

struct OpportunityTable<'a> {
    targets: &'a [Target],
    opportunities: Vec<Opportunity>,
    /// For each opportunity, the earliest time to which it or any later one can be moved.
    earliest: Vec<f64>,
}

struct Relaxation<'a> {
    table: &'a OpportunityTable<'a>,
    multipliers: Multipliers,
}

impl OpportunityTable<'_> {
    fn seen(&self, node: &Node) -> [Repeats; MAX_TARGETS] {
        let mut seen = [Repeats::default(); MAX_TARGETS];
        for &taken in &node.taken[..node.count] {
            let opportunity = &self.opportunities[taken as usize];
            seen[opportunity.target] = seen[opportunity.target].with(opportunity.height);
        }
        seen
    }

    fn schedule(&self, node: &Node, rotation: f64) -> Schedule {
        let planned = |&taken: &u32| {
            let Opportunity {
                time,
                target,
                height,
                ..
            } = self.opportunities[taken as usize];
            (
                PlannedObservation {
                    time,
                    source: self.targets[target].source,
                },
                height,
            )
        };
        let observations = node.taken[..node.count].iter().rev().map(planned).collect();
        Schedule {
            rotation,
            observations,
            net_score: node.net_score,
        }
    }
}

impl Relaxation<'_> {
    /// `node` and the opportunity at `index`, if it can be taken.
    fn child(&self, node: &Node, seen: &[Repeats], index: usize) -> Option<Node> {
        let opportunity = &self.table.opportunities[index];
        let before = seen[opportunity.target];
        let size = before.count();
        if opportunity.time - opportunity.half_window > node.latest
            || !sizes::admits(&before, size, opportunity.height)
        {
            return None;
        }
        let pending = if size == LARGE {
            node.pending + 2
        } else {
            node.pending - 1
        };
        let (energy, control) = node
            .control
            .meeting(&opportunity.condition, MOST_ENERGY)
            .filter(|_| pending < PENDING_LEVELS)?;
        let weight = 1e-6 * self.table.targets[opportunity.target].weight;
        let gain = weight * REPEAT_WEIGHTS[size] * opportunity.height
            - self.multipliers.charge(opportunity.target, size);
        let latest = node.latest.min(opportunity.time + opportunity.half_window) - MIN_SPACING;
        let cost = ENERGY_PENALTY * energy;
        let mut taken = node.taken;
        *taken.get_mut(node.count)? = index as u32;
        Some(Node {
            taken,
            count: node.count + 1,
            latest,
            left: self.table.earliest.partition_point(|&time| time <= latest),
            pending,
            net_score: node.net_score
                + weight * (sizes::score(&before.with(opportunity.height)) - sizes::score(&before))
                - cost,
            lagrangian: node.lagrangian + gain - cost,
            hash: node.hash.wrapping_add(zobrist_key(opportunity.target)),
            control,
        })
    }
}

impl Tree for Relaxation<'_> {
    type Node = Node;
    type Key = (u32, u64);

    fn expand(&self, node: &Node, children: &mut Vec<Node>, _: &mut Rng) {
        let seen = self.table.seen(node);
        for (index, opportunity) in self.table.opportunities[..node.left]
            .iter()
            .enumerate()
            .rev()
        {
            if opportunity.time < node.latest - USUAL_WAIT && children.len() >= ENOUGH_CHILDREN {
                break;
            }
            children.extend(self.child(node, &seen, index));
        }
    }

    fn estimate(&self, node: &Node) -> f64 {
        -node.lagrangian - self.multipliers.value_to_go(node.left, node.pending)
    }

    fn key(&self, node: &Node) -> Self::Key {
        (node.taken[node.count.saturating_sub(1)], node.hash)
    }

    fn solution_cost(&self, node: &Node) -> Option<f64> {
        (node.pending < FEW_PENDING || node.latest < NEAR_START).then_some(-node.net_score)
    }
}

/// A number for each target, such that sums of different ones hardly ever agree.
fn zobrist_key(target: usize) -> u64 {
    let mixed = (target as u64 + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    (mixed ^ (mixed >> 31)).wrapping_mul(0xBF58_476D_1CE4_E5B9)
}

/// The best schedule that is found for the formation, turned by `rotation`.
pub fn search(
    scan: &Scan<'_>,
    targets: &[Target],
    rotation: f64,
    width: usize,
) -> Result<Schedule> {
    let opportunities = scan.opportunities(targets, rotation);
    let mut earliest: Vec<_> = opportunities
        .iter()
        .map(|opportunity| opportunity.time - opportunity.half_window)
        .collect();
    for index in (1..earliest.len()).rev() {
        earliest[index - 1] = earliest[index - 1].min(earliest[index]);
    }
    let mut root = Node {
        taken: [0; MAX_OBSERVATIONS],
        count: 0,
        latest: MAX_DURATION,
        left: opportunities.len(),
        pending: 0,
        net_score: 0.0,
        lagrangian: 0.0,
        hash: 0,
        control: scan.gramians.free(),
    };
    let table = OpportunityTable {
        targets,
        opportunities,
        earliest,
    };
    let mut best = root.clone();
    loop {
        let multipliers = Multipliers::new(
            &table.opportunities[..root.left],
            targets,
            &table.seen(&root),
        );
        let tree = Relaxation {
            table: &table,
            multipliers,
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
            .filter(|found| found.node.net_score > best.net_score)
        {
            best = found.node.clone();
        }
        let settle =
            |node: Node, &index: &u32| tree.child(&node, &table.seen(&node), index as usize);
        let next = best.taken[..best.count]
            .get(root.count..)
            .filter(|rest| rest.len() > STRIDE);
        match next.and_then(|rest| rest[..STRIDE].iter().try_fold(root, settle)) {
            Some(node) => root = node,
            None => return Ok(table.schedule(&best, rotation)),
        }
    }
}
