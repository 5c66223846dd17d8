//! A named orbit on real dates, flown again to check and to sample it.

use periapse_astro_core::constants::DAY;
use periapse_astro_core::ephemeris::Oem;
use periapse_astro_core::frame::equatorial_to_ecliptic;
use periapse_astro_core::time::{Span, seconds_past_j2000};
use periapse_astro_core::{Body, Epoch, State, Vector3, check};
use periapse_dynamics::force::{Force, J2, PointMass, ThirdBodies};
use periapse_dynamics::integrate::{Event, RungeKutta};
use periapse_dynamics::three_body::PeriodicOrbit;
use periapse_dynamics::{Craft, Propagator};

use super::orbit::{Halo, LENGTH, TIME};
use super::path::synodic_frame;
use crate::bodies::Bodies;
use crate::thrust::world::World;
use crate::{Error, Inputs, Result};

const DAYS: [f64; 2] = [0.1, 7305.0];
/// The most by which the flight from a patch point may miss the next: km, and km/s.
const MAX_DEFECTS: [f64; 2] = [1e-3, 1e-6];
/// The states of the OEM from one patch point to the next.
const SAMPLES: u32 = 10;
/// Seconds. States that are nearer to the ends of the OEM would spoil its interpolation.
const GAP: f64 = 30.0;
/// A departure of this share of the orbit's reach from the Moon earns a warning.
const FAR: f64 = 0.2;

/// A [`Halo`] in the forces of the Earth with J2, the Moon and the Sun. It needs no manoeuvre.
/// States are about the Earth, in km and km/s in the ecliptic axes of J2000.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct HaloFlight {
    /// The seconds in a revolution, on average.
    pub period: f64,
    /// The first state, and each later patch point, at TDB seconds past J2000.
    pub points: Vec<(f64, State)>,
    /// The most by which the flight from a patch point misses the next, in km. It is measured with
    /// another integrator and other code for the forces, and is at most 1 m.
    pub position_defect: f64,
    /// Likewise in km/s, and at most 1 mm/s.
    pub velocity_defect: f64,
    /// The lowest and highest perilune of the revolutions, in km from the Moon's centre, unless the
    /// flight is too short to have one.
    pub perilune: Option<[f64; 2]>,
    /// Likewise for the apolune.
    pub apolune: Option<[f64; 2]>,
    /// The farthest that a patch point is from the periodic orbit, in km in the rotating frame.
    pub largest_departure: f64,
    /// Each reason to doubt it.
    pub warnings: Vec<String>,
    /// The whole flight, in one segment.
    pub oem: Oem,
}

impl Halo {
    /// The orbit for so many `days`, with the Moon and the Sun from the kernels of `inputs`, or else
    /// built in. At `from` a halo orbit is near its apolune, and a DRO is beyond the Moon.
    ///
    /// ```
    /// use periapse_missions::astro_core::time::parse_date;
    /// use periapse_missions::{Halo, Inputs};
    ///
    /// // For real dates of flight, add `.kernel("de440.bsp")`.
    /// let inputs = Inputs::default();
    /// let flight = Halo::named("nrho-9:2")?.fly(parse_date("2027-01-01")?, 30.0, &inputs)?;
    /// assert!(flight.perilune.is_some_and(|[lowest, _]| lowest > 3000.0));
    /// # Ok::<(), periapse_missions::Error>(())
    /// ```
    ///
    /// # Errors
    /// If `days` is not from 0.1 to 7305; if no orbit of the family was picked, there is no such
    /// orbit, or it is under the surface; if the kernels do not cover the dates and two revolutions
    /// more at each end. [`Error::Unverified`] if no continuous path is found, or it strikes the Moon.
    pub fn fly(&self, from: Epoch, days: f64, inputs: &Inputs) -> Result<HaloFlight> {
        let holds = (DAYS[0]..=DAYS[1]).contains(&days);
        check::that(holds, "the number of days", days, "from 0.1 to 7305")?;
        let (orbit, start) = (self.periodic_orbit()?, seconds_past_j2000(from));
        let (end, period) = (start + days * DAY, orbit.period() * TIME);
        let (span, bodies) = (Span { start, end }, Bodies::load(inputs)?);
        let world = World::earth_moon(&bodies, self.widened(span))?;
        let path = self.carry(&world, 1.0, span).map_err(|cause| match cause {
            Error::Dynamics(periapse_dynamics::Error::NoConvergence { .. }) => {
                Error::Unverified(vec![format!(
                    "no continuous path was found near {self}, as happens near a resonance with \
                     the month: try fewer days, another date or period, or a kernel"
                )])
            }
            other => other,
        })?;

        let survey = Survey::of(&world, &path.points, span)?;
        survey.check()?;
        let within = || (path.points.iter()).filter(|it| it.time > start + GAP && it.time <= end);
        let first = Craft::new(start, path.state_at(&world, start), 1.0);
        let points: Vec<Craft> = [first].into_iter().chain(within().copied()).collect();
        let [largest_departure, reach] = departure(&world, &orbit, &points)?;
        let mut warnings = bodies.warnings();
        warnings.extend((largest_departure > FAR * reach).then(|| {
            format!(
                "the path strays {largest_departure:.0} km from the periodic orbit, so its \
                 revolutions differ widely"
            )
        }));
        let last = (end, path.state_at(&world, end));
        let samples = [(start, first.state)]
            .into_iter()
            .chain(survey.samples.iter().copied());
        let mut oem = Oem::new(&self.to_string(), Body::EARTH);
        oem.push_segment(samples.chain([last]).map(in_ecliptic))?;
        Ok(HaloFlight {
            period,
            points: (points.iter().map(|it| in_ecliptic((it.time, it.state)))).collect(),
            position_defect: survey.defects[0],
            velocity_defect: survey.defects[1],
            perilune: survey.extremes(-1.0, period, span),
            apolune: survey.extremes(1.0, period, span),
            largest_departure,
            warnings,
            oem,
        })
    }
}

