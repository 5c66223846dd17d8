//! What every page must do.

use std::path::Path;

use anyhow::{Result, ensure};
use serde_json::{Value, from_value};

use super::browser::Browser;

const MAX_BYTES: u64 = 3_000_000;

/// Opens a folder's page and checks it as it stands. Gives its size in bytes.
pub fn open(browser: &mut Browser, folder: &Path) -> Result<u64> {
    let page = folder.join("report.html");
    let bytes = page.metadata()?.len();
    ensure!(bytes < MAX_BYTES, "the page has {bytes} bytes");
    browser.open(&page)?;
    browser.evaluate(include_str!("probe.js"))?;
    let faults: Vec<String> = from_value(browser.evaluate("probe.faults()")?)?;
    ensure!(faults.is_empty(), "{}", faults.join("; "));

    let files = "[...document.querySelectorAll('.files a')].map((link) => link.textContent)";
    for name in from_value::<Vec<String>>(browser.evaluate(files)?)? {
        let text = Value::from(std::fs::read_to_string(folder.join(&name))?);
        if name.ends_with(".svg") {
            let parsed = format!("new DOMParser().parseFromString({text}, 'image/svg+xml')");
            let is_sound = browser.evaluate(&format!("!{parsed}.querySelector('parsererror')"))?;
            ensure!(is_sound == true, "{name} is not well-formed");
        }
    }
    is_quiet(browser)?;
    Ok(bytes)
}

/// Drags, zooms, plays and picks with the mouse.
pub fn handle(browser: &mut Browser) -> Result<()> {
    let mut picture = browser.evaluate("probe.picture()")?;
    let mut changes = |browser: &mut Browser, deed: &str| {
        let before = std::mem::replace(&mut picture, browser.evaluate("probe.picture()")?);
        ensure!(picture != before, "{deed} does not change the view");
        Ok(())
    };
    let [x, y] = place(browser, "probe.middle('#view')")?;
    browser.drag([[x, y], [x + 90.0, y + 40.0]])?;
    changes(browser, "dragging")?;
    browser.scroll([x, y], 120.0)?;
    changes(browser, "scrolling")?;

    let clock = browser.evaluate("probe.text('#clock')")?;
    for _play_then_pause in 0..2 {
        click(browser, "probe.middle('#play')")?;
    }
    changes(browser, "playing")?;
    ensure!(
        browser.evaluate("probe.text('#clock')")? != clock,
        "the clock stands still"
    );

    if !browser.evaluate("probe.text('#front')")?.is_null() {
        click(browser, "probe.lastDot()")?;
        changes(browser, "picking a point")?;
        let caption = browser.evaluate("probe.text('#caption')")?;
        let is_point = caption
            .as_str()
            .is_some_and(|text| text.starts_with("Point "));
        ensure!(is_point, "after a pick, the caption is {caption}");
    }
    is_quiet(browser)
}

/// The open page is that of a scenario called `name`, which is made to look like markup.
pub fn stays_text(browser: &mut Browser, folder: &Path, name: &str) -> Result<()> {
    for shown in ["probe.text('h1')", "document.title"] {
        ensure!(browser.evaluate(shown)? == name, "{shown} is not the name");
    }
    let is_harmless =
        "!window.injected && document.scripts.length === 2 && !document.images.length";
    ensure!(
        browser.evaluate(is_harmless)? == true,
        "a name became markup"
    );
    for entry in std::fs::read_dir(folder)? {
        let path = entry?.path();
        if path.extension().is_some_and(|end| end == "csv") {
            let text = std::fs::read_to_string(&path)?;
            let is_formula = |cell: &str| cell.trim_start_matches('"').starts_with(['=', '@']);
            ensure!(
                !text.split([',', '\n']).any(is_formula),
                "{} has a formula",
                path.display()
            );
        }
    }
    Ok(())
}

fn is_quiet(browser: &Browser) -> Result<()> {
    let complaints = browser.complaints();
    ensure!(complaints.is_empty(), "{}", complaints.join("\n"));
    Ok(())
}

fn place(browser: &mut Browser, expression: &str) -> Result<[f64; 2]> {
    Ok(from_value(browser.evaluate(expression)?)?)
}

fn click(browser: &mut Browser, expression: &str) -> Result<()> {
    let place = place(browser, expression)?;
    browser.drag([place; 2])
}
