//! From the parking orbit to the Moon: the whole impulse, and then low thrust to raise the apogee.
//!
//! Times are seconds past MJD 58849.
//!
//! ```
//! use periapse_missions::gtoc8::ascent::{Method, raise_apogee};
//!
//! let craft = raise_apogee(Method::Numerical, 30.0 * 86_400.0)?;
//! assert!(craft.mass < 2027.0);
//! # Ok::<(), periapse_missions::Error>(())
//! ```
//!
//! # References
//! - Peloni, Wolz, Ceriotti and Althöfer (2016), "From the Earth to the Moon" and "Phasing".
//! - Rincón Pérez (2016), section 2.2.

mod apogee;
mod law;
mod phasing;
mod steering;

pub use apogee::{Method, Spiral, raise_apogee, thrust_alone};
pub use law::ApogeeLaw;
pub use phasing::{Arrival, arrivals};
