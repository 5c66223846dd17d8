//! A study as a mission: each controller is tuned, and then all are flown at every point.

mod family;
mod tuning;
