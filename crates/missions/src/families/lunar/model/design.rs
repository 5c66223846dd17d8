//! A whole low-thrust flight, and the vector in which a result stores it.

use std::f64::consts::PI;

use super::flight::{Knot, Row, check_duration};
use super::spiral::{MAX_REVOLUTIONS, STAGES, Spiral};
use super::system::{Craft, Launch, Parking, Target};
use crate::{Error, Result};

/// The values before the transfer's knots: the launch, and the spiral.
const HEAD: usize = 8 + 2 * STAGES;

/// From the launch to the start of the spiral, which is the time of the last knot.
#[derive(Clone, Debug)]
pub(crate) struct Transfer {
    pub launch: Launch,
    pub knots: Vec<Knot>,
}

pub(crate) struct Design {
    pub transfer: Transfer,
    pub spiral: Spiral,
}

impl Design {
    pub fn read(x: &[f64]) -> Result<Self> {
        let refuse = |rule: &str| {
            Err(Error::Point(format!(
                "this is not a low-thrust plan: {rule}"
            )))
        };
        let (head, knots) = x.split_at(HEAD.min(x.len()));
        let (knots @ [.., [join, ..]], []) = knots.as_chunks::<3>() else {
            return refuse(&format!(
                "it has {} values, not {HEAD} and three for each knot",
                x.len()
            ));
        };
        finite(x)?;
        let [alpha, beta, start, end, mass, apse, revolutions, first_axis] = fixed(&head[..8])?;
        let stages: [_; STAGES] =
            std::array::from_fn(|stage| [head[8 + 2 * stage], head[9 + 2 * stage]]);
        check_duration(end - start)?;
        if !(start <= knots[0][0] && knots.is_sorted_by(|a, b| a[0] <= b[0]) && *join < end) {
            return refuse("its times are out of order");
        }
        if !(1.0..=MAX_REVOLUTIONS as f64).contains(&revolutions) || revolutions.fract() != 0.0 {
            return refuse(&format!(
                "its revolutions must be a whole number from 1 to {MAX_REVOLUTIONS}"
            ));
        }
        if mass <= 0.0
            || first_axis <= 0.0
            || stages
                .iter()
                .any(|[half_width, _]| !(0.0..=PI).contains(half_width))
        {
            return refuse(
                "its mass, its top orbit and its burns' widths, up to π, must be positive",
            );
        }
        let knot = |&[time, ux, uy]: &[f64; 3]| Knot {
            time,
            throttle: [ux, uy],
        };
        Ok(Self {
            transfer: Transfer {
                launch: Launch::of([alpha, beta, start]),
                knots: knots.iter().map(knot).collect(),
            },
            spiral: Spiral {
                end,
                mass,
                apse,
                revolutions: revolutions as usize,
                first_axis,
                stages,
            },
        })
    }

    #[cfg(feature = "nlp")]
    pub fn values(&self) -> Vec<f64> {
        let Self { transfer, spiral } = self;
        let mut x = transfer.launch.values().to_vec();
        x.extend([
            spiral.end,
            spiral.mass,
            spiral.apse,
            spiral.revolutions as f64,
            spiral.first_axis,
        ]);
        x.extend(spiral.stages.as_flattened());
        x.extend(
            (transfer.knots.iter())
                .flat_map(|knot| [knot.time, knot.throttle[0], knot.throttle[1]]),
        );
        x
    }

    /// Every row, and the index of the spiral's first. The transfer is flown forwards and the
    /// spiral backwards, so any gap between them is a defect of the interval before that row.
    pub fn rows(
        &self,
        craft: &Craft,
        parking: &Parking,
        target: &Target,
    ) -> Result<(Vec<Row>, usize)> {
        let Transfer { launch, knots } = &self.transfer;
        let mut rows = craft.rows(parking, launch, knots.iter().copied())?;
        let join = Knot::off(rows[rows.len() - 1].time);
        let mut descent = vec![self.spiral.last_revolution(target).row];
        let first = self
            .spiral
            .first_revolution(craft, target, &mut |row| descent.push(row))?;
        craft.propagate(first.row, [join], &mut |row| descent.push(row))?;
        if rows.len() > 1 {
            rows.pop_if(|last| last.throttle == join.throttle);
        }
        let spiral = rows.len();
        rows.extend(descent.iter().rev());
        Ok((rows, spiral))
    }
}

/// A point of exactly `N` finite values.
pub(crate) fn fixed<const N: usize>(x: &[f64]) -> Result<[f64; N]> {
    finite(x)?;
    (x.try_into()).map_err(|_| Error::Point(format!("the point has {} values, not {N}", x.len())))
}

fn finite(x: &[f64]) -> Result<()> {
    match x.iter().position(|value| !value.is_finite()) {
        Some(index) => Err(Error::Point(format!(
            "x{index} is {}: it must be finite",
            x[index]
        ))),
        None => Ok(()),
    }
}
