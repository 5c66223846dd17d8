//! The three-body tools against JPL's catalogue of periodic orbits.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use periapse_dynamics::integrate::{Model, RungeKutta, Taylor};
use periapse_dynamics::three_body::{Corrector, Cr3bp, Lagrange, Parameter, PeriodicOrbit};

use super::table::{self, Row};

const CATALOGUE: &str = "cr3bp_periodic_orbits.csv";
const GUESS_ERROR: f64 = 1e-4;

struct Entry {
    system: Cr3bp,
    state: [f64; 6],
    period: f64,
    stability: Option<f64>,
}

impl Entry {
    fn new(row: &Row) -> Result<Self> {
        let mut state = [0.0; 6];
        for (value, name) in state.iter_mut().zip(["x", "y", "z", "vx", "vy", "vz"]) {
            *value = row.number(name)?;
        }
        Ok(Self {
            system: Cr3bp::new(row.number("mu")?)?,
            state,
            period: row.number("period")?,
            stability: row.number("stability").ok(),
        })
    }

    fn is_planar(&self) -> bool {
        self.state[2].abs() < 1e-20
    }

    /// The errors of `orbit` in state, period and, as a share, stability index.
    fn compare(&self, orbit: &PeriodicOrbit) -> Result<[f64; 3]> {
        let errors = [
            distance(&orbit.state(), &self.state),
            (orbit.period() - self.period).abs(),
            (self.stability).map_or(0.0, |index| (orbit.stability_index() / index - 1.0).abs()),
        ];
        // The catalogue prints up to 1.000005 for stable orbits, whose index is exactly 1.
        let close = errors[0] < 1e-7 && errors[1] < 1e-7 && errors[2] < 1e-5;
        ensure!(close, "state, period and stability are off by {errors:?}");
        Ok(errors)
    }
}

fn distance(a: &[f64; 6], b: &[f64; 6]) -> f64 {
    a.iter()
        .zip(b)
        .map(|(a, b)| (a - b).powi(2))
        .sum::<f64>()
        .sqrt()
}

/// Runs `check` on each row, and gives the largest of each figure.
fn worst<const N: usize>(
    data: &Path,
    check: impl Fn(&Row, &Entry) -> Result<[f64; N]>,
) -> Result<(usize, [f64; N])> {
    let rows = table::read(&data.join(CATALOGUE))?;
    let (mut worst, mut failures) = ([0.0; N], Vec::new());
    for (number, row) in (1..).zip(&rows) {
        match check(row, &Entry::new(row)?) {
            Ok(figures) => worst = std::array::from_fn(|i| figures[i].max(worst[i])),
            Err(error) => failures.push(format!("row {number}: {error:#}")),
        }
    }
    ensure!(failures.is_empty(), failures.join("\n"));
    Ok((rows.len(), worst))
}

/// Each row closes, and is recovered from each of the eight guesses that are off in x, z and vy,
/// holding its Jacobi constant or else its size.
pub fn catalogue(data: &Path) -> Result<String> {
    let (rows, [closure, state, period, stability]) = worst(data, |_, entry| {
        let Entry {
            system,
            state,
            period,
            ..
        } = *entry;
        let rates = |time, state: &[f64; 6]| system.derivative(time, state);
        let by_taylor = Taylor::new(1e-15).integrate(&system, 0.0, state, period)?;
        let by_dop853 = RungeKutta::dop853()
            .tolerance(1e-15)
            .integrate(rates, 0.0, state, period)?;
        let closure = distance(&by_taylor, &state).max(distance(&by_dop853, &state));
        ensure!(closure < 1e-7, "it closes to {closure:.1e}");

        let mut figures = [closure, 0.0, 0.0, 0.0];
        let holds = [
            Parameter::Jacobi(system.jacobi(&state)),
            if entry.is_planar() {
                Parameter::X(state[0])
            } else {
                Parameter::Z(state[2])
            },
        ];
        for (signs, hold) in (0..8).flat_map(|signs| holds.map(|hold| (signs, hold))) {
            let mut guess = state;
            for (bit, index) in [0, 2, 4].into_iter().enumerate() {
                if index != 2 || !entry.is_planar() {
                    guess[index] += if signs >> bit & 1 == 0 {
                        GUESS_ERROR
                    } else {
                        -GUESS_ERROR
                    };
                }
            }
            let orbit = Corrector::new(system).correct(&guess, period + GUESS_ERROR, hold);
            let context = || format!("from {guess:?}, holding {hold:?}");
            let errors = entry
                .compare(&orbit.with_context(context)?)
                .with_context(context)?;
            for (figure, error) in figures[1..].iter_mut().zip(errors) {
                *figure = figure.max(error);
            }
        }
        Ok(figures)
    })?;
    Ok(format!(
        "{rows} rows close to {closure:.1e}; recovered to {state:.1e} in state, {period:.1e} in \
         period and {stability:.1e} in stability index"
    ))
}

/// Each row is reached with no guess at all, by continuation from its Lagrange point.
pub fn families(data: &Path) -> Result<String> {
    let (rows, [state, period, _]) = worst(data, |row, entry| {
        let point = if row.text("family").contains("L1") {
            Lagrange::L1
        } else {
            Lagrange::L2
        };
        let (corrector, [x, _, z, ..]) = (Corrector::new(entry.system), entry.state);
        let orbit = if entry.is_planar() {
            corrector.lyapunov(point, Parameter::X(x))?
        } else if point == Lagrange::L2 {
            // Along this family z rises and falls, but the period only falls.
            let northern = corrector.halo(point, Parameter::Period(entry.period))?;
            if z < 0.0 {
                northern.mirrored()
            } else {
                northern
            }
        } else {
            corrector.halo(point, Parameter::Z(z))?
        };
        entry.compare(&orbit)
    })?;
    Ok(format!(
        "{rows} rows reached to {state:.1e} in state and {period:.1e} in period"
    ))
}
