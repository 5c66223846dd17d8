//! From throttles to rows, between which the thrust is linear in time in inertial axes.
//!
//! Each row's thrust is the throttle at the place that a trial step reaches. The step is then flown
//! under the linear thrust, so the rows are consistent however coarse they are.

use periapse_astro_core::{State, Vector3};

use super::design::Piece;
use super::route::{Ends, Route};
use crate::thrust::Row;

/// The rows of a piece.
const ROWS: u32 = 2;
/// The radians of a Runge-Kutta step, which is then good to about 10⁻¹⁴ of the distance.
const STEP: f64 = 0.004;
/// The halvings that find where a thruster comes on or goes off.
const HALVINGS: u32 = 48;

/// The position, the velocity and the mass.
type Point = nalgebra::SVector<f64, 7>;

struct Arc<'a> {
    route: &'a Route,
    throttle: Vector3<f64>,
    /// The thrusters that run.
    running: u32,
}

/// Shows `record` each row of leg `index`, and gives the last.
pub(crate) fn fly_leg(
    route: &Route,
    index: usize,
    ends: &Ends,
    (pieces, throttles): (&[Piece], &[[f64; 3]]),
    mut record: impl FnMut(Row),
) -> Row {
    let mut row = Row {
        leg: index,
        time: ends.times[0],
        state: ends.states[0],
        mass: ends.mass,
        thrust: Vector3::repeat(f64::NAN),
    };
    // Counted from the leg's start, which keeps the digits that a date would lose.
    let mut elapsed = 0.0;
    let running_at = |point: &Point| route.craft.engine.running(point.fixed_rows::<3>(0).norm());
    for (piece, throttle) in pieces.iter().zip(throttles) {
        let (mut point, throttle) = (point_of(&row), Vector3::from(*throttle));
        let mut arc = Arc {
            route,
            throttle,
            running: running_at(&point),
        };
        let whole = piece.seconds(&route.plan.legs[index], ends) / f64::from(ROWS);
        if std::mem::replace(&mut row.thrust, arc.thrust(&point)) != row.thrust {
            record(row);
        }
        for _ in 0..ROWS {
            let mut left = whole;
            // Twice at most, since no piece is long enough for more switches.
            for may_switch in [true, false] {
                let (mut step, mut trial) = (left, arc.trial(&point, left));
                let next = running_at(&trial);
                let switches = may_switch && next != arc.running && throttle != Vector3::zeros();
                if switches {
                    step = arc.switch(&point, left, running_at);
                    trial = arc.trial(&point, step);
                }
                let thrusts = [row.thrust, arc.thrust(&trial)];
                point = arc.cross(point, step, thrusts);
                (elapsed, left, arc.running) = (elapsed + step, left - step, next);
                row = Row {
                    time: ends.times[0] + elapsed,
                    state: State::new(point.fixed_rows::<3>(0), point.fixed_rows::<3>(3)),
                    mass: point[6],
                    thrust: thrusts[1],
                    ..row
                };
                record(row);
                if !switches {
                    break;
                }
                row.thrust = arc.thrust(&point);
                record(row);
            }
        }
    }
    row
}

fn point_of(
    Row {
        state: State { r, v },
        mass,
        ..
    }: &Row,
) -> Point {
    Point::from([r.x, r.y, r.z, v.x, v.y, v.z, *mass])
}

impl Arc<'_> {
    fn thrust(&self, point: &Point) -> Vector3<f64> {
        if self.throttle == Vector3::zeros() {
            return self.throttle;
        }
        let (r, v) = (point.fixed_rows::<3>(0), point.fixed_rows::<3>(3));
        let (radial, normal) = (r.normalize(), r.cross(&v).normalize());
        let [x, y, z] = self.throttle.into();
        let [full, _] = self.route.craft.engine.with_running(self.running, r.norm());
        (radial * x + normal.cross(&radial) * y + normal * z) * full
    }

    fn rates(&self, point: &Point, thrust: Vector3<f64>) -> Point {
        let (r, distance) = (point.fixed_rows::<3>(0), point.fixed_rows::<3>(0).norm());
        let a = thrust * (1e-3 / point[6]) - r * (self.route.plan.centre_mu / distance.powi(3));
        let [full, flow] = self
            .route
            .craft
            .engine
            .with_running(self.running.max(1), distance);
        Point::from([
            point[3],
            point[4],
            point[5],
            a.x,
            a.y,
            a.z,
            -thrust.norm() * flow / full,
        ])
    }

    /// Where the throttle would take the craft. The rows of a stored vector depend on this very step.
    fn trial(&self, point: &Point, seconds: f64) -> Point {
        runge_kutta(point, seconds, |_, point| {
            self.rates(point, self.thrust(point))
        })
    }

    /// The time within `seconds` at which the thrusters that run change.
    fn switch(&self, point: &Point, seconds: f64, running_at: impl Fn(&Point) -> u32) -> f64 {
        let (mut time, mut step) = (0.0, seconds);
        for _ in 0..HALVINGS {
            step /= 2.0;
            if running_at(&self.trial(point, time + step)) == self.running {
                time += step;
            }
        }
        time
    }

    fn cross(&self, mut point: Point, seconds: f64, [first, last]: [Vector3<f64>; 2]) -> Point {
        let (distance, speed) = (
            point.fixed_rows::<3>(0).norm(),
            point.fixed_rows::<3>(3).norm(),
        );
        let angle = seconds * speed.max((self.route.plan.centre_mu / distance).sqrt()) / distance;
        let steps = (angle / STEP).ceil().clamp(1.0, 200.0) as u32;
        for step in 0..steps {
            let thrust =
                |share: f64| first.lerp(&last, (f64::from(step) + share) / f64::from(steps));
            point = runge_kutta(&point, seconds / f64::from(steps), |share, point| {
                self.rates(point, thrust(share))
            });
        }
        point
    }
}

/// One classical step, whose `rates` take the share of it that has passed.
fn runge_kutta(point: &Point, step: f64, rates: impl Fn(f64, &Point) -> Point) -> Point {
    let first = rates(0.0, point) * step;
    let second = rates(0.5, &(point + first * 0.5)) * step;
    let third = rates(0.5, &(point + second * 0.5)) * step;
    let fourth = rates(1.0, &(point + third)) * step;
    point + (first + (second + third) * 2.0 + fourth) / 6.0
}
