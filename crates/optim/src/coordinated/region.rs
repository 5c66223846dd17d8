//! Where the next descent begins, given two good results.

use crate::{Rng, Space, Start};

/// A starting point and a radius for each coordinate.
pub(super) struct Region {
    centre: Vec<f64>,
    radii: Vec<f64>,
}

impl Region {
    /// A region about `parent`, of one of three kinds and of a random size. No one size suits every
    /// problem, or every stage of one search.
    pub(super) fn around([parent, mate]: [&[f64]; 2], space: &Space, rng: &mut Rng) -> Self {
        let (least, n) = (rng.log_between(0.003, 0.1), parent.len());
        let mut radii: Vec<f64> = match rng.below(3) {
            // Wide where the two disagree: what they share is likely to be right.
            0 => {
                let scale = rng.log_between(0.3, 2.0);
                parent
                    .iter()
                    .zip(mate)
                    .map(|(a, b)| (scale * (a - b).abs()).clamp(least, 0.5))
                    .collect()
            }
            // A few variables are set free, and the rest held close.
            1 => {
                let (share, surely_free) = (rng.log_between(0.05, 0.5), rng.below(n));
                (0..n)
                    .map(|j| {
                        if j == surely_free || rng.chance(share) {
                            1.0
                        } else {
                            least
                        }
                    })
                    .collect()
            }
            // Every variable has a scale of its own, most of them small.
            _ => {
                let skew = rng.log_between(0.4, 9.0);
                (0..n)
                    .map(|_| least * (0.5 / least).powf(rng.uniform().powf(skew)))
                    .collect()
            }
        };
        radii
            .iter_mut()
            .zip(space.integer_steps())
            .for_each(|(radius, step)| *radius = radius.max(*step));
        // Starting from the parent itself would mostly lead back to it.
        let centre = Start::near(space, parent, &radii).random_point(rng);
        radii
            .iter_mut()
            .for_each(|radius| *radius = radius.min(0.5));
        Self { centre, radii }
    }

    pub(super) fn start<'a>(&'a self, space: &'a Space) -> Start<'a> {
        Start::near(space, &self.centre, &self.radii)
    }
}
