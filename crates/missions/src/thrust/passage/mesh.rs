//! A track, cut into arcs for multiple shooting.
//!
//! An arc near the moon is flown, and has its nodes, about the moon. So a change of date carries it along.

use periapse_astro_core::Vector3;
use periapse_astro_core::simd::Real;
use periapse_dynamics::segment::{Node, Segment, Shooter};

use super::motion::{Regularised, pace};
use crate::thrust::shooting::{Arc, Arcs, Design, Ends, Floor, Piece, Variable, node_at};
use crate::thrust::world::{Drive, Frame, World};

/// The reference speed, km/s: about what such a flight spends.
pub(super) const SPEED: f64 = 0.1;
/// The scaled move of a node that counts as a step of one.
const REACH: f64 = 3.0;
/// An error in time is taken to cost this acceleration, km/s², which is about the tide on a wide lunar orbit.
const TIDE: f64 = 5e-7;
/// The shortest and the longest arc, in Sundman's time.
const ARC: [f64; 2] = [1.2, 8.0];
/// The longest segment.
const SEGMENT: f64 = 0.3;
/// An arc is lunar within this share of the moon's distance from it.
const LUNAR: f64 = 0.2;
/// The share by which a forced coast is lengthened, and the radians by which a shadow is widened, for the path to
/// move in.
const MARGINS: [f64; 2] = [0.02, 0.01];

/// A flight as segments about the centre, which need not quite join.
#[derive(Clone)]
pub(crate) struct Track {
    pub segments: Vec<Segment>,
    pub end: Node,
}

/// A problem between two ends.
#[derive(Clone, Copy)]
pub(crate) struct Passage<'a> {
    pub world: &'a World,
    pub drive: Drive,
    /// The variables that move the ends. Their prices are in km/s, and their arcs are not used.
    pub variables: &'a [Variable],
    /// The two ends at those variables, about the centre.
    pub ends: &'a (dyn Fn(&[f64]) -> [Node; 2] + Sync),
    /// The weight of the Δv, and the km/s that a second costs.
    pub weights: [f64; 2],
    /// The least distance from the centre, and from the moon.
    pub lowest: [f64; 2],
    /// The seconds from the start in which the engine is off.
    pub coast: f64,
}

struct Layout {
    is_lunar: bool,
    /// The variable that is its length.
    length: usize,
    /// The first variable of its first node, unless it is the first arc.
    start: usize,
}

pub(super) struct Cuts<'a> {
    passage: Passage<'a>,
    steps: u32,
    layouts: Vec<Layout>,
}

fn is_lunar(world: &World, node: &Node) -> bool {
    let moon = world.moon_at(node.time()).r;
    (node.craft().state.r - moon).norm() < LUNAR * moon.norm()
}

impl Track {
    pub fn nodes(&self) -> impl Iterator<Item = &Node> {
        self.segments.iter().map(|it| &it.start).chain([&self.end])
    }

    /// The index of each arc's first segment. A node near a periapsis would be too sensitive, so none is put there.
    /// One is put wherever the track enters or leaves the moon's neighbourhood.
    fn cuts(&self, world: &World) -> Vec<usize> {
        let paces: Vec<_> = self.nodes().map(|it| pace(world, it)).collect();
        let mut left: f64 = self.segments.iter().map(|it| it.length).sum();
        let (mut cuts, mut length) = (vec![0], 0.0_f64);
        for (index, segment) in self.segments.iter().enumerate() {
            // About half a revolution on each side.
            let around = &paces[index.saturating_sub(20)..paces.len().min(index + 20)];
            let [least, most] =
                [f64::min, f64::max].map(|pick| around.iter().copied().fold(paces[index], pick));
            let is_calm = paces[index] < (2.5 * least).max((least * most).sqrt());
            let crosses = index > 0
                && is_lunar(world, &segment.start)
                    != is_lunar(world, &self.segments[index - 1].start);
            if (crosses && length.min(left) > SEGMENT)
                || (left > 0.5 * ARC[0] && length >= ARC[usize::from(!is_calm)])
            {
                cuts.push(index);
                length = 0.0;
            }
            (length, left) = (length + segment.length, left - segment.length);
        }
        cuts
    }
}

