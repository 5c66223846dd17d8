//! What the missions' batch evaluations share.

use periapse_astro_core::State;
use periapse_astro_core::constants::DAY;
use periapse_astro_core::ephemeris::Ephemeris;
use periapse_astro_core::simd::{LaneTask, Lanes, MAX_WIDTH, Real, Vec3, dispatch};
use periapse_optim::Problem;

/// The time of MJD2000 0, in days past J2000.
const MJD2000_ORIGIN: f64 = -0.5;

/// TDB seconds past J2000.
#[inline(always)]
pub(crate) fn time_of<R: Real>(mjd2000: R) -> R {
    (mjd2000 + MJD2000_ORIGIN) * DAY
}

pub(crate) fn mjd2000_of(time: f64) -> f64 {
    time / DAY - MJD2000_ORIGIN
}

/// NaN outside the ephemeris's span.
#[inline(always)]
pub(crate) fn state_of<L: Lanes>(path: &dyn Ephemeris, mjd2000: L) -> State<Vec3<L>> {
    let (time, span) = (time_of(mjd2000), path.span());
    // Summing the legs may overshoot the last instant of the span by a rounding.
    let covered = time.at_least(span.start - 1e-3) & time.at_most(span.end + 1e-3);
    let mut states = [State::default(); MAX_WIDTH];
    let times = time.or_nan(covered).to_array();
    path.states_unchecked(&times[..L::WIDTH], &mut states[..L::WIDTH]);
    State::gather(time, &states)
}

/// Decision vectors, one a lane.
#[derive(Clone, Copy)]
pub(crate) struct Candidates<'a, L> {
    pub zero: L,
    pub rows: &'a [&'a [f64]],
}

impl<L: Lanes> Candidates<'_, L> {
    #[inline(always)]
    pub fn variable(&self, index: usize) -> L {
        self.zero.gather(self.rows, |row| row[index])
    }
}

/// A problem that is evaluated a candidate a lane.
pub(crate) trait LaneProblem: Problem {
    /// Gives `output` each column of the outputs, in order.
    fn evaluate_lanes<L: Lanes>(
        &self,
        candidates: Candidates<'_, L>,
        output: impl FnMut([f64; MAX_WIDTH]),
    );
}

/// Outputs that have no whole row of `xs` are NaN.
pub(crate) fn evaluate_batch(problem: &impl LaneProblem, xs: &[f64], outputs: &mut [f64]) {
    outputs.fill(f64::NAN);
    dispatch(Batch(problem, xs, outputs));
}

struct Batch<'a, P>(&'a P, &'a [f64], &'a mut [f64]);

impl<P: LaneProblem> LaneTask for Batch<'_, P> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self, zero: L) {
        let Self(problem, xs, outputs) = self;
        let (dimension, width) = (problem.bounds().dimension(), problem.outputs().width());
        let blocks = xs[..xs.len() / dimension * dimension].chunks(dimension * L::WIDTH);
        for (block, outputs) in blocks.zip(outputs.chunks_mut(width * L::WIDTH)) {
            let mut rows = [&block[..dimension]; MAX_WIDTH];
            for (slot, row) in rows.iter_mut().zip(block.chunks_exact(dimension)) {
                *slot = row;
            }
            let mut column = 0;
            problem.evaluate_lanes(Candidates { zero, rows: &rows }, |values| {
                let rows = outputs
                    .chunks_exact_mut(width)
                    .take(block.len() / dimension);
                rows.zip(values)
                    .for_each(|(row, value)| row[column] = value);
                column += 1;
            });
        }
    }
}

/// The methods of [`Problem`] that evaluate, for a [`LaneProblem`]. One candidate goes through the
/// lanes too, so that it gives the bits of a batch.
macro_rules! evaluate_on_lanes {
    () => {
        fn evaluate(&self, x: &[f64], outputs: &mut [f64]) {
            self.evaluate_batch(x, outputs);
        }

        fn evaluate_batch(&self, xs: &[f64], outputs: &mut [f64]) {
            crate::search::batch::evaluate_batch(self, xs, outputs);
        }

        fn batch_width(&self) -> usize {
            periapse_astro_core::simd::MAX_WIDTH
        }
    };
}

pub(crate) use evaluate_on_lanes;
