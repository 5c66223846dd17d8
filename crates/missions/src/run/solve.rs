//! A run of a family that was built in Rust, with no scenario file.

use periapse_optim::Search;

use super::{Mission, RunResult};
use crate::{Error, Family, Inputs, Result, RunOptions, Scenario};

/// A verified solution, and the run that found it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Solved<S> {
    /// The solution in the mission's own terms.
    pub solution: S,
    /// The search's figures and warnings, any Pareto front, and the report.
    pub result: RunResult,
}

/// Searches a family, and verifies the best solution.
///
/// `name` is the report's title. A checkpoint knows its problem only by that name, its bounds and
/// its value at one point, so give each version of a mission a name or a file of its own. The
/// result has no scenario file, so `periapse replay` cannot fly it again: [`Family::verify`] can.
///
/// # Errors
/// [`Error::Unverified`] if the best solution cannot be flown, and any error of the search.
pub fn solve<F: Family>(
    name: &str,
    family: F,
    options: RunOptions<'_>,
) -> Result<Solved<F::Solution>> {
    let source = format!(
        "name = {}\nkind = \"built in Rust\"\n",
        toml::Value::from(name)
    );
    let mission = Mission {
        scenario: Scenario::parse(&source, name)?,
        inputs: Inputs::default(),
        search: Search::default(),
        family: Box::new(family),
        warnings: Vec::new(),
    };
    let result = mission.run(options)?;
    if !result.verified {
        return Err(Error::Unverified(result.report.failures));
    }
    let solution = mission.solution(&result.x)?;
    Ok(Solved { solution, result })
}
