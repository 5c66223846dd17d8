//! Scenarios of kind `station-keeping`.

mod controllers;
mod reader;

pub(crate) use reader::read;
