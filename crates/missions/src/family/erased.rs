//! A family whose type of solution is not known.

use std::any::Any;

use periapse_optim::Problem;

use super::Family;
use crate::figure::Scene;
use crate::search::job::{Found, Job};
use crate::{FrontPoint, Report, Result};

/// Declares the trait with these methods of [`Family`], which do not name its solution.
macro_rules! erased {
    ($(fn $name:ident(&self $(, $argument:ident: $type:ty)*) -> $output:ty;)+) => {
        pub(crate) trait AnyFamily: Send + Sync {
            fn solution(&self, x: &[f64]) -> Result<Box<dyn Any>>;

            /// Verifies `x`, and reports it.
            fn report(&self, x: &[f64]) -> Result<Report>;

            $(fn $name(&self $(, $argument: $type)*) -> $output;)+
        }

        impl<F: Family> AnyFamily for F {
            fn solution(&self, x: &[f64]) -> Result<Box<dyn Any>> {
                Ok(Box::new(self.verify(x)?))
            }

            fn report(&self, x: &[f64]) -> Result<Report> {
                Family::report(self, &self.verify(x)?)
            }

            $(fn $name(&self $(, $argument: $type)*) -> $output {
                Family::$name(self $(, $argument)*)
            })+
        }
    };
}

erased! {
    fn problem(&self) -> &dyn Problem;
    fn maximises(&self) -> bool;
    fn objective(&self, x: &[f64]) -> Result<f64>;
    fn solve(&self, job: &mut Job<'_>) -> Result<Found>;
    fn model(&self) -> Option<&dyn Any>;
    fn fingerprint(&self, x: &[f64]) -> f64;
    fn objectives(&self, x: &[f64]) -> Vec<f64>;
    fn can_fly(&self, x: &[f64]) -> bool;
    fn front_scenes(&self, points: &[&[f64]]) -> Vec<Option<Scene>>;
    fn group_of(&self, x: &[f64]) -> String;
    fn describe_front(&self, front: &[FrontPoint], report: &mut Report) -> Result<()>;
}
