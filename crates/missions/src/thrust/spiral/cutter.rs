//! Cuts a path into arcs of whole revolutions, each of equal segments that take the path's throttles.

use std::f64::consts::TAU;

use periapse_dynamics::segment::{Node, Segment, Shooter};

use super::motion::Winding;
use super::problem::{Path, Spiral, axis_of, widest_angle};
use super::survey::Survey;
use crate::thrust::shooting::{Arc, Floor, Piece};

/// The longitude's place in a node.
pub(super) const LONGITUDE: usize = 5;
/// A radian of it moves the throttles of the arcs that follow, and counts as this share of the Δv.
const LONGITUDE_SCALE: f64 = 0.2;
/// About how many arcs there are. More let the revolutions and the floor be placed more freely, and have more
/// multipliers to learn.
pub(super) const ARCS: f64 = 12.0;
/// The scaled distance from a path at which a new mesh has strayed.
const STRAY: f64 = 0.15;
/// The radians by which a forced coast is lengthened, for the dates to move in.
const COAST_MARGIN: f64 = 1.0;
/// The fewest segments of a spiral.
const LEAST_SEGMENTS: f64 = 60.0;
/// There are about so many rows, but the radians θ between them are within these limits. Thrust that is linear
/// between rows falls short by θ²/12, which at the widest is 0.08%.
const ROWS: f64 = 15_000.0;
const ROW_ANGLES: [f64; 2] = [0.02, 0.1];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Level {
    /// Averaged, at this share of the most [compression](Spiral::compression). Each arc's revolutions are free.
    Coarse(f64),
    /// True revolutions, of which only the last may stretch.
    Fine,
    /// As that, with a segment for each row.
    Rows,
}

impl Level {
    pub fn is_coarse(self) -> bool {
        matches!(self, Self::Coarse(_))
    }
}

/// One arc of a new mesh.
pub(super) struct Cut {
    pub arc: Arc,
    pub throttles: Vec<[f64; 3]>,
    /// The true angle that it sweeps, and each segment's angle on the mesh. Both are negative back in time.
    pub length: f64,
    pub angle: f64,
    /// Whether that length may change.
    pub is_free: bool,
    pub end: Node,
}

/// Gives the arcs in order.
pub(super) struct Cutter<'a> {
    spiral: &'a Spiral<'a>,
    survey: Survey<'a>,
    level: Level,
    /// The path's Δv, which is the reference speed, and its mean throttle.
    pub dv: f64,
    throttle: f64,
    /// The true angle of the whole path, and that between rows.
    pub whole: f64,
    pub row_angle: f64,
    /// The revolutions of an arc on the mesh.
    usual: f64,
    /// Whether the start may slide along its orbit.
    pub is_loose: bool,
    /// How far the arcs so far reach: truly, on the mesh, and their last node.
    swept: f64,
    pub phase: f64,
    node: Node,
}

/// For segments of `angle` on the mesh, with the thrust that rows `row_angle` apart will give.
pub(super) fn shooter<'a>(
    spiral: &Spiral<'a>,
    level: Level,
    angle: f64,
    row_angle: f64,
) -> Shooter<Winding<'a>> {
    let engine = spiral.drive.at(1.0 - row_angle * row_angle / 12.0);
    Winding::shooter(
        spiral.frame,
        engine,
        angle.abs(),
        level.is_coarse().then_some(angle),
    )
}

impl<'a> Cutter<'a> {
    pub fn new(spiral: &'a Spiral<'a>, path: &'a Path, level: Level) -> Self {
        let (survey, dv) = (Survey::of(path), path.dv(&spiral.drive));
        let whole = survey.whole()[0];
        let mut this = Self {
            spiral,
            survey,
            level,
            dv,
            throttle: dv / (spiral.drive.acceleration(path.start().mass()) * path.seconds()),
            whole,
            row_angle: (whole / ROWS).clamp(ROW_ANGLES[0], ROW_ANGLES[1]),
            usual: 1.0,
            is_loose: spiral.from.orbit.true_anomaly.is_none() && !level.is_coarse(),
            swept: 0.0,
            phase: 0.0,
            node: path.start(),
        };
        let on_mesh = path
            .steps
            .iter()
            .map(|it| it.segment.length.abs() / this.compression(&it.segment.start));
        this.usual = (on_mesh.sum::<f64>() / (TAU * ARCS)).ceil();
        this
    }

    /// The true revolutions that one of the mesh stands for at `node`.
    fn compression(&self, node: &Node) -> f64 {
        match self.level {
            Level::Coarse(share) => (share
                * self
                    .spiral
                    .compression(node, self.throttle.min(1.0), self.dv))
            .max(1.0),
            _ => 1.0,
        }
    }

