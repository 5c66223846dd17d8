//! Ephemerides made from others.

use std::sync::Arc;

use super::Ephemeris;
use crate::span::{Span, overlap};
use crate::{Result, State};

/// The sum of several paths, each times its weight: one body seen from another, or a barycentre.
/// With none, it is at rest at the origin.
pub struct Combination(pub Vec<(f64, Arc<dyn Ephemeris>)>);

impl Ephemeris for Combination {
    fn span(&self) -> Span {
        let spans = self.0.iter().map(|(_, path)| path.span());
        spans.fold(Span::ALWAYS, overlap)
    }

    fn state_unchecked(&self, time: f64) -> State {
        let term =
            |(weight, path): &(f64, Arc<dyn Ephemeris>)| (*weight, path.state_unchecked(time));
        self.0.iter().map(term).fold(State::default(), add)
    }

    fn state_at(&self, time: f64) -> Result<State> {
        (self.0.iter()).try_fold(State::default(), |sum, (weight, path)| {
            Ok(add(sum, (*weight, path.state_at(time)?)))
        })
    }
}

fn add(sum: State, (weight, State { r, v }): (f64, State)) -> State {
    State::new(sum.r + r * weight, sum.v + v * weight)
}
