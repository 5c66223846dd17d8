//! Flies a controller again, by another method than the search's: in [`closed_loop`], and in
//! [`defects`] under the thrusts of the search's own flight.

mod closed_loop;
mod defects;
mod leg;
mod row;

pub use closed_loop::repropagate;
pub use row::Row;
