//! What a formation's triangles are worth if a source is always near its normal.
//!
//! A source pays most when seen in a small, a middle and a large triangle, in that order. Working
//! back from the end, a large triangle earns its pay and owes two earlier, smaller ones. Dynamic
//! programming over time and debt gives the worth of what is still to come.

use std::ops::Range;

use periapse_astro_core::Vector3;

use crate::gtoc8::model::rules::{
    DAY, FIRST_WEIGHT, MAX_DURATION, MIN_HEIGHT, MIN_SPACING, SECOND_WEIGHT, THIRD_WEIGHT,
};

pub const STEP: f64 = 0.25 * DAY;
pub const STEPS: usize = (MAX_DURATION / STEP) as usize + 1;
/// One more than the most observations that can be owed.
pub const PENDING_LEVELS: usize = 52;
/// The worth at one time, by debt, in millions of kilometres.
pub type Row = [f32; PENDING_LEVELS];
/// Enough rows to look back over the longest wait.
const RECENT_ROWS: usize = 256;

/// The weight of a source near the ecliptic, per million kilometres.
const WEIGHT: f64 = 1.195e-6;
/// What is lost with each observation that is still owed at the start.
const UNMET_PENALTY: f32 = 4.5;
/// The earliest half of the debts are paid by small triangles, and the rest by middle ones.
const SMALL_DEBTS: usize = 19;
const SMALL: Range<f64> = 1.2 * MIN_HEIGHT..140_000.0;
const MIDDLE: Range<f64> = 60_000.0..450_000.0;
/// Beyond this range the pair is close only when the normal is far from the sources that it will
/// see in large triangles.
const LAST_RANGE: f64 = 800_000.0;
/// Nearer to Earth, aiming is too far from linear.
pub const LEAST_RANGE: f64 = 25_000.0;
/// Triangles are large while the cosine of the angle from the pair's nodes to their axis is
/// within this, so those are the directions in which smaller ones are wanted.
const USEFUL_COSINE: f64 = 0.75;
/// How far that cosine moves, as a rule, before the normal meets a source that is owed.
const SWEEP_TO_OWED: f64 = 0.3;
/// The wait for a source that is new, and the longest for one that is owed.
const WAIT_FOR_NEW: f64 = 0.25 * DAY;
const LONGEST_WAIT: f64 = 40.0 * DAY;

/// The triangle of a craft, its mirror image in the ecliptic, and one in the ecliptic.
#[derive(Clone, Copy, Debug, Default)]
pub struct Triangle {
    /// From the middle of the pair to the in-plane craft. The normal is square to it, in the ecliptic.
    pub axis: [f64; 2],
    /// The height of the pair's craft above the ecliptic.
    pub z: f64,
    /// The lesser and the pair's distance from Earth.
    pub least_range: f64,
    pub pair_range: f64,
}

impl Triangle {
    pub fn new(pair: &Vector3<f64>, in_plane: &Vector3<f64>) -> Self {
        Self {
            axis: [in_plane.x - pair.x, in_plane.y - pair.y],
            z: pair.z,
            least_range: pair.norm().min(in_plane.norm()),
            pair_range: pair.norm(),
        }
    }

    /// Its smallest altitude.
    pub fn height(&self) -> f64 {
        let length_squared = self.axis[0].powi(2) + self.axis[1].powi(2);
        let to_side = 2.0 * self.z.abs() / (length_squared + self.z * self.z).sqrt();
        length_squared.sqrt() * to_side.min(1.0)
    }

    fn useful_cosine(&self) -> f64 {
        let [x, y] = self.axis;
        (x / (x * x + y * y).sqrt()).clamp(-USEFUL_COSINE, USEFUL_COSINE)
    }

    /// The angle through which the normal turns from here to `next`.
    pub fn turn_to(&self, next: &Self) -> f64 {
        let ([x, y], [next_x, next_y]) = (self.axis, next.axis);
        (x * next_y - y * next_x).atan2(x * next_x + y * next_y)
    }
}

