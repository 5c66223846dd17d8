//! The transfer as a passage, and its first guesses.
//!
//! A guess flies on from the start and back from the end, each under a throttle that is fixed in the axes of the
//! velocity about the nearer primary. It costs what it spends, and about what would close the gap between the two.

use std::f64::consts::PI;

use periapse_astro_core::{State, Vector3, frame};
use periapse_dynamics::Craft;
use periapse_dynamics::segment::{Node, Segment};
use periapse_optim::hopping::Landscape;
use periapse_optim::{Fitness, Rng};

use super::model::Transfer;
use crate::thrust::Effort;
use crate::thrust::passage::{Draft, Passage, Regularised, Track, pace};
use crate::thrust::shooting::{FREE, Variable};

/// The share of the time that is flown from the start; the share of the longest time; and for each half the size,
/// the azimuth and the elevation of its throttle. Each is from 0 to 1.
pub(super) type Genes = [f64; 8];
/// A segment of a guess, in Sundman's time, and the most of them in each half.
const STEP: f64 = 0.15;
const MAX_STEPS: usize = 20_000;
/// A start is the best of at most so many guesses.
const DRAWS: f64 = 2000.0;
/// A gap counts for this many times its size in velocity, and its size in position times the pace.
const GAP_WEIGHT: f64 = 4.0;
/// The passes of a descent.
const PASSES: u32 = 8;

impl Transfer {
    fn node(&self, end: usize, time: f64, mass: f64) -> Node {
        let state = self
            .frame
            .to_inertial(time / self.frame.time_unit(), &self.states[end]);
        Node::cartesian(&Craft::new(
            time,
            state.map_or(State::new([f64::NAN; 3], [0.0; 3]), |it| it.1),
            mass,
        ))
    }

    /// From `node` until `until`, which may be earlier. Shows `record` each segment as it is flown.
    fn half(
        &self,
        mut node: Node,
        until: f64,
        throttle: Vector3<f64>,
        record: &mut dyn FnMut(Segment),
    ) -> Option<Node> {
        let (shooter, mut count) = (Regularised::shooter(self.world.frame(), self.drive, 1), 0);
        let sign = (until - node.time()).signum();
        // So that a short flight still has a few dozen segments.
        let longest = self.seconds / 100.0;
        while sign * (until - node.time()) > 1e-3 * longest {
            let (craft, rate) = (node.craft(), pace(&self.world, &node));
            let (lunar, moon) = (
                self.world.lunar_frame().enter(&craft),
                self.world.lunar_frame().globe(),
            );
            let is_clear = craft.state.r.norm() > self.world.centre.radius
                && lunar.state.r.norm() > moon.radius;
            (is_clear && count < MAX_STEPS).then_some(())?;
            let is_lunar = moon.mu / lunar.state.r.norm().powi(3)
                > self.world.centre.mu / craft.state.r.norm().powi(3);
            let throttle = (frame::ntw(if is_lunar { &lunar.state } else { &craft.state }).ok()?
                * throttle)
                .into();
            let length = STEP.min(rate * longest.min(sign * (until - node.time())));
            let next = shooter.fly(&Segment::new(node, sign * length, throttle));
            record(Segment::new(
                if sign > 0.0 { node } else { next },
                length,
                throttle,
            ));
            (node, count) = (next, count + 1);
        }
        Some(node)
    }

    /// A guess's cost in km/s.
    pub(super) fn cost(&self, genes: &Genes) -> Option<f64> {
        Some(self.guess(genes, [&mut |_| (), &mut |_| ()])?.0)
    }

    fn track(&self, genes: &Genes) -> Option<Track> {
        let (mut segments, mut rest) = (Vec::new(), Vec::new());
        let end = self
            .guess(
                genes,
                [&mut |it| segments.push(it), &mut |it| rest.push(it)],
            )?
            .1;
        segments.extend(rest.into_iter().rev());
        Some(Track { segments, end })
    }

