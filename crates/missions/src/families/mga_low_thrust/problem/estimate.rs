//! A cheap estimate of a route's cost, by a Lambert arc a leg. It chooses where descents start.

use periapse_astro_core::constants::DAY;
use periapse_astro_core::flyby::generic::turn_limited;
use periapse_astro_core::{State, Vector3};
use periapse_lambert::{Branch, Direction, Izzo, Transfer};
use periapse_optim::{Bounds, Problem};

use crate::Result;
use crate::families::mga_low_thrust::model::Route;
use crate::search::batch::{mjd2000_of, time_of};

const MAX_REVS: u32 = 3;

/// The Δv, km/s, of the launch date and each leg's stay and flight time, which `times` gives in turn.
/// `record` is shown each leg's excess velocities. Each leg takes the arc that is cheapest after the last.
pub(crate) fn estimate(
    route: &Route,
    mut times: impl Iterator<Item = f64>,
    mut record: impl FnMut([Vector3<f64>; 2]),
) -> Option<f64> {
    let (plan, mut dv, mut v_in) = (&route.plan, 0.0, Vector3::zeros());
    let launch = times.next()?;
    let mut time = time_of(launch);
    let beyond = |v_inf: Vector3<f64>, excess: Option<usize>| {
        (v_inf.norm() - excess.map_or(0.0, |it| route.ranges[it][1])).max(0.0)
    };
    for (index, at) in route.legs.iter().enumerate() {
        time += at.stay.and_then(|_| times.next()).unwrap_or(0.0) * DAY;
        let seconds = times.next()? * DAY;
        let (State { r, v }, to) = (
            route.locate(index, time),
            route.locate(index + 1, time + seconds),
        );
        let cost = |&[v_out, v_end]: &[Vector3<f64>; 2]| {
            let start = match at.flyby {
                Some(_) => {
                    let lowest = plan.legs[index - 1].flyby.periapsis_radii.start()
                        * plan.body(index).radius;
                    turn_limited(plan.body(index).mu, v_in.into(), v_out.into(), lowest).dv
                }
                // What a launcher or a chemical engine gives is not quite free.
                None => beyond(v_out, at.start) + 0.2 * v_out.norm(),
            };
            start + beyond(v_end, at.end)
        };
        let solver = Izzo::new(plan.centre_mu).direction(Direction::Normal(r.cross(&v)));
        let looped =
            (1..=MAX_REVS).flat_map(|revs| [Branch::ShortPeriod(revs), Branch::LongPeriod(revs)]);
        let arcs = [Branch::Direct]
            .into_iter()
            .chain(looped)
            .map_while(|branch| {
                let arc = solver
                    .branch(branch)
                    .solve(&Transfer::new(r, to.r, seconds))
                    .ok()?;
                Some([arc.v1 - v, arc.v2 - to.v])
            });
        let best = arcs.min_by(|a, b| cost(a).total_cmp(&cost(b)))?;
        dv += cost(&best);
        record(best);
        (time, v_in) = (time + seconds, best[1]);
    }
    // A km/s for each 1% by which the mission is too long.
    let late = plan
        .limits
        .max_duration_days
        .map_or(0.0, |most| (mjd2000_of(time) - launch) / most - 1.0);
    Some(dv + 100.0 * late.max(0.0))
}

/// [`estimate`] for a plan's first route, as a problem.
#[derive(Debug)]
pub(crate) struct Estimate {
    route: Route,
    bounds: Bounds,
}

impl Estimate {
    pub fn new(route: Route) -> Result<Self> {
        let bounds = Bounds::new(
            route
                .times()
                .map(|it| (route.ranges[it][0], route.ranges[it][1])),
        )?;
        Ok(Self { route, bounds })
    }
}

impl Problem for Estimate {
    fn bounds(&self) -> &Bounds {
        &self.bounds
    }

    fn evaluate(&self, x: &[f64], outputs: &mut [f64]) {
        outputs.fill(estimate(&self.route, x.iter().copied(), |_| ()).unwrap_or(f64::NAN));
    }
}
