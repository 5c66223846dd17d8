//! The equatorial axes of a body.

use periapse_astro_core::{Body, Matrix3, Vector3, frame};

/// Turns ecliptic axes into the equatorial ones of the body called `name`, with x where its equator
/// rises through the Earth's. The Earth, and a body whose pole is not built in, have those of J2000.
pub(crate) fn equator_of(name: &str, time: f64) -> Matrix3<f64> {
    let [equinox, north] =
        [Vector3::x(), Vector3::z()].map(|it| frame::equatorial_to_ecliptic(&it));
    let body = Body::from_name(name.trim_end_matches(" barycentre"));
    let (node, pole) = match body.filter(|body| *body != Body::EARTH) {
        Some(body) => {
            let pole = body.orientation.pole(time);
            (north.cross(&pole).normalize(), pole)
        }
        None => (equinox, north),
    };
    Matrix3::from_columns(&[node, pole.cross(&node), pole]).transpose()
}
