//! Each command of the manual, in a block or in a sentence. One that no rule here covers is an error.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};
use clap::Parser;

use super::{CLUSTER_PAGE, blocks, inline_code, pages, shell};
use crate::process::{self, Workspace, cargo, field, output};

/// What a reader would put in place of the capitals, in the order in which they are tried.
const SAMPLES: [(&str, &str); 18] = [
    ("BODY --at DATE", "Mars --at 2030-01-01"),
    (
        "PRESET --sources gtoc8",
        "gtoc8-resonant --max-evals 6000 --sources gtoc8",
    ),
    (r"PRESET\|FILE.toml", "PRESET"),
    ("PRESET", "voyager2"),
    ("RESULT.json", "data/solutions/cubesat-a.json"),
    ("FILE.csv", "data/scenarios/voyager2-points.csv"),
    (
        "DIR --sources FILE",
        "gtoc8 --sources gtoc8_radiosources.txt",
    ),
    ("FROM TO", "earth venus"),
    ("DATE..DATE", "2026-01-01..2027-01-01"),
    ("MIN..MAX", "80..250"),
    (
        "MU --state X,Y,Z,VX,VY,VZ --time T",
        "0.01215 --state 0.8,0,0,0,0.3,0 --time 1",
    ),
    ("MU", "398600.4418"),
    ("--r2 X,Y,Z", "--r2 0,9000,0"),
    ("--v X,Y,Z", "--v 0,7.5,0"),
    ("X,Y,Z", "7000,0,0"),
    ("--tof S", "--tof 2000"),
    ("--dt S", "--dt 2000"),
    ("CRATE", "periapse-lambert"),
];
/// Files that the manual speaks of, and where the reference data has them.
const FILES: [(&str, &str); 6] = [
    ("de421.bsp", "solar-system/de421_1972_2030.bsp"),
    ("ryugu.bsp", "small-bodies/ryugu_type21.bsp"),
    ("apophis.json", "small-bodies/sbdb_apophis.json"),
    ("MPCORB.DAT", "small-bodies/MPCORB_excerpt.DAT"),
    ("gtoc8_radiosources.txt", "gtoc8/gtoc8_radiosources.txt"),
    ("EGM2008.gfc", "gravity/EGM2008_50.gfc"),
];
const GTOC8_FILES: &str =
    "periapse replay data/solutions/gtoc8.json --sources gtoc8_radiosources.txt --out gtoc8";
const LONG_PRESETS: [&str; 2] = ["kuiper", "lagrange-control"];

pub fn run(data: &Path, long: bool) -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let mut reader = Reader {
        folder: scratch.path(),
        programs: process::build("--bins --examples")?,
        workspace: Workspace::read()?,
        long,
        done: Vec::new(),
    };
    copy_folder(&crate::root().join("data"), &reader.folder.join("data"))?;
    for (name, source) in FILES {
        fs::copy(data.join(source), reader.folder.join(name))?;
    }
    reader.follow(GTOC8_FILES)?;

    for (path, page) in pages()? {
        let lines = blocks(&page, "sh")
            .filter(|_| path != CLUSTER_PAGE)
            .flat_map(str::lines);
        // Two words with no flag, such as `periapse eval`, may only name a command.
        let is_command = |code: &String| {
            let words: Vec<_> = code.split(' ').collect();
            matches!(
                words[..],
                ["periapse" | "cargo", _, _, ..] | ["periapse", "list" | "--help"]
            )
        };
        for line in lines
            .map(str::to_owned)
            .chain(inline_code(&page).filter(is_command))
        {
            reader
                .follow(&line)
                .with_context(|| format!("{path}: {line}"))?;
        }
    }
    if long {
        reader.other_examples()?;
    }
    Ok(())
}

