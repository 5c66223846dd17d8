//! Q-law: feedback that steers from any closed orbit to another.
//!
//! The proximity quotient Q is about the square of the Δv that is left to spend:
//!
//!   Q = (1 + P) Σ S (d / ḋ)²
//!
//! The sum is over the semi-major axis, the eccentricity and the plane. Each has a distance d from its
//! target, and a fastest rate ḋ that a unit acceleration gives anywhere on the present orbit. S keeps the
//! axis from growing without end, and P is a penalty on a low periapsis. The thrust is along −∂Q/∂v.
//!
//! # References
//! - Petropoulos (2005), "Refinements to the Q-law for low-thrust orbit transfers". The node and the
//!   argument of periapsis enter here through vectors, which have no singularity on a circle or the equator.

use periapse_astro_core::State;
use periapse_astro_core::conic::generic::shape;
use periapse_astro_core::simd::{Dual, Real, Vec3};

use super::{Point, Steering};

/// Keeps the derivative of a length finite where that is zero.
const TINY: f64 = 1e-20;
/// The throttle eases off where a unit of Δv takes less than this from √Q. Without that the thrust
/// flips to and fro where ∂Q/∂v passes through zero, and no adaptive integrator gets past.
const EASING: f64 = 0.01;

/// A [`Steering`] law in [inertial axes](super::Axes::Inertial). An element that is not set is free.
/// The throttle is full, but for the instants at which thrust does no good.
///
/// End the flight once [`Self::remaining_dv`] is about the Δv that the engine gives in a radian of
/// the orbit. Nearer than that, the law may hold the craft at one anomaly and gain nothing.
/// Nothing is checked: an open orbit, or a target that is not finite, gives NaN and stalls the flight.
///
/// ```
/// use periapse_astro_core::{Body, State};
/// use periapse_dynamics::force::{Axes, PointMass, QLaw, Thrust};
/// use periapse_dynamics::{Craft, Propagator};
///
/// let mu = Body::EARTH.mu;
/// let law = QLaw::new(mu).semi_major_axis(9000.0);
/// let circle = State::new([8000.0, 0.0, 0.0], [0.0, (mu / 8000.0).sqrt(), 0.0]);
/// let flight = Propagator::new((PointMass::new(mu), Thrust::new(1.0, 3000.0, Axes::Inertial, law)));
/// let later = flight.propagate(&Craft::new(0.0, circle, 100.0), 30_000.0)?;
/// assert!(law.remaining_dv(&later.state) < 0.3 * law.remaining_dv(&circle));
/// # Ok::<(), periapse_dynamics::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct QLaw {
    mu: f64,
    axis: Option<f64>,
    eccentricity: Option<f64>,
    inclination: Option<f64>,
    node: Option<f64>,
    argument: Option<f64>,
    lowest_periapsis: Option<f64>,
}

impl QLaw {
    /// About a point mass of this `mu`, with every element free.
    pub fn new(mu: f64) -> Self {
        Self {
            mu,
            axis: None,
            eccentricity: None,
            inclination: None,
            node: None,
            argument: None,
            lowest_periapsis: None,
        }
    }

    /// Sets the target's semi-major axis.
    #[must_use]
    pub fn semi_major_axis(mut self, axis: f64) -> Self {
        self.axis = Some(axis);
        self
    }

    /// Sets its eccentricity.
    #[must_use]
    pub fn eccentricity(mut self, eccentricity: f64) -> Self {
        self.eccentricity = Some(eccentricity);
        self
    }

    /// Sets its inclination.
    #[must_use]
    pub fn inclination(mut self, angle: f64) -> Self {
        self.inclination = Some(angle);
        self
    }

    /// Sets the longitude of its ascending node.
    #[must_use]
    pub fn node(mut self, angle: f64) -> Self {
        self.node = Some(angle);
        self
    }

    /// Sets its argument of periapsis.
    #[must_use]
    pub fn argument_of_periapsis(mut self, angle: f64) -> Self {
        self.argument = Some(angle);
        self
    }

