//! Which islands send migrants to which.

use serde::{Deserialize, Serialize};

use crate::{Error, Rng};

/// The routes between islands.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Topology {
    /// None: independent parallel runs.
    Isolated,
    /// Each island sends to the next, and the last to the first.
    Ring,
    /// Each island sends to every other.
    Full,
    /// Island 0 exchanges with every other.
    Star,
    /// Each island sends to one other, drawn anew at each migration.
    Random,
    /// The given one-way `(from, to)` routes.
    Routes(Vec<(usize, usize)>),
}

impl Topology {
    pub(super) fn check(&self, islands: usize) -> Result<(), Error> {
        let Self::Routes(routes) = self else {
            return Ok(());
        };
        match routes
            .iter()
            .find(|&&(from, to)| from.max(to) >= islands || from == to)
        {
            Some((from, to)) => Err(Error::setting(
                "a migration route",
                format_args!("{from} to {to}"),
                format!(
                    "it must join two different islands, numbered 0 to {}",
                    islands - 1
                ),
            )),
            None => Ok(()),
        }
    }

    pub(crate) fn routes(&self, islands: usize, rng: &mut Rng) -> Vec<(usize, usize)> {
        let all = 0..islands;
        match self {
            _ if islands < 2 => Vec::new(),
            Self::Isolated => Vec::new(),
            Self::Ring => all.map(|from| (from, (from + 1) % islands)).collect(),
            Self::Full => all
                .flat_map(|from| (1..islands).map(move |step| (from, (from + step) % islands)))
                .collect(),
            Self::Star => all.skip(1).flat_map(|rim| [(0, rim), (rim, 0)]).collect(),
            Self::Random => all
                .map(|from| (from, rng.below_except(islands, [from])))
                .collect(),
            Self::Routes(routes) => routes.clone(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_topology_has_its_routes() {
        let routes = |topology: Topology| topology.routes(3, &mut Rng::new(0));
        assert_eq!(routes(Topology::Isolated), []);
        assert_eq!(routes(Topology::Ring), [(0, 1), (1, 2), (2, 0)]);
        assert_eq!(routes(Topology::Star), [(0, 1), (1, 0), (0, 2), (2, 0)]);
        assert_eq!(
            routes(Topology::Full),
            [(0, 1), (0, 2), (1, 2), (1, 0), (2, 0), (2, 1)]
        );
        let random = Topology::Random.routes(50, &mut Rng::new(0));
        assert!(
            random
                .iter()
                .enumerate()
                .all(|(i, &(from, to))| from == i && to != i && to < 50)
        );
    }
}
