//! `lambert` and `propagate`.

use anyhow::Result;
use periapse_astro_core::{State, Vector3, conic};
use periapse_lambert::{Branch, Direction, Izzo, Solution, Transfer};
use serde_json::json;

use crate::arguments::{number, numbers};

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("direction"))]
pub struct Lambert {
    /// Gravitational parameter of the centre, km³/s²
    #[arg(long, value_parser = number, allow_hyphen_values = true)]
    mu: f64,
    /// First position, km
    #[arg(long, value_name = "X,Y,Z", value_parser = numbers::<3>, allow_hyphen_values = true)]
    r1: [f64; 3],
    /// Second position, km
    #[arg(long, value_name = "X,Y,Z", value_parser = numbers::<3>, allow_hyphen_values = true)]
    r2: [f64; 3],
    /// Time of flight, s
    #[arg(long, value_name = "S", value_parser = number, allow_hyphen_values = true)]
    tof: f64,
    /// Go clockwise seen from +z, or the long way in a polar plane; the default is the opposite
    #[arg(long, group = "direction")]
    retrograde: bool,
    /// Go through less than 180°
    #[arg(long, group = "direction")]
    short_way: bool,
    /// Go through more than 180°
    #[arg(long, group = "direction")]
    long_way: bool,
    /// Go anticlockwise about this vector, which also sets the plane of a 180° transfer
    #[arg(long, group = "direction", value_name = "X,Y,Z", value_parser = numbers::<3>, allow_hyphen_values = true)]
    normal: Option<[f64; 3]>,
    /// Also list the arcs of up to this many whole revolutions
    #[arg(long, value_name = "N", default_value_t = 0)]
    max_revs: u32,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

impl Lambert {
    pub fn execute(self) -> Result<()> {
        let direction = match self.normal {
            Some(normal) => Direction::Normal(normal.into()),
            None if self.retrograde => Direction::Retrograde,
            None if self.short_way => Direction::ShortWay,
            None if self.long_way => Direction::LongWay,
            None => Direction::Prograde,
        };
        let solver = Izzo::new(self.mu).direction(direction);
        let transfer = Transfer::new(self.r1, self.r2, self.tof);
        let arcs = solver.solve_all(&transfer, self.max_revs)?;
        let most = solver.max_revs(&transfer)?;
        if self.json {
            let fields = |arc: &Solution| {
                let (v1, v2) = (arc.v1.as_slice(), arc.v2.as_slice());
                json!({"revs": arc.branch.revs(), "branch": branch_name(arc), "v1": v1, "v2": v2})
            };
            let solutions: Vec<_> = arcs.iter().map(fields).collect();
            return crate::console::print(&format!(
                "{}\n",
                json!({"solutions": solutions, "max_feasible_revs": most})
            ));
        }
        let rows = |arc: &Solution| {
            let (v1, v2) = (row("  v1", &arc.v1, "km/s"), row("  v2", &arc.v2, "km/s"));
            format!(
                "{}, {} revolutions\n{v1}{v2}",
                branch_name(arc),
                arc.branch.revs()
            )
        };
        let table: String = arcs.iter().map(rows).collect();
        crate::console::print(&format!("{table}most revolutions that fit: {most}\n"))
    }
}

#[derive(clap::Args)]
pub struct Propagate {
    /// Gravitational parameter of the centre, km³/s²
    #[arg(long, value_parser = number, allow_hyphen_values = true)]
    mu: f64,
    /// Position, km
    #[arg(long, value_name = "X,Y,Z", value_parser = numbers::<3>, allow_hyphen_values = true)]
    r: [f64; 3],
    /// Velocity, km/s
    #[arg(long, value_name = "X,Y,Z", value_parser = numbers::<3>, allow_hyphen_values = true)]
    v: [f64; 3],
    /// Time, s; negative goes back
    #[arg(long, value_name = "S", value_parser = number, allow_hyphen_values = true)]
    dt: f64,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

impl Propagate {
    pub fn execute(self) -> Result<()> {
        let State { r, v } = conic::propagate(self.mu, &State::new(self.r, self.v), self.dt)?;
        crate::console::print(&if self.json {
            format!("{}\n", json!({"r": r.as_slice(), "v": v.as_slice()}))
        } else {
            row("r", &r, "km") + &row("v", &v, "km/s")
        })
    }
}

fn branch_name(arc: &Solution) -> &'static str {
    match arc.branch {
        Branch::ShortPeriod(_) => "short-period",
        Branch::LongPeriod(_) => "long-period",
        _ => "direct",
    }
}

pub(super) fn row(name: &str, vector: &Vector3<f64>, unit: &str) -> String {
    format!(
        "{name} {:>21.9} {:>21.9} {:>21.9}  {unit}\n",
        vector.x, vector.y, vector.z
    )
}
