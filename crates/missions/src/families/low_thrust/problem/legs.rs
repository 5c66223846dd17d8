//! A flight as a programme for multiple shooting, with one arc a leg:
//!
//!   minimise    c ln(launch mass / final mass)
//!   subject to  each leg ends at its body with the next flyby's excess velocity, and the last at the distance
//!               ‖v∞‖ at launch ≤ the launcher's limit,   Σ days ≤ the limit on the duration
//!
//! Throttles are fixed in inertial axes, as the stored vector's impulses are.

use periapse_astro_core::constants::DAY;
use periapse_astro_core::{State, Vector3, flyby};
use periapse_dynamics::Craft;
use periapse_dynamics::force::PointMass;
use periapse_dynamics::integrate::RungeKutta;
use periapse_dynamics::segment::{Cowell, Motion, Node, Segment, Shooter};

use super::transcription::{Block, LAUNCH, SEGMENTS, decode, recut};
use crate::families::low_thrust::model::Route;
use crate::patched::spheres::Sphere;
use crate::search::batch::{mjd2000_of, time_of};
use crate::thrust::shooting::{Arc, Arcs, Design, Ends, FREE, Piece};

/// As tight as rounding allows: a leg of 10⁹ km must end within the verifier's 1 km.
const INTEGRATOR: RungeKutta = RungeKutta::dop853().tolerance(1e-15);
/// The km/s in which the objective and the defects are measured.
pub(crate) const SPEED: f64 = 10.0;
/// The longest step of the shooter, in radians of a circular orbit, and the most steps of a segment.
const STEP: (f64, f64) = (0.1, 40.0);
/// A coast is cut into segments this many times longer than a burn.
const COAST: f64 = 4.0;
/// The change of a flyby's angle, or of the logarithm of its periapsis, that counts as a step of one.
const FLYBY_UNIT: f64 = 2.0;
/// How many times longer the step of a slack is, so that it follows its constraint freely.
const SLACK_UNIT: f64 = 10.0;

/// Where a leg's variables are among the parameters.
struct Layout {
    days: usize,
    /// The first of three.
    v_inf: usize,
    /// The logarithm of the periapsis, and then the plane angle.
    flyby: Option<usize>,
    mass: usize,
    steps: u32,
}

pub(crate) struct Legs<'a> {
    route: &'a Route,
    layouts: Vec<Layout>,
    /// The first of three, for the direction in which the flight ends.
    heading: usize,
    /// Slacks, whose ranges are the limits.
    launch_speed: usize,
    duration: usize,
    /// Whether a leg's end is found by [`INTEGRATOR`].
    pub is_exact: bool,
}

