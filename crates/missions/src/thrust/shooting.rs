//! Multiple shooting, as a programme for successive convex programming.
//!
//! A flight is a chain of arcs, and an arc a chain of segments of constant throttle. The parameters p give each
//! arc its start xₖ, its length and the node yₖ at which it must end. With φₖ for where it does end:
//!
//!   minimise    Σ (w_m ln(mass of xₖ / mass of φₖ) + w_t (time of φₖ − time of xₖ)) + prices · p
//!   subject to  Sₖ (φₖ − yₖ) = 0,   the least clearance along each arc ≥ 0
//!
//! The scales Sₖ turn a defect into about the Δv that would mend it, and that and the objective are measured in
//! one reference speed. The derivatives come from one sweep back through each arc's segments. Those of the ends
//! by p, which pass through ephemerides and changes of frame, are differences.

use nalgebra::{DVector, SMatrix, SVector};
use periapse_astro_core::simd::{Dual, Real};
use periapse_dynamics::segment::{Motion, Node, Segment, Shooter};
use periapse_optim::scp::{Control, Descent, Iterate, Linearisation, Parameter, Programme};
use rayon::prelude::*;

/// An arc's equalities: the eight defects, and the clearance less its slack.
const ROWS: usize = 9;
const CLEARANCE: usize = 8;
/// The objective's place below those.
const OBJECTIVE: usize = ROWS;
/// The step of a difference, in a variable's unit.
const STEP: f64 = 1e-7;
/// Newton's steps alone can close a violation below this.
const NEARLY: f64 = 0.05;
/// With fewer segments than this, a flight is not worth sharing among threads.
const SHARED: usize = 3000;
pub(crate) const FREE: [f64; 2] = [f64::NEG_INFINITY, f64::INFINITY];

type Adjoint = SMatrix<f64, { ROWS + 1 }, 8>;
type Column = SVector<f64, { ROWS + 1 }>;

/// What a kind of flight adds to its [`Mesh`].
pub(crate) trait Arcs: Sync {
    type Motion: Motion;

    fn shooter(&self, arc: usize) -> Shooter<Self::Motion>;

    fn ends(&self, arc: usize, parameters: &[f64]) -> Ends;

    /// What must not be negative at any node of an arc that has a [`Floor`].
    fn clearance<R: Real>(&self, _arc: usize, node: &[R; 8]) -> R {
        node[0].constant(0.0)
    }

    /// Where an arc ends by a finer model than the shooter's, whose derivatives serve for it.
    fn arrival(&self, _arc: usize, _segments: &[Segment]) -> Option<Node> {
        None
    }

    /// Any further equalities, in the parameters alone.
    fn equalities(&self, _parameters: &[f64]) -> Vec<f64> {
        Vec::new()
    }
}

