//! The [search](crate::thrust::translunar) of the real Earth-Moon system, in the plane of the bicircular one.

use periapse_astro_core::constants::DAY;
use periapse_astro_core::time::Span;
use periapse_dynamics::three_body::{Bicircular, Origin, RotatingFrame};

use crate::families::lunar::model::flight::Row;
use crate::families::lunar::model::{EARTH, KM, KM_S, MODEL, MONTH, MOON, table, turned};
use crate::families::lunar::problem::low_thrust::LowThrust;
use crate::thrust::translunar::{Parking, Target, Transfer};
use crate::thrust::world::{Drive, World};
use crate::{Family, Job, Result, thrust};

/// The stored form of the best flight.
pub(super) fn search(mission: &LowThrust, job: &mut Job<'_>) -> Result<Vec<f64>> {
    let LowThrust {
        craft,
        parking,
        target,
        ..
    } = mission;
    let frame =
        RotatingFrame::new(MODEL.primaries(), KM, Bicircular::TIME_UNIT)?.origin(Origin::Primary);
    let transfer = Transfer {
        world: World::bicircular(&MODEL, &frame, [EARTH.radius * KM, MOON.radius * KM]),
        drive: Drive::new(craft.thrust_n, craft.specific_impulse_s),
        mass: craft.mass_kg,
        // The model repeats each month, so a launch is never held at an end of this.
        window: Span {
            start: 0.0,
            end: 4.0 * MONTH * frame.time_unit(),
        },
        parking: Parking {
            apsides: [parking.distance * KM; 2],
            inclination: 0.0,
            max_impulse: parking.max_impulse * KM_S * (1.0 - 1e-6),
        },
        target: Target::Orbit {
            apsides: [target.periapsis * KM, target.apoapsis * KM],
            inclination: Some(0.0),
        },
        max_seconds: mission.max_days * DAY * (1.0 - 1e-9),
        coast: 0.0,
    };
    let planar = |row: &thrust::Row| {
        let (time, state) = frame.to_rotating(row.time, &row.state).ok()?;
        let throttle = turned([row.thrust.x, row.thrust.y], -time).map(|it| it / craft.thrust_n);
        Some(Row {
            time,
            state,
            mass: row.mass / craft.mass_kg,
            throttle,
        })
    };
    transfer.search(job, |rows| {
        let x = table::values(&rows.iter().map(planar).collect::<Option<Vec<_>>>()?);
        mission.can_fly(&x).then_some(x)
    })
}
