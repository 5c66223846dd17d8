//! Flybys and captures in the patched-conic model.
//!
//! `v_in` and `v_out` are excess velocities (v∞): relative to the body, and far from it.

mod b_plane;
pub mod generic;

use std::f64::consts::PI;

use nalgebra::Vector3;

use crate::{Result, check};

pub use b_plane::BPlane;
pub use generic::Passage;

/// The angle through which an unpowered flyby with this periapsis radius turns the velocity.
///
/// At the lowest radius allowed, it is the largest turn possible.
///
/// # Errors
/// If `mu` or the radius is not positive, the excess speed is negative, or any is not finite.
///
/// # References
/// - Woods (2018), eqs. 6.6-6.7.
pub fn turn_angle(mu: f64, v_inf: f64, periapsis: f64) -> Result<f64> {
    check_hyperbola(mu, v_inf, periapsis)?;
    let (sin, cos) = generic::half_turn(mu, v_inf * v_inf, periapsis);
    check::result("the turn angle", 2.0 * sin.atan2(cos))
}

/// The periapsis radius of the unpowered flyby that turns the velocity by `turn_angle`.
///
/// # Errors
/// If `mu` or the excess speed is not positive and finite, or the angle is outside (0, π].
pub fn periapsis(mu: f64, v_inf: f64, turn_angle: f64) -> Result<f64> {
    check::positive("mu", mu)?;
    check::positive("the excess speed", v_inf)?;
    let holds = turn_angle > 0.0 && turn_angle <= PI;
    check::that(holds, "the turn angle", turn_angle, "above 0 and at most π")?;
    let eccentricity = (0.5 * turn_angle).sin().recip();
    check::result("the periapsis", (eccentricity - 1.0) * mu / (v_inf * v_inf))
}

/// The excess velocity after an unpowered flyby.
///
/// With b₁ along `v_in`, b₂ along b₁ × `reference` and b₃ = b₁ × b₂, the velocity turns towards
/// b₂ cos γ + b₃ sin γ, where γ is `plane_angle`. The reference is usually the body's velocity.
///
/// # Errors
/// If `mu` or the radius is not positive, `v_in` is zero or along `reference`, or a number is not
/// finite.
pub fn unpowered(
    mu: f64,
    v_in: &Vector3<f64>,
    reference: &Vector3<f64>,
    periapsis: f64,
    plane_angle: f64,
) -> Result<Vector3<f64>> {
    check_hyperbola(mu, v_in.norm(), periapsis)?;
    check::finite("the plane angle", plane_angle)?;
    check::length("the size of v_in × reference", &v_in.cross(reference))?;
    let v_out = generic::unpowered(
        mu,
        (*v_in).into(),
        (*reference).into(),
        periapsis,
        plane_angle,
    );
    check::result("the flyby", v_out.norm())?;
    Ok(v_out.into())
}

/// The flyby that joins `v_in` to `v_out` with one tangential impulse at periapsis.
///
/// The periapsis is whatever the turn needs: it may lie inside the body, and is infinite if
/// there is no turn.
///
/// # Errors
/// If `mu` is not positive, or an excess velocity is zero or not finite.
pub fn powered(mu: f64, v_in: &Vector3<f64>, v_out: &Vector3<f64>) -> Result<Passage> {
    check_excess_velocities(mu, v_in, v_out)?;
    let burn = generic::powered(mu, (*v_in).into(), (*v_out).into());
    check::result("the powered flyby", burn.dv)?;
    Ok(burn)
}

/// The unpowered flyby that turns `v_in` as far towards `v_out` as `min_periapsis` allows, and
/// then pays the vector difference that remains. A radius of zero allows any turn.
///
/// # Errors
/// As [`powered`], or if `min_periapsis` is negative or not finite.
pub fn turn_limited(
    mu: f64,
    v_in: &Vector3<f64>,
    v_out: &Vector3<f64>,
    min_periapsis: f64,
) -> Result<Passage> {
    check_excess_velocities(mu, v_in, v_out)?;
    check::non_negative("the lowest periapsis", min_periapsis)?;
    let passage = generic::turn_limited(mu, (*v_in).into(), (*v_out).into(), min_periapsis);
    check::result("the turn-limited flyby", passage.dv)?;
    Ok(passage)
}

/// The impulse at periapsis between a hyperbola and an orbit of the same periapsis radius: the
/// cost of capture, and equally of escape.
///
/// # Errors
/// As [`turn_angle`], or if the eccentricity is outside [0, 1].
pub fn capture_dv(mu: f64, v_inf: f64, periapsis: f64, eccentricity: f64) -> Result<f64> {
    check_hyperbola(mu, v_inf, periapsis)?;
    let closed = (0.0..=1.0).contains(&eccentricity);
    check::that(closed, "the eccentricity", eccentricity, "from 0 to 1")?;
    check::result(
        "the capture",
        generic::capture_dv(mu, v_inf, periapsis, eccentricity),
    )
}

fn check_hyperbola(mu: f64, v_inf: f64, periapsis: f64) -> Result<()> {
    check::positive("mu", mu)?;
    check::non_negative("the excess speed", v_inf)?;
    check::positive("the periapsis radius", periapsis)?;
    Ok(())
}

fn check_excess_velocities(mu: f64, v_in: &Vector3<f64>, v_out: &Vector3<f64>) -> Result<()> {
    check::positive("mu", mu)?;
    check::length("the incoming excess speed", v_in)?;
    check::length("the outgoing excess speed", v_out)?;
    Ok(())
}
