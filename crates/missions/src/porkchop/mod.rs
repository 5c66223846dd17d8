//! Launch energy and arrival speed over a grid of departure dates and flight times.
//!
//! [`Porkchop::of`] adds all that a plan of one leg may have, such as a launcher, revolutions or another
//! centre.
//!
//! ```
//! use periapse_missions::astro_core::time::{Span, format_utc, parse_date};
//! use periapse_missions::astro_core::{Body, ephemeris::MeanElements};
//! use periapse_missions::porkchop::Porkchop;
//!
//! let earth = MeanElements::jpl_1800_2050(Body::EARTH)?;
//! let mars = MeanElements::jpl_1800_2050(Body::MARS)?;
//! let window = Span::between(parse_date("2020-04-01")?, parse_date("2020-11-01")?);
//! let grid = Porkchop::new(&earth, &mars, window, 100.0..=450.0).solve()?;
//! let best = grid.least(|cell| cell.c3).expect("some arc joins them");
//! assert!(format_utc(best.departure()).starts_with("2020-07"));
//! # Ok::<(), periapse_missions::Error>(())
//! ```

mod cell;
mod column;
mod grid;
mod plan;
mod solve;

pub use cell::Cell;
pub use grid::Grid;
pub use plan::Porkchop;