/// How far the normal has swept through useful directions with triangles of some size.
struct Sweep {
    sizes: Range<f64>,
    /// By step, going round.
    totals: [f64; RECENT_ROWS],
    /// The last step that lies a whole [`SWEEP_TO_OWED`] back.
    behind: usize,
}

impl Sweep {
    fn new(sizes: Range<f64>) -> Self {
        Self {
            sizes,
            totals: [0.0; RECENT_ROWS],
            behind: 0,
        }
    }

    /// Adds a step between these heights. If it counts, gives the steps that an observation owed
    /// must wait, going back from here.
    fn advance(&mut self, step: usize, heights: [f64; 2], swept: f64) -> Option<f64> {
        let counts = swept > 0.0 && heights.iter().all(|height| self.sizes.contains(height));
        let total = self.totals[(step - 1) % RECENT_ROWS] + if counts { swept } else { 0.0 };
        self.totals[step % RECENT_ROWS] = total;
        let lead = |step: usize| total - self.totals[step % RECENT_ROWS] - SWEEP_TO_OWED;
        self.behind = self
            .behind
            .max(step.saturating_sub((LONGEST_WAIT / STEP) as usize));
        if !counts || lead(self.behind) < 0.0 {
            return None;
        }
        while lead(self.behind + 1) >= 0.0 {
            self.behind += 1;
        }
        let (early, late) = (lead(self.behind), lead(self.behind + 1));
        Some((step - self.behind) as f64 - early / (early - late))
    }
}

/// The worth of the whole mission. `triangle` gives the formation at each step.
pub fn value_to_go(triangle: impl Fn(usize) -> Triangle) -> f64 {
    let mut rows = [[0.0; PENDING_LEVELS]; RECENT_ROWS];
    let start: Row = std::array::from_fn(|pending| -UNMET_PENALTY * pending as f32);
    let (mut value_to_go, mut height, mut cosine) = (start, 0.0, 0.0);
    let (mut small, mut middle) = (Sweep::new(SMALL), Sweep::new(MIDDLE));
    rows[0] = start;
    for step in 1..STEPS {
        let now = triangle(step);
        let heights = [height, now.height()];
        let swept = match now.pair_range < LAST_RANGE && now.least_range > LEAST_RANGE {
            true => (now.useful_cosine() - cosine).abs(),
            false => 0.0,
        };
        (height, cosine) = (heights[1], now.useful_cosine());
        // An observation at each of `levels` leaves a debt that counts up from `left`.
        let mut choice = |levels: Range<usize>, left: usize, wait: f64, score: f64| {
            let back = MIN_SPACING / STEP + wait;
            let (early, late) = match step.checked_sub(back as usize + 1) {
                Some(first) => (&rows[first % RECENT_ROWS], &rows[(first + 1) % RECENT_ROWS]),
                None => (&start, &start),
            };
            let (share, score) = (back.fract() as f32, (score * WEIGHT * height) as f32);
            for ((best, early), late) in value_to_go[levels]
                .iter_mut()
                .zip(&early[left..])
                .zip(&late[left..])
            {
                let offered = late + share * (early - late) + score;
                *best = if offered > *best { offered } else { *best };
            }
        };
        if height > MIDDLE.end {
            choice(0..PENDING_LEVELS - 2, 2, WAIT_FOR_NEW / STEP, THIRD_WEIGHT);
        }
        if let Some(wait) = small.advance(step, heights, swept) {
            choice(1..SMALL_DEBTS + 1, 0, wait, FIRST_WEIGHT);
        }
        if let Some(wait) = middle.advance(step, heights, swept) {
            choice(
                SMALL_DEBTS + 1..PENDING_LEVELS,
                SMALL_DEBTS,
                wait,
                SECOND_WEIGHT,
            );
        }
        rows[step % RECENT_ROWS] = value_to_go;
    }
    value_to_go[0].into()
}
