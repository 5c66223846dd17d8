//! Flies each interval of a table of rows again, and judges the table alone.
//!
//! The searches integrate by Taylor series, by Dormand and Prince's method and by collocation.
//! This uses Fehlberg's, with error control, on its own [`equations`], and knows nothing of how the
//! rows were made.

mod equations;
mod table;

pub(super) use table::{Insertion, MAX_MISS_KM, Verification};
