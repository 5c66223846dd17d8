//! The table, fields, figures and files of a transfer.

pub(super) mod figures;
pub(super) mod portrait;
