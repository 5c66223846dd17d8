//! Another team's files, made without the library's own flight or writer.

use periapse_astro_core::conic::{Elements, propagate, true_from_mean};
use periapse_astro_core::{State, Vector3};
use periapse_dynamics::integrate::RungeKutta;
use periapse_missions::gtoc8::{Catalogue, Solution, Verdict};

pub const MU: f64 = 398_600.432_9;
pub const DAY: f64 = 86_400.0;
const EPOCH: f64 = 58_849.0;

/// Time in seconds, position, velocity, mass and thrust.
pub type Row = [f64; 11];

pub fn vector(row: &[f64], at: usize) -> Vector3<f64> {
    Vector3::from_column_slice(&row[at..at + 3])
}

pub fn state(row: &Row) -> State {
    State::new(vector(row, 1), vector(row, 4))
}

pub fn moon(time: f64) -> State {
    let (axis, eccentricity) = (383_500.0_f64, 0.04986);
    let mean = 164.35025_f64.to_radians() + (MU / axis.powi(3)).sqrt() * time;
    let elements = Elements {
        semi_latus_rectum: axis * (1.0 - eccentricity * eccentricity),
        eccentricity,
        inclination: 5.2586_f64.to_radians(),
        node: 98.0954_f64.to_radians(),
        argument_of_periapsis: 69.3903_f64.to_radians(),
        true_anomaly: true_from_mean(mean, eccentricity).unwrap(),
    };
    elements.to_state(MU).unwrap()
}

#[derive(Clone)]
pub struct Path(pub Vec<Row>);

impl Path {
    pub fn from(time: f64, State { r, v }: State) -> Self {
        Self(vec![[
            time, r.x, r.y, r.z, v.x, v.y, v.z, 4000.0, 0.0, 0.0, 0.0,
        ]])
    }

    pub fn parked(time: f64) -> Self {
        let at_epoch = State::new([6778.14, 0.0, 0.0], [0.0, (MU / 6778.14).sqrt(), 0.0]);
        Self::from(time, propagate(MU, &at_epoch, time).unwrap())
    }

    pub fn last(&self) -> Row {
        self.0[self.0.len() - 1]
    }

    fn then(mut self, change: impl FnOnce(&mut Row)) -> Self {
        let mut row = self.last();
        change(&mut row);
        self.0.push(row);
        self
    }

    pub fn coast(self, duration: f64) -> Self {
        self.then(|row| {
            let State { r, v } = propagate(MU, &state(row), duration).unwrap();
            row[0] += duration;
            row[1..7].copy_from_slice(&[r.x, r.y, r.z, v.x, v.y, v.z]);
        })
    }

    /// Along the velocity and along z.
    pub fn impulse(self, along: f64, up: f64) -> Self {
        self.then(|row| {
            let v = vector(row, 4) + vector(row, 4).normalize() * along + Vector3::z() * up;
            row[4..7].copy_from_slice(v.as_slice());
            row[7] *= (-along.hypot(up) / (450.0 * 9.80665e-3)).exp();
        })
    }

    /// Turns the excess velocity about an axis across it, and scales it.
    pub fn flyby(self, turn: f64, scale: f64) -> Self {
        self.then(|row| {
            let moon = moon(row[0]).v;
            let excess = vector(row, 4) - moon;
            let across = excess.cross(&moon).normalize() * excess.norm();
            let v = moon + (excess * turn.cos() + across * turn.sin()) * scale;
            row[4..7].copy_from_slice(v.as_slice());
        })
    }

    /// Thrusts along the velocity for so many rows, `degrees` apart. The thrust either turns all
    /// the while or is `held` from row to row.
    pub fn burn(mut self, newtons: f64, rows: usize, degrees: f64, held: bool) -> Self {
        let aim = |row: &mut Row| {
            let thrust = vector(row, 4).normalize() * newtons;
            row[8..].copy_from_slice(thrust.as_slice());
        };
        self = self.then(aim);
        for _ in 0..rows {
            self = self.then(|row| {
                let (State { r, v }, first) = (state(row), vector(row, 8));
                let duration = degrees.to_radians() * r.norm_squared() / r.cross(&v).norm();
                let rates = |_, y: &[f64; 7]| {
                    let (r, v) = (vector(y, 0), vector(y, 3));
                    let thrust = if held { first } else { v.normalize() * newtons };
                    let a = thrust * 1e-3 / y[6] - r * MU / r.norm().powi(3);
                    [v.x, v.y, v.z, a.x, a.y, a.z, -newtons / (5000.0 * 9.80665)]
                };
                let start = row[1..8].try_into().unwrap();
                let end = RungeKutta::rkf78().integrate(rates, 0.0, start, duration);
                row[0] += duration;
                row[1..8].copy_from_slice(&end.unwrap());
                aim(row);
            });
        }
        self.then(|row| row[8..].fill(0.0))
    }

