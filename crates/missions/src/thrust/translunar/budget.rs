//! What the spirals will take, from averaged ones about each body alone; and so what the passage may.

use periapse_astro_core::Vector3;
use periapse_astro_core::conic::generic::shape;
use periapse_astro_core::constants::DAY;
use periapse_dynamics::segment::Node;

use super::problem::{Target, Transfer, orbit_of};
use crate::thrust::Effort;
use crate::thrust::shooting::FREE;
use crate::thrust::spiral::{End, Orbit, Spiral};
use crate::thrust::world::World;

/// The semi-major axis of the gate, km. On a wider one the Earth's tide soon outdoes a weak engine, and a
/// smaller one adds revolutions to the passage.
const GATE_AXIS: f64 = 12_000.0;
/// A target above this share of that is its own gate.
const LOW: f64 = 0.85;
/// Its lowest perilune, km above the floor: more than the tide moves that by in a month.
const GATE_CLEARANCE: f64 = 1500.0;
/// The apogee and perigee at which a spiral from the Earth usually hands over. Farther out, the Moon kicks it.
pub(super) const HANDOVER: [f64; 2] = [110_000.0, 270_000.0];
/// The highest apogee from which a spiral starts, and the lowest from which a launch can do without one.
const LAUNCH_APOGEE: [f64; 2] = [200_000.0, 330_000.0];
/// The days of a passage's coast: the shortest, and the usual, by the Sun and then by a spiral.
const COAST_DAYS: [[f64; 2]; 2] = [[4.0, 100.0], [20.0, 40.0]];
/// About the Δv from the edge of the Moon's hold down to the gate, km/s.
const CAPTURE_DV: f64 = 0.17;
/// A spiral is given this much more than its least time, since perturbations may slow it.
const SLACK: f64 = 1.1;

/// A spiral at full thrust.
#[derive(Clone, Copy, Default)]
pub(super) struct Quickest {
    pub seconds: f64,
    pub dv: f64,
}

/// One way to share out the flight.
#[derive(Clone, Copy)]
pub(crate) struct Budget {
    /// The apsides of the lunar orbit at which the passage ends.
    pub(super) gate: [f64; 2],
    /// From there to the target, unless that is the gate.
    pub(super) descent: Option<Quickest>,
    /// From the launch to the [`HANDOVER`], unless the launcher does that.
    pub(super) climb: Option<Quickest>,
    /// The time of each spiral, over its least.
    pub(super) leisure: f64,
    /// The longest passage, and the usual.
    pub(super) seconds: f64,
    usual: f64,
    /// The km/s that each of its seconds adds to the spirals.
    pub(super) price: f64,
}

impl Transfer {
    /// Where a spiral from the Earth starts, with all the impulse that helps.
    pub(super) fn launch_orbit(&self) -> Orbit {
        let (parking, [near, far]) = (&self.parking, self.parking.apsides);
        let apogee = parking
            .apoapsis(self.world.centre.mu, parking.max_impulse)
            .min(LAUNCH_APOGEE[0])
            .max(far);
        let mut orbit = orbit_of([near, apogee], Some(parking.inclination));
        orbit.true_anomaly = (apogee > near * (1.0 + 1e-9)).then_some(0.0);
        orbit
    }

    /// Each way that the days allow. With none, the fewest days that any needs.
    pub fn budgets(&self, effort: &Effort<'_>) -> Result<Vec<Budget>, f64> {
        let apogee = self
            .parking
            .apoapsis(self.world.centre.mu, self.parking.max_impulse);
        let mut climbs = Vec::new();
        if self.drive.is_impulsive() || apogee > LAUNCH_APOGEE[1] {
            climbs.push(None);
        }
        // A launch that reaches the Moon, but not the Sun's pull, may arrive too fast for a weak engine.
        if !self.drive.is_impulsive()
            && apogee < 3.0 * LAUNCH_APOGEE[1]
            && self.parking.apsides[1] < HANDOVER[1]
        {
            climbs.extend(self.climb(effort).map(Some));
        }
        let tried: Vec<_> = climbs
            .into_iter()
            .map(|climb| self.budget(climb, effort))
            .collect();
        let budgets: Vec<_> = tried.iter().flatten().copied().collect();
        let needed = tried
            .iter()
            .filter_map(|it| it.err())
            .fold(f64::INFINITY, f64::min);
        if budgets.is_empty() {
            Err(needed / DAY)
        } else {
            Ok(budgets)
        }
    }

