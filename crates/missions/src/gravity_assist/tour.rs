//! A plan as an optimisation problem.

use std::f64::consts::PI;
use std::ops::RangeInclusive;

use periapse_astro_core::constants::DAY;
use periapse_astro_core::simd::{LaneTask, Lanes, MAX_WIDTH, dispatch};
use periapse_optim::{Bounds, Outputs, Problem};

use super::chain::{Chain, MJD2000_ORIGIN};
use super::{FlybyModel, Leg, Model, Plan, check};
use crate::Result;

/// Where each group of variables starts in a decision vector.
#[derive(Clone, Debug)]
pub(super) struct Layout {
    pub tofs: usize,
    pub fractions: usize,
    pub radii: usize,
    pub plane_angles: usize,
    /// For each leg, the variable that picks its arc, if it may have revolutions.
    pub branches: Vec<Option<usize>>,
}

/// What follows the objective in a row of outputs.
#[derive(Clone, Copy, Debug)]
enum Extra {
    Duration,
    MaxC3(f64),
    MaxDuration(f64),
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
#[derive(Clone, Debug)]
pub struct Tour {
    plan: Plan,
    pub(super) layout: Layout,
    bounds: Bounds,
    extras: Vec<Extra>,
}

impl Tour {
    /// Checks `plan`, including that each ephemeris covers every date that it allows.
    pub fn new(plan: Plan) -> Result<Self> {
        check::plan(&plan)?;
        let pair = |range: &RangeInclusive<f64>| (*range.start(), *range.end());
        let mjd2000 = |time: f64| time / DAY - MJD2000_ORIGIN;
        let mut ranges = vec![(mjd2000(plan.window.start), mjd2000(plan.window.end))];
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

    /// The objective at `x`, and a sentence for each limit that it breaks.
    pub(super) fn assess(&self, x: &[f64]) -> (f64, Vec<String>) {
        let mut outputs = vec![0.0; 1 + self.extras.len()];
        self.evaluate(x, &mut outputs);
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
                Extra::FlybyDepth => "a flyby is below its lowest periapsis",
            };
            Some(format!("{limit} by {:.3}%", 100.0 * excess))
        };
        (outputs[0], broken.filter_map(describe).collect())
    }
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

    /// Goes through the lanes too, so that it gives the bits of a batch.
    fn evaluate(&self, x: &[f64], outputs: &mut [f64]) {
        self.evaluate_batch(x, outputs);
    }

    /// Outputs that have no whole row of `xs` are NaN.
    fn evaluate_batch(&self, xs: &[f64], outputs: &mut [f64]) {
        outputs.fill(f64::NAN);
        dispatch(Batch {
            tour: self,
            xs,
            outputs,
        });
    }

    fn batch_width(&self) -> usize {
        MAX_WIDTH
    }
}

struct Batch<'a> {
    tour: &'a Tour,
    xs: &'a [f64],
    outputs: &'a mut [f64],
}

impl LaneTask for Batch<'_> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) {
        let Tour {
            plan,
            layout,
            bounds,
            extras,
        } = self.tour;
        let (dimension, width) = (bounds.dimension(), 1 + extras.len());
        let whole_rows = &self.xs[..self.xs.len() / dimension * dimension];
        let blocks = whole_rows.chunks(dimension * L::WIDTH);
        for (block, outputs) in blocks.zip(self.outputs.chunks_mut(width * L::WIDTH)) {
            let mut rows = [&block[..dimension]; MAX_WIDTH];
            for (slot, row) in rows.iter_mut().zip(block.chunks_exact(dimension)) {
                *slot = row;
            }
            let chain = Chain {
                plan,
                layout,
                lanes,
                rows: &rows,
            };
            // One call in a loop, since two would each be inlined.
            let mut delayed_dv = None;
            let totals = loop {
                let delayed = plan.costs.synodicity != 0.0 && delayed_dv.is_none();
                let mut totals = chain.fly(
                    if delayed {
                        plan.costs.synodic_shift_days
                    } else {
                        0.0
                    },
                    |_| {},
                );
                if delayed {
                    delayed_dv = Some(totals.dv);
                    continue;
                }
                if let Some(dv) = delayed_dv {
                    totals.cost = totals.cost + (dv - totals.dv).abs() * plan.costs.synodicity;
                }
                break totals;
            };
            for column in 0..width {
                let values = match column.checked_sub(1).map(|extra| extras[extra]) {
                    None => totals.objective(plan.arrival),
                    Some(Extra::Duration) => totals.days,
                    Some(Extra::MaxC3(limit)) => totals.c3 / limit - 1.0,
                    Some(Extra::MaxDuration(limit)) => totals.days / limit - 1.0,
                    Some(Extra::FlybyDepth) => totals.depth,
                };
                let rows = outputs
                    .chunks_exact_mut(width)
                    .take(block.len() / dimension);
                for (row, value) in rows.zip(values.to_array()) {
                    row[column] = value;
                }
            }
        }
    }
}
