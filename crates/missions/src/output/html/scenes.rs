//! Scenes as the JSON that the page's script draws.

use std::collections::HashMap;

use crate::figure::{Role, Scene, Track};
use serde_json::{Value, json};

use super::markup::rounded;
use super::thin;

/// Tracks share a budget with others of their kind.
#[derive(Clone, Copy, PartialEq)]
enum Kind {
    /// Of the first scene, which is the solution.
    Solution,
    /// Of a point of a front alone.
    Alternative,
    /// Bodies and their orbits, which many scenes have in common.
    Backdrop,
}

struct Entry<'a> {
    track: &'a Track,
    scene: &'a Scene,
    kind: Kind,
}

/// `tracks`, each held once, and `scenes`, which list theirs by number. There are about `budget`
/// samples at most in the first scene, as many in all others together, and half as many of bodies.
pub fn json<'a>(scenes: &[&'a Scene], budget: usize) -> Value {
    let (mut entries, mut known, mut listed) = (Vec::new(), HashMap::new(), Vec::new());
    for (index, &scene) in scenes.iter().enumerate() {
        let mut number = |track: &'a Track| {
            *known.entry(identity(track)).or_insert_with(|| {
                let kind = match (track.role, index) {
                    (Role::Body | Role::Orbit, _) => Kind::Backdrop,
                    (_, 0) => Kind::Solution,
                    _ => Kind::Alternative,
                };
                entries.push(Entry { track, scene, kind });
                entries.len() - 1
            })
        };
        listed.push(json!({
            "frame": scene.frame,
            "lengthUnit": scene.length_unit,
            "timeUnit": scene.time_unit,
            "calendar": scene.calendar,
            "tracks": scene.tracks.iter().map(&mut number).collect::<Vec<_>>(),
        }));
    }
    let kinds = [
        (Kind::Solution, budget),
        (Kind::Alternative, budget),
        (Kind::Backdrop, budget / 2),
    ];
    let limits = kinds.map(|(kind, budget)| {
        let of_kind = entries.iter().filter(|entry| entry.kind == kind);
        thin::fair_share(of_kind.map(|entry| entry.track.samples.len()), budget)
    });
    let tracks = entries
        .iter()
        .map(|entry| entry.json(limits[entry.kind as usize]));
    json!({"scenes": listed, "tracks": tracks.collect::<Value>()})
}

fn identity(track: &Track) -> (&str, &'static str, Vec<[u64; 4]>) {
    let bits = track.samples.iter().map(|sample| sample.map(f64::to_bits));
    (&track.label, role(track), bits.collect())
}

fn role(track: &Track) -> &'static str {
    match track.role {
        Role::Craft => "craft",
        Role::Body => "body",
        Role::Orbit => "orbit",
        Role::Event => "event",
        _ => "reference",
    }
}

impl Entry<'_> {
    fn json(&self, limit: usize) -> Value {
        let mut samples = self.track.samples.clone();
        samples.retain(|sample| sample.iter().all(|value| value.is_finite()));
        if samples.len() > limit {
            samples = match self.track.role {
                Role::Craft | Role::Reference => self.by_shape(&samples, limit),
                _ => thin::evenly(&samples, limit),
            };
        }
        let [time_figures, figures] = match self.kind {
            Kind::Alternative => [6, 4],
            _ => [9, 6],
        };
        let flat = samples.iter().flat_map(|&[time, x, y, z]| {
            let [x, y, z] = [x, y, z].map(|value| rounded(value, figures));
            [rounded(time, time_figures), x, y, z]
        });
        json!({
            "label": self.track.label,
            "role": role(self.track),
            "radius": self.track.radius,
            "samples": flat.collect::<Value>(),
        })
    }

    /// An error counts by its share of the distance to the nearest fixed body, so that a close
    /// orbit keeps its shape beside a wide one.
    fn by_shape(&self, samples: &[[f64; 4]], limit: usize) -> Vec<[f64; 4]> {
        let is_fixed = |track: &&Track| track.role == Role::Body && track.samples.len() == 1;
        let fixed = self.scene.tracks.iter().filter(is_fixed);
        let weighed = samples.iter().map(|sample| {
            let distances = fixed.clone().map(|body| distance(sample, &body.samples[0]));
            let nearest = distances.reduce(f64::min).unwrap_or(1.0);
            (*sample, nearest.max(1e-30).recip())
        });
        let error = |(sample, weight): &([f64; 4], f64),
                     [(from, _), (to, _)]: [&([f64; 4], f64); 2]| {
            let share = (sample[0] - from[0]) / (to[0] - from[0]).max(f64::MIN_POSITIVE);
            let drawn = std::array::from_fn(|axis| from[axis] + share * (to[axis] - from[axis]));
            weight * distance(sample, &drawn)
        };
        let kept = thin::by_shape(&weighed.collect::<Vec<_>>(), limit, 0.0, error);
        kept.into_iter().map(|(sample, _)| sample).collect()
    }
}

fn distance(a: &[f64; 4], b: &[f64; 4]) -> f64 {
    (1..4)
        .map(|axis| (a[axis] - b[axis]).powi(2))
        .sum::<f64>()
        .sqrt()
}
