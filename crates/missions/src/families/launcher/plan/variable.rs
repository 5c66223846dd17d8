//! The numbers of a plan that may be searched.

use periapse_astro_core::check;
use periapse_dynamics::ascent::{Programme, Stage};

use crate::Result;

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

/// A variable, with its lowest and highest values.
pub type Bounded = (Variable, (f64, f64));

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
