//! A phase as the user states it, and its checks.

use std::ops::RangeInclusive;

use super::model::{Along, Dynamics, Function, Sizes};
use super::trajectory::Node;
use crate::error::{Error, within};
use crate::nlp::FREE;
use crate::nlp::shape::{check_count, check_finite, check_range, check_ranges};
use crate::setters::setters;

pub(super) type Range = RangeInclusive<f64>;

/// The most intervals of a phase, or of a refined problem.
pub(super) const MAX_INTERVALS: usize = 1_000_000;

/// How a control varies between two nodes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Interpolation {
    /// Linearly, so that it keeps within its bounds. Path constraints hold at the nodes.
    #[default]
    Linear,
    /// As a parabola through a free midpoint, where bounds and path constraints hold too. This is
    /// more accurate for a smooth control, but may overshoot a bound in between.
    Quadratic,
}

/// An arc with one set of dynamics. A range whose ends are equal fixes a value.
pub struct Phase<'a> {
    pub(super) function: Box<dyn Function + 'a>,
    pub(super) guess: Vec<Node>,
    pub(super) interpolation: Interpolation,
    pub(super) path_bounds: Vec<Range>,
    state_bounds: Option<Vec<Range>>,
    control_bounds: Option<Vec<Range>>,
    initial_state: Option<Vec<Range>>,
    final_state: Option<Vec<Range>>,
    state_scales: Option<Vec<f64>>,
    control_scales: Option<Vec<f64>>,
    start_time: Option<Range>,
    end_time: Option<Range>,
    duration: Option<Range>,
}

