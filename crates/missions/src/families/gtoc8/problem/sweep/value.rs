//! What a formation's triangles would score if a source were always near its normal: a heuristic,
//! by dynamic programming.
//!
//! A source scores most when seen in a small, a middle and a large triangle, in that order. So each
//! large one leaves two *pending* observations, to be made before it. Let V(k, n) be the best score
//! up to step k, if n are pending from large triangles after k. With h(k) the height, w a source's
//! weight and Δ the 15 days between observations,
//!
//! ```text
//! V(0, n) = −n × the penalty for an unmet repeat
//!
//! V(k, n) = max { V(k−1, n),
//!                 V(k − Δ − τ₆, n + 2) + 6 w h(k)   if h(k) is large,
//!                 V(k − Δ − τ₃, n − 1) + 3 w h(k)   if h(k) is middle and n > N,
//!                 V(k − Δ − τ₁, n − 1) + 1 w h(k)   if h(k) is small and 0 < n ≤ N }
//! ```
//!
//! The mission's value is V(end, 0). The first N pending observations are the small ones. Each τ is
//! the wait for a source: short for a new one, since any will do, and for a pending one the time in
//! which the normal sweeps far enough to meet it. V is linear between steps.

use std::ops::Range;

use periapse_astro_core::Vector3;

use crate::gtoc8::model::rules::{
    DAY, FIRST_WEIGHT, MAX_DURATION, MIN_HEIGHT, MIN_SPACING, SECOND_WEIGHT, THIRD_WEIGHT,
};

/// Short against the days in which a triangle keeps its size. The work goes as its inverse.
pub const STEP: f64 = 0.25 * DAY;
pub const STEPS: usize = (MAX_DURATION / STEP) as usize + 1;
/// The values that n can have. The mission has room for 74 observations, of which 49 are two
/// thirds.
pub const PENDING_LEVELS: usize = 52;
/// V at one step, by n, in millions of km. Single precision doubles the lanes of the inner loop.
pub type Row = [f32; PENDING_LEVELS];
/// The rows of V that are kept, in a ring. It looks back Δ + [`LONGEST_WAIT`], or 221 steps.
const RECENT_ROWS: usize = 256;

/// w, per million kilometres: 0.2 + cos²δ at δ = 4°, for a source near the ecliptic.
const WEIGHT: f64 = 1.195e-6;
/// In millions of km. Without one repeat, a large triangle of 1.25 million km has P = 3 for 6, and
/// loses this much.
const UNMET_PENALTY: f32 = 4.5;
/// N, a little under the 22 sources of the best schedule. Empirical.
const SMALL_PENDING: usize = 19;
/// The heights that count as small: from a margin over the least, to a ninth of 1.26 million km.
const SMALL: Range<f64> = 1.2 * MIN_HEIGHT..140_000.0;
/// Those that count as middle: up to a third of 1.35 million km. Any more is large. Empirical.
const MIDDLE: Range<f64> = 60_000.0..450_000.0;
/// Beyond this range the pair is close only when the normal is far from the sources that it will
/// see in large triangles. Empirical.
const LAST_RANGE: f64 = 800_000.0;
/// Nearer to Earth, pointing is too far from linear. Empirical.
pub const LEAST_RANGE: f64 = 25_000.0;
/// Triangles are large while the cosine of the angle from the pair's nodes to their axis is within
/// this, so those are the directions in which smaller ones are wanted. Empirical.
const USEFUL_COSINE: f64 = 0.75;
/// How far that cosine moves, as a rule, before the normal meets a pending source: a fifth of its
/// useful range. More favours formations whose normal turns fast. Empirical.
const SWEEP_TO_PENDING: f64 = 0.3;
/// τ₆, one step.
const WAIT_FOR_NEW: f64 = 0.25 * DAY;
/// The most for τ₃ and τ₁: a normal that turns more slowly is of no use. Empirical.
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
struct Coverage {
    sizes: Range<f64>,
    /// By step, going round.
    totals: [f64; RECENT_ROWS],
    /// The last step that lies a whole [`SWEEP_TO_PENDING`] back.
    behind: usize,
}

