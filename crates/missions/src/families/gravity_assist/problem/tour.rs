//! A plan as an optimisation problem.

use std::f64::consts::PI;
use std::ops::RangeInclusive;

use periapse_astro_core::Vector3;
use periapse_astro_core::simd::{Lanes, MAX_WIDTH};
use periapse_lambert::Branch;
use periapse_optim::{Bounds, Outputs, Problem};

use super::chain::Chain;
use super::layout::Layout;
use crate::Result;
use crate::patched::spheres::Sphere;
use crate::patched::{FlybyModel, Leg, Model, Plan};
use crate::search::batch::{self, Candidates, LaneProblem, mjd2000_of};
use crate::search::point::{outputs_at, outside};

/// What a breach of a sphere of influence adds to each objective: more than any mission costs. It
/// is not a constraint, since programs and checkpoints rely on the number of outputs.
const PENALTY: f64 = 1e9;

/// What follows the objective in a row of outputs.
#[derive(Clone, Copy, Debug)]
enum Extra {
    Duration,
    MaxC3(f64),
    MaxDuration(f64),
    MaxDv(f64),
    FlybyDepth,
}

/// A checked [`Plan`], as a [`Problem`] that is evaluated on SIMD lanes.
///
/// With m legs, the decision vector is:
///
/// | model | variables |
/// |---|---|
/// | MGA | launch (MJD2000, TDB); m flight times (days) |
/// | MGA-1DSM | launch; its excess speed (km/s) and direction (u, w in [0, 1]); m flight times; m manoeuvre fractions; m − 1 periapses (radii); m − 1 plane angles |
///
/// Then comes an integer for each leg that may have revolutions: 0 for the direct arc, 2n − 1
/// and 2n for the short-period and long-period arcs of n revolutions.
///
/// A flyby must pass within its body's sphere of influence, and a leg must leave that sphere. A
/// point that does not, with 15% to spare, has at least 10⁹ added to its objectives.
#[derive(Clone, Debug)]
pub struct Tour {
    plan: Plan,
    pub(crate) layout: Layout,
    bounds: Bounds,
    extras: Vec<Extra>,
}

impl Tour {
    /// Checks `plan`, including that each ephemeris covers every date that it allows.
    pub fn new(plan: Plan) -> Result<Self> {
        plan.check()?;
        let pair = |range: &RangeInclusive<f64>| (*range.start(), *range.end());
        let mut ranges = vec![(mjd2000_of(plan.window.start), mjd2000_of(plan.window.end))];
        if let Model::Mga1Dsm { launch_v_inf } = &plan.model {
            ranges.extend([pair(launch_v_inf), (0.0, 1.0), (0.0, 1.0)]);
        }
        let (tofs, legs) = (ranges.len(), plan.legs.len());
        ranges.extend(plan.legs.iter().map(|leg| pair(&leg.tof_days)));
        if let Model::Mga1Dsm { .. } = plan.model {
            ranges.extend(plan.legs.iter().map(|leg| pair(&leg.manoeuvre_fraction)));
            ranges.extend(
                plan.flyby_legs()
                    .iter()
                    .map(|leg| pair(&leg.flyby.periapsis_radii)),
            );
            ranges.extend(plan.flyby_legs().iter().map(|_| (-PI, PI)));
        }
        let branch = |Leg { revs, .. }: &Leg| {
            (*revs.end() > 0).then(|| {
                ranges.push((
                    (2 * revs.start()).saturating_sub(1).into(),
                    (2 * revs.end()).into(),
                ));
                ranges.len() - 1
            })
        };
        let layout = Layout {
            tofs,
            fractions: tofs + legs,
            radii: tofs + 2 * legs,
            plane_angles: tofs + 3 * legs - 1,
            branches: plan.legs.iter().map(branch).collect(),
            spheres: spheres(&plan),
            offsets: Vec::new(),
        };
        let depth_is_constrained = plan.model == Model::Mga(FlybyModel::PeriapsisBurn)
            && plan
                .flyby_legs()
                .iter()
                .any(|leg| leg.flyby.penalty_per_km.is_none());
        let extras = [
            plan.trade_against_duration.then_some(Extra::Duration),
            plan.limits.max_c3.map(Extra::MaxC3),
            plan.limits.max_duration_days.map(Extra::MaxDuration),
            plan.limits.max_dv.map(Extra::MaxDv),
            depth_is_constrained.then_some(Extra::FlybyDepth),
        ];
        Ok(Self {
            bounds: Bounds::new(ranges)?.integers(layout.branches.iter().flatten().copied())?,
            extras: extras.into_iter().flatten().collect(),
            layout,
            plan,
        })
    }

