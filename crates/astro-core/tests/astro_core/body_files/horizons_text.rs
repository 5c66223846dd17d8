//! Writes pages and tables as Horizons does.

use periapse_astro_core::conic::Elements;
use periapse_astro_core::constants::DAY;
use periapse_astro_core::frame::ecliptic_to_equatorial;
use periapse_astro_core::{Body, State};

use super::{EPOCH, EPOCH_JD, perihelion_jd};

pub const ECLIPTIC: &str = "Ecliptic of J2000.0";

pub fn page() -> String {
    format!(
        "****
JPL/HORIZONS        7 Testa (A847 PA)        2025-Dec-01 10:00:00
IAU76/J2000 helio. ecliptic osc. elements (au, days, deg.):
  EPOCH=  2461000.5 ! 2025-Nov-21.00 (TDB)
   EC= .2    QR= 1.2    TP= {}
   OM= 80.   W=  70.    IN= 10.
   MOID= .3  TP= 2025-Sep-07.44
Physical (GM= km^3/s^2; RAD= km):
   GM= n.a.  RAD= 100.
****
",
        perihelion_jd()
    )
}

#[derive(Clone, Copy)]
pub enum Style {
    Csv,
    Labelled,
    Bare,
}

/// The settings of a table, whose rows are `step` days apart from the epoch.
#[derive(Clone, Copy)]
pub struct Table {
    pub style: Style,
    pub units: (&'static str, f64, f64),
    pub frame: &'static str,
    pub centre: &'static str,
    pub is_elements: bool,
    pub rows: u32,
    pub step: f64,
}

pub const USUAL: Table = Table {
    style: Style::Csv,
    units: ("KM-S", 1.0, 1.0),
    frame: ECLIPTIC,
    centre: "Sun (10)",
    is_elements: false,
    rows: 3,
    step: 200.0,
};

impl Table {
    fn values(&self, mut state: State) -> Vec<f64> {
        let (_, length, time) = self.units;
        if !self.frame.contains("Ecliptic") {
            state = State::new(
                ecliptic_to_equatorial(&state.r),
                ecliptic_to_equatorial(&state.v),
            );
        }
        if self.is_elements {
            let orbit = Elements::from_state(Body::SUN.mu, &state).unwrap();
            let [i, node, w, anomaly] = [
                orbit.inclination,
                orbit.node,
                orbit.argument_of_periapsis,
                orbit.true_anomaly,
            ]
            .map(|angle| angle.to_degrees().rem_euclid(360.0));
            let q = orbit.periapsis() / length;
            return vec![orbit.eccentricity, q, i, node, w, 0.0, 0.0, 0.0, anomaly];
        }
        let (r, v) = (state.r / length, state.v * time / length);
        r.iter().chain(&v).copied().chain([0.5; 3]).collect()
    }

    pub fn of(&self, path: impl Fn(f64) -> State) -> String {
        let (kind, titles) = match self.is_elements {
            true => ("osculating elements", "EC QR IN OM W Tp N MA TA"),
            false => ("cartesian states", "X Y Z VX VY VZ X_s Y_s Z_s"),
        };
        let header = match self.style {
            Style::Csv => format!("JDTDB, Calendar Date (TDB), {},", titles.replace(' ', ", ")),
            _ => format!("JDTDB\n {titles}"),
        };
        let mut text = format!(
            "Target body name: 7 Testa (A847 PA)   {{source: made up}}
Center body name: {}   {{source: made up}}
Center-site name: BODY CENTER
Keplerian GM    : {:e} km^3/s^2
Output units    : {}
Output type     : GEOMETRIC {kind}
Reference frame : {}
****\n{header}\n****\n$$SOE\n",
            self.centre,
            Body::SUN.mu,
            self.units.0,
            self.frame
        );
        for days in (0..self.rows).map(|row| f64::from(row) * self.step) {
            let mark = if matches!(self.style, Style::Csv) {
                ","
            } else {
                " ="
            };
            text += &format!("{:.9}{mark} A.D. and so on", EPOCH_JD + days);
            let cells = titles.split(' ').zip(self.values(path(EPOCH + days * DAY)));
            for (place, (title, value)) in cells.enumerate() {
                let gap = if place % 3 == 0 { "\n " } else { " " };
                text += &match self.style {
                    Style::Csv => format!(", {value:E}"),
                    Style::Labelled => format!("{gap}{title:2}={value:22.15E}"),
                    Style::Bare => format!("{gap}{value:E}"),
                };
            }
            text += "\n";
        }
        text + "$$EOE\n****\n"
    }
}
