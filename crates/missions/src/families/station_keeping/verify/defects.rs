//! The check of the search's own flight, which is well posed even if the loop is chaotic.
//!
//! Each hour is flown again from the state that the search had, under the thrusts that it gave, so
//! no difference is fed back. Each thrust must be the law's at the search's state, and the Δv and the
//! largest error must be those of these thrusts and states.

use nalgebra::Vector2;
use periapse_astro_core::{State, Vector3};
use periapse_dynamics::feedback::Controller;
use periapse_dynamics::station_keeping::{EarthMoon, Hold, StationKeeping};
use periapse_dynamics::three_body::Lagrange;

use super::closed_loop::command;
use super::leg::{Hermite, Leg};
use crate::Result;
use crate::families::station_keeping::model::Satellite;

/// The two methods differ by under 1e-3 at a period of 25 s, and by 3e-3 at the longest, an hour.
const DYNAMICS_TOLERANCE: f64 = 1e-2;
/// For what differs by rounding alone.
const ROUNDING: f64 = 1e-6;
/// Rounding makes defects like those of this acceleration, km/s², where nothing else acts.
const ACCELERATION_FLOOR: f64 = 1e-15;

/// By what shares the search's flight fails to be a flight of the verifier's.
pub struct Defects {
    /// Σ (‖δv‖ + ‖δr‖ / Δt) over the legs, as a share of the changes in their velocity.
    pub dynamics: f64,
    /// The largest difference from the law's thrust, as a share of the thruster's limit.
    pub law: f64,
    /// Of the Δv or the largest error, whichever is further from its recount.
    pub totals: f64,
}

impl Defects {
    /// Makes the search's flight in `keeping`, and follows it with `satellite` in `system`.
    pub fn of(
        keeping: &StationKeeping,
        satellite: &Satellite,
        system: &EarthMoon,
        point: Lagrange,
        controller: &impl Controller,
    ) -> Result<(Hold, Self)> {
        let (station, period) = (system.lagrange_point(point)?, satellite.thruster.period());
        let leg_from = |flown, offset| Leg::new(satellite, system, &station, flown, offset);
        let mut offset = State::new(satellite.start_offset, Vector3::zeros());
        let (mut leg, mut flown) = (leg_from(0, offset), 0);
        let (mut law, mut impulse, mut farthest) = (0.0_f64, 0.0, offset.r.norm());
        // The defect and the change in velocity: of the legs that have ended, and of the one in hand.
        let (mut ended, mut in_hand) = (Vector2::zeros(), Vector2::zeros());
        let hold = keeping.trace(point, controller, |thrust, next| {
            if leg.as_ref().is_ok_and(Leg::has_ended) {
                (leg, ended) = (leg_from(flown, offset), ended + in_hand);
            }
            let Ok(leg) = &mut leg else { return };
            let [_, reached] = leg.advance(&thrust);
            let defect = (reached.v - next.v).norm() + (reached.r - next.r).norm() / leg.elapsed();
            in_hand = Vector2::new(defect, leg.velocity_change());

            law = law.max((command(satellite, controller, &offset) - thrust).norm());
            let middle = Hermite::new(&offset, &next, period).at(0.5 * period);
            farthest = farthest.max(middle.r.norm()).max(next.r.norm());
            impulse += thrust.norm() * period;
            (offset, flown) = (next, flown + 1);
        })?;
        leg?;
        let [defect, change]: [f64; 2] = (ended + in_hand).into();
        let floor = ACCELERATION_FLOOR * hold.held_for / DYNAMICS_TOLERANCE;
        let apart = |a: f64, b: f64| (a - b).abs() / a.max(b).max(f64::MIN_POSITIVE);
        let defects = Self {
            dynamics: defect / change.max(floor),
            law: law / satellite.max_thrust_n,
            totals: apart(hold.dv_m_s, impulse / satellite.mass)
                .max(apart(hold.largest_error_m, 1e3 * farthest)),
        };
        Ok((hold, defects))
    }

    /// The first that is over its limit, in words.
    pub fn failure(&self) -> Option<String> {
        let limits = [
            ("the equations of motion", self.dynamics, DYNAMICS_TOLERANCE),
            ("the control law", self.law, ROUNDING),
            ("its own Δv or error", self.totals, ROUNDING),
        ];
        let (what, share, limit) =
            (limits.into_iter()).find(|(_, share, limit)| share > limit || share.is_nan())?;
        Some(format!(
            "the search's flight misses {what} by a share of {share:.1e}, over {limit:.0e}"
        ))
    }
}

#[cfg(test)]
mod tests {
    use periapse_dynamics::feedback::{Fuzzy, Thruster};

    use super::*;

    fn satellite() -> Satellite {
        Satellite {
            mass: 1000.0,
            thruster: Thruster::new(0.1, 25.0).unwrap(),
            max_thrust_n: 0.1,
            has_dead_band: false,
            watts_per_newton: 0.0,
            duration: 1e6,
            start_offset: Vector3::zeros(),
            lost_beyond: 1000.0,
        }
    }

    /// What is said of a search that flies the chaotic fuzzy PD in this model.
    fn failure(system: EarthMoon, mass: f64, thruster: Thruster) -> Option<String> {
        let keeping = StationKeeping::new(system, mass, thruster, 1e6).unwrap();
        let controller = Fuzzy::proportional_derivative(0.1, 0.1, 1e-5).unwrap();
        let (satellite, truth) = (satellite(), EarthMoon::point_masses());
        let flown = Defects::of(&keeping, &satellite, &truth, Lagrange::L2, &controller);
        flown.unwrap().1.failure()
    }

    #[test]
    fn a_search_in_a_wrong_model_fails() {
        let (system, thruster) = (EarthMoon::point_masses, satellite().thruster);
        assert_eq!(failure(system(), 1000.0, thruster), None);
        let banded = thruster.dead_band_m(1e-4).unwrap();
        for (system, mass, thruster, expected) in [
            (system(), 1020.0, thruster, "equations of motion"),
            (
                system().sun().unwrap(),
                1000.0,
                thruster,
                "equations of motion",
            ),
            (
                system().precession(false),
                1000.0,
                thruster,
                "equations of motion",
            ),
            (
                system().eccentricity(0.07).unwrap(),
                1000.0,
                thruster,
                "equations of motion",
            ),
            (system(), 1001.0, thruster, "its own Δv"),
            (system(), 1000.0, banded, "control law"),
        ] {
            let message = failure(system, mass, thruster).expect(expected);
            assert!(message.contains(expected), "{message}");
        }
    }
}