    /// About the km/s that the Earth's tide adds to the descent from `gate`. On average it moves the eccentricity as
    ///
    ///   ė = (15/8) (μ_E / d³) e √(1 − e²) sin² i sin 2ω / n
    ///
    /// for angles from the plane of the Moon's orbit (Lidov, 1962; Kozai, 1962). The engine must undo what the
    /// target has no use for.
    pub(super) fn tide_dv(&self, budget: &Budget, gate: &Node) -> f64 {
        let (Some(descent), Target::Orbit { apsides, .. }) = (budget.descent, &self.target) else {
            return 0.0;
        };
        let (moon, state) = (
            self.world.moon_at(gate.time()),
            self.world.lunar_frame().enter(&gate.craft()).state,
        );
        let apse = Vector3::from(shape::<f64>(self.moon().mu, state.into()).eccentricity_vector);
        let (pole, ahead) = (
            moon.r.cross(&moon.v).normalize(),
            state.r.cross(&state.v).normalize().cross(&apse),
        );
        let (e, rate) = (apse.norm(), (self.moon().mu / GATE_AXIS.powi(3)).sqrt());
        let tide = self.world.centre.mu / moon.r.norm().powi(3);
        let growth = 3.75 * tide * apse.dot(&pole) * ahead.dot(&pole) * (1.0 - e * e).sqrt()
            / (e.max(1e-6) * rate);
        // The tide fades as the orbit shrinks, so it has about a third of the descent, and at most its own period.
        let fall =
            GATE_AXIS * growth * (descent.seconds * budget.leisure / 3.0).min(rate / (2.0 * tide));
        let unwanted = fall - 0.5 * (budget.gate[0] - apsides[0]);
        // A Δv at apolune moves the perilune by about 2/n times as much.
        0.5 * rate * unwanted.max(-0.5 * unwanted)
    }

    /// Which limit is likely to be too tight, if no flight is found.
    pub fn advice(&self, budgets: &[Budget]) -> String {
        let short = |budget: &Budget| (budget.usual - budget.seconds) / DAY;
        match budgets.iter().map(short).fold(f64::INFINITY, f64::min) {
            days if days > 0.0 => format!(
                "`max_days` is about {days:.0} days short of what such a flight usually takes"
            ),
            _ if self.window.end - self.window.start < 30.0 * DAY => {
                "The launch window is short of the month in which the Moon's chances recur"
                    .to_owned()
            }
            _ => "Try another seed, or a launch window of half a year".to_owned(),
        }
    }

    fn climb(&self, effort: &Effort<'_>) -> Option<Quickest> {
        // The Moon's plane is 18° to 29° from the equator, and the passage can turn through a part of any gap.
        let tilt = self.world.moon_at(self.window.start);
        let tilt = tilt.r.cross(&tilt.v).normalize().z.acos();
        let inclination = self.parking.inclination.clamp(tilt - 0.2, tilt + 0.3);
        let ends = [
            End {
                orbit: self.launch_orbit(),
                mass: [self.mass; 2],
                time: [0.0; 2],
            },
            End {
                orbit: orbit_of(HANDOVER, Some(inclination)),
                mass: FREE,
                time: [0.0, f64::INFINITY],
            },
        ];
        let world = World::of(self.world.centre);
        let spiral = Spiral::new(world.frame(), self.drive, ends, self.lowest()[0]);
        let path = spiral.quickest(spiral.guess()?, effort).path;
        Some(Quickest {
            seconds: path.seconds() + self.coast,
            dv: path.dv(&self.drive),
        })
    }

