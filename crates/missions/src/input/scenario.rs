//! The text of a scenario, and the keys that every kind has.

use std::path::{Path, PathBuf};

use periapse_astro_core::internal::text;
use periapse_optim::Search;
use serde::{Deserialize, Serialize};
use toml::Spanned;

use super::document::{Document, Name};
use crate::Result;

/// The version of scenario files that is read, and that a file without one is taken to have.
const FORMAT_VERSION: u32 = 1;

/// The text of a scenario file, with its name and description read out.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Scenario {
    name: String,
    description: String,
    source: String,
    /// Where its file was, if it names other files, which are looked for there.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    folder: Option<PathBuf>,
    /// What errors call it.
    #[serde(skip)]
    origin: Option<String>,
}

/// The keys that every kind of scenario has.
#[derive(Deserialize)]
pub(crate) struct Header {
    name: Option<String>,
    #[serde(default)]
    description: String,
    pub kind: Option<Name>,
    pub search: Option<Spanned<Search>>,
}

impl Scenario {
    /// Reads a scenario file.
    ///
    /// # Errors
    /// If the file cannot be read, and those of [`Self::parse`].
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let (source, origin) = (text::read(&path)?, path.as_ref().display().to_string());
        let names_files = Document::parse(&source, &origin)?.names_files();
        let whole = std::path::absolute(path).ok().filter(|_| names_files);
        Ok(Self {
            folder: whole.and_then(|path| Some(path.parent()?.to_owned())),
            ..Self::parse(&source, &origin)?
        })
    }

    /// Takes the text of a scenario, which errors call `origin`. Only its syntax and header are
    /// checked until [`Self::mission`].
    ///
    /// # Errors
    /// Text that is not TOML, is too long, or is of a later format.
    pub fn parse(source: &str, origin: &str) -> Result<Self> {
        let header = header(&Document::parse(source, origin)?)?;
        let stem = Path::new(origin).file_stem().unwrap_or_default();
        Ok(Self {
            name: header
                .name
                .unwrap_or_else(|| stem.to_string_lossy().into_owned()),
            description: header.description,
            source: source.to_owned(),
            folder: None,
            origin: Some(origin.to_owned()),
        })
    }

    /// Its name, or that of its file.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its description, which may be empty.
    pub fn description(&self) -> &str {
        &self.description
    }

    /// Its whole text.
    pub fn source(&self) -> &str {
        &self.source
    }

    /// Its tables, and its header.
    pub(crate) fn document(&self) -> Result<(Document<'_>, Header)> {
        let mut document =
            Document::parse(&self.source, self.origin.as_ref().unwrap_or(&self.name))?;
        document.folder = self.folder.as_deref();
        let header = header(&document)?;
        Ok((document, header))
    }
}

fn header(document: &Document<'_>) -> Result<Header> {
    #[derive(Deserialize)]
    struct Version {
        format_version: Option<Spanned<u32>>,
    }
    // The version comes first, since a later one may have keys that this one would refuse.
    if let Version {
        format_version: Some(version),
    } = document.header()?
    {
        check_version(*version.get_ref(), FORMAT_VERSION)
            .map_err(|message| document.error(Some(version.span()), message))?;
    }
    document.header()
}

pub(crate) fn check_version(found: u32, newest: u32) -> std::result::Result<(), String> {
    if (1..=newest).contains(&found) {
        Ok(())
    } else {
        Err(format!(
            "format_version is {found}, but this release reads up to {newest}, from 1"
        ))
    }
}
