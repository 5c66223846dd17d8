//! Phases joined into one problem.

use std::ops::RangeInclusive;

use super::model::{AtEnds, Boundary, Function};
use super::phase::{Phase, Range};
use crate::setters::setters;

/// Minimise the phases' running costs plus the cost of the [`Boundary`].
pub struct ControlProblem<'a> {
    pub(super) phases: Vec<Phase<'a>>,
    pub(super) parameters: Vec<(f64, Range)>,
    pub(super) boundary: Option<(Box<dyn Function + 'a>, Vec<Range>)>,
    pub(super) links: Vec<(usize, usize)>,
    pub(super) cost_scale: f64,
    pub(super) damping: f64,
    pub(super) refine: Option<f64>,
    pub(super) max_refinements: usize,
    pub(super) max_intervals: usize,
}

impl<'a> ControlProblem<'a> {
    /// A problem of these phases, which are numbered from zero and not yet linked.
    pub fn new(phases: impl IntoIterator<Item = Phase<'a>>) -> Self {
        Self {
            phases: phases.into_iter().collect(),
            parameters: Vec::new(),
            boundary: None,
            links: Vec::new(),
            cost_scale: 1.0,
            damping: 0.0,
            refine: None,
            max_refinements: 10,
            max_intervals: 20_000,
        }
    }

    /// Adds a static parameter.
    #[must_use]
    pub fn parameter(mut self, guess: f64, bounds: RangeInclusive<f64>) -> Self {
        self.parameters.push((guess, bounds));
        self
    }

    /// Sets the cost and the constraints at the ends, with the range of each constraint.
    #[must_use]
    pub fn boundary(
        mut self,
        boundary: impl Boundary + 'a,
        bounds: impl IntoIterator<Item = RangeInclusive<f64>>,
    ) -> Self {
        self.boundary = Some((Box::new(AtEnds(boundary)), bounds.into_iter().collect()));
        self
    }

    /// Makes phase `to` start at the time and in the state in which phase `from` ends. For the
    /// time to move, both must leave it free. Any other link is a [`Boundary`] constraint.
    #[must_use]
    pub fn link(mut self, from: usize, to: usize) -> Self {
        self.links.push((from, to));
        self
    }

    setters! {
        /// By about how much the cost can vary. Default: 1.
        cost_scale: f64,
        /// Holds each solve near its guess, at a price of this many cost scales for a mean squared
        /// move of about one scale. The result is then feasible, and better than a feasible guess,
        /// but short of the optimum: solve again from it to go on. Default: 0.
        damping: f64,
        /// Cuts intervals and solves again until all [`errors`](super::Trajectory::errors) are
        /// below this, which should be above the solver's tolerance. Default: the mesh of the guess
        /// is kept.
        refine: f64,
        /// The most times that the mesh is refined. Default: 10.
        max_refinements: usize,
        /// The most intervals that refinement may reach, over all phases. Default: 20,000.
        max_intervals: usize,
    }
}