    fn position_at(&self, time: f64) -> Vector3<f64> {
        let row = self.0.iter().rfind(|row| row[0] <= time).unwrap();
        propagate(MU, &state(row), time - row[0]).unwrap().r
    }
}

/// A whole solution, with a catalogue that has a source wherever its triangle points.
#[derive(Clone)]
pub struct Files {
    pub paths: [Path; 3],
    pub observations: Vec<[f64; 16]>,
    pub sources: Vec<Vector3<f64>>,
}

impl Files {
    /// The first spacecraft holds its thrust, the second turns it, and the third only coasts.
    pub fn leaving_at(start: f64) -> Self {
        let parked = || Path::parked(start);
        let paths = [
            parked().impulse(3.0, 0.0).burn(0.1, 40, 0.9, true),
            parked()
                .coast(2700.0)
                .impulse(2.99, 0.0)
                .coast(9e3)
                .burn(0.1, 40, 0.5, false),
            parked().coast(1400.0).impulse(2.9, 0.7),
        ];
        let files = Self::of(paths.map(|path| path.coast(1200.0 * DAY)));
        let pair = |day: u32| [day, day + 15].map(|day| start + f64::from(day) * DAY);
        (40..100)
            .map(|day| files.clone().observing(&pair(day)))
            .find(|files| files.observations.iter().all(|row| row[3] > 2e4))
            .unwrap()
    }

    pub fn of(paths: [Path; 3]) -> Self {
        Self {
            paths,
            observations: Vec::new(),
            sources: vec![Vector3::x()],
        }
    }

    pub fn observing(mut self, times: &[f64]) -> Self {
        (self.observations, self.sources) = (Vec::new(), Vec::new());
        for (&time, id) in times.iter().zip(1..) {
            let [a, b, c] = self.paths.each_ref().map(|path| path.position_at(time));
            let normal = (c - a).cross(&(b - a)).normalize();
            let altitude =
                |[p, q, r]: [Vector3<f64>; 3]| (p - q).cross(&(r - q).normalize()).norm();
            let height = [[a, b, c], [b, c, a], [c, a, b]]
                .map(altitude)
                .into_iter()
                .fold(f64::MAX, f64::min);
            let vectors = [a, b, c, normal].map(<[f64; 3]>::from).concat();
            let row = [&[time, f64::from(id), 1.0, height], &vectors[..]].concat();
            self.observations.push(row.try_into().unwrap());
            self.sources.push(normal);
        }
        self
    }

    /// Row i of each file is on line i + 2.
    pub fn verdict(&self) -> Verdict {
        let source = |(s, id): (&Vector3<f64>, u32)| {
            format!(
                "{id} {} {}\n",
                s.y.atan2(s.x).to_degrees(),
                s.z.asin().to_degrees()
            )
        };
        let catalogue =
            catalogue(&self.sources.iter().zip(1..).map(source).collect::<String>()).unwrap();
        let texts = self.paths.each_ref().map(|path| text(&path.0));
        let solution = Solution::parse(
            texts.each_ref().map(String::as_str),
            &text(&self.observations),
        );
        solution.unwrap().verify(&catalogue)
    }
}

pub fn text<const N: usize>(rows: &[[f64; N]]) -> String {
    let line = |row: &[f64; N]| {
        let numbers: Vec<_> = row[1..]
            .iter()
            .map(|value| format!("{value:.15e}"))
            .collect();
        format!("{:.11} {}\n", EPOCH + row[0] / DAY, numbers.join("  "))
    };
    "# Another team\n".to_owned() + &rows.iter().map(line).collect::<String>()
}

pub fn catalogue(text: &str) -> periapse_missions::Result<Catalogue> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    Catalogue::load(file.path())
}
