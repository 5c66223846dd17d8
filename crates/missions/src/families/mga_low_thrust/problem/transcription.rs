//! A design as a programme, by shooting each leg from its start.
//!
//! With e for the six equinoctial elements, and φ for where a leg's flight ends:
//!
//!   minimise    w_m ln(1 / the final mass) + w_t (the days)
//!   subject to  S (e(φ) − e(the leg's target)) = 0           for each leg
//!               (c/v) ln(its last mass / the next's first) = 0
//!               (a date − the variable that holds it in range) / (the days of a radian) = 0
//!
//! Each line is scaled to about the Δv that would mend it, over the speed v of a circular orbit. For the mass
//! that takes the exhaust speed c.
//!
//! The derivatives by the throttles come from one sweep back through each leg's segments. Those of
//! the ends by the parameters, which pass through ephemerides and launchers' tables, are differences.

use nalgebra::{DVector, SMatrix, SVector};
use periapse_astro_core::constants::DAY;
use periapse_dynamics::Craft;
use periapse_dynamics::segment::{Gauss, Jacobian, Node, Segment, Shooter};
use periapse_optim::scp::{Control, Iterate, Linearisation, Parameter, Programme};

use crate::families::mga_low_thrust::model::{Design, Ends, Engine, Phase, Piece, Route, fly_leg};
use crate::search::batch::mjd2000_of;
use crate::thrust::spiral::unwrapped;

/// The equalities of a leg.
const ROWS: usize = 7;
/// S for ln p, f, g, h and k. On a circle, a Δv changes the first three by 2 Δv/v, and the others by Δv/2v.
const SCALES: [f64; 5] = [0.5, 0.5, 0.5, 2.0, 2.0];
/// A step of one in an excess velocity, as a share of v: about what turns one orbit into its neighbour's.
const EXCESS_UNIT: f64 = 0.3;
/// The scaled step of a difference.
const STEP: f64 = 1e-7;
/// In a search for the least time, the weight of the mass. It keeps a leg with time to spare from waste.
const MASS_WEIGHT: f64 = 1e-3;

/// How a leg is flown for its value. Its derivatives are always those of the elements.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Fidelity {
    /// In elements, with so many steps a segment.
    Elements(u32),
    /// As the rows of the result.
    Rows,
}

pub(crate) struct Transcription<'a> {
    route: &'a Route,
    mesh: &'a [Vec<Piece>],
    fidelity: Fidelity,
    shooter: Shooter<Gauss<&'a Engine>>,
    /// The longitude that each leg is to sweep, which picks its number of revolutions.
    pub sweeps: Vec<f64>,
    row_scales: Vec<SVector<f64, ROWS>>,
    /// The days in which the fastest body goes a radian.
    days: f64,
    /// Of the logarithm of the mass, and of the days.
    weights: [f64; 2],
    /// Of the point last evaluated.
    pub segments: Vec<Segment>,
    pub arrivals: Vec<Node>,
    jacobians: Vec<Jacobian>,
}

type Column = SVector<f64, ROWS>;

impl<'a> Transcription<'a> {
    pub fn new(route: &'a Route, design: &'a Design, sweeps: &[f64], fidelity: Fidelity) -> Self {
        let (mu, engine) = (route.plan.centre_mu, &route.craft.engine);
        let ends = route.ends(&design.x.parameters);
        let nearest = ends
            .iter()
            .flat_map(|it| it.states)
            .map(|it| it.r.norm())
            .fold(f64::MAX, f64::min);
        let of_mass = engine.exhaust_speed() / route.speed;
        let thrust = engine.performance(mu / route.speed.powi(2))[0];
        let of_days = 1e-3 * thrust / route.heaviest() * DAY / route.speed;
        // A change of period moves the last longitude in proportion to the sweep.
        let [a, b, c, d, e] = SCALES;
        let scales =
            |sweep: &f64| Column::from([a, b, c, d, e, 1.0 / (2.0 + sweep.abs()), of_mass]);
        let steps = match fidelity {
            Fidelity::Elements(steps) => steps,
            Fidelity::Rows => 1,
        };
        Self {
            route,
            mesh: &design.mesh,
            fidelity,
            shooter: Shooter::new(Gauss::new(mu, engine), steps),
            sweeps: sweeps.to_vec(),
            row_scales: sweeps.iter().map(scales).collect(),
            days: (nearest.powi(3) / mu).sqrt() / DAY,
            weights: if route.craft.is_timed {
                [MASS_WEIGHT * of_mass, of_days]
            } else {
                [of_mass, 0.0]
            },
            segments: Vec::new(),
            arrivals: Vec::new(),
            jacobians: Vec::new(),
        }
    }

