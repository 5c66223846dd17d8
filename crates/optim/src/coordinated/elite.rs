//! The best distinct results of the runs so far.

use serde::{Deserialize, Serialize};

use crate::{Population, Rng, Space};

/// Results, best first, no two of them close together.
#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Elite {
    pub(super) members: Population,
}

impl Elite {
    pub(super) fn new(space: &Space) -> Self {
        Self {
            members: Population::new(space),
        }
    }

    /// Admits a result unless a better one is within `separation` (root mean square over the
    /// coordinates), and drops the worse ones that are.
    pub(super) fn offer(
        &mut self,
        source: &Population,
        index: usize,
        capacity: usize,
        separation: f64,
    ) {
        let (members, fitness) = (&self.members, source.fitness()[index]);
        let limit = separation * separation * members.dimension() as f64;
        let is_near =
            |member: usize| members.distance_squared(member, source.point(index)) <= limit;
        let place = members.fitness().partition_point(|&other| other <= fitness);
        if !fitness.is_finite() || place >= capacity || (0..place).any(is_near) {
            return;
        }
        let mut admitted = members.select(0..place);
        admitted.push_from(source, index);
        let worse = (place..members.len()).filter(|&member| !is_near(member));
        worse
            .take(capacity - place - 1)
            .for_each(|member| admitted.push_from(members, member));
        self.members = admitted;
    }

    /// The rank of a member; the higher `greed`, the likelier a good one.
    pub(super) fn pick(&self, greed: f64, rng: &mut Rng) -> usize {
        (rng.uniform().powf(greed) * self.members.len() as f64) as usize
    }
}
