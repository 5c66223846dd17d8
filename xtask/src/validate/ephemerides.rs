//! The built-in and the fitted ephemerides against DE421.

use std::path::Path;

use anyhow::{Result, ensure};
use periapse_astro_core::Body;
use periapse_astro_core::ephemeris::{Ephemeris, Kernel, MeanElements};
use periapse_astro_core::time::Span;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::KERNEL;

fn de421_bodies() -> impl Iterator<Item = Body> {
    Body::PLANETS.into_iter().chain([Body::PLUTO, Body::MOON])
}

/// The largest relative errors of position and velocity, at times spread over `span`.
fn worst_errors(kernel: &Kernel, body: Body, ours: &dyn Ephemeris, span: Span) -> Result<[f64; 2]> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut worst = [0.0_f64; 2];
    let inside = (0..3000).map(|_| rng.random_range(span.start..span.end));
    for time in inside.chain([span.start, span.end]) {
        let (truth, state) = (
            kernel.state_at(body, Body::SUN, time)?,
            ours.state_at(time)?,
        );
        worst[0] = worst[0].max((state.r - truth.r).norm() / truth.r.norm());
        worst[1] = worst[1].max((state.v - truth.v).norm() / truth.v.norm());
    }
    Ok(worst)
}

pub fn approximate_elements(data: &Path) -> Result<String> {
    // Standish's errors in longitude, in arcseconds, for the short table and the long one.
    const PUBLISHED: [(Body, [f64; 2]); 8] = [
        (Body::MERCURY, [15.0, 20.0]),
        (Body::VENUS, [20.0, 40.0]),
        (Body::EARTH, [20.0, 40.0]),
        (Body::MARS, [40.0, 100.0]),
        (Body::JUPITER, [400.0, 600.0]),
        (Body::SATURN, [600.0, 1000.0]),
        (Body::URANUS, [50.0, 2000.0]),
        (Body::NEPTUNE, [10.0, 400.0]),
    ];
    let kernel = Kernel::load(data.join(KERNEL))?;
    let mut figures = Vec::new();
    for (body, published) in PUBLISHED {
        let span = kernel.span(body, Body::SUN)?;
        let tables = [
            MeanElements::jpl_1800_2050(body)?,
            MeanElements::jpl_3000bc_3000ad(body)?,
        ];
        let mut errors = [0.0; 2];
        for ((table, published), error) in tables.iter().zip(published).zip(&mut errors) {
            *error = worst_errors(&kernel, body, table, span)?[0].to_degrees() * 3600.0;
            // Those errors are nominal, and in one coordinate. For Uranus and Neptune they also
            // leave out the Sun's own motion, which is up to 110″ seen from Uranus.
            let allowed = 3.0 * published + if body.naif_id > 700 { 110.0 } else { 0.0 };
            ensure!(
                *error < allowed,
                "{} is {error:.0}″ off, not {allowed}″",
                body.name
            );
        }
        figures.push(format!("{} {:.0}″/{:.0}″", body.name, errors[0], errors[1]));
    }
    Ok(figures.join(", "))
}

pub fn kernel_fit(data: &Path) -> Result<String> {
    let kernel = Kernel::load(data.join(KERNEL))?;
    let mut worst = [0.0_f64; 2];
    for body in de421_bodies() {
        let span = kernel.span(body, Body::SUN)?;
        let errors = worst_errors(&kernel, body, &kernel.fit(body, Body::SUN, span)?, span)?;
        ensure!(
            errors[0] < 3e-11 && errors[1] < 1e-8,
            "{} is off by {errors:?}",
            body.name
        );
        worst = [0, 1].map(|i| worst[i].max(errors[i]));
    }
    Ok(format!(
        "relative error at most {:.1e} in position, {:.1e} in velocity",
        worst[0], worst[1]
    ))
}

/// A truncated kernel is refused. One with damaged bytes may load, but must not panic or hang.
pub fn damaged_kernels(data: &Path) -> Result<String> {
    const TRIALS: usize = 300;
    let whole = std::fs::read(data.join(KERNEL))?;
    let file = tempfile::NamedTempFile::new()?;
    let use_kernel = |bytes: &[u8]| {
        std::fs::write(file.path(), bytes)?;
        let kernel = Kernel::load(file.path())?;
        for body in de421_bodies() {
            kernel.state_at(body, Body::EARTH, 0.0)?;
        }
        anyhow::Ok(())
    };
    use_kernel(&whole)?;
    for length in [
        0,
        7,
        100,
        1024,
        3000,
        5000,
        whole.len() / 2,
        whole.len() - 2048,
    ] {
        ensure!(
            use_kernel(&whole[..length]).is_err(),
            "cut to {length} bytes, it was accepted"
        );
    }
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(2);
    let summaries = (usize::from(whole[76]) - 1) * 1024;
    let mut refused = 0;
    for _ in 0..TRIALS {
        let mut bytes = whole.clone();
        let at = [
            rng.random_range(0..96),
            summaries + rng.random_range(0..640),
        ];
        bytes[at[usize::from(rng.random_ratio(4, 5))]] = rng.random();
        refused += usize::from(use_kernel(&bytes).is_err());
    }
    Ok(format!(
        "truncations refused; of {TRIALS} damaged headers {refused} refused, none crashed"
    ))
}
