//! Flight under thrust from one row to the next.
//!
//! The statement leaves the thrust between rows to be interpolated. It is held, as in our own
//! files; where that misses, it is turned linearly, with some slack for curves of higher order.

use periapse_astro_core::Vector3;
use periapse_dynamics::Craft;
use periapse_dynamics::integrate::{Event, RungeKutta};

use super::coast::{miss_across, worth};
use super::equations::gravity;
use super::tolerances::{MASS_TOLERANCE, POSITION_TOLERANCE, VELOCITY_TOLERANCE};
use crate::Result;
use crate::gtoc8::model::files::Row;
use crate::gtoc8::model::rules::{EXHAUST_SPEED, MAX_THRUST, NEWTON};

/// A degree of arc takes a few steps, and the cap keeps an absurd file from taking long.
const INTEGRATOR: RungeKutta = RungeKutta::dop853().tolerance(1e-13).max_steps(500);
/// The mean of a cubic through four rows differs from that of the chord by a twelfth of the
/// largest step in thrust, at most. This leaves room for uneven rows.
const CURVATURE: f64 = 0.125;

/// One reading of the thrust between two rows.
#[derive(Clone, Copy)]
struct Profile {
    first: Vector3<f64>,
    last: Vector3<f64>,
    /// How far from this the true mean thrust may be, N.
    slack: f64,
}

/// A burn flown on one reading of its thrust.
pub(super) struct Burn {
    profile: Profile,
    end: Craft,
    /// The angle swept about the Earth, whole turns included.
    pub swept: f64,
    pub range: [f64; 2],
    /// The mean thrust as a Δv.
    gained: Vector3<f64>,
    /// What the slack of its reading amounts to: km, km/s and kg.
    slack: [f64; 3],
}

/// The burn between two successive rows.
pub(super) struct Interval<'a> {
    rows: [&'a Row; 2],
    /// The thrust one row before and one row after, if the same burn goes on there.
    neighbours: [Option<Vector3<f64>>; 2],
}

impl<'a> Interval<'a> {
    /// From `rows[index]` to the next.
    pub fn new(rows: &'a [(usize, Row)], index: usize) -> Self {
        let beside = |inner: usize, outer: Option<usize>| {
            let (_, row) = rows.get(outer?)?;
            (row.craft.time != rows[inner].1.craft.time && row.thrust != Vector3::zeros())
                .then_some(row.thrust)
        };
        Self {
            rows: [&rows[index].1, &rows[index + 1].1],
            neighbours: [
                beside(index, index.checked_sub(1)),
                beside(index + 1, Some(index + 2)),
            ],
        }
    }

    /// The burn with the first row's thrust held, and the reading that fits better if there is one.
    pub fn readings(&self) -> Result<(Burn, Option<Burn>)> {
        let [first, last] = self.rows.map(|row| row.thrust);
        let end = self.rows[1].craft.time;
        let held = self.fly(
            Profile {
                first,
                last: first,
                slack: 0.0,
            },
            end,
        )?;
        let mut best = None;
        let mut least = self.unexplained(&held);
        for profile in self.curves(first, last) {
            let burn = self.fly(profile, end)?;
            if self.unexplained(&burn) < least || (self.fits(&burn) && !self.fits(&held)) {
                least = self.unexplained(&burn);
                best = Some(burn);
            }
        }
        Ok((held, best))
    }

    /// Where the spacecraft is at `time`, and by how many km the reading of the thrust may change that.
    pub fn position_at(&self, time: f64) -> Result<(Vector3<f64>, f64)> {
        let first = self.rows[0].thrust;
        let held = Profile {
            first,
            last: first,
            slack: 0.0,
        };
        let burn = self.fly(self.readings()?.1.map_or(held, |burn| burn.profile), time)?;
        Ok((burn.end.state.r, burn.slack[0]))
    }

