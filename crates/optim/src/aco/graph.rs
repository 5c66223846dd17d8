//! Ant colony optimisation on a one-way graph.

use serde::{Deserialize, Serialize};

use super::spin;
use crate::error::{Error, within};
use crate::fitness::Stall;
use crate::setters::setters;
use crate::{Optimizer, Population, Rng, Space, Start};

/// The number of paths that are marked: the best so far, then the best of the generation.
const MARKED_PATHS: usize = 6;
/// A grid narrower than this has nothing more to resolve.
const LEAST_RADIUS: f64 = 1e-13;

/// ACO on a one-way graph, with a layer a variable and a node for each of its values on a grid.
///
/// Each ant walks from the first layer to the last, choosing nodes by their pheromone. The best
/// paths gain pheromone by rank, and all of it evaporates, down to a floor. Once the colony stops
/// improving, a finer grid is laid about the best path; the run ends when none can be finer.
///
/// # References
/// - Woods (2018), section 4.6.
/// - Bullnheimer, Hartl and Strauss (1999), A new rank based version of the ant system.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct GraphAco {
    ants: Option<usize>,
    nodes: usize,
    evaporation: f64,
    zoom: f64,
    patience: u64,
}

impl Default for GraphAco {
    fn default() -> Self {
        Self {
            ants: None,
            nodes: 33,
            evaporation: 0.15,
            zoom: 0.4,
            patience: 15,
        }
    }
}

impl GraphAco {
    setters! {
        /// Ants a generation. Default: 48.
        ants: usize,
        /// Nodes a layer, at least 2. Default: 33.
        nodes: usize,
        /// The share of the pheromone that is lost each generation. Default: 0.15.
        evaporation: f64,
        /// The width of each grid over that of the last; 1 keeps the first grid. Default: 0.4.
        zoom: f64,
        /// Generations with no improvement before the next grid. Default: 15.
        patience: u64,
    }

    fn layer(&self, centre: f64, radius: f64, integer_step: f64) -> Layer {
        // An integer variable always keeps its two neighbours in reach.
        let radius = radius.max(integer_step).min(0.5);
        Layer {
            low: (centre - radius).clamp(0.0, 1.0 - 2.0 * radius),
            radius,
            integer_step,
            pheromone: vec![(self.nodes as f64).recip(); self.nodes],
        }
    }
}

#[derive(Debug, Serialize, Deserialize)]
struct Layer {
    low: f64,
    radius: f64,
    integer_step: f64,
    pheromone: Vec<f64>,
}

impl Layer {
    fn spacing(&self) -> f64 {
        2.0 * self.radius / (self.pheromone.len() - 1) as f64
    }

    fn mark(&mut self, coordinate: f64, amount: f64) {
        let node = ((coordinate - self.low) / self.spacing()).round() as usize;
        let last = self.pheromone.len() - 1;
        self.pheromone[node.min(last)] += amount;
    }
}

/// The state of [`GraphAco`].
#[derive(Debug, Serialize, Deserialize)]
pub struct GraphState {
    layers: Vec<Layer>,
    ants: usize,
    record: Population,
    stall: Stall,
    is_resolved: bool,
}

impl Optimizer for GraphAco {
    type State = GraphState;

    fn check(&self, space: &Space) -> Result<(), Error> {
        space.require_one_objective("graph-aco")?;
        space.check_population("graph-aco: ants", self.ants, 1)?;
        space.check_population("graph-aco: nodes", self.nodes, 2)?;
        within("graph-aco: evaporation", self.evaporation, 1e-6..=1.0)?;
        within("graph-aco: zoom", self.zoom, 1e-3..=1.0)?;
        crate::error::at_least_one("graph-aco: patience", self.patience)
    }

    fn start(&self, start: &Start<'_>, _rng: &mut Rng) -> GraphState {
        let layer = |(j, &step): (usize, &f64)| {
            let centre = start.guess().map_or(0.5, |guess| guess[j]);
            self.layer(centre, start.radius(j).max(LEAST_RADIUS), step)
        };
        GraphState {
            layers: start
                .space()
                .integer_steps()
                .iter()
                .enumerate()
                .map(layer)
                .collect(),
            ants: self.ants.unwrap_or(start.space().fill_batches(48)),
            record: Population::new(start.space()),
            stall: Stall::NEW,
            is_resolved: false,
        }
    }

    fn ask(&self, state: &mut GraphState, candidates: &mut Population, rng: &mut Rng) {
        for _ in 0..if state.is_resolved { 0 } else { state.ants } {
            for (coordinate, layer) in candidates.add().iter_mut().zip(&state.layers) {
                *coordinate = layer.low + layer.spacing() * spin(&layer.pheromone, rng) as f64;
            }
        }
    }

    fn tell(&self, state: &mut GraphState, ants: &Population, _rng: &mut Rng) {
        state.record.keep_fittest(ants);
        if !state.record.best_fitness().is_finite() {
            return;
        }
        let best = state.record.point(0);
        state.stall.record(ants.best_fitness(), 1, 0.0);
        if state.stall.length >= self.patience && self.zoom < 1.0 {
            for (layer, &centre) in state.layers.iter_mut().zip(best) {
                *layer = self.layer(centre, self.zoom * layer.radius, layer.integer_step);
            }
            let is_resolved = |layer: &Layer| layer.radius <= layer.integer_step.max(LEAST_RADIUS);
            (state.stall, state.is_resolved) = (Stall::NEW, state.layers.iter().all(is_resolved));
            return;
        }

        let ranked = ants
            .ranking()
            .into_iter()
            .filter(|&ant| ants.fitness()[ant].is_finite());
        let paths: Vec<&[f64]> = std::iter::once(best)
            .chain(ranked.map(|ant| ants.point(ant)))
            .take(MARKED_PATHS)
            .collect();
        let unit = self.evaporation / (paths.len() * (paths.len() + 1) / 2) as f64;
        // With this floor a settled colony still strays in about one layer a walk.
        let floor = ((self.nodes * state.layers.len().max(2)) as f64).recip();
        for (j, layer) in state.layers.iter_mut().enumerate() {
            layer
                .pheromone
                .iter_mut()
                .for_each(|level| *level = (*level * (1.0 - self.evaporation)).max(floor));
            for (rank, path) in paths.iter().enumerate() {
                layer.mark(path[j], unit * (paths.len() - rank) as f64);
            }
        }
    }

    fn members<'s>(&self, state: &'s mut GraphState) -> Option<&'s mut Population> {
        Some(&mut state.record)
    }
}