impl<'a> Legs<'a> {
    /// The programme about the stored vector `point`, for a flight of at most `most_days`.
    pub fn lay(route: &'a Route, point: &[f64], most_days: f64) -> Option<(Self, Design)> {
        let (plan, flight) = (&route.itinerary, decode(route, point).ok()?);
        let (mut design, exhaust) = (Design::default(), route.engine.exhaust_speed() / SPEED);
        (design.mesh.exhaust, design.mesh.weights) = (exhaust, [exhaust, 0.0]);
        let arcs: Vec<_> = (0..plan.legs.len()).collect();
        let distance = |index: usize| match flight.legs.get(index) {
            Some(leg) => plan
                .body(index)
                .ephemeris
                .state_unchecked(leg.time)
                .r
                .norm(),
            None => route.distance,
        };
        let radian = |index: usize| radian_at(route, distance(index));
        let window = [plan.window.start, plan.window.end].map(mjd2000_of);
        design.add(point[LAUNCH], window, radian(0) / DAY, &arcs);

        let (mut layouts, mut mass) = (Vec::new(), flight.launch_mass);
        for (index, (leg, block)) in flight.legs.iter().zip(Block::all(route)).enumerate() {
            let (meeting, rule) = (&arcs[index.saturating_sub(1)..=index], &plan.legs[index]);
            let range = rule.tof_days.clone().into_inner().into();
            let reach = radian(index + 1).min(leg.days * DAY);
            let days = design.add(leg.days, range, reach / DAY, &arcs[index..]);
            for &part in &point[block.v_inf.clone()] {
                design.add(part, FREE, SPEED, meeting);
            }
            let flyby = (index > 0).then(|| {
                let (body, radii) = (
                    plan.body(index),
                    &plan.legs[index - 1].flyby.periapsis_radii,
                );
                let highest = Sphere::of(plan, index).highest_periapsis(body, distance(index));
                let lowest = radii.start().ln();
                let range = [lowest, lowest.max(highest.ln() - body.radius.ln())];
                let first = design.add(point[block.log_periapsis], range, FLYBY_UNIT, &[index]);
                design.add(point[block.plane_angle], FREE, FLYBY_UNIT, &[index]);
                first
            });
            let range = [route.final_mass, f64::INFINITY];
            layouts.push(Layout {
                days,
                v_inf: days + 1,
                flyby,
                mass: design.add(mass, range, 3.0 * mass / exhaust, meeting),
                steps: STEP.1 as u32 / 4,
            });
            mass -= route.engine.propellant(&leg.segments);

            let piece = |it: &periapse_lambert::Segment| Piece {
                share: it.duration / (leg.days * DAY),
                is_free: true,
            };
            let r = (SPEED * reach).recip();
            let v = f64::from(index + 1 < arcs.len()) / SPEED;
            design.mesh.arcs.push(Arc {
                pieces: leg.segments.iter().map(piece).collect(),
                scales: [r, r, r, v, v, v, exhaust / mass, 0.0],
                floor: None,
            });
            let throttles = leg.segments.iter().map(|it| it.throttle.cap_magnitude(1.0));
            design.x.controls.extend(throttles.map(<[f64; 3]>::from));
        }
        let heading = design.x.parameters.len();
        for _ in 0..3 {
            design.add(1.0, FREE, SLACK_UNIT, &arcs[arcs.len() - 1..]);
        }
        let (speed, days) = (
            flight.legs[0].v_out.norm(),
            flight.legs.iter().map(|it| it.days),
        );
        let mut legs = Self {
            route,
            layouts,
            heading,
            launch_speed: design.add(
                speed,
                [0.0, route.max_launch_v_inf],
                SLACK_UNIT * SPEED,
                &[],
            ),
            duration: design.add(
                days.sum(),
                [0.0, most_days],
                SLACK_UNIT * crossing_days(route),
                &[],
            ),
            is_exact: false,
        };
        let flown = design.fly(&legs);
        let end = flown.last()?.arrival.craft().state.r.normalize();
        design.x.parameters[heading..heading + 3].copy_from_slice(end.as_slice());
        for (layout, arc) in legs.layouts.iter_mut().zip(&flown) {
            let widest = angles(route, &arc.segments, &arc.arrival).fold(0.0, f64::max);
            layout.steps = (widest / STEP.0).ceil().clamp(2.0, STEP.1) as u32;
        }
        Some((legs, design))
    }

    /// Writes `design` into `point`. If `is_recut`, its segments become shortest where the engine runs and the
    /// path turns.
    pub fn store(&self, design: &Design, point: &mut [f64], is_recut: bool) {
        let (parameters, exhaust) = (&design.x.parameters, self.route.engine.exhaust_speed());
        point[LAUNCH] = parameters[LAUNCH];
        for (index, (at, arc)) in self.layouts.iter().zip(design.fly(self)).enumerate() {
            let block = Block::of(index);
            point[block.days] = parameters[at.days];
            point[block.v_inf.clone()].copy_from_slice(&parameters[at.v_inf..at.v_inf + 3]);
            if let Some(first) = at.flyby {
                point[block.log_periapsis] = parameters[first];
                point[block.plane_angle] = parameters[first + 1];
            }
            let throttle = |number: usize| Vector3::from(arc.segments[number].throttle);
            for (number, segment) in arc.segments.iter().enumerate() {
                let burnt =
                    self.route.engine.mass_flow() * segment.length * throttle(number).norm();
                let dv = -exhaust * (-burnt / segment.start.mass()).ln_1p();
                let impulse = throttle(number).try_normalize(0.0).unwrap_or_default() * dv;
                point[block.impulse(number)].copy_from_slice(impulse.as_slice());
            }
            if is_recut {
                let angles = angles(self.route, &arc.segments, &arc.arrival);
                let old = angles.enumerate().map(|(number, angle)| {
                    // The neighbours of a burn are cut as finely, so that it can move.
                    let mut near = number.saturating_sub(1)..SEGMENTS.min(number + 2);
                    let burns = near.any(|it| throttle(it).norm() > 0.01);
                    let impulse = Vector3::from_column_slice(&point[block.impulse(number)]);
                    let weight = if burns { angle } else { angle / COAST };
                    (weight, impulse, point[block.share(number)])
                });
                let old: Vec<_> = old.collect();
                recut(&old, &block, point);
            }
        }
    }

