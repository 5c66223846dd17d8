//! From a coarse minimum to a flight that closes, with sharp switches.

use periapse_optim::scp::Descent;

use super::landscape::Candidate;
use crate::families::mga_low_thrust::model::Route;
use crate::families::mga_low_thrust::problem::{Fidelity, split_switches};

/// The radians of a segment in each pass. Holding the throttle over an angle θ wastes about θ²/24 of
/// the Δv, which at the last is 0.005%.
const ANGLES: [f64; 2] = [0.1, 0.035];
/// The tolerance and the most evaluations of a pass, and of the one on the rows of the result.
const PASS: (f64, u64) = (2e-6, 400);
const LAST_PASS: (f64, u64) = (1e-6, 40);
/// The violation that is left: about 10 m, and 1 µm/s.
const CLOSED: f64 = 1e-11;

pub(super) fn refine(route: &Route, candidate: &mut Candidate) {
    for angle in ANGLES {
        if candidate.remesh(route, angle).is_none() {
            return;
        }
        candidate.descend(route, Fidelity::Elements(1), PASS);
    }
    split_switches(&mut candidate.design);
    candidate.descend(route, Fidelity::Rows, LAST_PASS);
    candidate.with(route, Fidelity::Rows, |_, programme, x| {
        Descent::restore(programme, x, CLOSED)
    });
}
