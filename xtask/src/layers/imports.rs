//! Which module of a crate uses which, read from its source.
//!
//! A name counts as a use of the module that defines it, whatever re-exports lie between. Declaring
//! a module, re-exporting from it, and test modules do not count.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use anyhow::{Context, Result};
use proc_macro2::{TokenStream, TokenTree};
use quote::ToTokens;
use syn::{Item, UseTree, Visibility};

/// The names from the crate's root down to a module or an item.
pub type Name = Vec<String>;
/// A module, and one that it uses.
pub type Import = (Name, Name);

#[derive(Default)]
struct Module {
    /// The module of the file that holds it: itself, unless it is inline.
    file: Name,
    aliases: BTreeMap<String, Name>,
    mentions: BTreeSet<Name>,
}

#[derive(Default)]
struct Tree(BTreeMap<Name, Module>);

/// The imports of the crate whose source is in `folder`.
pub fn of_crate(folder: &Path) -> Result<BTreeSet<Import>> {
    let read = |module: &[String]| {
        let stem = folder.join(module.join("/"));
        let files = match module {
            [] => [stem.join("lib.rs"), stem.join("main.rs")],
            _ => [stem.with_extension("rs"), stem.join("mod.rs")],
        };
        let source = files
            .iter()
            .find_map(|file| std::fs::read_to_string(file).ok());
        source.with_context(|| format!("cannot read {}", files[0].display()))
    };
    of_sources(&read)
}

/// `read` gives the source of a module.
pub fn of_sources(read: &dyn Fn(&[String]) -> Result<String>) -> Result<BTreeSet<Import>> {
    let mut tree = Tree::default();
    tree.add(&[], &[], syn::parse_file(&read(&[])?)?.items, read)?;
    let mut imports = BTreeSet::new();
    for (name, module) in &tree.0 {
        let used = module
            .mentions
            .iter()
            .filter_map(|path| tree.resolve(name, path, true));
        let others = used
            .map(|used| &tree.0[&used].file)
            .filter(|used| **used != module.file);
        imports.extend(others.map(|used| (module.file.clone(), used.clone())));
    }
    Ok(imports)
}

impl Tree {
    fn add(
        &mut self,
        name: &[String],
        file: &[String],
        items: Vec<Item>,
        read: &dyn Fn(&[String]) -> Result<String>,
    ) -> Result<()> {
        let mut module = Module {
            file: file.to_vec(),
            ..Module::default()
        };
        for item in items {
            match item {
                Item::Mod(child) if child.ident == "tests" => {}
                Item::Mod(child) => {
                    let child_name = [name, &[child.ident.to_string()]].concat();
                    if let Some((_, items)) = child.content {
                        self.add(&child_name, file, items, read)?;
                    } else {
                        let items = syn::parse_file(&read(&child_name)?)?.items;
                        self.add(&child_name, &child_name, items, read)?;
                    }
                }
                Item::Use(import) => {
                    for (alias, path) in leaves(&import.tree, Vec::new()) {
                        if matches!(import.vis, Visibility::Inherited) {
                            module.mentions.insert(path.clone());
                        }
                        module.aliases.insert(alias, path);
                    }
                }
                other => mention(other.into_token_stream(), &mut module.mentions),
            }
        }
        self.0.insert(name.to_vec(), module);
        Ok(())
    }

    /// The module that defines what `path` names in the module `from`; none if it is another
    /// crate's. At the start of a path, `is_first`, an unknown name is taken for such.
    fn resolve(&self, from: &[String], path: &[String], is_first: bool) -> Option<Name> {
        let Some((first, rest)) = path.split_first() else {
            return Some(from.to_vec());
        };
        let child = [from, std::slice::from_ref(first)].concat();
        match (first.as_str(), self.0[from].aliases.get(first)) {
            ("crate", _) => self.resolve(&[], rest, false),
            ("super", _) => self.resolve(from.split_last()?.1, rest, false),
            ("self", _) if !rest.is_empty() => self.resolve(from, rest, false),
            // A lone name that is also a child's is a variable.
            _ if self.0.contains_key(&child) => {
                (!is_first || !rest.is_empty()).then(|| self.resolve(&child, rest, false))?
            }
            (_, Some(target)) if target[0] != *first => {
                self.resolve(from, &[target, rest].concat(), true)
            }
            (_, None) if !is_first => Some(from.to_vec()),
            _ => None,
        }
    }
}

/// Each name that a `use` brings in, and its path.
fn leaves(tree: &UseTree, mut path: Name) -> Vec<(String, Name)> {
    let mut end = |name: &syn::Ident| {
        path.extend((name != "self").then(|| name.to_string()));
        path.clone()
    };
    match tree {
        UseTree::Path(step) => leaves(&step.tree, [path, vec![step.ident.to_string()]].concat()),
        UseTree::Name(leaf) => {
            let path = end(&leaf.ident);
            vec![(path.last().cloned().unwrap_or_default(), path)]
        }
        UseTree::Rename(leaf) => vec![(leaf.rename.to_string(), end(&leaf.ident))],
        UseTree::Glob(_) => vec![("*".to_owned(), path)],
        UseTree::Group(group) => group
            .items
            .iter()
            .flat_map(|it| leaves(it, path.clone()))
            .collect(),
    }
}

/// Adds each `a::b::c` among the tokens, those of macros included.
fn mention(tokens: TokenStream, paths: &mut BTreeSet<Name>) {
    let (mut path, mut marks) = (Vec::new(), String::new());
    for token in tokens {
        match token {
            TokenTree::Ident(name) => {
                if marks != "::" {
                    paths.insert(std::mem::take(&mut path));
                }
                // A method or a field, and `pub(super)`, name no module.
                path.extend((marks != ".").then(|| name.to_string()));
                marks.clear();
            }
            TokenTree::Punct(mark) => marks.push(mark.as_char()),
            TokenTree::Group(group) if path != ["pub"] => {
                mention(group.stream(), paths);
                marks.push(' ');
            }
            _ => marks.push(' '),
        }
    }
    paths.insert(path);
}