    /// The nodes at which a leg starts and must end, so many revolutions on as its sweep says.
    fn nodes(&self, leg: usize, ends: &Ends) -> [Node; 2] {
        let craft = |end: usize| Craft::new(ends.times[end], ends.states[end], ends.mass);
        let [start, mut target] =
            [0, 1].map(|end| Node::equinoctial(self.route.plan.centre_mu, &craft(end)));
        target.0[5] = unwrapped(target.longitude(), start.longitude() + self.sweeps[leg]);
        [start, target]
    }

    /// f and h, if the legs were to end at `arrivals`.
    fn values(
        &self,
        parameters: &[f64],
        ends: &[Ends],
        targets: &[Node],
        arrivals: &[Node],
    ) -> (f64, DVector<f64>) {
        let (mut h, mut spent) = (Vec::new(), -ends[0].mass.ln());
        for (leg, own) in ends.iter().enumerate() {
            let mut miss = column(&arrivals[leg]) - column(&targets[leg]);
            let left = arrivals[leg].mass().ln() - own.burnt;
            miss[6] = ends.get(leg + 1).map_or(0.0, |next| left - next.mass.ln());
            spent += own.mass.ln() - left;
            h.extend(&miss.component_mul(&self.row_scales[leg]));
        }
        let date = |leg: usize| mjd2000_of(ends[leg].times[1]);
        let days = date(ends.len() - 1) - parameters[0];
        let dates = (self.route.legs.iter().enumerate())
            .filter_map(|(leg, at)| Some(date(leg) - parameters[at.date?]));
        h.extend(
            dates
                .chain(self.route.duration.map(|it| days - parameters[it]))
                .map(|it| it / self.days),
        );
        (self.weights[0] * spent + self.weights[1] * days, h.into())
    }

    /// The change of a parameter that counts as a step of one.
    pub fn units(&self, parameters: &[f64]) -> Vec<f64> {
        let (route, mut units) = (self.route, vec![self.days; parameters.len()]);
        for at in &route.legs {
            for first in [at.start, at.end].into_iter().flatten() {
                let angle = EXCESS_UNIT * route.speed / parameters[first].max(0.1 * route.speed);
                units[first..first + 3].copy_from_slice(&[EXCESS_UNIT * route.speed, angle, angle]);
            }
            at.flyby.inspect(|&first| units[first..first + 2].fill(2.0));
            at.mass
                .inspect(|&it| units[it] = route.speed / route.craft.engine.exhaust_speed());
        }
        units
    }
}

/// The elements and the mass.
fn column(node: &Node) -> Column {
    Column::from_column_slice(&node.0[..ROWS])
}

