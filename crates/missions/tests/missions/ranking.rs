//! Rankings of targets.

use std::sync::atomic::{AtomicBool, Ordering};

use approx::assert_relative_eq;
use periapse_missions::{Inputs, Ranking, Result, RunOptions, Scenario};

use crate::{refuses, run, with_manoeuvres};

const SCENARIO: &str = include_str!("../samples/ranking.toml");

fn inputs() -> Inputs {
    Inputs::default().bodies(concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/tests/samples/ranking.csv"
    ))
}

fn rank(source: &str, inputs: &Inputs, options: RunOptions<'_>) -> Result<Ranking> {
    Scenario::parse(source, "test.toml")?.rank(inputs, options)
}

fn names(ranking: &Ranking) -> Vec<&str> {
    ranking.rows.iter().map(|row| &row.name[..]).collect()
}

#[test]
fn each_row_is_what_a_full_search_of_that_body_gives() {
    let ranking = rank(SCENARIO, &inputs(), RunOptions::default()).unwrap();
    assert_eq!(names(&ranking), ["Near", "Far", "Steep"]);
    assert!(ranking.is_complete && ranking.warnings[0].contains("line 4"));
    for row in &ranking.rows {
        let scenario = Scenario::parse(&SCENARIO.replace('*', &row.name), "one").unwrap();
        let mission = scenario.mission(&inputs()).unwrap();
        assert_relative_eq!(
            row.objective.unwrap(),
            run(&mission, 200_000).objective,
            epsilon = 1e-5
        );
        assert!(mission.fly(&row.x).unwrap().verified);
    }
}

#[test]
fn a_round_trip_is_ranked_by_mass_and_a_target_out_of_reach_comes_last() {
    let source = "[launch]
        from = 'Earth'
        earliest = 2030-01-01
        latest = 2031-06-01
        [[legs]]
        to = '*'
        tof_days = [100, 500]
        stay_days = [30, 300]
        [[legs]]
        to = 'Earth'
        tof_days = [100, 500]
        [launcher]
        name = 'Falcon Heavy (expended)'
        [craft]
        specific_impulse_s = 320
        [limits]
        max_dv_km_s = 16\n";
    let sequence = format!("{source}[sequence]\nvia = ['Venus']\nmax_flybys = 1");
    for source in [source.to_owned(), with_manoeuvres(source), sequence] {
        let ranking = rank(
            &source,
            &inputs(),
            RunOptions::default().max_evaluations(10_000),
        )
        .unwrap();
        assert_eq!((names(&ranking)[0], names(&ranking)[2]), ("Near", "Steep"));
        assert!(ranking.rows[0].verified_objective() > Some(800.0));
        assert!(
            ranking
                .to_csv()
                .lines()
                .last()
                .unwrap()
                .contains("above its limit")
        );
    }
}

#[test]
fn a_ranking_resumes_to_the_rows_of_an_unbroken_one() {
    let folder = tempfile::tempdir().unwrap();
    let (bodies, path) = (
        folder.path().join("many.csv"),
        folder.path().join("checkpoint"),
    );
    let rows = (0..150).map(|n| format!("N{n},2461000.5,0.2,1.3,{},{n},20,30\n", n % 9));
    std::fs::write(
        &bodies,
        "full_name,epoch,e,a,i,om,w,ma\n".to_owned() + &rows.collect::<String>(),
    )
    .unwrap();
    let many = Inputs::default().bodies(bodies);
    let options = || {
        RunOptions::default()
            .max_evaluations(200)
            .checkpoint(&path)
            .resume(true)
    };
    let flag = AtomicBool::new(false);
    let stop = |done, _| flag.store(done > 0, Ordering::Relaxed);
    let part = rank(SCENARIO, &many, options().interrupt(&flag).observer(stop)).unwrap();
    assert!(!part.is_complete && (1..150).contains(&part.rows.len()));
    let unbroken = rank(
        SCENARIO,
        &many,
        RunOptions::default().max_evaluations(200).threads(1),
    );
    assert_eq!(
        rank(SCENARIO, &many, options()).unwrap().rows,
        unbroken.unwrap().rows
    );
    let refused = rank(SCENARIO, &inputs(), options()).unwrap_err();
    assert!(refused.to_string().contains("another problem"));
}

/// The sample is of a finished ranking, so even an interrupted run gives all of it.
#[test]
fn a_ranking_checkpoint_of_format_1_still_opens() {
    let folder = tempfile::tempdir().unwrap();
    let (path, flag) = (folder.path().join("checkpoint"), AtomicBool::new(true));
    std::fs::write(&path, include_bytes!("../samples/ranking-v1.checkpoint")).unwrap();
    let options = RunOptions::default().checkpoint(path).resume(true);
    let ranking = rank(SCENARIO, &inputs(), options.interrupt(&flag)).unwrap();
    assert!(ranking.is_complete && ranking.rows[0].field("launch_utc") == "2030-01-01T00:00:00");
}

#[test]
fn a_ranking_needs_a_wildcard_and_bodies() {
    refuses(SCENARIO, "use `periapse rank`");
    for (source, inputs, cause) in [
        (SCENARIO.replace('*', "Mars"), inputs(), "write to = \"*\""),
        (SCENARIO.to_owned(), Inputs::default(), "no body to rank"),
        (
            SCENARIO.replace("[50,", "[-50,"),
            inputs(),
            "shortest flight time",
        ),
    ] {
        let message = rank(&source, &inputs, RunOptions::default())
            .unwrap_err()
            .to_string();
        assert!(message.contains(cause), "{message}");
    }
}