    /// The next arc's true angle and its angle on the mesh, and whether it is the last. An arc that slides or
    /// stretches is kept short, since that moves all its throttles.
    fn extent(&self) -> (f64, f64, bool) {
        let (at, rest) = (
            |swept| self.compression(&self.survey.node(swept)),
            self.whole - self.swept,
        );
        let factor = at(self.swept).min(at(
            (self.swept + self.usual * TAU * at(self.swept)).min(self.whole)
        ));
        let (left, slides) = (rest / (TAU * factor), self.is_loose && self.swept == 0.0);
        match (left.floor() - 1.0).min(if slides { 1.0 } else { self.usual }) {
            revolutions @ 1.0.. => (revolutions * TAU * factor, revolutions * TAU, false),
            // An average needs whole revolutions.
            _ if factor > 1.5 => (rest, left.round().max(1.0) * TAU, true),
            _ => (rest, rest, true),
        }
    }

    /// Flies the next arc in `count` segments.
    fn fly(&mut self, length: f64, turn: f64, count: f64) -> (Vec<Piece>, Vec<[f64; 3]>) {
        let (sign, arrival) = (self.spiral.sign(), self.survey.path.end.time());
        let shooter = shooter(self.spiral, self.level, sign * turn / count, self.row_angle);
        let segment = |index: usize| {
            let share = (index as f64 + 0.5) / count;
            let (swept, phase) = (self.swept + share * length, self.phase + share * turn);
            let later = self.survey.node((swept + COAST_MARGIN).min(self.whole));
            let is_free = (arrival - later.time()).abs() >= self.spiral.coast;
            let throttle = self
                .survey
                .throttle(swept, phase)
                .map(|it| it * f64::from(is_free));
            self.node = shooter.fly(&Segment::new(self.node, sign * length / count, throttle));
            (
                Piece {
                    share: count.recip(),
                    is_free,
                },
                throttle,
            )
        };
        (0..count as usize).map(segment).unzip()
    }

    /// The scales of the defects at `end`, and the floor. On a circle of speed v, a Δv changes ln p, f and g by
    /// 2 Δv/v; h and k by (1 + h² + k²) Δv/2v; and the periapsis by 4 Δv/v of itself.
    fn scales(&self, end: &Node, is_last: bool) -> ([f64; 8], Floor) {
        let (spiral, speed) = (
            self.spiral,
            (self.spiral.mu() / axis_of(end)).sqrt() / self.dv,
        );
        let (shape, plane) = (
            0.5 * speed,
            2.0 * speed / (1.0 + end.0[3].powi(2) + end.0[4].powi(2)),
        );
        let is_aimed = spiral.to.orbit.true_anomaly.is_some() && !self.level.is_coarse();
        let along = f64::from(is_aimed || !is_last) * LONGITUDE_SCALE;
        let (mass, time) = (
            spiral.drive.exhaust_speed / self.dv / end.mass(),
            1.0 / self.survey.path.seconds(),
        );
        let floor = Floor {
            softness: 1e-3 * spiral.lowest,
            scale: 0.25 * speed / spiral.lowest,
        };
        (
            [shape, shape, shape, plane, plane, along, mass, time],
            floor,
        )
    }
}

impl Iterator for Cutter<'_> {
    type Item = Cut;

    fn next(&mut self) -> Option<Cut> {
        (self.swept < self.whole).then_some(())?;
        let ((length, turn, is_last), sign) = (self.extent(), self.spiral.sign());
        let is_free = is_last || self.level.is_coarse() || (self.is_loose && self.swept == 0.0);
        let widest = widest_angle(self.survey.eccentricity(self.swept, self.swept + length));
        let angle = match self.level {
            Level::Rows => self.row_angle.min(0.4 * widest),
            _ => widest.min(self.whole / LEAST_SEGMENTS),
        };
        let count = (turn / angle).ceil();
        let (pieces, throttles) = self.fly(length, turn, count);

        let mut end = self.survey.node(self.swept + length);
        self.swept = if is_last {
            self.whole
        } else {
            self.swept + length
        };
        self.phase += turn;
        end.0[LONGITUDE] += sign * (self.phase - self.survey.on_mesh(self.swept));
        let (scales, floor) = self.scales(&end, is_last);
        // Where the new arc ends is the better node, unless it has strayed from the path.
        if !(0..LONGITUDE).all(|it| (self.node.0[it] - end.0[it]).abs() * scales[it] < STRAY) {
            self.node = end;
        }
        Some(Cut {
            arc: Arc {
                pieces,
                scales,
                floor: Some(floor),
            },
            throttles,
            length: sign * length,
            angle: sign * turn / count,
            is_free,
            end: self.node,
        })
    }
}