fn copy_folder(from: &Path, to: &Path) -> Result<()> {
    fs::create_dir(to)?;
    for entry in fs::read_dir(from)? {
        let entry = entry?;
        let copy = to.join(entry.file_name());
        match entry.file_type()?.is_dir() {
            true => copy_folder(&entry.path(), &copy)?,
            false => fs::copy(entry.path(), copy).map(drop)?,
        }
    }
    Ok(())
}

struct Reader<'a> {
    folder: &'a Path,
    programs: Vec<(String, PathBuf)>,
    workspace: Workspace,
    long: bool,
    done: Vec<String>,
}

impl Reader<'_> {
    fn follow(&mut self, line: &str) -> Result<()> {
        let line = line.split_once(" #").map_or(line, |it| it.0).trim();
        let filled = |line: String, (capitals, sample)| line.replace(capitals, sample);
        let line = SAMPLES.into_iter().fold(line.to_owned(), filled);
        if self.done.contains(&line) {
            return Ok(());
        }
        let words: Vec<_> = line.split_whitespace().collect();
        let is_long = matches!(words[..], ["cargo", "bench" | "install" | "test", ..])
            || matches!(words[..], ["periapse", "run", preset] if LONG_PRESETS.contains(&preset));
        let verdict = match words[..] {
            ["cargo", "xtask", ..] => {
                crate::Task::try_parse_from(&words[1..])?;
                "a task"
            }
            _ if is_long && !self.long => "left for --long",
            _ => {
                output(&mut self.command(&words)?)?;
                "ran"
            }
        };
        println!("{verdict:16}{line}");
        self.done.push(line);
        Ok(())
    }

    /// `cargo run` gives way to the programs that are already built.
    fn command(&self, words: &[&str]) -> Result<Command> {
        Ok(match words {
            ["periapse", ..] => shell(&words.join(" "), self.program("periapse")?, self.folder),
            ["cargo", "run", rest @ ..] => {
                let after = |flag: &str| rest.windows(2).find(|it| it[0] == flag).map(|it| it[1]);
                let package = after("-p").context("it names no package")?;
                let name = after("--example").unwrap_or(package);
                let has_it = self.targets().any(|it| it == (package, name));
                ensure!(has_it, "{package} has no program {name}");
                let mut command = Command::new(self.program(name)?);
                command.args(rest.iter().skip_while(|&&word| word != "--").skip(1));
                command.current_dir(self.folder);
                command
            }
            // Once through each benchmark.
            ["cargo", "bench", ..] => {
                cargo(&format!("{} --bench * -- --test", words[1..].join(" ")))
            }
            ["cargo", "test", ..] => cargo(&words[1..].join(" ")),
            ["cargo", "install", ..] => {
                let mut command = cargo(&words[1..].join(" "));
                command.arg("--force").arg("--root").arg(self.folder);
                command
            }
            _ => bail!("no rule says how to run it"),
        })
    }

    fn program(&self, name: &str) -> Result<&Path> {
        let found = self.programs.iter().find(|it| it.0 == name);
        Ok(&found.with_context(|| format!("cargo built no {name}"))?.1)
    }

    /// The package and the name of each program that needs no feature but the default command's.
    fn targets(&self) -> impl Iterator<Item = (&str, &str)> {
        self.workspace.packages.iter().flat_map(|package| {
            let targets = package["targets"].as_array().into_iter().flatten();
            let names = targets.map(|target| (field(package, "name"), field(target, "name")));
            names.filter(|it| self.program(it.1).is_ok())
        })
    }

    fn other_examples(&self) -> Result<()> {
        let is_done = |name| {
            self.done
                .iter()
                .any(|it| it.split(' ').any(|word| word == name))
        };
        for (package, name) in self.targets().filter(|it| !is_done(it.1)) {
            let mut command = Command::new(self.program(name)?);
            if name == "oem" {
                command.arg("gtoc8/sc1.oem");
            }
            output(command.current_dir(self.folder))?;
            println!("{:16}the example {name} of {package}", "ran");
        }
        Ok(())
    }
}
