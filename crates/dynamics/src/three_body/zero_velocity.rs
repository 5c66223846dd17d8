//! The edges of the region that a given Jacobi constant allows.

use std::collections::BTreeMap;

use periapse_astro_core::{check, internal::root};

use super::Cr3bp;
use crate::Result;

const MAX_CELLS: usize = 4096;

/// A corner of the grid, by column and row.
type Corner = (usize, usize);
/// A side of a cell that a curve crosses: its allowed end, then its forbidden one.
type Side = (Corner, Corner);

impl Cr3bp {
    /// The closed curves in the plane z = 0 on which a craft with this Jacobi constant is at rest.
    /// Each ends on its first point, and has the forbidden region on its right.
    ///
    /// They are traced on a grid of about `cells` × `cells`, from 8 to 4096, and every point is
    /// exact. A neck or a forbidden island narrower than a cell may be missed; the loop about a
    /// primary never is.
    ///
    /// # Errors
    /// If `jacobi` is not finite, or `cells` is out of that range.
    pub fn zero_velocity_curves(&self, jacobi: f64, cells: usize) -> Result<Vec<Vec<[f64; 2]>>> {
        check::finite("the Jacobi constant", jacobi)?;
        let usable = (8..=MAX_CELLS).contains(&cells);
        check::that(
            usable,
            "the number of cells",
            cells as f64,
            "from 8 to 4096",
        )?;
        // Beyond √C everything is allowed.
        let reach = 1.05 * jacobi.max(3.0).sqrt();
        let lines = |through: &[f64]| {
            let even = (0..=cells).map(|line| reach * (2.0 * line as f64 / cells as f64 - 1.0));
            let mut lines: Vec<f64> = even.chain(through.iter().copied()).collect();
            lines.sort_by(f64::total_cmp);
            lines.dedup();
            lines
        };
        let (xs, ys) = (lines(&[-self.mu, 1.0 - self.mu]), lines(&[0.0]));
        let place = |(column, row): Corner| [xs[column], ys[row]];
        let speed_squared = |[x, y]: [f64; 2]| self.jacobi(&[x, y, 0.0, 0.0]) - jacobi;

        let mut links = link_sides(xs.len(), ys.len(), |at| speed_squared(place(at)) > 0.0);
        let crossing = |(allowed, forbidden): Side| {
            let (from, to) = (place(allowed), place(forbidden));
            let along = |share: f64| [0, 1].map(|i| from[i] + share * (to[i] - from[i]));
            // The speed is infinite at a primary.
            let bounded = |share| speed_squared(along(share)).min(1.0);
            along(root::bracketed(
                bounded,
                (0.0, bounded(0.0)),
                (1.0, bounded(1.0)),
            ))
        };
        let mut curves = Vec::new();
        while let Some((first, mut side)) = links.pop_first() {
            let mut curve = vec![crossing(first), crossing(side)];
            while let Some(next) = links.remove(&side) {
                curve.push(crossing(next));
                side = next;
            }
            curves.push(curve);
        }
        Ok(curves)
    }
}

/// Marching squares: for each side by which a curve enters a cell, the side by which it leaves.
fn link_sides(
    columns: usize,
    rows: usize,
    allowed: impl Fn(Corner) -> bool,
) -> BTreeMap<Side, Side> {
    let row_of = |row| -> Vec<bool> { (0..columns).map(|column| allowed((column, row))).collect() };
    let mut links = BTreeMap::new();
    let mut below = row_of(0);
    for j in 0..rows - 1 {
        let above = row_of(j + 1);
        for i in 0..columns - 1 {
            let corners = [(i, j), (i + 1, j), (i + 1, j + 1), (i, j + 1)];
            let open = [below[i], below[i + 1], above[i + 1], above[i]];
            for entry in (0..4).filter(|&n| open[n] && !open[(n + 1) % 4]) {
                let reopens = (entry + 2..entry + 5)
                    .find(|n| open[n % 4])
                    .unwrap_or(entry + 4);
                let exit = (corners[reopens % 4], corners[(reopens - 1) % 4]);
                links.insert((corners[entry], corners[(entry + 1) % 4]), exit);
            }
        }
        below = above;
    }
    links
}