impl Programme<ROWS> for Transcription<'_> {
    fn evaluate(&mut self, x: &Iterate) -> (f64, DVector<f64>) {
        let (route, mut throttles) = (self.route, &x.controls[..]);
        let (ends, mut targets) = (route.ends(&x.parameters), Vec::new());
        self.segments.clear();
        self.arrivals.clear();
        for (leg, (own, pieces)) in ends.iter().zip(self.mesh).enumerate() {
            let [mut node, target] = self.nodes(leg, own);
            let throttles = throttles.split_off(..pieces.len()).unwrap_or_default();
            for (piece, &throttle) in pieces.iter().zip(throttles) {
                let segment =
                    Segment::new(node, piece.seconds(&route.plan.legs[leg], own), throttle);
                node = self.shooter.fly(&segment);
                self.segments.push(segment);
            }
            if self.fidelity == Fidelity::Rows {
                let (last, longitude) = (
                    fly_leg(route, leg, own, (pieces, throttles), |_| ()),
                    node.longitude(),
                );
                node = Node::equinoctial(route.plan.centre_mu, &last.craft());
                node.0[5] = unwrapped(node.longitude(), longitude);
            }
            self.arrivals.push(node);
            targets.push(target);
        }
        self.values(&x.parameters, &ends, &targets, &self.arrivals)
    }

    fn linearise(&mut self, x: &Iterate, out: &mut Linearisation<ROWS>) {
        let (route, ends) = (self.route, self.route.ends(&x.parameters));
        self.shooter.linearise(&self.segments, &mut self.jacobians);
        out.controls.clear();
        // For each leg, from the last: the derivatives of its end by its start, and by its time.
        let (mut sensitivities, mut last) = (Vec::new(), self.segments.len());
        for (leg, pieces) in self.mesh.iter().enumerate().rev() {
            let (mut by_node, mut by_time) = (SMatrix::<f64, 7, 7>::identity(), Column::zeros());
            let (mut scales, mass) = (self.row_scales[leg], self.arrivals[leg].mass());
            scales[6] *= f64::from(leg + 1 < self.mesh.len()) / mass;
            for piece in pieces.iter().rev() {
                last -= 1;
                let (jacobian, segment) = (&self.jacobians[last], &self.segments[last]);
                let is_free = f64::from(piece.phase == Phase::Thrust);
                let columns = by_node * jacobian.by_throttle.fixed_rows::<ROWS>(0) * is_free;
                // The Δv that the segment could give, so that the trust region does not depend on the mesh.
                let capacity =
                    -jacobian.by_throttle[(6, 3)] / segment.start.mass() * self.row_scales[leg][6];
                out.controls.push(Control {
                    gradient: columns.row(6).transpose() * (-self.weights[0] / mass),
                    columns: SMatrix::from_diagonal(&scales) * columns,
                    first_row: ROWS * leg,
                    weight: capacity.max(1e-12),
                });
                by_time +=
                    by_node * jacobian.by_length.fixed_rows::<ROWS>(0) * (piece.share * is_free);
                by_node *= jacobian.by_start.fixed_view::<ROWS, ROWS>(0, 0);
            }
            sensitivities.push((by_node, by_time));
        }
        out.controls.reverse();
        sensitivities.reverse();

        let nodes: Vec<_> = ends
            .iter()
            .enumerate()
            .map(|(leg, own)| self.nodes(leg, own))
            .collect();
        self.sweeps = nodes
            .iter()
            .map(|[start, target]| target.longitude() - start.longitude())
            .collect();
        let targets: Vec<_> = nodes.iter().map(|it| it[1]).collect();
        let (f, h) = self.values(&x.parameters, &ends, &targets, &self.arrivals);
        out.parameters.clear();
        for (index, (unit, &range)) in self
            .units(&x.parameters)
            .into_iter()
            .zip(&route.ranges)
            .enumerate()
        {
            let mut by = Parameter {
                gradient: 0.0,
                column: Vec::new(),
                range,
                weight: unit.powi(-2),
            };
            if range[0] < range[1] {
                let mut parameters = x.parameters.clone();
                let step = STEP * unit.copysign(range[1] - parameters[index] - STEP * unit);
                parameters[index] += step;
                let (moved, mut targets, mut arrivals) = (
                    route.ends(&parameters),
                    targets.clone(),
                    self.arrivals.clone(),
                );
                for (leg, (by_node, by_time)) in sensitivities.iter().enumerate() {
                    let (mut now, span) = (self.nodes(leg, &moved[leg]), |it: &Ends| {
                        it.times[1] - it.times[0]
                    });
                    for (now, before) in now.iter_mut().zip(nodes[leg]) {
                        now.0[5] = unwrapped(now.longitude(), before.longitude());
                    }
                    let change = by_node * (column(&now[0]) - column(&nodes[leg][0]))
                        + by_time * (span(&moved[leg]) - span(&ends[leg]));
                    targets[leg] = now[1];
                    (arrivals[leg].0.iter_mut().zip(&change))
                        .for_each(|(value, change)| *value += change);
                }
                let (moved_f, moved_h) = self.values(&parameters, &moved, &targets, &arrivals);
                let column = (moved_h - &h) / step;
                by.gradient = (moved_f - f) / step;
                by.column
                    .extend(column.iter().copied().enumerate().filter(|it| it.1 != 0.0));
            }
            out.parameters.push(by);
        }
    }
}
