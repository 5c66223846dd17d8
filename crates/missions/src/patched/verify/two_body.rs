//! Two-body motion and flybys by numerical integration, with no Kepler or flyby solver.

use periapse_astro_core::flyby::BPlane;
use periapse_astro_core::{State, Vector3};
use periapse_dynamics::integrate::RungeKutta;

use crate::Result;
use crate::bodies::Waypoint;
use crate::patched::Arrival;

/// A hyperbola is flown out to this many times its size, where it is straight to 1e-12.
const FAR: f64 = 1e6;
pub(crate) const INTEGRATOR: RungeKutta = RungeKutta::rkf78().tolerance(1e-15);

/// The excess velocities into and out of the flyby that turns `v_in` towards `v_out` with this
/// periapsis, and there burns `dv` along the path so as to approach the speed of `v_out`.
pub(crate) fn swing(
    mu: f64,
    v_in: &Vector3<f64>,
    v_out: &Vector3<f64>,
    periapsis: f64,
    dv: f64,
) -> Result<(Vector3<f64>, Vector3<f64>)> {
    let dv = dv.copysign(v_out.norm() - v_in.norm());
    let size = mu / v_in.norm_squared();
    if periapsis > 1e12 * size {
        return Ok((*v_in, v_in + v_in.normalize() * dv));
    }
    // The path bends away from the aim point, which lies along T = v_in × (v_in × v_out).
    let impact = (periapsis * (periapsis + 2.0 * size)).sqrt();
    let closest = BPlane::new(v_in, &v_in.cross(v_out), impact, 0.0)?.periapsis_state(mu)?;
    let asymptote = |state: State, sense: f64| -> Result<Vector3<f64>> {
        let excess = |state: &State| (state.v.norm_squared() - 2.0 * mu / state.r.norm()).sqrt();
        let reach = FAR * (periapsis + mu / excess(&state).powi(2));
        let far = integrate(mu, &state, sense * reach / excess(&state))?;
        Ok(far.v.normalize() * excess(&far))
    };
    let boosted = State::new(closest.r, closest.v + closest.v.normalize() * dv);
    Ok((asymptote(closest, -1.0)?, asymptote(boosted, 1.0)?))
}

pub(crate) fn integrate(mu: f64, State { r, v }: &State, dt: f64) -> Result<State> {
    let gravity = |_, &[x, y, z, vx, vy, vz]: &[f64; 6]| {
        let pull = -mu / (x * x + y * y + z * z).sqrt().powi(3);
        [vx, vy, vz, pull * x, pull * y, pull * z]
    };
    let [x, y, z, vx, vy, vz] =
        INTEGRATOR.integrate(gravity, 0.0, [r.x, r.y, r.z, v.x, v.y, v.z], dt)?;
    Ok(State::new([x, y, z], [vx, vy, vz]))
}

/// The Δv between the hyperbola of `v_in` and what `arrival` ends in.
pub(crate) fn burn(arrival: Arrival, body: &Waypoint, v_in: &Vector3<f64>) -> f64 {
    match arrival {
        Arrival::Flyby | Arrival::Impact { .. } => 0.0,
        Arrival::Rendezvous => v_in.norm(),
        Arrival::Capture {
            periapsis,
            eccentricity,
        } => {
            // By the energy of each orbit.
            let speed = |energy: f64| (2.0 * (energy + body.mu / periapsis)).sqrt();
            speed(0.5 * v_in.norm_squared())
                - speed(-0.5 * body.mu * (1.0 - eccentricity) / periapsis)
        }
    }
}
