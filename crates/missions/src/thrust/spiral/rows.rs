//! From a spiral's segments to rows, between which the thrust is linear in time.
//!
//! A row is at the middle of each segment, with its throttle, and at each edge of a shadow. The elements foretell
//! when and where the craft gets there, which fixes the row's thrust. The interval is then flown in
//! position and velocity, so the rows agree with one another however coarse they are.

use nalgebra::Rotation3;
use periapse_astro_core::internal::root;
use periapse_astro_core::simd::Vec3;
use periapse_astro_core::{Vector3, frame};
use periapse_dynamics::Craft;
use periapse_dynamics::force::{Force, Point};
use periapse_dynamics::integrate::RungeKutta;
use periapse_dynamics::segment::{Node, Segment};

use super::motion::Winding;
use super::orbit::unwrapped;
use super::problem::Spiral;
use crate::thrust::Row;

/// The places in an interval at which a shadow is looked for, when one is near.
const LOOKS: u32 = 4;

impl Spiral<'_> {
    pub(super) fn row_at(&self, node: &Node, throttle: Vector3<f64>) -> Row {
        let state = node.state(self.mu());
        let axes = frame::generic::rsw(state.r.into(), state.v.into()).map(Vector3::from);
        let thrust = (axes[0] * throttle.x + axes[1] * throttle.y + axes[2] * throttle.z)
            * self.drive.thrust;
        Row::new(
            self.frame
                .leave(&Craft::new(node.time(), state, node.mass())),
            self.frame.to_world(thrust),
        )
    }

    fn node_of(&self, row: &Row, near: f64) -> Node {
        let mut node = Node::equinoctial(self.mu(), &self.frame.enter(&row.craft()));
        node.0[5] = unwrapped(node.longitude(), near);
        node
    }

    /// Flies `segments` from `row`, which must be about at the start of the first. Shows `record` each row after
    /// that one, and gives the last with its node.
    pub(super) fn fly_rows(
        &self,
        mut row: Row,
        segments: &[Segment],
        record: &mut dyn FnMut(Row),
    ) -> (Row, Node) {
        let (world, shooter) = (
            self.frame.world,
            Winding::shooter(self.frame, self.drive.at(1.0), 0.0, None),
        );
        let (first, last) = (&segments[0], &segments[segments.len() - 1]);
        let between = segments
            .windows(2)
            .map(|it| (it[0].length.midpoint(it[1].length), it[1].throttle));
        let intervals = [(0.5 * first.length, first.throttle)]
            .into_iter()
            .chain(between);
        let (mut node, mut throttle) = (
            self.node_of(&row, first.start.longitude()),
            Vector3::from(first.throttle),
        );
        let (mut is_first, mut is_lit) = (true, world.daylight(row.time, &row.state.r) > 0.0);
        for (mut angle, next) in intervals.chain([(0.5 * last.length, last.throttle)]) {
            // A shadow may begin and end within one interval.
            for may_cut in [world.has_eclipses, world.has_eclipses, false] {
                let light = f64::from(is_lit);
                if std::mem::take(&mut is_first)
                    || row.is_on() != (throttle * light != Vector3::zeros())
                {
                    let thrust = self.row_at(&node, throttle * light).thrust;
                    if std::mem::replace(&mut row.thrust, thrust) != thrust {
                        record(row);
                    }
                }
                let next = Vector3::from(next);
                let foretell = |share: f64| {
                    let mean = throttle.lerp(&next, 0.5 * share) * light;
                    let there = shooter.fly(&Segment::new(node, angle * share, mean.into()));
                    self.row_at(&there, throttle.lerp(&next, share) * light)
                };
                let is_near =
                    may_cut && world.daylight(row.time, &row.state.r).abs() < 3.0 * angle.abs();
                let inside = |share: f64| {
                    let there = foretell(share);
                    world.daylight(there.time, &there.state.r) * (2.0 * light - 1.0)
                };
                let cut = is_near.then(|| first_fall(inside)).flatten();
                let share = cut.unwrap_or(1.0);
                row = self.cross(&row, &foretell(share));
                (node, throttle) = (
                    self.node_of(&row, node.longitude() + angle * share),
                    throttle.lerp(&next, share),
                );
                angle *= 1.0 - share;
                record(row);
                match cut {
                    Some(_) => is_lit = !is_lit,
                    None => break,
                }
            }
        }
        (row, node)
    }

    /// The row with the time and the thrust of `to`.
    fn cross(&self, from: &Row, to: &Row) -> Row {
        let (world, seconds) = (self.frame.world, to.time - from.time);
        let turned = |thrust: Vector3<f64>, time: f64| match world.spin {
            0.0 => thrust,
            spin => Rotation3::from_axis_angle(&Vector3::z_axis(), spin * time) * thrust,
        };
        let last = turned(to.thrust, -seconds);
        let rates = |time: f64, &[x, y, z, vx, vy, vz, mass]: &[f64; 7]| {
            let thrust = turned(from.thrust.lerp(&last, time / seconds), time) * 1e-3;
            let at = Point::new(
                from.time + time,
                Vec3::new(x, y, z),
                Vec3::new(vx, vy, vz),
                mass,
            );
            let a = Vector3::from(world.acceleration(&at)) + thrust / mass;
            [
                vx,
                vy,
                vz,
                a.x,
                a.y,
                a.z,
                -thrust.norm() / self.drive.exhaust_speed,
            ]
        };
        // One step of order eight is near rounding, and keeps the flight smooth in its inputs.
        let step = RungeKutta::dop853().fixed_step(2.0 * seconds.abs() + 1.0);
        let end = step.integrate(rates, 0.0, from.craft().to_array(), seconds);
        Row::new(
            Craft::from_array(to.time, &end.unwrap_or([f64::NAN; 7])),
            to.thrust,
        )
    }
}

/// The first share of an interval at which `inside` falls through zero.
fn first_fall(inside: impl Fn(f64) -> f64) -> Option<f64> {
    // The start is on the edge if that was just crossed.
    let mut before = (0.0, inside(0.0).max(1e-9));
    for look in 1..=LOOKS {
        let share = f64::from(look) / f64::from(LOOKS);
        let now = (share, inside(share));
        if now.1 < 0.0 {
            return Some(root::bracketed(&inside, before, now));
        }
        before = now;
    }
    None
}
