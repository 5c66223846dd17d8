//! Flies the segments of a written OEM under an n-body model that shares nothing with the
//! libraries' forces, frames or integrators: only the kernel and the constants.

use anyhow::Result;
use periapse_astro_core::constants::{AU, SPEED_OF_LIGHT};
use periapse_astro_core::ephemeris::{Kernel, Oem};
use periapse_astro_core::{Body, Epoch, State, Vector3};

const SUN: i32 = 10;
const BARYCENTRE: i32 = 0;
/// The pressure of sunlight at 1 au, N/m².
const PRESSURE: f64 = 1361.0 / 299_792_458.0;
/// A step moves the craft by this share of its distance from the nearest body.
const STEP: f64 = 0.005;

pub struct Model<'a> {
    kernel: &'a Kernel,
    /// With the codes under which DE421 has them.
    bodies: Vec<Body>,
    /// Reflectivity × area / mass, m²/kg.
    sail: f64,
}

impl<'a> Model<'a> {
    /// The Sun with relativity and its light, the Moon, and the planets and Pluto with J2. There is
    /// no drag and no shadow.
    pub fn new(kernel: &'a Kernel, sail: f64) -> Self {
        let others = Body::PLANETS.into_iter().chain([Body::PLUTO]);
        let others = others
            .filter(|body| *body != Body::EARTH)
            .map(|body| body.barycentre());
        let bodies = others.chain([Body::EARTH, Body::MOON, Body::SUN]).collect();
        Self {
            kernel,
            bodies,
            sail,
        }
    }

    /// For each segment that starts within 2 au of the Sun, how far its first state ends from its
    /// last, km. The message is read back from its text, as a user would.
    pub fn inner_misses(&self, oem: &Oem) -> Result<Vec<f64>> {
        let written = Oem::parse(&oem.to_text(Epoch::default()))?;
        let ends = written
            .segments()
            .map(|rows| (rows[0], rows[rows.len() - 1]));
        let miss = |((start, first), (end, last)): ((f64, State), (f64, State))| {
            let sun = |time| self.kernel.state_of(SUN, BARYCENTRE, time);
            let origin = sun(start)?;
            let flown = self.fly(
                start,
                State::new(first.r + origin.r, first.v + origin.v),
                end,
            )?;
            Ok((flown.r - sun(end)?.r - last.r).norm())
        };
        ends.filter(|((_, first), _)| first.r.norm() < 2.0 * AU)
            .map(miss)
            .collect()
    }

    /// By the classical Runge-Kutta method, about the solar system's barycentre.
    fn fly(&self, mut time: f64, State { mut r, mut v }: State, end: f64) -> Result<State> {
        while time < end {
            let (a1, crossing) = self.acceleration(time, r, v)?;
            let h = (time + STEP * crossing).min(end) - time;
            let (half, v2) = (0.5 * h, v + a1 * (0.5 * h));
            let a2 = self.acceleration(time + half, r + v * half, v2)?.0;
            let v3 = v + a2 * half;
            let a3 = self.acceleration(time + half, r + v2 * half, v3)?.0;
            let v4 = v + a3 * h;
            let a4 = self.acceleration(time + h, r + v3 * h, v4)?.0;
            r += (v + (v2 + v3) * 2.0 + v4) * (h / 6.0);
            v += (a1 + (a2 + a3) * 2.0 + a4) * (h / 6.0);
            time += h;
        }
        Ok(State { r, v })
    }

    /// And the least time in which the craft could cover its distance from a body.
    fn acceleration(
        &self,
        time: f64,
        r: Vector3<f64>,
        v: Vector3<f64>,
    ) -> Result<(Vector3<f64>, f64)> {
        let (mut sum, mut crossing) = (Vector3::zeros(), f64::INFINITY);
        for body in &self.bodies {
            let place = self.kernel.state_of(body.naif_id, BARYCENTRE, time)?;
            let (r, v) = (r - place.r, v - place.v);
            let (distance, out, pole) = (r.norm(), r.normalize(), body.orientation.pole(time));
            let (pull, sine) = (body.mu / distance.powi(2), out.dot(&pole));
            let bulge = 1.5 * body.j2 * (body.radius / distance).powi(2);
            sum += (out * (bulge * (5.0 * sine * sine - 1.0) - 1.0) - pole * (2.0 * bulge * sine))
                * pull;
            crossing = crossing.min(distance / v.norm());
            if body.naif_id == SUN {
                let relativity =
                    out * (4.0 * body.mu / distance - v.norm_squared()) + v * (4.0 * out.dot(&v));
                sum += relativity * (pull / SPEED_OF_LIGHT.powi(2));
                sum += out * (1e-3 * PRESSURE * self.sail * (AU / distance).powi(2));
            }
        }
        Ok((sum, crossing))
    }
}
