//! A plan as an optimisation problem.

use periapse_astro_core::Vector3;
use periapse_astro_core::simd::{Lanes, MAX_WIDTH, Vec3};
use periapse_lambert::Branch;
use periapse_optim::{Bounds, Outputs, Problem};

use super::chain::Chain;
use super::layout::Layout;
use super::step::Totals;
use crate::Result;
use crate::patched::spheres::Sphere;
use crate::patched::{FlybyModel, Leg, Model, Plan, branch_of};
use crate::search::batch::{self, Candidates, LaneProblem};
use crate::search::point::outputs_at;

/// What a breach of a sphere of influence adds to each objective: more than any mission costs. It
/// is not a constraint, since programs and checkpoints rely on the number of outputs.
const PENALTY: f64 = 1e9;
/// The share by which a flight time that follows from two dates may be out, for rounding.
const ROUNDING: f64 = 1e-11;

/// What follows the objective in a row of outputs.
#[derive(Clone, Copy, Debug)]
enum Extra {
    Duration,
    MaxC3(f64),
    MaxDuration(f64),
    MaxDv(f64),
    FlybyDepth,
    MaxArrival(f64),
    Declination([f64; 2]),
    LauncherReach,
    FlightTimes,
}

/// A checked [`Plan`], as a [`Problem`] that is evaluated on SIMD lanes.
///
/// With m legs, the decision vector is:
///
/// | model | variables |
/// |---|---|
/// | MGA | launch (MJD2000, TDB); m flight times (days) |
/// | MGA-1DSM | launch; its excess speed (km/s) and direction (u, w in [0, 1]); m flight times; m manoeuvre fractions; m − 1 periapses (radii); m − 1 plane angles |
///
/// Then comes an integer for each leg that may have revolutions: 0 for the direct arc, 2n − 1
/// and 2n for the short-period and long-period arcs of n revolutions. The variables of stays and of
/// resonant legs come last: see the scenario reference.
///
/// A flyby must pass within its body's sphere of influence, and a leg must leave that sphere. A
/// point that does not, with 15% to spare, has at least 10⁹ added to its objectives.
#[derive(Clone, Debug)]
pub struct Tour {
    plan: Plan,
    pub(crate) layout: Layout,
    bounds: Bounds,
    extras: Vec<Extra>,
    /// With more variables, for the legs that a search may make resonant.
    pub(crate) wider: Option<Box<Self>>,
}

impl Tour {
    /// Checks `plan`, including that each ephemeris covers every date that it allows.
    ///
    /// # Errors
    /// [`Error::Plan`](crate::Error::Plan), which names the part and the rule.
    pub fn new(plan: Plan) -> Result<Self> {
        plan.check()?;
        let layout = Layout::new(&plan)?;
        let wider = layout.widened(&plan)?;
        let wider = wider.map(|layout| Self::laid_out(plan.clone(), layout));
        Ok(Self {
            wider: wider.transpose()?.map(Box::new),
            ..Self::laid_out(plan, layout)?
        })
    }

    fn laid_out(plan: Plan, layout: Layout) -> Result<Self> {
        let has_floor = |leg: &Leg| leg.stay.is_none() && leg.flyby.penalty_per_km.is_none();
        let depth_is_constrained = plan.model == Model::Mga(FlybyModel::PeriapsisBurn)
            && plan.flyby_legs().iter().any(has_floor);
        let ends_on_a_date = plan.legs.iter().any(|leg| leg.arrive.is_some());
        let extras = [
            plan.trade_against_duration.then_some(Extra::Duration),
            plan.max_c3().map(Extra::MaxC3),
            plan.limits.max_duration_days.map(Extra::MaxDuration),
            plan.limits.max_dv.map(Extra::MaxDv),
            depth_is_constrained.then_some(Extra::FlybyDepth),
            plan.limits.max_arrival_v_inf.map(Extra::MaxArrival),
            plan.launch.allowed_declinations().map(Extra::Declination),
            (plan.launch.launcher.as_ref()).map(|_| Extra::LauncherReach),
            ends_on_a_date.then_some(Extra::FlightTimes),
        ];
        Ok(Self {
            bounds: layout.bounds()?,
            extras: extras.into_iter().flatten().collect(),
            wider: None,
            layout,
            plan,
        })
    }

    /// The plan.
    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    /// The problem that a run searches, for an optimiser of your own. It has further variables for
    /// each leg that returns to its body and may be resonant, so it is this one if there is none.
    /// [`Self::fly`] and [`Self::objective`] take a point of either.
    pub fn with_resonances(&self) -> &Self {
        self.wider.as_deref().unwrap_or(self)
    }

    /// The problem that `x` is a point of.
    pub(crate) fn sized_for(&self, x: &[f64]) -> &Self {
        let fits = |wider: &&Self| wider.bounds.dimension() == x.len();
        self.wider.as_deref().filter(fits).unwrap_or(self)
    }

    /// The arc of `leg` that `x` picks.
    pub(crate) fn branch(&self, leg: usize, x: &[f64]) -> Branch {
        branch_of((self.layout.legs[leg].branch).map_or(0, |variable| x[variable].round() as u32))
    }

    /// With no resonant leg but those that the plan names.
    pub(crate) fn narrow(self) -> Self {
        Self {
            wider: None,
            ..self
        }
    }

