//! What a mission shows of its solution, as data that any front end can draw.

/// A chart with two axes.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Plot {
    /// The stem of its file, such as `throttle`.
    pub name: String,
    /// What it shows.
    pub title: String,
    /// The horizontal axis.
    pub x: Axis,
    /// The vertical axis.
    pub y: Axis,
    /// Whether a unit is as long on one axis as on the other, as on a map.
    pub equal_scales: bool,
    /// What is drawn, from the back to the front.
    pub series: Vec<Series>,
}

/// One axis of a [`Plot`].
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Axis {
    /// The quantity.
    pub name: String,
    /// Its unit.
    pub unit: String,
    /// Whether the scale is logarithmic.
    pub logarithmic: bool,
    /// Whether its values are TDB seconds past J2000, to be shown as dates.
    pub dated: bool,
}

impl Axis {
    /// Stands for a unit that the mission has not named.
    pub(crate) const OWN_UNIT: &str = "as the scenario defines it";

    pub(crate) fn new([name, unit]: [&str; 2]) -> Self {
        Self {
            name: name.to_owned(),
            unit: unit.to_owned(),
            ..Self::default()
        }
    }

    pub(crate) fn words(&self) -> [&str; 2] {
        [&self.name, &self.unit]
    }
}

/// Points of a [`Plot`] that belong together. Those with one label share a colour.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Series {
    /// Its entry in the legend.
    pub label: String,
    /// How it is drawn.
    pub style: Style,
    /// Its points.
    pub points: Vec<[f64; 2]>,
}

/// How a [`Series`] is drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Style {
    /// Joined by a line.
    Line,
    /// Joined by a faint line, as a background.
    Guide,
    /// Dots.
    Dots,
    /// Dots with the label beside each, and none in the legend.
    Labelled,
    /// The label alone, on the line that was drawn before it, as on a contour.
    Level,
}

impl Plot {
    /// An empty plot. Each axis is a quantity and its unit.
    pub fn new(name: &str, title: &str, x: [&str; 2], y: [&str; 2]) -> Self {
        Self {
            name: name.to_owned(),
            title: title.to_owned(),
            x: Axis::new(x),
            y: Axis::new(y),
            ..Self::default()
        }
    }

    /// Makes a unit as long on one axis as on the other.
    #[must_use]
    pub fn equal_scales(mut self) -> Self {
        self.equal_scales = true;
        self
    }

    pub(crate) fn logarithmic_y(mut self) -> Self {
        self.y.logarithmic = true;
        self
    }

    /// Makes axis 0 (x) or 1 (y) logarithmic, if its values are positive and span more than `ratio`.
    pub(crate) fn logarithmic_beyond(mut self, axis: usize, ratio: f64) -> Self {
        let values = self.series.iter().flat_map(|series| &series.points);
        let (least, most) = values.fold((f64::INFINITY, 0.0_f64), |(least, most), point| {
            (least.min(point[axis]), most.max(point[axis]))
        });
        [&mut self.x, &mut self.y][axis].logarithmic = least > 0.0 && most > ratio * least;
        self
    }

    pub(crate) fn dated_x(mut self) -> Self {
        self.x.dated = true;
        self
    }

    /// Adds a series in front of the others. A point that is not finite breaks a line.
    #[must_use]
    pub fn with(
        mut self,
        label: &str,
        style: Style,
        points: impl IntoIterator<Item = [f64; 2]>,
    ) -> Self {
        self.series.push(Series {
            label: label.to_owned(),
            style,
            points: points.into_iter().collect(),
        });
        self
    }
}

/// A Pareto front or a ranking, with the trajectories of its points.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Front {
    /// Every point.
    pub plot: Plot,
    /// The points whose trajectory can be shown.
    pub picks: Vec<Pick>,
}

/// A point of a [`Front`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Pick {
    /// Its place in the result's `front`.
    pub index: usize,
    /// The label of its series.
    pub label: String,
    /// Where it is in the plot.
    pub at: [f64; 2],
    /// Its trajectory.
    pub scene: Scene,
}

/// Paths through space and time.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Scene {
    /// The frame and its centre, in words.
    pub frame: String,
    /// The unit of positions.
    pub length_unit: String,
    /// The unit of times.
    pub time_unit: String,
    /// Time zero in TDB seconds past J2000, and the unit of time in seconds, if times are dates.
    pub calendar: Option<[f64; 2]>,
    /// Its paths.
    pub tracks: Vec<Track>,
}

/// One path of a [`Scene`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Track {
    /// Its name.
    pub label: String,
    /// What it is the path of.
    pub role: Role,
    /// Time, x, y and z, in order of time. One sample alone is a fixed place.
    pub samples: Vec<[f64; 4]>,
    /// The radius of the body, or zero for a point.
    pub radius: f64,
}

/// What a [`Track`] is the path of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// A spacecraft of the solution.
    Craft,
    /// A natural body, or a point such as L1.
    Body,
    /// A path to compare with, such as a flown mission or a manifold.
    Reference,
    /// Something that happens at each sample, such as a flyby.
    Event,
    /// The whole orbit of the body with the same label. Its times have no meaning.
    Orbit,
}

impl Scene {
    /// An empty scene.
    pub fn new(frame: &str, length_unit: &str, time_unit: &str) -> Self {
        Self {
            frame: frame.to_owned(),
            length_unit: length_unit.to_owned(),
            time_unit: time_unit.to_owned(),
            ..Self::default()
        }
    }

    /// Time zero is `start`, in TDB seconds past J2000, and a unit of time is `unit` seconds.
    #[must_use]
    pub fn dated(mut self, start: f64, unit: f64) -> Self {
        self.calendar = Some([start, unit]);
        self
    }

    /// Draws the track that was added last as a ball.
    #[must_use]
    pub fn radius(mut self, radius: f64) -> Self {
        if let Some(track) = self.tracks.last_mut() {
            track.radius = radius;
        }
        self
    }

    /// Adds a track, whose samples are a time, x, y and z, in order of time.
    #[must_use]
    pub fn with(
        mut self,
        label: &str,
        role: Role,
        samples: impl IntoIterator<Item = [f64; 4]>,
    ) -> Self {
        self.tracks.push(Track {
            label: label.to_owned(),
            role,
            samples: samples.into_iter().collect(),
            radius: 0.0,
        });
        self
    }
}
