//! One module a group of subcommands.

pub mod conic;
pub mod cr3bp;
pub mod eval;
pub mod halo;
pub mod porkchop;
pub mod presets;
pub mod rank;
pub mod run;
pub mod state;
pub mod verify_gtoc8;
