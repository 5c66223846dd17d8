//! A solved porkchop.

use std::io::{self, Write};

use periapse_astro_core::conic::generic::mass_fraction;
use periapse_astro_core::constants::DAY;
use periapse_astro_core::flyby::generic::capture_dv;
use periapse_astro_core::time::format_utc;
use periapse_astro_core::{Matrix3, Vector3, frame};

use super::cell::{Cell, Values, epoch};
use super::column::Column;
use super::plan::Porkchop;
use crate::{Error, Result};

/// The transfers of a [`Porkchop`].
#[derive(Clone, Debug)]
pub struct Grid<'a> {
    pub(super) porkchop: Porkchop<'a>,
    pub(super) departures: Vec<f64>,
    /// The days of flight, or else the dates of arrival.
    pub(super) heights: Vec<f64>,
    /// The axes of the launch's asymptote.
    pub(super) equator: Matrix3<f64>,
    pub(super) values: Vec<Values>,
}

impl Grid<'_> {
    /// The numbers of departures and of flight times.
    pub fn points(&self) -> [usize; 2] {
        self.porkchop.points
    }

    pub(super) fn days(&self, departure: f64, row: usize) -> f64 {
        match self.porkchop.arrivals() {
            Some(_) => (self.heights[row] - departure) / DAY,
            None => self.heights[row],
        }
    }

    /// The cell at these indices, if they are in the grid.
    pub fn cell(&self, departure: usize, tof: usize) -> Option<Cell> {
        let (&time, _) = (self.departures.get(departure)?, self.heights.get(tof)?);
        let values = self.values[departure * self.heights.len() + tof];
        Some(Cell::new(time, self.days(time, tof), values))
    }

    /// Every cell, by departure and then by flight time.
    pub fn cells(&self) -> impl Iterator<Item = Cell> {
        let rows = self.heights.len();
        (0..self.values.len()).filter_map(move |index| self.cell(index / rows, index % rows))
    }

    /// The cell with an arc at which `measure` is least.
    pub fn least(&self, measure: impl Fn(&Cell) -> f64) -> Option<Cell> {
        let solved = self.cells().filter(|cell| cell.c3.is_finite());
        solved.min_by(|a, b| measure(a).total_cmp(&measure(b)))
    }

    /// What a cell's launch and arrival spend, km/s, as a tour counts them.
    pub fn total_dv(&self, cell: &Cell) -> f64 {
        self.burns(cell).iter().sum()
    }

    fn burns(&self, cell: &Cell) -> [f64; 2] {
        let v_inf = cell.c3.sqrt();
        let Some(plan) = self.porkchop.plan.filter(|_| v_inf.is_finite()) else {
            return [v_inf, 0.0];
        };
        let parked = plan.parking_radius().filter(|_| !plan.leaves_the_centre());
        [
            parked.map_or(v_inf, |radius| capture_dv(plan.from.mu, v_inf, radius, 0.0)),
            plan.arrival.burn(plan.legs[0].to.mu, cell.arrival_v_inf),
        ]
    }

    /// The mass that a cell delivers, kg; or with no craft, that which its launcher sends off.
    /// `None` if the plan has neither, or the launcher cannot reach it.
    pub fn mass(&self, cell: &Cell) -> Option<f64> {
        let (plan, [launch, arrival]) = (self.porkchop.plan?, self.burns(cell));
        let (mass, dv) = match &plan.launch.launcher {
            Some(launcher) => (launcher.mass(cell.c3, cell.declination_deg())?, arrival),
            None => (
                plan.craft?.mass.filter(|_| launch.is_finite())?,
                launch + arrival,
            ),
        };
        Some(
            plan.craft
                .map_or(mass, |it| mass * mass_fraction(dv, it.specific_impulse)),
        )
    }

    /// Whether a cell breaks a limit of the plan, and its cost: the total Δv, or less the mass.
    pub(super) fn standing(&self, cell: &Cell) -> (bool, f64) {
        let dv = self.total_dv(cell);
        let Some(plan) = self.porkchop.plan.filter(|_| dv.is_finite()) else {
            return (!dv.is_finite(), dv);
        };
        let ceilings = [
            (cell.c3, plan.max_c3()),
            (cell.tof_days, plan.limits.max_duration_days),
            (dv, plan.limits.max_dv),
            (cell.arrival_v_inf, plan.limits.max_arrival_v_inf),
        ];
        let is_off = |[low, high]: [f64; 2]| !(low..=high).contains(&cell.declination_deg());
        let mass = self.mass(cell);
        let is_barred = ceilings
            .iter()
            .any(|(value, most)| most.is_some_and(|it| *value > it))
            || plan.launch.allowed_declinations().is_some_and(is_off)
            || (plan.launch.launcher.is_some() && mass.is_none());
        (is_barred, mass.map_or(dv, |mass| -mass))
    }

    /// The cell within the plan's limits that has the most mass, or if there is none, the least total Δv.
    pub fn best(&self) -> Option<Cell> {
        self.best_of(self.cells()).map(|best| best.0)
    }

    fn best_of(&self, cells: impl Iterator<Item = Cell>) -> Option<(Cell, f64)> {
        let allowed = cells.filter_map(|cell| match self.standing(&cell) {
            (false, cost) => Some((cell, cost)),
            (true, _) => None,
        });
        allowed.min_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// The launch period that spans at least `days` and whose worst day is best, as [`Self::best`]
    /// judges: the best cell of its first departure, of its worst and of its last. `None` if no such
    /// period has a transfer within the limits on every day.
    pub fn launch_period(&self, days: f64) -> Option<[Cell; 3]> {
        let column = |index| (0..self.heights.len()).filter_map(move |row| self.cell(index, row));
        let daily: Vec<_> = (0..self.departures.len())
            .map(|it| self.best_of(column(it)))
            .collect();
        let spacing = (self.departures[1] - self.departures[0]) / DAY;
        // The slack is for rounding, and for the leap seconds between two dates.
        let steps = (days / spacing - 1e-4).ceil().max(0.0) as usize;
        let periods = (daily.windows(steps.checked_add(1)?)).filter_map(|period| {
            let worst = period.iter().try_fold(period[0]?, |worst, day| {
                day.map(|day| if day.1 > worst.1 { day } else { worst })
            })?;
            Some(([period[0]?.0, worst.0, period[steps]?.0], worst.1))
        });
        periods.min_by(|a, b| a.1.total_cmp(&b.1)).map(|it| it.0)
    }

    /// A cell's excess velocities at launch and on arrival, in the axes of the ephemerides.
    ///
    /// # Errors
    /// If the cell has no arc.
    pub fn excess_velocities(&self, cell: &Cell) -> Result<[Vector3<f64>; 2]> {
        let to = (self.porkchop.to).state_at(cell.departure + cell.tof_days * DAY)?;
        let (days, mut column) = ([cell.tof_days], Column::default());
        (self.porkchop).column(cell.departure, &days, &[to], cell.branch, &mut column)?;
        let arc = column.arcs[0].ok_or_else(|| Error::Point("this cell has no arc".to_owned()))?;
        Ok([arc.v1 - column.starts[0].v, arc.v2 - to.v])
    }

    /// The right ascension and declination of a cell's launch asymptote, in Earth's equatorial axes
    /// of J2000. The ephemerides must be ecliptic, as the built-in ones are.
    ///
    /// # Errors
    /// If the cell has no arc.
    pub fn launch_asymptote(&self, cell: &Cell) -> Result<(f64, f64)> {
        let [launch, _] = self.excess_velocities(cell)?;
        Ok(frame::right_ascension_declination(
            &frame::ecliptic_to_equatorial(&launch),
        )?)
    }

    /// Writes a row for each cell. One with no arc has empty fields. With a plan there are further
    /// columns: the arrival, the revolutions, the declination, the total Δv and the mass.
    pub fn write_csv(&self, out: impl Write) -> io::Result<()> {
        let (mut out, plan) = (io::BufWriter::new(out), self.porkchop.plan);
        let more = plan.map_or(
            "",
            |_| ",arrival_utc,revs,declination_deg,total_dv_km_s,mass_kg",
        );
        writeln!(out, "departure_utc,tof_days,c3_km2_s2,v_inf_km_s{more}")?;
        let has_asymptote = !plan.is_some_and(|plan| plan.leaves_the_centre());
        for (index, &departure) in self.departures.iter().enumerate() {
            let date = format_utc(epoch(departure));
            for cell in (0..self.heights.len()).filter_map(|row| self.cell(index, row)) {
                let field = |out: &mut io::BufWriter<_>, value: Option<f64>| match value {
                    Some(value) if cell.c3.is_finite() => write!(out, ",{value:.5}"),
                    _ => write!(out, ","),
                };
                write!(out, "{date},{:.5}", cell.tof_days)?;
                field(&mut out, has_asymptote.then_some(cell.c3))?;
                field(&mut out, Some(cell.arrival_v_inf))?;
                if plan.is_some() {
                    write!(out, ",{},{}", format_utc(cell.arrival()), cell.revs())?;
                    field(&mut out, has_asymptote.then(|| cell.declination_deg()))?;
                    field(&mut out, Some(self.total_dv(&cell)))?;
                    field(&mut out, self.mass(&cell))?;
                }
                writeln!(out)?;
            }
        }
        out.flush()
    }
}
