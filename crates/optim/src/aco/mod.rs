//! Ant colonies: on a graph, and continuous.

mod archive;
mod graph;

pub use archive::ContinuousAco;
pub use graph::GraphAco;

use crate::Rng;

/// An index drawn with chances in proportion to `weights`.
fn spin(weights: &[f64], rng: &mut Rng) -> usize {
    let mut left = weights.iter().sum::<f64>() * rng.uniform();
    let is_hit = |weight: &f64| {
        left -= weight;
        left < 0.0
    };
    weights.iter().position(is_hit).unwrap_or(0)
}
