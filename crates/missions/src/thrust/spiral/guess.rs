//! The first path of a spiral, by Q-law on a coarse mesh.

use std::f64::consts::TAU;

use periapse_astro_core::conic::Elements;
use periapse_astro_core::conic::generic::shape;
use periapse_astro_core::{Vector3, frame};
use periapse_dynamics::Craft;
use periapse_dynamics::force::{Point, Steering};
use periapse_dynamics::segment::{Node, Segment};

use super::motion::Winding;
use super::problem::{Path, Spiral, Step, eccentricity_of, widest_angle};

/// The law is followed until this share of its first distance is left. Nearer, it chatters.
const NEAR: f64 = 0.015;
/// Within this share of that distance, a Δv must bring it nearer by the second share of itself. A strong engine would
/// otherwise go round and round the target.
const LAST_PART: f64 = 0.15;
const LEAST_YIELD: f64 = 0.1;
/// The law is given up once it has come no nearer in so many revolutions of the mesh.
const PATIENCE: f64 = 25.0;
/// It may not raise the apoapsis far beyond the ends', to where the thrust is over this share of the gravity. To turn
/// a plane it would otherwise go out to nearly open orbits.
const STRONGEST: f64 = 0.02;
/// The most true revolutions. Their rows take 0.2 GB as text.
pub(crate) const MAX_REVOLUTIONS: f64 = 10_000.0;

impl Spiral<'_> {
    /// The path to the point at which Q-law came nearest to the target, if that is nearer than the start.
    pub fn guess(&self) -> Option<Path> {
        let mut steps = Vec::new();
        let (count, end) = self.steer(&mut |step| steps.push(step))?;
        steps.truncate(count);
        Some(Path { steps, end })
    }

    /// The seconds of that path.
    pub fn guessed_seconds(&self) -> Option<f64> {
        Some((self.steer(&mut |_| ())?.1.time() - self.from.time[0]).abs())
    }

    /// Shows `record` each step. Gives how many lead to the nearest point, and that point.
    fn steer(&self, record: &mut dyn FnMut(Step)) -> Option<(usize, Node)> {
        let (mu, sign) = (self.mu(), self.sign());
        let state = self
            .from
            .orbit
            .elements_near(&self.to.orbit)
            .to_state(mu)
            .ok()?;
        let mass = self.from.mass[0].midpoint(self.from.mass[1]);
        let mut node = Node::equinoctial(mu, &Craft::new(self.from.time[0], state, mass));
        // Far above the limit the penalty is nothing, and at an end that is on the limit it must not rule.
        let law = self.to.orbit.law(mu).lowest_periapsis(0.99 * self.lowest);
        let ends = [(self.from, self.to), (self.to, self.from)]
            .map(|(it, other)| it.orbit.elements_near(&other.orbit));
        let far = (STRONGEST * mu / self.drive.acceleration(mass)).sqrt();
        let highest = ends
            .iter()
            .filter_map(Elements::apoapsis)
            .fold(far, |most, it| most.max(2.0 * it));
        let first = law.remaining_dv(&state);
        // The nearest point so far: its distance, its steps and its node.
        let (mut count, mut nearest, mut swept) = (0, (first, 0, node), 0.0);
        while nearest.0 > NEAR * first
            && (node.longitude() - nearest.2.longitude()).abs() < PATIENCE * TAU
            && swept < 1.1 * MAX_REVOLUTIONS * TAU
            && node.mass() > 0.01 * mass
        {
            // A strong engine needs short segments too.
            let per_radian = self.drive.acceleration(node.mass()) * angular_rate(mu, &node).recip();
            let angle = sign
                * widest_angle(eccentricity_of(&node))
                    .min(first.min(node.state(mu).v.norm()) / (30.0 * per_radian));
            let mut middle = node;
            middle.0[5] += 0.5 * angle;
            let there = middle.state(mu);
            let at = Point::new(node.time(), there.r.into(), there.v.into(), node.mass());
            let (mut heading, along) = (Vector3::from(law.throttle(&at)), there.v.normalize());
            if shape::<f64>(mu, there.into()).apoapsis() > highest && heading.dot(&along) > 0.0 {
                heading = (heading - along * heading.dot(&along))
                    .try_normalize(0.0)
                    .unwrap_or_default();
            }
            let Ok(axes) = frame::rsw(&there) else { break };
            let throttle = axes.tr_mul(&heading) * sign;
            let segment = Segment::new(
                node,
                angle * self.compression(&node, 1.0, first),
                throttle.into(),
            );
            node = Winding::shooter(self.frame, self.drive.at(1.0), angle.abs(), Some(angle))
                .fly(&segment);
            record(Step { segment, angle });
            (count, swept) = (count + 1, swept + segment.length.abs());
            let spent = self.drive.dv(nearest.2.mass(), node.mass()).abs()
                * f64::from(nearest.0 < LAST_PART * first);
            match law.remaining_dv(&node.state(mu)) {
                left if left + LEAST_YIELD * spent < nearest.0 => nearest = (left, count, node),
                left if left.is_nan() || count > 1 << 20 => break,
                _ => {}
            }
        }
        (nearest.1 > 0).then_some((nearest.1, nearest.2))
    }
}

/// L̇ on the conic.
fn angular_rate(mu: f64, node: &Node) -> f64 {
    (mu * node.0[0].exp()).sqrt() / node.state(mu).r.norm_squared()
}
