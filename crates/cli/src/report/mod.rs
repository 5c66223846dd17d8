//! `report.html` and the SVG files, drawn from the figures that a mission gives.

mod chart;
mod markup;
mod page;
mod result;
mod scenes;
mod summary;
mod thin;

use anyhow::Result;
use periapse_missions::figure::{Front, Plot, Scene};

use crate::folder::Folder;
use chart::Chart;

pub use markup::number;
pub use result::{file_flags, quoted};

pub const FILE: &str = "report.html";

const MAX_PAGE_BYTES: usize = 2_800_000;
/// The points of an SVG file, and at first of each part of the page.
const POINTS: usize = 60_000;

/// What a report says. Every text in it is plain, and is escaped where it is set.
#[derive(Default)]
pub struct Page<'a> {
    pub title: &'a str,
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
    pub scene: Option<&'a Scene>,
    pub front: Option<&'a Front>,
    pub plots: &'a [Plot],
    /// An overview, then one for each island.
    pub search_plots: &'a [Plot],
    /// The other files of the folder, but for the plots.
    pub files: Vec<String>,
    /// The text of the scenario file.
    pub scenario: &'a str,
}

impl Page<'_> {
    /// Writes the page and each of its plots.
    pub fn write(&self, folder: &Folder) -> Result<()> {
        folder.write(FILE, &self.small_enough())?;
        for (plot, width) in self.all_plots() {
            folder.write(&svg_name(plot), &Chart::new(plot, width).svg(POINTS))?;
        }
        Ok(())
    }

    /// Thinned until it fits.
    fn small_enough(&self) -> String {
        let mut budget = POINTS;
        loop {
            let html = self.html(budget);
            if html.len() <= MAX_PAGE_BYTES || budget < 1000 {
                return html;
            }
            budget = budget * 2 / 3;
        }
    }

    /// The width of the mission's own plots.
    fn plot_width(&self) -> f64 {
        match (self.plots, self.scene) {
            ([_], None) => Chart::WHOLE,
            _ => Chart::HALF,
        }
    }

    fn all_plots(&self) -> impl Iterator<Item = (&Plot, f64)> {
        let others = self
            .front
            .iter()
            .map(|it| &it.plot)
            .chain(self.search_plots);
        let own = self.plots.iter().map(|plot| (plot, self.plot_width()));
        own.chain(others.map(|plot| (plot, Chart::HALF)))
    }
}

fn svg_name(plot: &Plot) -> String {
    format!("{}.svg", plot.name)
}
