//! Within a crate no modules import one another in a circle, and those of `missions` keep an order.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::DirEntry;
use std::io;
use std::path::Path;

use super::imports::{Import, Name};

/// The modules of `missions`. Each may use only those before it.
const MISSIONS: [&str; 12] = [
    "error", "output", "input", "bodies", "search", "family", "run", "thrust", "patched",
    "families", "porkchop", "builtin",
];
/// The modules of every family. It may also have a `model`, which its search and its verifier
/// share, and a `solution`.
const FAMILY: [&str; 6] = ["plan", "problem", "solve", "verify", "report", "file"];
/// What a family's verifier may not use, so that it cannot inherit the search's mistakes.
const SEARCH_SIDE: [&str; 2] = ["problem", "solve"];

/// A sentence for each import that closes a circle. A folder counts as one module to its siblings.
pub fn circles(imports: &BTreeSet<Import>) -> Vec<String> {
    let mut graph: BTreeMap<&[String], BTreeMap<&[String], &Import>> = BTreeMap::new();
    for import @ (from, to) in imports {
        let shared = from.iter().zip(to).take_while(|(a, b)| a == b).count();
        let [from, to] = [from, to].map(|name| &name[..name.len().min(shared + 1)]);
        graph.entry(from).or_default().entry(to).or_insert(import);
    }
    let reaches = |start: &[String], goal: &[String]| {
        let (mut pending, mut seen) = (vec![start], BTreeSet::new());
        while let Some(module) = pending.pop() {
            if seen.insert(module) {
                pending.extend(graph.get(module).into_iter().flat_map(BTreeMap::keys));
            }
        }
        seen.contains(goal)
    };
    let edges = graph
        .iter()
        .flat_map(|(from, uses)| uses.iter().map(move |(to, import)| (from, to, import)));
    let closing = edges.filter(|(from, to, _)| reaches(to, from));
    closing
        .map(|(.., import)| describe(import, "is in a circle"))
        .collect()
}

/// A sentence for each import of `missions` that breaks its order.
pub fn disorders(imports: &BTreeSet<Import>) -> Vec<String> {
    let place = |name: &Name| {
        MISSIONS
            .iter()
            .position(|it| Some(*it) == name.first().map(String::as_str))
    };
    let fault = |import @ (from, to): &Import| {
        let rule = match (&from[..], &to[..]) {
            _ if place(from).is_none() || place(to).is_none() => {
                "is of a module that has no place in the order"
            }
            _ if place(to) > place(from) => "goes against the order",
            ([top, family, ..], [same, other, ..])
                if top == "families" && same == top && other != family =>
            {
                "is from one family to another"
            }
            ([top, _, part, ..], [same, _, used, ..])
                if top == "families"
                    && same == top
                    && part == "verify"
                    && SEARCH_SIDE.contains(&used.as_str()) =>
            {
                "is from a verifier to its search"
            }
            _ => return None,
        };
        Some(describe(import, rule))
    };
    imports.iter().filter_map(fault).collect()
}

/// A sentence for each module that a family in `folder` lacks, or has beyond the usual ones.
pub fn misshapen(folder: &Path) -> io::Result<Vec<String>> {
    let stems = |folder: &Path| -> io::Result<BTreeSet<String>> {
        let stem = |entry: DirEntry| entry.file_name().to_string_lossy().replace(".rs", "");
        let stems = folder.read_dir()?.map(|entry| entry.map(stem));
        stems
            .filter(|it| !it.as_ref().is_ok_and(|it| it == "mod"))
            .collect()
    };
    let mut faults = Vec::new();
    for family in stems(folder)? {
        let mut found = stems(&folder.join(&family))?;
        found.retain(|name| name != "model" && name != "solution");
        for name in found.symmetric_difference(&FAMILY.map(str::to_owned).into()) {
            let fault = if found.contains(name) {
                "has a stray"
            } else {
                "lacks the"
            };
            faults.push(format!("the family {family} {fault} module {name}"));
        }
    }
    Ok(faults)
}

fn describe((from, to): &Import, fault: &str) -> String {
    let [from, to] = [from, to].map(|name| [&["crate".to_owned()], &name[..]].concat().join("::"));
    format!("the use of {to} by {from} {fault}")
}

#[cfg(test)]
mod tests {
    use super::super::imports::of_sources;
    use super::*;

    fn imports(files: &[(&str, &str)]) -> BTreeSet<Import> {
        let read = |name: &[String]| {
            let file = files.iter().find(|file| file.0 == name.join("/"));
            Ok(file.map_or("", |file| file.1).to_owned())
        };
        of_sources(&read).unwrap()
    }

    #[test]
    fn a_circle_is_found_through_re_exports_macros_and_folders() {
        let root = ("", "mod a; mod b; pub use a::A; pub use b::B;");
        let found =
            |a, b, inner| circles(&imports(&[root, ("a", a), ("b", b), ("a/inner", inner)])).len();
        assert_eq!(found("use crate::B;", "pub struct B;", ""), 0);
        assert_eq!(found("use crate::B;", "fn f() { dbg!(crate::A); }", ""), 2);
        assert_eq!(found("mod inner;", "use crate::a::A;", "use crate::b;"), 2);
        assert_eq!(
            found("mod inner; pub struct A(inner::I);", "", "use super::A;"),
            2
        );
        assert_eq!(
            found("mod inner; pub use inner::A;", "", "pub(super) struct A;"),
            0
        );
        assert_eq!(found("use crate::B;", "mod tests { use crate::A; }", ""), 0);
    }

    #[test]
    fn each_kind_of_disorder_is_caught() {
        let faults = |output, verify| {
            disorders(&imports(&[
                ("", "mod output; mod families;"),
                ("output", output),
                ("families", "mod a; mod b;"),
                ("families/a", "mod plan; mod solve; mod verify;"),
                ("families/a/verify", verify),
            ]))
            .concat()
        };
        assert_eq!(
            faults("", "use super::plan::Plan; use crate::output::Report;"),
            ""
        );
        assert!(faults("use crate::families::a;", "").contains("against the order"));
        assert!(faults("", "use crate::families::b::B;").contains("one family to another"));
        assert!(faults("", "use super::solve::step;").contains("from a verifier"));
    }
}
