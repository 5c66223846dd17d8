//! A plan as a [`Family`].

use periapse_optim::{Algorithm, CmaEs, Nsga2, Problem, Pso, Search, Stop};

use super::beam::BeamStages;
use super::resonant::ResonantStages;
use super::staged::{Stages, check_limits};
use super::sweep::SweepStages;
use crate::gtoc8::plan::{Fault, Method};
use crate::gtoc8::{Campaign, Catalogue, Plan, report, verify};
use crate::{Family, Found, Job, Report, Result, RunOptions, Solved};

/// Twelve rounds of the default sweep, whose rounds go on until the budget is spent.
const SWEEP_BUDGET: u64 = 180_000;
/// The other two searches end by themselves, far sooner.
const AMPLE_BUDGET: u64 = 100_000_000;

impl Plan {
    /// Searches, and verifies the best design from the text of JPL's files.
    ///
    /// Unless `options` has a search, it takes the optimiser and the budget of the method's preset.
    /// With the default settings the sweep and the beam take minutes.
    ///
    /// # Errors
    /// [`Error::Plan`](crate::Error::Plan), which names the setting at fault;
    /// [`Error::Point`](crate::Error::Point) if the search ends before it has observed a source; and
    /// those of [`solve`](crate::solve).
    pub fn solve(self, options: RunOptions<'_>) -> Result<Solved<Campaign>> {
        let (kind, optimizer, budget): (_, Algorithm, _) = match self.method {
            Method::Sweep(_) => (
                "sweep",
                CmaEs::default().population(32).into(),
                SWEEP_BUDGET,
            ),
            Method::Beam(_) => ("beam", Pso::default().into(), AMPLE_BUDGET),
            Method::Resonant(_) => (
                "resonant",
                Nsga2::default().mutation_rate(0.7).into(),
                AMPLE_BUDGET,
            ),
        };
        let search = Search::default()
            .optimizer(optimizer)
            .stop(Stop::evaluations(budget));
        let name = format!("gtoc8-{kind}-{:08x}", self.checksum());
        crate::solve(&name, Gtoc8::new(self)?, options.or_search(search))
    }
}

pub(crate) struct Gtoc8 {
    catalogue: Catalogue,
    stages: Box<dyn Stages>,
}

impl Gtoc8 {
    pub fn new(plan: Plan) -> Result<Self, Fault> {
        plan.check()?;
        let Plan { method, catalogue } = plan;
        let sources = catalogue.clone();
        let stages: Box<dyn Stages> = match method {
            Method::Sweep(settings) => Box::new(SweepStages::new(settings, sources)?),
            Method::Beam(settings) => Box::new(BeamStages::new(settings, sources)?),
            Method::Resonant(settings) => Box::new(ResonantStages::new(settings, sources)?),
        };
        Ok(Self { catalogue, stages })
    }
}

impl Family for Gtoc8 {
    type Solution = Campaign;

    fn problem(&self) -> &dyn Problem {
        self.stages.problem()
    }

    fn objective(&self, x: &[f64]) -> Result<f64> {
        self.stages.objective(x)
    }

    fn maximises(&self) -> bool {
        true
    }

    fn solve(&self, job: &mut Job<'_>) -> Result<Found> {
        check_limits(job)?;
        // A search given in Rust has not been checked, and the resonant tree cannot report a bad one.
        job.method().check(self.problem())?;
        Ok(Found::at(self.stages.search(job)?))
    }

    fn verify(&self, x: &[f64]) -> Result<Campaign> {
        verify::campaign(&self.catalogue, x)
    }

    fn report(&self, campaign: &Campaign) -> Result<Report> {
        report::report(&self.catalogue, campaign)
    }
}
