//! Files of small bodies as JPL and the MPC wrote them, each against another or against itself.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use periapse_astro_core::constants::{AU, DAY};
use periapse_astro_core::ephemeris::{BodyFile, Ephemeris, SmallBody};
use periapse_astro_core::frame::ecliptic_to_equatorial;
use periapse_astro_core::time::{parse_date, seconds_past_j2000};
use periapse_astro_core::{Body, Vector3, conic};

const CERES: &str = "horizons_ceres_vectors.txt";
const RYUGU: &str = "horizons_ryugu_vectors.txt";

/// Each format gives the path that another does, to what their digits and epochs allow.
pub fn real_files(data: &Path) -> Result<String> {
    let folder = data.join("small-bodies");
    let vectors = find(&folder.join(CERES), "Ceres")?;
    let elements = find(&folder.join("horizons_ceres_elements.txt"), "A801 AA")?;
    let sizes = (vectors.mu, vectors.radius);
    ensure!(sizes == (Some(62.6284), Some(469.7)), "Ceres has {sizes:?}");
    let start = vectors.ephemeris.span().start;
    let month = (0..=60).map(|step| start + f64::from(step) * DAY / 2.0);
    let tables = misses(&vectors.ephemeris, &elements.ephemeris, month)?[60];
    ensure!(tables < 1e-3, "Ceres's two tables are {tables} km apart");

    // The page gives its elements again as a position in ICRF, in au.
    let page = edited(&folder.join(CERES), |text| {
        text.split("Ephemeris /").next().map(str::to_owned)
    })?;
    let epoch = page.epoch.context("Ceres's page has no epoch")?;
    let stated = Vector3::new(1.007_608_869_613, -2.390_064_275_224, -1.332_124_522_752) * AU;
    let header = (ecliptic_to_equatorial(&page.ephemeris.state_at(epoch)?.r) - stated).norm();
    ensure!(header < 0.01, "Ceres's page is {header} km from itself");

    // The epochs are five months apart, in which Jupiter, 2.3 au away, pulls Ceres off its conic.
    let line = find(&folder.join("MPCORB_excerpt.DAT"), "2000001")?;
    let mpc = misses(&line.ephemeris, &page.ephemeris, [epoch])?[0];
    ensure!(mpc < 6e4, "the MPC's Ceres is {mpc} km from JPL's");

    perihelia(&folder)?;
    let (median, worst) = rows_left_out(&folder.join(RYUGU))?;
    ensure!(
        median < 2e3 && worst < 5e4,
        "Ryugu's rows are missed by {median} km, and at worst {worst} km"
    );
    Ok(format!(
        "Ceres: tables agree to {tables:.1e} km, the page with itself to {header:.1e} km, and the \
         MPC with it to {mpc:.0} km; Ryugu at 200-day steps: median {median:.0} km, worst {worst:.0} km"
    ))
}

/// Each body is at its perihelion distance at the time that its file gives. Apophis is placed by
/// its mean anomaly, so that is no tautology.
fn perihelia(folder: &Path) -> Result<()> {
    for (file, name, date, au) in [
        (
            "sbdb_apophis.json",
            "2004 MN4",
            "2454894.912519503",
            0.746_072_429_586_794,
        ),
        ("CometEls.txt", "1P", "1986-01-20.4321", 0.604_387),
        ("CometEls.txt", "Hale-Bopp", "1997-03-29.6884", 0.911_359),
    ] {
        let time = seconds_past_j2000(parse_date(&format!("{date} TDB"))?);
        let state = find(&folder.join(file), name)?.ephemeris.state_at(time)?;
        let anomaly = conic::Elements::from_state(Body::SUN.mu, &state)?.true_anomaly;
        let miss = (state.r.norm() - au * AU).abs() + (anomaly * au * AU).abs();
        ensure!(miss < 0.2, "{name} is {miss} km from its perihelion");
    }
    Ok(())
}

/// The median and worst miss, in km, at the rows that are dropped when every other one is kept.
/// It stops in 2060, before Ryugu passes close to the Earth.
fn rows_left_out(path: &Path) -> Result<(f64, f64)> {
    let whole = find(path, "1999 JU3")?;
    let thinned = edited(path, |text| {
        let (heading, rest) = text.split_once("$$SOE")?;
        let rows: Vec<_> = rest
            .split_once("$$EOE")?
            .0
            .trim()
            .lines()
            .step_by(2)
            .collect();
        Some(format!("{heading}$$SOE\n{}\n$$EOE\n", rows.join("\n")))
    })?;
    let start = whole.ephemeris.span().start;
    let dropped = (0..110).map(|row| start + f64::from(200 * row + 100) * DAY);
    let misses = misses(&whole.ephemeris, &thinned.ephemeris, dropped)?;
    Ok((misses[55], misses[109]))
}

fn find(path: &Path, name: &str) -> Result<SmallBody> {
    let body = BodyFile::open(path)?.find(name)?;
    body.with_context(|| format!("{} has no {name}", path.display()))
}

/// The one body of a file, after `edit`.
fn edited(path: &Path, edit: impl Fn(&str) -> Option<String>) -> Result<SmallBody> {
    let text = edit(&std::fs::read_to_string(path)?).context("the file has no table")?;
    let copy = tempfile::NamedTempFile::new()?;
    std::fs::write(&copy, text)?;
    (BodyFile::open(&copy)?.only()?).context("the file has several bodies")
}

/// The distances in km between two paths, least first.
fn misses(
    first: &impl Ephemeris,
    second: &impl Ephemeris,
    times: impl IntoIterator<Item = f64>,
) -> Result<Vec<f64>> {
    let miss = |time| Ok((first.state_at(time)?.r - second.state_at(time)?.r).norm());
    let mut misses = times.into_iter().map(miss).collect::<Result<Vec<_>>>()?;
    misses.sort_by(f64::total_cmp);
    Ok(misses)
}
