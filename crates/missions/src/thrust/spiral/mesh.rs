//! A path, cut into arcs of whole revolutions for multiple shooting.

use std::f64::consts::TAU;

use periapse_astro_core::Vector3;
use periapse_astro_core::simd::Real;
use periapse_dynamics::segment::{Node, Segment, Shooter};

use super::motion::Winding;
use super::orbit::{End, unwrapped};
use super::problem::{Path, Spiral, Step, axis_of, eccentricity_of, widest_angle};
use crate::thrust::shooting::{Arc, Arcs, Design, Ends, Floor, Piece, node_at};

/// The longitude's place in a node.
const LONGITUDE: usize = 5;
/// A radian of it moves the throttles of the arcs that follow, and counts as this share of the Δv.
const LONGITUDE_SCALE: f64 = 0.2;
/// About how many arcs there are. More let the revolutions and the floor be placed more freely, and have more
/// multipliers to learn.
const ARCS: f64 = 12.0;
/// The scaled move of a node that counts as a step of one.
const REACH: f64 = 10.0;
/// The scaled distance from a path at which a new mesh has strayed.
const STRAY: f64 = 0.15;
/// The radians by which a forced coast is lengthened, for the dates to move in.
const COAST_MARGIN: f64 = 1.0;
/// The fewest segments of a spiral.
const LEAST_SEGMENTS: f64 = 60.0;
/// In a search for the least time, the weight of the mass. It keeps the engine off where it does no good.
const MASS_WEIGHT: f64 = 1e-3;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Goal {
    Time,
    Propellant,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Level {
    /// Averaged, at this share of the most [compression](Spiral::compression). Each arc's revolutions are free.
    Coarse(f64),
    /// True revolutions, of which only the last may stretch.
    Fine,
    /// As that, with a segment for each row.
    Rows,
}

struct Layout {
    /// Of each segment, on the mesh.
    angle: f64,
    /// The variable that is its true angle.
    length: usize,
    /// What that was at first, and whether it may change.
    first_length: f64,
    is_free: bool,
    /// The first variable of the node at which it ends.
    end: usize,
}

/// The arcs of a spiral at one [`Level`].
pub(super) struct Turns<'a> {
    pub spiral: Spiral<'a>,
    level: Level,
    /// The radians between rows.
    row_angle: f64,
    /// Whether any arc stands for more than its own revolutions.
    pub is_compressed: bool,
    /// Whether an arc's end is that of its rows.
    pub is_exact: bool,
    /// The first variable of the first node.
    start: usize,
    layouts: Vec<Layout>,
}

/// A path by the angle that it has swept.
struct Survey<'a> {
    path: &'a Path,
    /// Before each step, and after the last: the true angle swept, and that on the mesh.
    swept: Vec<[f64; 2]>,
}

impl<'a> Survey<'a> {
    fn of(path: &'a Path) -> Self {
        let mut swept = vec![[0.0; 2]];
        for (index, step) in path.steps.iter().enumerate() {
            swept.push([
                swept[index][0] + step.segment.length.abs(),
                swept[index][1] + step.angle.abs(),
            ]);
        }
        Self { path, swept }
    }

    fn whole(&self) -> [f64; 2] {
        self.swept[self.path.steps.len()]
    }

    /// The step in which the true (0) or the mesh's (1) angle is `swept`.
    fn step(&self, measure: usize, swept: f64) -> usize {
        (self.swept.partition_point(|it| it[measure] <= swept)).clamp(1, self.path.steps.len()) - 1
    }

    /// The angle on the mesh at a true one.
    fn on_mesh(&self, swept: f64) -> f64 {
        let (index, steps) = (self.step(0, swept), &self.path.steps);
        self.swept[index][1]
            + (swept - self.swept[index][0]) * steps[index].angle / steps[index].segment.length
    }

    fn node(&self, swept: f64) -> Node {
        let (index, steps) = (self.step(0, swept), &self.path.steps);
        let (from, to) = (
            steps[index].segment,
            steps
                .get(index + 1)
                .map_or(self.path.end, |it| it.segment.start),
        );
        let share = (swept - self.swept[index][0]) / from.length.abs();
        Node(std::array::from_fn(|it| {
            from.start.0[it] + share * (to.0[it] - from.start.0[it])
        }))
    }

    /// The throttle nearest to `swept` that is at the place on the orbit which a new mesh reaches in `phase`.
    fn throttle(&self, swept: f64, phase: f64) -> [f64; 3] {
        let (index, whole) = (self.step(0, swept), self.whole()[1]);
        let mut along = unwrapped(phase, self.swept[index][1]);
        if along > whole && along >= TAU {
            along -= TAU;
        } else if along < 0.0 && along + TAU <= whole {
            along += TAU;
        }
        self.path.steps[self.step(1, along)].segment.throttle
    }
}

