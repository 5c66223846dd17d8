//! Optimisers with their types erased, so that islands can mix them.

use std::fmt::Debug;

use crate::policy::Replacement;
use crate::{Error, Optimizer, Population, Rng, Space, Start};

/// An [`Optimizer`] of any type.
pub(crate) trait Blueprint: Debug + Send + Sync {
    fn check_space(&self, space: &Space) -> Result<(), Error>;
    fn launch(&self, start: &Start<'_>, rng: &mut Rng) -> Box<dyn Engine + '_>;
}

/// An [`Optimizer`] of any type, with its state.
pub(crate) trait Engine: Send {
    fn ask(&mut self, candidates: &mut Population, rng: &mut Rng);
    fn tell(&mut self, evaluated: &Population, rng: &mut Rng);
    fn members(&mut self) -> Option<&mut Population>;
    fn immigrate(&mut self, migrants: &Population, policy: Replacement, rng: &mut Rng);
    fn save(&self) -> postcard::Result<Vec<u8>>;
    fn load(&mut self, bytes: &[u8]) -> postcard::Result<()>;
}

struct Running<'a, O: Optimizer> {
    optimizer: &'a O,
    state: O::State,
}

impl<O: Optimizer> Blueprint for O {
    fn check_space(&self, space: &Space) -> Result<(), Error> {
        self.check(space)
    }

    fn launch(&self, start: &Start<'_>, rng: &mut Rng) -> Box<dyn Engine + '_> {
        Box::new(Running {
            optimizer: self,
            state: self.start(start, rng),
        })
    }
}

impl<O: Optimizer> Engine for Running<'_, O> {
    fn ask(&mut self, candidates: &mut Population, rng: &mut Rng) {
        self.optimizer.ask(&mut self.state, candidates, rng);
    }

    fn tell(&mut self, evaluated: &Population, rng: &mut Rng) {
        self.optimizer.tell(&mut self.state, evaluated, rng);
    }

    fn members(&mut self) -> Option<&mut Population> {
        self.optimizer.members(&mut self.state)
    }

    fn immigrate(&mut self, migrants: &Population, policy: Replacement, rng: &mut Rng) {
        self.optimizer
            .immigrate(&mut self.state, migrants, policy, rng);
    }

    fn save(&self) -> postcard::Result<Vec<u8>> {
        postcard::to_stdvec(&self.state)
    }

    fn load(&mut self, bytes: &[u8]) -> postcard::Result<()> {
        self.state = postcard::from_bytes(bytes)?;
        Ok(())
    }
}
