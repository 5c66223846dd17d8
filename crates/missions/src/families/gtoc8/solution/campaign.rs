//! A design that has been flown and verified.

use std::fmt;

use periapse_dynamics::Craft;

use super::verdict::Verdict;
use crate::gtoc8::model::files::Entry;
use crate::gtoc8::model::rules::time_of;
use crate::gtoc8::model::trajectory::Trajectory;

/// An observing campaign: the flight of three spacecraft, and the verdict on its files.
///
/// The files themselves are among those of the run's [`Report`](crate::Report).
#[derive(Clone)]
#[non_exhaustive]
pub struct Campaign {
    /// The score, each observation and what each spacecraft spent.
    pub verdict: Verdict,
    /// Each reason why it cannot be flown. [`Plan::solve`](crate::gtoc8::Plan::solve) gives none.
    pub failures: Vec<String>,
    pub(crate) trajectories: [Trajectory; 3],
    /// The first use of an engine.
    pub(crate) start: f64,
    pub(crate) entries: Vec<Entry>,
    /// Of the three trajectory files, and of the observations.
    pub(crate) texts: [String; 4],
}

impl Campaign {
    /// The three spacecraft at a modified Julian date; `None` before MJD 58849 or after the flight.
    ///
    /// They are geocentric in the ecliptic of J2000, and their times are seconds past MJD 58849.
    pub fn craft_at(&self, mjd: f64) -> Option<[Craft; 3]> {
        let time = time_of(mjd);
        let craft = self.trajectories.each_ref().map(|it| it.at(time));
        craft.iter().all(|it| it.time == time).then_some(craft)
    }
}

impl fmt::Debug for Campaign {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (f.debug_struct("Campaign").field("verdict", &self.verdict))
            .field("failures", &self.failures)
            .finish_non_exhaustive()
    }
}
