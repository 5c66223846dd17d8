//! A solution as a search gives it: what each spacecraft does, and what is observed when.

use periapse_astro_core::Vector3;

/// Times are seconds past [`super::rules::EPOCH_MJD`].
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Plan {
    /// Each spacecraft's steps, from the parking orbit at time zero.
    pub craft: [Vec<Step>; 3],
    /// In order of time.
    pub observations: Vec<Sighting>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Step {
    /// A thrust in newtons, fixed in space, or a coast if it is zero.
    Arc { until: f64, thrust: Vector3<f64> },
    /// The chemical impulse, in km/s.
    Impulse(Vector3<f64>),
    /// A lunar flyby, with the direction of the outgoing excess velocity.
    Flyby(Vector3<f64>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Sighting {
    pub time: f64,
    /// Its place in the catalogue, from zero.
    pub source: usize,
}
