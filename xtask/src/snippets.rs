//! The pages of the manual that hold Rust, as doctests.

#![cfg(doctest)]

#[doc = include_str!("../../README.md")]
mod readme {}
#[doc = include_str!("../../docs/dynamics.md")]
mod dynamics {}
#[doc = include_str!("../../docs/extending.md")]
mod extending {}
#[doc = include_str!("../../docs/three-body.md")]
mod three_body {}
