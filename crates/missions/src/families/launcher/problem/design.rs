//! From a decision vector to a vehicle and its programme.

use periapse_astro_core::check;
use periapse_dynamics::ascent::{Programme, Stage, Vehicle};
use periapse_optim::Bounds;

use crate::{Error, Result};

/// What one number of the decision vector is, in the unit of its key.
#[derive(Clone, Copy, PartialEq)]
pub enum Variable {
    Propellant(usize),
    Rise,
    PitchOver,
    PitchAngle,
    Coast,
    LastStageStart,
    LastStageEnd,
    /// Of this stage's propellant.
    BurnShare(usize),
}

impl Variable {
    pub fn key(self) -> &'static str {
        match self {
            Self::Propellant(_) => "propellant_kg",
            Self::Rise => "rise_s",
            Self::PitchOver => "pitch_over_s",
            Self::PitchAngle => "pitch_angle_deg",
            Self::Coast => "coast_s",
            Self::LastStageStart => "last_stage_start_deg",
            Self::LastStageEnd => "last_stage_end_deg",
            Self::BurnShare(_) => "last_stage_burn_share",
        }
    }

    pub fn set(self, value: f64, stages: &mut [Stage], programme: &mut Programme) {
        match self {
            Self::Propellant(stage) => stages[stage].propellant = value,
            Self::Rise => programme.rise = value,
            Self::PitchOver => programme.pitch_over = value,
            Self::PitchAngle => programme.pitch_angle = value.to_radians(),
            Self::Coast => programme.coast = value,
            Self::LastStageStart | Self::LastStageEnd => {
                let angles = programme.linear_tangent.get_or_insert_default();
                angles[usize::from(self == Self::LastStageEnd)] = value.to_radians();
            }
            Self::BurnShare(stage) => {
                // What is not burnt is carried to the end, as the dry mass is.
                let unburnt = stages[stage].propellant * (1.0 - value);
                stages[stage].propellant -= unburnt;
                stages[stage].dry_mass += unburnt;
            }
        }
    }
}

pub fn check_burn_share(share: f64) -> Result<f64> {
    let (holds, rule) = (share > 0.0 && share <= 1.0, "above 0 and at most 1");
    Ok(check::that(holds, "last_stage_burn_share", share, rule)?)
}

/// The mass that is given, kg.
#[derive(Clone, Copy)]
pub enum Load {
    Payload(f64),
    /// The payload is what the stages leave of it.
    LiftOffMass(f64),
}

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
