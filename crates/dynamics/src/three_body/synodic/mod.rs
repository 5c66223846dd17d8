//! The frame that turns and pulses with two real bodies.
//!
//! The secondary is at D(t) from the primary, at the distance d. A nondimensional position ρ stands for
//!
//!   r = d C (ρ − ρ₁),   ṙ = (ḋ/d) r + ω × r + d C ρ′ √(μ/d³)
//!
//! where the columns of C are along D, across it and along D × Ḋ; ρ₁ is the primary; ω = D × Ḋ / d²; and μ is
//! of both bodies. The slow turning of their plane is left out of ω.

mod carry;

use periapse_astro_core::ephemeris::Ephemeris;
use periapse_astro_core::{Matrix3, State, Vector3, check, frame};

use super::Cr3bp;
use crate::Result;

/// The rotating frame of two bodies on real paths. Its unit of length is their distance at the
/// time. Inertial states are about the primary, in the axes of the secondary's path.
///
/// ```
/// use periapse_astro_core::Body;
/// use periapse_astro_core::ephemeris::{Ephemeris, MoonOrbit};
/// use periapse_dynamics::three_body::SynodicFrame;
///
/// let moon = MoonOrbit::of(Body::MOON)?;
/// let frame = SynodicFrame::new([Body::EARTH.mu, Body::MOON.mu], moon)?;
/// let [x, _, _, vx, ..] = frame.to_rotating(8e8, &moon.state_at(8e8)?)?;
/// assert!((x - (1.0 - frame.system().mu())).abs() < 1e-14 && vx.abs() < 1e-14);
/// # Ok::<(), periapse_dynamics::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct SynodicFrame<E> {
    system: Cr3bp,
    mu: f64,
    secondary: E,
}

/// The frame at one time.
struct Snapshot {
    secondary: State,
    axes: Matrix3<f64>,
    distance: f64,
    /// ω.
    spin: Vector3<f64>,
    /// ḋ/d.
    swell: f64,
    /// Nondimensional time a second.
    rate: f64,
}

impl Snapshot {
    /// The inertial velocity of the point at `r` that is fixed in the frame.
    fn drift(&self, r: &Vector3<f64>) -> Vector3<f64> {
        self.spin.cross(r) + r * self.swell
    }
}

impl<E: Ephemeris> SynodicFrame<E> {
    /// For the gravitational parameters of the primary and of the secondary, which is on `path` about it.
    ///
    /// # Errors
    /// If a parameter is not positive, or the secondary is the heavier.
    pub fn new([primary, secondary]: [f64; 2], path: E) -> Result<Self> {
        let mu = check::positive("the primary's mu", primary)? + secondary;
        Ok(Self {
            system: Cr3bp::new(secondary / mu)?,
            mu,
            secondary: path,
        })
    }

    /// The three-body problem of these bodies.
    pub fn system(&self) -> Cr3bp {
        self.system
    }

    fn at(&self, time: f64) -> Result<Snapshot> {
        let state = self.secondary.state_at(time)?;
        let (distance, State { r, v }) = (state.r.norm(), state);
        Ok(Snapshot {
            secondary: state,
            axes: frame::rsw(&state)?,
            distance,
            spin: r.cross(&v) / r.norm_squared(),
            swell: r.dot(&v) / r.norm_squared(),
            rate: (self.mu / distance.powi(3)).sqrt(),
        })
    }

    /// The inertial state of the nondimensional `state` at `time`, in TDB seconds past J2000.
    ///
    /// # Errors
    /// Outside the span of the path, or if the state is not finite.
    pub fn to_inertial(&self, time: f64, &[x, y, z, vx, vy, vz]: &[f64; 6]) -> Result<State> {
        let now = self.at(time)?;
        let r = now.axes * Vector3::new(x + self.system.mu, y, z) * now.distance;
        let v = now.drift(&r) + now.axes * Vector3::new(vx, vy, vz) * (now.distance * now.rate);
        check::finite("the size of the state", r.norm() + v.norm())?;
        Ok(State::new(r, v))
    }

    /// The reverse of [`Self::to_inertial`].
    ///
    /// # Errors
    /// As that.
    pub fn to_rotating(&self, time: f64, State { r, v }: &State) -> Result<[f64; 6]> {
        check::finite("the size of the state", r.norm() + v.norm())?;
        let now = self.at(time)?;
        let place = now.axes.tr_mul(r) / now.distance;
        let speed = now.axes.tr_mul(&(v - now.drift(r))) / (now.distance * now.rate);
        Ok([
            place.x - self.system.mu,
            place.y,
            place.z,
            speed.x,
            speed.y,
            speed.z,
        ])
    }
}
