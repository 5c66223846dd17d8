//! The three searches, at small sizes.

use periapse_missions::gtoc8::{Catalogue, Solution};
use periapse_missions::{Inputs, Mission, Result, RunOptions, RunResult, Scenario};

use crate::mission;

pub const BEAM: &str = include_str!("../../samples/gtoc8-beam.toml");
pub const RESONANT: &str = include_str!("../../samples/gtoc8-resonant.toml");
pub const SWEEP: &str = include_str!("../../samples/gtoc8-sweep.toml");

pub fn file<'a>(result: &'a RunResult, name: &str) -> &'a str {
    let mut files = result.report.files.iter();
    &files.find(|file| file.0 == name).unwrap().1
}

/// A run that is stopped half way and resumed on other threads gives the bits of one that is not.
fn solves_and_resumes(mission: &Mission) -> RunResult {
    let folder = tempfile::tempdir().unwrap();
    let options = |resume| {
        RunOptions::default()
            .seed(3)
            .checkpoint(folder.path().join("c"))
            .resume(resume)
    };
    let whole = mission.run(options(false).threads(1)).unwrap();
    assert_eq!(whole.report.failures, [""; 0]);
    assert!(whole.verified && whole.report.summary.contains("NOT a GTOC8 score"));

    let part = mission
        .run(options(false).target(0.4 * whole.objective))
        .unwrap();
    assert!(part.verified && part.stopped_by == "target reached");
    assert!(part.evaluations < whole.evaluations && part.objective < whole.objective);
    let mut first_shown = None;
    let resumed = options(true).threads(2).observer(|evaluations, _| {
        first_shown.get_or_insert(evaluations);
    });
    let resumed = mission.run(resumed).unwrap();
    assert!(resumed.x == whole.x && resumed.evaluations == whole.evaluations);
    assert_eq!(first_shown, Some(part.evaluations));

    let message = mission.run(options(true).seed(4)).unwrap_err().to_string();
    assert!(message.contains("its seed is 3, not 4"), "{message}");
    whole
}

#[test]
fn the_beam_search_gives_files_that_verify() {
    let result = solves_and_resumes(&mission(BEAM).unwrap());
    let trajectories = ["sc1.txt", "sc2.txt", "sc3.txt"].map(|name| file(&result, name));
    let solution = Solution::parse(trajectories, file(&result, "observations.txt")).unwrap();
    let verdict = solution.verify(&Catalogue::generated());
    assert!(verdict.valid && verdict.score_km == result.objective && verdict.score_km > 1e7);
    assert!(verdict.observations.iter().any(|it| it.repeat_weight > 1));
    for craft in verdict.spacecraft {
        assert!(craft.flybys == 1 && craft.burn_miss_km < 1e-3 && craft.burn_miss_km_s < 1e-7);
    }
}

#[test]
fn a_resonant_chain_verifies_and_belongs_to_its_catalogue() {
    let result = solves_and_resumes(&mission(RESONANT).unwrap());
    let flybys = |craft: usize| result.report.fields["spacecraft"][craft]["flybys"].as_u64();
    assert!(flybys(0) == Some(1) && flybys(1) == Some(1) && flybys(2) > Some(10));

    let sources = tempfile::NamedTempFile::new().unwrap();
    let replay = |text: &str, result: &RunResult| -> Result<RunResult> {
        std::fs::write(&sources, text).unwrap();
        let inputs = Inputs::default().sources(sources.path());
        Scenario::parse(RESONANT, "test")?
            .mission(&inputs)?
            .replay(result.clone())
    };
    let generated = file(&result, "sources.txt");
    assert_eq!(
        replay(generated, &result).unwrap().objective,
        result.objective
    );
    let message = replay("1 0 0\n", &result).unwrap_err().to_string();
    assert!(message.contains("leave out --sources"), "{message}");
    let mut cut = result.clone();
    cut.x.truncate(1000);
    let message = replay(generated, &cut).unwrap_err().to_string();
    assert!(message.contains("x is not a GTOC8 plan"), "{message}");
}

#[test]
fn checkpoints_of_version_1_resume_with_their_solutions() {
    let folder = tempfile::tempdir().unwrap();
    let copy = folder.path().join("checkpoint.bin");
    for (source, kind) in [(BEAM, "beam"), (RESONANT, "resonant"), (SWEEP, "sweep")] {
        let root = env!("CARGO_MANIFEST_DIR");
        let sample =
            std::fs::read(format!("{root}/tests/samples/gtoc8-{kind}-v1.checkpoint")).unwrap();
        let resumed = |bytes: &[u8]| {
            std::fs::write(&copy, bytes).unwrap();
            // With one evaluation, only what was saved can give a solution.
            let options = RunOptions::default().max_evaluations(1);
            mission(source)
                .unwrap()
                .run(options.checkpoint(&copy).resume(true))
        };
        let result = resumed(&sample).unwrap();
        assert!(
            result.verified && result.objective > 5e6 && result.evaluations > 1000,
            "{kind}"
        );
        let message = resumed(&sample[..sample.len() - 1])
            .unwrap_err()
            .to_string();
        assert!(message.contains("it is damaged"), "{message}");
    }
}

#[test]
fn a_mistake_in_a_scenario_is_named_with_its_line() {
    for (source, from, to, expected) in [
        (
            BEAM,
            "width = 3",
            "width = 0",
            ":7: `width` is 0, but must be from 1",
        ),
        (
            BEAM,
            "formations = 1",
            "formations = 3",
            ":7: `formations` is 3, but must be from 1 to 2",
        ),
        (
            BEAM,
            "random_samples",
            "samples",
            ":3: unknown key `samples`",
        ),
        (
            RESONANT,
            "240",
            "100",
            ":3: the ascents do not reach both nodes",
        ),
        (
            RESONANT,
            "max_months = 2",
            "max_months = 13",
            ":5: `max_months` is 13",
        ),
        (
            SWEEP,
            "[0.6, 1.3]",
            "[0.6, 13]",
            ":10: `leeway_days` is 13, but must be from 0 to 5",
        ),
        (
            SWEEP,
            "deg = 5",
            "deg = 0",
            "no source of the catalogue lies within",
        ),
        (
            BEAM,
            "[{ formations = 2, width = 1 }, ",
            "[\n{ formations = 2, width = 0 },\n",
            ":8: `width` is 0",
        ),
        (
            BEAM,
            "{ formations = 1, width = 3 }",
            "\n{ formations = 1, width = 0 }",
            ":8: `width` is 0",
        ),
        (RESONANT, "nsga2", "pso", "search: "),
    ] {
        let message = mission(&source.replace(from, to))
            .expect_err(to)
            .to_string();
        assert!(message.contains(expected), "{message}");
    }
}
