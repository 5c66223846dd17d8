//! Kinds of mission and presets, by name.

use std::fmt;
use std::sync::Arc;

use super::{AnyFamily, Family, ReadContext};
use crate::input::{Document, Name, choose};
use crate::{Error, Inputs, Result, Scenario};

type Reader = dyn Fn(&ReadContext<'_>) -> Result<Box<dyn AnyFamily>> + Send + Sync;

/// The kinds of mission that scenario files may name, and the presets.
///
/// [`Registry::default`] has those that are built in. Add your own, and hand it to
/// [`Scenario::mission_with`].
#[derive(Clone)]
pub struct Registry {
    /// The first is that of a scenario with no `kind`.
    kinds: Vec<(String, Arc<Reader>)>,
    presets: Vec<(&'static str, &'static str)>,
}

impl Registry {
    pub(crate) fn with_presets(presets: &[(&'static str, &'static str)]) -> Self {
        Self {
            kinds: Vec::new(),
            presets: presets.to_vec(),
        }
    }

    /// Adds the scenarios whose `kind` is `name`, in any letter case, which `read` turns into a
    /// family. It takes the place of any kind of that name.
    #[must_use]
    pub fn kind<F: Family>(self, name: &str, read: fn(&ReadContext<'_>) -> Result<F>) -> Self {
        self.any_kind(name, move |context| Ok(Box::new(read(context)?)))
    }

    /// For a kind whose keys choose among several families.
    pub(crate) fn any_kind(
        mut self,
        name: &str,
        read: impl Fn(&ReadContext<'_>) -> Result<Box<dyn AnyFamily>> + Send + Sync + 'static,
    ) -> Self {
        match self
            .kinds
            .iter_mut()
            .find(|kind| kind.0.eq_ignore_ascii_case(name))
        {
            Some(kind) => kind.1 = Arc::new(read),
            None => self.kinds.push((name.to_owned(), Arc::new(read))),
        }
        self
    }

    pub(crate) fn preset(&self, name: &str) -> Result<Scenario> {
        Scenario::parse(
            choose("preset", name, &self.presets).map_err(Error::Lookup)?,
            name,
        )
    }

    /// The family of a scenario of this `kind`.
    pub(crate) fn read(
        &self,
        kind: Option<&Name>,
        document: &Document<'_>,
        inputs: &Inputs,
    ) -> Result<Box<dyn AnyFamily>> {
        let kinds: Vec<_> = self
            .kinds
            .iter()
            .map(|(name, read)| (&name[..], read))
            .collect();
        let read = kind.map_or(Ok(kinds[0].1), |kind| {
            document.choose("kind of mission", kind, &kinds)
        })?;
        read(&ReadContext {
            document,
            inputs,
            preset: &|name| self.preset(name),
        })
    }
}

impl fmt::Debug for Registry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let kinds: Vec<_> = self.kinds.iter().map(|kind| &kind.0).collect();
        f.debug_tuple("Registry").field(&kinds).finish()
    }
}