    /// Steers away from a periapsis below this distance. It is a penalty, and no guarantee.
    #[must_use]
    pub fn lowest_periapsis(mut self, distance: f64) -> Self {
        self.lowest_periapsis = Some(distance);
        self
    }

    /// √Q without its penalty: a rough measure of the Δv from `state` to the target, km/s. It is NaN on an open
    /// orbit.
    pub fn remaining_dv(&self, state: &State) -> f64 {
        self.quotient::<f64>((*state).into()).0.sqrt()
    }

    /// Q without its penalty, and P.
    #[inline(always)]
    fn quotient<R: Real>(&self, state: State<Vec3<R>>) -> (R, R) {
        let (orbit, normal) = (shape(self.mu, state), state.r.cross(state.v).unit());
        let (a, p, apse) = (
            orbit.inverse_axis.recip(),
            orbit.semi_latus_rectum,
            orbit.eccentricity_vector,
        );
        let (zero, e) = (p.constant(0.0), (apse.norm_squared() + TINY).sqrt());
        let sin_i = (normal.x.square() + normal.y.square() + TINY).sqrt();
        // An equatorial orbit has its node on the x axis.
        let to_node = Vec3::new(-normal.y + TINY.sqrt(), normal.x, zero).unit();
        let mut sum = zero;
        if let Some(target) = self.axis {
            let fastest = a.square() * a * (e + 1.0) / (-e + 1.0) * (4.0 / self.mu);
            let far = (((a - target) / (3.0 * target)).square().square() + 1.0).sqrt();
            sum = sum + far * (a - target).square() / fastest;
        }

        let (sin, cos) = (self.inclination).map_or((sin_i, normal.z), |it| (zero + it).sin_cos());
        let line = self.node.map_or(to_node, |it| {
            Vec3::new(zero + it.cos(), zero + it.sin(), zero)
        });
        let wanted = Vec3::new(line.y * sin, -line.x * sin, cos);

        let size = self.eccentricity.map_or(e, |target| zero + target);
        let miss = match self.argument.map(f64::sin_cos) {
            Some((sin, cos)) => {
                // The target's apse, turned with its plane into the present one.
                let aim = line * (size * cos) + wanted.cross(line) * (size * sin);
                let lean = normal.dot(aim) / (normal.dot(wanted) + 1.0).max(1e-9);
                (apse - aim + (normal + wanted) * lean).norm_squared()
            }
            None => (e - size).square(),
        };
        sum = sum + miss * (0.25 * self.mu) / p;

        // The plane turns about this line, and fastest at the farther end of it.
        let hinge = normal.cross(wanted);
        let sine = (hinge.norm_squared() + TINY).sqrt();
        let along = apse.dot(hinge) / sine;
        let lever = (along.square() - e.square() + 1.0).sqrt() - along.abs();
        sum = sum + (sine.atan2(normal.dot(wanted)) * lever).square() * self.mu / p;

        // Petropoulos's steepness of 100 makes the penalty fall by e for each hundredth of the limit.
        let penalty = |lowest: f64| ((-p / (e + 1.0) / lowest + 1.0) * 100.0).min(50.0).exp();
        (sum, self.lowest_periapsis.map_or(zero, penalty))
    }
}

impl Steering for QLaw {
    #[inline(always)]
    fn throttle<R: Real>(&self, at: &Point<R>) -> Vec3<R> {
        let [x, y, z] = Dual::variables([at.v.x, at.v.y, at.v.z]);
        let r = Vec3::new(
            Dual::fixed(at.r.x),
            Dual::fixed(at.r.y),
            Dual::fixed(at.r.z),
        );
        let (sum, penalty) = self.quotient(State {
            r,
            v: Vec3::new(x, y, z),
        });
        let quotient = sum * (penalty + 1.0);
        let [x, y, z] = quotient.partials;
        let slope = Vec3::new(x, y, z);
        let floor = quotient.value * (4.0 * EASING * EASING) + f64::MIN_POSITIVE;
        slope * -(slope.norm_squared() + floor).sqrt().recip()
    }
}
