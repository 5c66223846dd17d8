use periapse_missions::{Inputs, RunOptions, Scenario};

use super::{blocks, pages};
use crate::process::{Workspace, field};

const MARS: &str = "[launch]\nfrom = 'Earth'\nearliest = 2028-01-01\nlatest = 2029-12-31\n\
                    [[legs]]\nto = 'Mars'\ntof_days = [120, 400]\n";

fn runs(source: &str, path: &str) {
    let mission = Scenario::parse(source, path)
        .unwrap()
        .mission(&Inputs::default())
        .unwrap();
    let result = mission
        .run(RunOptions::default().max_evaluations(2000))
        .unwrap();
    assert!(result.verified, "{path}: {source}");
}

fn names_our_crates(dependencies: &str) {
    let (packages, table) = (
        Workspace::read().unwrap().packages,
        dependencies.parse::<toml::Table>().unwrap(),
    );
    for (name, entry) in table["dependencies"].as_table().unwrap() {
        let package = packages.iter().find(|it| it["name"] == **name).expect(name);
        let version = entry.get("version").unwrap_or(entry).as_str().unwrap();
        assert!(field(package, "version").starts_with(version));
        let features = entry.get("features").and_then(toml::Value::as_array);
        for feature in features.into_iter().flatten() {
            assert!(package["features"][feature.as_str().unwrap()].is_array());
        }
    }
}

#[test]
fn each_toml_block_works_as_part_of_a_file() {
    for (path, page) in pages().unwrap() {
        for block in blocks(&page, "toml") {
            match block.split([']', '.']).next().unwrap() {
                "[dependencies" => names_our_crates(block),
                "[launch" => runs(block, &path),
                start if start.starts_with("centre") || start.starts_with("kind") => {
                    runs(block, &path)
                }
                "[search" => runs(&[MARS, block].concat(), &path),
                "[bodies" => runs(&[&MARS.replace("Mars", "Ceres"), block].concat(), &path),
                "[[controllers" => {
                    let source = Scenario::preset("lagrange-control")
                        .unwrap()
                        .source()
                        .to_owned()
                        + block;
                    Scenario::parse(&source, &path)
                        .unwrap()
                        .mission(&Inputs::default())
                        .unwrap();
                }
                _ => panic!("{path}: no rule says how to try {block}"),
            }
        }
    }
}

#[test]
fn each_block_is_of_a_kind_that_is_run() {
    let doctests = include_str!("../snippets.rs");
    for (path, page) in pages().unwrap() {
        let known = ["rust", "sh", "toml", "text"].map(|language| blocks(&page, language).count());
        assert_eq!(
            2 * known.iter().sum::<usize>(),
            page.matches("```").count(),
            "{path}"
        );
        // A crate's README is among its own doctests.
        let is_tested = path.starts_with("crates/") || doctests.contains(&format!("../../{path}"));
        assert!(known[0] == 0 || is_tested, "{path} is not in snippets.rs");
    }
}

#[test]
fn each_link_leads_to_a_file_and_its_heading() {
    for (path, page) in pages().unwrap() {
        let prose: String = page.split("```").step_by(2).collect();
        for link in prose
            .split("](")
            .skip(1)
            .map(|rest| rest.split(')').next().unwrap())
        {
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let own = crate::root().join(&path);
            let target = if file.is_empty() {
                own
            } else {
                own.with_file_name(file)
            };
            assert!(target.exists(), "{path}: {link}");
            let text = std::fs::read_to_string(target).unwrap_or_default();
            let mut anchors = text
                .lines()
                .filter(|line| line.starts_with('#'))
                .map(|line| {
                    let title = line
                        .trim_start_matches(['#', ' '])
                        .to_lowercase()
                        .replace(' ', "-");
                    title.replace(|c: char| !c.is_alphanumeric() && c != '-', "")
                });
            assert!(
                heading.is_empty() || anchors.any(|it| it == heading),
                "{path}: {link}"
            );
        }
    }
}
