//! The textbook universal-variable propagator in double-double arithmetic. It shares no code with
//! the libraries, and is accurate by brute force.

use std::sync::LazyLock;

use periapse_astro_core::{State, Vector3};
use qd::Quad;

type Vector = [Quad; 3];

static INVERSE_FACTORIALS: LazyLock<[Quad; 22]> = LazyLock::new(|| {
    std::array::from_fn(|n| (1..=n).fold(Quad::ONE, |term, k| term / Quad::from(k as f64)))
});

#[derive(Clone, Copy)]
pub struct Flight {
    mu: Quad,
    /// Position, velocity and time of flight.
    input: [Quad; 7],
    /// The universal anomaly reached, which is the first guess for a nearby flight.
    anomaly: Quad,
    pub r: Vector,
    pub v: Vector,
}

impl Flight {
    /// Flies `start` for `dt`. The `expected` end only gives the iteration its first guess.
    pub fn new(mu: f64, start: &State, dt: f64, expected: &State) -> Self {
        let (r, v) = (start.r, start.v);
        let beta = 2.0 * mu / r.norm() - v.norm_squared();
        let sweep = (beta * dt + expected.r.dot(&expected.v) - r.dot(&v)) / mu;
        let clear = beta.abs().sqrt() * sweep.abs() > 1e-3 && sweep * dt > 0.0;
        let guess = if clear { sweep } else { dt / r.norm() };
        // Newton's method comes down an exponential slowly.
        let reach = if beta < 0.0 {
            40.0 / (-beta).sqrt()
        } else {
            f64::INFINITY
        };
        let guess = guess.clamp(-reach, reach);
        let input = [r.x, r.y, r.z, v.x, v.y, v.z, dt].map(Quad::from);
        Self::fly(mu.into(), input, guess.into())
    }

    /// Derivatives of the final state by one of the seven inputs, times the `size` of that input.
    pub fn derivative(&self, index: usize, size: f64) -> State {
        const STEP: f64 = 1e-16;
        let mut input = self.input;
        input[index] += Quad::from(size * STEP);
        let moved = Self::fly(self.mu, input, self.anomaly);
        State::new(
            difference(moved.r, self.r) / STEP,
            difference(moved.v, self.v) / STEP,
        )
    }

    fn fly(mu: Quad, input: [Quad; 7], guess: Quad) -> Self {
        let [x, y, z, vx, vy, vz, dt] = input;
        let (r, v) = ([x, y, z], [vx, vy, vz]);
        let (r0, sigma) = (dot(r, r).sqrt(), dot(r, v));
        let beta = (mu + mu) / r0 - dot(v, v);
        let far = Quad::from(f64::MAX.copysign(dt.0));
        let (mut short, mut long, mut s) = (Quad::ZERO, far, guess);
        let mut last_step = f64::INFINITY;
        for _ in 0..500 {
            let [g0, g1, g2, g3] = universal_functions(beta, s);
            let late = r0 * g1 + sigma * g2 + mu * g3 - dt;
            let radius = r0 * g0 + sigma * g1 + mu * g2;
            let step = late / radius;
            let noise = (r0 * g1).0.abs() + (sigma * g2).0.abs() + (mu * g3).0.abs();
            let stalled = step.0.abs() >= last_step && late.0.abs() < 1e-24 * noise;
            if stalled || step.0.abs() <= 1e-28 * s.0.abs() {
                let (f, g) = (Quad::ONE - mu * g2 / r0, r0 * g1 + sigma * g2);
                let (f_dot, g_dot) = (-mu * g1 / (r0 * radius), Quad::ONE - mu * g2 / radius);
                return Self {
                    mu,
                    input,
                    anomaly: s,
                    r: [0, 1, 2].map(|i| f * r[i] + g * v[i]),
                    v: [0, 1, 2].map(|i| f_dot * r[i] + g_dot * v[i]),
                };
            }
            last_step = step.0.abs();
            *if late.0 * dt.0 < 0.0 {
                &mut short
            } else {
                &mut long
            } = s;
            let bound = if long == far { s + s } else { long };
            let next = s - step;
            let inside = (next - short).0 * (bound - next).0 > 0.0;
            s = if inside {
                next
            } else {
                (short + bound) * Quad::from(0.5)
            };
        }
        let nan = [Quad::from(f64::NAN); 3];
        Self {
            mu,
            input,
            anomaly: s,
            r: nan,
            v: nan,
        }
    }
}

/// `exact` less `rounded`.
pub fn error(exact: Vector, rounded: &Vector3<f64>) -> Vector3<f64> {
    difference(exact, [rounded.x, rounded.y, rounded.z].map(Quad::from))
}

fn difference(a: Vector, b: Vector) -> Vector3<f64> {
    Vector3::from_fn(|i, _| (a[i] - b[i]).0)
}

fn dot(a: Vector, b: Vector) -> Quad {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

/// sⁿ cₙ(βs²): Stumpff's series at a small argument, doubled back up.
fn universal_functions(beta: Quad, s: Quad) -> [Quad; 4] {
    let (mut z, mut doublings) = (beta * s * s, 0);
    while z.0.abs() > 0.05 && doublings < 60 {
        z *= Quad::from(0.25);
        doublings += 1;
    }
    let series = |first: usize| {
        let terms = INVERSE_FACTORIALS[first..].iter().step_by(2);
        terms.rev().fold(Quad::ZERO, |sum, &term| term - z * sum)
    };
    let (mut c2, mut c3) = (series(2), series(3));
    let (mut c0, mut c1) = (Quad::ONE - z * c2, Quad::ONE - z * c3);
    for _ in 0..doublings {
        z *= Quad::from(4.0);
        c3 = (c2 + c0 * c3) * Quad::from(0.25);
        c2 = c1 * c1 * Quad::from(0.5);
        c1 *= c0;
        c0 = Quad::ONE - z * c2;
    }
    [c0, s * c1, s * s * c2, s * s * s * c3]
}