fn in_ecliptic((time, State { r, v }): (f64, State)) -> (f64, State) {
    let [r, v] = [r, v].map(|it| equatorial_to_ecliptic(&it));
    (time, State::new(r, v))
}

/// The greatest distance of `points` from `orbit`, and that of `orbit` from the Moon, in km.
fn departure(world: &World, orbit: &PeriodicOrbit, points: &[Craft]) -> Result<[f64; 2]> {
    let place = |[x, y, z, ..]: [f64; 6]| Vector3::new(x, y, z) * LENGTH;
    let outline: Vec<_> = (orbit.trajectory()?.samples(30).map(|it| place(it.1))).collect();
    let distances = |from: Vector3<f64>| outline.iter().map(move |it| (it - from).norm());
    let (frame, mut largest) = (synodic_frame(world)?, 0.0);
    for point in points {
        let from = place(frame.to_rotating(point.time, &point.state)?);
        largest = distances(from).fold(f64::INFINITY, f64::min).max(largest);
    }
    let moon = Vector3::x() * (1.0 - orbit.system().mu()) * LENGTH;
    Ok([largest, distances(moon).fold(0.0, f64::max)])
}

/// What is seen on a flight from each patch point to the next.
#[derive(Default)]
struct Survey {
    defects: [f64; 2],
    /// The time and distance of each least and greatest distance from the Moon.
    apsides: Vec<(f64, f64)>,
    /// The least of those within the span.
    nearest: Option<f64>,
    samples: Vec<(f64, State)>,
}

impl Survey {
    fn of(world: &World, points: &[Craft], span: Span) -> Result<Self> {
        let flight =
            Propagator::new(forces(world)).integrator(RungeKutta::rkf78().tolerance(1e-14));
        let about_moon = |time: f64, state: &[f64; 7]| {
            let (own, moon) = (Craft::from_array(time, state).state, world.moon_at(time));
            State::new(own.r - moon.r, own.v - moon.v)
        };
        let climb = |time: f64, state: &[f64; 7]| {
            let State { r, v } = about_moon(time, state);
            r.dot(&v)
        };
        let mut survey = Self::default();
        for [from, to] in points.array_windows() {
            let mut leg = flight.fly(from, to.time)?;
            while leg.next_event(&[Event::either(&climb)])?.is_some() {
                let distance = about_moon(leg.time(), &leg.state()).r.norm();
                survey.apsides.push((leg.time(), distance));
            }
            let end = Craft::from_array(to.time, &leg.state()).state;
            let misses = [end.r - to.state.r, end.v - to.state.v];
            survey.defects = [0, 1].map(|it| survey.defects[it].max(misses[it].norm()));

            let (mut leg, step) = (
                flight.fly(from, to.time)?,
                (to.time - from.time) / f64::from(SAMPLES),
            );
            for time in (0..SAMPLES).map(|it| from.time + step * f64::from(it)) {
                if time > span.start + GAP && time < span.end - GAP {
                    let state = Craft::from_array(time, &leg.advance_to(time)?).state;
                    survey.samples.push((time, state));
                }
            }
        }
        let within = survey.apsides.iter().filter(|it| span.contains(it.0));
        survey.nearest = within.map(|it| it.1).reduce(f64::min);
        Ok(survey)
    }

    fn check(&self) -> Result<()> {
        let [position, velocity] = self.defects;
        let mut failures = Vec::new();
        if position > MAX_DEFECTS[0] || velocity > MAX_DEFECTS[1] {
            let (metres, millimetres) = (1e3 * position, 1e6 * velocity);
            failures.push(format!(
                "a join is open by {metres:.2} m and {millimetres:.3} mm/s"
            ));
        }
        if let Some(nearest) = self.nearest.filter(|&it| it < Body::MOON.radius) {
            let depth = Body::MOON.radius - nearest;
            failures.push(format!(
                "the path passes {depth:.0} km under the Moon's surface"
            ));
        }
        match failures.is_empty() {
            true => Ok(()),
            false => Err(Error::Unverified(failures)),
        }
    }

    /// The range of the apolunes, or with a negative `sign` the perilunes. A revolution may have
    /// lesser ones too, which are passed over.
    fn extremes(&self, sign: f64, period: f64, span: Span) -> Option<[f64; 2]> {
        let index = |time: f64| self.apsides.partition_point(|it| it.0 < time);
        let stands_out = |&&(time, distance): &&(f64, f64)| {
            let near = &self.apsides[index(time - 0.7 * period)..index(time + 0.7 * period)];
            span.contains(time) && near.iter().all(|it| sign * it.1 <= sign * distance)
        };
        (self.apsides.iter().filter(stands_out).map(|it| [it.1; 2]))
            .reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
    }
}

/// Those of the world, from other code than the corrector's.
fn forces(world: &World) -> impl Force + use<> {
    let moon = (world.moon.iter()).map(|it| (it.globe.mu, it.path.clone()));
    let sun = world.sun.iter().map(|it| (it.mu, it.path.clone()));
    let others = (moon.chain(sun)).fold(ThirdBodies::new(), |all, (mu, path)| all.with(mu, path));
    let centre = world.centre;
    let bulge = J2::new(centre.mu, centre.radius, world.j2);
    (PointMass::new(centre.mu), bulge, others)
}
