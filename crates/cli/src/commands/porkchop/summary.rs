//! What a porkchop shows of a cell, and its table of notable cells.

use periapse_astro_core::time::format_utc;
use periapse_missions::gravity_assist::Plan;
use periapse_missions::porkchop::{Cell, Grid};
use serde_json::{Value, json};

/// A quantity of a transfer.
#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Measure {
    C3,
    VInf,
    Declination,
    Dv,
    Mass,
}

impl Measure {
    /// Those that mean something for `plan`. With none, they are the two that every porkchop has.
    pub fn of(plan: Option<&Plan>, has_asymptote: bool) -> Vec<Self> {
        let has_mass = plan.is_some_and(|it| it.craft.is_some() || it.launch.launcher.is_some());
        let is_known = |measure: &Self| match measure {
            Self::C3 => has_asymptote,
            Self::VInf => true,
            Self::Declination => has_asymptote && plan.is_some(),
            Self::Dv => plan.is_some(),
            Self::Mass => has_mass,
        };
        let all = [
            Self::C3,
            Self::VInf,
            Self::Declination,
            Self::Dv,
            Self::Mass,
        ];
        all.into_iter().filter(is_known).collect()
    }

    /// Its name, its unit, and its key in JSON.
    pub fn words(self) -> [&'static str; 3] {
        match self {
            Self::C3 => ["C3", "km²/s²", "c3_km2_s2"],
            Self::VInf => ["arrival v∞", "km/s", "v_inf_km_s"],
            Self::Declination => ["declination", "deg", "declination_deg"],
            Self::Dv => ["total Δv", "km/s", "total_dv_km_s"],
            Self::Mass => ["mass", "kg", "mass_kg"],
        }
    }

    /// Not finite where there is none.
    pub fn at(self, grid: &Grid<'_>, cell: &Cell) -> f64 {
        match self {
            _ if !cell.c3.is_finite() => f64::NAN,
            Self::C3 => cell.c3,
            Self::VInf => cell.arrival_v_inf,
            Self::Declination => cell.declination_deg(),
            Self::Dv => grid.total_dv(cell),
            Self::Mass => grid.mass(cell).unwrap_or(f64::NAN),
        }
    }
}

/// A cell that is worth a row.
pub struct Notable {
    pub name: &'static str,
    /// In JSON.
    pub key: &'static str,
    pub cell: Cell,
}

pub fn table(grid: &Grid<'_>, measures: &[Measure], rows: &[Notable]) -> String {
    let width = (rows.iter()).fold(10, |width, row| width.max(row.name.chars().count() + 2));
    let has_revs = rows.iter().any(|row| row.cell.revs() > 0);
    let headings = measures.iter().map(|it| it.words()[..2].join(" "));
    let headings: Vec<_> = headings.map(|it| format!("  {it:>10}")).collect();
    let revs = if has_revs { "  revs" } else { "" };
    let mut text = format!(
        "{:width$}departure (UTC)     days{}{revs}\n",
        "",
        headings.concat()
    );
    for Notable { name, cell, .. } in rows {
        let (date, days) = (format_utc(cell.departure()), cell.tof_days);
        text += &format!("{name:<width$}{date:<17.10} {days:>6.1}");
        for (measure, heading) in measures.iter().zip(&headings) {
            let (value, width) = (measure.at(grid, cell), heading.chars().count() - 1);
            let value = if value.is_finite() {
                format!("{value:.3}")
            } else {
                "none".to_owned()
            };
            text += &format!(" {value:>width$}");
        }
        if has_revs {
            text += &format!("{:>6}", cell.revs());
        }
        text.push('\n');
    }
    text
}

pub fn fields(grid: &Grid<'_>, measures: &[Measure], cell: &Cell) -> Value {
    let mut fields = json!({
        "departure_utc": format_utc(cell.departure()),
        "arrival_utc": format_utc(cell.arrival()),
        "tof_days": cell.tof_days,
        "revs": cell.revs(),
    });
    for measure in measures {
        fields[measure.words()[2]] = measure.at(grid, cell).into();
    }
    fields
}
