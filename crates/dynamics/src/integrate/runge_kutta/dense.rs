//! One trajectory, with a polynomial of degree seven over each step.

use std::array::from_fn;

use super::RungeKutta;
use super::tableau::{DOP853_DENSE_STAGES, DOP853_DENSE_TERMS, Method};
use super::walker::{Block, Walker};
use crate::Result;
use crate::integrate::clock::Clock;
use crate::integrate::flight::Steps;
use crate::integrate::trajectory::Polynomial;

const TERMS: usize = 8;
type Terms<const N: usize> = [[f64; N]; TERMS];

pub(super) struct DenseWalker<F, const N: usize> {
    settings: RungeKutta,
    derivative: F,
    walker: Walker<f64, N, 0>,
    clock: Clock<f64>,
    goal: f64,
    /// Where the last step began.
    origin: (f64, Block<f64, N, 0>),
    /// Made only when asked for, since it costs more evaluations.
    terms: Option<Terms<N>>,
}

impl<F: FnMut(f64, &[f64; N]) -> [f64; N], const N: usize> DenseWalker<F, N> {
    pub fn new(settings: RungeKutta, derivative: F, start: f64, state: [f64; N], end: f64) -> Self {
        Self {
            settings,
            derivative,
            walker: Walker::new(Block::of(state), start),
            clock: Clock::new(start, end),
            goal: end,
            origin: (start, Block::of(state)),
            terms: None,
        }
    }

    /// Hairer, Nørsett and Wanner, II.6 and II.10.
    fn dormand_prince(&mut self, step: f64) -> Terms<N> {
        let (start, origin) = (self.origin.0, &self.origin.1);
        let tableau = Method::Dop853.tableau();
        let (slopes, end) = (&mut self.walker.slopes, tableau.stages.len() + 1);
        let rates = |time, at: &Block<f64, N, 0>| Block::of((self.derivative)(time, &at.state));
        slopes.evaluate(end, &DOP853_DENSE_STAGES, (start, origin), step, rates);
        let change = slopes.weigh(&tableau.solution, step).state;
        let bend: [f64; N] = from_fn(|i| change[i] - step * slopes.0[0].state[i]);
        let twist = from_fn(|i| step * slopes.0[end].state[i] - 2.0 * bend[i]);
        let high = |index, sign: f64| slopes.weigh(&DOP853_DENSE_TERMS[index], sign * step).state;
        let (a, b, c, d) = (high(0, 1.0), high(1, 1.0), high(2, -1.0), high(3, -1.0));
        let newton = [origin.state, change, bend, twist, a, b, c, d];
        expand_newton(&newton, &[0.0, 1.0, 0.0, 1.0, 0.0, 1.0, 0.0, 1.0])
    }

    /// Fehlberg's pair has no interpolant, so this matches state and slope at four points.
    fn hermite(&mut self, step: f64) -> Terms<N> {
        const NODES: [f64; TERMS] = [0., 0., 1. / 3., 1. / 3., 2. / 3., 2. / 3., 1., 1.];
        let (start, origin) = (self.origin.0, &self.origin.1);
        let tableau = self.settings.method.tableau();
        let mut slopes = self.walker.slopes;
        let mut table = [[0.0; N]; TERMS];
        let mut tangents = [slopes.0[0].state; TERMS / 2];
        for node in (1..TERMS / 2).rev() {
            let part = step * NODES[2 * node];
            if part != step {
                let rates = |t, at: &Block<f64, N, 0>| Block::of((self.derivative)(t, &at.state));
                slopes.evaluate(1, tableau.stages, (start, origin), part, rates);
            }
            let change = slopes.weigh(&tableau.solution, part).state;
            table[2 * node..2 * node + 2].fill(change);
            let state = from_fn(|i| origin.state[i] + change[i]);
            tangents[node] = (self.derivative)(start + part, &state);
        }
        for order in 1..TERMS {
            for row in (order..TERMS).rev() {
                let gap = NODES[row] - NODES[row - order];
                table[row] = if gap == 0.0 {
                    tangents[row / 2].map(|slope| slope * step)
                } else {
                    from_fn(|i| (table[row][i] - table[row - 1][i]) / gap)
                };
            }
        }
        table[0] = origin.state;
        expand_newton(&table, &NODES)
    }
}

/// The powers of θ in Σ cₖ (θ − x₀)…(θ − xₖ₋₁).
fn expand_newton<const N: usize>(newton: &Terms<N>, nodes: &[f64; TERMS]) -> Terms<N> {
    let mut terms = *newton;
    for low in (0..TERMS - 1).rev() {
        for power in low..TERMS - 1 {
            terms[power] = from_fn(|i| terms[power][i] - nodes[low] * terms[power + 1][i]);
        }
    }
    terms
}

impl<F: FnMut(f64, &[f64; N]) -> [f64; N], const N: usize> Steps<N> for DenseWalker<F, N> {
    fn advance(&mut self) -> Result<bool> {
        let origin = (self.clock.time, self.walker.position);
        while self.clock.tick(&self.settings.limits) {
            let rates = |time, at: &Block<f64, N, 0>| Block::of((self.derivative)(time, &at.state));
            if self.walker.attempt(&self.settings, &mut self.clock, rates) {
                (self.origin, self.terms) = (origin, None);
                return Ok(true);
            }
        }
        self.clock.verdict(self.goal, &self.settings.limits)?;
        Ok(false)
    }

    fn front(&self) -> (f64, [f64; N]) {
        (self.clock.time, self.walker.position.state)
    }

    fn polynomial(&mut self) -> Polynomial<'_, N> {
        let (start, unit) = (self.origin.0, self.clock.time - self.origin.0);
        let terms = self.terms.unwrap_or_else(|| match self.settings.method {
            Method::Dop853 => self.dormand_prince(unit),
            Method::Rkf78 => self.hermite(unit),
        });
        let terms = self.terms.insert(terms);
        Polynomial { start, unit, terms }
    }
}