impl<'a> Passage<'a> {
    pub(super) fn frame(&self, is_lunar: bool) -> Frame<'a> {
        if is_lunar {
            self.world.lunar_frame()
        } else {
            self.world.frame()
        }
    }

    /// Whether the engine must be off for some of a segment of a flight that began at `launch`, with this share of
    /// the [`MARGINS`].
    pub(super) fn is_barred(&self, segment: &Segment, launch: f64, margin: f64) -> bool {
        const LOOKS: u32 = 6;
        if segment.start.time() - launch < self.coast * (1.0 + margin * MARGINS[0]) {
            return true;
        }
        if !self.world.has_eclipses || self.drive.is_impulsive() {
            return false;
        }
        let (shooter, mut node) = (
            Regularised::shooter(self.world.frame(), self.drive, 1),
            segment.start,
        );
        let daylight = |node: &Node| self.world.daylight(node.time(), &node.craft().state.r);
        (0..LOOKS).any(|_| {
            let before = daylight(&node);
            node = shooter.fly(&Segment::new(
                node,
                segment.length / f64::from(LOOKS),
                segment.throttle,
            ));
            // A shadow could lie between two looks.
            before.min(daylight(&node)) - 0.5 * (before - daylight(&node)).abs()
                < margin * MARGINS[1]
        })
    }

    /// `values` are those of its variables. An impulse may be added at the start of each arc if `may_add`.
    pub(super) fn lay(
        self,
        track: &Track,
        values: &[f64],
        steps: u32,
        may_add: bool,
    ) -> (Cuts<'a>, Design) {
        let (world, mut design, cuts) = (self.world, Design::default(), track.cuts(self.world));
        design.mesh.exhaust = self.drive.exhaust_speed / SPEED;
        design.mesh.weights = [
            self.weights[0] * design.mesh.exhaust,
            self.weights[1] / SPEED,
        ];
        let outer = if cuts.len() > 1 {
            vec![0, cuts.len() - 1]
        } else {
            vec![0]
        };
        for (variable, &value) in self.variables.iter().zip(values) {
            let index = design.add(value, variable.range, variable.unit, &outer);
            design.mesh.variables[index].price = variable.price / SPEED;
        }
        let (launch, mut layouts) = ((self.ends)(values)[0].time(), Vec::new());
        for (arc, &first) in cuts.iter().enumerate() {
            let own =
                &track.segments[first..cuts.get(arc + 1).copied().unwrap_or(track.segments.len())];
            let (start, end) = (
                own[0].start,
                track
                    .segments
                    .get(first + own.len())
                    .map_or(track.end, |it| it.start),
            );
            let (whole, mut pieces) = (own.iter().map(|it| it.length).sum::<f64>(), Vec::new());
            let site =
                (may_add && self.drive.is_impulsive()).then(|| Segment::new(start, 0.0, [0.0; 3]));
            let kept = own
                .iter()
                .filter(|it| it.length > 0.0 || it.throttle != [0.0; 3]);
            for segment in site
                .iter()
                .filter(|_| own[0].length > 0.0 || own[0].throttle == [0.0; 3])
                .chain(kept)
            {
                let may_burn = !self.drive.is_impulsive() || segment.length == 0.0;
                let is_free = may_burn && !self.is_barred(segment, launch, 1.0);
                let count = (segment.length / SEGMENT).ceil().max(1.0);
                for _ in 0..count as usize {
                    pieces.push(Piece {
                        share: segment.length / (whole * count),
                        is_free,
                    });
                    design
                        .x
                        .controls
                        .push(segment.throttle.map(|it| it * f64::from(is_free)));
                }
            }
            let is_lunar = is_lunar(world, &own[own.len() / 2].start);
            let (place, speed, lowest) = (
                pace(world, &end) / SPEED,
                SPEED.recip(),
                self.lowest[usize::from(is_lunar)],
            );
            let fall = (self.frame(is_lunar).globe().mu / lowest.powi(3)).sqrt();
            design.mesh.arcs.push(Arc {
                pieces,
                scales: [
                    place,
                    place,
                    place,
                    speed,
                    speed,
                    speed,
                    design.mesh.exhaust / end.mass(),
                    TIDE / SPEED,
                ],
                // A periapsis is moved cheaply from the far side of its orbit.
                floor: Some(Floor {
                    softness: 0.02 * lowest,
                    scale: 0.1 * fall / SPEED,
                }),
            });
            let length = design.add(whole, [0.5 * whole, 1.6 * whole], 1.0, &[arc]);
            let start = match arc {
                0 => 0,
                _ => design.add_node(
                    Node::cartesian(&self.frame(is_lunar).enter(&start.craft())),
                    arc,
                    REACH,
                ),
            };
            layouts.push(Layout {
                is_lunar,
                length,
                start,
            });
        }
        (
            Cuts {
                passage: self,
                steps,
                layouts,
            },
            design,
        )
    }
}