    pub(crate) fn with_offsets(&self, offsets: Vec<[Vector3<f64>; 2]>) -> Self {
        let mut tour = self.clone();
        tour.layout.offsets = offsets;
        tour
    }

    /// With its limits on speed and direction drawn in by this share.
    pub(crate) fn with_margin(&self, share: f64) -> Self {
        let mut tour = self.clone();
        for extra in &mut tour.extras {
            match extra {
                Extra::MaxC3(limit) | Extra::MaxDv(limit) | Extra::MaxArrival(limit) => {
                    *limit *= 1.0 - share;
                }
                Extra::Declination([low, high]) => {
                    let margin = share * (*high - *low);
                    (*low, *high) = (*low + margin, *high - margin);
                }
                _ => {}
            }
        }
        tour
    }

    /// The first objective at `x`, as it is minimised, with no penalty for a breach of a sphere.
    pub(crate) fn plain_objective(&self, x: &[f64]) -> f64 {
        let mut tour = self.sized_for(x).clone();
        tour.plan.ignores_spheres = true;
        for (index, leg) in tour.layout.legs.iter_mut().enumerate() {
            leg.sphere = Sphere::of(&tour.plan, index);
        }
        outputs_at(&tour, x)[0]
    }

    /// The launch's declination in degrees, where that matters; the launcher's mass; and how far
    /// the launch is out of its reach.
    #[inline(always)]
    fn launch<L: Lanes>(&self, totals: &Totals<L>) -> [L; 3] {
        let (launch, zero) = (&self.plan.launch, totals.c3.constant(0.0));
        if launch.launcher.is_none() && launch.declination_deg.is_none() {
            return [zero; 3];
        }
        let pole = Vec3::constant(zero, &self.layout.equator.row(2).transpose());
        let v_inf = totals.launch.0;
        let declination = v_inf.dot(pole).atan2(v_inf.cross(pole).norm()) * 1f64.to_degrees();
        let Some(launcher) = &launch.launcher else {
            return [declination, zero, zero];
        };
        let (mut masses, mut shortfalls) = (totals.c3.to_array(), declination.to_array());
        for (first, second) in masses.iter_mut().zip(&mut shortfalls).take(L::WIDTH) {
            [*first, *second] = launcher.lift(*first, *second);
        }
        // Where nothing around is in reach, a lower C3 is the way out.
        let shortfall = zero.load(&shortfalls) * (totals.c3 / launcher.max_c3 + 1.0);
        [declination, zero.load(&masses), shortfall]
    }
}

impl Problem for Tour {
    fn bounds(&self) -> &Bounds {
        &self.bounds
    }

    fn outputs(&self) -> Outputs {
        let more_objectives = usize::from(self.plan.trade_against_duration);
        (Outputs::default().objectives(1 + more_objectives))
            .inequalities(self.extras.len() - more_objectives)
    }

    /// One candidate goes through the lanes too, so that it gives the bits of a batch.
    fn evaluate(&self, x: &[f64], outputs: &mut [f64]) {
        self.sized_for(x).evaluate_batch(x, outputs);
    }

    fn evaluate_batch(&self, xs: &[f64], outputs: &mut [f64]) {
        batch::evaluate_batch(self, xs, outputs);
    }

    fn batch_width(&self) -> usize {
        MAX_WIDTH
    }
}

impl LaneProblem for Tour {
    #[inline(always)]
    fn evaluate_lanes<L: Lanes>(
        &self,
        x: Candidates<'_, L>,
        mut output: impl FnMut([f64; MAX_WIDTH]),
    ) {
        let (plan, layout) = (&self.plan, &self.layout);
        let chain = Chain { plan, layout, x };
        // One call in a loop, since two would each be inlined.
        let mut delayed_dv = None;
        let mut totals = loop {
            let delayed = plan.costs.synodicity != 0.0 && delayed_dv.is_none();
            let delay_days = if delayed {
                plan.costs.synodic_shift_days
            } else {
                0.0
            };
            let totals = chain.fly(delay_days, |_| {});
            if !delayed {
                break totals;
            }
            delayed_dv = Some(totals.dv);
        };
        if let Some(dv) = delayed_dv {
            totals.cost = totals.cost + (dv - totals.dv).abs() * plan.costs.synodicity;
        }
        let [declination, lifted, shortfall] = self.launch(&totals);
        // At least 1 with a breach, which also breaks every limit, and it falls towards the way out.
        let breach = L::select(totals.breach.greater(0.0), totals.breach + 1.0, x.zero);
        output((totals.objective(plan, lifted) + breach * PENALTY).to_array());
        for &extra in &self.extras {
            let values = match extra {
                Extra::Duration => totals.days + breach * PENALTY,
                Extra::MaxC3(limit) => totals.c3 / limit - 1.0,
                Extra::MaxDuration(limit) => totals.days / limit - 1.0,
                Extra::MaxDv(limit) => totals.dv / limit - 1.0,
                Extra::FlybyDepth => totals.depth,
                Extra::MaxArrival(limit) => totals.arrival[0].norm() / limit - 1.0,
                Extra::Declination([low, high]) => {
                    (declination - high).max(-declination + low) / 90.0
                }
                Extra::LauncherReach => shortfall,
                Extra::FlightTimes => totals.mistiming - ROUNDING,
            };
            output((values + breach).to_array());
        }
    }
}
