//! `cr3bp`.

use anyhow::Result;
use periapse_dynamics::Error;
use periapse_dynamics::integrate::Taylor;
use periapse_dynamics::three_body::Cr3bp;
use serde_json::json;

use crate::arguments::{count, number, numbers};

#[derive(clap::Args)]
pub struct Fly {
    /// The smaller primary's share of the mass, at most 0.5
    #[arg(long, value_parser = number, allow_hyphen_values = true)]
    mu: f64,
    /// Nondimensional state in the rotating frame, with the primaries at x = -mu and 1 - mu
    #[arg(long, value_name = "X,Y,Z,VX,VY,VZ", value_parser = numbers::<6>, allow_hyphen_values = true)]
    state: [f64; 6],
    /// Nondimensional time, in which the primaries go round in 2π; negative goes back
    #[arg(long, value_name = "T", value_parser = number, allow_hyphen_values = true)]
    time: f64,
    /// The error allowed in a step
    #[arg(long, value_parser = number, default_value = "1e-15", allow_hyphen_values = true)]
    tolerance: f64,
    /// The most steps to take
    #[arg(long, value_name = "N", value_parser = count, default_value = "1e6")]
    max_steps: u64,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

impl Fly {
    pub fn execute(self) -> Result<()> {
        let system = Cr3bp::new(self.mu)?;
        let integrator = Taylor::new(self.tolerance).max_steps(self.max_steps.try_into()?);
        let end = match integrator.transition(&system, 0.0, self.state, self.time) {
            Err(Error::Astro(error)) => return Err(error.into()),
            outcome => outcome.map_err(|error| crate::console::Unsolved(error.to_string()))?,
        };
        let jacobi = system.jacobi(&end.state);
        let drift = jacobi - system.jacobi(&self.state);
        let stm: [[f64; 6]; 6] = end.matrix.transpose().into();
        crate::console::print(&if self.json {
            let fields =
                json!({"state": end.state, "jacobi": jacobi, "jacobi_drift": drift, "stm": stm});
            format!("{fields}\n")
        } else {
            let [x, y, z, vx, vy, vz] = end.state;
            let row = |row: [f64; 6]| row.map(|value| format!("{value:>16.7e}")).concat() + "\n";
            format!(
                "position {x:>19.14} {y:>19.14} {z:>19.14}\n\
                 velocity {vx:>19.14} {vy:>19.14} {vz:>19.14}\n\
                 Jacobi constant {jacobi:.14}, which drifted by {drift:.1e}\n\
                 state transition matrix\n{}",
                stm.map(row).concat()
            )
        })
    }
}