    /// The plan.
    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    /// The arc of `leg` that `x` picks.
    pub(crate) fn branch(&self, leg: usize, x: &[f64]) -> Branch {
        match self.layout.branches[leg].map_or(0, |variable| x[variable].round() as u32) {
            0 => Branch::Direct,
            number if number % 2 == 1 => Branch::ShortPeriod(number.div_ceil(2)),
            number => Branch::LongPeriod(number / 2),
        }
    }

    pub(crate) fn with_offsets(&self, offsets: Vec<[Vector3<f64>; 2]>) -> Self {
        let mut tour = self.clone();
        tour.layout.offsets = offsets;
        tour
    }

    /// With its limits on speed drawn in by this share.
    pub(crate) fn with_margin(&self, share: f64) -> Self {
        let mut tour = self.clone();
        for extra in &mut tour.extras {
            if let Extra::MaxC3(limit) | Extra::MaxDv(limit) = extra {
                *limit *= 1.0 - share;
            }
        }
        tour
    }

    /// The outputs at `x`, with no penalty for a breach of a sphere of influence.
    pub(crate) fn plain_outputs(&self, x: &[f64]) -> Vec<f64> {
        let mut tour = self.clone();
        tour.plan.ignores_spheres = true;
        tour.layout.spheres = spheres(&tour.plan);
        outputs_at(&tour, x)
    }

    /// The cost at `x`, and a sentence for each of the plan's limits that it breaks.
    pub(crate) fn assess(&self, x: &[f64]) -> (f64, Vec<String>) {
        let outputs = self.plain_outputs(x);
        let broken = self
            .extras
            .iter()
            .zip(&outputs[1..])
            .filter(|&(_, &excess)| excess > 0.0);
        let describe = |(extra, excess): (&Extra, &f64)| {
            let limit = match extra {
                Extra::Duration => return None,
                Extra::MaxC3(_) => "the launch C3 is above its limit",
                Extra::MaxDuration(_) => "the duration is above its limit",
                Extra::MaxDv(_) => "the total Δv is above its limit",
                Extra::FlybyDepth => "a flyby is below its lowest periapsis",
            };
            Some(format!("{limit} by {:.3}%", 100.0 * excess))
        };
        let mut failures = outside(&self.bounds, x);
        failures.extend(broken.filter_map(describe));
        (outputs[0], failures)
    }
}

fn spheres(plan: &Plan) -> Vec<Sphere> {
    (0..plan.legs.len())
        .map(|leg| Sphere::of(plan, leg))
        .collect()
}

impl Problem for Tour {
    fn bounds(&self) -> &Bounds {
        &self.bounds
    }

    fn outputs(&self) -> Outputs {
        let more_objectives = usize::from(self.plan.trade_against_duration);
        (Outputs::default().objectives(1 + more_objectives))
            .inequalities(self.extras.len() - more_objectives)
    }

    batch::evaluate_on_lanes!();
}

impl LaneProblem for Tour {
    #[inline(always)]
    fn evaluate_lanes<L: Lanes>(
        &self,
        x: Candidates<'_, L>,
        mut output: impl FnMut([f64; MAX_WIDTH]),
    ) {
        let Self {
            plan,
            layout,
            extras,
            ..
        } = self;
        let chain = Chain { plan, layout, x };
        // One call in a loop, since two would each be inlined.
        let mut delayed_dv = None;
        let mut totals = loop {
            let delayed = plan.costs.synodicity != 0.0 && delayed_dv.is_none();
            let totals = chain.fly(
                if delayed {
                    plan.costs.synodic_shift_days
                } else {
                    0.0
                },
                |_| {},
            );
            if !delayed {
                break totals;
            }
            delayed_dv = Some(totals.dv);
        };
        if let Some(dv) = delayed_dv {
            totals.cost = totals.cost + (dv - totals.dv).abs() * plan.costs.synodicity;
        }
        // At least 1 with a breach, which also breaks every limit, and it falls towards the way out.
        let breach = L::select(totals.breach.greater(0.0), totals.breach + 1.0, x.zero);
        output((totals.objective(plan.arrival) + breach * PENALTY).to_array());
        for &extra in extras {
            let values = match extra {
                Extra::Duration => totals.days + breach * PENALTY,
                Extra::MaxC3(limit) => totals.c3 / limit - 1.0,
                Extra::MaxDuration(limit) => totals.days / limit - 1.0,
                Extra::MaxDv(limit) => totals.dv / limit - 1.0,
                Extra::FlybyDepth => totals.depth,
            };
            output((values + breach).to_array());
        }
    }
}
