//! The augmented Lagrangian method.

use serde::{Deserialize, Serialize};

use super::attempt::{Attempt, Until};
use crate::error::within;
use crate::policy::Replacement;
use crate::setters::setters;
use crate::{Error, Optimizer, Outputs, Population, Rng, Space, Start};

const MAX_ROUNDS: u32 = 50;

/// Turns a constrained problem into a series of unconstrained ones for any optimiser.
///
/// Ranking feasible points first, as every optimiser does unaided, serves well for inequalities but
/// creeps along a curved equality. Use this for those, and for local methods under any constraint.
/// It ends once two rounds in a row agree on a feasible point, or after 50 rounds.
///
/// # References
/// - Birgin and Martínez (2014), Practical augmented Lagrangian methods for constrained
///   optimization: algorithm 4.1.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct AugmentedLagrangian<O> {
    optimizer: O,
    #[serde(default)]
    until: Until,
    penalty: Option<f64>,
}

impl<O> AugmentedLagrangian<O> {
    /// Solves each round with `optimizer`.
    pub fn new(optimizer: O) -> Self {
        Self {
            optimizer,
            until: Until::default(),
            penalty: None,
        }
    }

    setters! {
        /// When a round is cut short.
        until: Until,
        /// The first weight of the squared constraints. It grows as needed. Default: 10.
        penalty: f64,
    }
}

/// The state of [`AugmentedLagrangian`].
#[derive(Debug, Serialize, Deserialize)]
pub struct LagrangianState<S> {
    /// The space that the inner optimiser sees, with no constraints.
    relaxed: Space,
    attempt: Attempt<S>,
    multipliers: Multipliers,
    /// This round's minimiser so far, with its true outputs, and its merit.
    minimiser: Population,
    least_merit: f64,
    last_objective: f64,
    rounds: u32,
}

#[derive(Debug, Serialize, Deserialize)]
struct Multipliers {
    values: Vec<f64>,
    inequalities: usize,
    penalty: f64,
    last_residual: f64,
}

impl Multipliers {
    /// Each constraint, with an inequality cut off where it stops mattering.
    fn residuals(&self, constraints: &[f64]) -> impl Iterator<Item = f64> {
        let residual =
            |(k, (&value, multiplier)): (usize, (&f64, &f64))| match k < self.inequalities {
                true => value.max(-multiplier / self.penalty),
                false => value,
            };
        constraints
            .iter()
            .zip(&self.values)
            .enumerate()
            .map(residual)
    }

    fn merit(&self, population: &Population, index: usize) -> f64 {
        let terms = self
            .residuals(population.constraints(index))
            .zip(&self.values);
        let added: f64 = terms
            .map(|(r, multiplier)| r * (multiplier + 0.5 * self.penalty * r))
            .sum();
        population.fitness()[index].objective() + added
    }

    /// The same points, with their merit as the only output.
    fn relax(&self, population: &Population, space: &Space) -> Population {
        let mut relaxed = Population::new(space);
        for index in 0..population.len() {
            relaxed.add().copy_from_slice(population.point(index));
            relaxed.rows_mut(index..index + 1).1[0] = self.merit(population, index);
        }
        relaxed.score(0..population.len());
        relaxed
    }

    fn update(&mut self, constraints: &[f64]) {
        let residuals: Vec<f64> = self.residuals(constraints).collect();
        self.values
            .iter_mut()
            .zip(&residuals)
            .for_each(|(value, r)| *value += self.penalty * r);
        let residual = residuals
            .iter()
            .fold(0.0, |largest, r| r.abs().max(largest));
        if residual > 0.25 * self.last_residual {
            self.penalty *= 4.0;
        }
        self.last_residual = residual;
    }
}

impl<S> LagrangianState<S> {
    /// Closes a round, and says whether another is needed.
    fn next_round(&mut self, optimizer: &impl Optimizer<State = S>, rng: &mut Rng) -> bool {
        let found = self.minimiser.best_fitness();
        let has_settled = (found.objective() - self.last_objective).abs()
            <= 1e-8 * found.objective().abs().max(1e-4);
        self.rounds += 1;
        if self.rounds >= MAX_ROUNDS || !found.is_finite() || (found.is_feasible() && has_settled) {
            return false;
        }
        self.multipliers.update(self.minimiser.constraints(0));
        // Later rounds move the minimiser less and less.
        let radius = 0.5_f64.powi(self.rounds as i32).max(1e-3);
        let radii = vec![radius; self.relaxed.dimension()];
        self.attempt = Attempt::new(
            optimizer,
            &Start::near(&self.relaxed, self.minimiser.point(0), &radii),
            rng,
        );
        (self.last_objective, self.least_merit) = (found.objective(), f64::INFINITY);
        true
    }
}

fn relax(space: &Space) -> Space {
    Space {
        outputs: Outputs::default(),
        ..space.clone()
    }
}

impl<O: Optimizer> Optimizer for AugmentedLagrangian<O> {
    type State = LagrangianState<O::State>;

    fn check(&self, space: &Space) -> Result<(), Error> {
        space.require_one_objective("augmented-lagrangian")?;
        within(
            "augmented-lagrangian: penalty",
            self.penalty,
            1e-100..=1e100,
        )?;
        self.until.check()?;
        self.optimizer.check(&relax(space))
    }

    fn start(&self, start: &Start<'_>, rng: &mut Rng) -> Self::State {
        let (relaxed, outputs) = (relax(start.space()), start.space().outputs);
        LagrangianState {
            attempt: Attempt::new(&self.optimizer, &start.within(&relaxed), rng),
            relaxed,
            multipliers: Multipliers {
                values: vec![0.0; outputs.inequalities + outputs.equalities],
                inequalities: outputs.inequalities,
                penalty: self.penalty.unwrap_or(10.0),
                last_residual: f64::INFINITY,
            },
            minimiser: Population::new(start.space()),
            least_merit: f64::INFINITY,
            last_objective: f64::INFINITY,
            rounds: 0,
        }
    }

    fn ask(&self, state: &mut Self::State, candidates: &mut Population, rng: &mut Rng) {
        let mut proposed = Population::new(&state.relaxed);
        if !state.attempt.ask(&self.optimizer, &mut proposed, rng)
            && state.next_round(&self.optimizer, rng)
        {
            state.attempt.ask(&self.optimizer, &mut proposed, rng);
        }
        (0..proposed.len())
            .for_each(|index| candidates.add().copy_from_slice(proposed.point(index)));
    }

    fn tell(&self, state: &mut Self::State, evaluated: &Population, rng: &mut Rng) {
        let relaxed = state.multipliers.relax(evaluated, &state.relaxed);
        if relaxed.best_fitness().objective() < state.least_merit {
            state.least_merit = relaxed.best_fitness().objective();
            state.minimiser = evaluated.select(relaxed.best());
        }
        state
            .attempt
            .tell(&self.optimizer, &self.until, &relaxed, rng);
    }

    fn members<'s>(&self, state: &'s mut Self::State) -> Option<&'s mut Population> {
        Some(&mut state.minimiser)
    }

    fn immigrate(
        &self,
        state: &mut Self::State,
        migrants: &Population,
        policy: Replacement,
        rng: &mut Rng,
    ) {
        let relaxed = state.multipliers.relax(migrants, &state.relaxed);
        state
            .attempt
            .immigrate(&self.optimizer, &relaxed, policy, rng);
    }
}
