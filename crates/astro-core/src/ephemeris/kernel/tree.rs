//! Which segments join two bodies, and when.

use std::collections::{BTreeMap, BTreeSet};

use super::segment::Segment;
use crate::time::Span;

/// More links than this from a body to the root of its tree can only be a loop.
const MAX_LINKS: usize = 32;

/// Each body's segments, in order of rising priority.
#[derive(Default)]
pub(super) struct Tree(BTreeMap<i32, Vec<Segment>>);

impl Tree {
    pub fn push(&mut self, segment: Segment) {
        let target = segment.summary.target;
        self.0.entry(target).or_default().push(segment);
    }

    /// Every code that a segment has as its target or its centre.
    pub fn codes(&self) -> BTreeSet<i32> {
        let summaries = self.0.values().flatten().map(|segment| &segment.summary);
        summaries.flat_map(|it| [it.target, it.centre]).collect()
    }

    fn of(&self, code: i32) -> &[Segment] {
        self.0.get(&code).map_or(&[], Vec::as_slice)
    }

    /// The segments that lead from each of two bodies to the nearest centre that they share.
    pub fn links(&self, codes: [i32; 2], time: f64) -> Option<[Vec<&Segment>; 2]> {
        let best = |code| (self.of(code).iter()).rfind(|it| it.summary.span.contains(time));
        let mut chains = codes.map(|code| {
            let chain = std::iter::successors(best(code), |link| best(link.summary.centre));
            chain.take(MAX_LINKS).collect::<Vec<_>>()
        });
        let nodes = |end: usize| {
            std::iter::once(codes[end]).chain(chains[end].iter().map(|link| link.summary.centre))
        };
        let shared = |(depth, node)| Some([depth, nodes(1).position(|other| other == node)?]);
        let depths = nodes(0).enumerate().find_map(shared)?;
        for (chain, depth) in chains.iter_mut().zip(depths) {
            chain.truncate(depth);
        }
        Some(chains)
    }

    /// The stretches of time, in order, over each of which the same segments join two bodies.
    pub fn stretches(&self, codes: [i32; 2]) -> Vec<Span> {
        let (mut pending, mut seen, mut edges) = (codes.to_vec(), BTreeSet::new(), Vec::new());
        while let Some(code) = pending.pop() {
            if seen.insert(code) {
                for Segment { summary, .. } in self.of(code) {
                    pending.push(summary.centre);
                    edges.extend([summary.span.start, summary.span.end]);
                }
            }
        }
        edges.sort_by(f64::total_cmp);
        edges.dedup();
        let mut stretches: Vec<Span> = Vec::new();
        let mut last = None;
        for &[start, end] in edges.array_windows() {
            let links = self.links(codes, start.midpoint(end));
            let links = links.map(|chains| chains.concat().into_iter().map(std::ptr::from_ref));
            let links: Option<Vec<_>> = links.map(Iterator::collect);
            match (&links, stretches.last_mut()) {
                (None, _) => {}
                (Some(_), Some(stretch)) if links == last => stretch.end = end,
                (Some(_), _) => stretches.push(Span { start, end }),
            }
            last = links;
        }
        stretches
    }
}
