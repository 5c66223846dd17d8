//! The search for a point at which two three-body problems are patched, and its correction.
//!
//! ```text
//! minimise    the time from the perigee to the perilune, over a PatchPoint
//! subject to  |perigee / parking radius − 1| ≤ a tolerance,  lowest ≤ perilune ≤ highest
//! ```
//!
//! From the patch the path is flown on in the Earth-Moon problem, and back in the Sun-Earth one.
//! The constants are empirical.
//!
//! # References
//! - Agüera (2017), section 5.1.

use std::f64::consts::{PI, TAU};
use std::ops::RangeInclusive;

use periapse_astro_core::internal::newton::Newton;
use periapse_dynamics::integrate::{Flight, Stepper};
use periapse_dynamics::three_body::{Bicircular, RotatingFrame};
use periapse_optim::{Bounds, Outputs, Problem};

use super::ballistic::{Coast, FINE, Pass, ROUGH, passes, perilune_near};
use super::tube::{BEARINGS, Tube};
use crate::Result;
use crate::families::lunar::model::{Centre, DAYS, EARTH, KM, MODEL, MONTH, MOON, Parking, State};
use crate::families::lunar::plan::Manifolds;

/// A pass within this distance of the Moon is inside the neck, and one within `HOME` of Earth is
/// inside the Moon's orbit.
const PAST_THE_NECK: f64 = 0.11;
const HOME: f64 = 0.8;
/// The longest time from the patch to the perilune.
const CAPTURE_TIME: f64 = 14.0;
/// The patched model is rough, so its perigee need only be within this share of the right one.
/// A tighter one slows the search, and a looser one leaves the correction more to do.
const PERIGEE_TOLERANCE: f64 = 0.03;

/// Moves the time, bearing and speed of the perilune until the perigee is right.
const CORRECTOR: Newton<3> = Newton {
    scales: [0.1, 0.03, 0.0005],
    difference_step: 1e-6,
    tolerance: 1e-10,
    iterations: 25,
};
/// The shifts in time from which the correction starts: the Sun moves the arrival that it needs.
const SHIFTS: [f64; 9] = [0.0, 0.1, -0.1, 0.2, -0.2, 0.35, -0.35, 0.5, -0.5];

/// The decision vector: a place inside the [`Tube`], and the section on which the legs meet.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PatchPoint {
    /// Of the tube's cut, from the barycentre.
    pub bearing: f64,
    /// The angle round the wall of that cut, and the share of the way from its middle to the wall.
    pub phase: f64,
    pub reach: f64,
    /// The angle of the section from the Sun-Earth line.
    pub section: f64,
}

impl PatchPoint {
    pub fn of([bearing, phase, reach, section]: [f64; 4]) -> Self {
        Self {
            bearing,
            phase,
            reach,
            section,
        }
    }
}

/// The quickest patched transfer, over a [`PatchPoint`].
pub(crate) struct Patching {
    bounds: Bounds,
    pub tube: Tube,
    /// Of Earth and the Moon, and of the Sun and their barycentre.
    pub frames: [RotatingFrame; 2],
    pub parking: Parking,
    pub perilune: RangeInclusive<f64>,
    pub max_days: f64,
}

/// A transfer in the two three-body problems, which share the state at the patch.
#[derive(Clone, Debug)]
pub(crate) struct Patched {
    pub point: PatchPoint,
    /// The time and state at the patch, in each frame.
    pub patch: [(f64, State); 2],
    /// In the frame of the Sun and Earth.
    pub perigee: Pass,
    pub perilune: Pass,
    pub days: f64,
}

impl Patching {
    pub fn new(parking: Parking, given: &Manifolds) -> Result<Self> {
        let (first, last) = given.section_deg.clone().into_inner();
        let (lowest, highest) = given.perilune_altitude_km.clone().into_inner();
        let section = (first.to_radians(), last.to_radians());
        Ok(Self {
            bounds: Bounds::new([BEARINGS, (0.0, TAU), (0.0, 1.0), section])?,
            tube: Tube::new(given.jacobi)?,
            frames: MODEL.frames(KM, Bicircular::TIME_UNIT)?,
            parking,
            perilune: MOON.distance_at(lowest)..=MOON.distance_at(highest),
            max_days: given.max_days,
        })
    }

    /// Earth with the Moon's mass, in the frame of the Sun.
    pub fn outer_earth(&self) -> Centre {
        let mu = self.frames[1].system().mu();
        Centre {
            x: 1.0 - mu,
            mu,
            radius: EARTH.radius / MODEL.sun_distance(),
        }
    }

