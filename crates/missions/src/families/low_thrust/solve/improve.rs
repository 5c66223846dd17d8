//! The least propellant within a duration, by basin hopping over the routes.
//!
//! The descents depend on the seed alone, and not on the fronts. A longer search thus repeats a shorter one and
//! goes on, and cannot end worse.

use periapse_optim::hopping::{Hopping, Landscape};
use periapse_optim::scp::Descent;
use periapse_optim::{Fitness, Problem, Rng};
use rayon::ThreadPool;

use crate::families::low_thrust::problem::transcription::{Block, LAUNCH, encode};
use crate::families::low_thrust::problem::{Guided, Legs, SPEED};

/// The descents of a round.
const ROUND: u64 = 8;
/// Minima whose Δv differs by less than this, km/s, count as one.
const SAME: f64 = 5e-3;
/// The evaluations of a pass, after which the segments are cut afresh, and the most passes.
const PASSES: (u64, u32) = (60, 10);
/// The tolerance of a pass, and the violation below which its minimum counts as feasible.
const TOLERANCE: f64 = 1e-4;
const FEASIBLE: f64 = 1e-3;
/// The tolerance of the last passes, and the most evaluations of the first of them; and the violation that is left: some 10 m.
const LAST_PASS: (f64, u64) = (1e-6, 400);
const CLOSED: f64 = 1e-12;
/// The first penalty of the last passes, which keeps a minimum near its constraints while its multipliers are found.
const LAST_PENALTY: f64 = 1e3;
/// A start is the best guided flight of so many generations, of so many draws each.
const DRAWS: (i32, usize) = (20, 48);
/// The share of its range by which a draw differs from the best, and what each generation multiplies that by.
const SPREAD: (f64, f64) = (0.3, 0.87);
/// The Δv that each km/s by which guidance falls short counts as.
const SHORTFALL: f64 = 6.0;

/// The number of a route, and a stored vector on it.
pub(super) type Draft = (usize, Vec<f64>);

pub(super) struct Routes<'a> {
    pub options: &'a [Guided],
    pub most_days: f64,
}

impl Routes<'_> {
    /// Hops for so many `rounds`, or until `is_cut_short`, and gives the flight that is least by `verified_dv`.
    pub fn search(
        &self,
        pool: &ThreadPool,
        seed: u64,
        rounds: u64,
        verified_dv: impl Fn(&Draft) -> Option<f64>,
        is_cut_short: impl Fn() -> bool,
    ) -> Option<(f64, Draft)> {
        let (mut hopping, mut tried) = (Hopping::new(seed, SAME), Vec::new());
        let mut best = None::<(f64, Draft)>;
        for _ in (0..rounds).take_while(|_| !is_cut_short()) {
            pool.install(|| hopping.round(self, ROUND));
            // The best minimum, and then the next for as long as none can be flown.
            for (fitness, draft) in hopping.minima().iter().filter(|it| it.0.is_feasible()) {
                if best
                    .as_ref()
                    .is_some_and(|best| best.0 < fitness.objective() - SAME)
                {
                    break;
                }
                if tried.contains(fitness) {
                    continue;
                }
                tried.push(*fitness);
                let closed = self.close(draft.clone());
                if let Some(found) = closed.and_then(|it| Some((verified_dv(&it)?, it))) {
                    best = best.filter(|best| best.0 <= found.0).or(Some(found));
                }
            }
        }
        best
    }

    /// From a minimum to a flight whose legs meet under continuous thrust.
    pub fn close(&self, (index, mut point): Draft) -> Option<Draft> {
        let (route, mut descent) = (
            &self.options[index].route,
            Descent::default().penalty(LAST_PENALTY),
        );
        let (mut legs, mut design) = Legs::lay(route, &point, self.most_days)?;
        for (is_exact, limit) in [(false, LAST_PASS.1), (true, PASSES.0)] {
            legs.is_exact = is_exact;
            design.with(&legs, |programme, x| {
                descent.run(programme, x, LAST_PASS.0, limit)
            });
        }
        design.with(&legs, |programme, x| Descent::restore(programme, x, CLOSED));
        legs.store(&design, &mut point, false);
        Some((index, point))
    }
}

impl Landscape for Routes<'_> {
    type Point = Draft;

    /// Guidance need not quite reach its targets, since the descent makes up what it falls short by.
    fn start(&self, count: u64, rng: &mut Rng) -> Draft {
        let index = count as usize % self.options.len();
        let guided = &self.options[index];
        let (bounds, mut best) = (guided.bounds(), (f64::INFINITY, Vec::new()));
        let mut values = vec![0.0; 4 * DRAWS.1];
        for generation in 0..DRAWS.0 {
            let spread = SPREAD.0 * SPREAD.1.powi(generation);
            let mut draws = Vec::new();
            for _ in 0..DRAWS.1 {
                let ranges = bounds.lower().iter().zip(bounds.upper()).enumerate();
                draws.extend(ranges.map(|(at, (&low, &high))| match best.1.get(at) {
                    Some(&value) if rng.chance(0.5) => value,
                    Some(&value) => {
                        f64::clamp(value + spread * (high - low) * rng.normal(), low, high)
                    }
                    None => rng.between(low, high),
                }));
            }
            guided.evaluate_batch(&draws, &mut values);
            for (x, values) in draws.chunks(bounds.dimension()).zip(values.as_chunks().0) {
                let [dv, days, shortfall, beyond_tanks] = *values;
                let lateness = (days / self.most_days - 1.0).max(0.0);
                let cost = dv + SHORTFALL * (shortfall + SPEED * lateness) + beyond_tanks.max(0.0);
                if cost < best.0 {
                    best = (cost, x.to_vec());
                }
            }
        }
        let point = (guided.nearest_flight(&best.1)).and_then(|it| encode(&guided.route, &it.0));
        (index, point.unwrap_or_default())
    }

    /// One event moves, by from a hundredth of the leg beside it to a half, and the others keep their dates.
    fn hop(&self, from: &Draft, rng: &mut Rng) -> Draft {
        let (index, mut point) = from.clone();
        let route = &self.options[index].route;
        let event = rng.below(route.itinerary.legs.len());
        let (before, after) = (
            Block::of(event.saturating_sub(1)).days,
            Block::of(event).days,
        );
        let days = point[before].min(point[after]) * 0.01 * 50f64.powf(rng.uniform());
        let shift = if rng.chance(0.5) { days } else { -days };
        point[if event == 0 { LAUNCH } else { before }] += shift;
        point[after] -= shift;
        (index, point)
    }

    fn descend(&self, (index, point): &mut Draft) -> (Fitness, u64) {
        let (route, (limit, passes)) = (&self.options[*index].route, PASSES);
        let (mut descent, mut spent, mut fitness) = (Descent::default(), 0, Fitness::WORST);
        let mut before = [f64::INFINITY; 2];
        for _ in 0..passes {
            let Some((legs, mut design)) = Legs::lay(route, point, self.most_days) else {
                return (Fitness::WORST, spent);
            };
            let report = design.with(&legs, |programme, x| {
                descent.run(programme, x, TOLERANCE, limit)
            });
            let (dv, violation) = (report.objective * SPEED, report.violation);
            fitness = Fitness::new(dv, if violation < FEASIBLE { 0.0 } else { violation });
            spent += report.evaluations;
            legs.store(&design, point, true);
            let is_done = violation < FEASIBLE && (dv - before[0]).abs() < SAME;
            if is_done || violation > (0.8 * before[1]).max(30.0 * FEASIBLE) {
                break;
            }
            before = [dv, violation];
        }
        (fitness, spent)
    }
}
