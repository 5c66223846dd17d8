//! The signals that end a search early, with the best so far.

use std::ffi::c_int;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

/// A flag that the first of these signals raises. The second quits at once, with the status that
/// a shell gives a process that it killed.
pub fn catch() -> std::io::Result<Arc<AtomicBool>> {
    let raised = Arc::new(AtomicBool::new(false));
    for signal in wanted() {
        flag::register_conditional_shutdown(signal, 128 + signal, raised.clone())?;
        flag::register(signal, raised.clone())?;
    }
    Ok(raised)
}

/// Not one that the parent set to be ignored, as `nohup` does with a hang-up. Where the system does
/// not tell, a hang-up is left as it is.
fn wanted() -> Vec<c_int> {
    #[cfg(unix)]
    if let Some(mask) = ignored() {
        let signals = [SIGINT, SIGTERM, signal_hook::consts::SIGHUP].into_iter();
        return signals
            .filter(|signal| (mask >> (signal - 1)) & 1 == 0)
            .collect();
    }
    vec![SIGINT, SIGTERM]
}

/// Linux's mask of ignored signals. To ask by `sigaction` would take `unsafe`.
#[cfg(unix)]
fn ignored() -> Option<u128> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let mask = status
        .lines()
        .find_map(|line| line.strip_prefix("SigIgn:"))?;
    u128::from_str_radix(mask.trim(), 16).ok()
}
