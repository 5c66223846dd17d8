//! An optimiser of your own on Cassini, beside the default search; then its best point, verified
//! and stored for `periapse replay`.

use periapse_missions::optim::compose::Restarts;
use periapse_missions::optim::{Optimizer, Population, Rng, Runner, Search, Start, Stop};
use periapse_missions::{Inputs, Result, Scenario};
use serde::{Deserialize, Serialize};

/// Plain differential evolution.
#[derive(Debug)]
struct Evolution {
    size: usize,
    weight: f64,
}

#[derive(Serialize, Deserialize)]
struct State {
    parents: Population,
    is_evaluated: bool,
}

impl Optimizer for Evolution {
    type State = State;

    fn start(&self, start: &Start<'_>, rng: &mut Rng) -> State {
        State {
            parents: start.sample(self.size, rng),
            is_evaluated: false,
        }
    }

    fn ask(&self, state: &mut State, candidates: &mut Population, rng: &mut Rng) {
        if !state.is_evaluated {
            return candidates.extend_from(&state.parents);
        }
        for index in 0..self.size {
            let [a, b, c] = [(); 3].map(|()| state.parents.point(rng.below(self.size)));
            for (i, unit) in candidates.add().iter_mut().enumerate() {
                let mutant = a[i] + self.weight * (b[i] - c[i]);
                let is_taken = (0.0..=1.0).contains(&mutant) && rng.chance(0.9);
                *unit = if is_taken {
                    mutant
                } else {
                    state.parents.point(index)[i]
                };
            }
        }
    }

    fn tell(&self, state: &mut State, evaluated: &Population, _: &mut Rng) {
        for index in 0..evaluated.len() {
            if evaluated.fitness()[index] <= state.parents.fitness()[index] {
                state.parents.replace(index, evaluated, index);
            }
        }
        state.is_evaluated = true;
    }
}

fn main() -> Result<()> {
    let mission = Scenario::preset("gtop-cassini1")?.mission(&Inputs::default())?;
    let runner = || Runner::new(mission.problem()).stop(Stop::evaluations(2_000_000));
    let evolution = Evolution {
        size: 32,
        weight: 0.6,
    };
    let own = runner().run(Restarts::new(evolution))?.best;
    let default = runner().search(&Search::default())?.best;
    println!(
        "{:.4} km/s; the default search finds {:.4}\n",
        own.objective(),
        default.objective()
    );

    let result = mission.fly(&own.x)?;
    println!("{}verified   {}", result.report.summary, result.verified);
    result.save(std::env::temp_dir().join("cassini.json"))
}
