//! The second-order cone programme for one step δ from a point x, whose defects are g and their
//! Jacobian J:
//!
//!   minimise    Σ Γₖ + w Σ |νᵢ|
//!   subject to  g + J δ = ν                          the defects, linearised
//!               ‖Δvₖ + δΔvₖ‖ ≤ Γₖ ≤ c ln(1 + fₖ)     the engine, on each segment k
//!               ‖v∞ + δv∞‖ ≤ the launcher's limit
//!               Σ δt = 0                             the legs' times keep their sum
//!               |δⱼ| ≤ ρ sⱼ,  and xⱼ + δⱼ is within its bounds
//!
//! Γₖ is a slack for the size of an impulse, and equals it at the optimum. The virtual controls ν
//! keep each step feasible, at the penalty weight w. The trust radius is ρ, and sⱼ a variable's scale.
//!
//! The engine's limit is the rocket equation at exhaust speed c, where fₖ is the segment's propellant
//! at full throttle over the mass after it. That mass is the final one times exp(Σₗ Γₗ/c), over the
//! later segments l, and the propellant goes with the leg's time t. So, linearised about x:
//!
//!   Γₖ ≤ c ln(1 + fₖ) + fₖ/(1 + fₖ) · (c δt/t − Σₗ (Γₗ − ‖Δvₗ‖))

use std::ops::Range;

use nalgebra::{DMatrix, DVector};
use periapse_astro_core::constants::DAY;
use periapse_optim::socp::{Affine, Socp};

use crate::families::low_thrust::model::Route;
use crate::families::low_thrust::problem::transcription::{Block, LAUNCH, SEGMENTS, scales};
use crate::patched::spheres::Sphere;
use crate::search::batch::{mjd2000_of, time_of};

/// The weight w: km/s of Δv that a km/s of defect is worth. It must be more than it costs to close
/// one, but the larger it is, the shorter are the steps that pass. Chosen by trial.
pub(super) const PENALTY_WEIGHT: f64 = 20.0;
/// Limits are kept by this share, which costs as much of the thrust and leaves room for the last
/// correction. Chosen by trial.
pub(super) const MARGIN: f64 = 1e-4;

/// The step δ; `None` if the solver finds none.
pub(super) fn best_step(
    route: &Route,
    point: &[f64],
    defects: &DVector<f64>,
    jacobian: &DMatrix<f64>,
    radius: f64,
) -> Option<DVector<f64>> {
    let mut programme = Programme {
        route,
        point,
        socp: Socp::default(),
    };
    programme.add_steps(radius);
    programme.limit_launch();
    programme.keep_duration();
    programme.add_engine();
    programme.add_defects(defects, jacobian);
    let solution = programme.socp.solve()?;
    Some(DVector::from_column_slice(&solution[..point.len()]))
}

/// The steps are its first variables, so each has the index of its own variable in `point`.
struct Programme<'a> {
    route: &'a Route,
    point: &'a [f64],
    socp: Socp,
}

impl Programme<'_> {
    /// δ, within the trust region and the bounds.
    fn add_steps(&mut self, radius: f64) {
        for (scale, (lowest, highest)) in scales(self.route).into_iter().zip(self.bounds()) {
            let (step, longest) = (self.socp.variable(0.0), radius * scale);
            let towards = |bound: f64| (bound - self.point[step]).clamp(-longest, longest);
            if longest == 0.0 {
                self.socp.zero(Affine::variable(step));
            } else {
                self.socp.within(step, towards(lowest), towards(highest));
            }
        }
    }

    fn limit_launch(&mut self) {
        let limit = Affine::constant(self.route.max_launch_v_inf * (1.0 - MARGIN));
        self.socp
            .norm_at_most(stepped(self.point, Block::of(0).v_inf), limit);
    }

    fn keep_duration(&mut self) {
        let times = Block::all(self.route).map(|block| (block.days, 1.0));
        self.socp.zero(Affine::default().plus_all(times));
    }

    /// Γ and its limits, from the last segment, after which the mass is known, to the first.
    fn add_engine(&mut self) {
        let (engine, point) = (self.route.engine, self.point);
        let (exhaust, mut mass) = (engine.exhaust_speed(), self.route.final_mass);
        let (mut later_slacks, mut later_dv) = (Vec::new(), 0.0);
        for block in Block::all(self.route).rev() {
            let days = point[block.days];
            for segment in (0..SEGMENTS).rev() {
                let propellant = engine.mass_flow() * days * DAY * point[block.share(segment)];
                let f = propellant * (1.0 - MARGIN) / mass;
                let (slack, derivative) = (self.socp.variable(1.0), f / (1.0 + f));
                let spare_dv = Affine::constant(exhaust * f.ln_1p() + derivative * later_dv)
                    .plus_all(later_slacks.iter().map(|&later| (later, -derivative)))
                    .plus(slack, -1.0)
                    .plus(block.days, exhaust * derivative / days);
                self.socp.non_negative(spare_dv);
                let impulse = block.impulse(segment);
                self.socp
                    .norm_at_most(stepped(point, impulse.clone()), Affine::variable(slack));

                let dv = DVector::from_column_slice(&point[impulse]).norm();
                later_slacks.push(slack);
                later_dv += dv;
                mass *= (dv / exhaust).exp();
            }
        }
    }

    /// ν, and its cost.
    fn add_defects(&mut self, defects: &DVector<f64>, jacobian: &DMatrix<f64>) {
        for (&defect, gradient) in defects.iter().zip(jacobian.row_iter()) {
            let virtual_control = self.socp.variable(0.0);
            let size = self.socp.variable(PENALTY_WEIGHT);
            let linearised =
                Affine::constant(defect).plus_all(gradient.iter().copied().enumerate());
            self.socp.zero(linearised.plus(virtual_control, -1.0));
            self.socp
                .norm_at_most([Affine::variable(virtual_control)], Affine::variable(size));
        }
    }

    /// The lowest and highest of each variable. A flyby stays inside its sphere of influence.
    fn bounds(&self) -> Vec<(f64, f64)> {
        let (itinerary, point) = (&self.route.itinerary, self.point);
        let mut bounds = vec![(f64::NEG_INFINITY, f64::INFINITY); point.len()];
        bounds[LAUNCH] = (
            mjd2000_of(itinerary.window.start),
            mjd2000_of(itinerary.window.end),
        );
        for (block, leg) in Block::all(self.route).zip(&itinerary.legs) {
            bounds[block.days] = leg.tof_days.clone().into_inner();
        }
        let mut days = 0.0;
        for (index, leg) in itinerary.flyby_legs().iter().enumerate() {
            days += point[Block::of(index).days];
            let body = &leg.to;
            let distance = body
                .ephemeris
                .state_unchecked(time_of(point[LAUNCH] + days))
                .r
                .norm();
            let highest = Sphere::of(itinerary, index + 1).highest_periapsis(body, distance);
            let lowest = leg.flyby.periapsis_radii.start().ln() + MARGIN;
            bounds[Block::of(index + 1).log_periapsis] =
                (lowest, lowest.max(highest.ln() - body.radius.ln()));
        }
        bounds
    }
}

/// x + δ, for these variables.
fn stepped(point: &[f64], variables: Range<usize>) -> impl Iterator<Item = Affine> {
    variables.map(|index| Affine::constant(point[index]).plus(index, 1.0))
}
