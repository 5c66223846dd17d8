//! The functions that a user writes, and their form behind a pointer.

use num_dual::{Dual64, DualNum, HyperDual64};

/// `f64` or a dual number: see [`num_dual::DualNum`] for its functions.
///
/// An `f64` may stand on the right of an operator; `T::from` makes a constant, and `re` gives the
/// plain value.
pub trait Scalar: DualNum<Primitive = f64> + Copy {}

impl<T: DualNum<Primitive = f64> + Copy> Scalar for T {}

/// An instant of a phase.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Point<'a, T> {
    /// The independent variable.
    pub time: T,
    /// The state.
    pub state: &'a [T],
    /// The control.
    pub control: &'a [T],
    /// The static parameters, which all phases share.
    pub parameters: &'a [T],
}

/// The first and last instants of a phase.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Ends<'a, T> {
    /// The first.
    pub start: Point<'a, T>,
    /// The last.
    pub end: Point<'a, T>,
}

/// What holds along a phase. Each function must be twice differentiable within the bounds.
pub trait Dynamics {
    /// Writes the rate of each state.
    fn rates<T: Scalar>(&self, at: &Point<T>, rates: &mut [T]);

    /// The integrand of the cost (the Lagrange term).
    fn running_cost<T: Scalar>(&self, _at: &Point<T>) -> T {
        T::from(0.0)
    }

    /// Writes a value for each of the [`Phase::path_bounds`](super::Phase::path_bounds).
    fn path<T: Scalar>(&self, _at: &Point<T>, _values: &mut [T]) {}
}

/// What depends on the ends of the phases, which come in their order.
pub trait Boundary {
    /// The cost that is added to the integrals (the Mayer term).
    fn cost<T: Scalar>(&self, _phases: &[Ends<T>]) -> T {
        T::from(0.0)
    }

    /// Writes a value for each range given to
    /// [`ControlProblem::boundary`](super::ControlProblem::boundary).
    fn constraints<T: Scalar>(&self, _phases: &[Ends<T>], _values: &mut [T]) {}
}

/// The numbers of states and controls of a phase.
#[derive(Clone, Copy)]
pub(super) struct Sizes {
    pub states: usize,
    pub controls: usize,
}

impl Sizes {
    /// Takes a time, a state and a control off the front of `inputs`.
    fn take<'a, T: Copy>(self, inputs: &mut &'a [T], parameters: &'a [T]) -> Point<'a, T> {
        let time = inputs[0];
        let (state, rest) = inputs[1..].split_at(self.states);
        let (control, rest) = rest.split_at(self.controls);
        *inputs = rest;
        Point {
            time,
            state,
            control,
            parameters,
        }
    }

    fn len(self) -> usize {
        1 + self.states + self.controls
    }
}

pub(super) trait Evaluate<T> {
    fn evaluate(&self, sizes: &[Sizes], inputs: &[T], outputs: &mut [T]);
}

/// A user's function on the three kinds of number. Nothing else is compiled for each user's type.
pub(super) trait Function: Evaluate<f64> + Evaluate<Dual64> + Evaluate<HyperDual64> {}

impl<F: Evaluate<f64> + Evaluate<Dual64> + Evaluate<HyperDual64>> Function for F {}

/// From the duration, time, state, control and parameters, to the rates and the running cost, both
/// by the fraction of the phase, and the path constraints.
pub(super) struct Along<D>(pub D);

impl<T: Scalar, D: Dynamics> Evaluate<T> for Along<D> {
    fn evaluate(&self, sizes: &[Sizes], inputs: &[T], outputs: &mut [T]) {
        let (sizes, duration) = (sizes[0], inputs[0]);
        let (mut point, parameters) = inputs[1..].split_at(sizes.len());
        let at = sizes.take(&mut point, parameters);
        let (rates, path) = outputs.split_at_mut(sizes.states + 1);
        self.0.rates(&at, &mut rates[..sizes.states]);
        rates[sizes.states] = self.0.running_cost(&at);
        for rate in rates {
            *rate *= duration;
        }
        if !path.is_empty() {
            self.0.path(&at, path);
        }
    }
}

/// From both ends of each phase and the parameters, to the cost and the constraints.
pub(super) struct AtEnds<B>(pub B);

impl<T: Scalar, B: Boundary> Evaluate<T> for AtEnds<B> {
    fn evaluate(&self, sizes: &[Sizes], inputs: &[T], outputs: &mut [T]) {
        let (mut points, parameters) = inputs.split_at(sizes.iter().map(|s| 2 * s.len()).sum());
        let ends = |sizes: &Sizes| Ends {
            start: sizes.take(&mut points, parameters),
            end: sizes.take(&mut points, parameters),
        };
        let phases: Vec<_> = sizes.iter().map(ends).collect();
        outputs[0] = self.0.cost(&phases);
        if outputs.len() > 1 {
            self.0.constraints(&phases, &mut outputs[1..]);
        }
    }
}
