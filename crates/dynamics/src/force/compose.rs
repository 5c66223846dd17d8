//! Sums of forces.

use periapse_astro_core::simd::{Real, Vec3};
use periapse_astro_core::time::Span;

use super::{Force, Point};
use crate::Result;

/// Implements [`Force`] for a type, given the statement that visits each `part` of it.
macro_rules! sum_of_parts {
    ([$($generics:tt)*] $whole:ty, $visit:ident!($($field:tt)*)) => {
        impl<$($generics)*> Force for $whole {
            #[inline(always)]
            fn acceleration<R: Real>(&self, at: &Point<R>) -> Vec3<R> {
                let mut sum = at.zero();
                $visit!(self [$($field)*] part => sum = sum + part.acceleration(at));
                sum
            }

            #[inline(always)]
            fn mass_rate<R: Real>(&self, at: &Point<R>) -> R {
                let mut sum = at.mass.constant(0.0);
                $visit!(self [$($field)*] part => sum = sum + part.mass_rate(at));
                sum
            }

            fn check(&self, span: Span) -> Result<()> {
                $visit!(self [$($field)*] part => part.check(span)?);
                Ok(())
            }
        }
    };
}

macro_rules! fields {
    ($whole:ident [$($field:tt)*] $part:ident => $body:expr) => {
        $(let $part = &$whole.$field; $body;)*
    };
}

macro_rules! items {
    ($whole:ident [] $part:ident => $body:expr) => {
        for $part in $whole.as_slice() {
            $body;
        }
    };
}

macro_rules! target {
    ($whole:ident [] $part:ident => $body:expr) => {
        let $part = *$whole;
        $body;
    };
}

macro_rules! tuples {
    ($(($($name:ident $field:tt),+))+) => {$(
        sum_of_parts!([$($name: Force),+] ($($name,)+), fields!($($field)+));
    )+};
}

sum_of_parts!([F: Force] &F, target!());
sum_of_parts!([F: Force] Option<F>, items!());
sum_of_parts!([F: Force] Vec<F>, items!());
tuples! {
    (A 0, B 1)
    (A 0, B 1, C 2)
    (A 0, B 1, C 2, D 3)
    (A 0, B 1, C 2, D 3, E 4)
    (A 0, B 1, C 2, D 3, E 4, F 5)
    (A 0, B 1, C 2, D 3, E 4, F 5, G 6)
    (A 0, B 1, C 2, D 3, E 4, F 5, G 6, H 7)
}

/// No force.
impl Force for () {
    #[inline(always)]
    fn acceleration<R: Real>(&self, at: &Point<R>) -> Vec3<R> {
        at.zero()
    }
}
