//! Spacecraft missions as optimisation problems, with verified results.
