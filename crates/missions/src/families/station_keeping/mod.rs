//! Station keeping at the Lagrange points: controllers tuned for error against Δv, and compared.
//!
//! A decision vector is the number of one controller, then the base-ten logarithm of each gain of
//! every controller. Its objectives are those of that one controller; its report shows them all.

mod controller;
mod figures;
pub(crate) mod file;
mod row;
mod table;
mod tuning;
mod verify;

use std::fmt::Write;

use periapse_astro_core::{Vector3, check};
use periapse_dynamics::feedback::Thruster;
use periapse_dynamics::station_keeping::{EarthMoon, StationKeeping};
use periapse_dynamics::three_body::Lagrange;
use periapse_optim::{Bounds, Outputs, Problem};

use crate::family::Family;
use crate::figure::Scene;
use crate::search::job::{Found, Job};
use crate::{Error, FrontPoint, Report, Result};
use controller::{Design, Tuned};

/// What is flown.
struct Satellite {
    mass: f64,
    thruster: Thruster,
    max_thrust_n: f64,
    has_dead_band: bool,
    watts_per_newton: f64,
    duration: f64,
    start_offset: Vector3<f64>,
    lost_beyond: f64,
}

impl Satellite {
    fn periods(&self) -> u64 {
        (self.duration / self.thruster.period()).round() as u64
    }
}

/// The satellite under one set of forces.
struct Setting {
    has_sun: bool,
    keeping: StationKeeping,
}

impl Setting {
    fn new(satellite: &Satellite, system: EarthMoon, has_sun: bool) -> Result<Self> {
        let system = if has_sun { system.sun()? } else { system };
        let keeping = StationKeeping::new(
            system,
            satellite.mass,
            satellite.thruster,
            satellite.duration,
        )?
        .start_offset(satellite.start_offset)?
        .lost_beyond(satellite.lost_beyond)?;
        Ok(Self { has_sun, keeping })
    }

    fn name(&self) -> &'static str {
        if self.has_sun {
            "with the Sun's tide"
        } else {
            "without the Sun's tide"
        }
    }
}

struct Study {
    satellite: Satellite,
    /// The gains are tuned in the first, and the table shows each.
    settings: Vec<Setting>,
    /// Whether the Moon's orbit does, in every setting.
    precesses: bool,
    points: Vec<Lagrange>,
    tuning_points: Vec<Lagrange>,
    /// The point of a front that goes in the table is the cheapest with no larger an error.
    pick_within_m: f64,
    controllers: Vec<Design>,
    bounds: Bounds,
}

impl Study {
    /// Where the gains of a controller are in a decision vector.
    fn gains_of(&self, controller: usize) -> std::ops::Range<usize> {
        let before = self.controllers[..controller].iter();
        let start = 1 + before.map(|design| design.gains.len()).sum::<usize>();
        start..start + self.controllers[controller].gains.len()
    }

    fn tuned(&self, controller: usize, x: &[f64]) -> Tuned<'_, f64> {
        let gains = &x[self.gains_of(controller)];
        self.controllers[controller].tuned(0.0, |index| gains[index])
    }

    /// The controller that `x` is about.
    fn subject(&self, x: &[f64]) -> Result<usize> {
        check::count("x", x.len(), self.bounds.dimension())?;
        let exists = x[0].fract() == 0.0 && (0.0..self.controllers.len() as f64).contains(&x[0]);
        check::that(exists, "x0", x[0], "the number of a controller, from 0")?;
        for &logarithm in &x[1..] {
            let name = "the logarithm of a gain";
            check::that(
                logarithm.abs() <= 100.0,
                name,
                logarithm,
                "from -100 to 100",
            )?;
        }
        Ok(x[0] as usize)
    }

    fn score(&self, x: &[f64]) -> Result<[f64; 3]> {
        tuning::score(self, &self.tuned(self.subject(x)?, x), 0.0)
    }
}

impl Problem for Study {
    fn bounds(&self) -> &Bounds {
        &self.bounds
    }

    fn outputs(&self) -> Outputs {
        Outputs::default().objectives(2).inequalities(1)
    }

    fn evaluate(&self, x: &[f64], outputs: &mut [f64]) {
        outputs.copy_from_slice(&self.score(x).unwrap_or([f64::NAN; 3]));
    }
}

impl Family for Study {
    type Solution = Report;

    fn problem(&self) -> &dyn Problem {
        self
    }

    fn objective(&self, x: &[f64]) -> Result<f64> {
        let ([dv, _, time_lost], design) = (self.score(x)?, &self.controllers[self.subject(x)?]);
        if time_lost > 0.0 && !design.is_free_drift() {
            return Err(Error::Point(format!(
                "{} loses the point with these gains",
                design.name
            )));
        }
        Ok(dv)
    }

    fn solve(&self, job: &mut Job<'_>) -> Result<Found> {
        tuning::solve(self, job)
    }

    fn report(&self, solution: &Report) -> Result<Report> {
        Ok(solution.clone())
    }

    fn verify(&self, x: &[f64]) -> Result<Report> {
        table::report(self, x)
    }

    fn can_fly(&self, x: &[f64]) -> bool {
        let holds = |&point: &Lagrange| {
            let flown = self
                .subject(x)
                .and_then(|index| row::Row::fly(self, 0, index, point, x));
            flown.is_ok_and(|row| row.disagreement().is_none() && !row.flown.is_lost)
        };
        self.tuning_points.iter().all(holds)
    }

    fn front_scenes(&self, points: &[&[f64]]) -> Vec<Option<Scene>> {
        points
            .iter()
            .map(|x| figures::wandering(self, x).ok())
            .collect()
    }

    fn group_of(&self, x: &[f64]) -> String {
        let name = |index: usize| self.controllers[index].name.clone();
        self.subject(x).map(name).unwrap_or_default()
    }

    fn describe_front(&self, front: &[FrontPoint], report: &mut Report) -> Result<()> {
        for (index, design) in self.controllers.iter().enumerate() {
            let own: Vec<_> = front
                .iter()
                .filter(|point| point.x[0] == index as f64)
                .collect();
            let describe = |point: &FrontPoint| {
                let (dv, error) = (point.objectives[0], point.objectives[1]);
                format!(
                    "{} m/s within {} m",
                    table::figure(dv),
                    table::figure(error)
                )
            };
            if let Some((first, last)) = own.first().zip(own.last()) {
                let (name, count) = (&design.name, own.len());
                let (first, last) = (describe(first), describe(last));
                let _ = writeln!(
                    report.summary,
                    "front      {name}: {count} points, {first} to {last}"
                );
            }
        }
        Ok(())
    }
}
