//! A launcher's mass against C3 and declination.

use std::ops::RangeInclusive;

use periapse_astro_core::check;

use super::named::{POLYNOMIAL_DECLINATION_DEG, POLYNOMIALS, TABLES};
use crate::error::Part;
use crate::input::unknown;
use crate::{Error, Result};

/// How far, and in what steps, a polynomial is followed to find where it ends, km²/s².
const SCAN: [f64; 2] = [1000.0, 0.01];
/// The share by which a limit may be passed, for rounding.
const ROUNDING: f64 = 1e-9;

/// The mass that a launcher sends off, against the C3 and the declination of the asymptote.
///
/// ```
/// use periapse_missions::gravity_assist::Launcher;
///
/// let atlas = Launcher::named("Atlas V 551")?;
/// assert_eq!(atlas.mass(31.0, 20.0).map(f64::round), Some(3274.0));
/// assert_eq!(atlas.mass(31.0, 45.0), None);
/// # Ok::<(), periapse_missions::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Launcher {
    curve: Curve,
    /// km²/s².
    pub(crate) max_c3: f64,
    pub(crate) declination_deg: RangeInclusive<f64>,
}

#[derive(Clone, Debug, PartialEq)]
enum Curve {
    /// For each power of the declination in degrees, the coefficients of C3.
    Polynomial(Vec<Vec<f64>>),
    Table {
        /// C3 or, if `by_speed`, the excess speed.
        columns: Vec<f64>,
        by_speed: bool,
        declinations_deg: Vec<f64>,
        rows: Vec<Vec<f64>>,
    },
}

impl Launcher {
    /// The kg as a polynomial in C3, from the constant up. Each further row of `coefficients` is
    /// times one more power of the declination in degrees.
    ///
    /// A fit means nothing past its data. So it ends at `max_c3`, or sooner where its first row
    /// reaches zero or turns up again.
    ///
    /// # Errors
    /// A coefficient that is not finite, or no mass at a C3 of zero.
    pub fn polynomial(coefficients: Vec<Vec<f64>>, max_c3: Option<f64>) -> Result<Self> {
        for &coefficient in coefficients.iter().flatten() {
            check::finite("a coefficient of the launcher", coefficient)?;
        }
        let first = coefficients.first().map_or(&[][..], Vec::as_slice);
        check::positive("the launcher's mass at a C3 of 0", horner(first, 0.0))?;
        let [furthest, step] = SCAN;
        let stated = check::positive("the launcher's largest C3", max_c3.unwrap_or(furthest))?;
        let ends = |c3: &f64| {
            let [before, here, next] = [-step, 0.0, step].map(|by| horner(first, c3 + by));
            next <= 0.0 || (here < before && next > here)
        };
        let scanned = (1..).map(|count| f64::from(count) * step);
        let end = (scanned.take_while(|&c3| c3 < stated.min(furthest))).find(ends);
        Ok(Self {
            max_c3: end.unwrap_or(stated),
            declination_deg: -90.0..=90.0,
            curve: Curve::Polynomial(coefficients),
        })
    }

    /// The kg at each rising `c3`, in a row for each rising declination in degrees; or in one row,
    /// with no declinations. It is linear between entries, and level below the first C3. Whatever
    /// lies next to an entry of zero is out of reach.
    ///
    /// # Errors
    /// Fewer than two of either, values out of order, a negative mass, or rows of another shape.
    pub fn table(c3: Vec<f64>, declinations_deg: Vec<f64>, rows: Vec<Vec<f64>>) -> Result<Self> {
        Self::table_by(c3, false, declinations_deg, rows)
    }

    pub(crate) fn table_by(
        columns: Vec<f64>,
        by_speed: bool,
        mut declinations_deg: Vec<f64>,
        mut rows: Vec<Vec<f64>>,
    ) -> Result<Self> {
        let refuse = |rule: &str| Error::Plan {
            part: Part::Launch,
            message: format!("a launcher's table needs {rule}"),
        };
        if let ([], [row]) = (&declinations_deg[..], &rows[..]) {
            (declinations_deg, rows) = (vec![-90.0, 90.0], vec![row.clone(); 2]);
        }
        let rises = |values: &[f64], within: RangeInclusive<f64>| {
            values.len() > 1
                && values.is_sorted_by(|a, b| a < b)
                && values.iter().all(|value| within.contains(value))
        };
        if !rises(&columns, 0.0..=f64::MAX) {
            return Err(refuse("two or more rising C3 or speeds, from 0 up"));
        }
        if rows.len() != declinations_deg.len() || rows.iter().any(|it| it.len() != columns.len()) {
            return Err(refuse(
                "a row for each declination, with a mass for each C3",
            ));
        }
        if !rises(&declinations_deg, -90.0..=90.0) {
            return Err(refuse(
                "two or more rising declinations within 90°, or none",
            ));
        }
        for &mass in rows.iter().flatten() {
            check::non_negative("a mass of the launcher", mass)?;
        }
        let last = columns[columns.len() - 1];
        Ok(Self {
            max_c3: if by_speed { last * last } else { last },
            declination_deg: declinations_deg[0]..=declinations_deg[rows.len() - 1],
            curve: Curve::Table {
                columns,
                by_speed,
                declinations_deg,
                rows,
            },
        })
    }

