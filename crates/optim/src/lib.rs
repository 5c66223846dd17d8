//! Global optimisers on one ask-and-tell trait, with islands and checkpoints.
