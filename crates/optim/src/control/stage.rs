//! Checks a problem, and writes it as a program on one mesh.

use super::assembly::{Affine, Assembly, Element, OBJECTIVE, Share};
use super::model::Sizes;
use super::phase::{Limits, MAX_INTERVALS};
use super::problem::ControlProblem;
use super::trajectory::Trajectory;
use super::transcription::{Transcription, not_finite};
use crate::error::{Error, within};
use crate::nlp::shape::{check_count, check_finite, check_range, check_ranges};

impl ControlProblem<'_> {
    /// Checks the problem, and gives the user's guess.
    pub(super) fn first_stage(&self) -> Result<Stage, Error> {
        within("the number of phases", self.phases.len(), 1..=100)?;
        within("the scale of the cost", self.cost_scale, 1e-100..=1e100)?;
        within("the damping", self.damping, 0.0..=1e12)?;
        within("the tolerance of refinement", self.refine, 1e-14..=1.0)?;
        within("the refinement limit", self.max_refinements, 0..=1000)?;
        within("the interval limit", self.max_intervals, 1..=MAX_INTERVALS)?;
        for (index, (guess, bounds)) in self.parameters.iter().enumerate() {
            check_finite(&format!("the guess of parameter {index}"), &[*guess])?;
            check_range(&format!("parameter {index}"), bounds)?;
        }
        if let Some((_, bounds)) = &self.boundary {
            check_ranges("boundary constraint", bounds)?;
        }
        let limits = (self.phases.iter().enumerate())
            .map(|(index, phase)| phase.limits().map_err(|error| in_phase(index, error)))
            .collect::<Result<Vec<_>, _>>()?;
        for &(from, to) in &self.links {
            within("a linked phase", from.max(to), 0..=limits.len() - 1)?;
            let name = format!("the number of states of phase {to}, which follows phase {from},");
            check_count(&name, limits[to].sizes.states, limits[from].sizes.states)?;
        }
        Ok(Stage {
            sizes: limits.iter().map(|limits| limits.sizes).collect(),
            limits,
            guesses: self
                .phases
                .iter()
                .map(|phase| Trajectory::through(&phase.guess))
                .collect(),
            parameters: self
                .parameters
                .iter()
                .map(|parameter| parameter.0)
                .collect(),
        })
    }

    /// The barrier has terms for every node. Weighting the cost likewise gives the barrier
    /// parameter and the tolerance the same meaning on every mesh.
    pub(super) fn cost_weight(&self, stage: &Stage) -> f64 {
        intervals(&stage.guesses) as f64 / self.cost_scale
    }

    pub(super) fn write<'b>(&'b self, stage: &'b Stage) -> Result<Written<'b>, Error> {
        let mut assembly = Assembly::new(self.damping);
        let weight = self.cost_weight(stage);
        let parameters: Vec<Affine> = (stage.parameters.iter().zip(&self.parameters))
            .map(|(&value, (first, bounds))| assembly.unknown(value, bounds, first.abs().max(1.0)))
            .collect();
        let phases: Vec<Transcription> =
            (self.phases.iter().zip(&stage.limits).zip(&stage.guesses))
                .map(|((phase, limits), guess)| {
                    Transcription::new(&mut assembly, (phase, limits, guess), &parameters, weight)
                })
                .collect();
        for &(from, to) in &self.links {
            write_link(&mut assembly, &phases, from, to)?;
        }
        if let Some((function, bounds)) = &self.boundary {
            let mut shares = vec![Share {
                output: 0,
                row: OBJECTIVE,
                weight,
            }];
            for (range, output) in bounds.iter().zip(1..) {
                let row = assembly.row(Affine::default(), range.clone());
                shares.push(Share {
                    output,
                    row,
                    weight: 1.0,
                });
            }
            let ends = phases
                .iter()
                .flat_map(Transcription::ends)
                .flat_map(|knot| knot.inputs());
            assembly.elements.push(Element {
                function: &**function,
                sizes: &stage.sizes,
                inputs: ends.chain(&parameters).cloned().collect(),
                outputs: shares.len(),
                shares,
            });
        }
        Ok(Written {
            assembly,
            phases,
            parameters,
        })
    }

    pub(super) fn check_at(&self, written: &Written, x: &[f64]) -> Result<(), Error> {
        for (index, phase) in written.phases.iter().enumerate() {
            (phase.check_at(&written.assembly, x)).map_err(|error| in_phase(index, error))?;
        }
        let boundary = self.boundary.as_ref().and(written.assembly.elements.last());
        match boundary.and_then(|element| element.fault(x)) {
            None => Ok(()),
            Some(0) => Err(not_finite("the cost at the boundary".to_owned())),
            Some(output) => Err(not_finite(format!("boundary constraint {}", output - 1))),
        }
    }
}

/// What one solve starts from.
pub(super) struct Stage {
    limits: Vec<Limits>,
    sizes: Vec<Sizes>,
    pub guesses: Vec<Trajectory>,
    pub parameters: Vec<f64>,
}

/// The program of a stage, and where the phases and parameters are in it.
pub(super) struct Written<'a> {
    pub assembly: Assembly<'a>,
    pub phases: Vec<Transcription<'a>>,
    pub parameters: Vec<Affine>,
}

fn write_link(
    assembly: &mut Assembly,
    phases: &[Transcription],
    from: usize,
    to: usize,
) -> Result<(), Error> {
    /// Fixed values that differ by less than this, in their scales, differ only by rounding.
    const SAME: f64 = 1e-12;
    let ([_, end], [start, _], limits) =
        (phases[from].ends(), phases[to].ends(), phases[to].limits);
    let scales = [&limits.times.scale]
        .into_iter()
        .chain(&limits.state_scales);
    for (index, ((end, start), scale)) in end.inputs().zip(start.inputs()).zip(scales).enumerate() {
        let gap = Affine::sum([(1.0 / scale, start), (-1.0 / scale, end)]);
        if !gap.is_constant() {
            assembly.row(gap, 0.0..=0.0);
        } else if gap.at(&[]).abs() > SAME {
            let what = index
                .checked_sub(1)
                .map_or("time".to_owned(), |state| format!("state {state}"));
            let rule = format!(
                "it is linked to the end of phase {from}, fixed at {}",
                end.at(&[])
            );
            return Err(in_phase(
                to,
                Error::setting(format!("the initial {what}"), start.at(&[]), rule),
            ));
        }
    }
    Ok(())
}

pub(super) fn intervals(phases: &[Trajectory]) -> usize {
    phases.iter().map(|phase| phase.midpoints.len()).sum()
}

fn in_phase(index: usize, mut error: Error) -> Error {
    if let Error::Setting { name, .. } = &mut error {
        *name = format!("phase {index}: {name}");
    }
    error
}
