//! Classical orbital elements.

use std::f64::consts::TAU;

use nalgebra::Vector3;

use super::anomaly::check_between_asymptotes;
use crate::frame::{orbit_normal, perifocal, wrap_angle};
use crate::{Result, State, check};

/// An eccentricity, or sine of the inclination, below this is rounding noise.
const SINGULAR: f64 = 1e-14;

/// Classical elements of any conic with angular momentum.
///
/// The size is the semi-latus rectum, which stays finite on a parabola. Where an angle is
/// undefined it is zero: the node of an equatorial orbit lies on the x axis, and the periapsis of
/// a circular one at the node. Angles run with the motion, on retrograde orbits too.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Elements {
    /// Semi-latus rectum, km.
    pub semi_latus_rectum: f64,
    /// Eccentricity.
    pub eccentricity: f64,
    /// Inclination, in [0, π].
    pub inclination: f64,
    /// Longitude of the ascending node, in [0, 2π).
    pub node: f64,
    /// Argument of periapsis, in [0, 2π).
    pub argument_of_periapsis: f64,
    /// True anomaly, in (-π, π].
    pub true_anomaly: f64,
}

impl Elements {
    /// The elements of the conic through `state`.
    ///
    /// # Errors
    /// If `mu` is not positive, or the state is not finite or has no angular momentum.
    pub fn from_state(mu: f64, state: &State) -> Result<Self> {
        let shape = Shape::of(mu, state)?;
        let normal = shape.normal;
        let sin_inclination = normal.x.hypot(normal.y);
        let node = if sin_inclination > SINGULAR {
            normal.x.atan2(-normal.y)
        } else {
            0.0
        };
        let to_node = Vector3::new(node.cos(), node.sin(), 0.0);
        let latitude = (state.r.dot(&normal.cross(&to_node)) + 0.0).atan2(state.r.dot(&to_node));
        let eccentricity = shape.e_cos.hypot(shape.e_sin);
        let true_anomaly = if eccentricity > SINGULAR {
            // Adding zero clears a negative zero, which would put apoapsis at -π.
            (shape.e_sin + 0.0).atan2(shape.e_cos)
        } else {
            latitude
        };
        Ok(Self {
            semi_latus_rectum: shape.semi_latus_rectum,
            eccentricity,
            inclination: sin_inclination.atan2(normal.z),
            node: wrap_angle(node),
            argument_of_periapsis: wrap_angle(latitude - true_anomaly),
            true_anomaly,
        })
    }

    /// Position and velocity.
    ///
    /// # Errors
    /// If `mu` or the semi-latus rectum is not positive, the eccentricity is negative, an angle is
    /// not finite, or the true anomaly is not between the asymptotes.
    pub fn to_state(&self, mu: f64) -> Result<State> {
        check::non_negative("the eccentricity", self.eccentricity)?;
        check_between_asymptotes(self.true_anomaly, self.eccentricity)?;
        let axes = perifocal(
            check::finite("the inclination", self.inclination)?,
            check::finite("the node", self.node)?,
            check::finite("the argument of periapsis", self.argument_of_periapsis)?,
        );
        let plane = [axes.column(0).into(), axes.column(1).into()];
        let eccentricity = (self.eccentricity, 0.0);
        state_in_plane(
            mu,
            self.semi_latus_rectum,
            eccentricity,
            self.true_anomaly,
            plane,
        )
    }

    /// Semi-major axis: negative for a hyperbola, infinite for a parabola.
    pub fn semi_major_axis(&self) -> f64 {
        self.periapsis() / (1.0 - self.eccentricity)
    }

    /// Least distance from the centre.
    pub fn periapsis(&self) -> f64 {
        self.semi_latus_rectum / (1.0 + self.eccentricity)
    }

    /// Greatest distance from the centre, if the orbit is closed.
    pub fn apoapsis(&self) -> Option<f64> {
        (self.eccentricity < 1.0).then(|| self.semi_latus_rectum / (1.0 - self.eccentricity))
    }

    /// Time of one revolution, if the orbit is closed and `mu` is positive.
    pub fn period(&self, mu: f64) -> Option<f64> {
        let closed = self.eccentricity < 1.0 && mu > 0.0;
        closed.then(|| TAU * (self.semi_major_axis().powi(3) / mu).sqrt())
    }
}

/// What every set of elements takes from a state.
pub(super) struct Shape {
    pub normal: Vector3<f64>,
    pub semi_latus_rectum: f64,
    /// e cos ν and e sin ν.
    pub e_cos: f64,
    pub e_sin: f64,
}

impl Shape {
    pub fn of(mu: f64, state: &State) -> Result<Self> {
        check::positive("mu", mu)?;
        let normal = orbit_normal(state)?;
        let (radius, momentum) = (state.r.norm(), state.r.cross(&state.v).norm());
        let semi_latus_rectum = momentum * momentum / mu;
        let e_cos = semi_latus_rectum / radius - 1.0;
        let e_sin = momentum / mu * state.r.dot(&state.v) / radius;
        check::result("the eccentricity", e_cos.hypot(e_sin))?;
        Ok(Self {
            normal,
            semi_latus_rectum,
            e_cos,
            e_sin,
        })
    }
}

/// The state at `angle` from the first of two axes, along which the eccentricity vector is (f, g).
pub(super) fn state_in_plane(
    mu: f64,
    semi_latus_rectum: f64,
    (f, g): (f64, f64),
    angle: f64,
    [first, second]: [Vector3<f64>; 2],
) -> Result<State> {
    check::positive("mu", mu)?;
    check::positive("the semi-latus rectum", semi_latus_rectum)?;
    let (sin, cos) = angle.sin_cos();
    let radius = semi_latus_rectum / (1.0 + f * cos + g * sin);
    let speed = (mu / semi_latus_rectum).sqrt();
    State {
        r: (first * cos + second * sin) * radius,
        v: (second * (cos + f) - first * (sin + g)) * speed,
    }
    .finite_result_of("the state of these elements")
}
