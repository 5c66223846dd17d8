//! SPK kernels.
//!
//! The reader is our own since the `anise` crate, as of 0.10, lacks type 21, holds a whole file in
//! memory, and takes the first of two segments where SPICE takes the last.

mod daf;
mod segment;
mod tree;

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use super::Fitted;
use crate::internal::naif;
use crate::span::instant;
use crate::time::Span;
use crate::{Body, Error, Result, State};
use daf::Daf;
use segment::Segment;
use tree::Tree;

/// One or more SPK files, such as JPL's DE series and a small body's file from Horizons.
///
/// Where segments overlap, the last one of the last file counts, as in SPICE. Only the directories
/// are read at first, so a segment of an unknown type or frame is an error only when it is used.
/// Types 1, 2, 3, 8, 9, 12, 13 and 21 are read, in the frames `J2000` and `ECLIPJ2000`.
///
/// States are in km and km/s, in the ecliptic axes of J2000, and times are TDB seconds past J2000.
/// The methods that take a [`Body`] use a planet's barycentre where the files do not cover the
/// planet itself. Those that take NAIF's codes use just what they are asked for.
///
/// ```no_run
/// use periapse_astro_core::ephemeris::Kernel;
///
/// let kernel = Kernel::load_all(["de440.bsp", "ryugu.bsp"])?;
/// let ryugu_about_the_sun = kernel.state_of(2_162_173, 10, 6.6e8)?;
/// # Ok::<(), periapse_astro_core::Error>(())
/// ```
pub struct Kernel {
    paths: Vec<String>,
    tree: Tree,
}

