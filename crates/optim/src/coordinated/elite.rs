//! The best distinct results of the descents so far.

use serde::{Deserialize, Serialize};

use crate::{Population, Rng, Space};

/// Members of about this rank and better are equally likely to be picked.
const FAVOURED_RANKS: f64 = 3.0;
/// A result that betters its neighbour by less than this is the same minimum found again.
const SAME_MINIMUM: f64 = 1e-3;

/// Results, best first, no two of them close together.
#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Elite {
    pub(super) members: Population,
    /// How many descents have started from each member.
    uses: Vec<u64>,
    capacity: usize,
    separation: f64,
}

impl Elite {
    pub(super) fn new(space: &Space, capacity: usize, separation: f64) -> Self {
        Self {
            members: Population::new(space),
            uses: Vec::new(),
            capacity,
            separation,
        }
    }

    /// Admits a result unless one as good is close to it, and drops the worse ones that are.
    pub(super) fn offer(&mut self, source: &Population, index: usize) -> bool {
        let (members, fitness) = (&self.members, source.fitness()[index]);
        let limit = self.separation.powi(2) * members.dimension() as f64;
        let is_near =
            |&member: &usize| members.distance_squared(member, source.point(index)) <= limit;
        let place = members.fitness().partition_point(|&other| other <= fitness);
        if !fitness.is_finite()
            || place >= self.capacity
            || (0..place).rev().any(|member| is_near(&member))
        {
            return false;
        }
        let (dropped, mut worse): (Vec<usize>, Vec<usize>) =
            (place..members.len()).partition(is_near);
        worse.truncate(self.capacity - place - 1);
        let is_same =
            |&member: &usize| !fitness.improves_on(members.fitness()[member], SAME_MINIMUM);
        let inherited = dropped
            .into_iter()
            .filter(is_same)
            .map(|member| self.uses[member])
            .max();

        let mut admitted = members.select(0..place);
        admitted.push_from(source, index);
        worse
            .iter()
            .for_each(|&member| admitted.push_from(members, member));
        let later = worse.iter().map(|&member| self.uses[member]);
        self.uses = self.uses[..place]
            .iter()
            .copied()
            .chain([inherited.unwrap_or(0)])
            .chain(later)
            .collect();
        self.members = admitted;
        true
    }

    /// Two different members to start from; there must be two. Only the first counts as used.
    pub(super) fn parents(&mut self, rng: &mut Rng) -> [&[f64]; 2] {
        let first = self.pick(rng);
        let second = match self.pick(rng) {
            same if same == first => rng.below_except(self.members.len(), [first]),
            other => other,
        };
        self.uses[first] += 1;
        [first, second].map(|member| self.members.point(member))
    }

    /// The less used of two members, each drawn with chances that fall as one over its rank. A new
    /// member thus gets its turn at once, and a dead end does not keep its turn for ever.
    fn pick(&self, rng: &mut Rng) -> usize {
        let count = self.members.len();
        let growth = 1.0 + count as f64 / FAVOURED_RANKS;
        let mut draw =
            || ((FAVOURED_RANKS * (growth.powf(rng.uniform()) - 1.0)) as usize).min(count - 1);
        std::cmp::min_by_key(draw(), draw(), |&member| self.uses[member])
    }
}
