//! The state of an algorithm that keeps only a population.

use serde::{Deserialize, Serialize};

use crate::Population;

#[derive(Debug, Serialize, Deserialize)]
pub struct Generations {
    pub(crate) members: Population,
    pub(crate) is_evaluated: bool,
}

impl Generations {
    pub(crate) fn new(members: Population) -> Self {
        Self {
            members,
            is_evaluated: false,
        }
    }
}
