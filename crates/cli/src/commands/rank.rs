//! `rank`.

use std::time::Instant;

use anyhow::Result;
use indicatif::ProgressBar;
use periapse_missions::{Ranked, Ranking};
use serde_json::{Value, json};

use crate::arguments::{CHECKPOINT, MissionArguments, Output, SearchArguments};
use crate::console::Unsolved;
use crate::signals;

const TABLE: &str = "ranking.csv";

#[derive(clap::Args)]
#[command(mut_arg("max_evals", |it| it.help("The evaluations for each body")))]
pub struct Rank {
    #[command(flatten)]
    mission: MissionArguments,
    /// How many of the best to print; the file has them all
    #[arg(long, value_name = "N", default_value_t = 20)]
    top: usize,
    #[command(flatten)]
    search: SearchArguments,
    #[command(flatten)]
    output: Output,
}

impl Rank {
    pub fn execute(self) -> Result<()> {
        let (scenario, inputs) = self.mission.read()?;
        let folder = self.search.folder(&self.output, &[TABLE, CHECKPOINT])?;
        let (interrupted, begun) = (signals::catch()?, Instant::now());
        let spinner = ProgressBar::new_spinner();
        let options = self.search.options(&interrupted, folder.as_ref());
        let ranking = scenario.rank(
            &inputs,
            options.observer(|done, best| {
                spinner.set_message(format!("{done} bodies, best {best:.6}"))
            }),
        );
        spinner.finish_and_clear();
        let (ranking, seconds) = (ranking?, begun.elapsed().as_secs_f64());

        let written = folder.map_or(Ok(()), |folder| folder.write(TABLE, &ranking.to_csv()));
        let verified = (ranking.rows.iter()).filter(|row| row.verified_objective().is_some());
        let (verified, count) = (verified.count(), ranking.rows.len());
        let printed = crate::console::print(&if self.output.json {
            let rows: Vec<_> = ranking.rows.iter().take(self.top).map(fields).collect();
            let all = json!({"bodies": count, "verified": verified, "complete": ranking.is_complete, "seconds": seconds, "ranking": rows});
            format!("{all}\n")
        } else {
            let (name, table) = (scenario.name(), table(&ranking, self.top));
            format!("{name}: {count} bodies in {seconds:.1} s, {verified} verified\n\n{table}")
        });
        crate::console::warn(&ranking.warnings);
        if !ranking.is_complete {
            let warning = "the ranking was stopped early: with --out, --resume carries it on";
            crate::console::warn(&[warning.to_owned()]);
        }
        written?;
        printed?;
        match (verified, ranking.rows.first()) {
            (0, Some(Ranked { name, failures, .. })) => {
                let reasons = failures.join("; ");
                Err(Unsolved(format!(
                    "no body has a verified mission. For {name}, {reasons}"
                ))
                .into())
            }
            _ => Ok(()),
        }
    }
}

const FIELDS: [&str; 5] = [
    "launch_utc",
    "duration_days",
    "c3_km2_s2",
    "total_dv_km_s",
    "route",
];

fn fields(row: &Ranked) -> Value {
    let mut all =
        json!({"body": row.name, "objective": row.objective, "failures": row.failures, "x": row.x});
    for name in FIELDS {
        all[name] = row.field(name);
    }
    all
}

fn table(ranking: &Ranking, top: usize) -> String {
    let mut text = "rank    objective  launch        days  C3 km²/s²  body\n".to_owned();
    for (rank, row) in (1..).zip(ranking.rows.iter().take(top)) {
        let [launch, days, c3, ..] = FIELDS.map(|name| row.field(name));
        let number =
            |value: Option<f64>, digits| value.map_or(String::new(), |it| format!("{it:.digits$}"));
        let failure = row.failures.first().map(|it| format!(": {it}"));
        text += &format!(
            "{rank:>4} {:>12}  {:<10.10} {:>7} {:>10}  {}{}\n",
            number(row.objective, 4),
            launch.as_str().unwrap_or(""),
            number(days.as_f64(), 1),
            number(c3.as_f64(), 3),
            row.name,
            failure.unwrap_or_default(),
        );
    }
    text
}
