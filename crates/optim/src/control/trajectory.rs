//! States and controls on a mesh, and between its nodes.

/// The state and control at one time.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Node {
    /// The independent variable.
    pub time: f64,
    /// The state.
    pub state: Vec<f64>,
    /// The control.
    pub control: Vec<f64>,
}

impl Node {
    /// A node of a guess.
    pub fn new(time: f64, state: impl Into<Vec<f64>>, control: impl Into<Vec<f64>>) -> Self {
        Self {
            time,
            state: state.into(),
            control: control.into(),
        }
    }

    /// The node whose every value is `mix` of those of three others.
    fn combine(nodes: [&Self; 3], mix: impl Fn([f64; 3]) -> f64) -> Self {
        let each = |of: fn(&Self) -> &[f64]| {
            (0..of(nodes[0]).len())
                .map(|index| mix(nodes.map(|node| of(node)[index])))
                .collect()
        };
        Self {
            time: mix(nodes.map(|node| node.time)),
            state: each(|node| &node.state),
            control: each(|node| &node.control),
        }
    }
}

/// The solution of one phase.
#[derive(Clone, Debug)]
pub struct Trajectory {
    pub(super) nodes: Vec<Node>,
    /// Each node's fraction of the phase, which outlasts a duration of zero.
    pub(super) fractions: Vec<f64>,
    pub(super) midpoints: Vec<Node>,
    /// The rates at the nodes, by the fraction of the phase. Filled in by the flight.
    pub(super) slopes: Vec<Vec<f64>>,
    pub(super) errors: Vec<f64>,
}

impl Trajectory {
    /// The mesh, which can be the guess of another problem.
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// For each interval, by how much the dynamics miss its end when flown from its start under
    /// its controls: the largest miss of a state, over that state's scale.
    pub fn errors(&self) -> &[f64] {
        &self.errors
    }

    /// The state and control at `time`, or at the nearer end if it is outside the phase.
    pub fn at(&self, time: f64) -> Node {
        let after = self.nodes.partition_point(|node| node.time <= time);
        let interval = after.clamp(1, self.midpoints.len()) - 1;
        let (start, end) = (self.nodes[interval].time, self.nodes[interval + 1].time);
        if time >= end {
            return self.nodes[interval + 1].clone();
        }
        self.inside(interval, ((time - start) / (end - start)).max(0.0))
    }

    /// A guess with straight lines between `nodes`.
    pub(super) fn through(nodes: &[Node]) -> Self {
        let (start, end) = (nodes[0].time, nodes[nodes.len() - 1].time);
        let halfway = |pair: &[Node]| {
            Node::combine([&pair[0], &pair[0], &pair[1]], |[a, _, b]| 0.5 * (a + b))
        };
        Self::new(
            nodes.to_vec(),
            nodes
                .iter()
                .map(|node| (node.time - start) / (end - start))
                .collect(),
            nodes.windows(2).map(halfway).collect(),
        )
    }

    pub(super) fn new(nodes: Vec<Node>, fractions: Vec<f64>, midpoints: Vec<Node>) -> Self {
        Self {
            nodes,
            fractions,
            midpoints,
            slopes: Vec::new(),
            errors: Vec::new(),
        }
    }

    pub(super) fn duration(&self) -> f64 {
        self.nodes[self.nodes.len() - 1].time - self.nodes[0].time
    }

    /// The fraction of the phase that an interval takes.
    pub(super) fn width(&self, interval: usize) -> f64 {
        self.fractions[interval + 1] - self.fractions[interval]
    }

    /// The point at the share `s` of an interval: Hermite's cubic for the state, and the parabola
    /// through the midpoint for the control.
    pub(super) fn inside(&self, interval: usize, s: f64) -> Node {
        let (start, end) = (&self.nodes[interval], &self.nodes[interval + 1]);
        let mut node = Node::combine([start, &self.midpoints[interval], end], |[a, middle, b]| {
            a + s * (b - a) + 4.0 * s * (1.0 - s) * (middle - 0.5 * (a + b))
        });
        for (index, state) in node.state.iter_mut().enumerate() {
            let rise = end.state[index] - start.state[index];
            let [first, last] = [interval, interval + 1]
                .map(|node| self.width(interval) * self.slopes[node][index] - rise);
            *state = start.state[index] + s * rise + s * (1.0 - s) * ((1.0 - s) * first - s * last);
        }
        node
    }

    /// The same curve, with each interval cut into its number of equal `pieces`.
    pub(super) fn split(&self, pieces: &[usize]) -> Self {
        let mut finer = Self::new(vec![self.nodes[0].clone()], vec![0.0], Vec::new());
        for (interval, &count) in pieces.iter().enumerate() {
            for piece in 1..=count {
                let [middle, end] = [0.5, 0.0].map(|back| (piece as f64 - back) / count as f64);
                finer.midpoints.push(self.inside(interval, middle));
                finer.nodes.push(self.inside(interval, end));
                finer
                    .fractions
                    .push(self.fractions[interval + 1] - (1.0 - end) * self.width(interval));
            }
        }
        finer
    }
}
