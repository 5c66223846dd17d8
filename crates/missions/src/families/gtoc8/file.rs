//! From a scenario file to a [`Plan`].

use serde::Deserialize;
use toml::Spanned;

use super::plan::Fault;
use super::solve::Gtoc8;
use super::{Beam, Catalogue, Plan, Resonant, Sweep};
use crate::input::Range;
use crate::{ReadContext, Result};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct SweepFile {
    formation: FormationTable,
    schedule: ScheduleTable,
    refinement: RefinementTable,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct FormationTable {
    pair_climb_km_s: Spanned<f64>,
    lone_climb_km_s: Spanned<f64>,
    evaluations: Spanned<u64>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ScheduleTable {
    max_declination_deg: Spanned<f64>,
    rotations: Spanned<usize>,
    beam_width: Spanned<usize>,
    leeway_days: Spanned<Range>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct RefinementTable {
    steps: Spanned<usize>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct BeamFile {
    screen: ScreenTable,
    beam: BeamTable,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ScreenTable {
    random_samples: Spanned<u64>,
    swarm_evaluations: Spanned<u64>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct BeamTable {
    leg_evaluations: Spanned<u64>,
    rounds: Spanned<Vec<RoundTable>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct RoundTable {
    formations: Spanned<usize>,
    width: Spanned<usize>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ResonantFile {
    ascent: AscentTable,
    flybys: FlybyTable,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct AscentTable {
    arrive_within_days: Spanned<f64>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct FlybyTable {
    max_months: Spanned<usize>,
    max_revolutions: Spanned<usize>,
    evaluations: Spanned<u64>,
    chains: Spanned<usize>,
}

/// Where each setting stands in the file.
#[derive(Default)]
struct Spans(Vec<(&'static str, std::ops::Range<usize>)>);

impl Spans {
    fn take<T>(&mut self, key: &'static str, value: Spanned<T>) -> T {
        self.0.push((key, value.span()));
        value.into_inner()
    }

    /// The family of `plan`, or its fault at the line of the setting to blame.
    fn family(self, plan: Plan, context: &ReadContext<'_>) -> Result<Gtoc8> {
        let plan = plan.catalogue(Catalogue::of(context.inputs)?);
        Gtoc8::new(plan).map_err(|Fault { setting, message }| {
            let place = setting.and_then(|(key, earlier)| {
                let of_key = self.0.into_iter().filter(|it| it.0 == key);
                of_key.take(earlier + 1).last()
            });
            context.document.error(place.map(|it| it.1), message)
        })
    }
}

pub(crate) fn sweep(context: &ReadContext<'_>) -> Result<Gtoc8> {
    let SweepFile {
        formation,
        schedule,
        refinement,
    } = context.document.body()?;
    let (least, most) = (context.document).ends("leeway_days", &schedule.leeway_days)?;
    let mut spans = Spans(vec![("leeway_days", schedule.leeway_days.span())]);
    let sweep = Sweep {
        pair_climb_km_s: spans.take("pair_climb_km_s", formation.pair_climb_km_s),
        lone_climb_km_s: spans.take("lone_climb_km_s", formation.lone_climb_km_s),
        evaluations: spans.take("evaluations", formation.evaluations),
        max_declination_deg: spans.take("max_declination_deg", schedule.max_declination_deg),
        rotations: spans.take("rotations", schedule.rotations),
        beam_width: spans.take("beam_width", schedule.beam_width),
        steps: spans.take("steps", refinement.steps),
        leeway_days: least..=most,
    };
    spans.family(Plan::sweep(sweep), context)
}

pub(crate) fn beam(context: &ReadContext<'_>) -> Result<Gtoc8> {
    let BeamFile { screen, beam } = context.document.body()?;
    let mut spans = Spans::default();
    let rounds = spans.take("rounds", beam.rounds).into_iter().map(|round| {
        (
            spans.take("formations", round.formations),
            spans.take("width", round.width),
        )
    });
    let beam = Beam {
        rounds: rounds.collect(),
        random_samples: spans.take("random_samples", screen.random_samples),
        swarm_evaluations: spans.take("swarm_evaluations", screen.swarm_evaluations),
        leg_evaluations: spans.take("leg_evaluations", beam.leg_evaluations),
    };
    spans.family(Plan::beam(beam), context)
}

pub(crate) fn resonant(context: &ReadContext<'_>) -> Result<Gtoc8> {
    let ResonantFile { ascent, flybys } = context.document.body()?;
    let mut spans = Spans::default();
    let resonant = Resonant {
        arrive_within_days: spans.take("arrive_within_days", ascent.arrive_within_days),
        max_months: spans.take("max_months", flybys.max_months),
        max_revolutions: spans.take("max_revolutions", flybys.max_revolutions),
        evaluations: spans.take("evaluations", flybys.evaluations),
        chains: spans.take("chains", flybys.chains),
    };
    spans.family(Plan::resonant(resonant), context)
}
