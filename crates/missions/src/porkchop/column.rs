//! The arcs of one departure.

use std::f64::consts::TAU;

use periapse_astro_core::State;
use periapse_astro_core::constants::DAY;
use periapse_lambert::{Izzo, Solution, Transfer};

use super::plan::Porkchop;
use crate::Result;
use crate::patched::spheres::through_the_centre;
use crate::patched::{branch_of, parking};

/// The halvings that find where to leave a parking orbit, to 0.002°. The burn is flat there.
const HALVINGS: usize = 18;

/// An arc to each of some targets, if there is one, with the state that it leaves from.
#[derive(Default)]
pub(super) struct Column {
    pub starts: Vec<State>,
    pub arcs: Vec<Option<Solution>>,
    transfers: Vec<Transfer>,
}

impl Porkchop<'_> {
    /// Solves the arcs that leave at `departure`, and reach `targets` after `days`.
    pub(super) fn column(
        &self,
        departure: f64,
        days: &[f64],
        targets: &[State],
        branch: Option<u16>,
        out: &mut Column,
    ) -> Result<()> {
        let solver = branch.map_or(self.solver, |it| self.solver.branch(branch_of(it.into())));
        out.starts.clear();
        out.starts
            .resize(days.len(), self.from.state_at(departure)?);
        let Some(plan) = self.plan.filter(|plan| plan.is_about_a_planet()) else {
            return out.solve(solver, days, targets);
        };
        if let Some(radius) = plan.parking_radius().filter(|_| plan.leaves_the_centre()) {
            // An arc that starts too near its target leaves upwards, and one too far, downwards.
            let (mut angles, mut step) = (vec![0.49 * TAU; days.len()], 0.24 * TAU);
            for _ in 0..HALVINGS {
                for ((start, target), &angle) in out.starts.iter_mut().zip(targets).zip(&angles) {
                    *start =
                        parking::behind(plan.centre_mu, radius, (*target).into(), angle).into();
                }
                out.solve(solver, days, targets)?;
                for ((angle, arc), start) in angles.iter_mut().zip(&out.arcs).zip(&out.starts) {
                    *angle += step.copysign(arc.map_or(1.0, |arc| arc.v1.dot(&start.r)));
                }
                step /= 2.0;
            }
        } else {
            out.solve(solver, days, targets)?;
        }
        for (row, arc) in out.arcs.iter_mut().enumerate() {
            *arc = arc.filter(|arc| {
                let (start, end) = (out.starts[row].r, targets[row].r);
                let (start, end) = (State::new(start, arc.v1), State::new(end, arc.v2));
                through_the_centre(plan, start.into(), end.into(), days[row]) == 0.0
            });
        }
        Ok(())
    }
}

impl Column {
    fn solve(&mut self, solver: Izzo, days: &[f64], targets: &[State]) -> Result<()> {
        let ends = self.starts.iter().zip(targets).zip(days);
        self.transfers.clear();
        (self.transfers).extend(ends.map(|((a, b), days)| Transfer::new(a.r, b.r, days * DAY)));
        self.arcs.resize(days.len(), None);
        Ok(solver.solve_batch(&self.transfers, &mut self.arcs)?)
    }
}