    /// With no spirals worked out: straight from the launch to a gate of middling shape.
    pub(super) fn rough_budget(&self) -> Budget {
        let gate = match self.target {
            Target::Orbit { apsides, .. }
                if self.drive.is_impulsive() || apsides[0] + apsides[1] > LOW * 2.0 * GATE_AXIS =>
            {
                apsides
            }
            Target::Orbit { .. } => [0.5 * GATE_AXIS, 1.5 * GATE_AXIS],
            Target::Path(_) => [f64::INFINITY; 2],
        };
        Budget {
            gate,
            descent: None,
            climb: None,
            leisure: 1.0,
            seconds: self.max_seconds,
            usual: 0.0,
            price: 0.0,
        }
    }

    /// Or else the seconds that are needed.
    fn budget(&self, climb: Option<Quickest>, effort: &Effort<'_>) -> Result<Budget, f64> {
        let outwards = climb.unwrap_or_default();
        let mass = self.mass * (-(outwards.dv + CAPTURE_DV) / self.drive.exhaust_speed).exp();
        let (mut budget, acceleration) = (
            Budget {
                climb,
                ..self.rough_budget()
            },
            self.drive.acceleration(mass),
        );
        let below = match self.target {
            Target::Orbit { apsides, .. } if apsides != budget.gate => Some(apsides),
            _ => None,
        };
        let capture = below.map_or(0.0, |_| CAPTURE_DV / acceleration);
        let [least, usual] =
            COAST_DAYS[usize::from(climb.is_some())].map(|days| days * DAY + capture);
        let leisure = |spirals: f64| ((self.max_seconds - usual) / spirals).clamp(SLACK, 4.0);

        if let Some(apsides) = below {
            // Back in time from the target, to any orbit of the gate's size.
            let (world, orbit) = (World::of(self.moon()), orbit_of(apsides, Some(0.0)));
            let wide = Orbit {
                eccentricity: None,
                ..orbit_of([GATE_AXIS; 2], Some(0.0))
            };
            let spiral = |to: Orbit, seconds: f64| {
                let ends = [
                    End {
                        orbit,
                        mass: [mass; 2],
                        time: [0.0; 2],
                    },
                    End {
                        orbit: to,
                        mass: FREE,
                        time: [-seconds, 0.0],
                    },
                ];
                Spiral::new(world.frame(), self.drive, ends, self.lowest()[1])
            };
            let quickest = |to: Orbit| {
                let spiral = spiral(to, f64::INFINITY);
                spiral
                    .guess()
                    .map(|guess| spiral.quickest(guess, effort))
                    .ok_or(f64::INFINITY)
            };
            let free = quickest(wide)?;
            let seconds =
                free.path.seconds() * leisure(free.path.seconds() + outwards.seconds) / SLACK;
            let eccentricity = spiral(wide, seconds)
                .cheapest(&free, effort)
                .path
                .final_eccentricity();
            let perilune =
                (GATE_AXIS * (1.0 - eccentricity)).max(self.lowest()[1] + GATE_CLEARANCE);
            budget.gate = [perilune, 2.0 * GATE_AXIS - perilune];
            let path = quickest(orbit_of(budget.gate, Some(0.0)))?.path;
            budget.descent = Some(Quickest {
                seconds: path.seconds(),
                dv: path.dv(&self.drive),
            });
        }
        let spirals = outwards.seconds + budget.descent.map_or(0.0, |it| it.seconds);
        (budget.leisure, budget.usual) = (leisure(spirals), usual);
        // Much beyond the usual, a passage only wanders.
        budget.seconds = (self.max_seconds - SLACK * spirals).min(1.7 * usual);
        if spirals > 0.0 {
            // A spiral's Δv falls about as 0.7 + 0.3 / leisure² of its quickest.
            budget.price = 0.6 * acceleration / budget.leisure.powi(3);
        }
        if budget.seconds >= least {
            Ok(budget)
        } else {
            Err(least + SLACK * spirals)
        }
    }
}