    /// Its cost and its last node. The segments of each half are shown to its own recorder.
    fn guess(
        &self,
        &[share, length, ref halves @ ..]: &Genes,
        [onwards, backwards]: [&mut dyn FnMut(Segment); 2],
    ) -> Option<(f64, Node)> {
        let seconds = self.seconds
            * if self.is_timed {
                0.02 + 0.98 * length
            } else {
                1.0
            };
        let [first, second] = [0, 3].map(|at| {
            // Most often along the velocity or against it, and near the plane.
            let around = 2.0 * PI * halves[at + 1] - 0.4 * (4.0 * PI * halves[at + 1]).sin();
            let size = if self.is_timed { 1.0 } else { halves[at] };
            frame::direction(
                around + 0.5 * PI,
                0.5 * PI * (2.0 * halves[at + 2] - 1.0).powi(3),
            ) * size
        });
        let middle = seconds * (0.02 + 0.96 * share);
        let mass = self.mass
            - self.drive.at(1.0)[1] * (first.norm() * middle + second.norm() * (seconds - middle));
        let end = self.node(1, seconds, Some(mass).filter(|it| *it > 0.0)?);
        let ahead = self.half(self.node(0, 0.0, self.mass), middle, first, onwards)?;
        let behind = self.half(end, middle, second, backwards)?;
        let ([a, b], rate) = (
            [ahead, behind].map(|it| it.craft().state),
            pace(&self.world, &ahead).max(pace(&self.world, &behind)),
        );
        let cost = self.drive.dv(self.mass, mass)
            + GAP_WEIGHT * ((a.v - b.v).norm() + rate * (a.r - b.r).norm());
        cost.is_finite().then_some((cost, end))
    }

    /// Lends the problem to `work`. Its variables are the seconds and the final mass.
    pub(super) fn with_passage<T>(&self, work: impl FnOnce(&Passage<'_>) -> T) -> T {
        let range = [self.seconds * f64::from(!self.is_timed), self.seconds];
        let variables = [(range, self.frame.time_unit()), (FREE, self.mass)];
        let variables = variables.map(|(range, unit)| Variable {
            range,
            unit,
            price: 0.0,
            arcs: Vec::new(),
        });
        work(&Passage {
            world: &self.world,
            drive: self.drive,
            variables: &variables,
            ends: &|values| {
                [
                    self.node(0, 0.0, self.mass),
                    self.node(1, values[0], values[1]),
                ]
            },
            weights: if self.is_timed {
                [1e-3, self.drive.acceleration(self.mass)]
            } else {
                [1.0, 0.0]
            },
            lowest: [self.world.centre, self.world.lunar_frame().globe()]
                .map(|it| 1.01 * it.radius),
            coast: 0.0,
        })
    }
}

pub(super) struct Basins<'a>(pub &'a Transfer, pub &'a Effort<'a>);

impl Basins<'_> {
    pub fn draft(&self, genes: &Genes) -> Option<Draft> {
        let track = self.0.track(genes)?;
        let values = vec![track.end.time(), track.end.mass()];
        let mut draft = Draft::new(track, values);
        self.0
            .with_passage(|passage| passage.improve(&mut draft, PASSES, self.1));
        Some(draft)
    }

    /// The best of some draws: first anywhere, or about `from`, and then ever nearer to the best.
    fn draw(&self, from: Option<Genes>, rng: &mut Rng) -> Genes {
        let (count, mut best) = (DRAWS.powf(rng.between(0.4, 1.0)), (f64::INFINITY, [0.5; 8]));
        for draw in 0..count as u32 {
            let is_early = f64::from(draw) < 0.5 * count;
            let size = if is_early {
                0.15
            } else {
                0.2 * 0.01_f64.powf(rng.uniform())
            };
            let genes = match if is_early { from } else { Some(best.1) } {
                Some(near) => near.map(|it| (it + size * rng.normal()).clamp(0.0, 1.0)),
                None => [(); 8].map(|()| rng.uniform()),
            };
            best = (self.0.cost(&genes).filter(|it| *it < best.0)).map_or(best, |it| (it, genes));
        }
        best.1
    }
}

impl Landscape for Basins<'_> {
    type Point = Genes;

    fn start(&self, _: u64, rng: &mut Rng) -> Genes {
        self.draw(None, rng)
    }

    fn hop(&self, from: &Genes, rng: &mut Rng) -> Genes {
        self.draw(Some(*from), rng)
    }

    fn descend(&self, genes: &mut Genes) -> (Fitness, u64) {
        (
            self.draft(genes)
                .as_ref()
                .map_or(Fitness::WORST, Draft::fitness),
            1,
        )
    }
}
