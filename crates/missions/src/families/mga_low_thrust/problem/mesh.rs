//! How a leg is cut into segments.

use periapse_astro_core::Vector3;
use periapse_optim::scp::Programme;

use super::transcription::{Fidelity, Transcription};
use crate::families::mga_low_thrust::model::{Design, Phase, Piece, Route};

/// The most segments of a phase, which is 100 revolutions at the finest.
const MAX_PIECES: f64 = 18_000.0;
/// However short a leg's thrust, it is cut as if it swept so many radians.
const LEAST_SWEEP: f64 = 3.0;
/// The pieces that a segment with a switch becomes.
const SPLIT: usize = 6;

/// Cuts each phase afresh into segments of about `angle` radians each, with the mean throttle of
/// those that they replace. Where the craft turns slowly, the angle is that of a circular orbit.
/// Gives the longitude that each leg sweeps, unless the design cannot be flown.
pub(crate) fn remesh(route: &Route, design: &mut Design, angle: f64) -> Option<Vec<f64>> {
    let mu = route.plan.centre_mu;
    let mut flown = Transcription::new(
        route,
        design,
        &vec![0.0; route.legs.len()],
        Fidelity::Elements(4),
    );
    flown.evaluate(&design.x).0.is_finite().then_some(())?;
    let (mut mesh, mut controls, mut sweeps, mut first) = (Vec::new(), Vec::new(), Vec::new(), 0);
    for ((pieces, throttles), arrival) in design.legs().zip(&flown.arrivals) {
        let segments = &flown.segments[first..first + pieces.len()];
        first += pieces.len();
        sweeps.push(arrival.longitude() - segments[0].start.longitude());
        let turn = |index: usize| {
            let (start, end) = (
                segments[index].start,
                segments.get(index + 1).map_or(*arrival, |it| it.start),
            );
            let rate = |node: periapse_dynamics::segment::Node| {
                (mu / node.state(mu).r.norm().powi(3)).sqrt()
            };
            (end.longitude() - start.longitude())
                .max(0.5 * (rate(start) + rate(end)) * segments[index].length)
        };
        let mut fresh = Vec::new();
        for phase in Phase::ALL {
            let own = (0..pieces.len()).filter(|&index| pieces[index].phase == phase);
            let old: Vec<_> = own
                .map(|it| (turn(it).max(1e-12), pieces[it].share, throttles[it].into()))
                .collect();
            let least = if phase == Phase::Thrust {
                LEAST_SWEEP
            } else {
                0.0
            };
            let whole: f64 = old.iter().map(|it| it.0).sum();
            let count = (whole.max(least) / angle).ceil().min(MAX_PIECES);
            for (share, throttle) in resample(&old, whole / count) {
                fresh.push(Piece { phase, share });
                controls.push(throttle.into());
            }
        }
        mesh.push(fresh);
    }
    (design.mesh, design.x.controls) = (mesh, controls);
    sweeps.iter().all(|it| it.is_finite()).then_some(sweeps)
}

/// From an angle, a share of the time and a throttle each, to shares and throttles of `angle` each.
fn resample(old: &[(f64, f64, Vector3<f64>)], angle: f64) -> Vec<(f64, Vector3<f64>)> {
    let (mut fresh, mut room) = (Vec::<(f64, Vector3<f64>)>::new(), 0.0);
    for &(turn, share, throttle) in old {
        let mut left = turn;
        while left > 0.0 {
            // What rounding leaves over joins the piece before.
            if room <= 0.0 && (left > 1e-6 * angle || fresh.is_empty()) {
                fresh.push((0.0, Vector3::zeros()));
                room = angle;
            }
            let taken = if room > 0.0 { left.min(room) } else { left };
            let (last, time) = (fresh.len() - 1, share * taken / turn);
            fresh[last] = (fresh[last].0 + time, fresh[last].1 + throttle * time);
            (left, room) = (left - taken, room - taken);
        }
    }
    let mean =
        |(share, sum): (f64, Vector3<f64>)| (share.min(1.0), (sum / share).cap_magnitude(1.0));
    fresh.into_iter().map(mean).collect()
}

/// Cuts up each segment that is neither off nor at full throttle.
pub(crate) fn split_switches(design: &mut Design) {
    let (mut mesh, mut controls) = (Vec::new(), Vec::new());
    for (pieces, throttles) in design.legs() {
        let mut fresh = Vec::new();
        for (piece, &throttle) in pieces.iter().zip(throttles) {
            let is_partial = (1e-3..0.999).contains(&Vector3::from(throttle).norm());
            let count = if is_partial { SPLIT } else { 1 };
            fresh.extend(vec![
                Piece {
                    share: piece.share / count as f64,
                    ..*piece
                };
                count
            ]);
            controls.extend(vec![throttle; count]);
        }
        mesh.push(fresh);
    }
    (design.mesh, design.x.controls) = (mesh, controls);
}
