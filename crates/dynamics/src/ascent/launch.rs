//! What a flight gives.

/// The speed lost since lift-off, km/s. The first three and the speed add up to the ideal Δv.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Losses {
    /// To gravity along the path.
    pub gravity: f64,
    /// To drag.
    pub drag: f64,
    /// To thrust that is not along the path.
    pub steering: f64,
    /// The Δv that [`Turning::Dictated`](super::Turning::Dictated) takes from no engine.
    pub unpaid: f64,
}

/// The vehicle at one moment.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Sample {
    /// Seconds since lift-off.
    pub time: f64,
    /// The distance over the ground, km.
    pub downrange: f64,
    /// Altitude, km.
    pub altitude: f64,
    /// Speed, km/s.
    pub speed: f64,
    /// The angle of the velocity above the horizon, radians.
    pub flight_path_angle: f64,
    /// What is felt on board, from thrust and drag, km/s².
    pub acceleration: f64,
    /// Mass, kg.
    pub mass: f64,
    /// Dynamic pressure.
    pub dynamic_pressure_pa: f64,
    /// The losses so far.
    pub losses: Losses,
}

/// How a flight ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// The programme was flown to its end.
    Complete,
    /// The thrust on the pad is no more than the weight.
    NoLiftOff,
    /// The vehicle hit the ground.
    CameDown,
}

/// One flight.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Launch {
    /// How it ended.
    pub ending: Ending,
    /// Its last moment.
    pub end: Sample,
    /// The highest dynamic pressure.
    pub peak_dynamic_pressure_pa: f64,
    /// The highest acceleration felt at a peak of dynamic pressure or an end of a phase, km/s².
    pub peak_acceleration: f64,
    /// The least of thrust less weight and drag, over the mass, at any ignition, km/s².
    pub weakest_ignition: f64,
}

impl Launch {
    pub(super) fn new() -> Self {
        Self {
            ending: Ending::Complete,
            end: Sample::default(),
            peak_dynamic_pressure_pa: 0.0,
            peak_acceleration: 0.0,
            weakest_ignition: f64::INFINITY,
        }
    }

    pub(super) fn pass(&mut self, sample: Sample) {
        self.end = sample;
        self.peak_acceleration = self.peak_acceleration.max(sample.acceleration);
        self.peak_dynamic_pressure_pa =
            (self.peak_dynamic_pressure_pa).max(sample.dynamic_pressure_pa);
    }
}