pub(crate) struct Ends {
    pub start: Node,
    pub end: Node,
    pub length: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct Variable {
    pub range: [f64; 2],
    /// The change that counts as a step of one.
    pub unit: f64,
    /// What each unit of it adds to the objective.
    pub price: f64,
    /// Those whose [`Ends`] it moves.
    pub arcs: Vec<usize>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Piece {
    /// Of its arc's length.
    pub share: f64,
    /// Whether its throttle may change.
    pub is_free: bool,
}

/// The least of the clearances c is taken smoothly, as −σ ln mean exp(−c/σ). Above zero it levels off at
/// 10 σ, so that a floor which is far away does not hold a step back.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Floor {
    /// σ.
    pub softness: f64,
    pub scale: f64,
}

impl Floor {
    /// The scaled constraint at this least clearance, and its slope.
    fn at(&self, least: f64) -> [f64; 2] {
        let level = 10.0 * self.softness;
        let slope = (-least.max(0.0) / level).exp();
        [least.min(0.0) + level * (1.0 - slope), slope].map(|it| it * self.scale)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Arc {
    pub pieces: Vec<Piece>,
    pub scales: [f64; 8],
    pub floor: Option<Floor>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Mesh {
    pub arcs: Vec<Arc>,
    pub variables: Vec<Variable>,
    /// w_m and w_t.
    pub weights: [f64; 2],
    /// The exhaust speed over the reference speed.
    pub exhaust: f64,
}

/// A mesh, and a point on it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Design {
    pub mesh: Mesh,
    pub x: Iterate,
}

impl Design {
    /// Adds a variable, and gives its index.
    pub fn add(&mut self, value: f64, range: [f64; 2], unit: f64, arcs: &[usize]) -> usize {
        self.x.parameters.push(value.max(range[0]).min(range[1]));
        self.mesh.variables.push(Variable {
            range,
            unit,
            price: 0.0,
            arcs: arcs.to_vec(),
        });
        self.mesh.variables.len() - 1
    }

    /// Keeps a variable as it is.
    pub fn hold(&mut self, index: usize) {
        let variable = &mut self.mesh.variables[index];
        (variable.range, variable.unit) = ([self.x.parameters[index]; 2], 1.0);
    }

    /// Adds the node between `arc` and the one before, whose defect of `reach` counts as a step of one. Gives the
    /// index of its first variable.
    pub fn add_node(&mut self, node: Node, arc: usize, reach: f64) -> usize {
        for (value, scale) in node.0.into_iter().zip(self.mesh.arcs[arc - 1].scales) {
            self.add(value, FREE, reach / scale, &[arc - 1, arc]);
        }
        self.mesh.variables.len() - 8
    }

    /// Lends the programme of this design to `work`, which may move the point.
    pub fn with<A: Arcs, T>(
        &mut self,
        arcs: &A,
        work: impl FnOnce(&mut Shooting<'_, A>, &mut Iterate) -> T,
    ) -> T {
        let outcome = work(
            &mut Shooting::new(arcs, &self.mesh, &mut self.x),
            &mut self.x,
        );
        self.x.parameters.truncate(self.mesh.variables.len());
        outcome
    }

    /// A descent to `tolerance` in at most `limit` evaluations, and then Newton's steps to a violation of `closed`.
    pub fn descend(
        &mut self,
        arcs: &impl Arcs,
        descent: &mut Descent,
        (tolerance, limit): (f64, u64),
        closed: f64,
    ) -> Outcome {
        self.with(arcs, |programme, x| {
            let report = descent.run(programme, x, tolerance, limit);
            let violation = match report.violation < NEARLY {
                true => Descent::restore(programme, x, closed),
                false => report.violation,
            };
            Outcome {
                objective: programme.evaluate(x).0,
                violation,
                evaluations: report.evaluations,
            }
        })
    }

    /// Each arc, flown.
    pub fn fly(&self, arcs: &impl Arcs) -> Vec<Flown> {
        fly(arcs, &self.mesh, &self.x)
    }
}

/// How a descent ended.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Outcome {
    pub objective: f64,
    pub violation: f64,
    pub evaluations: u64,
}

/// The node whose first variable is `first`.
pub(crate) fn node_at(parameters: &[f64], first: usize) -> Node {
    Node(std::array::from_fn(|index| parameters[first + index]))
}

/// One arc.
pub(crate) struct Flown {
    pub segments: Vec<Segment>,
    pub arrival: Node,
    target: Node,
}

impl Flown {
    fn nodes(&self) -> impl Iterator<Item = &Node> + Clone {
        (self.segments.iter().map(|it| &it.start)).chain([&self.arrival])
    }
}

/// `work` on each arc.
fn each<T: Send>(mesh: &Mesh, work: impl Fn(usize) -> T + Sync + Send) -> Vec<T> {
    let (arcs, pieces) = (
        0..mesh.arcs.len(),
        mesh.arcs.iter().map(|it| it.pieces.len()),
    );
    match pieces.sum() {
        ..SHARED => arcs.map(work).collect(),
        _ => arcs.into_par_iter().map(work).collect(),
    }
}

fn fly(arcs: &impl Arcs, mesh: &Mesh, x: &Iterate) -> Vec<Flown> {
    let mut rest = &x.controls[..];
    let throttles = |arc: &Arc| rest.split_off(..arc.pieces.len()).unwrap_or_default();
    let throttles: Vec<_> = mesh.arcs.iter().map(throttles).collect();
    each(mesh, |arc| {
        let (ends, shooter) = (arcs.ends(arc, &x.parameters), arcs.shooter(arc));
        let (mut node, mut segments) = (ends.start, Vec::with_capacity(throttles[arc].len()));
        for (piece, &throttle) in mesh.arcs[arc].pieces.iter().zip(throttles[arc]) {
            let segment = Segment::new(node, piece.share * ends.length, throttle);
            node = shooter.fly(&segment);
            segments.push(segment);
        }
        Flown {
            arrival: arcs.arrival(arc, &segments).unwrap_or(node),
            segments,
            target: ends.end,
        }
    })
}

/// Its parameters are the mesh's variables, and then a slack for each arc's clearance.
pub(crate) struct Shooting<'a, A> {
    arcs: &'a A,
    mesh: &'a Mesh,
    /// What each smooth least clearance was above the true one, at the first point.
    excesses: Vec<f64>,
    /// At the point last evaluated.
    flown: Vec<Flown>,
}

/// The derivatives of an arc's equalities, and then of its part of the objective.
struct Sensitivity {
    by_start: Adjoint,
    by_length: Column,
    controls: Vec<Control<ROWS>>,
}

impl<'a, A: Arcs> Shooting<'a, A> {
    fn new(arcs: &'a A, mesh: &'a Mesh, x: &mut Iterate) -> Self {
        let mut this = Self {
            arcs,
            mesh,
            excesses: Vec::new(),
            flown: fly(arcs, mesh, x),
        };
        for (arc, own) in mesh.arcs.iter().enumerate() {
            let [least, smooth] = this.clearances(arc);
            this.excesses.push(smooth - least);
            x.parameters
                .push(own.floor.map_or(0.0, |it| it.at(least)[0].max(0.0)));
        }
        this
    }