    /// A built-in curve, in any letter case: `Atlas V 401`, `Atlas V 551`, `Atlas V 551 + Star
    /// 48BV`, `Delta IV Heavy`, `Falcon 9 (drone ship)`, `Falcon Heavy (recovered)`, `Falcon Heavy
    /// (expended)`, `Atlas 501`, `Soyuz-Fregat` or `Ariane 5`.
    ///
    /// # Errors
    /// [`Error::Lookup`] for any other name.
    pub fn named(name: &str) -> Result<Self> {
        let is_named = |other: &str| other.eq_ignore_ascii_case(name.trim());
        if let Some((_, max_c3, coefficients)) = POLYNOMIALS.iter().find(|it| is_named(it.0)) {
            return Ok(Self {
                declination_deg: -POLYNOMIAL_DECLINATION_DEG..=POLYNOMIAL_DECLINATION_DEG,
                ..Self::polynomial(vec![coefficients.to_vec()], Some(*max_c3))?
            });
        }
        let Some(table) = TABLES.iter().find(|it| is_named(it.name)) else {
            let names = (POLYNOMIALS.iter().map(|it| it.0)).chain(TABLES.iter().map(|it| it.name));
            return Err(Error::Lookup(unknown("launcher", name, names)));
        };
        let (declinations, rows) = table.rows.iter().map(|it| (it.0, it.1.to_vec())).unzip();
        Self::table_by(table.v_inf.to_vec(), true, declinations, rows)
    }

    /// The kg sent off with this C3, in km²/s², and declination, or `None` if that is out of reach.
    pub fn mass(&self, c3: f64, declination_deg: f64) -> Option<f64> {
        let (low, high) = self.declination_deg.clone().into_inner();
        let [mass, shortfall] = self.lift(c3, declination_deg);
        let is_reached = (0.0..=self.max_c3 * (1.0 + ROUNDING)).contains(&c3)
            && (low - 90.0 * ROUNDING..=high + 90.0 * ROUNDING).contains(&declination_deg)
            && shortfall <= ROUNDING;
        is_reached.then_some(mass)
    }

    /// The mass at the nearest point within the curve's ranges, and how far that point is into a
    /// part that is out of reach: from 0, at its edge, to 1.
    pub(crate) fn lift(&self, c3: f64, declination_deg: f64) -> [f64; 2] {
        let (low, high) = self.declination_deg.clone().into_inner();
        let (c3, declination) = (c3.clamp(0.0, self.max_c3), declination_deg.clamp(low, high));
        match &self.curve {
            Curve::Polynomial(rows) => {
                let term = |sum: f64, row: &Vec<f64>| sum * declination + horner(row, c3);
                let mass = rows.iter().rev().fold(0.0, term);
                [mass.max(0.0), (-mass / rows[0][0]).clamp(0.0, 1.0)]
            }
            Curve::Table {
                columns,
                by_speed,
                declinations_deg,
                rows,
            } => {
                let mut sums = [0.0; 2];
                for (row, row_weight) in weights(declinations_deg, declination) {
                    for (column, weight) in weights(columns, if *by_speed { c3.sqrt() } else { c3 })
                    {
                        let mass = rows[row][column];
                        sums[0] += row_weight * weight * mass;
                        sums[1] += row_weight * weight * f64::from(mass == 0.0);
                    }
                }
                sums
            }
        }
    }
}

fn horner(coefficients: &[f64], x: f64) -> f64 {
    (coefficients.iter().rev()).fold(0.0, |sum, coefficient| sum * x + coefficient)
}

/// The two of the rising `knots` around `value`, each with its weight.
fn weights(knots: &[f64], value: f64) -> [(usize, f64); 2] {
    let above = (knots.partition_point(|&knot| knot < value)).clamp(1, knots.len() - 1);
    let share = ((value - knots[above - 1]) / (knots[above] - knots[above - 1])).clamp(0.0, 1.0);
    [(above - 1, 1.0 - share), (above, share)]
}
