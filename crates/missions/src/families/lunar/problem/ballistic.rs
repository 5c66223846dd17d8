//! Coasting flight from one close pass to the next, which both first guesses search over.

use periapse_dynamics::integrate::{Event, Flight, Stepper, Taylor};

use crate::families::lunar::model::{Centre, EARTH, Launch, MODEL, MOON, Parking, State};

/// For a search, whose results are then corrected with [`FINE`].
pub(crate) const ROUGH: Taylor = Taylor::new(1e-10).max_steps(20_000);
pub(crate) const FINE: Taylor = Taylor::new(1e-14).max_steps(20_000);

/// The radius of the Moon's sphere of influence.
pub(crate) const SPHERE: f64 = 0.172;

/// How far a correction may move the time of a pass, for it to count as the same one. It is
/// empirical: less would lose passes that move, and more would confuse neighbours.
pub(super) const SAME_PASS: f64 = 0.6;

/// A periapsis, or the point at which the flight struck the body.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pass {
    pub time: f64,
    pub state: State,
    pub struck: bool,
}

/// A coast from the parking orbit to a perilune.
#[derive(Clone, Copy)]
pub(crate) struct Coast {
    pub launch: Launch,
    pub arrival: Pass,
}

impl Coast {
    pub fn duration(&self) -> f64 {
        self.arrival.time - self.launch.time
    }
}

/// The passes of `centre` up to the end of the flight, or until it strikes `centre` or `other`.
pub(crate) fn passes(
    mut flight: Flight<impl Stepper<4>, 4>,
    centre: Centre,
    other: Centre,
) -> impl Iterator<Item = Pass> {
    let mut struck = false;
    std::iter::from_fn(move || {
        if struck {
            return None;
        }
        let periapsis = |_: f64, state: &State| centre.r_dot_v(state);
        let surface = |_: f64, state: &State| {
            (centre.distance(state) - centre.radius).min(other.distance(state) - other.radius)
        };
        let events = [
            Event::rising(&periapsis),
            Event::new(Default::default(), &surface),
        ];
        struck = flight.next_event(&events).ok()?? == 1;
        let (time, state) = (flight.time(), flight.state());
        let struck_other = struck && other.distance(&state) < centre.distance(&state);
        (!struck_other).then_some(Pass {
            time,
            state,
            struck,
        })
    })
}

/// The perilunes from a launch until the time `end`.
pub(crate) fn perilunes(
    integrator: Taylor,
    parking: &Parking,
    launch: &Launch,
    end: f64,
) -> impl Iterator<Item = Pass> + use<> {
    let flight = integrator.fly(&MODEL, launch.time, parking.state(launch), end);
    (flight.into_iter()).flat_map(|flight| passes(flight, MOON, EARTH))
}

/// The closest perilune at about `time`.
pub(crate) fn perilune_near(parking: &Parking, launch: &Launch, time: f64) -> Option<Pass> {
    perilunes(FINE, parking, launch, time + SAME_PASS)
        .filter(|pass| pass.time > time - SAME_PASS)
        .min_by(|a, b| MOON.distance(&a.state).total_cmp(&MOON.distance(&b.state)))
}
