//! A spiral as arcs for multiple shooting, with the variables that join them.

use periapse_astro_core::Vector3;
use periapse_astro_core::simd::Real;
use periapse_dynamics::segment::{Node, Segment, Shooter};

use super::cutter::{ARCS, Cut, Cutter, LONGITUDE, Level, shooter};
use super::motion::Winding;
use super::problem::{Path, Spiral, Step};
use crate::thrust::shooting::{Arcs, Design, Ends, node_at};

/// The scaled move of a node that counts as a step of one.
const REACH: f64 = 10.0;
/// A length that is free may take these shares of its first value.
const STRETCH: [f64; 2] = [0.5, 1.6];
/// In a search for the least time, the weight of the mass. It keeps the engine off where it does no good.
const MASS_WEIGHT: f64 = 1e-3;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Goal {
    Time,
    Propellant,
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

impl Layout {
    /// Adds the variables of the length and the end of `cut`, in a spiral that sweeps the angle `whole`.
    fn add_to(design: &mut Design, spiral: &Spiral<'_>, arc: usize, cut: &Cut, whole: f64) -> Self {
        let [a, b] = if cut.is_free { STRETCH } else { [1.0; 2] }.map(|it| it * cut.length);
        // Its unit counts as would a change of its throttles by the same share.
        let length = design.add(
            cut.length,
            [a.min(b), a.max(b)],
            (cut.length.abs() * whole).sqrt(),
            &[arc],
        );
        let end;
        if arc + 1 == design.mesh.arcs.len() {
            end = spiral.to.add_to(design, arc, cut.end, REACH);
            design.hold(end + LONGITUDE);
        } else {
            end = design.add_node(cut.end, arc + 1, REACH);
            design.mesh.variables[end + LONGITUDE].unit = ARCS.sqrt();
        }
        Self {
            angle: cut.angle,
            length,
            first_length: cut.length,
            is_free: cut.is_free,
            end,
        }
    }
}

impl<'a> Turns<'a> {
    pub fn lay(mut spiral: Spiral<'a>, path: &Path, goal: Goal, level: Level) -> (Self, Design) {
        let (mut cutter, mut design) = (Cutter::new(&spiral, path, level), Design::default());
        let cuts: Vec<_> = cutter.by_ref().collect();
        let Cutter {
            dv,
            whole,
            row_angle,
            is_loose,
            phase,
            ..
        } = cutter;
        let (sign, exhaust) = (spiral.sign(), spiral.drive.exhaust_speed / dv);
        design.mesh.exhaust = exhaust;
        design.mesh.weights = match goal {
            Goal::Time => [sign * MASS_WEIGHT * exhaust, sign / path.seconds()],
            Goal::Propellant => [sign * exhaust, 0.0],
        };
        design.mesh.arcs = cuts.iter().map(|it| it.arc.clone()).collect();
        design.x.controls = cuts.iter().flat_map(|it| &it.throttles).copied().collect();
        if level.is_coarse() {
            // Neither a place on the last orbit nor the periapsis means much on such a mesh.
            spiral.to.orbit.true_anomaly = None;
            spiral.lowest *= 0.99;
        }

        let start = spiral.from.add_to(&mut design, 0, path.start(), REACH);
        match is_loose {
            true => design.mesh.variables[start + LONGITUDE].unit = whole.sqrt(),
            false => design.hold(start + LONGITUDE),
        }
        let layouts = (cuts.iter().enumerate())
            .map(|(arc, cut)| Layout::add_to(&mut design, &spiral, arc, cut, whole))
            .collect();
        let is_compressed = phase < 0.9 * whole;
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