macro_rules! list_setters {
    ($($(#[$doc:meta])* $field:ident: $item:ty),* $(,)?) => {$(
        $(#[$doc])*
        #[must_use]
        pub fn $field(mut self, $field: impl IntoIterator<Item = $item>) -> Self {
            self.$field = Vec::from_iter($field).into();
            self
        }
    )*};
}

impl<'a> Phase<'a> {
    /// A phase whose first mesh is the times of `guess`, which must increase. When its times are
    /// free, each node keeps its fraction of the phase.
    pub fn new(dynamics: impl Dynamics + 'a, guess: impl IntoIterator<Item = Node>) -> Self {
        Self {
            function: Box::new(Along(dynamics)),
            guess: guess.into_iter().collect(),
            interpolation: Interpolation::default(),
            path_bounds: Vec::new(),
            state_bounds: None,
            control_bounds: None,
            initial_state: None,
            final_state: None,
            state_scales: None,
            control_scales: None,
            start_time: None,
            end_time: None,
            duration: None,
        }
    }

    list_setters! {
        /// The range of each state, at the nodes and midpoints. Default: free.
        state_bounds: RangeInclusive<f64>,
        /// The range of each control. Default: free.
        control_bounds: RangeInclusive<f64>,
        /// A narrower range of each state at the start.
        initial_state: RangeInclusive<f64>,
        /// A narrower range of each state at the end.
        final_state: RangeInclusive<f64>,
        /// The range of each value of [`Dynamics::path`].
        path_bounds: RangeInclusive<f64>,
        /// The unit in which each state, and its error, is measured. Default: its largest size in
        /// the guess, or 1 if that is more.
        state_scales: f64,
        /// Likewise for each control.
        control_scales: f64,
    }

    setters! {
        /// When the phase may start. Default: when the guess does.
        start_time: RangeInclusive<f64>,
        /// When it may end. Default: when the guess does, or freely if a duration is given.
        end_time: RangeInclusive<f64>,
        /// How long it may last. Default: any time that is not negative.
        duration: RangeInclusive<f64>,
        /// How the controls vary between nodes.
        interpolation: Interpolation,
    }

    /// Checks the phase, and fills in its defaults.
    pub(super) fn limits(&self) -> Result<Limits, Error> {
        let sizes = self.check_guess()?;
        check_ranges("path constraint", &self.path_bounds)?;
        let states = ranges("state", &self.state_bounds, sizes.states)?;
        let narrowed = |name: &str, given| -> Result<Vec<Range>, Error> {
            let given = ranges(name, given, sizes.states)?;
            (given.iter().zip(&states).enumerate())
                .map(|(index, (given, bounds))| overlap(&format!("{name} {index}"), given, bounds))
                .collect()
        };
        Ok(Limits {
            initial: narrowed("initial state", &self.initial_state)?,
            last: narrowed("final state", &self.final_state)?,
            states,
            controls: ranges("control", &self.control_bounds, sizes.controls)?,
            state_scales: self.scales("state", &self.state_scales, |node| &node.state)?,
            control_scales: self.scales("control", &self.control_scales, |node| &node.control)?,
            times: self.times()?,
            sizes,
        })
    }

    fn check_guess(&self) -> Result<Sizes, Error> {
        within(
            "the number of nodes",
            self.guess.len(),
            2..=MAX_INTERVALS + 1,
        )?;
        let (states, controls) = (self.guess[0].state.len(), self.guess[0].control.len());
        within("the number of states", states, 1..=1000)?;
        within("the number of controls", controls, 0..=1000)?;
        let mut before = f64::NEG_INFINITY;
        for (index, node) in self.guess.iter().enumerate() {
            let name = |what: &str| format!("{what} of node {index}");
            check_count(&name("the number of states"), node.state.len(), states)?;
            check_count(
                &name("the number of controls"),
                node.control.len(),
                controls,
            )?;
            check_finite(&name("the time"), &[node.time])?;
            check_finite(&name("a state"), &node.state)?;
            check_finite(&name("a control"), &node.control)?;
            if node.time <= before {
                let rule = format!("it must be later than the one before, {before}");
                return Err(Error::setting(name("the time"), node.time, rule));
            }
            before = node.time;
        }
        Ok(Sizes { states, controls })
    }

    fn scales(
        &self,
        name: &str,
        given: &Option<Vec<f64>>,
        of: fn(&Node) -> &[f64],
    ) -> Result<Vec<f64>, Error> {
        let count = of(&self.guess[0]).len();
        let largest = |index: usize| {
            (self.guess.iter()).fold(1.0, |size, node| of(node)[index].abs().max(size))
        };
        let scales = given
            .clone()
            .unwrap_or_else(|| (0..count).map(largest).collect());
        check_count(&format!("the number of {name} scales"), scales.len(), count)?;
        for (index, &scale) in scales.iter().enumerate() {
            within(
                &format!("the scale of {name} {index}"),
                scale,
                1e-100..=1e100,
            )?;
        }
        Ok(scales)
    }

    fn times(&self) -> Result<Times, Error> {
        let (first, last) = (self.guess[0].time, self.guess[self.guess.len() - 1].time);
        let start = self.start_time.clone().unwrap_or(first..=first);
        let default_end = if self.duration.is_some() {
            FREE
        } else {
            last..=last
        };
        let end = self.end_time.clone().unwrap_or(default_end);
        let duration = self.duration.clone().unwrap_or(FREE);
        check_range("the start time", &start)?;
        check_range("the end time", &end)?;
        check_range("the duration", &duration)?;

        let allowed = (end.start() - start.end()).max(0.0)..=end.end() - start.start();
        if allowed.is_empty() {
            let rule = format!("it must not be before the start time, {start:?}");
            return Err(Error::setting(
                "the range of the end time",
                format!("{end:?}"),
                rule,
            ));
        }
        let duration = overlap("the duration", &duration, &allowed)?;
        // With a fixed start, the range of the duration says it all.
        let end = (start.start() < start.end() && end != FREE).then_some(end);
        Ok(Times {
            start,
            duration,
            end,
            scale: last - first,
        })
    }
}

/// The bounds and scales of a phase, checked and complete.
pub(super) struct Limits {
    pub sizes: Sizes,
    pub states: Vec<Range>,
    pub initial: Vec<Range>,
    pub last: Vec<Range>,
    pub controls: Vec<Range>,
    pub state_scales: Vec<f64>,
    pub control_scales: Vec<f64>,
    pub times: Times,
}

pub(super) struct Times {
    pub start: Range,
    pub duration: Range,
    /// The range of the end, where it needs a constraint of its own.
    pub end: Option<Range>,
    pub scale: f64,
}

fn ranges(name: &str, given: &Option<Vec<Range>>, count: usize) -> Result<Vec<Range>, Error> {
    let ranges = given.clone().unwrap_or_else(|| vec![FREE; count]);
    check_count(&format!("the number of {name} bounds"), ranges.len(), count)?;
    check_ranges(name, &ranges)?;
    Ok(ranges)
}

fn overlap(name: &str, given: &Range, allowed: &Range) -> Result<Range, Error> {
    let both = given.start().max(*allowed.start())..=given.end().min(*allowed.end());
    if both.is_empty() {
        let rule = format!("the other bounds allow only {allowed:?}");
        return Err(Error::setting(
            format!("the range of {name}"),
            format!("{given:?}"),
            rule,
        ));
    }
    Ok(both)
}