impl Coverage {
    fn new(sizes: Range<f64>) -> Self {
        Self {
            sizes,
            totals: [0.0; RECENT_ROWS],
            behind: 0,
        }
    }

    /// Adds a step between these heights. If it counts, gives the steps that a pending observation
    /// must wait, going back from here.
    fn advance(&mut self, step: usize, heights: [f64; 2], swept: f64) -> Option<f64> {
        let counts = swept > 0.0 && heights.iter().all(|height| self.sizes.contains(height));
        let total = self.totals[(step - 1) % RECENT_ROWS] + if counts { swept } else { 0.0 };
        self.totals[step % RECENT_ROWS] = total;
        let lead = |step: usize| total - self.totals[step % RECENT_ROWS] - SWEEP_TO_PENDING;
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

/// One line of the recurrence.
struct Transition {
    /// The values of n from which it can be taken, and the n to which the first of them leads.
    from: Range<usize>,
    first_to: usize,
    /// τ, in steps.
    wait: f64,
    /// P.
    weight: f64,
}

/// V at the first step, at the recent ones, and at the step in hand.
struct Table {
    start: Row,
    recent: [Row; RECENT_ROWS],
    now: Row,
}

impl Table {
    /// Raises V at `step` with an observation in a triangle of this height.
    #[inline]
    fn relax(&mut self, step: usize, height: f64, transition: Transition) {
        let Transition {
            from,
            first_to,
            wait,
            weight,
        } = transition;
        let back = MIN_SPACING / STEP + wait;
        let [early, late] = match step.checked_sub(back as usize + 1) {
            Some(first) => [first, first + 1].map(|it| &self.recent[it % RECENT_ROWS]),
            None => [&self.start; 2],
        };
        let (share, score) = (back.fract() as f32, (weight * WEIGHT * height) as f32);
        let before = early[first_to..].iter().zip(&late[first_to..]);
        for (best, (early, late)) in self.now[from].iter_mut().zip(before) {
            let value = late + share * (early - late) + score;
            // Unlike `max`, this is one SIMD instruction.
            *best = if value > *best { value } else { *best };
        }
    }
}

/// V(end, 0), in millions of km. `triangle` gives the formation at each step.
pub fn of_mission(triangle: impl Fn(usize) -> Triangle) -> f64 {
    let start: Row = std::array::from_fn(|pending| -UNMET_PENALTY * pending as f32);
    let mut table = Table {
        start,
        recent: [start; RECENT_ROWS],
        now: start,
    };
    let (mut height, mut cosine) = (0.0, 0.0);
    let (mut small, mut middle) = (Coverage::new(SMALL), Coverage::new(MIDDLE));
    for step in 1..STEPS {
        let now = triangle(step);
        let heights = [height, now.height()];
        let swept = match now.pair_range < LAST_RANGE && now.least_range > LEAST_RANGE {
            true => (now.useful_cosine() - cosine).abs(),
            false => 0.0,
        };
        (height, cosine) = (heights[1], now.useful_cosine());
        if height > MIDDLE.end {
            let large = Transition {
                from: 0..PENDING_LEVELS - 2,
                first_to: 2,
                wait: WAIT_FOR_NEW / STEP,
                weight: THIRD_WEIGHT,
            };
            table.relax(step, height, large);
        }
        if let Some(wait) = small.advance(step, heights, swept) {
            let small = Transition {
                from: 1..SMALL_PENDING + 1,
                first_to: 0,
                wait,
                weight: FIRST_WEIGHT,
            };
            table.relax(step, height, small);
        }
        if let Some(wait) = middle.advance(step, heights, swept) {
            let middle = Transition {
                from: SMALL_PENDING + 1..PENDING_LEVELS,
                first_to: SMALL_PENDING,
                wait,
                weight: SECOND_WEIGHT,
            };
            table.relax(step, height, middle);
        }
        table.recent[step % RECENT_ROWS] = table.now;
    }
    table.now[0].into()
}
