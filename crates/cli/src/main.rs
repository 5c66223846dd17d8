//! Design and optimise spacecraft trajectories from scenario files.

fn main() {}
