//! A path by the angle that it has swept, so that another mesh can take its orbits and throttles.

use std::f64::consts::TAU;

use periapse_dynamics::segment::Node;

use super::orbit::unwrapped;
use super::problem::{Path, eccentricity_of};

pub(super) struct Survey<'a> {
    pub path: &'a Path,
    /// Before each step, and after the last: the true angle swept, and that on the mesh.
    swept: Vec<[f64; 2]>,
}

impl<'a> Survey<'a> {
    pub fn of(path: &'a Path) -> Self {
        let mut swept = vec![[0.0; 2]];
        for (index, step) in path.steps.iter().enumerate() {
            swept.push([
                swept[index][0] + step.segment.length.abs(),
                swept[index][1] + step.angle.abs(),
            ]);
        }
        Self { path, swept }
    }

    /// All that it sweeps: truly, and on its mesh.
    pub fn whole(&self) -> [f64; 2] {
        self.swept[self.path.steps.len()]
    }

    /// The step in which the true (0) or the mesh's (1) angle is `swept`.
    fn step(&self, measure: usize, swept: f64) -> usize {
        (self.swept.partition_point(|it| it[measure] <= swept)).clamp(1, self.path.steps.len()) - 1
    }

    /// The highest eccentricity between two true angles.
    pub fn eccentricity(&self, from: f64, to: f64) -> f64 {
        let steps = &self.path.steps[self.step(0, from)..=self.step(0, to)];
        steps
            .iter()
            .map(|it| eccentricity_of(&it.segment.start))
            .fold(0.0, f64::max)
    }

    /// The angle on the mesh at a true one.
    pub fn on_mesh(&self, swept: f64) -> f64 {
        let (index, steps) = (self.step(0, swept), &self.path.steps);
        self.swept[index][1]
            + (swept - self.swept[index][0]) * steps[index].angle / steps[index].segment.length
    }

    /// Where it is at a true angle.
    pub fn node(&self, swept: f64) -> Node {
        let (index, steps) = (self.step(0, swept), &self.path.steps);
        let (from, to) = (
            steps[index].segment,
            steps
                .get(index + 1)
                .map_or(self.path.end, |it| it.segment.start),
        );
        let share = (swept - self.swept[index][0]) / from.length.abs();
        Node(std::array::from_fn(|it| {
            from.start.0[it] + share * (to.0[it] - from.start.0[it])
        }))
    }

    /// The throttle nearest to `swept` that is at the place on the orbit which a new mesh reaches in `phase`.
    pub fn throttle(&self, swept: f64, phase: f64) -> [f64; 3] {
        let (index, whole) = (self.step(0, swept), self.whole()[1]);
        let mut along = unwrapped(phase, self.swept[index][1]);
        if along > whole && along >= TAU {
            along -= TAU;
        } else if along < 0.0 && along + TAU <= whole {
            along += TAU;
        }
        self.path.steps[self.step(1, along)].segment.throttle
    }
}