    /// The least along an arc, and its smooth form.
    fn clearances(&self, arc: usize) -> [f64; 2] {
        let Some(Floor { softness, .. }) = self.mesh.arcs[arc].floor else {
            return [0.0; 2];
        };
        let all: Vec<_> = self.flown[arc]
            .nodes()
            .map(|it| self.arcs.clearance(arc, &it.0))
            .collect();
        let least = all.iter().copied().fold(f64::INFINITY, f64::min);
        let sum: f64 = all.iter().map(|it| ((least - it) / softness).exp()).sum();
        [least, least - softness * (sum / all.len() as f64).ln()]
    }

    fn sweep(&self, arc: usize) -> Sensitivity {
        let (own, flown, mut jacobians) = (&self.mesh.arcs[arc], &self.flown[arc], Vec::new());
        self.arcs
            .shooter(arc)
            .linearise(&flown.segments, &mut jacobians);
        let ([of_mass, of_time], smooth) = (self.mesh.weights, self.clearances(arc)[1]);
        let add_clearance = |adjoint: &mut Adjoint, node: &Node| {
            let Some(floor) = own.floor else { return };
            let (softness, scale) = (floor.softness, floor.at(smooth - self.excesses[arc])[1]);
            let depth = (smooth - self.arcs.clearance(arc, &node.0)) / softness;
            // Any other node has no say in the least.
            if depth > -20.0 {
                let weight = scale * depth.exp() / (own.pieces.len() + 1) as f64;
                let slopes = self.arcs.clearance(arc, &Dual::variables(node.0)).partials;
                (0..8).for_each(|it| adjoint[(CLEARANCE, it)] += weight * slopes[it]);
            }
        };
        let (mut adjoint, mut by_length) =
            (Adjoint::from_partial_diagonal(&own.scales), Column::zeros());
        (adjoint[(OBJECTIVE, 6)], adjoint[(OBJECTIVE, 7)]) =
            (-of_mass / flown.arrival.mass(), of_time);
        add_clearance(&mut adjoint, &flown.arrival);
        let mut controls = Vec::with_capacity(own.pieces.len());
        for ((piece, segment), jacobian) in
            own.pieces.iter().zip(&flown.segments).zip(&jacobians).rev()
        {
            let columns = adjoint * jacobian.by_throttle * f64::from(piece.is_free);
            // The Δv that the segment could give, so that the trust region does not depend on the mesh.
            let capacity =
                jacobian.by_throttle[(6, 3)].abs() / segment.start.mass() * self.mesh.exhaust;
            controls.push(Control {
                gradient: columns.row(OBJECTIVE).transpose(),
                columns: columns.fixed_rows::<ROWS>(0).into_owned(),
                first_row: ROWS * arc,
                weight: capacity.max(1e-14),
            });
            by_length += adjoint * jacobian.by_length * piece.share;
            adjoint *= jacobian.by_start;
            add_clearance(&mut adjoint, &segment.start);
        }
        controls.reverse();
        adjoint[(OBJECTIVE, 6)] += of_mass / flown.segments[0].start.mass();
        adjoint[(OBJECTIVE, 7)] -= of_time;
        Sensitivity {
            by_start: adjoint,
            by_length,
            controls,
        }
    }