    pub fn patched(&self, point: PatchPoint) -> Option<Patched> {
        let PatchPoint {
            bearing,
            phase,
            reach,
            section,
        } = point;
        let [inner, outer] = &self.frames;
        // The time at which the ray of the cut lies along the section.
        let time = (bearing - section - PI) / MODEL.sun_rate();
        let state = self.tube.inside(bearing, phase, reach);
        let (inner_system, outer_system) = (inner.system(), outer.system());
        let onwards = ROUGH
            .fly(&inner_system, time, state, time + CAPTURE_TIME)
            .ok()?;
        let perilune =
            passes(onwards, MOON, EARTH).find(|pass| MOON.distance(&pass.state) < PAST_THE_NECK)?;

        let (outer_time, outer_state) = inner.convert(outer, time, &state).ok()?;
        let outer_days = DAYS * outer.time_unit() / inner.time_unit();
        let earliest = outer_time - self.max_days / outer_days;
        let back = ROUGH
            .fly(&outer_system, outer_time, outer_state, earliest)
            .ok()?;
        let earth = self.outer_earth();
        let perigee = perigee(back, earth, earth, HOME / MODEL.sun_distance())?;
        Some(Patched {
            point,
            patch: [(time, state), (outer_time, outer_state)],
            perigee,
            perilune,
            days: (perilune.time - time) * DAYS + (outer_time - perigee.time) * outer_days,
        })
    }

    /// The quickest transfer of the bicircular model that is found near the patched one at `x`.
    pub fn corrected(&self, x: &[f64]) -> Option<Coast> {
        let Pass { time, state, .. } = self.patched(PatchPoint::of(x.try_into().ok()?))?.perilune;
        let distance = MOON.distance(&state);
        let departure = |[time, bearing, speed]: [f64; 3]| {
            let arrival = MOON.apsis(bearing, distance, speed);
            let back = FINE
                .fly(&MODEL, time, arrival, time - self.max_days / DAYS)
                .ok()?;
            perigee(back, EARTH, MOON, HOME)
        };
        let miss = |arrival| {
            let orbit = EARTH.osculating(&departure(arrival)?.state);
            Some([orbit.periapsis_root - self.parking.distance.sqrt()])
        };
        let from_shift = |shift: f64| {
            let arrival = CORRECTOR.root(
                miss,
                [time + shift, MOON.bearing(&state), MOON.speed(&state)],
            )?;
            let perigee = departure(arrival)?;
            // The Sun is where it was a month before.
            let launch = self
                .parking
                .launch(perigee.time.rem_euclid(MONTH), &perigee.state);
            let arrival = perilune_near(
                &self.parking,
                &launch,
                launch.time + arrival[0] - perigee.time,
            )?;
            let is_captured = MOON.osculating(&arrival.state).inverse_axis > 0.0;
            let can_launch = self.parking.impulse(&launch) <= self.parking.max_impulse;
            (is_captured && can_launch).then_some(Coast { launch, arrival })
        };
        (SHIFTS.into_iter().filter_map(from_shift))
            .min_by(|a, b| a.duration().total_cmp(&b.duration()))
    }
}

/// The first pass of a flight that is within `home` of `earth`.
fn perigee(
    flight: Flight<impl Stepper<4>, 4>,
    earth: Centre,
    other: Centre,
    home: f64,
) -> Option<Pass> {
    passes(flight, earth, other).find(|pass| earth.distance(&pass.state) < home)
}

impl Problem for Patching {
    fn bounds(&self) -> &Bounds {
        &self.bounds
    }

    fn outputs(&self) -> Outputs {
        Outputs::default().inequalities(2)
    }

    fn evaluate(&self, x: &[f64], outputs: &mut [f64]) {
        let patched = x
            .try_into()
            .ok()
            .and_then(|x| self.patched(PatchPoint::of(x)));
        let values = patched.map_or([f64::NAN; 3], |patched| {
            let perigee = self
                .outer_earth()
                .osculating(&patched.perigee.state)
                .periapsis();
            let off_orbit = (perigee * MODEL.sun_distance() / self.parking.distance - 1.0).abs();
            let perilune = MOON.osculating(&patched.perilune.state).periapsis();
            // The margin covers the rounding of the correction.
            let outside =
                (self.perilune.start() - perilune).max(perilune - self.perilune.end()) + 1.0 / KM;
            [
                patched.days,
                off_orbit - PERIGEE_TOLERANCE,
                outside / self.perilune.end(),
            ]
        });
        outputs.copy_from_slice(&values);
    }
}
