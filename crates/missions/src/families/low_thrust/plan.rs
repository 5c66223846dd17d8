//! What a flight may do, and the rules that it must keep.

use std::ops::RangeInclusive;

use periapse_astro_core::check::{positive, that};
use periapse_astro_core::constants::AU;
use periapse_astro_core::ephemeris::Ephemeris;
use periapse_astro_core::time::Span;
use periapse_astro_core::{Body, State};
use periapse_lambert::SimsFlanagan;

use super::model::Route;
use crate::bodies::Waypoint;
use crate::patched::{self, Leg};
use crate::{Error, Result};

/// A flight out to a distance from the Sun. It needs a [launcher](Self::launcher), an
/// [engine](Self::engine), a [craft](Self::craft) and at least one [route](Self::route).
#[derive(Clone, Debug)]
pub struct Plan {
    from: Waypoint,
    window: Span,
    pub(super) distance_au: f64,
    max_launch_v_inf: f64,
    thrust_n: f64,
    specific_impulse: f64,
    final_mass: f64,
    max_dv: f64,
    routes: Vec<Vec<Leg>>,
    pub(super) improve_within_days: f64,
}

/// An unpowered flyby on a [route](Plan::route).
#[derive(Clone, Debug)]
pub struct Flyby(Leg);

impl Flyby {
    /// Of `body`, after a leg of so many days.
    pub fn new(body: Waypoint, tof_days: RangeInclusive<f64>) -> Self {
        Self(Leg::new(body, tof_days))
    }

    /// Sets the lowest periapsis, in radii of the body. Default: 1.05.
    #[must_use]
    pub fn min_radii(mut self, radii: f64) -> Self {
        self.0.flyby.periapsis_radii = radii..=f64::INFINITY;
        self
    }
}

impl Plan {
    /// From a body, at some time in `window`, to this distance from the Sun.
    pub fn new(from: Waypoint, window: Span, distance_au: f64) -> Self {
        Self {
            from,
            window,
            distance_au,
            max_launch_v_inf: 0.0,
            thrust_n: 0.0,
            specific_impulse: 0.0,
            final_mass: 0.0,
            max_dv: 0.0,
            routes: Vec::new(),
            improve_within_days: f64::MAX,
        }
    }

    /// Sets the largest excess speed that the launcher gives.
    #[must_use]
    pub fn launcher(mut self, max_v_inf_km_s: f64) -> Self {
        self.max_launch_v_inf = max_v_inf_km_s;
        self
    }

    /// Sets the engine's full thrust and its specific impulse.
    #[must_use]
    pub fn engine(mut self, thrust_n: f64, specific_impulse_s: f64) -> Self {
        (self.thrust_n, self.specific_impulse) = (thrust_n, specific_impulse_s);
        self
    }

    /// Sets the mass on arrival, and the Δv of the largest tanks that are tried.
    #[must_use]
    pub fn craft(mut self, final_mass_kg: f64, max_dv_km_s: f64) -> Self {
        (self.final_mass, self.max_dv) = (final_mass_kg, max_dv_km_s);
        self
    }

    /// Adds a route: up to 8 flybys, and then a last leg of so many days. There may be 100 routes.
    #[must_use]
    pub fn route(
        mut self,
        flybys: impl IntoIterator<Item = Flyby>,
        last_tof_days: RangeInclusive<f64>,
    ) -> Self {
        let target = Waypoint::new(&format!("{} au", self.distance_au), 0.0, 0.0, Nowhere);
        let legs = flybys.into_iter().map(|flyby| flyby.0);
        (self.routes).push(legs.chain([Leg::new(target, last_tof_days)]).collect());
        self
    }

    /// Limits the duration of the improved flight. If no point of the fronts is so quick, the
    /// quickest of those sets the limit. Default: none.
    #[must_use]
    pub fn improve_within_days(mut self, days: f64) -> Self {
        self.improve_within_days = days;
        self
    }

    /// The routes, if the plan keeps every rule. `blame` words the error for the one that it breaks.
    pub(super) fn checked_routes(
        &self,
        blame: impl Fn(Place, Error) -> Error,
    ) -> Result<Vec<Route>> {
        let engine = SimsFlanagan::new(Body::SUN.mu, self.thrust_n, self.specific_impulse)
            .map_err(|cause| blame(Place::Craft, cause.into()))?;
        for (place, name, value) in [
            (Place::Craft, "the final mass", self.final_mass),
            (Place::Craft, "the largest Δv", self.max_dv),
            (Place::Target, "the distance", self.distance_au),
            (
                Place::Target,
                "the duration to improve",
                self.improve_within_days,
            ),
            (
                Place::Launcher,
                "the launch excess speed",
                self.max_launch_v_inf,
            ),
        ] {
            positive(name, value).map_err(|cause| blame(place, cause.into()))?;
        }
        let count = self.routes.len();
        that(
            (1..=100).contains(&count),
            "the number of routes",
            count as f64,
            "from 1 to 100",
        )
        .map_err(|cause| blame(Place::Routes, cause.into()))?;

        let route = |(index, legs): (usize, &Vec<Leg>)| {
            let itinerary = patched::Plan::new(self.from.clone(), self.window, legs.clone());
            check_flybys(itinerary.flyby_legs().len())
                .and_then(|()| itinerary.check())
                .map_err(|cause| blame(Place::Route(index), cause))?;
            Ok(Route {
                itinerary,
                engine,
                max_launch_v_inf: self.max_launch_v_inf,
                final_mass: self.final_mass,
                max_dv: self.max_dv,
                distance: self.distance_au * AU,
            })
        };
        self.routes.iter().enumerate().map(route).collect()
    }
}

/// Where in a plan a rule is broken.
pub(crate) enum Place {
    Launcher,
    Craft,
    Target,
    Routes,
    Route(usize),
}

/// Guidance seldom reaches every body of a longer route.
pub(super) fn check_flybys(count: usize) -> Result<()> {
    that(
        count <= 8,
        "the number of flybys",
        count as f64,
        "at most 8",
    )?;
    Ok(())
}

/// The path of the last leg's target, which is a distance and not a body.
struct Nowhere;

impl Ephemeris for Nowhere {
    fn span(&self) -> Span {
        Span::ALWAYS
    }

    fn state_unchecked(&self, _: f64) -> State {
        State::default()
    }
}
