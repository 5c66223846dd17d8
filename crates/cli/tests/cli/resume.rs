use std::fs;

use crate::{fail, succeed};

#[test]
fn a_damaged_or_foreign_checkpoint_is_refused_and_left_as_it_is() {
    let folder = tempfile::tempdir().unwrap();
    let (here, path) = (folder.path(), folder.path().join("a/checkpoint.bin"));
    succeed(here, "run voyager2 --max-evals 5000 --out a");
    let mut bytes = fs::read(&path).unwrap();
    let edited = succeed(here, "show voyager2").replace("1.05", "1.06");
    fs::write(here.join("edited.toml"), edited).unwrap();
    for other in ["cassini", "edited.toml", "voyager2 --seed 1"] {
        fail(
            here,
            &format!("run {other} --out a --resume"),
            2,
            "checkpoint.bin",
        );
        assert_eq!(fs::read(&path).unwrap(), bytes);
    }
    bytes[500] ^= 1;
    fs::write(&path, &bytes).unwrap();
    fail(here, "run voyager2 --out a --resume", 2, "damaged");
    assert_eq!(fs::read(&path).unwrap(), bytes);
}
