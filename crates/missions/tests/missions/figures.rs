use periapse_astro_core::constants::{AU, DAY};
use periapse_astro_core::ephemeris::{Ephemeris, Oem};
use periapse_astro_core::{Body, Epoch, conic};
use periapse_missions::figure::{Role, Scene, Track};
use periapse_missions::{RunResult, Scenario};

use crate::{BASE, mission, of_events, run};

fn run_preset(name: &str, evaluations: u64) -> RunResult {
    let mission = mission(Scenario::preset(name).unwrap().source()).unwrap();
    run(&mission, evaluations)
}

fn tracks(scene: &Scene, role: Role) -> impl Iterator<Item = &Track> {
    scene.tracks.iter().filter(move |track| track.role == role)
}

#[test]
fn an_oem_has_a_segment_between_events_and_follows_keplers_laws_between_rows() {
    let result = run_preset("gtop-cassini2", 20_000);
    let written = result.report.ephemerides[0].1.to_text(Epoch::default());
    let oem = Oem::parse(&written).unwrap();
    let days = of_events(&result, "mjd2000_tdb");
    assert_eq!(
        (oem.centre(), oem.segments().count()),
        ("SUN", days.len() - 1)
    );
    for (rows, day) in oem.segments().zip(days) {
        assert!((rows[0].0 / DAY + 0.5 - day).abs() < 1e-9);
        for [(time, state), (next, _)] in rows.array_windows() {
            let half = 0.5 * (next - time);
            let kepler = conic::propagate(Body::SUN.mu, state, half).unwrap();
            let miss = (oem.state_at(time + half).unwrap().r - kepler.r).norm();
            assert!(miss < 0.01, "{miss} km");
        }
    }
}

#[test]
fn a_scene_meets_its_planets_and_has_the_flown_mission() {
    let scene = run_preset("voyager2", 20_000).report.scene.unwrap();
    let labels = |role| Vec::from_iter(tracks(&scene, role).map(|track| &track.label[..]));
    assert_eq!(labels(Role::Reference), ["flown-voyager2"]);
    assert_eq!(labels(Role::Event)[..2], ["Earth launch", "Jupiter flyby"]);
    let end = |role| *tracks(&scene, role).last().unwrap().samples.last().unwrap();
    let (craft, neptune) = (end(Role::Craft), end(Role::Body));
    assert!(
        craft
            .iter()
            .zip(neptune)
            .all(|(a, b)| (a - b).abs() < 1.0 / AU)
    );
}

#[test]
fn each_point_of_a_front_has_its_own_trajectory() {
    let mission = mission(&format!("{BASE}[cost]\ntrade_against_duration = true")).unwrap();
    let result = run(&mission, 5000);
    let picks = result.report.front.unwrap().picks;
    assert!(picks.len() > 10 && picks.len() == result.front.len());
    for (pick, point) in picks.iter().zip(&result.front) {
        assert_eq!(pick.at, [point.objectives[1], point.objectives[0]]);
        let path = &tracks(&pick.scene, Role::Craft).next().unwrap().samples;
        assert!((path[path.len() - 1][0] - path[0][0] - pick.at[0]).abs() < 1e-6);
    }
}

#[test]
fn convergence_is_drawn_by_island_and_survives_storage() {
    let search = "[search]\noptimizer = { name = \"de\" }\nislands = 3";
    let mission = mission(&format!("{BASE}{search}")).unwrap();
    let result = run(&mission, 60_000);
    let [overview, islands @ ..] = &result.report.search_plots[..] else {
        panic!("there are no plots");
    };
    assert_eq!((overview.series.len(), islands.len()), (3, 3));
    for (record, island) in overview.series.iter().zip(islands) {
        assert!(
            record
                .points
                .is_sorted_by(|a, b| a[0] < b[0] && a[1] >= b[1])
        );
        let [evaluations, last] = record.points[record.points.len() - 1];
        assert!((19_000.0..=21_000.0).contains(&evaluations));
        assert!((last - result.objective).abs() < 1e-3);
        let [best, mean, worst] = [0, 1, 2].map(|index| &island.series[index].points);
        assert!(
            (0..best.len()).all(|at| best[at][1] <= mean[at][1] && mean[at][1] <= worst[at][1])
        );
    }
    let stored = serde_json::from_str(&serde_json::to_string(&result).unwrap()).unwrap();
    assert_eq!(
        mission.replay(stored).unwrap().report.search_plots,
        result.report.search_plots
    );
}
