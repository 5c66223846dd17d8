//! The rows of a flight with thrust, which are its whole solution.

use std::fmt::Write;

use periapse_astro_core::ephemeris::Oem;
use periapse_astro_core::{Body, Matrix3, State, Vector3, time};
use periapse_dynamics::Craft;

use crate::search::batch::mjd2000_of;
use crate::{Error, Result};

/// The numbers of a stored row: the time, the position, the velocity, the mass and the thrust.
const WIDTH: usize = 11;

/// One instant of a flight. The thrust is linear in time between rows. A jump in it, an impulse or a flyby is two
/// rows at one time.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Row {
    /// The leg of a tour, from zero.
    pub leg: usize,
    /// TDB seconds past J2000.
    pub time: f64,
    /// About the centre. A tour has the ecliptic axes of J2000, and any other flight those of its centre's equator.
    pub state: State,
    /// kg.
    pub mass: f64,
    /// N, in the same axes.
    pub thrust: Vector3<f64>,
}

impl Row {
    pub(crate) fn new(Craft { time, state, mass }: Craft, thrust: Vector3<f64>) -> Self {
        Self {
            leg: 0,
            time,
            state,
            mass,
            thrust,
        }
    }

    pub(crate) fn craft(&self) -> Craft {
        Craft::new(self.time, self.state, self.mass)
    }

    pub(crate) fn is_on(&self) -> bool {
        self.thrust != Vector3::zeros()
    }

    /// All but the time.
    fn numbers(&self) -> impl Iterator<Item = f64> {
        self.craft()
            .to_array()
            .into_iter()
            .chain(<[f64; 3]>::from(self.thrust))
    }
}

/// As a result stores them.
pub(crate) fn encode(rows: &[Row]) -> Vec<f64> {
    rows.iter()
        .flat_map(|row| [row.time].into_iter().chain(row.numbers()))
        .collect()
}

/// At least two rows.
pub(crate) fn decode(x: &[f64]) -> Result<Vec<Row>> {
    let row = |&[time, x, y, z, vx, vy, vz, mass, a, b, c]: &[f64; WIDTH]| {
        Row::new(
            Craft::from_array(time, &[x, y, z, vx, vy, vz, mass]),
            Vector3::new(a, b, c),
        )
    };
    match x.as_chunks() {
        (rows @ [_, _, ..], []) if x.iter().all(|it| it.is_finite()) => {
            Ok(rows.iter().map(row).collect())
        }
        _ => Err(Error::Point(format!(
            "x is not a whole flight, which is two or more rows of {WIDTH} finite numbers"
        ))),
    }
}

/// The text of `trajectory.csv`.
pub(crate) fn csv(rows: &[Row]) -> Result<String> {
    let mut text =
        "utc,mjd2000_tdb,leg,x_km,y_km,z_km,vx_km_s,vy_km_s,vz_km_s,mass_kg,tx_n,ty_n,tz_n\n"
            .to_owned();
    for row in rows {
        let date = time::format_utc(time::from_seconds_past_j2000(row.time)?);
        let _ = write!(text, "{date},{},{}", mjd2000_of(row.time), row.leg + 1);
        for value in row.numbers() {
            let _ = write!(text, ",{value}");
        }
        text.push('\n');
    }
    Ok(text)
}

/// With a segment between each two impulses. `axes` turn the ecliptic's into those of the rows.
pub(crate) fn oem(rows: &[Row], centre: Body, axes: &Matrix3<f64>) -> Result<Oem> {
    let mut oem = Oem::new("spacecraft", centre);
    for arc in rows.chunk_by(|a, b| a.time != b.time || (a.state.v - b.state.v).norm() < 1e-6) {
        let sample = |Row { time, state, .. }: &Row| {
            (
                *time,
                State::new(axes.tr_mul(&state.r), axes.tr_mul(&state.v)),
            )
        };
        oem.push_segment(arc.iter().map(sample))?;
    }
    Ok(oem)
}
