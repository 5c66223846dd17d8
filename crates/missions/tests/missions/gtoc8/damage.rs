//! Files that are damaged.

use periapse_missions::gtoc8::{Catalogue, Solution};
use rand::{Rng, SeedableRng};

use super::fixture::text;
use super::rules::{changed, valid};

#[test]
fn absurd_numbers_are_violations_and_no_crash() {
    for value in [0.0, -1e300, 1e300, 1e-300] {
        for column in 0..11 {
            for row in [0, 2, 20, 43] {
                let files = changed(|files| files.paths[0].0[row][column] = value);
                let is_harmless =
                    (valid().paths[0].0[row][column] - value).abs() < 1e-9 || column > 7;
                assert!(
                    is_harmless || !files.verdict().valid,
                    "{value} in row {row}, column {column}"
                );
            }
        }
    }
}

#[test]
fn wide_numbers_keep_their_columns() {
    let mut verdict = valid().verdict();
    let craft = &mut verdict.spacecraft[0];
    (craft.impulse_km_s, craft.final_mass_kg, craft.range_km) = (1e30, -1e30, [1e30; 2]);
    (craft.flybys, craft.rows) = (usize::MAX, usize::MAX);
    let text = verdict.to_string();
    assert_eq!(text.lines().nth(1).unwrap().split_whitespace().count(), 7);
}

#[test]
fn an_unreadable_file_is_named_with_its_line() {
    let row = "58849 1 2 3 4 5 6 7 0 0 0\n";
    for (second, observations, expected) in [
        ("# nothing\n", "", "sc2.txt: the file has no rows"),
        (&format!("{row}58850 1 2\n")[..], "", "sc2.txt:2: 3 fields"),
        (&row.replace('7', "NaN")[..], "", "sc2.txt:1: field 8"),
        (row, row, "observations.txt:1: 11 fields"),
    ] {
        let message = Solution::parse([row, second, row], observations)
            .unwrap_err()
            .to_string();
        assert!(message.starts_with(expected), "{message}");
    }
}

#[test]
fn files_damaged_at_random_are_refused_or_judged() {
    let (files, catalogue) = (valid(), Catalogue::generated());
    let [a, b, c] = files.paths.each_ref().map(|path| text(&path.0));
    let whole = [a, b, c, text(&files.observations)];
    let scraps = ["", "-", "0", "9", "e99", "nan", "\n", " ", ";", ",", "."];
    let (mut rng, mut refused) = (rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(8), 0);
    for _ in 0..400 {
        let mut texts = whole.clone();
        let file = &mut texts[rng.random_range(0..4)];
        let start = rng.random_range(0..file.len());
        let end = file.len().min(start + rng.random_range(0..5));
        file.replace_range(start..end, scraps[rng.random_range(0..scraps.len())]);
        match Solution::parse([0, 1, 2].map(|craft| &texts[craft][..]), &texts[3]) {
            // The fixture's sources are not these, so none can be valid.
            Ok(solution) => assert!(!solution.verify(&catalogue).valid),
            Err(_) => refused += 1,
        }
    }
    assert!((50..350).contains(&refused), "{refused}");
}
