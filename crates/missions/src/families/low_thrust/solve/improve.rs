//! Least propellant for a flight of fixed duration, by successive convex programmes.
//!
//! Each step linearises the defects of the Sims-Flanagan legs and keeps the throttle and launch
//! limits as exact cones. The same derivatives then serve for the defects under continuous thrust.

use periapse_astro_core::constants::DAY;
use periapse_optim::Problem;

use crate::Result;
use crate::families::low_thrust::model::{Flight, Route, Thrusting};
use crate::families::low_thrust::problem::transcription::{
    BLOCK, DAYS, IMPULSES, LOG_RADII, SEGMENTS, SHARES, Transcription, V_INF,
};
use crate::patched::spheres::Sphere;
use crate::search::batch::time_of;
use nalgebra::{DMatrix, DVector};
use periapse_optim::socp::Socp;

const SIMS_FLANAGAN: Thrusting = Thrusting::Impulses(3);
/// How thrust is modelled in each stage, and the most steps there.
const STAGES: [(Thrusting, usize); 2] = [(SIMS_FLANAGAN, 150), (Thrusting::Continuous, 40)];
/// Solves of one programme, each with the defects that the last one really left.
const CORRECTIONS: usize = 3;
/// Km/s of Δv that a km/s of defect is worth: more than it costs to close one.
const PENALTY: f64 = 20.0;
const FIRST_RADIUS: f64 = 0.02;
const SMALLEST_RADIUS: f64 = 1e-5;
/// A defect, km/s, that is small enough to go on to the next stage when in a hurry.
const CLOSE: f64 = 1e-5;
/// Limits are kept by this share, which leaves room for the last correction.
const MARGIN: f64 = 1e-4;

/// The variables of the improved flight. It ends early, with what it has, once `cut_short`.
pub(super) fn improve(
    route: &Route,
    start: &Flight,
    cut_short: impl Fn() -> bool,
) -> Result<Vec<f64>> {
    let search = Improver(Transcription::new(route));
    let mut point = search.0.variables(start)?;
    for (thrusting, steps) in STAGES {
        let mut here = search.assess(point, thrusting)?;
        let (mut radius, mut jacobian) = (FIRST_RADIUS, None);
        for _ in 0..steps {
            if radius < SMALLEST_RADIUS || (cut_short() && here.defects.amax() < CLOSE) {
                break;
            }
            let known = jacobian
                .take()
                .map_or_else(|| search.jacobian(&here.point), Ok)?;
            match search
                .step(&here, &known, radius, thrusting)
                .filter(|next| next.merit < here.merit - 1e-6)
            {
                Some(next) => (here, radius) = (next, (radius * 1.5).min(1.0)),
                None => (jacobian, radius) = (Some(known), radius * 0.4),
            }
        }
        point = here.point;
    }
    search.close(point)
}

struct Iterate {
    point: Vec<f64>,
    defects: DVector<f64>,
    merit: f64,
}

struct Improver<'a>(Transcription<'a>);

/// The largest step of a variable at a trust radius of 1.
fn scale(variable: usize) -> f64 {
    match variable.checked_sub(1).map(|index| index % BLOCK) {
        None | Some(DAYS) => 100.0,
        Some(SHARES..) => 0.0,
        Some(_) => 1.0,
    }
}

