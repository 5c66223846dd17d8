//! Which sources a formation can turn to, by one impulse and by two.
//!
//! # References
//! - Peloni et al. (2016), "Extension of the search nodes during search".

use nalgebra::{Matrix2x3, Vector2};
use periapse_astro_core::Vector3;
use periapse_dynamics::Craft;
use periapse_lambert::SimsFlanagan;

use super::steer::{Steered, Steering, Throttles, fly_impulses, jacobians};
use crate::gtoc8::Source;

/// The spacecraft are brought within so many km of one plane across the source: a quarter of the 35
/// km that 0.1° allows the lowest triangle.
const FLATNESS: f64 = 8.0;
/// No spacecraft is moved further than this in one leg, km: what full thrust gives in 19 days of
/// free space. Beyond it one linear step is not trusted. Empirical.
const FARTHEST: f64 = 70_000.0;
/// The rest of the thrust is kept for the conversion from impulses. Empirical.
const THROTTLE: f64 = 0.88;

/// A source that seems within reach.
pub(super) struct Reachable {
    pub source: usize,
    /// The height that the triangle would have.
    pub height: f64,
    /// The share of full thrust that it would take.
    pub effort: f64,
}

/// The sources that one impulse each, half way, could bring onto the normal after `duration`.
pub(super) fn one_impulse<'a>(
    engine: &SimsFlanagan,
    craft: &[Craft; 3],
    duration: f64,
    sources: &'a [Source],
) -> Option<impl Iterator<Item = Reachable> + use<'a>> {
    let idle = [Vector3::zeros()];
    let [a, b, c] = craft.each_ref().map(|craft| {
        let [gain] = jacobians(craft, duration, &idle)?;
        let end = fly_impulses(engine, craft, duration, &idle)?;
        Some((end.state.r, gain.fixed_rows::<3>(0).into_owned()))
    });
    let ends = [a?, b?, c?];
    let reachable = move |(index, source): (usize, &Source)| {
        let depths = ends.each_ref().map(|(r, _)| r.dot(&source.direction));
        let gaps = [0, 1, 2].map(|it| (depths[it] - depths[(it + 1) % 3]).abs());
        if gaps.iter().any(|&gap| gap > 2.0 * FARTHEST) {
            return None;
        }
        let reach = (ends.each_ref()).map(|it| it.1.tr_mul(&source.direction).norm().min(FARTHEST));
        let efforts = [0, 1, 2].map(|it| gaps[it] / (reach[it] + reach[(it + 1) % 3]));
        let effort = efforts.into_iter().fold(0.0, f64::max);
        let flat = [0, 1, 2].map(|it| ends[it].0 - source.direction * depths[it]);
        (effort <= THROTTLE).then(|| Reachable {
            source: index,
            height: crate::gtoc8::Triangle::of(&flat).height,
            effort,
        })
    };
    Some(sources.iter().enumerate().filter_map(reachable))
}

/// Two impulses for each spacecraft that put the normal on `direction` after `duration`, and are
/// otherwise as near as may be to the throttles `drift`. The outcome is the spacecraft then.
pub(super) fn two_impulses(
    engine: &SimsFlanagan,
    craft: &[Craft; 3],
    duration: f64,
    direction: &Vector3<f64>,
    drift: &Throttles<3>,
) -> Option<Steered<6, [Craft; 3]>> {
    // How each spacecraft's depth along the source enters the two conditions.
    let shares = [[-1.0, -1.0], [1.0, 0.0], [0.0, 1.0]].map(Vector2::from);
    let mut steering = Steering {
        jacobians: [Matrix2x3::zeros(); 6],
        limit: THROTTLE,
        tolerance: FLATNESS,
    };
    for (index, pair) in steering.jacobians.as_chunks_mut().0.iter_mut().enumerate() {
        *pair = jacobians(&craft[index], duration, &[drift[index]; 2])?
            .map(|gain| shares[index] * direction.tr_mul(&gain.fixed_rows::<3>(0)));
    }
    steering.solve(&std::array::from_fn(|it| drift[it / 2]), |throttles| {
        let pairs = throttles.as_chunks::<2>().0;
        let [a, b, c] = [0, 1, 2].map(|it| fly_impulses(engine, &craft[it], duration, &pairs[it]));
        let ends = [a?, b?, c?];
        let depth = |it: usize| shares[it] * ends[it].state.r.dot(direction);
        Some(((0..3).map(depth).sum(), ends))
    })
}