    fn by_variable(
        &self,
        index: usize,
        point: &mut [f64],
        sensitivities: &[Sensitivity],
    ) -> Parameter {
        let (variable, value) = (&self.mesh.variables[index], point[index]);
        let mut by = Parameter {
            gradient: variable.price,
            column: Vec::new(),
            range: variable.range,
            weight: variable.unit.powi(-2),
        };
        if variable.range[0] == variable.range[1] {
            return by;
        }
        let mut at = |value: f64| {
            point[index] = value;
            let ends: Vec<_> = variable
                .arcs
                .iter()
                .map(|&arc| self.arcs.ends(arc, point))
                .collect();
            (ends, self.arcs.equalities(point))
        };
        // A date has too few digits for the least steps.
        let moved = value + (STEP * variable.unit).max(1e-10 * value.abs());
        let ((after, more), (before, less), step) = (at(moved), at(value), moved - value);
        for ((&arc, after), before) in variable.arcs.iter().zip(after).zip(before) {
            let change =
                |after: Node, before: Node| SVector::from(after.0) - SVector::from(before.0);
            let mut column = sensitivities[arc].by_start * change(after.start, before.start)
                + sensitivities[arc].by_length * (after.length - before.length);
            let mut defects = column.fixed_rows_mut::<8>(0);
            defects -= change(after.end, before.end)
                .component_mul(&SVector::from(self.mesh.arcs[arc].scales));
            by.gradient += column[OBJECTIVE] / step;
            by.column
                .extend((0..ROWS).map(|row| (ROWS * arc + row, column[row] / step)));
        }
        let slopes = more
            .iter()
            .zip(less)
            .map(|(more, less)| (more - less) / step);
        by.column
            .extend((ROWS * self.mesh.arcs.len()..).zip(slopes));
        by.column.retain(|it| it.1 != 0.0);
        by
    }
}

impl<A: Arcs> Programme<ROWS> for Shooting<'_, A> {
    fn evaluate(&mut self, x: &Iterate) -> (f64, DVector<f64>) {
        let (mesh, [of_mass, of_time]) = (self.mesh, self.mesh.weights);
        self.flown = fly(self.arcs, mesh, x);
        let clearances = each(mesh, |arc| self.clearances(arc)[1] - self.excesses[arc]);
        let (own, slacks) = x.parameters.split_at(mesh.variables.len());
        let mut f: f64 = own
            .iter()
            .zip(&mesh.variables)
            .map(|(value, it)| value * it.price)
            .sum();
        let mut h = Vec::new();
        for (index, (arc, flown)) in mesh.arcs.iter().zip(&self.flown).enumerate() {
            let (start, end) = (flown.segments[0].start, flown.arrival);
            f += of_mass * (start.mass() / end.mass()).ln() + of_time * (end.time() - start.time());
            h.extend((0..8).map(|it| arc.scales[it] * (end.0[it] - flown.target.0[it])));
            h.push(arc.floor.map_or(0.0, |it| it.at(clearances[index])[0]) - slacks[index]);
        }
        h.extend(self.arcs.equalities(own));
        (f, h.into())
    }

    fn linearise(&mut self, x: &Iterate, out: &mut Linearisation<ROWS>) {
        let sensitivities = each(self.mesh, |arc| self.sweep(arc));
        let mut point = x.parameters[..self.mesh.variables.len()].to_vec();
        out.parameters = (0..point.len())
            .map(|it| self.by_variable(it, &mut point, &sensitivities))
            .collect();
        out.parameters
            .extend((0..self.mesh.arcs.len()).map(|arc| Parameter {
                gradient: 0.0,
                column: vec![(ROWS * arc + CLEARANCE, -1.0)],
                range: [0.0, f64::INFINITY],
                // A slack follows its clearance freely.
                weight: 1e-2,
            }));
        out.controls.clear();
        out.controls
            .extend(sensitivities.into_iter().flat_map(|it| it.controls));
    }
}
