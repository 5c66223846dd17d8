//! How a point is written as genes.

use serde::{Deserialize, Serialize};

use crate::error::{Error, within};

/// How a point of the unit cube is written as genes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
#[non_exhaustive]
pub enum Coding {
    /// A gene a variable, from 0 to 1.
    Real,
    /// Genes of 0 or 1, most significant first. All zeros is the lower bound, all ones the upper.
    Binary {
        /// Genes a variable, from 1 to 52.
        bits: u32,
    },
    /// As `Binary`, in the Gray code, where neighbouring values differ by one gene.
    Gray {
        /// Genes a variable, from 1 to 52.
        bits: u32,
    },
}

impl Coding {
    /// Whether each gene is 0 or 1.
    pub fn is_binary(self) -> bool {
        self.bits().is_some()
    }

    fn bits(self) -> Option<u32> {
        match self {
            Self::Real => None,
            Self::Binary { bits } | Self::Gray { bits } => Some(bits),
        }
    }

    pub(super) fn check(self) -> Result<(), Error> {
        within("ga: bits", self.bits(), 1..=52)
    }

    pub(super) fn encode(self, point: &[f64], genes: &mut Vec<f64>) {
        genes.clear();
        let Some(bits) = self.bits() else {
            return genes.extend_from_slice(point);
        };
        for coordinate in point {
            let mut level = (coordinate * top_level(bits)).round() as u64;
            if matches!(self, Self::Gray { .. }) {
                level ^= level >> 1;
            }
            genes.extend((0..bits).rev().map(|bit| (level >> bit & 1) as f64));
        }
    }

    pub(super) fn decode(self, genes: &[f64], point: &mut [f64]) {
        let Some(bits) = self.bits() else {
            return point.copy_from_slice(genes);
        };
        let carry = u64::from(matches!(self, Self::Gray { .. }));
        for (coordinate, genes) in point.iter_mut().zip(genes.chunks_exact(bits as usize)) {
            let append =
                |level: u64, gene: &f64| level << 1 | (u64::from(*gene > 0.5) ^ (level & carry));
            *coordinate = genes.iter().fold(0, append) as f64 / top_level(bits);
        }
    }
}

fn top_level(bits: u32) -> f64 {
    ((1u64 << bits) - 1) as f64
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn six_sevenths_is_110_in_binary_and_101_in_gray() {
        let cases = [
            (Coding::Binary { bits: 3 }, [1.0, 1.0, 0.0]),
            (Coding::Gray { bits: 3 }, [1.0, 0.0, 1.0]),
        ];
        for (coding, expected) in cases {
            let (mut genes, mut point) = (Vec::new(), [0.0]);
            coding.encode(&[0.86], &mut genes);
            assert_eq!(genes, expected);
            coding.decode(&genes, &mut point);
            assert_eq!(point, [6.0 / 7.0]);
        }
    }
}