    fn curves(&self, first: Vector3<f64>, last: Vector3<f64>) -> impl Iterator<Item = Profile> {
        let [before, after] = self.neighbours;
        // The first line of a flyby lists no thrust, so the turn there can only be extrapolated.
        let onwards = before.filter(|_| last == Vector3::zeros()).map(|before| {
            let last = (first * 2.0 - before).cap_magnitude(MAX_THRUST);
            Profile {
                first,
                last,
                slack: (first - before).norm(),
            }
        });
        let steps = [
            before.map(|it| first - it),
            Some(last - first),
            after.map(|it| it - last),
        ];
        let slack = CURVATURE
            * steps
                .iter()
                .flatten()
                .map(Vector3::norm)
                .fold(0.0, f64::max);
        (slack > 0.0)
            .then_some(Profile { first, last, slack })
            .into_iter()
            .chain(onwards)
    }

    fn fly(&self, profile: Profile, until: f64) -> Result<Burn> {
        let [start, next] = self.rows.map(|row| row.craft);
        let (length, duration) = (next.time - start.time, until - start.time);
        let rates = |time: f64, &[x, y, z, vx, vy, vz, mass, _]: &[f64; 8]| {
            let (r, v) = (Vector3::new(x, y, z), Vector3::new(vx, vy, vz));
            let force = profile.first.lerp(&profile.last, time / length) * NEWTON;
            let a = force / mass + gravity(&r);
            [
                vx,
                vy,
                vz,
                a.x,
                a.y,
                a.z,
                -force.norm() / EXHAUST_SPEED,
                r.cross(&v).norm() / r.norm_squared(),
            ]
        };
        let range_of = |state: [f64; 8]| Vector3::from_column_slice(&state[..3]).norm();
        let [x, y, z, vx, vy, vz, mass] = start.to_array();
        let mut flight = INTEGRATOR.fly(rates, 0.0, [x, y, z, vx, vy, vz, mass, 0.0], duration)?;
        let mut range = [range_of(flight.state()); 2];
        let climb = |_, state: &[f64; 8]| (0..3).map(|axis| state[axis] * state[axis + 3]).sum();
        let mut at_apsis = true;
        while at_apsis {
            at_apsis = flight
                .next_event(&[Event::new(Default::default(), &climb)])?
                .is_some();
            let now = range_of(flight.state());
            range = [range[0].min(now), range[1].max(now)];
        }
        let [end @ .., swept] = flight.state();
        let dv_a_newton = NEWTON * duration * 2.0 / (mass + end[6]);
        let slack = profile.slack * dv_a_newton;
        Ok(Burn {
            profile,
            end: Craft::from_array(until, &end),
            swept,
            range,
            gained: (profile.first + profile.last) * (0.5 * dv_a_newton),
            slack: [slack * duration, slack, slack * mass / EXHAUST_SPEED],
        })
    }

    /// By how much `burn` misses the second row: km, km/s and kg.
    pub fn misses(&self, burn: &Burn) -> [f64; 3] {
        let (listed, flown) = (self.rows[1].craft, burn.end);
        [
            (listed.state.r - flown.state.r).norm(),
            (listed.state.v - flown.state.v).norm(),
            (listed.mass - flown.mass).abs(),
        ]
    }

    /// Whether each of those misses is within its tolerance.
    pub fn agreement(&self, burn: &Burn) -> [bool; 3] {
        let (misses, tolerances) = (
            self.misses(burn),
            [POSITION_TOLERANCE, VELOCITY_TOLERANCE, MASS_TOLERANCE],
        );
        [0, 1, 2].map(|index| misses[index] <= tolerances[index] + burn.slack[index])
    }

    fn fits(&self, burn: &Burn) -> bool {
        self.agreement(burn) == [true; 3]
    }

    /// The Δv that the second row has gained beyond this reading of the thrust, or beyond what the
    /// engine can give for the mass that was spent.
    pub fn unexplained(&self, burn: &Burn) -> f64 {
        let [start, listed] = self.rows.map(|row| row.craft);
        let miss = miss_across(&burn.end.state, &listed.state);
        let full = MAX_THRUST * NEWTON * (listed.time - start.time) / listed.mass;
        let paid = (EXHAUST_SPEED * (start.mass / listed.mass).ln()).min(full);
        let velocity = (miss.v.norm() - burn.slack[1]).max((burn.gained + miss.v).norm() - paid);
        worth(
            (miss.r.norm() - burn.slack[0]).max(0.0),
            velocity.max(0.0),
            &listed.state,
        )
    }
}
