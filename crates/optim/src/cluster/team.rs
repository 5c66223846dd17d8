//! The ranks of one search, and which islands each holds.

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::Cluster;
use crate::Error;

/// A cluster, or this process alone, which then encodes nothing. Islands are dealt like cards.
#[derive(Clone, Copy)]
pub(crate) struct Team<'a>(pub Option<&'a Cluster>);

impl Team<'_> {
    pub fn is_leader(self) -> bool {
        self.holds(0)
    }

    pub fn holds(self, island: usize) -> bool {
        self.0
            .is_none_or(|cluster| island % cluster.size() == cluster.rank())
    }

    /// The value of each rank.
    pub fn exchange<T: Serialize + DeserializeOwned>(self, value: T) -> Result<Vec<T>, Error> {
        match self.0 {
            Some(cluster) => cluster.exchange(&value),
            None => Ok(vec![value]),
        }
    }

    /// From an item for each island held here, one for every island.
    pub fn share<T: Serialize + DeserializeOwned>(self, held: Vec<T>) -> Result<Vec<T>, Error> {
        self.exchange(held).map(undeal)
    }

    /// As [`Self::share`] on the leader. The others get nothing.
    pub fn collect<T: Serialize + DeserializeOwned>(self, held: Vec<T>) -> Result<Vec<T>, Error> {
        match self.0 {
            Some(cluster) => cluster.collect(&held).map(undeal),
            None => Ok(held),
        }
    }
}

/// Puts the ranks' items back in the order of their islands.
pub(crate) fn undeal<T>(hands: impl IntoIterator<Item = Vec<T>>) -> Vec<T> {
    let mut hands: Vec<_> = hands.into_iter().map(Vec::into_iter).collect();
    let mut items = Vec::new();
    for _ in 0..hands.first().map_or(0, ExactSizeIterator::len) {
        items.extend(hands.iter_mut().filter_map(Iterator::next));
    }
    items
}
