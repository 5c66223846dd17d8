//! What picks a periodic orbit. It lies below `three_body` since the crate's error holds one.

/// What picks one orbit out of its family. Each is nondimensional: divide kilometres and seconds by
/// the units of a [`RotatingFrame`](crate::three_body::RotatingFrame).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Parameter {
    /// It starts at this x.
    X(f64),
    /// It starts at this z. For a small halo orbit that is its greatest height on that side of the
    /// plane; it reaches less far on the other.
    Z(f64),
    /// It has this period.
    Period(f64),
    /// It has this Jacobi constant.
    Jacobi(f64),
}
