//! Runs any preset: `cargo run --release --example preset -- cassini-dsm [KERNEL.bsp]`.

use periapse_missions::{Inputs, Result, RunOptions, Scenario};

fn main() -> Result<()> {
    let mut arguments = std::env::args().skip(1);
    let name = arguments
        .next()
        .unwrap_or_else(|| "earth-jupiter-saturn".to_owned());
    let inputs = arguments.fold(Inputs::default(), Inputs::kernel);
    let result = Scenario::preset(&name)?
        .mission(&inputs)?
        .run(RunOptions::default())?;
    println!("{}verified   {}", result.report.summary, result.verified);
    Ok(())
}