    fn motion(&self) -> Cowell<[f64; 2], PointMass> {
        let (engine, mu) = (self.route.engine, self.route.itinerary.centre_mu);
        let newtons = 1e3 * engine.mass_flow() * engine.exhaust_speed();
        Cowell::new([newtons, engine.mass_flow()], PointMass::new(mu))
    }

    /// The craft as it reaches the first body of leg `index`, or as it leaves.
    fn at_body(&self, index: usize, parameters: &[f64], is_leaving: bool) -> Node {
        let (at, body) = (&self.layouts[index], self.route.itinerary.body(index));
        let time = (self.layouts[..index].iter()).fold(time_of(parameters[LAUNCH]), |time, it| {
            time + parameters[it.days] * DAY
        });
        let State { r, v } = body.ephemeris.state_unchecked(time);
        let mut v_inf = vector(parameters, at.v_inf);
        if let Some(first) = at.flyby.filter(|_| is_leaving) {
            let (periapsis, angle) = (body.radius * parameters[first].exp(), parameters[first + 1]);
            v_inf =
                flyby::generic::unpowered(body.mu, v_inf.into(), v.into(), periapsis, angle).into();
        }
        Node::cartesian(&Craft::new(
            time,
            State::new(r, v + v_inf),
            parameters[at.mass],
        ))
    }
}

fn vector(parameters: &[f64], first: usize) -> Vector3<f64> {
    Vector3::from_column_slice(&parameters[first..first + 3])
}

/// The scale of the duration: the days to the distance at [`SPEED`].
fn crossing_days(route: &Route) -> f64 {
    route.distance / SPEED / DAY
}

/// The seconds of a radian of the circular orbit at `distance`.
fn radian_at(route: &Route, distance: f64) -> f64 {
    (distance.powi(3) / route.itinerary.centre_mu).sqrt()
}

/// The length of each segment, in radians of the circular orbit at its nearer end.
fn angles<'a>(
    route: &'a Route,
    segments: &'a [Segment],
    end: &'a Node,
) -> impl Iterator<Item = f64> {
    let ends = segments[1..].iter().map(|it| &it.start).chain([end]);
    segments.iter().zip(ends).map(|(segment, end)| {
        let [from, to] = [&segment.start, end].map(|it| vector(&it.0, 0).norm());
        segment.length / radian_at(route, from.min(to))
    })
}

impl Arcs for Legs<'_> {
    type Motion = Cowell<[f64; 2], PointMass>;

    fn shooter(&self, arc: usize) -> Shooter<Self::Motion> {
        Shooter::new(self.motion(), self.layouts[arc].steps)
    }

    fn ends(&self, arc: usize, parameters: &[f64]) -> Ends {
        let end = if arc + 1 < self.layouts.len() {
            self.at_body(arc + 1, parameters, false)
        } else {
            let r = vector(parameters, self.heading).normalize() * self.route.distance;
            Node([r.x, r.y, r.z, 0.0, 0.0, 0.0, self.route.final_mass, 0.0])
        };
        Ends {
            start: self.at_body(arc, parameters, true),
            end,
            length: parameters[self.layouts[arc].days] * DAY,
        }
    }

    fn arrival(&self, _: usize, segments: &[Segment]) -> Option<Node> {
        let cross = |node: [f64; 8], segment: &Segment| {
            let u = Vector3::from(segment.throttle);
            let (motion, throttle) = (self.motion(), [u.x, u.y, u.z, u.norm()]);
            let rates = |_, node: &[f64; 8]| motion.rates(node, &throttle, 1.0);
            INTEGRATOR.integrate(rates, 0.0, node, segment.length)
        };
        let fly = || segments.iter().try_fold(segments[0].start.0, cross);
        self.is_exact.then(|| Node(fly().unwrap_or([f64::NAN; 8])))
    }

    fn equalities(&self, parameters: &[f64]) -> Vec<f64> {
        let speed = vector(parameters, self.layouts[0].v_inf).norm();
        let days: f64 = self.layouts.iter().map(|it| parameters[it.days]).sum();
        vec![
            (speed - parameters[self.launch_speed]) / SPEED,
            (days - parameters[self.duration]) / crossing_days(self.route),
        ]
    }
}
