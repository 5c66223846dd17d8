//! The table, fields, figures and files of a transfer.

mod figures;
mod portrait;
mod summary;

pub(super) use summary::of;
