//! The settings of each search. The defaults are those of its preset.

use std::ops::RangeInclusive;

use super::setting::Setting;

macro_rules! setters {
    ($($(#[$doc:meta])+ $name:ident: $type:ty,)+) => {$(
        $(#[$doc])+
        #[must_use]
        pub fn $name(mut self, $name: $type) -> Self {
            self.$name = $name;
            self
        }
    )+};
}

/// Two spacecraft mirrored in the ecliptic and one in it, which observe as they climb.
///
/// Each round designs a formation, schedules its observations by a beam search, and refines the
/// two into a flight. The default is the preset `gtoc8`.
#[derive(Clone, Debug, PartialEq)]
pub struct Sweep {
    pub(crate) pair_climb_km_s: f64,
    pub(crate) lone_climb_km_s: f64,
    pub(crate) evaluations: u64,
    pub(crate) max_declination_deg: f64,
    pub(crate) rotations: usize,
    pub(crate) beam_width: usize,
    pub(crate) leeway_days: RangeInclusive<f64>,
    pub(crate) steps: usize,
}

impl Default for Sweep {
    fn default() -> Self {
        Self {
            pair_climb_km_s: 2.5,
            lone_climb_km_s: 3.0,
            evaluations: 15_000,
            max_declination_deg: 10.0,
            rotations: 12,
            beam_width: 30,
            leeway_days: 0.6..=1.3,
            steps: 20,
        }
    }
}

impl Sweep {
    setters! {
        /// The Δv for the climb of each mirrored spacecraft, from 1 to 3.4. What is left of 3.4 is
        /// for pointing. Default: 2.5.
        pair_climb_km_s: f64,
        /// The same for the spacecraft in the ecliptic. Default: 3.
        lone_climb_km_s: f64,
        /// The evaluations that design one round's formation. Default: 15,000.
        evaluations: u64,
        /// Of the sources within this, up to 45, the 128 nearest the ecliptic are tried. Default:
        /// 10.
        max_declination_deg: f64,
        /// The turns of the formation about the pole that get a schedule. Default: 12.
        rotations: usize,
        /// The width of each schedule's beam. Default: 30.
        beam_width: usize,
        /// The range, within 0 to 5, from which a round draws how far an observation may be moved
        /// in time. Default: 0.6 to 1.3.
        leeway_days: RangeInclusive<f64>,
        /// The convex programmes that go for score, before those that close the defects. Default:
        /// 20.
        steps: usize,
    }

    pub(super) fn settings(&self) -> Vec<Setting> {
        let (least, most) = self.leeway_days.clone().into_inner();
        vec![
            ("leeway_days", least, 0.0..=5.0),
            ("leeway_days", most, 0.0..=5.0),
            ("pair_climb_km_s", self.pair_climb_km_s, 1.0..=3.4),
            ("lone_climb_km_s", self.lone_climb_km_s, 1.0..=3.4),
            ("evaluations", self.evaluations as f64, 1.0..=1e8),
            ("max_declination_deg", self.max_declination_deg, 0.0..=45.0),
            ("rotations", self.rotations as f64, 1.0..=1e3),
            ("beam_width", self.beam_width as f64, 1.0..=1e4),
            ("steps", self.steps as f64, 1.0..=1e3),
        ]
    }
}

/// One lunar flyby each and then a beam search over observations, after Peloni et al. (2016).
///
/// The default is the preset `gtoc8-beam`.
#[derive(Clone, Debug, PartialEq)]
pub struct Beam {
    pub(crate) random_samples: u64,
    pub(crate) swarm_evaluations: u64,
    pub(crate) leg_evaluations: u64,
    pub(crate) rounds: Vec<(usize, usize)>,
}

impl Default for Beam {
    fn default() -> Self {
        Self {
            random_samples: 20_000,
            swarm_evaluations: 20_000,
            leg_evaluations: 60,
            rounds: vec![(48, 6), (8, 32), (2, 256)],
        }
    }
}

impl Beam {
    setters! {
        /// The random formations from whose best each swarm starts. Default: 20,000.
        random_samples: u64,
        /// The evaluations of the swarm that finds each formation. Default: 20,000.
        swarm_evaluations: u64,
        /// The evaluations that refine each leg that stays in a beam. Default: 60.
        leg_evaluations: u64,
        /// Each round's number of formations, which are the best of the round before, and the width
        /// of their beams. Default: (48, 6), (8, 32), (2, 256).
        rounds: Vec<(usize, usize)>,
    }

    pub(super) fn settings(&self) -> Vec<Setting> {
        let (mut settings, mut most) = (Vec::new(), 1e5);
        for &(formations, width) in &self.rounds {
            settings.push(("formations", formations as f64, 1.0..=most));
            // A checkpoint takes up to 30 kB a node.
            settings.push(("width", width as f64, 1.0..=5e4));
            most = formations as f64;
        }
        settings.extend([
            ("random_samples", self.random_samples as f64, 1.0..=1e9),
            (
                "swarm_evaluations",
                self.swarm_evaluations as f64,
                1.0..=1e9,
            ),
            ("leg_evaluations", self.leg_evaluations as f64, 1.0..=1e9),
        ]);
        settings
    }
}

/// Two spacecraft in the Moon's plane and one on a chain of m:n resonant flybys, after Rincón Pérez
/// (2016).
///
/// The default is the preset `gtoc8-resonant`.
#[derive(Clone, Debug, PartialEq)]
pub struct Resonant {
    pub(crate) arrive_within_days: f64,
    pub(crate) max_months: usize,
    pub(crate) max_revolutions: usize,
    pub(crate) evaluations: u64,
    pub(crate) chains: usize,
}

impl Default for Resonant {
    fn default() -> Self {
        Self {
            arrive_within_days: 300.0,
            max_months: 3,
            max_revolutions: 3,
            evaluations: 4000,
            chains: 32,
        }
    }
}

impl Resonant {
    setters! {
        /// The latest arrival at the Moon, from 1 January 2020. A later one is faster, and gives
        /// steeper orbits. Default: 300.
        arrive_within_days: f64,
        /// The most for m, the Moon's revolutions from one flyby to the next, up to 12. Default: 3.
        max_months: usize,
        /// The most for n, the spacecraft's, up to 12. Default: 3.
        max_revolutions: usize,
        /// The evaluations for the Pareto front of each flyby. Default: 4000.
        evaluations: u64,
        /// The chains that are kept after each flyby. Default: 32.
        chains: usize,
    }

    pub(super) fn settings(&self) -> Vec<Setting> {
        vec![
            ("max_months", self.max_months as f64, 1.0..=12.0),
            ("max_revolutions", self.max_revolutions as f64, 1.0..=12.0),
            ("evaluations", self.evaluations as f64, 1.0..=1e7),
            ("chains", self.chains as f64, 1.0..=1e5),
            // The ascents decide whether a number of days is enough.
            (
                "arrive_within_days",
                self.arrive_within_days,
                f64::NEG_INFINITY..=f64::INFINITY,
            ),
        ]
    }
}
