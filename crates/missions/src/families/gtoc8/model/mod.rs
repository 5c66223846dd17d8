//! The competition's rules and files, and a design with its flight.

pub mod catalogue;
pub mod design;
pub mod files;
pub mod flight;
pub mod rules;
pub mod score;
pub mod trajectory;
