//! Timing, Python peers, and the rows of the table.

use std::ffi::OsStr;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};

/// Nanoseconds for each of the `count` items that `work` handles: the least over a second of
/// repeats, since other load only ever adds time.
pub fn nanoseconds_each(count: usize, mut work: impl FnMut()) -> f64 {
    let (begun, mut least) = (Instant::now(), Duration::MAX);
    while begun.elapsed() < Duration::from_secs(1) {
        let start = Instant::now();
        work();
        least = least.min(start.elapsed());
    }
    least.as_secs_f64() * 1e9 / count as f64
}

/// What a script in `python/` prints.
pub fn python(script: &str, arguments: &[impl AsRef<OsStr>]) -> Result<String> {
    let interpreter = std::env::var_os("PERIAPSE_PEER_PYTHON").unwrap_or_else(|| "python3".into());
    let output = Command::new(interpreter)
        .arg(
            Path::new(env!("CARGO_MANIFEST_DIR"))
                .join("python")
                .join(script),
        )
        .args(arguments)
        .stderr(Stdio::inherit())
        .output()?;
    ensure!(
        output.status.success(),
        "{script} ended with {}",
        output.status
    );
    Ok(String::from_utf8(output.stdout)?)
}

/// A Python peer's nanoseconds a call on `rows` of `width` numbers, and its answers.
pub fn python_per_call(peer: &str, rows: &[f64], width: usize) -> Result<(f64, Vec<f64>)> {
    let file = tempfile::NamedTempFile::new()?;
    std::fs::write(
        &file,
        rows.iter()
            .flat_map(|value| value.to_ne_bytes())
            .collect::<Vec<_>>(),
    )?;
    let printed = python(
        "per_call.py",
        &[peer, &file.path().to_string_lossy(), &width.to_string()],
    )?;
    let mut numbers: Vec<f64> = printed.lines().map(str::parse).collect::<Result<_, _>>()?;
    ensure!(
        numbers.len() == 1 + rows.len() / width,
        "{peer} did not answer every row"
    );
    Ok((numbers.remove(0), numbers))
}

/// A race counts only if both sides solved the same problems. Peers fail on a few.
pub fn agree(ours: &[f64], theirs: &[f64], tolerance: f64) -> Result<()> {
    let close = |(a, b): &(&f64, &f64)| (*a - *b).abs() <= tolerance * a.abs().max(1.0);
    let agreed = ours.iter().zip(theirs).filter(close).count();
    ensure!(
        agreed * 100 >= ours.len() * 95,
        "the peer agrees on only {agreed} of {}",
        ours.len()
    );
    Ok(())
}

/// Prints two times in nanoseconds, and their ratio.
pub fn row(task: &str, ours: f64, peer: &str, theirs: f64) {
    println!(
        "{task:<30}{ours:>10.1} ns   {peer:<24}{theirs:>10.1} ns {:>7.1}×",
        theirs / ours
    );
}
