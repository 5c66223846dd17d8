//! Tests through the public API.

mod izzo;
