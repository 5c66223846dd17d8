//! Two-body motion: elements, anomalies, propagation and simple transfers.

mod anomaly;
mod classical;
mod equinoctial;
pub mod generic;
mod propagate;
pub(crate) mod shepperd;
pub(crate) mod stumpff;
mod transfer;
mod universal;

pub use anomaly::{
    eccentric_from_mean, eccentric_from_true, mean_from_eccentric, mean_from_true,
    true_from_eccentric, true_from_mean,
};
pub use classical::Elements;
pub use equinoctial::Equinoctial;
pub use propagate::{propagate, propagate_batch};
pub use transfer::{Hohmann, edelbaum, hohmann, mass_fraction, rocket_dv, sphere_of_influence};
