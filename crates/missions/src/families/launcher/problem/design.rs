//! From a decision vector to a vehicle and its programme.

use periapse_astro_core::check;
use periapse_dynamics::ascent::{Programme, Stage, Vehicle};
use periapse_optim::Bounds;

use crate::families::launcher::plan::{Load, Plan, Variable, check_burn_share};
use crate::input::Fault;
use crate::{Error, Result};

pub struct Design {
    pub load: Load,
    pub names: Vec<String>,
    /// At most [`Vehicle::MAX_STAGES`].
    pub stages: Vec<Stage>,
    pub programme: Programme,
    pub variables: Vec<Variable>,
    pub bounds: Bounds,
}

impl Design {
    pub fn new(plan: Plan) -> Result<Self, Fault> {
        let (variables, ranges): (_, Vec<_>) = plan.variables()?.into_iter().unzip();
        let design = Self {
            programme: plan.programme()?,
            load: plan.load,
            names: plan.names,
            stages: plan.stages,
            variables,
            bounds: Fault::at("stages", Bounds::new(ranges))?,
        };
        // Even the lightest vehicle may leave no payload.
        Fault::at("vehicle", design.at(design.bounds.lower()))?;
        Ok(design)
    }

    /// The stages, padded with empty ones, the programme, and the payload.
    fn parts(&self, x: &[f64]) -> ([Stage; Vehicle::MAX_STAGES], Programme, f64) {
        let (mut stages, mut programme) = ([Stage::default(); _], self.programme);
        stages[..self.stages.len()].copy_from_slice(&self.stages);
        for (variable, &value) in self.variables.iter().zip(x) {
            variable.set(value, &mut stages, &mut programme);
        }
        let masses = stages.iter().map(|stage| stage.propellant + stage.dry_mass);
        let payload = match self.load {
            Load::Payload(payload) => payload,
            Load::LiftOffMass(all) => all - masses.sum::<f64>(),
        };
        (stages, programme, payload)
    }

    /// If the stages leave nothing of the mass at lift-off, the share of it by which they exceed it.
    pub fn overweight(&self, x: &[f64]) -> Option<f64> {
        match (self.load, self.parts(x).2) {
            (Load::LiftOffMass(all), payload) if payload <= 0.0 => Some(payload.abs() / all),
            _ => None,
        }
    }

    /// Where the last stage's share of propellant to burn is in a decision vector, if it may stop early.
    pub fn burn_share(&self) -> Option<usize> {
        (self.variables.iter()).position(|variable| matches!(variable, Variable::BurnShare(_)))
    }

    pub fn at(&self, x: &[f64]) -> Result<(Vehicle, Programme)> {
        check::count("x", x.len(), self.variables.len())?;
        if let Some(index) = self.burn_share() {
            check_burn_share(x[index])?;
        }
        if let Some(share) = self.overweight(x) {
            return Err(Error::Point(format!(
                "the stages alone are {:.1}% of the mass at lift-off, which leaves no payload",
                100.0 * (1.0 + share)
            )));
        }
        let (stages, programme, payload) = self.parts(x);
        Ok((
            Vehicle::new(payload, &stages[..self.stages.len()])?,
            programme,
        ))
    }
}
