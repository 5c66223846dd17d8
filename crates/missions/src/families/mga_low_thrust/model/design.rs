//! A whole flight as numbers, which is what a result stores.

use periapse_astro_core::constants::DAY;
use periapse_optim::scp::Iterate;
use serde::{Deserialize, Serialize};

use super::route::{Ends, Route};
use crate::patched::Leg;
use crate::{Error, Result};

/// A part of a leg.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Phase {
    FirstCoast,
    Thrust,
    LastCoast,
}

/// A segment of a leg, whose throttle is fixed in the radial, transverse and normal axes.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Piece {
    pub phase: Phase,
    /// Of the time of its phase.
    pub share: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Design {
    pub route: usize,
    /// The route's parameters, and the throttle of each piece in turn.
    pub x: Iterate,
    /// For each leg.
    pub mesh: Vec<Vec<Piece>>,
}

impl Phase {
    pub const ALL: [Self; 3] = [Self::FirstCoast, Self::Thrust, Self::LastCoast];
}

impl Piece {
    pub fn seconds(&self, leg: &Leg, Ends { times, .. }: &Ends) -> f64 {
        let [first, last] = leg.coast_days.map(|days| days * DAY);
        self.share * [first, times[1] - times[0] - first - last, last][self.phase as usize]
    }
}

impl Design {
    /// The pieces of each leg, with their throttles.
    pub fn legs(&self) -> impl Iterator<Item = (&[Piece], &[[f64; 3]])> {
        self.mesh.iter().scan(&self.x.controls[..], |rest, pieces| {
            Some((&pieces[..], rest.split_off(..pieces.len())?))
        })
    }

    /// The route's number; its parameters; and for each leg the number of its pieces, then the phase,
    /// share and throttle of each.
    pub fn encode(&self) -> Vec<f64> {
        let mut x = [&[self.route as f64][..], &self.x.parameters].concat();
        for (pieces, throttles) in self.legs() {
            x.push(pieces.len() as f64);
            for (piece, throttle) in pieces.iter().zip(throttles) {
                x.extend([f64::from(piece.phase as u8), piece.share]);
                x.extend(throttle);
            }
        }
        x
    }

    pub fn decode(routes: &[Route], x: &[f64]) -> Result<Self> {
        let refuse = || {
            Error::Point("x is not the whole flight of one of this scenario's routes".to_owned())
        };
        Self::read(routes, x).ok_or_else(refuse)
    }

    fn read(routes: &[Route], mut x: &[f64]) -> Option<Self> {
        let whole =
            |value: &f64| (*value >= 0.0 && value.fract() == 0.0).then_some(*value as usize);
        x.iter().all(|value| value.is_finite()).then_some(())?;
        let number = whole(x.split_off_first()?)?;
        let route = routes.get(number)?;
        let parameters = x.split_off(..route.ranges.len())?.to_vec();
        let (mut mesh, mut controls) = (Vec::new(), Vec::new());
        for _ in &route.legs {
            let count = whole(x.split_off_first()?).filter(|&count| count > 0)?;
            let mut pieces = Vec::new();
            for &[phase, share, a, b, c] in x.split_off(..count.checked_mul(5)?)?.as_chunks().0 {
                let phase = *Phase::ALL.get(whole(&phase)?)?;
                pieces.push(
                    (0.0..=1.0)
                        .contains(&share)
                        .then_some(Piece { phase, share })?,
                );
                controls.push([a, b, c]);
            }
            mesh.push(pieces);
        }
        x.iter().all(|&padding| padding == 0.0).then_some(Self {
            route: number,
            x: Iterate {
                parameters,
                controls,
            },
            mesh,
        })
    }
}
