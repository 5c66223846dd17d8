//! Candidates and their values, stored flat.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::{Fitness, Outputs, Space};

/// Points of the unit cube, each with its outputs and [`Fitness`] once it has been evaluated.
///
/// Methods that take a member's index panic if it is out of range, as slices do.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Population {
    dimension: usize,
    layout: Outputs,
    points: Vec<f64>,
    outputs: Vec<f64>,
    fitness: Vec<Fitness>,
}

impl Population {
    /// An empty population.
    pub fn new(space: &Space) -> Self {
        Self::with_layout(space.dimension(), space.outputs)
    }

    pub(crate) fn with_layout(dimension: usize, layout: Outputs) -> Self {
        Self {
            dimension,
            layout,
            points: Vec::new(),
            outputs: Vec::new(),
            fitness: Vec::new(),
        }
    }

    /// The number of members.
    #[inline]
    pub fn len(&self) -> usize {
        self.fitness.len()
    }

    /// Whether there are no members.
    pub fn is_empty(&self) -> bool {
        self.fitness.is_empty()
    }

    /// The number of coordinates of a point.
    #[inline]
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// Adds a candidate, all zeros, and returns its coordinates to be filled in.
    #[inline]
    pub fn add(&mut self) -> &mut [f64] {
        self.add_many(1)
    }

    /// Adds `count` candidates and returns their coordinates, one candidate a row.
    #[inline]
    pub fn add_many(&mut self, count: usize) -> &mut [f64] {
        let (filled, len) = (self.points.len(), self.len() + count);
        self.points.resize(len * self.dimension, 0.0);
        self.outputs.resize(len * self.layout.width(), f64::NAN);
        self.fitness.resize(len, Fitness::WORST);
        &mut self.points[filled..]
    }

    /// Appends a copy of `source`'s member `index`, with its values.
    pub fn push_from(&mut self, source: &Self, index: usize) {
        self.points.extend_from_slice(source.point(index));
        self.outputs.extend_from_slice(source.row(index));
        self.fitness.push(source.fitness[index]);
    }

    /// Appends copies of all of `source`'s members.
    pub fn extend_from(&mut self, source: &Self) {
        self.points.extend_from_slice(&source.points);
        self.outputs.extend_from_slice(&source.outputs);
        self.fitness.extend_from_slice(&source.fitness);
    }

    /// Overwrites member `slot` with `source`'s member `index`.
    #[inline]
    pub fn replace(&mut self, slot: usize, source: &Self, index: usize) {
        let (dimension, width) = (self.dimension, self.layout.width());
        self.points[slot * dimension..][..dimension].copy_from_slice(source.point(index));
        self.outputs[slot * width..][..width].copy_from_slice(source.row(index));
        self.fitness[slot] = source.fitness[index];
    }

    /// A new population of the listed members, in that order.
    #[must_use]
    pub fn select(&self, indices: impl IntoIterator<Item = usize>) -> Self {
        let mut selected = Self::with_layout(self.dimension, self.layout);
        indices
            .into_iter()
            .for_each(|index| selected.push_from(self, index));
        selected
    }

    /// Removes every member.
    pub fn clear(&mut self) {
        self.points.clear();
        self.outputs.clear();
        self.fitness.clear();
    }

    /// A member's coordinates, each from 0 to 1.
    #[inline]
    pub fn point(&self, index: usize) -> &[f64] {
        &self.points[index * self.dimension..][..self.dimension]
    }

    /// A member's objectives.
    #[inline]
    pub fn objectives(&self, index: usize) -> &[f64] {
        &self.row(index)[..self.layout.objectives]
    }

    /// A member's inequality constraints, then its equality constraints.
    pub fn constraints(&self, index: usize) -> &[f64] {
        &self.row(index)[self.layout.objectives..]
    }

    /// The fitness of each member.
    #[inline]
    pub fn fitness(&self) -> &[Fitness] {
        &self.fitness
    }

    /// The index of the fittest member; the first of equals.
    pub fn best(&self) -> Option<usize> {
        (0..self.len()).min_by_key(|&index| self.fitness[index])
    }

    /// The indices of the members, fittest first. Equals keep their order.
    pub fn ranking(&self) -> Vec<usize> {
        let mut order: Vec<usize> = (0..self.len()).collect();
        order.sort_by_key(|&index| self.fitness[index]);
        order
    }

    /// The fitness of the fittest member; the worst possible if there is none.
    pub(crate) fn best_fitness(&self) -> Fitness {
        self.fitness.iter().copied().min().unwrap_or(Fitness::WORST)
    }

    /// For a population that holds at most a record: takes `source`'s member `index` if it is
    /// the first, or fitter.
    pub(crate) fn keep_fitter(&mut self, source: &Self, index: usize) {
        if self.is_empty() {
            self.push_from(source, index);
        } else if source.fitness[index] < self.fitness[0] {
            self.replace(0, source, index);
        }
    }

    /// As [`Self::keep_fitter`], with the fittest member of `source`.
    pub(crate) fn keep_fittest(&mut self, source: &Self) {
        if let Some(index) = source.best() {
            self.keep_fitter(source, index);
        }
    }

    /// The squared distance from a member to a point.
    pub(crate) fn distance_squared(&self, index: usize, point: &[f64]) -> f64 {
        self.point(index)
            .iter()
            .zip(point)
            .map(|(a, b)| (a - b) * (a - b))
            .sum()
    }

    /// For each coordinate, the root mean square of the members' offsets from `centre`.
    pub(crate) fn spread_about(&self, centre: &[f64]) -> Vec<f64> {
        let spread = |(j, centre): (usize, &f64)| {
            let squares = (0..self.len()).map(|member| (self.point(member)[j] - centre).powi(2));
            (squares.sum::<f64>() / self.len() as f64).sqrt()
        };
        centre.iter().enumerate().map(spread).collect()
    }

    pub(crate) fn layout(&self) -> Outputs {
        self.layout
    }

    /// The points and outputs of a run of members, for the evaluator to clamp and fill.
    pub(crate) fn rows_mut(&mut self, members: Range<usize>) -> (&mut [f64], &mut [f64]) {
        let scaled = |width: usize| members.start * width..members.end * width;
        (
            &mut self.points[scaled(self.dimension)],
            &mut self.outputs[scaled(self.layout.width())],
        )
    }

    /// Derives the fitness of a run of members from their outputs.
    pub(crate) fn score(&mut self, members: Range<usize>) {
        if self.layout.width() == 1 {
            let objectives = &self.outputs[members.clone()];
            for (fitness, &objective) in self.fitness[members].iter_mut().zip(objectives) {
                *fitness = Fitness::new(objective, 0.0);
            }
            return;
        }
        for index in members {
            self.fitness[index] = self.layout.fitness(self.row(index));
        }
    }

    #[inline]
    fn row(&self, index: usize) -> &[f64] {
        let width = self.layout.width();
        &self.outputs[index * width..][..width]
    }
}
