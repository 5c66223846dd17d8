//! What a report says.

use super::chart::Chart;
use crate::figure::{Front, Plot, Scene};

/// The name of the page's file.
pub const FILE: &str = "report.html";

/// What a report says. Every text in it is plain, and is escaped where it is set.
#[derive(Debug, Default)]
pub struct Page<'a> {
    /// The heading.
    pub title: &'a str,
    /// The line under it.
    pub description: &'a str,
    /// Whether there is a trajectory, and if so whether it can be flown.
    pub verified: Option<bool>,
    /// Failures and warnings.
    pub cautions: Vec<String>,
    /// A name, a value and a unit for each of the main figures.
    pub headline: Vec<[String; 3]>,
    /// What the command prints.
    pub summary: String,
    /// What each command does, and the command.
    pub commands: Vec<[String; 2]>,
    /// The trajectory that turns and plays.
    pub scene: Option<&'a Scene>,
    /// The alternatives to it.
    pub front: Option<&'a Front>,
    /// The mission's own plots.
    pub plots: &'a [Plot],
    /// An overview, then one for each island.
    pub search_plots: &'a [Plot],
    /// The other files of the folder, but for the plots.
    pub files: Vec<String>,
    /// The text of the scenario file.
    pub scenario: &'a str,
}

impl Page<'_> {
    /// The width of the mission's own plots.
    pub(super) fn plot_width(&self) -> f64 {
        match (self.plots, self.scene) {
            ([_], None) => Chart::WHOLE,
            _ => Chart::HALF,
        }
    }

    pub(super) fn all_plots(&self) -> impl Iterator<Item = (&Plot, f64)> {
        let others = self
            .front
            .iter()
            .map(|it| &it.plot)
            .chain(self.search_plots);
        let own = self.plots.iter().map(|plot| (plot, self.plot_width()));
        own.chain(others.map(|plot| (plot, Chart::HALF)))
    }
}

pub(super) fn svg_name(plot: &Plot) -> String {
    format!("{}.svg", plot.name)
}
