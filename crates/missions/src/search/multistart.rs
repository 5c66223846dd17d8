//! A short search of a few variables with many basins, as in the dates of one transfer.
//!
//! It samples the box evenly, and descends from the best points that are well apart, all in step so
//! that they fill the lanes. Each descent is a (1+1) evolution strategy: a step is σ A z for a normal z,
//! σ keeps about a fifth of the steps successful, and a success stretches A along itself. Halfway, the
//! worse descents are dropped. A population that shares its finds, as in DE, too often settles in the
//! widest basin at this budget.
//!
//! # References
//! - Igel, Suttorp and Hansen (2006), "A computational efficient covariance matrix update and a
//!   (1+1)-CMA for evolution strategies".

use periapse_optim::{Fitness, Optimizer, Population, Rng, Start};
use serde::{Deserialize, Serialize};

/// With more variables an even sample is too thin to show the basins.
pub(crate) const MAX_VARIABLES: usize = 6;
/// The share of the budget that is sampled.
const SAMPLED: f64 = 0.4;
/// The descents that start, and those that go on.
const DESCENTS: [usize; 2] = [48, 16];
/// How far apart they start, in spacings of the sample.
const SEPARATION: f64 = 1.5;
/// What a success and a failure multiply σ by. They balance at one success in five.
const GROWTH: [f64; 2] = [1.5, 0.903_6];
/// The weight of a successful step in the covariance.
const LEARNING: f64 = 0.2;

type Point = [f64; MAX_VARIABLES];

#[derive(Debug)]
pub(crate) struct Multistart {
    pub budget: u64,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct State {
    variables: usize,
    spent: u64,
    descents: Vec<Descent>,
}

#[derive(Serialize, Deserialize)]
struct Descent {
    at: Point,
    fitness: Fitness,
    sigma: f64,
    /// The rows of A.
    shape: [Point; MAX_VARIABLES],
    /// Of the step in hand.
    z: Point,
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

impl Multistart {
    fn samples(&self) -> usize {
        (self.budget as f64 * SAMPLED).clamp(16.0, 1e6) as usize
    }

    fn begin(&self, variables: usize, sample: &Population) -> Vec<Descent> {
        let spacing = (self.samples() as f64).powf(-1.0 / variables as f64);
        let mut descents: Vec<Descent> = Vec::new();
        for index in sample.ranking() {
            let point = sample.point(index);
            let is_near = |other: &Descent| {
                let apart = |(a, b): (&f64, &f64)| (a - b).abs() / spacing;
                point
                    .iter()
                    .zip(&other.at)
                    .map(apart)
                    .all(|it| it < SEPARATION)
            };
            if !descents.iter().any(is_near) {
                descents.push(Descent {
                    at: std::array::from_fn(|axis| point.get(axis).copied().unwrap_or(0.0)),
                    fitness: sample.fitness()[index],
                    sigma: 0.3 * spacing,
                    shape: std::array::from_fn(|row| std::array::from_fn(|it| (it == row).into())),
                    z: Point::default(),
                });
            }
            if descents.len() == DESCENTS[0] {
                break;
            }
        }
        descents
    }
}

impl Optimizer for Multistart {
    type State = State;

    fn start(&self, start: &Start<'_>, _: &mut Rng) -> State {
        State {
            variables: start.space().dimension(),
            spent: 0,
            descents: Vec::new(),
        }
    }

    fn ask(&self, state: &mut State, candidates: &mut Population, rng: &mut Rng) {
        if state.descents.is_empty() {
            // Kronecker's sequence, on the powers of the root of φ^(n+1) = φ + 1.
            let exponent = 1.0 / (state.variables as f64 + 1.0);
            let ratio = (0..30).fold(2.0, |ratio: f64, _| (ratio + 1.0).powf(exponent));
            let strides: Point = std::array::from_fn(|axis| ratio.powi(-1 - axis as i32));
            let mut point: Point = std::array::from_fn(|_| rng.uniform());
            for _ in 0..self.samples() {
                for ((unit, at), stride) in candidates.add().iter_mut().zip(&mut point).zip(strides)
                {
                    *at += stride - f64::from(*at + stride >= 1.0);
                    *unit = *at;
                }
            }
        }
        for descent in &mut state.descents {
            descent.z[..state.variables].fill_with(|| rng.normal());
            for (axis, unit) in candidates.add().iter_mut().enumerate() {
                *unit = descent.at[axis] + descent.sigma * dot(&descent.shape[axis], &descent.z);
            }
        }
    }

    fn tell(&self, state: &mut State, evaluated: &Population, _: &mut Rng) {
        state.spent += evaluated.len() as u64;
        if state.descents.is_empty() {
            state.descents = self.begin(state.variables, evaluated);
            return;
        }
        for (index, (descent, &fitness)) in state
            .descents
            .iter_mut()
            .zip(evaluated.fitness())
            .enumerate()
        {
            let is_better = fitness < descent.fitness;
            descent.sigma *= GROWTH[usize::from(!is_better)];
            if is_better {
                descent.fitness = fitness;
                descent.at[..state.variables].copy_from_slice(evaluated.point(index));
                descent.stretch();
            }
        }
        if state.spent as f64 > self.budget as f64 * (1.0 + SAMPLED) / 2.0 {
            state.descents.sort_by_key(|descent| descent.fitness);
            state.descents.truncate(DESCENTS[1]);
        }
    }
}

impl Descent {
    /// A Aᵀ becomes (1 − c) A Aᵀ + c (A z)(A z)ᵀ.
    fn stretch(&mut self) {
        let (kept, length) = ((1.0 - LEARNING).sqrt(), dot(&self.z, &self.z));
        let gain = kept / length * ((1.0 + LEARNING * length / (1.0 - LEARNING)).sqrt() - 1.0);
        for row in &mut self.shape {
            let step = dot(row, &self.z);
            for (entry, z) in row.iter_mut().zip(self.z) {
                *entry = kept * *entry + gain * step * z;
            }
        }
    }
}