impl Cuts<'_> {
    fn frame(&self, arc: usize) -> Frame<'_> {
        self.passage.frame(self.layouts[arc].is_lunar)
    }

    /// Whether a quarter of the arcs have a length that is at a limit, so that new arcs would serve better.
    pub fn is_outgrown(&self, design: &Design) -> bool {
        let is_held = |it: &&Layout| {
            design.mesh.variables[it.length]
                .range
                .contains(&design.x.parameters[it.length])
        };
        4 * self.layouts.iter().filter(is_held).count() > self.layouts.len()
    }

    pub fn track(&self, design: &Design) -> Track {
        let mut track = Track {
            segments: Vec::new(),
            end: Node::default(),
        };
        for (arc, flown) in design.fly(self).into_iter().enumerate() {
            let leave = |node: Node| Node::cartesian(&self.frame(arc).leave(&node.craft()));
            track.segments.extend(
                flown
                    .segments
                    .iter()
                    .map(|it| Segment::new(leave(it.start), it.length, it.throttle)),
            );
            track.end = leave(flown.arrival);
        }
        track
    }
}

impl<'a> Arcs for Cuts<'a> {
    type Motion = Regularised<'a>;

    fn shooter(&self, arc: usize) -> Shooter<Regularised<'a>> {
        Regularised::shooter(
            self.passage.frame(self.layouts[arc].is_lunar),
            self.passage.drive,
            self.steps,
        )
    }

    fn ends(&self, arc: usize, parameters: &[f64]) -> Ends {
        let (own, last) = (&self.layouts[arc], self.layouts.len());
        let node = |index: usize| {
            let craft = match self.layouts.get(index).filter(|_| index > 0) {
                Some(next) if next.is_lunar == own.is_lunar => {
                    return node_at(parameters, next.start);
                }
                Some(next) => self
                    .frame(index)
                    .leave(&node_at(parameters, next.start).craft()),
                None => (self.passage.ends)(parameters)[index / last].craft(),
            };
            Node::cartesian(&self.frame(arc).enter(&craft))
        };
        Ends {
            start: node(arc),
            end: node(arc + 1),
            length: parameters[own.length],
        }
    }

    fn clearance<R: Real>(&self, arc: usize, &[x, y, z, ..]: &[R; 8]) -> R {
        (x * x + y * y + z * z).sqrt()
            - self.passage.lowest[usize::from(self.layouts[arc].is_lunar)]
    }
}

/// The size of a segment's throttle.
pub(super) fn level(segment: &Segment) -> f64 {
    Vector3::from(segment.throttle).norm()
}
