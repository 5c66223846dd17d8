//! The HTML of a page.

use crate::figure::{Front, Pick, Plot};
use serde_json::{Value, json};

use super::chart::Chart;
use super::markup::{escape, number};
use super::page::{FILE, Page, svg_name};
use super::{scenes, summary};
use crate::Result;
use crate::output::Folder;

const MAX_PAGE_BYTES: usize = 2_800_000;
/// The points of an SVG file, and at first of each part of the page.
const POINTS: usize = 60_000;

const STYLE: &str = include_str!("assets/page.css");
const VIEWER: &str = include_str!("assets/viewer.html");
const SCRIPT: &str = concat!(
    "\"use strict\";\n",
    include_str!("assets/scene.js"),
    include_str!("assets/camera.js"),
    include_str!("assets/painter.js"),
    include_str!("assets/viewer.js"),
    include_str!("assets/page.js"),
);
/// Forbids the browser to fetch anything.
const POLICY: &str =
    "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:";
/// The characters of a title or description, and of a scenario, that are shown.
const MAX_HEADING: usize = 1000;
const MAX_SCENARIO: usize = 100_000;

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
    pub(crate) fn small_enough(&self) -> String {
        let mut budget = POINTS;
        loop {
            let html = self.html(budget);
            if html.len() <= MAX_PAGE_BYTES || budget < 1000 {
                return html;
            }
            budget = budget * 2 / 3;
        }
    }

    /// With about `budget` points in its plots, and as many in each kind of track.
    fn html(&self, budget: usize) -> String {
        let title = clipped(self.title, MAX_HEADING);
        let description = clipped(self.description, MAX_HEADING);
        let verdict = match self.verified {
            Some(true) => r#"<p class="verdict passed">Verified by flying it again</p>"#,
            Some(false) => r#"<p class="verdict failed">Failed verification</p>"#,
            None => "",
        };
        let each = budget / self.plots.len().max(1);
        let plots = self
            .plots
            .iter()
            .map(|plot| figure(plot, self.plot_width(), each));
        let body = [
            self.answer(),
            self.trajectory(budget),
            section("Figures", "figures", &plots.collect::<String>()),
            section("Search", "figures", &self.search(budget)),
            self.records(),
        ]
        .concat();
        format!(
            r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>{title}</title>
<style>
{STYLE}</style>
</head>
<body>
<header><div><h1>{title}</h1><p>{description}</p></div>{verdict}</header>
{body}<footer>Periapse {version}</footer>
<script>
{SCRIPT}</script>
</body>
</html>
"#,
            version = env!("CARGO_PKG_VERSION"),
        )
    }

    fn answer(&self) -> String {
        let caution = |text: &String| format!("<p class=\"caution\">{}</p>\n", escape(text));
        let card = |words: &[String; 3]| {
            let [name, value, unit] = words.each_ref().map(|word| escape(word));
            format!("<p><span>{name}</span> <b>{value}</b> {unit}</p>\n")
        };
        let command = |words: &[String; 2]| {
            let [caption, command] = words.each_ref().map(|word| escape(word));
            format!("<p class=\"note\">{caption}</p><pre class=\"command\">{command}</pre>\n")
        };
        format!(
            "<section id=\"answer\">\n{}<div class=\"headline\">\n{}</div>\n{}{}</section>\n",
            self.cautions.iter().map(caution).collect::<String>(),
            self.headline.iter().map(card).collect::<String>(),
            summary::html(&self.summary),
            self.commands.iter().map(command).collect::<String>(),
        )
    }

    fn trajectory(&self, budget: usize) -> String {
        let Some(scene) = self.scene else {
            let front = self.front.map(|it| figure(&it.plot, Chart::HALF, budget));
            return section("Alternatives", "figures", &front.unwrap_or_default());
        };
        let picks = self.front.iter().flat_map(|front| &front.picks);
        let all: Vec<_> = [scene]
            .into_iter()
            .chain(picks.map(|it| &it.scene))
            .collect();
        let mut data = scenes::json(&all, budget);
        let mut html = String::new();
        if let Some(front) = self.front {
            let chart = Chart::new(&front.plot, Chart::HALF);
            let describe =
                |pick: &Pick| json!({"at": chart.place(pick.at), "caption": caption(front, pick)});
            data["picks"] = front.picks.iter().map(describe).collect::<Value>();
            html = include_str!("assets/front.html").replace("<!-- chart -->", &chart.svg(budget));
        }
        // Nothing in a script element but `<` can end it.
        let data = data.to_string().replace('<', "\\u003c");
        html += &format!("{VIEWER}<script id=\"data\" type=\"application/json\">{data}</script>\n");
        let class = if self.front.is_some() {
            "figures"
        } else {
            "whole"
        };
        section("Trajectory", class, &html)
    }

    fn search(&self, budget: usize) -> String {
        let Some((overview, islands)) = self.search_plots.split_first() else {
            return String::new();
        };
        let draw = |plot| figure(plot, Chart::HALF, budget);
        let (overview, islands): (_, String) = (draw(overview), islands.iter().map(draw).collect());
        format!("{overview}<div id=\"islands\">{islands}</div>\n")
    }

    fn records(&self) -> String {
        let plots = self.all_plots().map(|(plot, _)| svg_name(plot));
        let link = |name: String| format!("<a href=\"./{0}\">{0}</a>\n", escape(&name));
        let links: String = self.files.iter().cloned().chain(plots).map(link).collect();
        let mut html = format!(
            "<p class=\"note\">Written beside this page, which needs none of them.</p>\n\
             <p class=\"files\">{links}</p>\n"
        );
        if !self.scenario.is_empty() {
            html += &format!(
                "<details><summary>The scenario file</summary><pre>{}</pre></details>\n",
                clipped(self.scenario, MAX_SCENARIO)
            );
        }
        section("Files", "whole", &html)
    }
}

/// Nothing, if there is no content.
fn section(heading: &str, class: &str, content: &str) -> String {
    if content.is_empty() {
        return String::new();
    }
    format!("<section>\n<h2>{heading}</h2>\n<div class=\"{class}\">\n{content}</div>\n</section>\n")
}

fn figure(plot: &Plot, width: f64, budget: usize) -> String {
    let class = if width > Chart::HALF {
        " class=\"wide\""
    } else {
        ""
    };
    format!(
        "<figure{class}>{}</figure>\n",
        Chart::new(plot, width).svg(budget)
    )
}

fn caption(front: &Front, pick: &Pick) -> String {
    let (x, y) = (&front.plot.x, &front.plot.y);
    let mut parts = vec![format!("{} {} {}", y.name, number(pick.at[1], 5), y.unit)];
    if x.name != "rank" {
        parts.push(format!("{} {} {}", x.name, number(pick.at[0], 5), x.unit));
    }
    parts.extend((!pick.label.is_empty()).then(|| pick.label.clone()));
    format!(
        "Point {} of front.csv: {}",
        pick.index + 1,
        parts.join(", ")
    )
}

/// Escaped, and cut short after so many characters.
fn clipped(text: &str, most: usize) -> String {
    match text.char_indices().nth(most) {
        Some((end, _)) => escape(&text[..end]) + "… (the rest is in result.json)",
        None => escape(text),
    }
}