impl Improver<'_> {
    fn assess(&self, point: Vec<f64>, thrusting: Thrusting) -> Result<Iterate> {
        let flight = self.0.flight(&point)?;
        let defects = DVector::from(self.0.defects(&flight, thrusting, 0..=usize::MAX)?);
        let segments = flight.legs.iter().flat_map(|leg| &leg.segments);
        let overdrive: f64 = segments
            .map(|segment| (segment.throttle.norm() - (1.0 - 0.5 * MARGIN)).max(0.0))
            .sum();
        let merit = self.0.route.dv(&flight) + PENALTY * defects.lp_norm(1) + overdrive;
        Ok(Iterate {
            point,
            defects,
            merit,
        })
    }

    /// By central differences.
    fn jacobian(&self, point: &[f64]) -> Result<DMatrix<f64>> {
        let column = |variable: usize| {
            let affected = match variable
                .checked_sub(1)
                .map(|index| (index / BLOCK, index % BLOCK))
            {
                None | Some((_, DAYS)) => 0..=usize::MAX,
                Some((leg, V_INF..LOG_RADII)) => leg.saturating_sub(1)..=leg,
                Some((_, SHARES..)) => {
                    return Ok(DVector::zeros(6 * self.0.route.itinerary.legs.len() - 5));
                }
                Some((leg, _)) => leg..=leg,
            };
            let defects = |step: f64| {
                let mut moved = point.to_vec();
                moved[variable] += step;
                self.0
                    .defects(&self.0.flight(&moved)?, SIMS_FLANAGAN, affected.clone())
                    .map(DVector::from)
            };
            let step = 1e-5 * scale(variable);
            Ok((defects(step)? - defects(-step)?) / (2.0 * step))
        };
        Ok(DMatrix::from_columns(
            &(0..point.len()).map(column).collect::<Result<Vec<_>>>()?,
        ))
    }

    fn step(
        &self,
        here: &Iterate,
        jacobian: &DMatrix<f64>,
        radius: f64,
        thrusting: Thrusting,
    ) -> Option<Iterate> {
        let (mut defects, mut best) = (here.defects.clone(), None::<Iterate>);
        for _ in 0..CORRECTIONS {
            let Some(solution) = self
                .programme(&here.point, &defects, jacobian, radius)
                .solve()
            else {
                break;
            };
            let step = DVector::from_column_slice(&solution[..here.point.len()]);
            let point = here
                .point
                .iter()
                .zip(&step)
                .map(|(value, step)| value + step)
                .collect();
            let Ok(trial) = self.assess(point, thrusting) else {
                break;
            };
            defects = &trial.defects - jacobian * step;
            best = best.filter(|best| best.merit < trial.merit).or(Some(trial));
        }
        best
    }

    /// Its first variables are the steps of `point`.
    fn programme(
        &self,
        point: &[f64],
        defects: &DVector<f64>,
        jacobian: &DMatrix<f64>,
        radius: f64,
    ) -> Socp {
        let route = self.0.route;
        let mut programme = Socp::default();
        for (variable, value) in point.iter().enumerate() {
            let (reach, (lowest, highest)) =
                (radius * scale(variable), self.range(variable, point));
            programme.variable(0.0);
            if reach == 0.0 {
                programme.zero((0.0, vec![(variable, 1.0)]));
                continue;
            }
            programme.within(
                variable,
                (lowest - value).clamp(-reach, reach),
                (highest - value).clamp(-reach, reach),
            );
        }
        let vector =
            |at: usize| (at..at + 3).map(|variable| (point[variable], vec![(variable, 1.0)]));
        programme.norm_at_most(
            vector(1 + V_INF),
            (route.max_launch_v_inf * (1.0 - MARGIN), vec![]),
        );
        let blocks = (1..point.len()).step_by(BLOCK);
        programme.zero((
            0.0,
            blocks.clone().map(|block| (block + DAYS, 1.0)).collect(),
        ));

        // The most that a segment gives is c ln(1 + f), where f is its propellant at full throttle
        // over the mass after it. That mass grows with each later impulse.
        let (exhaust, mut mass) = (route.engine.exhaust_speed(), route.final_mass);
        let mut later: Vec<(usize, f64)> = Vec::new();
        for block in blocks.rev() {
            for segment in (0..SEGMENTS).rev() {
                let (at, days) = (block + IMPULSES + 3 * segment, point[block + DAYS]);
                let f = route.engine.mass_flow()
                    * days
                    * DAY
                    * point[block + SHARES + segment]
                    * (1.0 - MARGIN)
                    / mass;
                let (size, slope) = (programme.variable(1.0), f / (1.0 + f));
                let most = exhaust * f.ln_1p()
                    + slope * later.iter().map(|impulse| impulse.1).sum::<f64>();
                let terms = later.iter().map(|impulse| (impulse.0, -slope));
                let own = [(size, -1.0), (block + DAYS, exhaust * slope / days)];
                programme.non_negative((most, terms.chain(own).collect()));
                programme.norm_at_most(vector(at), (0.0, vec![(size, 1.0)]));
                let now = DVector::from_column_slice(&point[at..at + 3]).norm();
                later.push((size, now));
                mass *= (now / exhaust).exp();
            }
        }
        for (&defect, row) in defects.iter().zip(jacobian.row_iter()) {
            let (left, size) = (programme.variable(0.0), programme.variable(PENALTY));
            programme.zero((
                defect,
                row.iter()
                    .copied()
                    .enumerate()
                    .chain([(left, -1.0)])
                    .collect(),
            ));
            programme.norm_at_most([(0.0, vec![(left, 1.0)])], (0.0, vec![(size, 1.0)]));
        }
        programme
    }

    fn range(&self, variable: usize, point: &[f64]) -> (f64, f64) {
        let (route, bounds) = (self.0.route, self.0.route.bounds());
        let bounded = |index: usize| (bounds.lower()[index], bounds.upper()[index]);
        match variable
            .checked_sub(1)
            .map(|index| (index / BLOCK, index % BLOCK))
        {
            None => bounded(0),
            Some((leg, DAYS)) => bounded(1 + leg),
            Some((leg @ 1.., LOG_RADII)) => {
                let days: f64 = (0..leg)
                    .map(|before| point[1 + before * BLOCK + DAYS])
                    .sum();
                let body = route.itinerary.body(leg);
                let distance = body
                    .ephemeris
                    .state_unchecked(time_of(point[0] + days))
                    .r
                    .norm();
                let highest = Sphere::of(&route.itinerary, leg).highest_periapsis(body, distance);
                let lowest = route.itinerary.legs[leg - 1]
                    .flyby
                    .periapsis_radii
                    .start()
                    .ln()
                    + MARGIN;
                (lowest, lowest.max(highest.ln() - body.radius.ln()))
            }
            Some(_) => (f64::NEG_INFINITY, f64::INFINITY),
        }
    }

    /// Switches the engine off where it is all but off, and closes what defects the convex solver's
    /// tolerance left, by Newton steps of least length that keep the dates.
    fn close(&self, mut point: Vec<f64>) -> Result<Vec<f64>> {
        let impulses = point[1..]
            .chunks_mut(BLOCK)
            .flat_map(|block| block[IMPULSES..SHARES].chunks_mut(3));
        for impulse in impulses.filter(|impulse| impulse.iter().all(|part| part.abs() < 1e-6)) {
            impulse.fill(0.0);
        }
        let mut jacobian = self.jacobian(&point)?;
        for (variable, mut column) in jacobian.column_iter_mut().enumerate() {
            if variable == 0 || (variable - 1) % BLOCK == DAYS || point[variable] == 0.0 {
                column.fill(0.0);
            }
        }
        let solver = jacobian.svd(true, true);
        let mut here = self.assess(point, Thrusting::Continuous)?;
        for _ in 0..20 {
            let Ok(step) = solver.solve(&here.defects, 1e-9) else {
                break;
            };
            let point = here
                .point
                .iter()
                .zip(&step)
                .map(|(&value, step)| if value == 0.0 { 0.0 } else { value - step })
                .collect();
            match self.assess(point, Thrusting::Continuous) {
                Ok(next) if next.defects.norm() < here.defects.norm() => here = next,
                _ => break,
            }
        }
        Ok(here.point)
    }
}