impl<'a> Turns<'a> {
    pub fn lay(mut spiral: Spiral<'a>, path: &Path, goal: Goal, level: Level) -> (Self, Design) {
        let (survey, sign, drive) = (Survey::of(path), spiral.sign(), spiral.drive);
        let (whole, dv, seconds) = (survey.whole()[0], path.dv(&drive), path.seconds());
        let mean_throttle = dv / (drive.acceleration(path.start().mass()) * seconds);
        let compression = |node: &Node| match level {
            Level::Coarse(share) => {
                (share * spiral.compression(node, mean_throttle.min(1.0), dv)).max(1.0)
            }
            _ => 1.0,
        };
        let on_mesh = path
            .steps
            .iter()
            .map(|it| it.segment.length.abs() / compression(&it.segment.start));
        let usual = (on_mesh.sum::<f64>() / (TAU * ARCS)).ceil();
        // Thrust that is linear between rows θ apart falls short by θ²/12, which at 0.1 is 0.08%.
        let row_angle = (whole / 15_000.0).clamp(0.02, 0.1);

        let mut design = Design::default();
        design.mesh.exhaust = drive.exhaust_speed / dv;
        design.mesh.weights = match goal {
            Goal::Time => [sign * MASS_WEIGHT * design.mesh.exhaust, sign / seconds],
            Goal::Propellant => [sign * design.mesh.exhaust, 0.0],
        };
        let (mut swept, mut phase, mut node, mut cuts) = (0.0, 0.0, path.start(), Vec::new());
        let is_loose =
            spiral.from.orbit.true_anomaly.is_none() && !matches!(level, Level::Coarse(_));
        while swept < whole {
            let ahead = (swept + usual * TAU * compression(&survey.node(swept))).min(whole);
            let factor = compression(&survey.node(swept)).min(compression(&survey.node(ahead)));
            let left = (whole - swept) / (TAU * factor);
            let revolutions = (left.floor() - 1.0).min(if is_loose && cuts.is_empty() {
                1.0
            } else {
                usual
            });
            let is_last = revolutions < 1.0;
            let (length, turn) = match is_last {
                false => (revolutions * TAU * factor, revolutions * TAU),
                true if factor > 1.5 => (whole - swept, left.round().max(1.0) * TAU),
                true => (whole - swept, whole - swept),
            };
            let own = &path.steps[survey.step(0, swept)..=survey.step(0, swept + length)];
            let widest = widest_angle(
                own.iter()
                    .map(|it| eccentricity_of(&it.segment.start))
                    .fold(0.0, f64::max),
            );
            let angle = match level {
                Level::Rows => row_angle.min(0.4 * widest),
                _ => widest.min(whole / LEAST_SEGMENTS),
            };
            let count = (turn / angle).ceil();
            let (shooter, piece) = (
                shooter(&spiral, level, sign * turn / count, row_angle),
                sign * length / count,
            );
            let mut pieces = Vec::new();
            for index in 0..count as usize {
                let share = (index as f64 + 0.5) / count;
                let later = survey.node((swept + share * length + COAST_MARGIN).min(whole));
                let is_free = (path.end.time() - later.time()).abs() >= spiral.coast;
                let throttle = survey
                    .throttle(swept + share * length, phase + share * turn)
                    .map(|it| it * f64::from(is_free));
                pieces.push(Piece {
                    share: count.recip(),
                    is_free,
                });
                node = shooter.fly(&Segment::new(node, piece, throttle));
                design.x.controls.push(throttle);
            }
            let mut end = survey.node(swept + length);
            (swept, phase) = (if is_last { whole } else { swept + length }, phase + turn);
            end.0[LONGITUDE] += sign * (phase - survey.on_mesh(swept));
            let speed = (spiral.mu() / axis_of(&end)).sqrt() / dv;
            let (shape, plane) = (
                0.5 * speed,
                2.0 * speed / (1.0 + end.0[3].powi(2) + end.0[4].powi(2)),
            );
            let is_aimed =
                spiral.to.orbit.true_anomaly.is_some() && !matches!(level, Level::Coarse(_));
            let along = f64::from(is_aimed || !is_last) * LONGITUDE_SCALE;
            design.mesh.arcs.push(Arc {
                pieces,
                scales: [
                    shape,
                    shape,
                    shape,
                    plane,
                    plane,
                    along,
                    design.mesh.exhaust / end.mass(),
                    1.0 / seconds,
                ],
                floor: Some(Floor {
                    softness: 1e-3 * spiral.lowest,
                    scale: 0.25 * speed / spiral.lowest,
                }),
            });
            // Where the new arc ends is the better node, unless it has strayed from the path.
            if !(0..5).all(|it| (node.0[it] - end.0[it]).abs() * [shape, plane][it / 3] < STRAY) {
                node = end;
            }
            let is_free =
                is_last || matches!(level, Level::Coarse(_)) || (is_loose && cuts.is_empty());
            cuts.push((sign * length, sign * turn / count, node, is_free));
        }

        let is_compressed = phase < 0.9 * whole;
        if let Level::Coarse(_) = level {
            // Neither a place on the last orbit nor the periapsis means much on such a mesh.
            spiral.to.orbit.true_anomaly = None;
            spiral.lowest *= 0.99;
        }
        let start = spiral.from.add_to(&mut design, 0, path.start(), REACH);
        match is_loose {
            true => design.mesh.variables[start + LONGITUDE].unit = whole.sqrt(),
            false => design.hold(start + LONGITUDE),
        }
        let mut layouts = Vec::new();
        for (arc, &(first_length, angle, end, is_free)) in cuts.iter().enumerate() {
            let limits = if is_free {
                [0.5, 1.6].map(|it| it * first_length)
            } else {
                [first_length; 2]
            };
            let range = [limits[0].min(limits[1]), limits[0].max(limits[1])];
            // As a change of its throttles by the same share would count.
            let length = design.add(
                first_length,
                range,
                (first_length.abs() * whole).sqrt(),
                &[arc],
            );
            let end = match arc + 1 == cuts.len() {
                true => End::add_to(&spiral.to, &mut design, arc, end, REACH),
                false => design.add_node(end, arc + 1, REACH),
            };
            match arc + 1 == cuts.len() {
                true => design.hold(end + LONGITUDE),
                false => design.mesh.variables[end + LONGITUDE].unit = ARCS.sqrt(),
            }
            layouts.push(Layout {
                angle,
                length,
                first_length,
                is_free,
                end,
            });
        }
        (
            Self {
                spiral,
                level,
                row_angle,
                is_compressed,
                is_exact: false,
                start,
                layouts,
            },
            design,
        )
    }