impl Kernel {
    /// Opens the file at `path`.
    ///
    /// # Errors
    /// As [`Self::load_all`].
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Self::load_all([path])
    }

    /// Opens several files as one. They stay open, and are read as they are used.
    ///
    /// # Errors
    /// A file that is missing, cut short or not an SPK file is an [`Error::File`].
    pub fn load_all(paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<Self> {
        let (mut names, mut tree) = (Vec::new(), Tree::default());
        for path in paths {
            let name = path.as_ref().display().to_string();
            let (file, summaries) = Daf::open(path.as_ref()).map_err(|reason| Error::File {
                path: name.clone(),
                reason,
            })?;
            let file = Arc::new(file);
            for summary in summaries {
                let file = file.clone();
                tree.push(Segment { file, summary });
            }
            names.push(name);
        }
        Ok(Self { paths: names, tree })
    }

    /// The codes of the bodies and centres in the files, in rising order.
    pub fn codes(&self) -> Vec<i32> {
        self.tree.codes().into_iter().collect()
    }

    /// The longest time, with no gap, for which the files hold `body` and `centre`.
    ///
    /// # Errors
    /// If the files lack either body, or never give one about the other.
    pub fn span(&self, body: Body, centre: Body) -> Result<Span> {
        let [target, origin] = self.stand_ins_for(body, centre, Span::ALWAYS)?;
        let spans = self.coverage(target, origin).into_iter();
        let longest = spans.max_by(|a, b| (a.end - a.start).total_cmp(&(b.end - b.start)));
        longest.ok_or_else(|| self.uncovered([target, origin], Span::ALWAYS))
    }

    /// The state of `body` about `centre` at `time`, in TDB seconds past J2000. This takes about a
    /// microsecond: for a search, use [`Self::fit`].
    ///
    /// # Errors
    /// If the files lack either body, do not cover `time`, or have a segment there that cannot be
    /// read.
    pub fn state_at(&self, body: Body, centre: Body, time: f64) -> Result<State> {
        let [target, origin] = self.stand_ins_for(body, centre, instant(time))?;
        self.state_of(target, origin, time)
    }

    /// A fast ephemeris of `body` about `centre` over `span`.
    ///
    /// # Errors
    /// As [`Self::state_at`] for any time in `span`, and as [`Fitted::new`].
    pub fn fit(&self, body: Body, centre: Body, span: Span) -> Result<Fitted> {
        let [target, origin] = self.stand_ins_for(body, centre, span)?;
        self.fit_of(target, origin, span)
    }

    /// The times, in order and with gaps between them, at which the files give the body of code
    /// `target` about that of code `centre`.
    pub fn coverage(&self, target: i32, centre: i32) -> Vec<Span> {
        let stretches = self.tree.stretches([target, centre]);
        let join = |run: &[Span]| Span {
            start: run[0].start,
            end: run[run.len() - 1].end,
        };
        let runs = stretches.chunk_by(|earlier, later| earlier.end == later.start);
        runs.map(join).collect()
    }

    /// As [`Self::state_at`], by NAIF's codes.
    ///
    /// # Errors
    /// A time that the files do not cover is an error that gives their span, or the gap's dates.
    pub fn state_of(&self, target: i32, centre: i32, time: f64) -> Result<State> {
        let links = self.tree.links([target, centre], time);
        let chains = links.ok_or_else(|| self.uncovered([target, centre], instant(time)))?;
        let mut sum: State = State::default();
        for (chain, sign) in chains.iter().zip([1.0, -1.0]) {
            for segment in chain {
                let State { r, v } = segment.state(time)?;
                sum = State::new(sum.r + r * sign, sum.v + v * sign);
            }
        }
        sum.finite_result_of("the kernel")
    }

    /// As [`Self::fit`], by NAIF's codes. A step between two segments is kept as it is.
    ///
    /// # Errors
    /// As [`Self::state_of`], for any time in `span`.
    pub fn fit_of(&self, target: i32, centre: i32, span: Span) -> Result<Fitted> {
        self.coverage_around(target, centre, span)?;
        let stretches = self.tree.stretches([target, centre]);
        let steps = stretches.iter().map(|stretch| stretch.end);
        let steps: Vec<_> = steps.filter(|&t| span.start < t && t < span.end).collect();
        Fitted::with_steps(span, &steps, |time| self.state_of(target, centre, time))
    }

    /// The part of [`Self::coverage`] that holds all of `span`.
    #[doc(hidden)]
    pub fn coverage_around(&self, target: i32, centre: i32, span: Span) -> Result<Span> {
        let holds = |held: &Span| held.contains(span.start) && held.contains(span.end);
        (self.coverage(target, centre).into_iter().find(holds))
            .ok_or_else(|| self.uncovered([target, centre], span))
    }

    /// The two codes, with a planet's barycentre in its place if only that covers `span`. If
    /// nothing does, those that cover the most time.
    #[doc(hidden)]
    pub fn stand_ins(&self, codes: [i32; 2], span: Span) -> [i32; 2] {
        let barycentre = |code| naif::body_of(code).map_or(code, |it| it.barycentre().naif_id);
        let ([a, b], [c, d]) = (codes, codes.map(barycentre));
        // A planet about its own barycentre has no stand-in: it would be at rest.
        let pairs = [[a, b], [c, b], [a, d], [c, d]].into_iter();
        let pairs = pairs.filter(|pair| *pair == codes || pair[0] != pair[1]);
        let covers = |&[target, centre]: &[i32; 2]| match span.start == span.end {
            true => self.tree.links([target, centre], span.start).is_some(),
            false => self.coverage_around(target, centre, span).is_ok(),
        };
        let duration = |&[target, centre]: &[i32; 2]| -> f64 {
            let spans = self.coverage(target, centre).into_iter();
            spans.map(|span| span.end - span.start).sum()
        };
        (pairs.clone().find(covers))
            .or_else(|| pairs.min_by(|a, b| duration(b).total_cmp(&duration(a))))
            .unwrap_or(codes)
    }

    fn stand_ins_for(&self, body: Body, centre: Body, span: Span) -> Result<[i32; 2]> {
        let codes = self.stand_ins([body.naif_id, centre.naif_id], span);
        if codes[0] != codes[1] && self.tree.links(codes, span.start).is_some() {
            return Ok(codes);
        }
        let held = self.tree.codes();
        let lacks = |it: &Body| {
            ![it.naif_id, it.barycentre().naif_id]
                .iter()
                .any(|code| held.contains(code))
        };
        match [body, centre].into_iter().find(lacks) {
            Some(missing) => Err(Error::MissingBody {
                body: missing.name,
                ephemeris: format!("kernel {}", self.paths.join(", ")),
            }),
            None => Ok(codes),
        }
    }

    /// Why the files do not give one body about another over `wanted`.
    fn uncovered(&self, [target, centre]: [i32; 2], wanted: Span) -> Error {
        let [body, origin] = [target, centre].map(naif::describe);
        let in_files = |reason| Error::File {
            path: self.paths.join(", "),
            reason,
        };
        let coverage = self.coverage(target, centre);
        let (Some(first), Some(last)) = (coverage.first(), coverage.last()) else {
            return in_files(format!("no segments give {body} about {origin}"));
        };
        let span = Span {
            start: first.start,
            end: last.end,
        };
        let gaps = coverage.array_windows().map(|[before, after]| Span {
            start: before.end,
            end: after.start,
        });
        let mut gaps = gaps.filter(|gap| gap.start < wanted.end && wanted.start < gap.end);
        match (span.contains(wanted.start), gaps.next()) {
            (true, Some(gap)) => in_files(format!("{body} about {origin} has a gap from {gap}")),
            (true, None) => Error::OutsideSpan {
                time: wanted.end,
                span,
            },
            (false, _) => Error::OutsideSpan {
                time: wanted.start,
                span,
            },
        }
    }
}

impl fmt::Debug for Kernel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Kernel")
            .field(&self.paths.join(", "))
            .finish()
    }
}
