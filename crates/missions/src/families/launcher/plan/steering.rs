//! The ranges of the steering programme.

use std::ops::RangeInclusive;

use periapse_dynamics::ascent::{Programme, Turning};

use super::variable::{Bounded, Variable, check_burn_share};
use crate::input::Fault;

/// The ranges in which a [`Programme`] is searched. Angles are above the horizon, and a range with
/// equal ends is a given value.
#[derive(Clone, Debug)]
pub struct Steering {
    pub(super) turning: Turning,
    rise_s: RangeInclusive<f64>,
    pitch_over_s: RangeInclusive<f64>,
    pitch_angle_deg: RangeInclusive<f64>,
    coast_s: Option<RangeInclusive<f64>>,
    last_stage_start_deg: Option<RangeInclusive<f64>>,
    last_stage_end_deg: Option<RangeInclusive<f64>>,
    last_stage_burn_share: Option<RangeInclusive<f64>>,
}

impl Steering {
    /// A vertical rise, a pitch-over to an angle, and a gravity turn until burnout.
    pub fn new(
        rise_s: RangeInclusive<f64>,
        pitch_over_s: RangeInclusive<f64>,
        pitch_angle_deg: RangeInclusive<f64>,
    ) -> Self {
        Self {
            turning: Turning::Steered,
            rise_s,
            pitch_over_s,
            pitch_angle_deg,
            coast_s: None,
            last_stage_start_deg: None,
            last_stage_end_deg: None,
            last_stage_burn_share: None,
        }
    }

    /// Sets what the angles are the angles of. Default: the thrust.
    #[must_use]
    pub fn turning(mut self, turning: Turning) -> Self {
        self.turning = turning;
        self
    }

    /// Coasts before the last stage is lit.
    #[must_use]
    pub fn coast_s(mut self, range: RangeInclusive<f64>) -> Self {
        self.coast_s = Some(range);
        self
    }

    /// Starts the last stage at this angle. A steered flight takes both this and
    /// [`Self::last_stage_end_deg`], or neither; a dictated one starts at the angle that it has.
    #[must_use]
    pub fn last_stage_start_deg(mut self, range: RangeInclusive<f64>) -> Self {
        self.last_stage_start_deg = Some(range);
        self
    }

    /// Ends the last stage at this angle, with its tangent changing at a steady rate.
    #[must_use]
    pub fn last_stage_end_deg(mut self, range: RangeInclusive<f64>) -> Self {
        self.last_stage_end_deg = Some(range);
        self
    }

    /// Stops the last stage after this share of its propellant. The rest stays on board.
    #[must_use]
    pub fn last_stage_burn_share(mut self, range: RangeInclusive<f64>) -> Self {
        self.last_stage_burn_share = Some(range);
        self
    }

    /// Its variables in the order of the decision vector, each with its checked range.
    pub(super) fn variables(&self, last_stage: usize) -> Result<Vec<Bounded>, Fault> {
        let (start, end) = (&self.last_stage_start_deg, &self.last_stage_end_deg);
        if self.turning == Turning::Steered {
            let rule = "give both `last_stage_start_deg` and `last_stage_end_deg`, or neither";
            Fault::unless(start.is_some() == end.is_some(), "steering", rule)?;
        } else {
            let rule = "a dictated path starts the last stage at the angle that it has: leave this key out";
            Fault::unless(start.is_none(), "steering.last_stage_start_deg", rule)?;
        }
        let mut variables = Vec::new();
        for (variable, range) in [
            (Variable::Rise, Some(&self.rise_s)),
            (Variable::PitchOver, Some(&self.pitch_over_s)),
            (Variable::PitchAngle, Some(&self.pitch_angle_deg)),
            (Variable::Coast, self.coast_s.as_ref()),
            (Variable::LastStageStart, start.as_ref()),
            (Variable::LastStageEnd, end.as_ref()),
            (
                Variable::BurnShare(last_stage),
                self.last_stage_burn_share.as_ref(),
            ),
        ] {
            let Some(range) = range else { continue };
            let (low, high) = Fault::ends("steering", variable.key(), range)?;
            let key = format!("steering.{}", variable.key());
            for value in [low, high] {
                if let Variable::BurnShare(_) = variable {
                    Fault::at(&key, check_burn_share(value))?;
                } else {
                    let mut programme = Programme::VERTICAL;
                    variable.set(value, &mut [], &mut programme);
                    Fault::at(&key, programme.check())?;
                }
            }
            variables.push((variable, (low, high)));
        }
        Ok(variables)
    }
}