    pub fn path(&self, design: &Design) -> Path {
        let (mut steps, mut end) = (Vec::new(), Node::default());
        for (flown, layout) in design.fly(self).into_iter().zip(&self.layouts) {
            let step = |segment: Segment| match self.level {
                Level::Coarse(_) => Step {
                    segment,
                    angle: layout.angle,
                },
                _ => Step {
                    segment,
                    angle: segment.length,
                },
            };
            steps.extend(flown.segments.into_iter().map(step));
            end = flown.arrival;
        }
        Path { steps, end }
    }

    /// Whether its revolutions have changed by a third of those that could, so that a new mesh would serve better.
    pub fn is_outgrown(&self, design: &Design) -> bool {
        let free = self.layouts.iter().filter(|it| it.is_free);
        let (now, before) = free.fold((0.0, 0.0), |(now, before), it| {
            (
                now + design.x.parameters[it.length],
                before + it.first_length,
            )
        });
        (now / before - 1.0).abs() > 0.3
    }
}

/// For segments of `angle` on the mesh, with the thrust that rows `row_angle` apart will give.
fn shooter<'a>(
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
        matches!(level, Level::Coarse(_)).then_some(angle),
    )
}

impl<'a> Arcs for Turns<'a> {
    type Motion = Winding<'a>;

    fn shooter(&self, arc: usize) -> Shooter<Winding<'a>> {
        shooter(
            &self.spiral,
            self.level,
            self.layouts[arc].angle,
            self.row_angle,
        )
    }

    fn ends(&self, arc: usize, parameters: &[f64]) -> Ends {
        let (layout, at) = (&self.layouts[arc], |first| node_at(parameters, first));
        Ends {
            start: match arc {
                0 => self.spiral.from.node(at(self.start)),
                _ => at(self.layouts[arc - 1].end),
            },
            end: match arc + 1 == self.layouts.len() {
                true => self.spiral.to.node(at(layout.end)),
                false => at(layout.end),
            },
            length: parameters[layout.length],
        }
    }

    fn clearance<R: Real>(&self, _: usize, &[ln_p, f, g, ..]: &[R; 8]) -> R {
        ln_p.exp() / ((f * f + g * g + 1e-12).sqrt() + 1.0) - self.spiral.lowest
    }

    fn arrival(&self, _: usize, segments: &[Segment]) -> Option<Node> {
        let start = || self.spiral.row_at(&segments[0].start, Vector3::zeros());
        self.is_exact
            .then(|| self.spiral.fly_rows(start(), segments, &mut |_| ()).1)
    }
}
